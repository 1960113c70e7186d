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
    scratch.write("ring.dss", format!("{SMALL}new line.far b d\nnew line.tie d c"));
    assert_mentions(
        &scratch.fails(2, "import opendss ring.dss --feeder R"),
        &["ring.dss", "loop", "Line.tie"],
    );
    assert_mentions(&scratch.fails(2, "import opendss gone.dss --feeder R"), &["gone.dss"]);
    assert!(!scratch.database().exists());
}

#[test]
#[ignore = "needs the published files"]
fn the_public_8500_node_feeder_agrees_with_opendss() {
    let scratch = Scratch::new();
    scratch.ok(&format!("import opendss '{}' --feeder IEEE", public("ieee8500/Reliability.dss")));
    let feeder = &scratch.json("feeders")["rows"][0];
    assert_eq!((&feeder["customers"], &feeder["sections"]), (&1177.into(), &31.into()));
    assert_close(number(&feeder["saifi"]), 2.00147, 1e-3);
}
