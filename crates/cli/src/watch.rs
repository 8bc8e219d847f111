//! Waits for files to be saved.
//!
//! Polling a handful of files costs nothing, and unlike the systems' notifications it sees through editors that save
//! by renaming, network file systems and folders shared with a container.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// The time and length of a file, or `None` while it is missing.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// Files, and how they stood when they were last looked at.
#[derive(Default, PartialEq)]
pub struct Watched(Vec<(PathBuf, Stamp)>);

impl Watched {
    /// Watches `paths`, which were read after `read_since`. A save since then must not be missed: a known file keeps
    /// its earlier stamp, and a new one that was written meanwhile counts as changed.
    pub fn follow(&mut self, paths: &[PathBuf], read_since: SystemTime) {
        let while_reading = read_since..SystemTime::now();
        let known = |path: &PathBuf| self.0.iter().find(|(known, _)| known == path).cloned();
        let new = |path: &PathBuf| (path.clone(), stamp(path).filter(|(time, _)| !while_reading.contains(time)));
        self.0 = paths.iter().map(|path| known(path).unwrap_or_else(|| new(path))).collect();
    }

    /// Returns once a file has changed and all have been still for a moment, since editors save in several steps.
    pub fn wait_for_save(&mut self) {
        while !self.poll() {}
        while self.poll() {}
    }

    fn poll(&mut self) -> bool {
        thread::sleep(POLL_INTERVAL);
        let now = Self(self.0.iter().map(|(path, _)| (path.clone(), stamp(path))).collect());
        std::mem::replace(self, now) != *self
    }
}
