//! SIMD lanes, run-time dispatch and vector maths. Internal to weft3d.
