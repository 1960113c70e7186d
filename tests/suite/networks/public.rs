//! Networks that utilities and researchers published.

use std::path::Path;

use gridkeep::import::gis::Layers;
use gridkeep::progress::Progress;

use super::assert_figures;
use crate::support::{Scratch, assert_close, assert_mentions, public};
use crate::switching::figures::indices;

#[test]
#[ignore = "needs the published files"]
fn each_form_of_mux_energia_gives_its_figures() {
    for form in ["mux-2024", "mux-2024.gdb.zip", "mux-2024.gpkg"] {
        let scratch = Scratch::new();
        let report =
            scratch.json(&format!("import bdgd '{}'", public(&format!("networks/{form}"))));
        let keys =
            "length_km customers demand_kw fuses reclosers transformers saifi recorded_saifi";
        let first = [31.071, 7662.0, 4439.9, 43.0, 0.0, 137.0, 1.0960, 3.2971];
        let second = [56.327, 5315.0, 5040.2, 41.0, 1.0, 136.0, 1.5072, 1.3902];
        assert_figures(&report["rows"][0], keys, &first, 5e-5);
        assert_figures(&report["rows"][1], keys, &second, 5e-5);
        let keys = "length_km customers switches ties loops unreached_km unreached_customers";
        assert_figures(&report, keys, &[87.398, 12_977.0, 92.0, 5.0, 0.0, 0.0, 0.0], 1e-5);
        assert_figures(&report, "saifi recorded_saifi", &[1.2644, 2.5161], 5e-5);
        assert_figures(&report, "recorded_saidi_hours", &[1.551], 4e-4);
        assert_mentions(&report["warnings"].to_string(), &["TIP_UNID", "57"]);
        assert_eq!(
            scratch.select::<i64>("SELECT count(*) FROM equipment WHERE type = 'regulator'"),
            3
        );
        assert_eq!(scratch.select::<i64>("SELECT count(*) FROM equipment WHERE x IS NULL"), 0);

        let count = |layer, column, code| {
            rows(form, layer, column).iter().filter(|(texts, _)| texts[0] == code).count()
        };
        let inactive = count("UCBT_tab", "SIT_ATIV", "DS") + count("UCMT_tab", "SIT_ATIV", "DS");
        assert_eq!((count("UNSEMT", "P_N_OPE", "A"), inactive), (32, 363), "{form}");

        let [saifi, saidi, _, energy] = indices(&scratch, "");
        for (figure, expected) in [(saifi, 1.2644), (saidi, 2.4385), (energy, 18_413.0)] {
            assert_close(figure, expected, 5e-5);
        }
        scratch.execute("DELETE FROM tie_rows");
        assert_close(indices(&scratch, "")[1], 4.3733, 2e-5);
        scratch.execute("UPDATE section_rows SET switch_hours = 1000");
        assert_close(indices(&scratch, "")[1], 6.3967, 2e-5);
    }
}

/// Each row's text, its length if it is a line, and its two ends.
fn rows(form: &str, layer: &str, columns: &str) -> Vec<(Vec<String>, Vec<f64>)> {
    let layers = Layers::open(Path::new(&public(&format!("networks/{form}")))).unwrap();
    let mut layer = layers.find(&[layer]).unwrap().unwrap();
    let columns: Vec<_> = columns.split(' ').map(|name| layer.require(&[name]).unwrap()).collect();
    let (length, mut rows) = (layer.column(&["COMP"]), Vec::new());
    let read = layer.with_shapes().each(&Progress::default(), |row| {
        let texts: Vec<String> = columns.iter().map(|column| row.text(*column).into()).collect();
        let ends = row.shape.into_iter().flat_map(|shape| shape.ends).flatten();
        rows.push((texts, ends.chain(row.number(length, [0.0, 1e6])?).collect::<Vec<_>>()));
        Ok(())
    });
    read.unwrap();
    rows.sort_by(|one, other| one.0.cmp(&other.0));
    rows
}

#[test]
#[ignore = "needs the published files"]
fn the_tables_as_published_read_the_same_as_the_csv_layers() {
    let unit = "COD_ID CTMT CONJ PAC_1 PAC_2 SIT_ATIV TIP_UNID DAT_CON";
    for (layer, columns, count) in [
        ("CTMT", "COD_ID NOME PAC_INI", 2),
        ("SSDMT", "COD_ID CTMT CONJ PAC_1 PAC_2", 2173),
        ("UNSEMT", &format!("{unit} P_N_OPE CAP_ELO TLCD"), 84 + 1 + 2 + 92 + 32),
        ("UNREMT", unit, 3),
        ("UNTRMT", unit, 273),
    ] {
        let [published, text] =
            ["mux-2024-as-published.gdb.zip", "mux-2024"].map(|form| rows(form, layer, columns));
        assert_eq!((published.len(), text.len()), (count, count), "{layer}");
        for (one, other) in published.iter().zip(&text) {
            assert_eq!((&one.0, one.1.len()), (&other.0, other.1.len()));
            assert!(
                one.1.iter().zip(&other.1).all(|(a, b)| (a - b).abs() < 1e-6),
                "{one:?} {other:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs the published files"]
fn cineldi_and_oberrhein_give_their_figures() {
    for (name, size, [saifi, saidi, energy]) in [
        ("cineldi", [1.0, 28.732, 54.0], [0.860052, 0.699419, 4166.48]),
        ("oberrhein", [2.0, 108.746, 147.0], [1.868997, 3.102567, 180_825.73]),
    ] {
        let (scratch, folder) = (Scratch::new(), public(&format!("networks/{name}")));
        let line = format!("import network '{folder}/branches.csv' --nodes '{folder}/nodes.csv'");
        assert_figures(&scratch.json(&line), "feeders length_km customers", &size, 2e-5);
        for (figure, expected) in indices(&scratch, "").into_iter().zip([saifi, saidi, 0.0, energy])
        {
            assert_close(figure, expected, 2e-6);
        }
    }
}
