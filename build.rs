//! Lists the tables of `sample_db/`, so that the executable holds them all.

use std::io::Result;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=sample_db");
    let mut tables = Vec::new();
    for folder in fs::read_dir("sample_db")?.flatten().filter(|entry| entry.path().is_dir()) {
        let files = fs::read_dir(folder.path())?.flatten().map(|file| file.path());
        tables.extend(files.filter(|path| path.extension().is_some_and(|ending| ending == "csv")));
    }
    tables.sort();
    let entry = |path: &PathBuf| {
        format!(
            "({path:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?}))),"
        )
    };
    let list = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join("sample_tables.rs");
    fs::write(list, format!("&[{}]", tables.iter().map(entry).collect::<String>()))
}
