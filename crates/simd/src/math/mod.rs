//! Transcendental functions with the same bits on every back end.
