//! Formats, images and sampling, against values worked out from the Direct3D 11.3 functional specification.

mod formats;
mod images;
mod instructions;
mod invariants;
mod model;
mod rig;
mod sampling;
