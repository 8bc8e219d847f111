//! Renders scenes that a test holds in memory.

use std::path::{Path, PathBuf};

use weft3d::Renderer;
use weft3d_scene::{Error, Files, Options, Scene, Time};

/// What every scene here may name.
const SHADERS: [(&str, &[u8]); 7] = [
    ("flat.asm", b"ps_2_0\nmov oC0, c0"),
    ("uv.asm", b"ps_2_0\ndcl t0\nmov oC0, t0"),
    ("normal.asm", b"ps_3_0\ndcl_normal v0.xyz\ndef c0, 1, 0, 0, 0\nmov oC0.xyz, v0\nmov oC0.w, c0.x"),
    ("texture.asm", b"ps_2_0\ndcl t0\ndcl_2d s0\ntexld r0, t0, s0\nmov oC0, r0"),
    ("flat.cso", include_bytes!("../version1/shaders/tiles.flat.cso")),
    ("sampled.cso", include_bytes!("../version1/shaders/tiles.sampled.cso")),
    ("values.cso", include_bytes!("../version1/shaders/tiles.values.cso")),
];

pub fn renderer() -> Renderer {
    Renderer::builder().threads(1).build().unwrap()
}

pub fn frozen_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/version1")
}

/// A file to render, with what lies beside it.
#[derive(Clone)]
pub struct Input {
    name: String,
    files: Vec<(String, Vec<u8>)>,
    pub options: Options,
    pub time: Time,
}

/// A scene file. Unless it says otherwise, its image is one pixel of 32-bit floats.
pub fn scene(text: &str) -> Input {
    let mut input = Input::new("scene.toml", text);
    input.options.size = (!text.starts_with("size")).then_some([1, 1]);
    input.options.format = Some(weft3d::Format::Rgba32Float);
    input
}

impl Input {
    pub fn new(name: &str, bytes: impl AsRef<[u8]>) -> Self {
        Self::of_shader(name).with(name, bytes)
    }

    /// One of [`SHADERS`], alone.
    pub fn of_shader(name: &str) -> Self {
        let files = SHADERS.map(|(name, bytes)| (name.to_owned(), bytes.to_vec())).into();
        Self { name: name.into(), files, options: Options::default(), time: Time::default() }
    }

    pub fn with(mut self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        self.files.push((name.into(), bytes.as_ref().to_vec()));
        self
    }

    pub fn set(mut self, name: &str, value: &str) -> Self {
        self.options.set.push((name.into(), value.into()));
        self
    }

    pub fn floats(mut self, size: [u32; 2]) -> Self {
        (self.options.size, self.options.format) = (Some(size), Some(weft3d::Format::Rgba32Float));
        self
    }

    pub fn load(&self) -> Result<Scene, Error> {
        Scene::load(self.name.as_ref(), &self.options, &mut Files::in_memory(self.files.clone()))
    }

    /// The second of two frames, which shows anything that the first one left behind.
    pub fn render(&self) -> Result<Vec<u8>, Error> {
        let renderer = renderer();
        let mut prepared = self.load()?.prepare(&renderer)?;
        prepared.render(&renderer, Time { seconds: 7.0, frame: 9 })?;
        Ok(prepared.render(&renderer, self.time)?.picture.bytes.to_vec())
    }

    #[track_caller]
    pub fn pixels(&self) -> Vec<[f32; 4]> {
        bytemuck::pod_collect_to_vec(&self.render().unwrap_or_else(|error| panic!("{error}")))
    }

    #[track_caller]
    pub fn pixel(&self) -> [f32; 4] {
        self.pixels()[0]
    }

    #[track_caller]
    pub fn error(&self) -> String {
        self.render().map(drop).expect_err("it rendered").to_string()
    }
}

#[track_caller]
pub fn assert_near<const N: usize>(got: [f32; N], expected: [f32; N], tolerance: f32) {
    assert!(
        got.iter().zip(expected).all(|(got, expected)| (got - expected).abs() <= tolerance),
        "{got:?} is not {expected:?}"
    );
}

pub fn encode(image: impl Into<image::DynamicImage>, format: image::ImageFormat) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// A PNG file of one row.
pub fn png(texels: &[[u8; 4]]) -> Vec<u8> {
    encode(image::RgbaImage::from_raw(texels.len() as u32, 1, texels.concat()).unwrap(), image::ImageFormat::Png)
}
