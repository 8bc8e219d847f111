//! The tile-based rasterizer. Internal to weft3d.
