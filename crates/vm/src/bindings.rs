//! What the host gives one stage: constants, resources and samplers.

use std::ops::Range;
use std::sync::Arc;

use weft3d_texture::{Format, Sampler, View};

/// Constant-buffer slots of one stage.
pub const CONSTANT_BUFFER_SLOTS: usize = 15;
/// `t#` slots of one stage.
pub const RESOURCE_SLOTS: usize = 128;
/// `s#` slots of one stage.
pub const SAMPLER_SLOTS: usize = 16;

/// A snapshot of a buffer. Constants in it are little-endian, 16 bytes to a register; past its end they read as 0.
pub type Bytes = Arc<Vec<u8>>;

/// Part of a buffer, bound to a `t#` slot.
#[derive(Clone, Debug)]
pub struct BufferView {
    /// The whole buffer.
    pub bytes: Bytes,
    /// The bytes that the shader sees. What lies outside the buffer is ignored.
    pub range: Range<usize>,
    /// The elements' format in a typed buffer. A structured buffer takes its stride from the shader.
    pub format: Option<Format>,
}

impl BufferView {
    /// The bytes that the shader sees.
    pub fn visible(&self) -> &[u8] {
        self.bytes.get(self.range.start..self.range.end.min(self.bytes.len())).unwrap_or_default()
    }
}

/// What a `t#` slot holds. Models 1 to 3 read the texture of `s#` from the slot of the same number.
#[derive(Clone, Debug)]
pub enum Resource {
    /// A texture.
    Texture(View),
    /// A typed, raw or structured buffer.
    Buffer(BufferView),
}

/// A texture stage's state for `texbem`, `texbeml` and `bem`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BumpEnvironment {
    /// `D3DTSS_BUMPENVMAT00`, `01`, `10` and `11`.
    pub matrix: [f32; 4],
    /// `D3DTSS_BUMPENVLSCALE`.
    pub luminance_scale: f32,
    /// `D3DTSS_BUMPENVLOFFSET`.
    pub luminance_offset: f32,
}

/// The state that seldom changes from one draw to the next, and so is shared between their [`Bindings`].
#[derive(Clone, Debug, Default)]
pub struct Slots {
    /// By `t#`; slots past the end are unbound.
    pub resources: Vec<Option<Resource>>,
    /// By `s#`; `None` stands for the default sampler.
    pub samplers: [Option<Sampler>; SAMPLER_SLOTS],
    /// `i#`; registers past the end are 0.
    pub integers: Vec<[i32; 4]>,
    /// `b#`; registers past the end are false.
    pub booleans: Vec<bool>,
    /// By texture stage.
    pub bump: [BumpEnvironment; 8],
}

/// Everything that one stage reads besides its inputs. Cloning it allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Bindings {
    /// `cb#`.
    pub constant_buffers: [Option<Bytes>; CONSTANT_BUFFER_SLOTS],
    /// `c#`.
    pub floats: Option<Bytes>,
    /// The rest; `None` stands for the default.
    pub slots: Option<Arc<Slots>>,
}

impl Bindings {
    /// Unbinds everything.
    pub fn clear(&mut self) {
        *self = Self::default();
    }

    /// The slots, copied first if a clone shares them.
    pub fn slots_mut(&mut self) -> &mut Slots {
        Arc::make_mut(self.slots.get_or_insert_default())
    }

    /// Fills or empties a `t#` slot. A slot that no shader can name is ignored.
    pub fn set_resource(&mut self, slot: usize, resource: Option<Resource>) {
        if slot < RESOURCE_SLOTS {
            let resources = &mut self.slots_mut().resources;
            resources.resize(resources.len().max(slot + 1), None);
            resources[slot] = resource;
        }
    }

    /// The bytes of `cb#`; none if it is unbound.
    pub fn constant_buffer(&self, slot: usize) -> &[u8] {
        self.constant_buffers.get(slot).and_then(Option::as_deref).map_or(&[], Vec::as_slice)
    }

    /// The bytes of all `c#`.
    pub fn float_constants(&self) -> &[u8] {
        self.floats.as_deref().map_or(&[], Vec::as_slice)
    }

    /// `i#`.
    pub fn integer(&self, index: usize) -> [i32; 4] {
        self.slots.as_ref().and_then(|slots| slots.integers.get(index).copied()).unwrap_or_default()
    }

    /// `b#`.
    pub fn boolean(&self, index: usize) -> bool {
        self.slots.as_ref().and_then(|slots| slots.booleans.get(index).copied()).unwrap_or_default()
    }

    /// The bump state of a texture stage.
    pub fn bump(&self, stage: usize) -> BumpEnvironment {
        self.slots.as_ref().and_then(|slots| slots.bump.get(stage).copied()).unwrap_or_default()
    }

    /// The sampler in `s#`, if one is bound.
    #[inline]
    pub fn sampler(&self, slot: usize) -> Option<&Sampler> {
        self.slots.as_ref()?.samplers.get(slot)?.as_ref()
    }

    /// The texture in `t#`, if that is what it holds.
    #[inline]
    pub fn texture(&self, slot: usize) -> Option<&View> {
        match self.resource(slot)? {
            Resource::Texture(view) => Some(view),
            Resource::Buffer(_) => None,
        }
    }

    /// The buffer in `t#`, if that is what it holds.
    pub fn buffer(&self, slot: usize) -> Option<&BufferView> {
        match self.resource(slot)? {
            Resource::Buffer(view) => Some(view),
            Resource::Texture(_) => None,
        }
    }

    #[inline]
    fn resource(&self, slot: usize) -> Option<&Resource> {
        self.slots.as_ref()?.resources.get(slot)?.as_ref()
    }
}
