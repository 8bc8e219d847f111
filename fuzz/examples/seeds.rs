//! Writes the seeds of one target into a folder: `seeds TARGET FOLDER`.

use std::error::Error;
use std::fs;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [target, folder] = &arguments[..] else { return Err("usage: seeds TARGET FOLDER".into()) };
    fs::create_dir_all(folder)?;
    for (index, seed) in weft3d_fuzz::seeds(target).ok_or("there is no such target")?.iter().enumerate() {
        fs::write(Path::new(folder).join(format!("seed-{index}")), seed)?;
    }
    Ok(())
}
