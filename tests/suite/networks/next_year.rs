//! A network that comes again, changed, and the history of its assets.

use super::{assert_figures, change, with_every_form};
use crate::support::{Scratch, assert_mentions};

/// Transformer T2 and its switch have gone, and L1 has been cut in two.
fn grow_a_year_older(scratch: &Scratch) {
    change(scratch, "UNTRMT", "T2,001,b2,n3,AT", "T2,001,b2,n3,DS");
    change(scratch, "UCBT_tab", "\nT2,", "\n0042,");
    change(scratch, "SSDMT", "L1,001,n0,n1,1000", "K1,001,n0,m,400,\nL1,001,m,n1,800");
    change(scratch, "UNSEMT", "CS1,001,n1,n2", "CS2,001,n1,n2");
}

#[test]
fn the_same_assets_are_updated_and_what_has_gone_is_retired() {
    let scratch = with_every_form();
    scratch.ok("import bdgd layers");
    let before = scratch.json("feeders")["rows"].clone();
    scratch.write("done.csv", "feeder,equipment,date,action\n001,L1,2024-05-01,full\n");
    scratch.ok("import maintenance done.csv");
    grow_a_year_older(&scratch);
    let import = scratch.json("import bdgd layers")["import"].clone();

    let line = "SELECT format('%g %s', quantity, parts) FROM equipment WHERE equipment = 'L1'";
    assert_eq!(scratch.select::<String>(line), "1.2 K1|L1");
    let retired = "SELECT group_concat(equipment) FROM equipment WHERE retired NOT NULL";
    assert_eq!(scratch.select::<String>(retired), "T2");
    let saifi = 3.7 * 0.065 + (0.065 + 0.015) * 5.0 / 6.0;
    assert_figures(&scratch.json("feeders")["rows"][0], "customers saifi", &[6.0, saifi], 1e-9);

    scratch.ok(&format!("imports undo {import}"));
    assert_eq!(scratch.json("feeders")["rows"], before);
}

#[test]
fn what_only_the_user_said_is_kept_until_replace() {
    let scratch = with_every_form();
    scratch.ok("import bdgd layers");
    scratch.ok("edit equipment --where equipment=L1 --set failure_rate=0.5 --set description=oaks");
    scratch.ok("edit areas --where area=07 --set saifi_limit=4");
    scratch.write("own.csv", "feeder,equipment,section,type\n001,mine,CS1,fuse\n");
    scratch.ok("import equipment own.csv");
    grow_a_year_older(&scratch);
    assert_mentions(&scratch.warnings("import bdgd layers"), &["1 asset", "1 moved up"]);
    assert_eq!(scratch.json("import bdgd layers")["import"], serde_json::Value::Null);

    let line =
        "SELECT format('%g %s', failure_rate, description) FROM equipment WHERE equipment = 'L1'";
    assert_eq!(scratch.select::<String>(line), "0.6 oaks");
    assert_eq!(scratch.select::<f64>("SELECT saifi_limit FROM areas WHERE area = '07'"), 4.0);
    let own = "SELECT section || (retired NOT NULL) FROM equipment WHERE equipment = 'mine'";
    assert_eq!(scratch.select::<String>(own), "n00");
    scratch.ok("import bdgd layers --replace");
    assert_eq!(scratch.select::<String>(own), "n01");
}

#[test]
fn a_feeder_that_has_gone_is_told() {
    let scratch = with_every_form();
    scratch.ok("import bdgd layers");
    change(&scratch, "CTMT", "002,SUL,s0\n", "");
    assert_mentions(&scratch.warnings("import bdgd layers"), &["1 stored feeder (002)"]);
}

#[test]
fn an_outage_may_name_any_line_of_a_stretch_or_a_switch() {
    let scratch = with_every_form();
    scratch.ok("import bdgd layers --stretch-km 5");
    let rows: String = (0..36)
        .map(|month| {
            let name = ["L2", "L4", "CS1"][month % 3];
            format!("{}-{:02}-10 10:00,60,6,001,{name}\n", 2020 + month / 12, 1 + month % 12)
        })
        .collect();
    scratch.write("outages.csv", format!("start,minutes,customers,feeder,equipment\n{rows}"));
    scratch.ok("import outages outages.csv");
    let store = gridkeep::operations::Context::new(scratch.database()).read().unwrap();
    assert_eq!(store.outages_of_asset("001", "L2").unwrap().len(), 36);
    assert!(!scratch.warnings("calibrate degradation").contains("no known asset"));
}
