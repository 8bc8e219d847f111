//! Texel formats, mip chains and sampling. Internal to weft3d.
