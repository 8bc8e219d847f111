//! Setting constants, textures and samplers by the names that they have in the source.

use std::array::from_fn;

use weft3d_bytecode::limits::D3D9_FLOAT_CONSTANTS;
use weft3d_bytecode::reflection::{Scalar, Slot, Storage};
use weft3d_vm::{CONSTANT_BUFFER_SLOTS, RESOURCE_SLOTS};

use super::{BoundView, CONSTANT_BUFFER_BYTES, FLOATS, check_slot, put, write_at};
use crate::error::check_limit;
use crate::{Bindings, Constant, Error, ResourceKind, Result, Sampler, Shader, TextureView};

/// A number that a constant can be set from: `f32`, `f64`, `i32`, `u32` or `bool`.
pub trait Number: Copy + sealed::Widen {}

mod sealed {
    pub trait Widen {
        fn widen(self) -> f64;

        /// A float passes as it is, so that neither a NaN nor a denormal depends on the caller's floating-point mode.
        fn float(self) -> f32;
    }
}

macro_rules! numbers {
    ($($type:ty: $value:ident => $float:expr;)*) => {$(
        impl Number for $type {}

        impl sealed::Widen for $type {
            fn widen(self) -> f64 {
                self.into()
            }

            fn float(self) -> f32 {
                let $value = self;
                $float
            }
        }
    )*};
}

numbers! {
    f32: value => value;
    f64: value => value as f32;
    i32: value => value as f32;
    u32: value => value as f32;
    bool: value => value.into();
}

impl Bindings {
    /// Sets the constant, or the part of one, that `path` names in `shader`: `world`, `bones[3]`, `lights[1].color`.
    ///
    /// `values` come as in an HLSL initialiser: matrices row by row whatever their packing, elements and members in
    /// turn, with no padding. Each is converted to the constant's type. Too few leave the rest alone.
    ///
    /// ```
    /// # let shader = weft3d::Shader::new("lit", include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/api/shaders/named.ps_4_0.cso")))?;
    /// let mut bindings = weft3d::Bindings::new();
    /// bindings.set_defaults(&shader)?;
    /// bindings.set_named(&shader, "lights[1].color", &[1.0, 0.9, 0.8])?;
    /// # Ok::<(), weft3d::Error>(())
    /// ```
    pub fn set_named<T: Number>(&mut self, shader: &Shader, path: &str, values: &[T]) -> Result<()> {
        let result = shader.with_constant(path, |constant| self.set_value(constant, values));
        result.unwrap_or_else(|| Err(shader.unknown("constant", path, shader.constant_names())))
    }

    /// Like [`set_named`](Self::set_named), for a path that [`Shader::constant`] has looked up.
    pub fn set_value<T: Number>(&mut self, constant: &Constant, values: &[T]) -> Result<()> {
        let count = constant.ty.value_count();
        if values.len() > count {
            let (name, ty, given) = (constant.name.escape_debug(), &constant.ty, values.len());
            return Err(Error::argument(format!("`{name}` is a {ty} and takes {count} numbers, not {given}")));
        }
        for slots in constant.slots() {
            for (slot, &value) in slots.iter().zip(values) {
                slot.map_or(Ok(()), |slot| self.set_number(slot, value))?;
            }
        }
        Ok(())
    }

    /// Sets every constant that has an initial value in the source of `shader`. As in Direct3D, nothing else does.
    pub fn set_defaults(&mut self, shader: &Shader) -> Result<()> {
        let mut set = |constant: &Constant| self.set_value(constant, constant.default.as_deref().unwrap_or_default());
        shader.constants().iter().filter(|constant| constant.default.is_some()).try_for_each(&mut set)
    }

    /// Binds a texture to the slot that `name`, such as `diffuse` or `layers[2]`, has in `shader`.
    pub fn set_named_texture(&mut self, shader: &Shader, name: &str, view: impl Into<TextureView>) -> Result<()> {
        self.set_texture(shader.slot(Named::Texture, name)?, view)
    }

    /// Sets the sampler that has `name` in `shader`.
    pub fn set_named_sampler(&mut self, shader: &Shader, name: &str, sampler: Sampler) -> Result<()> {
        self.set_sampler(shader.slot(Named::Sampler, name)?, sampler)
    }

    #[inline]
    fn set_number<T: Number>(&mut self, slot: Slot, value: T) -> Result<()> {
        let (register, start) = (slot.word / 4, slot.word as usize * 4);
        let bits = encode(value, slot).to_le_bytes();
        let bytes = &bits[..if slot.stored_as == Scalar::Double { 8 } else { 4 }];
        match slot.storage {
            // Damaged reflection data must not make a block grow without bound.
            _ if register >= D3D9_FLOAT_CONSTANTS => {
                check_limit("a named constant's register", register.into(), (D3D9_FLOAT_CONSTANTS - 1).into())?
            }
            Storage::Float => write_at(&mut self.blocks[FLOATS], start, bytes),
            Storage::Buffer(index) => write_at(self.own_block(index)?, start, bytes),
            Storage::TextureBuffer(index) => write_at(self.texture_buffer(index)?, start, bytes),
            Storage::Bool => self.set_bools(register, &[bits != [0; 8]])?,
            Storage::Int => {
                // A lone `int` that counts a loop starts at 0 and steps by 1, as with D3DX's constant table.
                let known = self.integers.get(register as usize).copied().unwrap_or_default();
                let mut words: [i32; 4] =
                    from_fn(|at| if at < slot.width.into() { known[at] } else { [0, 0, 1, 0][at] });
                words[slot.word as usize % 4] = bytemuck::pod_read_unaligned(&bits[..4]);
                self.set_ints(register, &words)?;
            }
        }
        Ok(())
    }

    /// The block of a `cb#`. One that followed a buffer goes on from a copy of it.
    #[inline]
    fn own_block(&mut self, slot: u32) -> Result<&mut Vec<u8>> {
        let slot = check_slot("cb", slot, CONSTANT_BUFFER_SLOTS)?;
        if let Some(index) = self.constant_buffers.iter().position(|entry| entry.0 == slot) {
            let (_, buffer) = self.constant_buffers.swap_remove(index);
            self.blocks[slot].resize(buffer.len().min(CONSTANT_BUFFER_BYTES), 0);
            buffer.read(0, &mut self.blocks[slot])?;
        }
        Ok(&mut self.blocks[slot])
    }

    fn texture_buffer(&mut self, slot: u32) -> Result<&mut Vec<u8>> {
        let slot = check_slot("t", slot, RESOURCE_SLOTS)?;
        if !self.views.iter().any(|(own, view)| *own == slot && matches!(view, BoundView::Constants(_))) {
            put(&mut self.views, slot, Some(BoundView::Constants(Vec::new())));
        }
        let constants = self.views.iter_mut().find_map(|(own, view)| match view {
            BoundView::Constants(bytes) if *own == slot => Some(bytes),
            _ => None,
        });
        Ok(constants.expect("the slot was filled above"))
    }
}

/// Converts to the declared type as HLSL's casts do, then to the type that the storage holds.
#[inline]
fn encode<T: Number>(value: T, slot: Slot) -> u64 {
    let whole = match slot.declared_as {
        Scalar::Float if slot.stored_as == Scalar::Float => return value.float().to_bits().into(),
        Scalar::Double if slot.stored_as == Scalar::Double => return value.widen().to_bits(),
        Scalar::Bool => i64::from(value.widen() != 0.0),
        _ => value.widen() as i64,
    };
    match slot.stored_as {
        Scalar::Float => (whole as f32).to_bits().into(),
        _ => (whole as u32).into(),
    }
}

/// What a name is looked up as.
#[derive(Clone, Copy)]
pub(crate) enum Named {
    Texture,
    Sampler,
}

impl Named {
    pub fn word(self) -> &'static str {
        ["texture", "sampler"][self as usize]
    }

    fn fits(self, kind: ResourceKind) -> bool {
        match self {
            Self::Texture => kind.takes_texture(),
            Self::Sampler => kind.takes_sampler(),
        }
    }
}

impl Shader {
    pub(crate) fn find_slot(&self, named: Named, name: &str) -> Option<u32> {
        let fits = |kind| named.fits(ResourceKind::new(kind));
        self.validated().reflection().find_resource(name, fits).map(|(_, slot)| slot)
    }

    pub(crate) fn slot_names(&self, named: Named) -> impl Iterator<Item = String> {
        self.resources().iter().filter(move |resource| named.fits(resource.kind)).map(|resource| resource.name.clone())
    }

    fn slot(&self, named: Named, name: &str) -> Result<u32> {
        self.find_slot(named, name).ok_or_else(|| self.unknown(named.word(), name, self.slot_names(named)))
    }
}
