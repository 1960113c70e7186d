//! A name means the same thing in every file.

use super::{contents, import, query, warned};
use crate::support::{Scratch, assert_mentions};

#[test]
fn every_table_again_in_another_letter_case_changes_nothing() {
    let scratch = Scratch::new();
    scratch.ok("template --to mine");
    scratch.ok("import folder mine");
    let before = contents(&scratch);
    let names = [
        "EXAMPLE",
        "North,",
        "trunk",
        "branch",
        "primary_line",
        "transformer",
        "full",
        "T1",
        "U1",
        "Riverside",
    ];
    let flipped = |name: &str| match name.starts_with(char::is_uppercase) {
        true => name.to_lowercase(),
        false => name.to_uppercase(),
    };
    for kind in gridkeep::model::table::Kind::ALL.map(|kind| kind.name()) {
        let file = scratch.read(&format!("mine/{kind}.csv"));
        let file = names.iter().fold(file, |file, name| file.replace(name, &flipped(name)));
        assert_mentions(&warned(&scratch, kind, &file), &["letter case", "--exact-names"]);
        assert_eq!(contents(&scratch), before, "{kind}");
    }
}

#[test]
fn spellings_stay_apart_on_request_or_where_one_file_defines_both() {
    let feeders =
        |scratch: &Scratch| query(scratch, "SELECT feeder, customers FROM feeders ORDER BY 1");
    let scratch = Scratch::new();
    import(&scratch, "feeders", "feeder,customers\nSão,1\n");
    import(&scratch, "feeders --exact-names", "feeder,customers\nSÃO,2\n");
    import(&scratch, "feeders", "feeder,customers\nSÃO,3\n");
    assert_mentions(&warned(&scratch, "feeders", "feeder,customers\nsão,4\n"), &["kept apart"]);
    assert_eq!(feeders(&scratch), ["SÃO|3", "São|1", "são|4"]);
    let scratch = Scratch::new();
    import(&scratch, "feeders", "feeder,customers\nAb,1\n");
    assert_mentions(
        &warned(&scratch, "feeders", "feeder,customers\nAB,2\nAb,3\n"),
        &["kept apart"],
    );
    assert_eq!(feeders(&scratch), ["AB|2", "Ab|3"]);
}

#[test]
fn a_name_that_only_outages_have_is_known_too() {
    let scratch = Scratch::new();
    import(
        &scratch,
        "outages",
        "start,minutes,feeder,area\n2024-01-01,9,Mill,East\n2024-01-02,9,MILL,east\n",
    );
    import(&scratch, "feeders", "feeder,area\nmill,EAST\n");
    let sql = "SELECT feeder, area FROM outages UNION SELECT feeder, area FROM feeders";
    assert_eq!(query(&scratch, sql), ["Mill|East"]);
}

#[test]
fn lost_zeros_and_unknown_feeders_draw_a_warning() {
    let scratch = Scratch::new();
    import(&scratch, "feeders", "feeder,customers\n007,10\nCSU-01,10\n");
    let outages = "start,minutes,feeder\n2024-01-01,9,7\n2024-01-02,9,CSU-1\n2024-01-03,9,007\n";
    assert_mentions(
        &warned(&scratch, "outages", outages),
        &[
            "leading zeros",
            "\"7\" and \"007\"",
            "\"CSU-1\" and \"CSU-01\"",
            "no known feeder matches: 7, CSU-1",
        ],
    );
    let scratch = Scratch::new();
    import(&scratch, "outages", outages);
    assert_mentions(
        &warned(&scratch, "feeders", "feeder,customers\nMill,10\n"),
        &["name none of these"],
    );
}

#[test]
fn accents_spacing_and_punctuation_draw_a_warning() {
    for other in ["Sao Jose", "São-José", "SãoJosé."] {
        let scratch = Scratch::new();
        import(&scratch, "areas", "area,saifi_limit\nSão José,8\n");
        let feeders = format!("feeder,area\nA,{other}\n");
        assert_mentions(
            &warned(&scratch, "feeders", &feeders),
            &["accents, spacing or punctuation", other],
        );
    }
    assert_eq!(
        warned(&Scratch::new(), "feeders", "feeder,customers\n1.10,1\n11.1,1\n1-11,1\n"),
        ""
    );
}
