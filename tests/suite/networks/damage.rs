//! No bytes make the readers of a BDGD panic, hang or fill the memory.

use std::fs;
use std::path::{Path, PathBuf};

use gridkeep::import::bdgd;
use gridkeep::progress::Progress;
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use super::{predicted, with_every_form};
use crate::support::{Scratch, assert_mentions};

/// Whether it was refused. If it was read, its figures must be sound.
fn is_refused(path: &Path) -> bool {
    match bdgd::read(path, &bdgd::Choices::default(), 2.0, &Progress::default()) {
        Ok(network) if network.feeders.is_empty() => true,
        Ok(network) => {
            assert!(predicted(&network).saifi.is_some_and(|saifi| saifi >= 0.0));
            false
        }
        Err(error) => {
            assert!(error.is_input(), "{error}");
            assert_mentions(&error.message, &[&path.display().to_string()]);
            true
        }
    }
}

/// The files of one form that are read.
fn files_of(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(path) else { return vec![path.into()] };
    let is_read = |file: &PathBuf| {
        let name = file.file_name().unwrap().to_str().unwrap();
        let is_system = ("a00000002".."a00000009").contains(&name);
        name.ends_with(".csv") || (name.contains(".gdbtabl") && !is_system)
    };
    let mut files: Vec<PathBuf> =
        entries.map(|entry| entry.unwrap().path()).filter(is_read).collect();
    files.sort();
    files
}

fn damage(bytes: &mut Vec<u8>, random: &mut ChaCha8Rng) {
    // Most of an index or of a page is padding, so damage goes beside what is not.
    let filled: Vec<usize> = (0..bytes.len()).filter(|at| bytes[*at] != 0).collect();
    let Some(&at) = filled.choose(random) else { return };
    let end = bytes.len().min(at + random.random_range(1..10));
    match random.random_range(0..7) {
        0 => bytes.truncate(at),
        1 => bytes[at..end].fill(0xff),
        2 => bytes[at..end].fill(0),
        3 => random.fill_bytes(&mut bytes[at..end]),
        4 => drop(bytes.drain(at..end)),
        _ => bytes[at] ^= 1 << random.random_range(0..8),
    }
}

fn try_damage(form: &str, cases: u64) {
    let scratch = with_every_form();
    let (path, mut refused) = (scratch.path(form), 0);
    let files = files_of(&path);
    for seed in 0..cases {
        println!("seed {seed}");
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let file = files.choose(&mut random).unwrap();
        let whole = fs::read(file).unwrap();
        let mut bytes = whole.clone();
        (0..random.random_range(1..4)).for_each(|_| damage(&mut bytes, &mut random));
        fs::write(file, bytes).unwrap();
        refused += u64::from(is_refused(&path));
        fs::write(file, whole).unwrap();
    }
    assert!(!is_refused(&path) && (cases / 10..cases).contains(&refused), "{refused}");
}

#[test]
fn a_damaged_geodatabase_gives_feeders_or_a_message() {
    try_damage("made-up.gdb", 1500);
}

#[test]
fn a_damaged_zip_gives_feeders_or_a_message() {
    try_damage("made-up.gdb.zip", 200);
}

#[test]
fn a_damaged_geopackage_gives_feeders_or_a_message() {
    try_damage("made-up.gpkg", 300);
}

#[test]
fn damaged_text_gives_feeders_or_a_message() {
    try_damage("layers", 500);
}

/// The table of lines, without its ending.
fn lines_table(scratch: &Scratch) -> PathBuf {
    let name: Vec<u8> = "COMP".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let has = |file: &PathBuf, part: &[u8]| {
        fs::read(file).unwrap().windows(part.len()).any(|own| own == part)
    };
    let mut files = files_of(&scratch.path("made-up.gdb")).into_iter();
    files.find(|file| has(file, &name) && has(file, b"\x02L5")).unwrap().with_extension("")
}

#[test]
fn no_size_or_offset_is_believed() {
    let scratch = with_every_form();
    for ending in ["gdbtable", "gdbtablx"] {
        let file = lines_table(&scratch).with_extension(ending);
        let whole = fs::read(&file).unwrap();
        for at in 0..whole.len().min(1200) - 4 {
            let mut bytes = whole.clone();
            bytes[at..at + 4].copy_from_slice(&[0xff, 0xff, 0xff, 0x7f]);
            fs::write(&file, bytes).unwrap();
            let is_refused = is_refused(&scratch.path("made-up.gdb"));
            assert!(is_refused || ![0, 4].contains(&at) || (ending, at) == ("gdbtablx", 4));
        }
        fs::write(&file, whole).unwrap();
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let scratch = with_every_form();
    let table = lines_table(&scratch).with_extension("gdbtable");
    for (form, file) in [
        ("made-up.gdb", table),
        ("made-up.gdb.zip", scratch.path("made-up.gdb.zip")),
        ("made-up.gpkg", scratch.path("made-up.gpkg")),
        ("layers", scratch.path("layers/UCBT_tab.csv")),
    ] {
        let bytes = fs::read(&file).unwrap();
        fs::write(file, &bytes[..bytes.len() * 9 / 10]).unwrap();
        assert_mentions(&scratch.fails(2, &format!("import bdgd {form}")), &[form, "cut short"]);
    }
    assert!(!scratch.database().exists());
}

#[test]
fn a_feature_that_is_not_read_is_named_with_its_cure() {
    let scratch = with_every_form();
    let table = lines_table(&scratch).with_extension("gdbtable");
    let mut bytes = fs::read(&table).unwrap();
    bytes[0] = 4;
    fs::write(table, bytes).unwrap();
    let refusal = scratch.fails(2, "import bdgd made-up.gdb");
    assert_mentions(&refusal, &["layer SSDMT", "64-bit", "ogr2ogr -f GPKG"]);
}
