//! No bytes make a reader panic or hang, and what is written is read back.

use gridkeep::import::read::{dates, numbers};
use gridkeep::model::table::Kind;
use gridkeep::operations::Context;
use gridkeep::operations::importing::{Handling, import_tables};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::workbooks::{SAVED, edited};
use super::{read, try_read};
use crate::support::Scratch;

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(cases)
    }
}

/// Pieces that take the readers deeper than random letters would.
const PIECES: &str = "0|1|2|12|31|60|99|2024|1800|999999999|45351|1709215500|-|+|/|.|,|;|:| \
                      |T|Z|h|e|pm|feb|utc|%|(|)|$|\"|'|=|\n|\r|\t|\0|é|\u{a0}|\u{feff}|\u{2212}|２|2024-01-31|14:05|min|none|yes|1e308|1e-320";

fn pieces(most: usize) -> impl Strategy<Value = String> {
    vec(select(PIECES.split('|').collect::<Vec<_>>()), 0..most).prop_map(|pieces| pieces.concat())
}

fn damaged(mut bytes: Vec<u8>, changes: &[(Index, u8)]) -> Vec<u8> {
    for (place, byte) in changes {
        let place = place.index(bytes.len());
        bytes[place] = *byte;
    }
    bytes
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_date_is_refused_or_lies_within_its_day(text in prop_oneof![pieces(12), ".{0,24}"]) {
        let seconds = dates::read(&text).and_then(|written| written.seconds).unwrap_or(0);
        prop_assert!((0..=dates::DAY + 1).contains(&seconds));
    }

    #[test]
    fn a_number_is_refused_or_finite(text in prop_oneof![pieces(6), ".{0,12}"]) {
        if let Some(numbers::Number::Sure(number, _)) = numbers::read(&text) {
            prop_assert!(number.is_finite());
        }
        prop_assert!(gridkeep::import::read::stated_seconds(&text).is_none_or(|seconds| seconds >= 0.0));
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn any_bytes_give_rows_or_a_message_that_names_the_file(
        start in select(vec![&b""[..], b"\xff\xfe", b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"start,end\n"]),
        bytes in vec(any::<u8>(), 0..300),
    ) {
        let message = try_read(Kind::Outages, [start, &bytes].concat(), "").err();
        prop_assert!(message.is_none_or(|message| message.starts_with("file")));
    }

    #[test]
    fn so_do_damaged_workbooks(format in 0..3usize, changes in vec(any::<(Index, u8)>(), 1..4)) {
        // Inside the parts of an archive, where no checksum catches it.
        let file = match ["sheet2.xml", "", "content.xml"][format] {
            "" => damaged(SAVED[format].to_vec(), &changes),
            part => edited(SAVED[format], part, |bytes| damaged(bytes, &changes)),
        };
        prop_assert!(try_read(Kind::Outages, file, "").err().is_none_or(|message| message.starts_with("file")));
    }

    #[test]
    fn any_cells_under_a_good_header_are_imported_or_refused_as_bad_input(
        kind in select(Kind::ALL.to_vec()),
        cells in vec(prop_oneof![6 => Just("1".to_string()), 2 => Just(String::new()), 2 => pieces(3)], 0..60),
        replace: bool,
    ) {
        let header: Vec<&str> = kind.fields().iter().map(|field| field.name).collect();
        let rows: Vec<String> = cells.chunks(header.len()).map(|row| row.join(",")).collect();
        let file = format!("{}\n{}", header.join(","), rows.join("\n"));
        let handling = Handling { dry_run: true, skip_bad: !replace, replace, ..Handling::default() };
        let context = Context::new(Scratch::new().database());
        let ending = import_tables(&context, "any", &[(kind.name(), file.as_bytes())], &handling);
        prop_assert!(ending.err().is_none_or(|error| error.is_input()));
    }

    #[test]
    fn what_the_csv_crate_and_chrono_write_is_read_back(
        cause in "[a-zé][a-z,;\"|é ]{4,12}[a-z\"]",
        seconds in 0..4_000_000_000i64,
        pattern in select(vec!["%F %T", "%d/%m/%Y %T", "%b %-d, %Y %-I:%M:%S %p", "%a %d %B %Y %T", "%Y%m%d%H%M%S"]),
        delimiter in select(b",;\t".to_vec()),
    ) {
        let moment = gridkeep::model::outage::clock(seconds);
        let mut file = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
        file.write_record(["start", "cause", "end"]).unwrap();
        file.write_record([&moment.format(pattern).to_string(), &cause, ""]).unwrap();
        let rows = read(Kind::Outages, file.into_inner().unwrap(), "--date-order dmy");
        prop_assert_eq!(rows, [format!("start={moment}, cause={cause}")]);
    }
}
