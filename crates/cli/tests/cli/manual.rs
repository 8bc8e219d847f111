//! The manual's commands work, and print what it says they print.
#![cfg(unix)]

use std::fs;

use crate::folder::{Folder, Png, UV_SHADER, repository};

/// The fenced blocks of a page, each with its language.
fn blocks(page: &str) -> Vec<(String, String)> {
    let text = fs::read_to_string(repository("docs").join(page)).unwrap();
    let fenced = text.split("\n```").skip(1).step_by(2);
    fenced.map(|block| block.split_once('\n').unwrap()).map(|(language, code)| (language.into(), code.into())).collect()
}

/// Runs each `sh` block. A `text` block after it holds lines that it prints, in order, with `...` for the rest.
fn follow(page: &str, folder: &Folder) {
    let blocks = blocks(page);
    let mut printed = String::new();
    for (index, (language, code)) in blocks.iter().enumerate() {
        if language == "sh" {
            let run = folder.shell(&format!("exec 2>&1\n{code}"));
            let status = i32::from(code.ends_with("# exits with 1"));
            assert_eq!(run.status, Some(status), "{code}\n{}", run.stdout);
            printed = run.stdout;
        } else if language == "text" {
            let mut lines = printed.lines();
            for line in code.lines().filter(|line| line.trim() != "...") {
                assert!(
                    lines.any(|printed| printed == line),
                    "{}\ndoes not print\n{line}\nbut\n{printed}",
                    blocks[index - 1].1
                );
            }
        }
    }
}

#[test]
fn the_tutorial_leads_from_an_empty_folder_to_an_animation() {
    let folder = Folder::new();
    follow("tutorial.md", &folder);
    let frames = Png::frames(&folder.read("rings.apng"));
    assert!(frames.len() > 10 && frames[0] != frames[1]);
}

#[test]
fn the_page_on_debugging_shows_real_output() {
    follow("debugging.md", &Folder::new());
}

/// Runs the recipe that mentions `word` on a small scene, and compares its frames with those of a single run.
fn assert_recipe_gives_the_same_frames(word: &str, run: &str) {
    let recipe = blocks("command-line.md").into_iter().find(|(_, code)| code.contains(word)).unwrap().1;
    let shader = UV_SHADER.replace("mov oC0.xy, v0", "add r0.xy, v0, c0.x\nfrc oC0.xy, r0");
    let scene = "size = [8, 4]\nps = 'uv.asm'\nps_constants.c0 = 'time'\n";
    let folder = Folder::with(&[("recipe", &recipe), ("scene.toml", scene), ("uv.asm", &shader)]);
    folder
        .shell(&format!("{run}; weft render scene.toml --frames 0..240 -o whole/%04d.png; diff -r whole frames"))
        .with_status(0);
    assert_ne!(folder.read("frames/0000.png"), folder.read("frames/0239.png"));
}

#[test]
fn the_slurm_recipe_gives_the_frames_of_a_single_run() {
    assert_recipe_gives_the_same_frames(
        "#SBATCH",
        "for task in 2 0 3 1; do SLURM_ARRAY_TASK_ID=$task bash recipe; done",
    );
}

#[test]
#[ignore = "needs GNU parallel"]
fn the_gnu_parallel_recipe_gives_the_frames_of_a_single_run() {
    assert_recipe_gives_the_same_frames("| parallel", "HOME=$PWD bash recipe");
}
