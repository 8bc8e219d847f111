//! One stage's constants and resources.

mod blocks;
mod named;
mod snapshot;

use bytemuck::Pod;
pub(crate) use named::Named;
pub use named::Number;
pub(crate) use snapshot::{Snapshot, Store};
use weft3d_bytecode::limits::{CONSTANT_BUFFER_ELEMENTS, D3D9_FLOAT_CONSTANTS, D3D9_FLOW_CONSTANTS};
use weft3d_vm::{BumpEnvironment, CONSTANT_BUFFER_SLOTS, RESOURCE_SLOTS, SAMPLER_SLOTS};

use self::blocks::Blocks;
use crate::error::check_limit;
use crate::{Buffer, BufferView, Error, Result, Sampler, TextureView};

const REGISTER_BYTES: usize = 16;
const CONSTANT_BUFFER_BYTES: usize = CONSTANT_BUFFER_ELEMENTS as usize * REGISTER_BYTES;
const BUMP_STAGES: usize = 8;
/// The `c#` are kept as one more block of constants, after the `cb#`.
const FLOATS: usize = CONSTANT_BUFFER_SLOTS;
/// Among the bits that say which blocks changed, the one for all else.
const SLOTS_CHANGED: u32 = 1 << (FLOATS + 1);

/// The constants, textures, buffers and samplers of one stage. What is not set reads as zero.
///
/// A [`Pass`](crate::Pass) has one for each stage; [`Renderer::run_shader`](crate::Renderer::run_shader) takes one.
/// Setting a slot that the shader does not use is harmless, but one past Direct3D's last is an error.
///
/// ```
/// use weft3d::{Bindings, Sampler};
///
/// let mut bindings = Bindings::new();
/// bindings.set_floats(4, &[[1.0f32, 0.5, 0.0, 1.0]])?; // c4, for models 1 to 3
/// bindings.set_constants(0, &[0.25f32, 8.0])?; // cb0, for models 4 and 5
/// bindings.set_sampler(0, Sampler::point())?;
/// # Ok::<(), weft3d::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Bindings {
    blocks: Blocks,
    /// The `cb#` that follow a buffer and not their block.
    constant_buffers: Vec<(usize, Buffer)>,
    views: Vec<(usize, BoundView)>,
    samplers: Vec<(usize, Sampler)>,
    integers: Vec<[i32; 4]>,
    booleans: Vec<bool>,
    bump: Vec<(usize, BumpEnvironment)>,
}

/// What a `t#` holds.
#[derive(Clone, Debug, PartialEq)]
enum BoundView {
    Texture(TextureView),
    Buffer(BufferView),
    /// A `tbuffer` whose members were set by name.
    Constants(Vec<u8>),
}

impl Bindings {
    /// Bindings with nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Unsets everything.
    pub fn clear(&mut self) {
        self.assign(&Self::default());
    }

    /// Sets float registers from `c{first}` on. Data that ends within a register leaves the rest of it alone.
    pub fn set_floats<T: Pod>(&mut self, first: u32, data: &[T]) -> Result<()> {
        let start = registers("the number of c# registers", first, size_of_val(data), D3D9_FLOAT_CONSTANTS)?;
        write_at(&mut self.blocks[FLOATS], start, bytemuck::cast_slice(data));
        Ok(())
    }

    /// Sets integer registers from `i{first}` on, from 32-bit integers. For a loop they are count, start and step.
    pub fn set_ints<T: Pod>(&mut self, first: u32, data: &[T]) -> Result<()> {
        let data: &[u8] = bytemuck::cast_slice(data);
        let start = registers("the number of i# registers", first, data.len(), D3D9_FLOW_CONSTANTS)?;
        grow(&mut self.integers, (start + data.len()).div_ceil(REGISTER_BYTES));
        bytemuck::cast_slice_mut(&mut self.integers)[start..][..data.len()].copy_from_slice(data);
        Ok(())
    }

    /// Sets boolean registers from `b{first}` on.
    pub fn set_bools(&mut self, first: u32, values: &[bool]) -> Result<()> {
        check_limit("the number of b# registers", u64::from(first) + values.len() as u64, D3D9_FLOW_CONSTANTS.into())?;
        grow(&mut self.booleans, first as usize + values.len());
        self.booleans[first as usize..][..values.len()].copy_from_slice(values);
        Ok(())
    }

    /// Fills `cb{slot}` with a copy of `data`, laid out by HLSL's packing rules. What lies beyond reads as zero.
    pub fn set_constants<T: Pod>(&mut self, slot: u32, data: &[T]) -> Result<()> {
        let slot = check_slot("cb", slot, CONSTANT_BUFFER_SLOTS)?;
        check_limit("a constant buffer's size in bytes", size_of_val(data) as u64, CONSTANT_BUFFER_BYTES as u64)?;
        put(&mut self.constant_buffers, slot, None);
        bytemuck::cast_slice(data).clone_into(&mut self.blocks[slot]);
        Ok(())
    }

    /// Binds a buffer to `cb{slot}`, so that later draws see its updates. A shader reads at most its first 64 KiB.
    pub fn set_constant_buffer(&mut self, slot: u32, buffer: &Buffer) -> Result<()> {
        let slot = check_slot("cb", slot, CONSTANT_BUFFER_SLOTS)?;
        put(&mut self.constant_buffers, slot, Some(buffer.clone()));
        self.blocks[slot].clear();
        Ok(())
    }

    /// Binds a texture to `t{slot}`, or for models 1 to 3 to the sampler `s{slot}`.
    pub fn set_texture(&mut self, slot: u32, view: impl Into<TextureView>) -> Result<()> {
        self.set_view(slot, Some(BoundView::Texture(view.into())))
    }

    /// Binds a buffer to `t{slot}`.
    pub fn set_buffer(&mut self, slot: u32, view: BufferView) -> Result<()> {
        view.check()?;
        self.set_view(slot, Some(BoundView::Buffer(view)))
    }

    /// Empties `t{slot}`.
    pub fn unset_resource(&mut self, slot: u32) -> Result<()> {
        self.set_view(slot, None)
    }

    /// Sets `s{slot}`. Until then it is [`Sampler::default`].
    pub fn set_sampler(&mut self, slot: u32, sampler: Sampler) -> Result<()> {
        put(&mut self.samplers, check_slot("s", slot, SAMPLER_SLOTS)?, Some(sampler));
        Ok(())
    }

    /// Sets a texture stage's state for `texbem`, `texbeml` and `bem`.
    pub fn set_bump(&mut self, stage: u32, bump: Bump) -> Result<()> {
        let Bump { matrix, luminance_scale, luminance_offset } = bump;
        let bump = BumpEnvironment { matrix, luminance_scale, luminance_offset };
        put(&mut self.bump, check_slot("texture stage ", stage, BUMP_STAGES)?, Some(bump));
        Ok(())
    }

    /// Becomes a copy of `source` in the memory that it has. Gives a bit for each block that changed, and
    /// [`SLOTS_CHANGED`].
    pub(crate) fn assign(&mut self, source: &Self) -> u32 {
        let mut changed = self.blocks.assign(&source.blocks);
        if self.constant_buffers != source.constant_buffers {
            self.constant_buffers.iter().chain(&source.constant_buffers).for_each(|(slot, _)| changed |= 1 << slot);
            self.constant_buffers.clone_from(&source.constant_buffers);
        }
        let slots_changed = update(&mut self.views, &source.views)
            | update(&mut self.samplers, &source.samplers)
            | update(&mut self.integers, &source.integers)
            | update(&mut self.booleans, &source.booleans)
            | update(&mut self.bump, &source.bump);
        changed | (SLOTS_CHANGED * u32::from(slots_changed))
    }

    fn set_view(&mut self, slot: u32, view: Option<BoundView>) -> Result<()> {
        put(&mut self.views, check_slot("t", slot, RESOURCE_SLOTS)?, view);
        Ok(())
    }
}

/// A texture stage's bump-environment state, which `ps_1_x` shaders read.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Bump {
    /// `D3DTSS_BUMPENVMAT00`, `01`, `10` and `11`.
    pub matrix: [f32; 4],
    /// `D3DTSS_BUMPENVLSCALE`.
    pub luminance_scale: f32,
    /// `D3DTSS_BUMPENVLOFFSET`.
    pub luminance_offset: f32,
}

impl Bump {
    /// The state with this matrix, and a luminance scale and offset of 0.
    pub const fn new(matrix: [f32; 4]) -> Self {
        Self { matrix, luminance_scale: 0.0, luminance_offset: 0.0 }
    }

    /// Sets the scale and the offset of `texbeml`.
    #[must_use]
    pub const fn with_luminance(self, luminance_scale: f32, luminance_offset: f32) -> Self {
        Self { luminance_scale, luminance_offset, ..self }
    }
}

/// Makes `own` equal to `source`, and says whether it differed.
#[inline]
fn update<T: Clone + PartialEq>(own: &mut Vec<T>, source: &[T]) -> bool {
    let differs = own.len() != source.len() || (!source.is_empty() && own[..] != *source);
    if differs {
        source.clone_into(own);
    }
    differs
}

/// Fills or empties a slot of a sparse list.
fn put<T>(list: &mut Vec<(usize, T)>, slot: usize, value: Option<T>) {
    match (list.iter().position(|entry| entry.0 == slot), value) {
        (Some(index), Some(value)) => list[index].1 = value,
        (Some(index), None) => drop(list.swap_remove(index)),
        (None, value) => list.extend(value.map(|value| (slot, value))),
    }
}

pub(crate) fn check_slot(file: &str, slot: u32, count: usize) -> Result<usize> {
    if (slot as usize) < count {
        Ok(slot as usize)
    } else {
        Err(Error::argument(format!("there is no {file}{slot}; the last is {file}{}", count - 1)))
    }
}

/// Checks that `bytes` from the register `first` on lie in a file of `count` registers, and gives their offset.
fn registers(limit: &'static str, first: u32, bytes: usize, count: u32) -> Result<usize> {
    check_limit(limit, u64::from(first) + bytes.div_ceil(REGISTER_BYTES) as u64, count.into())?;
    Ok(first as usize * REGISTER_BYTES)
}

fn grow<T: Clone + Default>(list: &mut Vec<T>, len: usize) {
    if list.len() < len {
        list.resize(len, T::default());
    }
}

/// Overwrites part of a block, which grows by whole registers.
fn write_at(block: &mut Vec<u8>, start: usize, data: &[u8]) {
    grow(block, (start + data.len()).next_multiple_of(REGISTER_BYTES));
    block[start..][..data.len()].copy_from_slice(data);
}
