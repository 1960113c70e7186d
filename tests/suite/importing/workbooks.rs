//! XLSX, XLS and ODS. The files beside this one hold made-up rows, saved by LibreOffice.

use std::io::{Cursor, Read, Write};

use gridkeep::model::table::Kind::{Outages, Sections};
use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook};

use super::{read, refusal};
use crate::support::assert_mentions;

pub(super) const SAVED: [&[u8]; 3] =
    [include_bytes!("outages.xlsx"), include_bytes!("outages.xls"), include_bytes!("outages.ods")];

/// Sheets of text cells, each given as CSV.
fn workbook(sheets: &[(&str, &str)]) -> Workbook {
    let mut book = Workbook::new();
    for (name, rows) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (row, line) in rows.lines().enumerate() {
            sheet.write_row(row as u32, 0, line.split(',')).unwrap();
        }
    }
    book
}

#[test]
fn all_three_formats_read_as_the_plain_file() {
    let plain = "start,end,customers,feeder,cause,planned\n\
                 2024-02-01 14:05,2024-02-01 15:35:30,1200,007,Árvore,no\n\
                 2024-03-02 00:00,,3,66,Obra,yes\n";
    for file in SAVED {
        assert_eq!(read(Outages, file, ""), read(Outages, plain, ""));
    }
}

#[test]
fn the_sheet_is_found_or_the_candidates_are_listed() {
    let outages = |day: u32| format!("start,minutes\n2024-01-0{day},5");
    let one = workbook(&[("Notes", "Read me"), ("Data", &outages(1))]).save_to_buffer().unwrap();
    assert_mentions(&read(Outages, &one, "")[0], &["2024-01-01"]);
    assert_mentions(&refusal(Sections, &one, ""), &["no column for", "--sheet"]);
    let two = workbook(&[("Notes", "x"), ("North", &outages(1)), ("South", &outages(2))])
        .save_to_buffer()
        .unwrap();
    assert_mentions(&refusal(Outages, &two, ""), &["--sheet one of: \"North\", \"South\""]);
    assert_mentions(&read(Outages, &two, "--sheet south")[0], &["2024-01-02"]);
    assert_mentions(&refusal(Outages, &two, "--sheet East"), &["no sheet \"East\"", "\"North\""]);
}

#[test]
fn date_time_and_duration_cells_and_strays_beside_the_table() {
    let mut book = workbook(&[("Data", "Outages of 2024\n\nDate,Time,Duration,Customers")]);
    let sheet = book.worksheet_from_index(0).unwrap();
    let style = |pattern: &str| Format::new().set_num_format(pattern);
    sheet
        .write_with_format(3, 0, ExcelDateTime::from_ymd(2024, 2, 1).unwrap(), &style("dd/mm/yyyy"))
        .unwrap();
    sheet
        .write_with_format(3, 1, ExcelDateTime::from_hms(14, 5, 0).unwrap(), &style("h:mm"))
        .unwrap();
    sheet.write_with_format(3, 2, 25.5 / 24.0, &style("[h]:mm")).unwrap();
    sheet.write(3, 3, 0.1 * 3.0 * 10.0).unwrap();
    sheet.write(3, 7, "a note").unwrap();
    sheet.write(1_000_000, 16_000, "a far corner").unwrap();
    assert_eq!(
        read(Outages, book.save_to_buffer().unwrap(), ""),
        ["start=2024-02-01 14:05:00, end=2024-02-02 15:35:00, minutes=1530, customers=3"]
    );
}

#[test]
fn a_problem_names_the_row_as_the_spreadsheet_numbers_it() {
    let file =
        workbook(&[("A", "x"), ("B", "\n\nstart,minutes\n\nnever,5")]).save_to_buffer().unwrap();
    assert_mentions(&refusal(Outages, file, ""), &["sheet \"B\", row 5", "never"]);
}

#[test]
fn a_name_merged_down_several_rows_is_each_ones_but_an_amount_is_not() {
    let mut book = workbook(&[(
        "Data",
        "start,minutes,customers,feeder\n2024-01-01,5\n2024-01-02,5\n2024-01-03,5",
    )]);
    let sheet = book.worksheet_from_index(0).unwrap();
    sheet.merge_range(1, 2, 2, 2, "12", &Format::new()).unwrap();
    sheet.merge_range(1, 3, 2, 3, "A", &Format::new()).unwrap();
    let rows = read(Outages, book.save_to_buffer().unwrap(), "");
    let ends: Vec<_> = rows.iter().map(|row| row.split_once("minutes=5").unwrap().1).collect();
    assert_eq!(ends, [", customers=12, feeder=A", ", feeder=A", ""]);
}

#[test]
fn a_formula_gives_its_result_and_one_with_none_is_a_bad_row() {
    let mut book = workbook(&[("Data", "start,minutes,customers,cause\n2024-01-01,5")]);
    let sheet = book.worksheet_from_index(0).unwrap();
    sheet.write(1, 2, Formula::new("=3*4").set_result("12")).unwrap();
    sheet.write(1, 3, Formula::new("=T(1)").set_result("blank")).unwrap();
    let saved = book.save_to_buffer().unwrap();
    let without = |result: &str| {
        edited(&saved, "sheet1.xml", |part| {
            String::from_utf8(part).unwrap().replace(result, "<v></v>").into_bytes()
        })
    };
    assert!(read(Outages, without("<v>blank</v>"), "")[0].ends_with("customers=12"));
    assert_mentions(
        &refusal(Outages, without("<v>12</v>"), ""),
        &["row 2", "customers", "formula has no result"],
    );
}

/// An archive with one of its parts changed.
pub(super) fn edited(file: &[u8], ending: &str, change: impl Fn(Vec<u8>) -> Vec<u8>) -> Vec<u8> {
    let mut old = zip::ZipArchive::new(Cursor::new(file)).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in old.file_names().map(|name| name.unwrap().to_string()).collect::<Vec<_>>() {
        let mut part = Vec::new();
        old.by_name(&name).unwrap().read_to_end(&mut part).unwrap();
        new.start_file(&name, zip::write::SimpleFileOptions::default()).unwrap();
        new.write_all(&if name.ends_with(ending) { change(part) } else { part }).unwrap();
    }
    new.finish().unwrap().into_inner()
}

fn archive(part: &str) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file(part, zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(b"start,minutes").unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_workbook_that_unpacks_beyond_the_limit_is_refused() {
    let mut file = archive("xl/workbook.xml");
    // The unpacked size, in the archive's directory.
    let at = file.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap() + 24;
    file[at..at + 4].copy_from_slice(&(2u32 << 30).to_le_bytes());
    assert_mentions(&refusal(Outages, file, ""), &["limit of 1024 MB"]);
    let repeated = edited(SAVED[2], "content.xml", |part| {
        let rows = "<table:table-row table:number-rows-repeated=\"90000\"><table:table-cell \
                    office:value-type=\"float\" office:value=\"1\" \
                    table:number-columns-repeated=\"1000\"/></table:table-row><table:table-row ";
        String::from_utf8(part).unwrap().replacen("<table:table-row ", rows, 1).into_bytes()
    });
    assert_mentions(&refusal(Outages, repeated, ""), &["limit of 1024 MB"]);
    assert_mentions(&refusal(Outages, archive("outages.csv"), ""), &["zip archive", "Unpack"]);
}
