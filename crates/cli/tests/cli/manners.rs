//! Help, version, completions, colour, pipes, escaping, and the guard on the list of flags.

use std::process::Stdio;

use crate::folder::{FLAT_SHADER, Folder, Run, assert_mentions, repository};

/// The commands that `weft --help` lists.
fn commands() -> Vec<String> {
    let help = Folder::new().succeeds("--help");
    let list = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    list.map(|line| line.split_whitespace().next().unwrap().to_owned()).filter(|name| name != "help").collect()
}

/// A command's arguments and flags with their defaults, aliases and choices, without the prose.
fn flags(command: &str) -> Vec<String> {
    let help = Folder::new().succeeds(&format!("{command} -h"));
    let mut flags: Vec<String> = Vec::new();
    for line in help.lines().take_while(|line| !line.starts_with("Examples")).filter(|line| line.starts_with(' ')) {
        if line.trim_start().starts_with(['-', '<', '[']) && !line.starts_with("        ") {
            flags.push(line.trim_start().split("  ").next().unwrap().to_owned());
        }
        let notes = ["[default:", "[alias", "[possible values:"].iter().filter_map(|note| line.find(note)).min();
        flags.last_mut().unwrap().extend(notes.map(|start| format!(" {}", &line[start..])));
    }
    flags
}

#[test]
fn the_flags_are_those_of_the_snapshot() {
    let section = |command: &String| format!("weft {command}\n  {}\n", flags(command).join("\n  "));
    let now: String = commands().iter().map(section).collect();
    let path = repository("crates/cli/tests/flags.txt");
    if std::env::var_os("WEFT_BLESS").is_some() {
        std::fs::write(&path, &now).unwrap();
    }
    let advice = "flags may be added but never changed or removed; WEFT_BLESS=1 rewrites tests/flags.txt";
    assert!(now == std::fs::read_to_string(path).unwrap(), "{advice}. The flags are now:\n{now}");
}

#[test]
fn the_manual_names_every_flag() {
    let page = |name| std::fs::read_to_string(repository(name)).unwrap();
    let manual = page("docs/command-line.md") + &page("docs/debugging.md");
    for command in commands() {
        let flags = flags(&command).join(" ");
        assert_mentions(&manual, &flags.split([' ', ']']).filter(|word| word.starts_with("--")).collect::<Vec<_>>());
    }
}

#[test]
fn every_command_has_help_with_examples() {
    assert_eq!(commands().len(), 11);
    for command in commands() {
        assert_mentions(
            &Folder::new().succeeds(&format!("{command} --help")),
            &[&format!("Examples:\n  weft {command}")],
        );
    }
}

#[test]
fn version_is_the_packages() {
    assert_eq!(Folder::new().succeeds("--version"), format!("weft {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn wrong_usage_ends_with_2_and_a_suggestion_on_standard_error() {
    for (line, hint) in
        [("", "Usage"), ("rendr", "render"), ("render a --sise 1x1", "--size"), ("render a", "--output")]
    {
        let run = Folder::new().run(line).with_status(2);
        assert_mentions(&run.stderr, &[hint]);
        assert_eq!(run.stdout, "");
    }
}

#[test]
fn completions_cover_the_flags_in_each_shell() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert_mentions(&Folder::new().succeeds(&format!("completions {shell}")), &["render", "hlsl-compiler"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn errors_are_coloured_on_a_terminal_unless_no_color_is_set() {
    let coloured = |script: &str| {
        let run = Folder::new().shell(&format!("unset NO_COLOR CLICOLOR CLICOLOR_FORCE; export TERM=xterm; {script}"));
        assert_mentions(&format!("{}{}", run.stdout, run.stderr), &["error"]);
        (run.stdout + &run.stderr).contains('\x1b')
    };
    for line in ["weft check gone.cso", "weft check --gone"] {
        assert!(coloured(&format!("script -qec '{line}' /dev/null")));
        assert!(!coloured(&format!("NO_COLOR=1 script -qec '{line}' /dev/null")));
        assert!(!coloured(line));
    }
}

#[test]
fn a_closed_pipe_ends_quietly_with_the_commands_own_status() {
    let folder = Folder::with(&[("flat.asm", FLAT_SHADER)]);
    folder.write_png("a.png", 1, &[[0; 4]]);
    folder.write_png("b.png", 1, &[[9; 4]]);
    for (line, status) in [
        ("--help", 0),
        ("completions bash", 0),
        ("disasm flat.asm", 0),
        ("asm flat.asm -o -", 0),
        ("run flat.asm --trace", 0),
        ("render flat.asm --size 8x8 --frames 1000000000 -o -", 0),
        ("render flat.asm --size 8x8 --frames 1000000000 --format gif -o -", 0),
        ("render flat.asm --size 8x8 --format png --watch -o -", 0),
        ("diff a.png b.png", 1),
    ] {
        let (_, closed) = std::io::pipe().unwrap();
        let run = Run::from(folder.command(line).stdout(closed).stderr(Stdio::piped()).output().unwrap());
        assert_eq!((run.status, run.stderr.as_str()), (Some(status), ""), "{line}");
    }
}

#[test]
fn a_closed_standard_error_changes_no_status() {
    let (_, closed) = std::io::pipe().unwrap();
    assert_eq!(Folder::new().command("check gone.cso").stderr(closed).status().unwrap().code(), Some(1));
}
