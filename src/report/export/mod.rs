//! A report as a file. Imported text stays text in every format.

mod csv;

use std::fs::{self, Permissions};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use super::{Report, json};
use crate::error::{Error, Result};

type Writer = fn(&Report, &mut (dyn Write + Send)) -> io::Result<()>;

/// Writes the report in the format that the extension names. The file appears whole or not at all.
pub fn write(report: &Report, path: &Path) -> Result<()> {
    let writer = writer_for(path)?;
    replace(path, |out| writer(report, out)).map_err(|error| refusal(path, &error))
}

fn writer_for(path: &Path) -> Result<Writer> {
    match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "csv" => Ok(|report, out| csv::write(report, out)),
        "json" => Ok(|report, out| json::write(report, out)),
        _ => Err(Error::input(format!(
            "cannot tell the format of {} from its name. End it with .csv, .json, .xlsx or .html",
            path.display()
        ))),
    }
}

/// Fills a hidden file beside `path`, then renames it.
fn replace(path: &Path, fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>) -> io::Result<()> {
    // A link keeps pointing at the file, and the file keeps its permissions.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let existing = fs::metadata(&path).ok();
    if let Some(existing) = &existing {
        if !existing.is_file() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        // Renaming would replace a file that its owner has protected.
        fs::OpenOptions::new().write(true).open(&path)?;
    }
    let folder = path.parent().ok_or(io::ErrorKind::NotFound)?;
    let mut draft =
        tempfile::Builder::new().prefix(".gridkeep-").permissions(Permissions::from_mode(0o666)).tempfile_in(folder)?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    let mut out = BufWriter::with_capacity(1 << 16, draft.as_file_mut());
    fill(&mut out)?;
    out.into_inner()?.sync_all()?;
    draft.persist(&path)?;
    Ok(())
}

fn refusal(path: &Path, error: &io::Error) -> Error {
    use io::ErrorKind::*;
    let because = |reason: &str| format!("cannot write {}: {reason}", path.display());
    match error.kind() {
        NotFound | NotADirectory => Error::input(because("its folder does not exist. Create it, or choose another")),
        PermissionDenied | ReadOnlyFilesystem => {
            Error::input(because("you may not write there. Choose another file or folder"))
        }
        IsADirectory => Error::input(because("that is a folder or a device. Name a file")),
        InvalidFilename => Error::input(because("the name is too long or not allowed. Choose another")),
        StorageFull | QuotaExceeded | FileTooLarge => {
            Error::failed(because("the disk is full, so nothing was written. Free some space and try again"))
        }
        _ => Error::failed(because(&error.to_string())),
    }
}
