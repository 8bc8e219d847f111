//! Everything between files and the `weft3d` API: scene files, models, images and shaders in any form.
//!
//! This crate is internal to `weft3d-cli`, and its interface may change in any release; the scene format does not. It
//! draws only through `weft3d`, and leaves writing images to its caller.
//!
//! [`Scene::load`] reads every file. [`Scene::prepare`] compiles the shaders and uploads the data. After that,
//! [`Prepared::render`] only makes API calls.
//!
//! ```
//! use weft3d_scene::{Files, Options, Scene, Time};
//!
//! let mut files = Files::in_memory([
//!     ("red.toml", "size = [1, 1]\nps = 'flat.asm'\nconstants.c0 = [1, 0, 0, 1]"),
//!     ("flat.asm", "ps_2_0\nmov oC0, c0"),
//! ]);
//! let renderer = weft3d::Renderer::new();
//! let mut prepared = Scene::load("red.toml".as_ref(), &Options::default(), &mut files)?.prepare(&renderer)?;
//! assert_eq!(prepared.render(&renderer, Time::default())?.picture.bytes, [255, 0, 0, 255]);
//! # Ok::<(), weft3d_scene::Error>(())
//! ```

mod camera;
mod error;
mod expression;
mod files;
mod limits;
mod memory;
mod mesh;
mod model;
mod options;
mod overrides;
mod picture;
mod plan;
mod prepare;
mod render;
mod scene;
mod shader;
mod suggest;
mod texels;
mod text;

pub use error::Error;
pub use files::Files;
pub use memory::{OutOfMemory, check_available, room_for};
pub use options::{Hlsl, InputKind, Options, Time, parse_format};
pub use picture::{ImageFile, load_image};
pub use render::{DrawInfo, Frame, Picture, Prepared, ProbedPass};
pub use scene::{Scene, shader_bindings};
pub use shader::{load_shader, read_shader};
pub use text::json_schema;
