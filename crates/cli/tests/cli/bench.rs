//! `weft bench`: what it reports, never how long anything takes.

use serde_json::json;

use crate::folder::{Folder, UV_SHADER, assert_mentions};

const SMALL: &str = "bench uv.asm --size 32x16 --frames 3 --threads 3 --simd portable";

fn folder() -> Folder {
    Folder::with(&[("uv.asm", UV_SHADER)])
}

#[test]
fn json_holds_times_counts_rates_occupancy_and_stages() {
    let report = folder().json(SMALL);
    let number = |path: &str| {
        report.pointer(path).and_then(|value| value.as_f64()).unwrap_or_else(|| panic!("{path} in {report}"))
    };
    assert_eq!([&report["simd"], &report["threads"], &report["frames"]], [&json!("portable"), &json!(3), &json!(3)]);
    assert!(
        [0.0, number("/min_ms"), number("/median_ms"), number("/max_ms")].is_sorted()
            && number("/first_frame_ms") > 0.0
    );
    assert!(number("/spread_ms") <= number("/max_ms") - number("/min_ms"));
    for (name, amount) in
        [("pixels", 512.0), ("triangles", 1.0), ("vertex_invocations", 3.0), ("pixel_invocations", 512.0)]
    {
        assert_eq!(number(&format!("/per_frame/{name}")), amount);
        assert!((number(&format!("/per_second/{name}")) * number("/median_ms") / 1e3 - amount).abs() < 1e-6);
    }
    assert_eq!(number("/lane_occupancy/pixel"), 1.0);
    assert!(
        ["vertex", "binning", "coverage", "pixel", "transfer"]
            .map(|stage| number(&format!("/stage_ms/{stage}")))
            .iter()
            .sum::<f64>()
            > 0.0
    );
}

#[test]
fn the_report_for_people_has_the_same() {
    let parts =
        ["32x16, portable, 3 threads", "median of 3", "spread", "first frame", "occupancy", "triangles", "binning"];
    assert_mentions(&folder().succeeds(SMALL), &parts);
}

#[test]
fn without_a_scene_the_built_in_suite_runs_in_any_folder() {
    let report = Folder::new().json("bench --size 64x36 --frames 1");
    let scenes = report["scenes"].as_array().unwrap();
    assert_eq!(scenes.iter().map(|scene| &scene["scene"]).collect::<Vec<_>>(), ["waves", "march", "meshes", "sprites"]);
    assert!(scenes.iter().all(|scene| scene["per_frame"]["pixel_invocations"].as_u64().unwrap() > 1000));
}

#[test]
fn a_scenes_queries_are_reported() {
    let folder = folder();
    folder.write("s.toml", "size = [4, 2]\nps = 'uv.asm'\nquery = 'seen'\n");
    assert_eq!(folder.json("bench s.toml --frames 1")["queries"]["seen"]["samples_passed"], 8);
    assert_mentions(&folder.run("render s.toml -o out.png").with_status(0).stderr, &["seen: 8 samples passed"]);
}

#[test]
fn a_level_that_the_cpu_lacks_is_an_error_and_any_other_is_used() {
    for level in [weft3d::Simd::Avx2, weft3d::Simd::Avx512] {
        let line = format!("bench uv.asm --size 8x8 --frames 1 --simd {level}");
        if level.is_available() {
            assert_eq!(folder().json(&line)["simd"], level.name());
        } else {
            assert_mentions(&folder().fails(&line), &[level.name()]);
        }
    }
}
