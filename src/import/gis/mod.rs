//! The layers of a GIS export, read row by row whatever their format.
//!
//! `Layers` finds them in a `geodatabase` (a folder or a zip, through `files`), a `geopackage`, or
//! a folder of `text` files. Each is read as a `layer`, whose rows have cells and the two ends of
//! their `shape`. Binary formats are read through `bytes`, which checks every length.

mod bytes;
mod files;
mod geodatabase;
mod geopackage;
mod layer;
mod shape;
mod text;

use std::io::Read;
use std::path::{Path, PathBuf};

pub use layer::{Column, Feature, Layer};

use crate::error::{Error, Result};
use files::Files;
use geodatabase::Geodatabase;

/// The layers of one export.
pub struct Layers {
    /// What messages call it.
    pub name: String,
    format: Format,
}

enum Format {
    Geodatabase(Geodatabase),
    Geopackage(PathBuf),
    Text(Vec<PathBuf>),
}

impl Layers {
    /// Tells the format from the content. A folder may also hold one geodatabase or GeoPackage.
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let unreadable = |error| layer::unreadable(&name, error);
        let unknown = || {
            Error::input(format!("{name} is no geodatabase, GeoPackage or folder of CSV layers"))
                .hint("Name a .gdb folder, a zip of one, a .gpkg file, or the folder of the CSV files")
        };
        let format = if path.is_dir() {
            let entries = std::fs::read_dir(path).map_err(unreadable)?.flatten();
            let mut entries: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
            entries.sort();
            let ending_in = |endings: &[&str]| -> Vec<PathBuf> {
                let fits = |entry: &&PathBuf| {
                    let name = entry.to_string_lossy().to_lowercase();
                    endings.iter().any(|ending| name.ends_with(ending))
                };
                entries.iter().filter(fits).cloned().collect()
            };
            let tables = ending_in(&[".csv", ".csv.gz"]);
            match ending_in(&[".gdb", ".gdb.zip", ".gpkg"]).as_slice() {
                _ if !ending_in(&[".gdbtable"]).is_empty() => {
                    Format::Geodatabase(Geodatabase::open(Files::folder(path), &name)?)
                }
                _ if !tables.is_empty() => Format::Text(tables),
                [only] if !only.is_symlink() => return Self::open(only),
                _ => return Err(unknown()),
            }
        } else if path.metadata().map_err(unreadable)?.is_file() {
            let mut start = Vec::new();
            let file = std::fs::File::open(path).map_err(unreadable)?;
            file.take(16).read_to_end(&mut start).map_err(unreadable)?;
            match start.as_slice() {
                [b'P', b'K', ..] => {
                    Format::Geodatabase(Geodatabase::open(Files::zip(path)?, &name)?)
                }
                b"SQLite format 3\0" => Format::Geopackage(path.into()),
                _ => return Err(unknown()),
            }
        } else {
            return Err(unknown());
        };
        Ok(Self { name, format })
    }

    /// The layer that has the first of these names that any has, in whatever letter case.
    pub fn find(&self, names: &[&str]) -> Result<Option<Layer<'_>>> {
        for name in names {
            let found = match &self.format {
                Format::Geodatabase(database) => database.layer(name)?,
                Format::Geopackage(path) => geopackage::layer(path, name)?,
                Format::Text(files) => text::layer(files, name)?,
            };
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }
}
