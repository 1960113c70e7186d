//! Finding and reading the files of a model, which was most likely written on Windows.

use std::fs;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

const LARGEST_FILE: u64 = 512 << 20;

/// `name` as written in a script: in any letter case, with either slash, and with or without
/// `.dss`.
pub fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let name = name.trim().replace('\\', "/");
    let walk = |name: &str| {
        let start = if name.starts_with('/') { PathBuf::from("/") } else { folder.to_path_buf() };
        name.split('/')
            .filter(|part| !part.is_empty())
            .try_fold(start, |folder, part| child(&folder, part))
    };
    walk(&name).or_else(|| walk(&format!("{name}.dss")))
}

fn child(folder: &Path, name: &str) -> Option<PathBuf> {
    let exact = folder.join(name);
    if exact.exists() {
        return Some(exact);
    }
    let (name, entries) = (name.to_lowercase(), fs::read_dir(folder).ok()?.flatten());
    entries
        .filter(|entry| entry.file_name().to_string_lossy().to_lowercase() == name)
        .map(|entry| entry.path())
        .min()
}

pub fn text(path: &Path) -> Result<String, String> {
    let name = path.display();
    let unreadable = |error: std::io::Error| format!("cannot read {name}: {error}");
    let facts = fs::metadata(path).map_err(unreadable)?;
    if !facts.is_file() {
        return Err(format!(
            "{name} is not a plain file. Name the model's master file, such as Master.dss"
        ));
    }
    if facts.len() > LARGEST_FILE {
        return Err(format!(
            "{name} is larger than {} MB, the limit for one file of a model",
            LARGEST_FILE >> 20
        ));
    }
    let bytes = fs::read(path).map_err(unreadable)?;
    let plain = if std::str::from_utf8(&bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    let text = Encoding::for_bom(&bytes).map_or(plain, |(marked, _)| marked).decode(&bytes).0;
    // Editors leave a stray one now and then.
    if 16 * text.matches('\0').count() > text.len() {
        return Err(format!(
            "{name} is not a text file. Name the model's master file, such as Master.dss"
        ));
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n").replace(['\0', '\u{1a}'], ""))
}
