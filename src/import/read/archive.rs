//! Measures a zipped workbook before it is opened.

use std::io::{self, Cursor, Read};

use super::Input;
use crate::error::{Error, Result};
use crate::import::limits::LARGEST_WORKBOOK;

pub fn too_large(input: &Input) -> Error {
    let limit = LARGEST_WORKBOOK >> 20;
    Error::input(format!("{} unpacks to more than the limit of {limit} MB", input.name))
        .hint("Save the sheet as CSV")
}

pub fn check(input: &Input, bytes: &[u8]) -> Result<()> {
    let mut archive =
        zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| input.unreadable(&error))?;
    if ["[Content_Types].xml", "mimetype", "xl/workbook.xml"]
        .iter()
        .all(|part| archive.index_for_name(part).is_none())
    {
        return Err(Error::input(format!("{} is a zip archive, not a workbook", input.name))
            .hint("Unpack it first"));
    }
    if archive.decompressed_size().is_some_and(|size| size > LARGEST_WORKBOOK.into()) {
        return Err(too_large(input));
    }
    // The stated sizes may be false.
    let mut room = LARGEST_WORKBOOK;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|error| input.unreadable(&error))?;
        let size = io::copy(&mut part.take(room + 1), &mut io::sink())
            .map_err(|error| input.unreadable(&error))?;
        room = room.checked_sub(size).ok_or_else(|| too_large(input))?;
    }
    if let Ok(mut part) = archive.by_name("content.xml") {
        let mut content = String::new();
        part.read_to_string(&mut content).map_err(|error| input.unreadable(&error))?;
        if bytes_when_repeated(&content) > LARGEST_WORKBOOK as f64 {
            return Err(too_large(input));
        }
    }
    Ok(())
}

/// An ODS sheet writes equal rows and cells once, with a count. It is opened as a full rectangle,
/// from its corner to its last cell that holds anything.
fn bytes_when_repeated(content: &str) -> f64 {
    const BYTES_IN_A_CELL: f64 = 32.0;
    let repeats = |tag: &str, attribute: &str| {
        let digits = tag.split_once(attribute).and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
        digits.and_then(|digits| digits.parse::<u64>().ok()).unwrap_or(1) as f64
    };
    let (mut bytes, mut rectangle, mut widest) = (0.0, 0.0, 0.0_f64);
    let (mut rows, mut columns, mut equal_rows, mut copies) = (0.0, 0.0, 1.0, 1.0);
    for piece in content.split('<') {
        let (tag, text) = piece.split_once('>').unwrap_or((piece, ""));
        match tag.split([' ', '\t', '\r', '\n']).next().unwrap_or_default() {
            "table:table" => (bytes, rectangle, widest, rows) = (bytes + rectangle, 0.0, 0.0, 0.0),
            "table:table-row" => {
                equal_rows = repeats(tag, "number-rows-repeated");
                (rows, columns) = (rows + equal_rows, 0.0);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let equal_cells = repeats(tag, "number-columns-repeated");
                (columns, copies) = (columns + equal_cells, equal_rows * equal_cells);
                if tag.contains("value") || tag.contains("formula") {
                    widest = widest.max(columns);
                    rectangle = rows * widest * BYTES_IN_A_CELL;
                    bytes += (copies - 1.0) * tag.len() as f64;
                }
            }
            _ => bytes += copies * text.trim().len() as f64,
        }
    }
    bytes + rectangle
}
