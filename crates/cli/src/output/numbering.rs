//! Output names that hold a frame number: `frame-%04d.png` as in ffmpeg, or `frame-####.png` as in Blender.

use std::path::{Path, PathBuf};

/// The widest number that is read as one; a frame number has at most ten digits.
const MAX_DIGITS: usize = 32;

/// A path whose file name has a place for the frame number.
pub struct Numbering {
    folder: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

impl Numbering {
    /// `None` if the file name has no such place. A single `#` is too common in names to count as one.
    pub fn find(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        let (before, digits, after) = printf_style(name).or_else(|| hash_style(name))?;
        Some(Self { folder: path.parent()?.into(), before: before.into(), digits, after: after.into() })
    }

    pub fn path(&self, frame: u32) -> PathBuf {
        let Self { folder, before, digits, after } = self;
        folder.join(format!("{before}{frame:0digits$}{after}"))
    }
}

fn printf_style(name: &str) -> Option<(&str, usize, &str)> {
    name.match_indices('%').find_map(|(start, _)| {
        let (width, after) = name[start + 1..].split_once('d')?;
        let digits = if width.is_empty() { 1 } else { width.strip_prefix('0')?.parse().ok()? };
        (digits <= MAX_DIGITS).then_some((&name[..start], digits, after))
    })
}

fn hash_style(name: &str) -> Option<(&str, usize, &str)> {
    let (before, rest) = name.split_at(name.find("##")?);
    let after = rest.trim_start_matches('#');
    Some((before, rest.len() - after.len(), after))
}
