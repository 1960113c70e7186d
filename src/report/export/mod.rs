//! A report as a file. Imported text stays text in every format.

mod columns;
mod csv;
mod geojson;
mod page;
mod plot;
mod workbook;

use std::borrow::Cow;
use std::fs::{self};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::{Report, json, printable};
use crate::drafts;
use crate::error::{Error, Result};
use crate::progress::Progress;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Csv,
    Json,
    GeoJson,
    Workbook,
    Page,
}

/// Writes the report in the format that the extension names, and gives a sentence on anything that
/// the format could not hold. The file appears whole or not at all.
pub fn write(report: &Report, path: &Path, progress: &Progress) -> Result<Vec<String>> {
    let kind = kind_of(path)?;
    write_whole(path, progress, |out| match kind {
        Kind::Csv => csv::write(report, out),
        Kind::Json => json::write(report, out),
        Kind::GeoJson => geojson::write(report, out),
        Kind::Workbook => workbook::write(report, progress, out),
        Kind::Page => page::write(report, out),
    })?;
    Ok(match kind {
        Kind::Page => report.blocks.iter().filter_map(page::omission).collect(),
        Kind::GeoJson => geojson::omissions(report),
        _ => Vec::new(),
    })
}

/// Writes any file so that it appears whole or not at all.
pub fn write_whole(
    path: &Path,
    progress: &Progress,
    fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
) -> Result<()> {
    match replace(path, progress, fill) {
        Ok(()) => Ok(()),
        Err(_) if progress.stopped() => {
            Err(Error::failed(format!("stopped, so {} was not written", path.display())))
        }
        Err(error) => Err(refusal(path, &error).value(path.to_string_lossy())),
    }
}

fn kind_of(path: &Path) -> Result<Kind> {
    match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "csv" => Ok(Kind::Csv),
        "json" => Ok(Kind::Json),
        "geojson" => Ok(Kind::GeoJson),
        "xlsx" => Ok(Kind::Workbook),
        "html" | "htm" => Ok(Kind::Page),
        _ => {
            Err(Error::input(format!("cannot tell the format of {} from its name", path.display()))
                .hint("End it with .csv, .json, .xlsx, .html or .geojson"))
        }
    }
}

/// Whether a spreadsheet would run this text, were it typed into a cell.
fn is_formula(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// Without the characters that XML and HTML forbid.
fn plain(text: &str) -> Cow<'_, str> {
    const FORBIDDEN: [char; 2] = ['\u{fffe}', '\u{ffff}'];
    let text = printable(text, false);
    if text.contains(FORBIDDEN) { text.replace(FORBIDDEN, "\u{fffd}").into() } else { text }
}

fn check(progress: &Progress) -> io::Result<()> {
    if progress.stopped() { Err(io::Error::other("stopped")) } else { Ok(()) }
}

/// Fails once the user has asked to stop.
struct Stoppable<'a>(&'a mut fs::File, &'a Progress);

impl Write for Stoppable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        check(self.1).and_then(|()| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Fills a hidden file beside `path`, then renames it.
fn replace(
    path: &Path,
    progress: &Progress,
    fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
) -> io::Result<()> {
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
    let mut draft = drafts::create_in(folder, 0o666)?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    let mut out = BufWriter::with_capacity(1 << 16, Stoppable(draft.as_file_mut(), progress));
    fill(&mut out)?;
    out.into_inner().map_err(io::IntoInnerError::into_error)?;
    drafts::publish(draft, &path)
}

fn refusal(path: &Path, error: &io::Error) -> Error {
    use io::ErrorKind::*;
    let because = |reason: &str| format!("cannot write {}: {reason}", path.display());
    match error.kind() {
        NotFound | NotADirectory => {
            Error::input(because("its folder does not exist. Create it, or choose another"))
        }
        PermissionDenied | ReadOnlyFilesystem => {
            Error::input(because("you may not write there. Choose another file or folder"))
        }
        IsADirectory => Error::input(because("that is a folder or a device. Name a file")),
        InvalidFilename => {
            Error::input(because("the name is too long or not allowed. Choose another"))
        }
        StorageFull | QuotaExceeded | FileTooLarge => Error::failed(because(
            "the disk is full, so nothing was written. Free some space and try again",
        )),
        _ => Error::failed(because(&error.to_string())),
    }
}
