//! The files of a geodatabase, in a folder or in a zip. Each is read from its start onwards, so a
//! zip is never unpacked.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use zip::ZipArchive;
use zip::result::ZipError;

use super::layer::{damaged, unreadable};
use crate::error::{Error, Result};

/// The table that lists the others.
pub const CATALOGUE: &str = "a00000001";
/// A large file may unpack to this many times its packed size. Real tables unpack to about ten.
const MOST_PACKING: u64 = 200;
const LARGE: u64 = 16 << 20;

pub enum Files {
    Folder(PathBuf),
    /// With the folder inside it.
    Zip(PathBuf, String),
}

fn archive(path: &Path) -> Result<ZipArchive<BufReader<File>>> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| unreadable(&name, error))?;
    ZipArchive::new(BufReader::new(file)).map_err(|error| damaged(&name, error))
}

impl Files {
    pub fn folder(path: &Path) -> Self {
        Self::Folder(path.into())
    }

    pub fn zip(path: &Path) -> Result<Self> {
        let (archive, catalogue) = (archive(path)?, format!("{CATALOGUE}.gdbtable"));
        let folder = |name: &str| {
            let folder = name.strip_suffix(&catalogue)?;
            (folder.is_empty() || folder.ends_with(['/', '\\'])).then(|| folder.to_string())
        };
        let mut folders: Vec<String> =
            archive.file_names().filter_map(|name| folder(&name.ok()?)).collect();
        let holds = if folders.is_empty() { "no geodatabase" } else { "several geodatabases" };
        match folders.pop() {
            Some(only) if folders.is_empty() => Ok(Self::Zip(path.into(), only)),
            _ => Err(Error::input(format!("{} holds {holds}", path.display()))
                .hint("Unpack it, and name the folder or the GeoPackage to import")),
        }
    }

    pub fn has(&self, file: &str) -> Result<bool> {
        Ok(match self {
            Self::Folder(folder) => folder.join(file).is_file(),
            Self::Zip(path, folder) => {
                archive(path)?.index_for_name(&format!("{folder}{file}")).is_some()
            }
        })
    }

    /// Gives `read` a file and its size. `title` is what messages call the file's table.
    pub fn read<T>(
        &self,
        file: &str,
        title: &str,
        read: impl FnOnce(&mut dyn Read, u64) -> Result<T>,
    ) -> Result<T> {
        if !self.has(file)? {
            return Err(damaged(title, format!("its file {file} is missing")));
        }
        match self {
            Self::Folder(folder) => {
                let unreadable = |error| unreadable(title, error);
                let mut file = File::open(folder.join(file)).map_err(unreadable)?;
                let size = file.metadata().map_err(unreadable)?.len();
                read(&mut file, size)
            }
            Self::Zip(path, folder) => {
                let packed_size = path.metadata().map_or(0, |facts| facts.len());
                let mut archive = archive(path)?;
                let unpack = |why: String| {
                    Error::input(format!("{title} {why}"))
                        .hint("Unpack the zip, and name its .gdb folder")
                };
                let entry =
                    archive.by_name(&format!("{folder}{file}")).map_err(|error| match error {
                        ZipError::Io(_) | ZipError::InvalidArchive(_) => damaged(title, error),
                        _ => unpack(format!(
                            "is packed in a way that gridkeep does not read ({error})"
                        )),
                    })?;
                let size = entry.size();
                if size > LARGE && size / MOST_PACKING > entry.compressed_size().min(packed_size) {
                    return Err(unpack(format!(
                        "unpacks to over {MOST_PACKING} times its size, which is the limit"
                    )));
                }
                // One byte more lets the reader meet the end, where the checksum is tested.
                read(&mut entry.take(size.saturating_add(1)), size)
            }
        }
    }
}
