//! Files that are being written under a temporary name. They are removed on failure and on Ctrl-C.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

/// The scratch files that exist now, for the thread that answers signals.
static LIVE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn live() -> MutexGuard<'static, Vec<PathBuf>> {
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A hidden file that is removed when dropped, unless it was renamed.
pub struct Scratch {
    file: File,
    path: PathBuf,
}

impl Scratch {
    pub fn create_in(folder: &Path) -> io::Result<Self> {
        static ANSWER_SIGNALS: Once = Once::new();
        ANSWER_SIGNALS.call_once(clean_up_on_signals);
        let mut live = live();
        // Machines that share a folder may have the same process id, so a name that is taken is passed over.
        let mut attempt = 0_u32;
        loop {
            let path = folder.join(format!(".weft-{}-{attempt}.tmp", std::process::id()));
            match File::create_new(&path) {
                Ok(file) => {
                    live.push(path.clone());
                    return Ok(Self { file, path });
                }
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
                Err(error) => return Err(error),
            }
        }
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn rename_to(self, target: &Path) -> io::Result<()> {
        let mut live = live();
        fs::rename(&self.path, target)?;
        live.retain(|path| *path != self.path);
        Ok(())
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut live = live();
        if let Some(index) = live.iter().position(|path| *path == self.path) {
            _ = fs::remove_file(live.swap_remove(index));
        }
    }
}

/// If this cannot be set up, a signal leaves a scratch file behind, and the destination is still whole.
#[cfg(unix)]
fn clean_up_on_signals() {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
    use std::sync::mpsc;

    let (ready, until_ready) = mpsc::channel::<()>();
    _ = std::thread::Builder::new().stack_size(64 << 10).spawn(move || {
        // Caught, a file-size limit becomes an error of `write` and no longer ends the process.
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else { return };
        drop(ready);
        if let Some(signal) = signals.forever().find(|signal| *signal != SIGXFSZ) {
            // The lock is held to the end, so that no other thread starts a new file.
            let live = live();
            for path in live.iter() {
                _ = fs::remove_file(path);
            }
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    _ = until_ready.recv();
}

#[cfg(not(unix))]
fn clean_up_on_signals() {}
