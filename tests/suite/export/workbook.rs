//! The XLSX workbook, read back by another library.

use std::io::Read;

use calamine::{Data, DataType, Reader, Xlsx, open_workbook};
use gridkeep::report::{Block, Column, Format, Report, Table};
use gridkeep::row;

use super::{AWKWARD, export, odd_charts, report_of};
use crate::support::{Scratch, assert_mentions};

/// Each sheet's name and rows.
fn sheets(scratch: &Scratch) -> Vec<(String, Vec<Vec<Data>>)> {
    let mut workbook: Xlsx<_> = open_workbook(scratch.path("book.xlsx")).unwrap();
    workbook
        .worksheets()
        .into_iter()
        .map(|(name, cells)| (name, cells.rows().map(<[Data]>::to_vec).collect()))
        .collect()
}

/// The XML of the parts whose names start so.
fn parts(scratch: &Scratch, start: &str) -> Vec<String> {
    let mut archive =
        zip::ZipArchive::new(std::fs::File::open(scratch.path("book.xlsx")).unwrap()).unwrap();
    let count = archive.len();
    let read = |index: usize| {
        let (mut part, mut xml) = (archive.by_index(index).unwrap(), String::new());
        part.read_to_string(&mut xml).unwrap();
        part.enclosed_name()?.to_string_lossy().starts_with(start).then_some(xml)
    };
    (0..count).filter_map(read).collect()
}

#[test]
fn a_plan_has_a_summary_a_work_list_and_charts() {
    let scratch = Scratch::with_case("line");
    let cost = scratch.json("plan inspection")["plans"][0]["monthly_cost"].as_f64().unwrap();
    scratch.ok("export 1 --to book.xlsx");
    let sheets = sheets(&scratch);
    assert_eq!((sheets[0].0.as_str(), sheets[1].0.as_str()), ("Summary", "Dates"));
    assert!(sheets[0].1.contains(&vec![Data::String("cost a month".into()), Data::Float(cost)]));
    assert_eq!(sheets[1].1.iter().filter(|row| row[0] == "IZPD").count(), 12);
    assert_mentions(
        &parts(&scratch, "xl/worksheets/sheet2.xml")[0],
        &["<autoFilter", "state=\"frozen\""],
    );
    let charts = parts(&scratch, "xl/charts/");
    assert_eq!(charts.len(), 3);
    assert_mentions(&charts[0], &["scatterChart", "'Chart data'!", "least cost: 30 days"]);
}

#[test]
fn text_never_becomes_a_formula_or_a_reference() {
    let scratch = Scratch::new();
    for text in AWKWARD {
        export(&scratch, &report_of(text), "book.xlsx");
        assert!(
            parts(&scratch, "xl/worksheets/")
                .iter()
                .all(|sheet| !sheet.contains("<f>") && !sheet.contains("<f "))
        );
        let chart = parts(&scratch, "xl/charts/").concat();
        assert_eq!(
            chart.matches("<c:f>").count(),
            chart.matches("<c:f>'Chart data'!").count(),
            "{text}"
        );
        assert_eq!(sheets(&scratch)[1].1, vec![vec![Data::String(text.into())]; 4]);
    }
}

#[test]
fn figures_stay_unrounded_numbers_with_a_format() {
    let scratch = Scratch::new();
    let formats = [
        Format::Money,
        Format::Percent(1),
        Format::Significant(3),
        Format::Text,
        Format::Text,
        Format::Text,
    ];
    let columns = formats.map(|format| Column::new("", "x", format)).into();
    let table =
        Table::new(columns, vec![row![1234.567, 0.12345, 1.23456e-7, 2027, "007", i64::MAX]]);
    export(&scratch, &Report::default().with(Block::table("T", table)), "book.xlsx");
    let numbers = [1234.567, 0.12345, 1.23456e-7, 2027.0].map(Data::Float);
    let texts = ["007".to_string(), i64::MAX.to_string()].map(Data::String);
    assert_eq!(sheets(&scratch)[1].1[3], [&numbers[..], &texts].concat());
    assert_mentions(&parts(&scratch, "xl/styles.xml")[0], &["#,##0.0%", "0.00E+00"]);
}

#[test]
fn any_title_names_a_sheet_and_any_text_fits_a_cell() {
    let scratch = Scratch::new();
    let long = "é😀".repeat(20_000);
    let titles = ["Summary", "Work", "work", "", "'a/b:[c]?'", "History", &long, "\u{0}\u{ffff}"];
    let blocks = titles.iter().flat_map(|title| report_of(title).blocks).collect();
    export(&scratch, &Report { blocks, ..Report::new(&long) }, "book.xlsx");
    let sheets = sheets(&scratch);
    let names: Vec<&str> = sheets.iter().map(|(name, _)| name.as_str()).collect();
    assert_eq!(
        names[..7],
        ["Summary", "Summary 2", "Work", "work 2", "Table", "a b  c", "History 2"]
    );
    assert!(sheets[7].1[3][0].to_string().ends_with('…'));
}

#[test]
fn any_chart_is_drawn_with_finite_figures() {
    let scratch = Scratch::new();
    export(&scratch, &odd_charts(), "book.xlsx");
    let charts = parts(&scratch, "xl/charts/");
    assert_eq!(charts.len(), 48);
    assert!(charts.iter().all(|chart| !chart.contains("NaN") && !chart.contains("inf\"")));
}

#[test]
fn a_table_longer_than_a_sheet_goes_on_to_the_next() {
    let scratch = Scratch::new();
    // Blank rows cost nothing to write.
    let row = |index: usize| row![(!(2..999_998).contains(&index)).then_some(index + 1)];
    let table = Table::computed(vec![Column::text("n")], 1_000_002, row);
    let report = Report::default().with(Block::table("Rows", table));
    export(&scratch, &report, "book.xlsx");
    let numbers =
        |rows: &[Vec<Data>]| rows.iter().filter_map(|row| row[0].get_float()).collect::<Vec<_>>();
    let sheets = sheets(&scratch);
    assert_eq!(numbers(&sheets[1].1), [1.0, 2.0, 999_999.0, 1e6]);
    assert_eq!(
        (sheets[2].0.as_str(), numbers(&sheets[2].1)),
        ("Rows 2", vec![1e6 + 1.0, 1e6 + 2.0])
    );
}
