//! Writing results: what kind of file a name asks for, and how frames are spread over files.

mod dds;
mod destination;
mod exr;
mod gif;
mod numbering;
mod png;
mod scratch;

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::ValueEnum;

pub use destination::{is_closed_pipe, is_standard_output, refuse_terminal, save};
use numbering::Numbering;

use crate::args::UsageError;
use crate::image::Image;

/// The frames of an output, in order, as they are rendered.
pub type Frames<'a, 'image> = dyn Iterator<Item = Result<Image<'image>>> + 'a;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum FileType {
    Png,
    Apng,
    Gif,
    Dds,
    Exr,
    #[value(alias = "rgba")]
    Raw,
}

impl FileType {
    fn of(path: &Path) -> Result<Self, UsageError> {
        match path.extension().map(|extension| extension.to_string_lossy()) {
            None if is_standard_output(path) => Ok(Self::Raw),
            None => Ok(Self::Png),
            Some(extension) => Self::from_str(&extension, true).map_err(|_| {
                let path = path.display();
                UsageError(format!(
                    "{path}: cannot write .{extension} files; use .png, .apng, .gif, .dds, .exr or .raw"
                ))
            }),
        }
    }
}

/// A checked request to write a range of frames.
pub struct Output {
    path: PathBuf,
    numbering: Option<Numbering>,
    file_type: FileType,
    frames: Range<u32>,
    fps: f64,
}

impl Output {
    /// Refuses what cannot work before anything is rendered.
    pub fn plan(path: &Path, file_type: Option<FileType>, frames: Range<u32>, fps: f64) -> Result<Self, UsageError> {
        refuse_terminal(path)?;
        let file_type = file_type.map_or_else(|| FileType::of(path), Ok)?;
        let numbering = Numbering::find(path);
        if numbering.is_none() && frames.len() > 1 && matches!(file_type, FileType::Dds | FileType::Exr) {
            let advice = "put %04d or #### in the name for numbered files";
            return Err(UsageError(format!("{}: this type of file holds one frame; {advice}", path.display())));
        }
        Ok(Self { path: path.into(), numbering, file_type, frames, fps })
    }

    /// An output of one picture.
    pub fn still(path: &Path) -> Result<Self, UsageError> {
        Self::plan(path, None, 0..1, 1.0)
    }

    /// Writes the frames, and never over one of `inputs`.
    pub fn write(&self, frames: &mut Frames, inputs: &[PathBuf]) -> Result<()> {
        match &self.numbering {
            Some(numbering) => {
                self.frames.clone().try_for_each(|number| self.write_file(&numbering.path(number), 1, frames, inputs))
            }
            None => self.write_file(&self.path, self.frames.len(), frames, inputs),
        }
    }

    fn write_file(&self, path: &Path, count: usize, frames: &mut Frames, inputs: &[PathBuf]) -> Result<()> {
        let mut next = || frames.next().context("rendering stopped early")?;
        // Nothing is created until there is a picture to put in it.
        let first = next()?;
        let rest = &mut (1..count).map(|_| next());
        save(path, inputs, |out| match self.file_type {
            FileType::Png if count == 1 => png::write(out, &first),
            FileType::Png | FileType::Apng => png::write_animation(out, first, rest, count, self.fps),
            FileType::Gif => gif::write(out, first, rest, self.fps),
            FileType::Dds => dds::write(out, &first),
            FileType::Exr => exr::write(out, &first),
            FileType::Raw => [Ok(first)].into_iter().chain(rest).try_for_each(|frame| {
                out.write_all(&frame?.rgba8()?)?;
                Ok(out.flush()?)
            }),
        })
    }
}
