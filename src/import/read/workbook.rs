//! Rows from XLSX, XLSB, XLS and ODS workbooks.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use calamine::{CellErrorType, Data, Reader, SheetVisible, Sheets, Style};
use rustc_hash::FxHashSet;

use super::archive::{self, too_large};
use super::{Input, Row};
use crate::error::{Error, Result};
use crate::import::limits::{LARGEST_WORKBOOK, LONGEST_ROW, MOST_COLUMNS};

pub struct Workbook {
    input: Input,
    sheets: Sheets<Cursor<Arc<[u8]>>>,
}

/// The workbook library trusts some of the sizes that a file states.
fn guarded<T>(input: &Input, work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(input.unreadable(&"its structure is broken")))
}

impl Workbook {
    pub fn open(input: &Input) -> Result<Self> {
        let bytes = if input.size > LARGEST_WORKBOOK {
            None
        } else {
            Some(input.first(LARGEST_WORKBOOK + 1)?)
        };
        let bytes = bytes
            .filter(|bytes| bytes.len() as u64 <= LARGEST_WORKBOOK)
            .ok_or_else(|| too_large(input))?;
        if bytes.starts_with(b"PK") {
            archive::check(input, &bytes)?;
        }
        let sheets = guarded(input, || {
            calamine::open_workbook_auto_from_rs(Cursor::new(Arc::from(bytes))).map_err(|_| {
                Error::input(format!(
                    "{} is not a workbook that can be read: it is damaged, or has a password",
                    input.name
                ))
                .hint("Save it again as XLSX or CSV")
            })
        })?;
        Ok(Self { input: input.clone(), sheets })
    }

    /// Each sheet's name, and whether it is visible.
    pub fn sheets(&self) -> Vec<(String, bool)> {
        let tables = self
            .sheets
            .sheets_metadata()
            .iter()
            .filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
        tables.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect()
    }

    /// The first `most` rows that hold anything.
    pub fn rows(&mut self, sheet: &str, most: usize) -> Result<Vec<Row>> {
        let input = &self.input;
        let mut rows = Rows { rows: Vec::new(), most, bytes: 0, input };
        guarded(input, || {
            if let Sheets::Xlsx(book) = &mut self.sheets {
                let unreadable = |error| input.unreadable(&error);
                let mut styled = book.worksheet_cells_reader(sheet).map_err(unreadable)?;
                let is_percent: Vec<bool> = styled.styles().iter().map(shows_percent).collect();
                let mut percents = FxHashSet::default();
                while is_percent.contains(&true)
                    && let Some((row, column, style)) =
                        styled.next_style_id().map_err(unreadable)?
                {
                    percents.extend(is_percent[style].then_some((row, column)));
                }
                drop(styled);
                // Cell by cell, so that one stray cell in a far corner costs nothing.
                let mut cells =
                    book.worksheet_cells_reader(sheet).map_err(|error| input.unreadable(&error))?;
                while let Some(cell) = cells
                    .next_cell_with_formula_metadata()
                    .map_err(|error| input.unreadable(&error))?
                {
                    let value = match cell.value.into() {
                        // A program wrote the formula, and no spreadsheet has worked it out since.
                        Data::Empty if cell.formula.is_some() => Data::Error(CellErrorType::Value),
                        // Under "rate (%)", the 0.04 of a cell that shows 4% is not 0.04%.
                        Data::Float(share) if percents.contains(&cell.pos) => percentage(share),
                        value => value,
                    };
                    if !rows.add(cell.pos.0.into(), cell.pos.1 as usize, &value)? {
                        break;
                    }
                }
                return Ok(());
            }
            let range =
                self.sheets.worksheet_range(sheet).map_err(|error| input.unreadable(&error))?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                if !rows.add(u64::from(top) + row as u64, left as usize + column, value)? {
                    break;
                }
            }
            Ok(())
        })?;
        Ok(rows.rows)
    }

    /// In these columns, gives a cell that is merged down several rows to each of them.
    pub fn fill_merged(&mut self, sheet: &str, columns: &[usize], rows: &mut [Row]) -> Result<()> {
        let mut merged = guarded(&self.input, || {
            Ok(match &mut self.sheets {
                Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(sheet).unwrap_or_default(),
                Sheets::Xlsb(book) => book.merge_cells_by_sheet_name(sheet).unwrap_or_default(),
                Sheets::Xls(book) => book.merge_cells_by_sheet_name(sheet).unwrap_or_default(),
                Sheets::Ods(_) => Vec::new(),
            })
        })?;
        merged.retain(|area| {
            area.start.1 == area.end.1 && columns.contains(&(area.start.1 as usize))
        });
        let mut room = LARGEST_WORKBOOK;
        for area in merged {
            let Ok(first) =
                rows.binary_search_by_key(&(u64::from(area.start.0) + 1), |row| row.number)
            else {
                continue;
            };
            let (column, (above, below)) = (area.start.1 as usize, rows.split_at_mut(first + 1));
            for row in below.iter_mut().take_while(|row| row.number <= u64::from(area.end.0) + 1) {
                *row = row.with_cell_of(&above[first], column);
                room = room
                    .checked_sub((row.bytes() + row.width()) as u64)
                    .ok_or_else(|| too_large(&self.input))?;
            }
        }
        Ok(())
    }
}

/// A quoted sign is only a label, and leaves the number as it is.
fn shows_percent(style: &Style) -> bool {
    let code = style.number_format.as_ref().map_or("", |format| &format.format_code);
    code.replace("\\%", "").split('"').step_by(2).any(|part| part.contains('%'))
}

/// Never with three decimals, so that its point cannot be taken for a thousands mark.
fn percentage(share: f64) -> Data {
    let number = written(&Data::Float(share * 100.0));
    let has_three = number.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3);
    Data::String(number + if has_three { "0%" } else { "%" })
}

struct Rows<'a> {
    rows: Vec<Row>,
    most: usize,
    bytes: u64,
    input: &'a Input,
}

impl Rows<'_> {
    /// False once there are enough rows.
    fn add(&mut self, index: u64, column: usize, value: &Data) -> Result<bool> {
        if *value == Data::Empty {
            return Ok(true);
        }
        if self.rows.last().is_none_or(|row| row.number != index + 1) {
            if self.rows.len() == self.most {
                return Ok(false);
            }
            let mut row = Row::default();
            row.clear(index + 1);
            self.rows.push(row);
        }
        let Some(row) = self.rows.last_mut() else { return Ok(false) };
        if column < row.width() || column >= MOST_COLUMNS {
            return Err(self
                .input
                .unreadable(&format!("the cells of row {} are out of order", row.number)));
        }
        let text = written(value);
        // One shared string can fill any number of cells.
        self.bytes += (text.len() + 8 * (column - row.width())) as u64;
        if self.bytes > LARGEST_WORKBOOK || row.bytes() + text.len() > LONGEST_ROW {
            return Err(too_large(self.input));
        }
        (row.width()..column).for_each(|_| row.end_cell(false));
        row.extend(&text);
        row.end_cell(!matches!(value, Data::String(_)));
        Ok(true)
    }
}

fn written(value: &Data) -> String {
    match value {
        // A spreadsheet shows 15 digits. The rest is noise from its arithmetic.
        Data::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string(),
        Data::DateTime(moment) if moment.is_duration() || moment.as_f64() < 1.0 => {
            let seconds = (moment.as_f64().abs() * 86_400.0).round() as u64;
            let sign = if moment.as_f64() < 0.0 { "-" } else { "" };
            format!("{sign}{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
        }
        Data::DateTime(moment) if moment.as_f64() < 1e6 => {
            let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
            let date = format!("{year:04}-{month:02}-{day:02}");
            match (hour, minute, second, milli) {
                (0, 0, 0, 0) => date,
                (.., 0) => format!("{date} {hour:02}:{minute:02}:{second:02}"),
                _ => format!("{date} {hour:02}:{minute:02}:{second:02}.{milli:03}"),
            }
        }
        // As in PT14H05M00S.
        Data::DurationIso(text) => text.replace("PT", "").replace(['H', 'M'], ":").replace('S', ""),
        other => other.to_string(),
    }
}
