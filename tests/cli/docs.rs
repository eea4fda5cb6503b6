//! The manual and the help, held against the binary.

use crate::support::{bettinet, command};
use std::{
    fs,
    path::{Path, PathBuf},
};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> Vec<PathBuf> {
    let mut pages = vec![Path::new(ROOT).join("README.md")];
    for entry in fs::read_dir(Path::new(ROOT).join("docs")).unwrap() {
        let path = entry.unwrap().path();
        if path.is_file() {
            pages.push(path);
        }
    }
    pages
}

/// A fenced block of a page.
struct Block {
    language: String,
    text: String,
    follows_a_block: bool,
}

fn blocks(page: &Path) -> Vec<Block> {
    let text = fs::read_to_string(page).unwrap();
    let parts: Vec<&str> = text.split("```").collect();
    let mut blocks = Vec::new();
    for pair in parts.chunks_exact(2) {
        let (language, text) = pair[1].split_once('\n').unwrap();
        let follows_a_block = pair[0].trim().is_empty();
        blocks.push(Block { language: language.into(), text: text.into(), follows_a_block });
    }
    blocks
}

/// The arguments of each `bettinet` in a line of shell, without redirections and comments.
fn calls(line: &str) -> Vec<&str> {
    let code = line.trim().split("  ").next().unwrap().split(" # ").next().unwrap();
    let mut calls = Vec::new();
    for part in code.split(['|', '&', '>', '<']) {
        calls.extend(part.trim().strip_prefix("bettinet "));
    }
    calls
}

/// With `--help` at the end, the flags and their values are read and nothing runs.
fn assert_is_accepted(arguments: &str) {
    let output = command(Path::new(ROOT), arguments).arg("--help").output().unwrap();
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn every_command_in_the_manual_is_accepted() {
    let mut checked = 0;
    for block in pages().iter().flat_map(|page| blocks(page)).filter(|block| block.language == "sh") {
        // Quotes and variables need a shell.
        for arguments in block.text.lines().flat_map(calls).filter(|call| !call.contains(['\'', '"', '\\'])) {
            assert_is_accepted(arguments);
            checked += 1;
        }
    }
    assert!(checked > 50, "{checked}");
}

#[test]
fn every_example_in_the_help_is_accepted() {
    for name in ["", "run", "compare", "stress", "trace", "report", "export", "scenarios"] {
        for flag in ["-h", "--help"] {
            let help = bettinet(Path::new(ROOT), &format!("{name} {flag}")).expect_status(0).out;
            let (_, examples) = help.split_once("Examples:").unwrap();
            for arguments in examples.lines().flat_map(calls) {
                assert_is_accepted(arguments);
            }
        }
    }
}

/// A block of text right after a block of commands is a part of what they print.
fn count_right_samples(page: &str) -> usize {
    let folder = tempfile::tempdir().unwrap();
    let blocks = blocks(&Path::new(ROOT).join(page));
    let mut count = 0;
    for pair in blocks.windows(2).filter(|pair| pair[1].language == "text" && pair[1].follows_a_block) {
        let mut printed = String::new();
        for arguments in pair[0].text.lines().flat_map(calls) {
            printed +=
                &bettinet(folder.path(), arguments).out.replace(env!("CARGO_BIN_EXE_bettinet"), "bettinet");
        }
        assert!(
            printed.contains(&pair[1].text),
            "{page} shows\n{}\nbut the output is\n{printed}",
            pair[1].text
        );
        count += 1;
    }
    count
}

#[test]
fn the_tutorial_shows_what_is_printed() {
    assert_eq!(count_right_samples("docs/tutorial.md"), 5);
}

#[test]
fn the_page_on_changes_shows_what_is_printed() {
    assert_eq!(count_right_samples("docs/changes.md"), 1);
}

#[test]
fn the_comparison_shows_what_is_printed() {
    assert_eq!(count_right_samples("docs/comparison.md"), 1);
}

/// As GitHub makes them from headings.
fn anchors(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap();
    let mut anchors = Vec::new();
    for heading in text.lines().filter(|line| line.starts_with('#')) {
        let mut anchor = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        anchor.retain(|letter| letter.is_alphanumeric() || matches!(letter, '-' | '_'));
        anchors.push(anchor);
    }
    anchors
}

#[test]
fn every_link_within_the_project_has_its_target() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        for rest in text.split("](").skip(1).filter(|rest| !rest.starts_with("http")) {
            let (link, _) = rest.split_once(')').unwrap();
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{link} in {}", page.display());
            assert!(
                anchor.is_empty() || anchors(&target).contains(&anchor.into()),
                "{link} in {}",
                page.display()
            );
        }
    }
}
