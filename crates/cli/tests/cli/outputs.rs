//! Types of output, and the promise that nothing is lost.

use exr::prelude::read_first_rgba_layer_from_file;

use crate::folder::{Dds, FLAT_SHADER, Folder, Png, assert_mentions};

const HDR: &str = "flat.asm --size 3x2 --set c0=2.5,-1,0.25,1";

fn folder() -> Folder {
    Folder::with(&[("flat.asm", FLAT_SHADER), ("out.png", "the old picture")])
}

#[test]
fn dds_holds_a_float_targets_exact_values() {
    let folder = folder();
    folder.succeeds(&format!("render {HDR} --target-format rgba32f -o out.DDS"));
    let dds = Dds::parse(&folder.read("out.DDS"));
    assert_eq!((dds.width, dds.height, dds.pixels), (3, 2, vec![[2.5, -1.0, 0.25, 1.0]; 6]));
}

#[test]
fn exr_holds_values_outside_0_to_1() {
    let folder = folder();
    for format in ["rgba16f", "rgba32f"] {
        folder.succeeds(&format!("render {HDR} --target-format {format} -o out.exr"));
        let push = |pixels: &mut Vec<_>, _, pixel: (f32, f32, f32, f32)| pixels.push(pixel);
        let image = read_first_rgba_layer_from_file(folder.path("out.exr"), |_, _| Vec::new(), push).unwrap();
        assert_eq!(image.layer_data.channel_data.pixels, [(2.5, -1.0, 0.25, 1.0); 6]);
    }
}

#[test]
fn png_of_another_target_is_what_rgba8_would_hold() {
    for format in ["rgba8", "bgra8", "rgba16", "rgba16f", "rgba32f"] {
        assert_eq!(folder().render(&format!("{HDR} --target-format {format}")).color(), [255, 0, 64, 255], "{format}");
    }
}

#[test]
fn png_of_an_srgb_target_holds_its_bytes() {
    // 1.055 * 0.25^(1/2.4) - 0.055 is 137 of 255.
    for format in ["rgba8_srgb", "bgra8_srgb"] {
        assert_eq!(folder().render(&format!("{HDR} --target-format {format}")).color(), [255, 0, 137, 255]);
    }
}

#[test]
fn an_unknown_extension_is_wrong_usage() {
    assert_mentions(&folder().run("render flat.asm -o out.jpg").with_status(2).stderr, &[".jpg", ".png"]);
}

#[test]
fn missing_folders_are_made() {
    let folder = folder();
    folder.succeeds(&format!("render {HDR} -o a/b/out.png"));
    assert_eq!(folder.png("a/b/out.png").width, 3);
}

#[test]
fn bad_input_leaves_the_old_output() {
    let folder = folder();
    folder.write("bad.asm", "ps_3_0\nmuv oC0, c0\n");
    folder.fails("render bad.asm -o out.png");
    folder.fails("asm bad.asm -o out.png");
    assert_eq!(folder.read("out.png"), b"the old picture");
    assert_eq!(folder.names(), ["bad.asm", "flat.asm", "out.png"]);
}

#[test]
fn an_output_never_overwrites_an_input() {
    let folder = folder();
    folder.write("copy.asm", "ps_3_0\ndcl_texcoord v0.xy\ndcl_2d s0\ntexld r0, v0, s0\nmov oC0, r0\n");
    folder.write_png("in0.png", 1, &[[1, 2, 3, 4]]);
    let before = folder.read("in0.png");
    for line in [
        "render copy.asm --size 2x2 --texture s0=in0.png -o ./in0.png",
        "render copy.asm --size 2x2 --texture s0=in0.png -o new/../in0.png",
        "render copy.asm --size 2x2 --texture s0=in0.png -o in%d.png",
        "render flat.asm --size 2x2 --format png -o flat.asm",
        "diff in0.png in0.png --heat-map in0.png",
        "asm flat.asm -o flat.asm",
        "disasm flat.asm -o flat.asm",
    ] {
        assert_mentions(&folder.fails(line), &["overwrite the input"]);
    }
    assert_eq!((folder.read("in0.png"), folder.read("flat.asm")), (before, FLAT_SHADER.into()));
}

#[test]
fn standard_output_takes_any_type() {
    let png = folder().command(&format!("render {HDR} --format png -o -")).output().unwrap().stdout;
    assert_eq!(Png::frames(&png)[0].color(), [255, 0, 64, 255]);
}

#[cfg(unix)]
mod on_unix {
    use std::fs;
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
    use std::os::unix::process::ExitStatusExt;

    use super::*;
    use crate::folder::{UV_SHADER, wait_until};

    #[test]
    fn a_link_is_written_through_and_permissions_stay() {
        let folder = folder();
        fs::set_permissions(folder.path("out.png"), fs::Permissions::from_mode(0o600)).unwrap();
        symlink("out.png", folder.path("link.png")).unwrap();
        folder.succeeds(&format!("render {HDR} -o link.png"));
        assert!(folder.path("link.png").is_symlink());
        assert_eq!(folder.png("out.png").width, 3);
        assert_eq!(fs::metadata(folder.path("out.png")).unwrap().permissions().mode() & 0o777, 0o600);
    }

    #[test]
    fn a_link_to_an_input_is_refused() {
        let folder = folder();
        symlink("flat.asm", folder.path("link.png")).unwrap();
        assert_mentions(&folder.fails(&format!("render {HDR} -o link.png")), &["overwrite the input"]);
    }

    #[test]
    fn pipes_and_descriptors_work_as_outputs() {
        let folder = folder();
        let script = format!(
            "mkfifo pipe; cat pipe > 1.png & weft render {HDR} -o pipe; wait
             weft render {HDR} -o /dev/stdout | cat > 2.png
             weft render {HDR} -o /dev/stdout > 3.png"
        );
        folder.shell(&script).with_status(0);
        assert!(fs::metadata(folder.path("pipe")).unwrap().file_type().is_fifo());
        assert_eq!(["1.png", "2.png", "3.png"].map(|name| folder.png(name).width), [3; 3]);
    }

    #[test]
    fn a_full_disk_leaves_the_old_file_whole() {
        let folder = folder();
        folder.write("uv.asm", UV_SHADER);
        for file_type in ["png", "apng", "gif", "dds", "exr", "raw"] {
            let script = format!("ulimit -f 1; weft render uv.asm --size 200x200 --format {file_type} -o out.png");
            assert_mentions(&folder.shell(&script).with_status(1).stderr, &["cannot write out.png", "too large"]);
            assert_eq!(folder.read("out.png"), b"the old picture");
            assert_eq!(folder.names(), ["flat.asm", "out.png", "uv.asm"]);
        }
    }

    #[test]
    fn a_disk_that_fills_in_the_middle_of_a_png_is_an_error() {
        let folder = folder();
        folder.write("noise.asm", "ps_3_0\ndcl_texcoord v0.xy\nmul r0, v0.xyxy, c0\nmul r0, r0, r0.yzwx\nfrc oC0, r0");
        let script = "ulimit -f 1; weft render noise.asm --size 512x512 --set c0=7919,6007,4513,9973 -o out.png";
        assert_mentions(&folder.shell(script).with_status(1).stderr, &["cannot write out.png", "too large"]);
        assert_eq!(folder.read("out.png"), b"the old picture");
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_full_device_is_an_error() {
        for line in [format!("weft render {HDR} -o /dev/full"), "weft disasm flat.asm > /dev/full".into()] {
            assert_mentions(&folder().shell(&line).with_status(1).stderr, &["cannot write", "No space"]);
        }
    }

    #[test]
    fn ctrl_c_leaves_the_old_file_whole_and_nothing_beside_it() {
        let folder = folder();
        let mut child = folder.command(&format!("render {HDR} --frames 1000000000 -o out.png")).spawn().unwrap();
        wait_until("writing starts", || folder.names().len() == 3);
        folder.shell(&format!("kill -INT {}", child.id())).with_status(0);
        assert_eq!(child.wait().unwrap().signal(), Some(2));
        assert_eq!(folder.read("out.png"), b"the old picture");
        assert_eq!(folder.names(), ["flat.asm", "out.png"]);
    }
}
