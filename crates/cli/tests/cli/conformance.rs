//! The conformance cases of tests/cases: a scene `NAME.toml` beside its expected image `NAME.dds`. The scene's first
//! line gives the tolerance and the share of pixels allowed past it, and its second says where the image came from.

use std::fs;
use std::path::{Path, PathBuf};

use weft3d::Simd;

use crate::folder::{Dds, Folder};

/// Each case belongs to exactly one of these; every one is a test, so that they run side by side.
const FAMILIES: [&str; 8] = ["pitfall_", "raster_", "sincos_", "sm1_", "sm2_", "sm3_", "sm4_", "sm5_"];

fn cases() -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")).unwrap();
    entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "toml"))
        .collect()
}

fn belongs_to(case: &Path, family: &str) -> bool {
    case.file_name().unwrap().to_str().unwrap().starts_with(family)
}

/// For floats the tolerance grows with the expected value, from 1 up.
fn share_off(got: &Dds, want: &Dds, tolerance: f64) -> f64 {
    assert_eq!((got.width, got.height, got.dxgi_format), (want.width, want.height, want.dxgi_format));
    let close = |(&got, &want_value): (&f64, &f64)| {
        let scale = if want.is_float() && want_value.is_finite() { want_value.abs().max(1.0) } else { 1.0 };
        got == want_value || (got.is_nan() && want_value.is_nan()) || (got - want_value).abs() <= tolerance * scale
    };
    let off = got.pixels.iter().zip(&want.pixels).filter(|(got, want)| !got.iter().zip(*want).all(close)).count();
    off as f64 / want.pixels.len() as f64
}

fn fault(case: &Path) -> Option<String> {
    let text = fs::read_to_string(case).unwrap();
    let limits = text.lines().next().unwrap().strip_prefix("# tolerance ").unwrap();
    let (tolerance, allowed) = limits.split_once(", outliers ").unwrap();
    let folder = Folder::new();
    let render = |simd: Simd, threads: usize| {
        let line = format!("render -o - --format dds --simd {simd} --threads {threads}");
        let run = folder.command(&line).arg(case).output().unwrap();
        if run.status.success() { Ok(run.stdout) } else { Err(String::from_utf8_lossy(&run.stderr).into_owned()) }
    };
    let first = match render(Simd::best(), 2) {
        Ok(bytes) => bytes,
        Err(message) => return Some(message),
    };
    let expected = Dds::parse(&fs::read(case.with_extension("dds")).unwrap());
    let off = share_off(&Dds::parse(&first), &expected, tolerance.parse().unwrap());
    if off > allowed.parse().unwrap() {
        return Some(format!("{:.1}% of the pixels are off", off * 100.0));
    }
    let mut others = Simd::available().into_iter().map(|simd| (simd, 1)).chain([(Simd::best(), 3), (Simd::best(), 8)]);
    let (simd, threads) = others.find(|&(simd, threads)| render(simd, threads).as_ref() != Ok(&first))?;
    Some(format!("other bits with --simd {simd} --threads {threads}"))
}

fn assert_family_conforms(family: &str) {
    let cases: Vec<PathBuf> = cases().into_iter().filter(|case| belongs_to(case, family)).collect();
    assert!(!cases.is_empty());
    let faults: Vec<String> =
        cases.iter().filter_map(|case| Some(format!("{}: {}", case.display(), fault(case)?))).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

macro_rules! families {
    ($($test:ident: $index:literal,)*) => {$(
        #[test]
        fn $test() {
            assert_family_conforms(FAMILIES[$index]);
        }
    )*};
}

families! {
    known_pitfalls_conform_at_every_level_and_thread_count: 0,
    rasterization_conforms_at_every_level_and_thread_count: 1,
    sincos_conforms_at_every_level_and_thread_count: 2,
    model_1_conforms_at_every_level_and_thread_count: 3,
    model_2_conforms_at_every_level_and_thread_count: 4,
    model_3_conforms_at_every_level_and_thread_count: 5,
    model_4_conforms_at_every_level_and_thread_count: 6,
    model_5_conforms_at_every_level_and_thread_count: 7,
}

#[test]
fn no_case_is_left_out() {
    for case in cases() {
        assert!(FAMILIES.iter().any(|family| belongs_to(&case, family)), "{}", case.display());
    }
}
