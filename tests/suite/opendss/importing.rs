//! From a model to a feeder that can be planned.

use super::SMALL;
use crate::support::{Scratch, assert_close, assert_mentions, number, public};

#[test]
fn a_model_becomes_a_feeder_and_a_repeat_changes_nothing() {
    let scratch = Scratch::new();
    scratch.write("town.dss", SMALL);
    scratch.ok("import opendss town.dss --feeder 007 --dry-run");
    assert_eq!(scratch.json("feeders")["rows"].as_array().unwrap().len(), 0);

    let first = scratch.json("import opendss town.dss --feeder 007");
    assert_mentions(&first["warnings"].to_string(), &["primary_line"]);
    let feeder = &scratch.json("feeders")["rows"][0];
    assert_eq!(
        (&feeder["feeder"], &feeder["sections"], &feeder["customers"]),
        (&"007".into(), &2.into(), &40.into())
    );
    assert_close(number(&feeder["saifi"]), 0.055, 1e-12);

    let again = scratch.json("import opendss town.dss --feeder 007");
    assert_eq!((&again["added"], &again["updated"]), (&0.into(), &0.into()));
}

#[test]
fn a_refused_model_changes_nothing() {
    let scratch = Scratch::new();
    scratch.write("idle.dss", format!("{SMALL}disable load.*"));
    let refusal = scratch.fails(2, "import opendss idle.dss --feeder R");
    assert_mentions(&refusal, &["idle.dss", "no customers"]);
    assert_mentions(&scratch.fails(2, "import opendss gone.dss --feeder R"), &["gone.dss"]);
    assert!(!scratch.database().exists());
}

#[test]
#[ignore = "needs the published files"]
fn the_public_8500_node_feeder_agrees_with_opendss() {
    let scratch = Scratch::new();
    scratch.ok(&format!("import opendss '{}' --feeder IEEE", public("ieee8500/Reliability.dss")));
    let feeder = &scratch.json("feeders")["rows"][0];
    let protective = "SELECT count(*) FROM sections WHERE device_type IN ('breaker', 'fuse')";
    assert_eq!((&feeder["customers"], scratch.select::<i64>(protective)), (&1177.into(), 31));
    assert_close(number(&feeder["saifi"]), 2.00147, 1e-3);
}

#[test]
#[ignore = "needs the published files"]
fn the_public_8500_node_feeder_imports_as_it_ships() {
    let line = format!("import opendss '{}' --feeder IEEE", public("ieee8500/Master.dss"));
    let report = Scratch::new().json(&line);
    let keys = "customers transformers loops unreached_km";
    crate::networks::assert_figures(&report, keys, &[1177.0, 1177.0, 0.0, 0.0], 0.0);
    assert!(number(&report["switches"]) > 30.0 && number(&report["saifi"]) < 5.0);
}

#[test]
fn a_model_in_another_letter_case_is_the_same_and_what_it_omits_is_kept() {
    let scratch = Scratch::new();
    scratch.write("town.dss", format!("{SMALL}new line.spur b d units=km"));
    scratch.ok("import opendss town.dss --feeder North");
    scratch.write("town.dss", SMALL.to_uppercase());
    let again = scratch.json("import opendss town.dss --feeder NORTH");
    assert_eq!((&again["added"], &again["removed"]), (&0.into(), &0.into()));
    assert_mentions(&again["warnings"].to_string(), &["1 asset", "--replace"]);
    assert_eq!(scratch.json("import opendss town.dss --feeder North --replace")["removed"], 1);
}
