//! ANEEL's interruptions, in each layout and from several utilities.

use super::{count, counts, fault, import, query, warned, with_fault};
use crate::support::{Scratch, assert_close, assert_mentions, number};

const FEEDERS: &str = "SELECT feeder, count(*) FROM outages GROUP BY 1";

fn fec(scratch: &Scratch) -> f64 {
    number(&scratch.json("indices --rules prodist")["rows"][0]["saifi"])
}

/// Each row is a utility, an area's code and name, a substation, a feeder's code and an id.
fn file(rows: &[&str]) -> String {
    let rows =
        rows.iter().map(|row| format!("{row};2026-01-05 10:00:00;2026-01-05 11:00:00;10;100\n"));
    "SigAgente;CodConjUnidadeConsumidora;DscConjuntoUnidadeConsumidora;CodSubestacao;CodAlimentador;CodInterrupcao;DatInicioInterrupcao;DatFimInterrupcao;QtdConsumidoresAfetados;QtdConsumidoresAtivos\n".to_string() + &rows.collect::<String>()
}

#[test]
fn an_areas_name_stands_in_for_its_code() {
    assert_close(fec(&with_fault("outages", "aneel-no-area-code.csv").0), 0.1, 1e-9);
    let scratch = Scratch::new();
    import(
        &scratch,
        "outages",
        &file(&["AAA;11;Norte;N;1;1", "AAA;;NORTE;N;1;2", "AAA;;Sul;S;1;3", "BBB;;Sul;X;1;4"]),
    );
    assert_eq!(
        query(&scratch, "SELECT area FROM outages ORDER BY id"),
        ["11", "11", "Sul", "Sul (BBB)"]
    );
}

#[test]
fn a_feeder_has_one_name_in_both_layouts() {
    let (scratch, _) = with_fault("outages", "aneel-2025-feeders.csv");
    assert_eq!(counts(&scratch, &fault("outages", "aneel-2026-feeders.csv")), [3, 0, 0, 0]);
    assert_eq!(query(&scratch, FEEDERS), ["CSU-01C1|2", "MTI-01C1|2", "XYZ-01C1|1"]);
}

#[test]
fn a_blank_feeder_code_is_no_feeder() {
    let scratch = Scratch::new();
    import(&scratch, "outages", &file(&["AAA;11;Norte;CSU;;1", "AAA;11;Norte;CSU;  ;2"]));
    assert_eq!(query(&scratch, FEEDERS), ["|2"]);
}

#[test]
fn feeders_as_the_first_release_named_them_are_renamed_and_not_doubled() {
    let (scratch, rows) = (Scratch::new(), file(&["AAA;11;Norte;CSU;01;1"]));
    import(&scratch, "outages", &rows);
    scratch.execute("UPDATE outage_rows SET feeder = '01'");
    assert_eq!(import(&scratch, "outages", &rows), [0, 1, 0, 0]);
    assert_eq!(query(&scratch, FEEDERS), ["CSU-01|1"]);
}

#[test]
fn one_utility_does_not_overwrite_another() {
    let (scratch, _) = with_fault("outages", "aneel-utility-a.csv");
    assert_mentions(
        &scratch.warnings(&fault("outages", "aneel-utility-b.csv")),
        &["2 utilities: AAA, BBB"],
    );
    assert_eq!(query(&scratch, "SELECT customers FROM outages ORDER BY 1"), ["70", "100"]);
    import(&scratch, "outages", &file(&["AAA;101;C101;;;9"]));
    assert_eq!(import(&scratch, "outages", &file(&["BBB;901;C901;;;9"])), [1, 0, 0, 0]);
}

#[test]
fn two_utilities_feeders_of_one_name_stay_apart_in_one_file_or_in_two() {
    let rows = ["AAA;11;Centro;CEN;01;1", "BBB;22;Centro;CEN;01;1"];
    for files in [vec![file(&rows)], vec![file(&rows[..1]), file(&rows[1..])]] {
        let scratch = Scratch::new();
        let warnings: String = files.iter().map(|file| warned(&scratch, "outages", file)).collect();
        assert_mentions(&warnings, &["CEN-01 (BBB)"]);
        assert_eq!(import(&scratch, "outages", &file(&[rows[1], rows[0]])), [0, 0, 2, 0]);
        // A utility that changes its name keeps its areas, and so its feeders.
        import(&scratch, "outages", &file(&["NEW;11;Centro;CEN;01;2"]));
        assert_eq!(query(&scratch, FEEDERS), ["CEN-01|2", "CEN-01 (BBB)|1"]);
        assert_mentions(&scratch.fails(2, "indices --area centro"), &["11, 22"]);
    }
}

#[test]
fn areas_are_shown_and_chosen_by_name_and_keep_their_limits() {
    let scratch = Scratch::new();
    import(&scratch, "areas", "area,saifi_limit\n11,8\n");
    assert_eq!(
        import(&scratch, "outages", &file(&["AAA;11;Norte;N;1;1", "AAA;12;Sul;S;1;2"])),
        [2, 0, 0, 0]
    );
    let row = &scratch.json("indices --by area")["rows"][1];
    assert_eq!([&row["group"], &row["name"]], ["12", "Sul"]);
    assert_mentions(&scratch.ok("indices --area norte"), &["area Norte (11)"]);
    let areas = "SELECT area, name, saifi_limit FROM areas ORDER BY 1";
    assert_eq!(query(&scratch, areas), ["11|Norte|8", "12|Sul|"]);
    scratch.ok("imports undo 2");
    assert_eq!(query(&scratch, areas), ["11||8"]);
}

#[test]
fn repeated_rows_draw_a_warning_and_a_flag_drops_them() {
    let (scratch, warnings) = with_fault("outages", "aneel-2026-repeats.csv");
    assert_mentions(&warnings, &["repeats 2 rows", "imports undo 1", "--drop-repeats"]);
    assert_close(fec(&scratch), 0.3, 1e-9);
    assert_close(
        fec(&with_fault("outages --drop-repeats", "aneel-2026-repeats.csv").0),
        0.15,
        1e-9,
    );
    let (scratch, row) = (Scratch::new(), "AAA;11;Norte;N;1;1");
    import(&scratch, "outages --drop-repeats", &file(&[row, "AAA;11;Norte;N;2;1", row, row]));
    assert_eq!(count(&scratch, "outages"), 2);
    let stages =
        "id,start,minutes,customers\n7,2024-01-01,60,5\n7,2024-01-01,90,5\n7,2024-01-01,60,5\n";
    assert_eq!(import(&scratch, "outages --drop-repeats", stages), [2, 0, 0, 0]);
}
