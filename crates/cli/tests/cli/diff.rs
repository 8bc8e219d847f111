//! `weft diff`.

use crate::folder::{FLAT_SHADER, Folder, assert_mentions};

const GREY: [u8; 4] = [128, 128, 128, 255];

/// `b.png` is 2 off at 1,0 and 10 off, in alpha, at 0,1.
fn folder() -> Folder {
    let folder = Folder::with(&[("flat.asm", FLAT_SHADER)]);
    folder.write_png("a.png", 2, &[GREY; 4]);
    folder.write_png("b.png", 2, &[GREY, [130, 128, 128, 255], [128, 128, 128, 245], GREY]);
    folder
}

fn flat(folder: &Folder, color: &str, format: &str, name: &str) {
    folder.succeeds(&format!("render flat.asm --size 2x2 --set c0={color} --target-format {format} -o {name}"));
}

#[test]
fn equal_images_pass() {
    assert_eq!(folder().succeeds("diff a.png a.png"), "identical: 4 pixels\n");
}

#[test]
fn different_images_fail_and_the_worst_pixel_is_named() {
    assert_mentions(&folder().run("diff a.png b.png").with_status(1).stdout, &["2 of 4 pixels", "10/255", "at 0,1"]);
}

#[test]
fn tolerance_and_outliers_are_inclusive() {
    let folder = folder();
    for (flags, status) in [
        ("--tolerance 10", 0),
        ("--tolerance 9", 1),
        ("--outliers 2", 0),
        ("--outliers 1", 1),
        ("--tolerance 2 --outliers 25%", 0),
        ("--tolerance 2 --outliers 24.9%", 1),
    ] {
        assert_eq!(folder.run(&format!("diff a.png b.png {flags}")).status, Some(status), "{flags}");
    }
}

#[test]
fn json_has_the_same_facts() {
    let report = folder().json("diff a.png b.png --tolerance 1 --outliers 2");
    let expected = serde_json::json!({
        "match": true, "pixels": 4, "pixels_past_tolerance": 2,
        "largest_difference": 10, "largest_at": [0, 1], "unit": "step",
    });
    assert_eq!(report, expected);
}

#[test]
fn the_heat_map_tells_equal_tolerated_and_wrong_pixels_apart() {
    let folder = folder();
    folder.run("diff a.png b.png --tolerance 2 --heat-map heat.png").with_status(1);
    assert_eq!(
        folder.png("heat.png").pixels,
        [[32, 32, 32, 255], [0, 64, 192, 255], [255, 255, 0, 255], [32, 32, 32, 255]]
    );
}

#[test]
fn float_images_compare_by_value_across_file_types() {
    let folder = folder();
    flat(&folder, "4,0,0,1", "rgba32f", "a.exr");
    flat(&folder, "4.5,0,0,1", "rgba16f", "b.dds");
    folder.run("diff a.exr b.dds --tolerance 0.4").with_status(1);
    folder.succeeds("diff a.exr b.dds --tolerance 0.5");
}

#[test]
fn a_png_matches_the_target_that_it_was_made_from() {
    let folder = folder();
    for format in ["rgba8_srgb", "bgra8", "rgba32f"] {
        flat(&folder, "0.1,0.5,3,1", format, "a.dds");
        flat(&folder, "0.1,0.5,3,1", format, "a.png");
        folder.succeeds("diff a.dds a.png");
    }
}

#[test]
fn nan_equals_only_nan() {
    let folder = folder();
    flat(&folder, "nan,inf,0,1", "rgba32f", "nan.dds");
    flat(&folder, "0,inf,0,1", "rgba32f", "zero.dds");
    folder.succeeds("diff nan.dds nan.dds");
    folder.run("diff nan.dds zero.dds --tolerance 1e300").with_status(1);
}

#[test]
fn other_sizes_and_unreadable_files_fail_by_name() {
    let folder = folder();
    folder.write_png("wide.png", 4, &[GREY; 4]);
    folder.write("cut.png", &folder.read("a.png")[..40]);
    assert_mentions(&folder.fails("diff a.png wide.png"), &["a.png is 2x2", "wide.png is 4x1"]);
    assert_mentions(&folder.fails("diff a.png cut.png"), &["cut.png"]);
    assert_mentions(&folder.fails("diff gone.png a.png"), &["gone.png"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_heat_map_that_nobody_reads_leaves_the_verdict_alone() {
    let folder = folder();
    folder.write_png("dark.png", 1024, &vec![[0; 4]; 1 << 18]);
    let noise: Vec<_> = (0..1_u32 << 18).map(|index| index.wrapping_mul(index).wrapping_mul(0x9e37_79b9)).collect();
    folder.write_png("noise.png", 1024, &noise.iter().map(|bits| [(bits >> 24) as u8, 0, 0, 0]).collect::<Vec<_>>());
    let run = folder.shell("mkfifo pipe; true < pipe & weft diff dark.png noise.png --heat-map pipe");
    assert_mentions(&run.with_status(1).stdout, &["different"]);
}
