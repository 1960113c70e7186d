//! Models as they ship: those of `tests/cases/opendss`, and others with no protection or with ties.

use serde_json::Value;

use super::{SMALL, read_in, saifi, small_with};
use crate::networks::{assert_figures, predicted};
use crate::support::{Scratch, assert_close, assert_mentions, case};

fn imported(name: &str) -> Value {
    Scratch::new()
        .json(&format!("import opendss '{}' --feeder F", case(&format!("opendss/{name}.dss"))))
}

#[test]
fn each_case_gives_its_figures_and_its_warning() {
    for (name, sections, saifi, warning) in [
        ("default-rate-per-foot", 1.0, 0.020001, "for each km"),
        ("half-loads", 2.0, 0.02002, "import bdgd"),
        ("disabled-fuses", 2.0, 0.038, "disabled fuse"),
        ("stray-nul", 1.0, 0.02, ""),
        ("false-loop", 1.0, 0.12, ""),
        ("state-open", 1.0, 0.14, "no tie"),
        ("switched-object", 2.0, 0.128, ""),
        ("reconductor", 1.0, 1.22, ""),
    ] {
        println!("{name}");
        let report = imported(name);
        assert_figures(&report, "sections saifi loops", &[sections, saifi, 0.0], 1e-5);
        assert_mentions(&report["warnings"].to_string(), &[warning]);
    }
}

#[test]
fn a_rate_that_the_model_gives_is_for_each_foot() {
    let network = small_with("edit line.trunk length=1000 units=ft faultrate=0.001").unwrap();
    assert_close(saifi(&network), 0.2 + 0.015, 1e-12);
}

#[test]
fn a_phase_that_comes_the_other_way_is_behind_its_own_fuse() {
    let model = std::fs::read_to_string(case("opendss/false-loop.dss")).unwrap();
    let network = read_in(&Scratch::new(), model + "new fuse.two line.P2a").unwrap();
    let fused = network.feeders[0].sections.iter().find(|section| section.name == "two").unwrap();
    assert_eq!(fused.load.customers, 1);
}

#[test]
fn the_source_protects_where_no_relay_stands_at_the_head() {
    let without = |device: &str, model: &str| model.replace(device, "!");
    let fused = without("New Relay", SMALL);
    let network = read_in(&Scratch::new(), &fused).unwrap();
    let names: Vec<_> = network.feeders[0].sections.iter().map(|one| &one.name).collect();
    assert_eq!(names, ["source", "f1"]);
    assert_close(saifi(&network), 0.22 + 0.015, 1e-12);
    assert_close(
        saifi(&read_in(&Scratch::new(), without("New Fuse", &fused)).unwrap()),
        0.24,
        1e-12,
    );
}

#[test]
fn switches_isolate_and_another_source_is_a_tie() {
    let more = "new line.sw b d switch=y faultrate=0\nnew line.far d e length=5 units=km\n\
                new load.end bus1=e numcust=40\nnew line.tie e back switch=y enabled=n\n";
    let hours = |more: &str| predicted(&small_with(more).unwrap()).saidi_hours.unwrap();
    let (lateral, far) = (0.02 * 30.0 * 5.0, 0.1 * (40.0 + 40.0 * 5.0));
    assert_close(hours(more), (0.04 * 80.0 * 5.0 + lateral + far) / 80.0, 1e-12);
    let tied = format!("{more}new vsource.neighbour bus1=back");
    assert_close(hours(&tied), (0.04 * (40.0 * 5.0 + 40.0) + lateral + far) / 80.0, 1e-12);
}

#[test]
fn bus_coordinates_place_the_assets() {
    let scratch = Scratch::new();
    scratch.write("XY.csv", "bus,x,y\nA, 10, 20\nb 30 40\n");
    let network =
        read_in(&scratch, format!("{SMALL}buscoords xy.csv\nbuscoords gone.csv")).unwrap();
    let points: Vec<_> = network.feeders[0].assets.iter().map(|asset| asset.point).collect();
    assert_eq!(points, [Some([20.0, 30.0]), Some([30.0, 40.0])]);
    assert_mentions(&network.warnings.concat(), &["gone.csv"]);
}

#[test]
fn flags_set_the_rates_that_the_model_leaves_out() {
    let scratch = Scratch::new();
    let more = "line.lateral.faultrate=0\nnew transformer.t buses=[b s] kvs=[12 0.4]\nnew load.s bus1=s numcust=40";
    scratch.write("town.dss", format!("{SMALL}{more}"));
    let line = "import opendss town.dss --feeder F --line-rate 0.1 --transformer-rate 0.02";
    assert_figures(&scratch.json(line), "saifi", &[0.21], 1e-12);
    assert_figures(
        &scratch.json(&format!("{line} --unfused-transformers --dry-run")),
        "saifi",
        &[0.22],
        1e-12,
    );
}
