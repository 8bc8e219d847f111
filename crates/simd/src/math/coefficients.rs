//! Minimax coefficients, lowest power first, as `examples/fit_coefficients.rs` prints them.

/// `sin r = r P(r²)`, with absolute error 6.1e-7 in exact arithmetic.
pub(super) const SIN: [f32; 4] = [0.9999966, -0.16664815, 0.00830619, -0.00018360023];

/// `cos r = 1 + r² P(r²)`, with absolute error 6.7e-8 in exact arithmetic.
pub(super) const COS: [f32; 4] = [-0.4999993, 0.04166397, -0.0013855762, 2.319042e-5];

/// `2^f = 1 + f P(f)`, with relative error 9.5e-8 in exact arithmetic.
pub(super) const EXP2: [f32; 5] = [0.6931513, 0.24016444, 0.05579991, 0.0090170335, 0.0018671285];

/// `log2(1 + t) = t P(t)`, with relative error 2.3e-7 in exact arithmetic.
pub(super) const LOG2: [f32; 8] =
    [1.4426949, -0.7213528, 0.48092324, -0.36023965, 0.28709874, -0.24887678, 0.23404191, -0.14581138];
