//! `--time`, `--frames`, `--fps` and `--watch`.

use std::fs::File;
use std::io::Cursor;
use std::process::Child;

use crate::folder::{FLAT_SHADER, Folder, Png, assert_mentions, wait_until};

/// Red is the time: at five frames a second, 51 more in each frame.
const CLOCK: &str = "clock.asm --size 4x2 --set c0=time --fps 5";

fn folder() -> Folder {
    Folder::with(&[("clock.asm", "ps_3_0\ndef c1, 0, 0, 0, 1\nmov oC0, c1\nmov oC0.x, c0.x\n")])
}

#[test]
fn time_is_the_time_of_frame_0() {
    assert_eq!(folder().render(&format!("{CLOCK} --time 0.4")).color()[0], 102);
    assert_eq!(folder().render(&format!("{CLOCK} --time -0.2 --frames 4..5")).color()[0], 153);
}

#[test]
fn numbered_images_carry_their_frames_number() {
    let folder = folder();
    folder.succeeds(&format!("render {CLOCK} --frames 2..4 -o a%03d.png"));
    folder.succeeds(&format!("render {CLOCK} --frames 2..=3 -o b##.png"));
    assert_eq!(folder.names(), ["a002.png", "a003.png", "b02.png", "b03.png", "clock.asm"]);
    assert_eq!(["a002.png", "a003.png", "b03.png"].map(|name| folder.png(name).color()[0]), [102, 153, 153]);
}

#[test]
fn a_range_split_between_runs_gives_the_same_bytes() {
    let folder = folder();
    folder.succeeds(&format!("render {CLOCK} --frames 5 -o whole/%d.png"));
    folder.succeeds(&format!("render {CLOCK} --frames 3..5 --threads 1 --simd portable -o parts/%d.png"));
    folder.succeeds(&format!("render {CLOCK} --frames 0..3 --threads 3 -o parts/%d.png"));
    for frame in 0..5 {
        assert_eq!(folder.read(&format!("whole/{frame}.png")), folder.read(&format!("parts/{frame}.png")));
    }
}

#[test]
fn a_frame_keeps_nothing_of_the_one_before() {
    let scene = "size = [2, 2]\n[[pass]]\n[[pass.draw]]\nmesh = 'fullscreen'\nvs = 'v.asm'\nps = 'p.asm'\n\
                 blend = 'add'\nps_constants.c0 = [0.2, 0.2, 0.2, 0.2]\n";
    let folder = Folder::with(&[("s.toml", scene), ("v.asm", crate::folder::VERTEX_SHADER), ("p.asm", FLAT_SHADER)]);
    assert_eq!(folder.command("render s.toml --frames 3 -o -").output().unwrap().stdout, [51; 3 * 16]);
}

#[test]
fn several_frames_in_one_png_make_an_apng() {
    let folder = folder();
    for name in ["out.png", "out.apng"] {
        folder.succeeds(&format!("render {CLOCK} --frames 0..3 -o {name}"));
        let reds: Vec<u8> = Png::frames(&folder.read(name)).iter().map(|frame| frame.color()[0]).collect();
        assert_eq!(reds, [0, 51, 102]);
    }
}

#[test]
fn apng_keeps_a_fractional_rate_exactly() {
    let folder = folder();
    folder.succeeds("render clock.asm --size 2x2 --frames 2 --fps 30000/1001 -o out.png");
    let reader = png::Decoder::new(Cursor::new(folder.read("out.png"))).read_info().unwrap();
    let control = reader.info().frame_control.unwrap();
    assert_eq!((control.delay_num, control.delay_den), (1001, 30000));
}

#[test]
fn gif_holds_each_frame_and_keeps_the_rate_on_average() {
    let folder = folder();
    folder.succeeds("render clock.asm --size 4x2 --set c0=time --fps 3 --frames 3 -o out.gif");
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let frames = options.read_info(File::open(folder.path("out.gif")).unwrap()).unwrap().into_iter();
    let frames: Vec<_> = frames.map(Result::unwrap).map(|frame| (frame.buffer[0], frame.delay)).collect();
    assert_eq!(frames, [(0, 33), (85, 34), (170, 33)]);
}

#[test]
fn raw_frames_go_to_standard_output_and_nothing_else_does() {
    let output = folder().command(&format!("render {CLOCK} --frames 1..3 -o -")).output().unwrap();
    assert_eq!(output.stdout, [[[51, 0, 0, 255]; 8], [[102, 0, 0, 255]; 8]].as_flattened().as_flattened());
    assert_eq!(output.stderr, b"");
}

#[test]
fn frames_that_cannot_work_are_wrong_usage() {
    for (flags, advice) in [
        ("--frames 3 -o out.exr", "%04d"),
        ("--frames 5..5 -o out.png", "no frames"),
        ("--fps 0 -o out.png", "0.01"),
        ("--time 1,5 -o out.png", "decimal comma"),
        ("--size 0x4 -o out.png", "1280x720"),
    ] {
        assert_mentions(&folder().run(&format!("render clock.asm {flags}")).with_status(2).stderr, &[advice]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_gets_a_progress_bar_and_no_raw_frames() {
    let on_terminal =
        |flags| folder().shell(&format!("script -qec 'weft render {CLOCK} --frames 3 {flags}' /dev/null"));
    assert_mentions(&on_terminal("-o out.png").with_status(0).stdout, &["[##########---", "1/3 frames"]);
    assert_mentions(&on_terminal("-o -").with_status(2).stdout, &["standard output is a terminal"]);
}

struct EndOnDrop(Child);

impl Drop for EndOnDrop {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[test]
fn watch_renders_on_each_save_and_survives_errors() {
    let scene = "size = [2, 2]\n[[pass]]\n[[pass.draw]]\nmesh = 'fullscreen'\nvs = 'v.asm'\nps = 'p.asm'\n";
    let folder = Folder::with(&[("s.toml", scene), ("v.asm", crate::folder::VERTEX_SHADER)]);
    let log = File::create(folder.path("log")).unwrap();
    let _watcher = EndOnDrop(folder.command("render s.toml --watch -o out.png").stderr(log).spawn().unwrap());
    let logged = |text: &str| wait_until(text, || String::from_utf8_lossy(&folder.read("log")).contains(text));
    let shows = |red: u8| {
        wait_until("the picture changes", || {
            folder.path("out.png").exists() && folder.png("out.png").color()[0] == red
        });
    };
    logged("p.asm");
    folder.write("p.asm", "ps_3_0\ndef c0, 1, 0, 0, 1\nmov oC0, c0\n");
    shows(255);
    folder.write("p.asm", "ps_3_0\nmuv oC0, c0\n");
    logged("muv");
    assert_eq!(folder.png("out.png").color()[0], 255);
    folder.write("saved", "ps_3_0\ndef c0, 0.2, 0, 0, 1\nmov oC0, c0\n");
    std::fs::rename(folder.path("saved"), folder.path("p.asm")).unwrap();
    shows(51);
}
