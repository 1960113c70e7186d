//! What the tables of devices and ties refuse, and what they warn of.

use super::figures::indices;
use crate::support::{Scratch, assert_mentions};

#[test]
fn a_switch_cannot_be_at_the_source_and_an_unknown_device_protects() {
    let scratch = Scratch::new();
    let header = "feeder,section,parent,customers,base_rate,device_type";
    scratch.write("s.csv", format!("{header}\nF,a,,1,0,Disconnector\n"));
    assert_mentions(
        &scratch.fails(2, "import sections s.csv"),
        &["row 2", "cannot be at the source"],
    );
    scratch.write("s.csv", format!("{header}\nF,a,,3,0,disjuntor\nF,b,a,1,1,TripSaver\n"));
    assert_mentions(&scratch.warnings("import sections s.csv"), &["taken to protect: TripSaver"]);
    assert_eq!(scratch.json("feeders")["rows"][0]["saifi"], 0.25);
}

#[test]
fn a_tie_needs_its_section_and_another_feeder() {
    let scratch = Scratch::with_case("switching/textbook-3");
    let before = indices(&scratch, "");
    scratch.write("ties.csv", "feeder,section\nT,nowhere\n");
    assert_mentions(&scratch.fails(2, "import ties ties.csv"), &["row 2", "unknown section"]);
    let last: String =
        scratch.select("SELECT max(section) FROM sections WHERE device_type = 'switch'");
    scratch.write("ties.csv", format!("feeder,section,to_feeder\nT,{last},T\n"));
    assert_mentions(&scratch.warnings("import ties ties.csv"), &["its own feeder"]);
    assert_eq!(indices(&scratch, ""), before);
}
