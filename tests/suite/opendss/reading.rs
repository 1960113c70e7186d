//! The language, and the tracing of sections.

use super::{SMALL, read_in, refusal, saifi, small_with};
use crate::support::{Scratch, assert_close, assert_mentions};

#[track_caller]
fn assert_saifi(more: &str, expected: f64) {
    assert_close(saifi(&small_with(more).unwrap()), expected, 1e-12);
}

#[test]
fn sections_start_at_devices_and_what_lies_above_is_left_out() {
    let network = small_with("").unwrap();
    let sections: Vec<_> = network.feeders[0]
        .sections
        .iter()
        .map(|one| (one.name.as_str(), one.parent, one.load.customers))
        .collect();
    assert_eq!(sections, [("breaker", None, 10), ("f1", Some(0), 30)]);
    let assets: Vec<_> = network.feeders[0]
        .assets
        .iter()
        .map(|one| (one.name.as_str(), one.section, one.quantity))
        .collect();
    assert_eq!(assets, [("trunk", 0, 2.0), ("lateral", 1, 1.0)]);
    assert_eq!(network.warnings, [""; 0]);
    assert_close(saifi(&network), 0.055, 1e-12);
}

#[test]
fn every_way_to_write_a_property_means_the_same() {
    for edit in [
        "Line.trunk.length=4",
        "LINE.TRUNK.Len = 4 ! a comment length=9",
        "edit line.trunk length=(8 2 /) // length=9",
        "Edit object=Line.trunk, linecode=\"\", 4",
        "select Line.trunk\n~ length=\"4\"",
        "e line.trunk\nmore length={2 sqr}",
        "edit line.trunk\n\n! between\n~length=4",
        "edit line.trunk\nlength=4",
        "edit line.trunk fault=0.05 80",
        "edit line.trunk a, b, , 4",
        "BatchEdit Line.^t.*k$ length=4",
        "var @long=4\nline.trunk.length=@long",
        "/* line.trunk.length=9\nline.trunk.length=9 */\nline.trunk.length=4",
        "edit line.trunk switch=yes length=4",
        "new loadshape.day npts=2\n~ length=9\nline.trunk.pctperm=40",
    ] {
        let saifi = saifi(&small_with(edit).unwrap());
        assert!((saifi - 0.095).abs() < 1e-12, "{edit:?} gives {saifi}");
    }
}

#[test]
fn a_rate_is_per_unit_of_the_lines_own_length_and_a_quantity_is_in_km() {
    let network = small_with("edit line.lateral length=3 units=kft").unwrap();
    assert_close(network.feeders[0].assets[1].failure_rate.unwrap(), 0.06, 1e-12);
    assert_close(network.feeders[0].assets[1].quantity, 0.9144, 1e-12);
    assert_saifi("edit line.trunk length=5 switch=y", 0.00002 + 0.015);
    assert_saifi("new line.spur like=trunk bus1=b bus2=d", 0.095);
    assert_saifi("batchedit line..* faultrate=0.2", 0.11);
}

#[test]
fn only_lines_fail_by_default() {
    let below = "new reactor.r c d\nnew capacitor.bank bus1=d\n\
                 new xfmrcode.pole kvs=[7.2 0.12 0.12]\n\
                 new transformer.t xfmrcode=pole buses=[d.1 e.1.0 e.0.2]\n\
                 new line.drop e.1.2 f.1.2 faultrate=0\nnew load.house bus1=f.1.2 numcust=40\n";
    let network = small_with(below).unwrap();
    assert_close(saifi(&network), 0.04 + 0.02 * 70.0 / 80.0, 1e-12);
    let types: Vec<_> = network.feeders[0].assets.iter().map(|asset| &*asset.type_name).collect();
    assert_eq!(types, ["primary_line", "primary_line", "transformer", "secondary_line"]);
    assert_saifi(
        &format!("{below}edit transformer.t faultrate=0.1 pctperm=100\nreactor.r.faultrate=0.2"),
        0.04 + 0.22 * 0.875 + 0.1 * 0.5,
    );
}

#[test]
fn a_loop_is_opened_and_listed_unless_it_is_open() {
    let tie = "new line.far b d\nnew line.tie d c\n";
    let loops = |more: &str| {
        let loops = small_with(more).unwrap().feeders.remove(0).loops;
        loops.into_iter().map(|ring| ring.branch).collect::<Vec<_>>()
    };
    assert_eq!(loops(tie), ["tie"]);
    assert_saifi(tie, 0.095);
    for opening in [
        "~ enabled=false",
        "disable line.tie",
        "open line.tie term=1",
        "new swtcontrol.s switchedobj=line.tie action=o",
        "new recloser.r line.tie state=open",
    ] {
        assert_saifi(&format!("{tie}{opening}"), 0.075);
    }
    assert_eq!(loops(&format!("{tie}open line.tie 1\nclose line.tie 1")), ["tie"]);
    assert_saifi("new line.ring1 source x\nnew line.ring2 x a", 0.055);
}

#[test]
fn phases_side_by_side_are_no_loop() {
    let bank: String =
        (1..=3).map(|phase| format!("new line.p{phase} b.{phase} d.{phase}\n")).collect();
    assert_saifi(&bank, 0.055 + 0.06);
    let fused =
        small_with(&format!("{bank}new fuse.p line.p2\nnew load.mill bus1=d numcust=40")).unwrap();
    assert_close(saifi(&fused), 0.04 + 0.02 * 30.0 / 80.0 + 0.06 * 0.5, 1e-12);
    let apart = |phase| {
        format!(
            "new line.in{phase} b.{phase} r{phase}.{phase}\n\
             new line.out{phase} r{phase}.{phase} d.{phase}\n"
        )
    };
    assert_saifi(&(1..=3).map(apart).collect::<String>(), 0.055 + 0.12);
}

#[test]
fn a_device_may_watch_a_transformer_that_is_wound_either_way() {
    let network = small_with(
        "new transformer.t wdg=1 bus=d wdg=2 bus=b\nnew fuse.t transformer.t\nnew load.x bus1=d",
    )
    .unwrap();
    assert_eq!(
        network.feeders[0]
            .sections
            .iter()
            .find(|section| section.name == "t")
            .unwrap()
            .load
            .customers,
        1
    );
}

#[test]
fn files_are_found_in_any_case_and_read_in_any_encoding() {
    let scratch = Scratch::new();
    let wide = "\u{feff}Redirect more\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    scratch.write("Parts/Lines Ü.DSS", wide.collect::<Vec<u8>>());
    scratch.write("Parts/MORE.dss", b"new line.S\xe3o b d\rline.trunk.length=3");
    scratch.write("last.dss", "line.lateral.faultrate=0");
    let network = read_in(
        &scratch,
        format!("{SMALL}redirect \".\\parts\\lines ü.dss\"\nRedirect (LAST.DSS)"),
    )
    .unwrap();
    assert!(network.feeders[0].assets.iter().any(|asset| asset.name == "São"));
    assert_close(saifi(&network), 0.08, 1e-12);
}

#[test]
fn what_is_left_out_is_told() {
    let more = "new load.station bus1=a\nnew load.lost bus1=nowhere\nnew line.island x y\n\
                nwe line.z b z\nnew linecode.old faultrate=0.5\nline.trunk.linecode=old\n\
                edit line.gone length=2";
    let network = small_with(more).unwrap();
    let parts = ["Load.station", "Load.lost", "nwe at", "line code: Line.trunk", "line.gone"];
    assert_mentions(&network.warnings.join("\n"), &parts);
    assert_eq!((network.unreached.customers, &*network.unreached.examples[0]), (1, "island"));
    assert_close(saifi(&network), 0.055, 1e-12);
}

#[test]
fn faults_are_refused_with_their_place() {
    assert_mentions(
        &refusal("line.trunk.length=-2"),
        &["master.dss, line 9", "length of Line.trunk", "\"-2\""],
    );
    assert_mentions(&refusal("line.trunk.faultrate=nan"), &["faultrate", "\"nan\""]);
    assert_mentions(&refusal("edit line.trunk lenght=2"), &["lenght", "Write length"]);
    assert_mentions(&refusal("line.trunc.length=2"), &["no line.trunc"]);
    assert_mentions(&refusal("new fuse.f2 line.latral"), &["Fuse.f2", "line 9", "line.latral"]);
    assert_mentions(&refusal("redirect loads.dss"), &["line 9", "no file \"loads.dss\""]);
    assert_mentions(&refusal("batchedit line.(a|b) length=1"), &["pattern"]);
    assert_mentions(&refusal("reconductor trunk gone"), &["line 9", "no line \"gone\""]);
    assert_mentions(&refusal("disable load.*"), &["no customers"]);
    assert_mentions(&refusal("clear"), &["New Circuit"]);
}
