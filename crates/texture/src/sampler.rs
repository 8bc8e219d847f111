//! Sampler state, and the comparison that it shares with depth and stencil tests.

/// A test of a new value (a fragment's depth, or a reference) against a stored one: `new OP stored`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compare {
    /// Never passes.
    Never,
    /// `new < stored`
    Less,
    /// `new == stored`
    Equal,
    /// `new <= stored`
    LessEqual,
    /// `new > stored`
    Greater,
    /// `new != stored`, which a NaN passes.
    NotEqual,
    /// `new >= stored`
    GreaterEqual,
    /// Always passes.
    Always,
}

/// How neighbouring texels, or mip levels, are combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Filter {
    /// Takes the nearest.
    Point,
    /// Interpolates between the two nearest on each axis.
    Linear,
}

/// What a coordinate outside 0 to 1 reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Address {
    /// The texture repeats.
    Wrap,
    /// The texture repeats, and every other copy is flipped.
    Mirror,
    /// The texel at the edge.
    Clamp,
    /// The sampler's border colour.
    Border,
    /// The texture is flipped once about 0, then clamped.
    MirrorOnce,
}

/// How a texture is filtered and addressed. The default is Direct3D 11's: trilinear, clamped.
///
/// Start from [`point`](Self::point), [`bilinear`](Self::bilinear), [`trilinear`](Self::trilinear) or
/// [`anisotropic`](Self::anisotropic), then set fields or chain the `with_` methods.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sampler {
    /// The filter where the level of detail is above 0.
    pub min_filter: Filter,
    /// The filter where the level of detail is 0 or less.
    pub mag_filter: Filter,
    /// The filter between mip levels. For Direct3D 9's `D3DTEXF_NONE`, view one level.
    pub mip_filter: Filter,
    /// The most taps along a stretched footprint: 1 turns anisotropic filtering off, and more than 16 count as 16.
    pub max_anisotropy: u32,
    /// The address modes for u, v and w. Cube maps ignore them.
    pub address: [Address; 3],
    /// The colour of [`Address::Border`], in linear light. It is clamped to the range of the texture's format.
    pub border_color: [f32; 4],
    /// Added to the level of detail.
    pub lod_bias: f32,
    /// The lowest level of detail, which is the sharpest.
    pub min_lod: f32,
    /// The highest level of detail.
    pub max_lod: f32,
    /// The test of the reference against each texel, for comparison instructions and Direct3D 9's shadow lookup.
    /// Other instructions ignore it.
    pub compare: Compare,
}

impl Sampler {
    /// `max_anisotropy`, within what Direct3D allows.
    #[inline]
    pub(crate) fn most_taps(&self) -> u32 {
        self.max_anisotropy.clamp(1, 16)
    }

    /// The nearest texel of the nearest mip level.
    pub const fn point() -> Self {
        Self { min_filter: Filter::Point, mag_filter: Filter::Point, ..Self::bilinear() }
    }

    /// Linear filtering within the nearest mip level.
    pub const fn bilinear() -> Self {
        Self { mip_filter: Filter::Point, ..Self::trilinear() }
    }

    /// Linear filtering within and between mip levels.
    pub const fn trilinear() -> Self {
        Self::anisotropic(1)
    }

    /// Trilinear filtering with up to `max_anisotropy` taps along the footprint.
    pub const fn anisotropic(max_anisotropy: u32) -> Self {
        Self {
            min_filter: Filter::Linear,
            mag_filter: Filter::Linear,
            mip_filter: Filter::Linear,
            max_anisotropy,
            address: [Address::Clamp; 3],
            border_color: [0.0; 4],
            lod_bias: 0.0,
            min_lod: f32::MIN,
            max_lod: f32::MAX,
            compare: Compare::LessEqual,
        }
    }

    /// Uses one address mode on every axis.
    #[must_use]
    pub const fn with_address(self, address: Address) -> Self {
        Self { address: [address; 3], ..self }
    }

    /// Uses [`Address::Border`] on every axis, with this colour.
    #[must_use]
    pub const fn with_border(self, border_color: [f32; 4]) -> Self {
        Self { border_color, ..self.with_address(Address::Border) }
    }

    /// Sets the bias of the level of detail.
    #[must_use]
    pub const fn with_lod_bias(self, lod_bias: f32) -> Self {
        Self { lod_bias, ..self }
    }

    /// Sets the range of the level of detail.
    #[must_use]
    pub const fn with_lod_range(self, min_lod: f32, max_lod: f32) -> Self {
        Self { min_lod, max_lod, ..self }
    }

    /// Sets the comparison.
    #[must_use]
    pub const fn with_compare(self, compare: Compare) -> Self {
        Self { compare, ..self }
    }
}

impl Default for Sampler {
    fn default() -> Self {
        Self::trilinear()
    }
}
