//! Runs the commands that README.md and the pages on commands show.
//!
//! An `flp` block that opens with `% NAME.flp` is a file for them. In a `console` block, a line that starts with `$`
//! is a command and the lines below it are its output, where `...` stands for any text.

use std::fs;

use assert_cmd::Command;

use crate::support::{Folder, Run, command, project_path};

const PAGES: [&str; 3] = ["README.md", "docs/commands.md", "docs/steps.md"];

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

fn fits(pattern: &str, text: &str) -> bool {
    match pattern.split_once("...") {
        None => pattern == text,
        Some((start, rest)) => text
            .strip_prefix(start)
            .is_some_and(|text| (0..=text.len()).filter_map(|cut| text.get(cut..)).any(|tail| fits(rest, tail))),
    }
}

fn trimmed(text: &str) -> String {
    text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
}

#[test]
#[cfg(unix)]
fn console_blocks_show_what_the_commands_print() {
    for name in PAGES {
        let page = fs::read_to_string(project_path(name)).unwrap();
        let named = |program| Some((str::lines(program).next()?.strip_prefix("% ")?, program));
        let folder = Folder::with(&blocks(&page, "flp").into_iter().filter_map(named).collect::<Vec<_>>());
        let sessions: String = blocks(&page, "console").iter().flat_map(|block| ["\n", block]).collect();
        assert!(!sessions.is_empty());
        for entry in sessions.split("\n$ ").skip(1) {
            let (line, expected) = entry.split_once('\n').unwrap_or((entry, ""));
            let script = format!("flasp() {{ \"$0\" \"$@\"; }}; exec 2>&1; {line}");
            let mut shell = Command::new("sh");
            let run = Run::of(shell.current_dir(folder.path()).args(["-c", &script]).arg(command().get_program()));
            assert!(fits(&trimmed(expected), &trimmed(&run.stdout)), "{name}: $ {line}\n{}", run.stdout);
        }
    }
}

#[test]
fn the_first_command_of_the_readme_works() {
    let page = fs::read_to_string(project_path("README.md")).unwrap();
    let line = blocks(&page, "sh")[0].split('#').next().unwrap();
    let arguments = line.strip_prefix("cargo run --release -- ").unwrap().split_whitespace();
    let run = Run::of(command().current_dir(project_path("")).args(arguments));
    assert!(run.status == Some(0) && run.stdout.contains("The engines agree"), "{run:#?}");
}

#[test]
fn every_flag_is_in_the_manual() {
    let page = fs::read_to_string(project_path("docs/commands.md")).unwrap();
    for name in ["solve", "check", "translate", "ground", "explain", "compare"] {
        let help = crate::support::flasp(&[name, "--help"], "").stdout;
        for line in help.lines().map(str::trim_start).filter(|line| line.starts_with('-') && !line.starts_with("-h")) {
            let mut spellings = line.split([' ', ',', '[']).filter(|word| word.starts_with('-')).take(2);
            assert!(spellings.any(|flag| page.contains(&format!("`{flag}"))), "{line}");
        }
    }
}
