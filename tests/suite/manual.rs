//! The manual and the help say only what is so.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{EXECUTABLE, Scratch, assert_mentions, case, public, repository};

fn pages() -> Vec<PathBuf> {
    let within = |folder: &str| {
        fs::read_dir(repository().join(folder)).unwrap().map(|entry| entry.unwrap().path())
    };
    let files = ["", "docs", "docs/benchmarks", "sample_db"].into_iter().flat_map(within);
    files.filter(|path| path.extension().is_some_and(|ending| ending == "md")).collect()
}

/// For each block in this language, its lines that start with `gridkeep `.
fn commands(page: &str, language: &str) -> Vec<Vec<String>> {
    let of_block = |rest: &str| {
        let block = rest.split("```").next().unwrap().replace("\\\n", " ");
        block.lines().filter(|line| line.starts_with("gridkeep ")).map(str::to_string).collect()
    };
    page.split(&format!("```{language}\n")).skip(1).map(of_block).collect()
}

/// Stand-ins for the reader's own files, and the sample's tables.
fn write_files(scratch: &Scratch) {
    scratch.write_network();
    let outages = (2016..2026).map(|year| format!("{year}-03-01 10:00,90,300,North\n"));
    scratch.write(
        "outages.csv",
        format!("start,minutes,customers,feeder\n{}", outages.collect::<String>()),
    );
    fs::copy(case("bdgd/made-up.gdb.zip"), scratch.path("distributor.gdb.zip")).unwrap();
    fs::copy(case("opendss/half-loads.dss"), scratch.path("Master.dss")).unwrap();
    std::os::unix::fs::symlink(repository().join("sample_db"), scratch.path("sample_db")).unwrap();
}

/// A page starts on the sample, and a block that begins by importing a network on an empty database.
#[test]
fn the_commands_of_each_page_run() {
    let sample = Scratch::with_sample();
    let folder = Path::new(EXECUTABLE).parent().unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let mut count = 0;
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        assert!(
            commands(&text, "text").concat().is_empty(),
            "{page:?} has commands that are not run"
        );
        let scratch = Scratch::new();
        fs::copy(sample.database(), scratch.database()).unwrap();
        write_files(&scratch);
        for (place, block) in commands(&text, "sh").into_iter().enumerate() {
            let imports =
                |kind| block.first().is_some_and(|line| line.contains(&format!("import {kind}")));
            let database = match ["bdgd", "network", "opendss"].into_iter().any(imports) {
                true => scratch.path(&format!("{place}.db")),
                false => scratch.database(),
            };
            for line in block {
                let mut shell = std::process::Command::new("sh");
                shell.args(["-c", &line]).current_dir(scratch.path("")).env("PATH", &path);
                let output = shell
                    .env("HOME", scratch.path(""))
                    .env("GRIDKEEP_DB", &database)
                    .output()
                    .unwrap();
                assert!(
                    output.status.success(),
                    "{page:?}: `{line}`: {}",
                    String::from_utf8_lossy(&output.stderr)
                );
                count += 1;
            }
        }
    }
    assert!(count > 100, "{count}");
}

/// Runs the command that each one ends by offering, from the import to the approval.
fn follow_the_next_steps(bdgd: &str) -> Scratch {
    let scratch = Scratch::new();
    let mut line = format!("import bdgd '{bdgd}'");
    for next in [
        "calibrate saifi",
        "plan portfolio",
        "plan vegetation",
        "export",
        "approve",
        "export",
        "calendar",
    ] {
        let output = scratch.ok(&line);
        let advice = output.lines().last().unwrap().strip_prefix("Next: ").unwrap();
        let mut offered = advice.split('`').filter_map(|words| words.strip_prefix("gridkeep "));
        line = offered.find(|words| words.starts_with(next)).unwrap().to_string();
    }
    assert_mentions(&scratch.ok(&line), &["vegetation"]);
    scratch
}

#[test]
fn each_step_from_a_bdgd_to_an_approved_plan_names_the_next() {
    let scratch = follow_the_next_steps(&case("bdgd/made-up.gdb.zip"));
    assert_eq!(scratch.json("plans --approved")["rows"].as_array().unwrap().len(), 1);
}

#[test]
#[ignore = "reads a published file"]
fn public_mux_energia_needs_no_table_written_by_hand() {
    let scratch = follow_the_next_steps(&public("networks/mux-2024.gdb.zip"));
    assert_mentions(scratch.json("show 1")["summary"].as_str().unwrap(), &["from 2.52"]);
    assert_mentions(&scratch.read("pack.html"), &["1_TAP2_1"]);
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
