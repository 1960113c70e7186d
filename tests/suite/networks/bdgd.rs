//! The made-up distributor of `tests/cases/bdgd`, whose figures can be worked out by hand.

use super::{assert_figures, change, with_every_form};
use crate::support::{Scratch, assert_mentions};

/// Feeder 001 has 3.5 km on its trunk, 1 km behind a fuse, and 6 customers. Feeder 002 has 4 km.
fn assert_made_up(scratch: &Scratch) {
    let rows = &scratch.json("feeders")["rows"];
    let keys = "customers length_km saifi saidi_hours recorded_saifi recorded_saidi_hours";
    assert_figures(&rows[0], keys, &[6.0, 4.5, 0.2725, 0.905, 1.0, 2.0], 1e-9);
    assert_figures(&rows[1], keys, &[4.0, 4.0, 0.275, 0.67, 0.5, 0.25], 1e-9);
}

#[test]
fn every_form_gives_the_same_rows() {
    let scratch = with_every_form();
    let first = scratch.json("import bdgd layers");
    assert_made_up(&scratch);
    for form in ["made-up.gdb", "made-up.gdb.zip", "made-up.gpkg"] {
        let again = scratch.json(&format!("import bdgd {form}"));
        assert_figures(&again, "added updated removed", &[0.0; 3], 0.0);
        assert_eq!((&again["rows"], &again["loop_rows"]), (&first["rows"], &first["loop_rows"]));
    }
}

#[test]
fn it_ends_with_what_an_engineer_would_check() {
    let scratch = with_every_form();
    let report = scratch.json("import bdgd made-up.gdb.zip --dry-run");
    assert!(!scratch.database().exists());
    let keys =
        "feeders length_km customers transformers breakers reclosers fuses switches ties loops";
    assert_figures(&report, keys, &[2.0, 8.5, 10.0, 3.0, 1.0, 1.0, 1.0, 2.0, 1.0, 1.0], 1e-9);
    let keys = "unreached_km unreached_transformers unreached_customers saifi recorded_saifi";
    assert_figures(&report, keys, &[0.3, 1.0, 1.0, 0.2735, 0.8], 1e-9);
    let warnings = report["warnings"].to_string();
    assert_mentions(&warnings, &["touches nothing (003)", "1 loop (L4)", "L9", "57 (1 unit)"]);
    assert!(!warnings.contains("implausible"));
    let text = scratch.ok("import bdgd made-up.gdb.zip");
    assert_mentions(&text, &["0.065 failures a km", "`gridkeep calibrate saifi --apply`"]);
    let warnings = scratch.warnings("import bdgd layers --line-rate 9 --dry-run");
    assert_mentions(&warnings, &["implausible for 001"]);
}

#[test]
fn feeders_areas_dates_and_positions_are_stored_and_no_description() {
    let scratch = with_every_form();
    scratch.ok("import bdgd made-up.gdb");
    let text = |sql: &str| scratch.select::<String>(sql);
    assert_eq!(
        text(
            "SELECT format('%s %s %d %g %g %g %g', area, name, customers, demand_kw, residential,
             commercial, industrial) FROM feeders JOIN areas USING (area) WHERE feeder = '001'"
        ),
        "07 SÃO JOÃO 7 17 4 2 1"
    );
    let asset = |name: &str| {
        text(&format!(
            "SELECT format('%s %s %s %g %g', type, section, installed, x, y) FROM equipment
             WHERE equipment = '{name}'"
        ))
    };
    assert_eq!(asset("0042"), "fuse 0042 2010-05-04 -50 -20.01");
    assert_eq!(asset("transformer.0042"), "transformer transformer.0042 1999-11-10 -50.01 -20.01");
    assert_eq!(asset("DJ1"), "breaker n0 2001-03-02 -50 -20");
    let stored = std::fs::read(scratch.database()).unwrap();
    assert!(!stored.windows(6).any(|bytes| bytes == b"Fulano"));
}

#[test]
fn the_older_names_are_read_with_semicolons_and_in_latin_1() {
    let scratch = with_every_form();
    change(&scratch, "CTMT", "NOME,PAC_INI", "NOM,PAC");
    change(&scratch, "UCBT_tab", "UNI_TR_MT", "UNI_TR_D");
    scratch.write("layers/CONJ.csv", b"COD_ID;NOM\r\n07;S\xc3O JO\xc3O\r\n");
    for (new, old) in [("UCBT_tab", "ucbt"), ("UCMT_tab", "UCMT"), ("UNTRMT", "UNTRD")] {
        let yearly = |line: &str| {
            let cells: Vec<&str> = line.split(',').collect();
            let sum = |at: usize| {
                Some(cells[at].parse::<f64>().ok()? + cells[at + 1].parse::<f64>().ok()?)
            };
            let sums = sum(7)
                .zip(sum(9))
                .map(|(count, hours)| format!("{count};{hours}").replace('.', ","));
            format!("{};{}\n", cells[..7].join(";"), sums.unwrap_or("FIC;DIC".into()))
        };
        let mut text = scratch.read(&format!("layers/{new}.csv"));
        if new.starts_with("UC") {
            text = text.lines().map(yearly).collect();
        }
        std::fs::remove_file(scratch.path(&format!("layers/{new}.csv"))).unwrap();
        scratch.write(&format!("layers/{old}.csv"), text);
    }
    scratch.ok("import bdgd layers");
    assert_made_up(&scratch);
    assert_eq!(scratch.select::<String>("SELECT name FROM areas WHERE area = '07'"), "SÃO JOÃO");
}

#[test]
fn a_tie_needs_both_lines_within_two_metres() {
    let scratch = with_every_form();
    change(&scratch, "SSDMT", "-20.03001", "-20.03002");
    assert_eq!(scratch.json("import bdgd layers")["ties"], 0);
}

#[test]
fn a_transformer_between_medium_voltages_conducts() {
    let scratch = with_every_form();
    change(&scratch, "UNREMT", "RG1,002,s2,s3,AT", "RG1,002,s2,s3,DS");
    assert_mentions(&scratch.warnings("import bdgd layers"), &["no customer (002)"]);
    change(&scratch, "UNTRMT", "\nT3,", "\nT4,002,s2,s3,AT,54,,\nT3,");
    assert_figures(
        &scratch.json("import bdgd layers")["rows"][1],
        "customers saifi",
        &[4.0, 0.29],
        1e-9,
    );
}

#[test]
fn some_feeders_are_taken_by_code_or_name_and_keep_their_ties() {
    let scratch = with_every_form();
    assert_mentions(
        &scratch.fails(2, "import bdgd layers --feeder 2"),
        &["no feeder \"2\"", "002"],
    );
    let report = scratch.json("import bdgd layers --feeder sul --by-name --low-voltage");
    assert_eq!(report["feeder"], "SUL");
    assert_figures(&report, "unreached_km saifi", &[0.0, 0.275 + 0.4 * 0.065], 1e-9);
    assert_eq!(scratch.select::<String>("SELECT to_feeder FROM ties"), "NORTE");
}

#[test]
fn rates_come_from_the_databases_types() {
    let scratch = with_every_form();
    scratch.write(
        "types.csv",
        "type,corrective_cost,failure_rate,repair_hours\nPrimary_Line,9,0.1,2\n",
    );
    scratch.ok("import types types.csv");
    let report = scratch.json("import bdgd layers");
    assert_mentions(&report["assumed"].to_string(), &["0.1 failures a km a year (its type's)"]);
    assert_figures(&scratch.json("feeders")["rows"][1], "saifi saidi_hours", &[0.415, 0.65], 1e-9);
    scratch.ok("plan portfolio --points 3");
}

#[test]
fn what_is_missing_or_wrong_is_named() {
    let scratch = with_every_form();
    let refusal = || scratch.fails(2, "import bdgd layers");
    change(&scratch, "UNSEMT", "AT,32,F", "AT,32,0");
    assert_mentions(&scratch.warnings("import bdgd layers --dry-run"), &["1 unit whose P_N_OPE"]);
    change(&scratch, "SSDMT", ",2000,", ",-5,");
    assert_mentions(&refusal(), &["SSDMT.csv, row 3, COMP \"-5\""]);
    change(&scratch, "UNSEMT", "P_N_OPE", "ESTADO");
    assert_mentions(&refusal(), &["UNSEMT.csv has no column P_N_OPE"]);
    std::fs::remove_file(scratch.path("layers/CTMT.csv")).unwrap();
    assert_mentions(&refusal(), &["no layer CTMT", "import network"]);
    assert_mentions(&scratch.fails(2, "import bdgd layers/BASE.csv"), &["is no geodatabase"]);
    assert!(!scratch.database().exists());
}
