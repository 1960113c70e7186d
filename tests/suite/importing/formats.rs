//! One table saved in each ordinary way reads as the clean file does.

use std::io::Write;
use std::process::Stdio;

use gridkeep::import::limits::{LONGEST_ROW, MOST_COLUMNS};
use gridkeep::model::table::Kind::{Feeders, Sections};

use super::{query, read, refusal, try_read};
use crate::support::{Scratch, assert_mentions};

const CLEAN: &str = "feeder,section,parent,customers,base_rate\n007,São João,,1200,0.25\n007,01,São João,35,\n";
const ROWS: [&str; 2] = [
    "feeder=007, section=São João, customers=1200, base_rate=0.25",
    "feeder=007, section=01, parent=São João, customers=35",
];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn every_encoding_delimiter_and_line_end_together() {
    for delimiter in [",", ";", "\t", "|"] {
        for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
            let text = CLEAN.replace(',', delimiter).replace('\n', line_end);
            let marked = format!("\u{feff}{text}");
            let files = [
                text.clone().into_bytes(),
                text.trim_end_matches(line_end).into(),
                marked.clone().into_bytes(),
                utf16(&text, u16::to_le_bytes),
                utf16(&text, u16::to_be_bytes),
                utf16(&marked, u16::to_le_bytes),
                utf16(&marked, u16::to_be_bytes),
                encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            ];
            for file in files {
                assert_eq!(read(Sections, &file, ""), ROWS, "{file:?}");
                assert_eq!(read(Sections, gzip(&file), ""), ROWS, "gzip of {file:?}");
            }
        }
    }
}

#[test]
fn titles_blank_rows_quotes_and_padding_change_nothing() {
    let (header, rows) = CLEAN.split_once('\n').unwrap();
    let each_cell = |wrap: fn(&str) -> String| {
        CLEAN.lines().map(|line| line.split(',').map(wrap).collect::<Vec<_>>().join(",") + "\n").collect::<String>()
    };
    let files = [
        format!("Sections of the north, 2024\nExported by: Ana,,,\n\n{CLEAN}"),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
        format!("\n\n{header}\n,,,,\n\n{rows} \n,,,,\n"),
        format!("{header}\n---,---,---,---,---\n{rows}"),
        CLEAN.replacen("0.25\n", &format!("0.25\n\u{feff}{header}\n"), 1),
        format!("{header}\n,,,-,1/yr\n{rows}"),
        CLEAN.replacen('ã', "a\u{303}", 1),
        CLEAN.replace('\n', ",,\n"),
        CLEAN.lines().map(|line| format!(",{line}\n")).collect(),
        format!("{CLEAN}Total,,,1235,\n"),
        CLEAN.replace("007", "\"=\"\"007\"\"\""),
        each_cell(|cell| format!("\"{cell}\"")),
        each_cell(|cell| format!(" {cell}\u{a0}")),
        each_cell(|cell| format!(" \"{cell}\" ")),
    ];
    for file in files {
        assert_eq!(read(Sections, &file, ""), ROWS, "{file}");
    }
}

#[test]
fn quoted_cells_hold_delimiters_quotes_and_line_breaks() {
    let rows = read(Feeders, "feeder;area\n\"A;1\";\"the \"\"old\"\"\r\ntown\"\nB;5\" pipe\n", "");
    assert_eq!(rows, ["feeder=A;1, area=the \"old\" town", "feeder=B, area=5\" pipe"]);
}

#[test]
fn an_unclosed_quote_never_swallows_rows() {
    for file in ["feeder,area\nA,\"north\nB,south\n", "feeder,area\nA,\"north\nB,\"south\"\n"] {
        assert_mentions(&refusal(Feeders, file, ""), &["row 2", "not closed"]);
    }
}

#[test]
fn an_unquoted_delimiter_is_a_bad_row() {
    let message = refusal(Feeders, "feeder,length_km\nA,2,5\n", "");
    assert_mentions(&message, &["row 2", "3 cells", "quotes"]);
}

#[test]
fn a_guessed_code_page_is_said_and_can_be_corrected() {
    let file = encoding_rs::WINDOWS_1250.encode("feeder,area\nF1,Plzeň\n").0;
    assert_mentions(&try_read(Feeders, &file, "").unwrap().warnings, &["windows-1252", "--encoding"]);
    assert_eq!(read(Feeders, &file, "--encoding windows-1250"), ["feeder=F1, area=Plzeň"]);
    let file = encoding_rs::WINDOWS_1251.encode("feeder,area\nF1,Северный район\nF2,Центральный район\n").0;
    assert_eq!(read(Feeders, &file, "")[0], "feeder=F1, area=Северный район");
}

#[test]
fn a_stray_byte_in_utf8_spoils_no_other_letter() {
    let file = ["feeder,area\nConceição do Pará,Jo".as_bytes(), b"\xe3o\n"].concat();
    assert_eq!(read(Feeders, file, ""), ["feeder=Conceição do Pará, area=João"]);
}

#[test]
fn a_whole_number_is_one_name_with_or_without_a_point() {
    let rows = read(Sections, "feeder,section,parent,customers\nA,1.10,12.0,5.0\n", "");
    assert_eq!(rows, ["feeder=A, section=1.10, parent=12, customers=5"]);
}

#[test]
fn a_row_of_other_units_is_not_passed_over() {
    assert_mentions(&refusal(Feeders, "feeder,length_km\n,miles\nA,5\n", ""), &["row 2", "miles"]);
}

#[test]
fn what_is_no_table_is_refused_by_name() {
    let packed = gzip(CLEAN.repeat(50).as_bytes());
    let files: [(&[u8], &str); 7] = [
        (b"", "is empty"),
        (b"%PDF-1.7\n", "PDF"),
        (b"<html><table>", "web page"),
        (b"[{\"feeder\": 1}]", "JSON"),
        (&[1, 2, 3, 4, 5, 6, 7, 8, 1, 2, 3], "binary"),
        (b"PK\x03\x04 and no more", "damaged"),
        (&packed[..packed.len() - 20], "cut short"),
    ];
    for (file, cause) in files {
        assert_mentions(&refusal(Sections, file, ""), &[cause]);
    }
}

#[test]
fn lines_and_columns_beyond_the_limits_are_refused() {
    let long = format!("feeder,area\nA,{}\n", "x".repeat(LONGEST_ROW));
    assert_mentions(&refusal(Feeders, long, ""), &["row 2", "limit of 1 MB"]);
    let wide = format!("feeder,area\nA{}\n", ",".repeat(MOST_COLUMNS));
    assert_mentions(&refusal(Feeders, wide, ""), &["row 2", "limit of 16384 columns"]);
}

#[test]
fn standard_input_is_read_even_when_gzipped() {
    let scratch = Scratch::new();
    let mut child = scratch.command("import sections -").stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(&gzip(CLEAN.as_bytes())).unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(query(&scratch, "SELECT feeder, section FROM sections"), ["007|São João", "007|01"]);
}

#[test]
fn a_file_that_cannot_be_read_creates_no_database() {
    let scratch = Scratch::new();
    assert_mentions(&scratch.fails(2, "import sections nowhere.csv"), &["cannot read nowhere.csv"]);
    assert_mentions(&scratch.fails(2, "import sections ."), &["import folder"]);
    assert_mentions(&scratch.fails(2, "import folder ."), &["holds no table", "sections.csv"]);
    assert!(!scratch.database().exists());
}
