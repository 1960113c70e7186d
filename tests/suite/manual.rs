//! The manual and the help say only what is so.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{EXECUTABLE, Scratch, assert_mentions, repository};

fn pages() -> Vec<PathBuf> {
    let within = |folder: &str| {
        fs::read_dir(repository().join(folder)).unwrap().map(|entry| entry.unwrap().path())
    };
    let files = ["", "docs", "docs/benchmarks", "sample_db"].into_iter().flat_map(within);
    files.filter(|path| path.extension().is_some_and(|ending| ending == "md")).collect()
}

/// The lines of `sh` blocks that start with `gridkeep `.
fn commands(page: &str) -> Vec<String> {
    let blocks = page
        .split("```sh\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap().replace("\\\n", " "));
    let lines = blocks.flat_map(|block| block.lines().map(str::to_string).collect::<Vec<_>>());
    lines.filter(|line| line.starts_with("gridkeep ")).collect()
}

#[test]
fn the_commands_of_each_page_run() {
    let sample = Scratch::with_sample();
    let path = format!(
        "{}:{}",
        Path::new(EXECUTABLE).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut count = 0;
    for page in pages() {
        let scratch = Scratch::new();
        fs::copy(sample.database(), scratch.database()).unwrap();
        let shell = |line: &str| {
            let mut shell = std::process::Command::new("sh");
            shell.args(["-c", line]).current_dir(scratch.path("")).env("PATH", &path);
            shell
                .env("HOME", scratch.path(""))
                .env("GRIDKEEP_DB", scratch.database())
                .output()
                .unwrap()
        };
        assert!(shell(&format!("cp -R '{}/sample_db' .", repository().display())).status.success());
        for line in commands(&fs::read_to_string(&page).unwrap()) {
            let output = shell(&line);
            assert!(
                output.status.success(),
                "{page:?}: `{line}`: {}",
                String::from_utf8_lossy(&output.stderr)
            );
            count += 1;
        }
    }
    assert!(count > 40, "{count}");
}

#[test]
fn links_lead_somewhere() {
    for page in pages() {
        for rest in fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let target = rest.split([')', '#']).next().unwrap();
            assert!(
                target.starts_with("http") || page.parent().unwrap().join(target).exists(),
                "{page:?}: {target}"
            );
        }
    }
}

#[test]
fn the_page_of_keys_lists_them_all() {
    assert_mentions(
        &fs::read_to_string(repository().join("docs/keys.md")).unwrap(),
        &[&gridkeep::tui::key_manual()],
    );
}

#[test]
fn every_command_has_examples_that_parse() {
    gridkeep::cli::command().debug_assert();
    for entry in gridkeep::operations::all() {
        assert!(!entry.examples.is_empty(), "{}", entry.name);
        for example in entry.examples {
            let own = example
                .split(['|', '>'])
                .map(str::trim)
                .find(|part| part.starts_with("gridkeep "))
                .unwrap();
            let parsed = gridkeep::cli::command().try_get_matches_from(shlex::split(own).unwrap());
            assert!(parsed.is_ok(), "{example}: {}", parsed.unwrap_err());
        }
    }
}

#[test]
fn completions_and_manual_pages_cover_the_commands() {
    let scratch = Scratch::new();
    for shell in ["bash", "zsh", "fish"] {
        assert_mentions(
            &scratch.ok(&format!("completions {shell}")),
            &["vegetation", "saifi-limit"],
        );
    }
    assert_mentions(&scratch.ok("man"), &[".TH gridkeep", "calibrate"]);
    scratch.ok("man --to man1");
    assert_mentions(&scratch.read("man1/gridkeep-plan-distribution.1"), &["saifi\\-limit"]);
}
