//! An empty folder to run `weft` in, and readers for what it writes that share no code with it.

use std::fs;
use std::io::Cursor;
use std::path::PathBuf;
use std::process::{Command, Output};
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub const WEFT: &str = env!("CARGO_BIN_EXE_weft");

/// Fills the screen with `c0`.
pub const FLAT_SHADER: &str = "ps_3_0\nmov oC0, c0\n";

/// Red and green are the texture coordinates.
pub const UV_SHADER: &str = "ps_3_0\ndef c9, 0, 1, 0, 0\ndcl_texcoord v0.xy\nmov oC0.xy, v0\nmov oC0.zw, c9.xxxy\n";

/// Passes `POSITION` on.
pub const VERTEX_SHADER: &str = "vs_3_0\ndcl_position v0\ndcl_position o0\nmov o0, v0\n";

/// A file or folder of the repository.
pub fn repository(path: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../..", path].iter().collect()
}

/// A shader of the conformance cases, as Microsoft's compiler wrote it.
pub fn case_shader(name: &str) -> Vec<u8> {
    fs::read(repository("crates/cli/tests/cases/shaders").join(name)).unwrap()
}

/// Polls until `condition` holds. The deadline only turns a hang into a failure.
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !condition() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self::new();
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The names in the folder, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `weft` with the words of `line` as its arguments.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(WEFT);
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    pub fn run(&self, line: &str) -> Run {
        self.command(line).output().unwrap().into()
    }

    /// Runs a script with `weft` on its PATH, and stops at the first command that fails.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Run {
        let path = format!("{}:{}", WEFT.strip_suffix("/weft").unwrap(), std::env::var("PATH").unwrap());
        let mut bash = Command::new("bash");
        bash.args(["-e", "-o", "pipefail", "-c", script]).env("PATH", path).current_dir(self.0.path());
        bash.output().unwrap().into()
    }

    /// The standard output of a run that must succeed.
    #[track_caller]
    pub fn succeeds(&self, line: &str) -> String {
        self.run(line).with_status(0).stdout
    }

    /// The standard error of a run that must refuse its input.
    #[track_caller]
    pub fn fails(&self, line: &str) -> String {
        self.run(line).with_status(1).stderr
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.succeeds(&format!("{line} --json"))).unwrap()
    }

    /// The picture that `weft render ARGUMENTS` gives.
    #[track_caller]
    pub fn render(&self, arguments: &str) -> Png {
        self.succeeds(&format!("render {arguments} -o rendered.png"));
        self.png("rendered.png")
    }

    pub fn png(&self, name: &str) -> Png {
        Png::frames(&self.read(name)).remove(0)
    }

    pub fn write_png(&self, name: &str, width: u32, pixels: &[[u8; 4]]) {
        let height = pixels.len() as u32 / width;
        let mut encoder = png::Encoder::new(fs::File::create(self.path(name)).unwrap(), width, height);
        encoder.set_color(png::ColorType::Rgba);
        encoder.write_header().unwrap().write_image_data(pixels.as_flattened()).unwrap();
    }
}

pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub fn with_status(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }
}

#[track_caller]
pub fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

#[derive(Debug, PartialEq)]
pub struct Png {
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<[u8; 4]>,
}

impl Png {
    /// Every frame of an RGBA PNG or APNG.
    pub fn frames(file: &[u8]) -> Vec<Self> {
        let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
        let count = reader.info().animation_control.map_or(1, |control| control.num_frames);
        let (width, height) = reader.info().size();
        let mut frame = || {
            let mut pixels = vec![[0; 4]; (width * height) as usize];
            assert_eq!(reader.next_frame(pixels.as_flattened_mut()).unwrap().color_type, png::ColorType::Rgba);
            Self { width, height, pixels }
        };
        (0..count).map(|_| frame()).collect()
    }

    pub fn at(&self, x: u32, y: u32) -> [u8; 4] {
        self.pixels[(y * self.width + x) as usize]
    }

    /// The colour of a picture that must have only one.
    #[track_caller]
    pub fn color(&self) -> [u8; 4] {
        assert!(self.pixels.iter().all(|pixel| *pixel == self.pixels[0]), "{self:?}");
        self.pixels[0]
    }
}

/// An RGBA image behind a DX10 header. Bytes stay in 0 to 255.
pub struct Dds {
    pub width: u32,
    pub height: u32,
    pub dxgi_format: u32,
    pub pixels: Vec<[f64; 4]>,
}

impl Dds {
    pub fn parse(file: &[u8]) -> Self {
        let word = |bytes: &[u8]| u32::from_le_bytes(bytes[..4].try_into().unwrap());
        assert_eq!((&file[..4], &file[84..88]), (&b"DDS "[..], &b"DX10"[..]));
        let (height, width, dxgi_format, data) =
            (word(&file[12..]), word(&file[16..]), word(&file[128..]), &file[148..]);
        let channels: Vec<f64> = match dxgi_format {
            2 => data.chunks(4).map(|bytes| f32::from_bits(word(bytes)).into()).collect(),
            3 => data.chunks(4).map(|bytes| word(bytes).into()).collect(),
            10 => data.chunks(2).map(|bytes| exr::prelude::f16::from_le_bytes([bytes[0], bytes[1]]).into()).collect(),
            28 | 29 => data.iter().map(|&byte| byte.into()).collect(),
            other => panic!("DXGI format {other}"),
        };
        assert_eq!(channels.len(), (width * height * 4) as usize);
        Self { width, height, dxgi_format, pixels: channels.as_chunks().0.to_vec() }
    }

    pub fn is_float(&self) -> bool {
        matches!(self.dxgi_format, 2 | 10)
    }
}
