//! `import network`: plain tables of branches and nodes.

use super::assert_figures;
use crate::support::{Scratch, assert_mentions};
use crate::switching::figures::indices;

/// The four-load example of `tests/cases/switching/textbook-5`, with its tie to the outside.
const BRANCHES: &str = "\
branch,from,to,kind,normally_open,length_km,failure_rate,repair_hours,switch_hours
1,bus,n1,line,no,2,0.2,4,
S2,n1,m2,switch,no,,,,0.5
2,n2,m2,line,no,1,0.1,4,
S3,n2,m3,switch,no,,,,0.5
3,m3,n3,line,no,3,0.3,4,
S4,n3,m4,switch,no,,,,0.5
4,m4,n4,line,no,2,0.2,4,
Fa,n1,fa,fuse,no,,,,
a,fa,A,line,no,1,0.2,2,
Fb,n2,fb,fuse,no,,,,
b,fb,B,line,no,3,0.6,2,
Fc,n3,fc,fuse,no,,,,
c,fc,C,line,no,2,0.4,2,
Fd,n4,fd,fuse,no,,,,
d,fd,D,line,no,1,0.2,2,
tie,n4,other,switch,yes,,,,0.5
";
const NODES: &str = "\
node,source,feeder,customers,demand_kw,x,y
bus,yes,T,,,100,200
other,yes,,,,,
n1,no,,0,,300,400
A,no,,1000,5000,,
B,no,,800,4000,,
C,no,,700,3000,,
D,no,,500,2000,,
";
const IMPORT: &str = "import network branches.csv --nodes nodes.csv";

fn with_tables(branches: &str, nodes: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("branches.csv", branches);
    scratch.write("nodes.csv", nodes);
    scratch
}

#[test]
fn the_textbook_feeder_gives_its_figures() {
    let scratch = with_tables(BRANCHES, NODES);
    let keys = "feeders length_km customers fuses switches ties";
    assert_figures(&scratch.json(IMPORT), keys, &[1.0, 15.0, 3000.0, 4.0, 3.0, 1.0], 1e-12);
    let by_sections = indices(&Scratch::with_case("switching/textbook-5"), "");
    for (traced, expected) in indices(&scratch, "").into_iter().zip(by_sections) {
        crate::support::assert_close(traced, expected, 1e-9);
    }
    let line = "SELECT format('%s %g %g', location, x, y) FROM equipment WHERE equipment = '1'";
    assert_eq!(scratch.select::<String>(line), "bus 200 300");
}

#[test]
fn each_map_goes_to_the_table_that_has_its_field() {
    let scratch = with_tables(&BRANCHES.replace("kind", "WHAT"), &NODES.replace("customers", "QT"));
    let report = scratch.json(&format!("{IMPORT} --map kind=WHAT --map customers=QT"));
    assert_eq!(report["customers"], 3000);
}

#[test]
fn joined_sources_and_bad_rows_are_refused_by_name() {
    let refusal = |branches: &str, nodes: &str| with_tables(branches, nodes).fails(2, IMPORT);
    let closed = BRANCHES.replace("switch,yes", "switch,no");
    assert_mentions(&refusal(&closed, NODES), &["\"bus\" and \"other\"", "tie", "normally open"]);
    let bad = format!("{BRANCHES}x,A,B,pipe,no,,,,\nd,A,B,line,no,1,,,\n");
    assert_mentions(&refusal(&bad, NODES), &["row 18", "\"pipe\"", "row 19", "repeats row 16"]);
    assert_mentions(&refusal(BRANCHES, &NODES.replace("yes", "no")), &["no node", "is a source"]);
}
