//! The tables that refer to each other: what must agree, what an update keeps, and what `--replace`
//! takes away.

use super::{contents, count, counts, import, query, refused, warned};
use crate::support::{Scratch, assert_mentions, case};

const SECTIONS: &str = "feeder,section,parent,customers\n";
const EQUIPMENT: &str = "feeder,equipment,section,type,failure_rate\n";

pub(super) fn two_feeders() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("all/types.csv", "type,corrective_cost\npole,500\n");
    scratch.write(
        "all/actions.csv",
        "type,action,cost,multiplier\npole,none,0,1.2\npole,full,250,0.7\n",
    );
    scratch.write(
        "all/sections.csv",
        format!("{SECTIONS}A,branch,trunk,20\nA,trunk,,10\nB,trunk,,5\n"),
    );
    scratch.write(
        "all/equipment.csv",
        format!("{EQUIPMENT}A,P1,trunk,pole,0.1\nA,P2,branch,pole,0.2\nB,P1,trunk,pole,0\n"),
    );
    scratch.ok("import folder all");
    scratch
}

#[test]
fn every_case_imports_whole_and_repeating_it_changes_nothing() {
    for name in ["feeders", "history", "line", "rbts-bus2", "rts79", "three-levels", "vegetation"] {
        let (scratch, line) = (Scratch::new(), format!("import folder '{}'", case(name)));
        let files = std::fs::read_dir(case(name)).unwrap().map(|file| file.unwrap().path());
        let rows = files
            .map(|file| std::fs::read_to_string(file).unwrap().lines().count() as i64 - 1)
            .sum();
        assert_eq!(counts(&scratch, &line), [rows, 0, 0, 0], "{name}");
        assert_eq!(counts(&scratch, &line), [0, 0, rows, 0], "{name}");
        assert_eq!(
            (contents(&scratch).len() as i64, count(&scratch, "imports")),
            (rows, 1),
            "{name}"
        );
    }
}

#[test]
fn every_problem_of_a_folder_is_listed_at_once_with_file_row_and_value() {
    let scratch = two_feeders();
    let before = contents(&scratch);
    scratch.write("new/types.csv", "type,corrective_cost\nfuse,-3\nswitch,10\n");
    scratch.write(
        "new/actions.csv",
        "type,action,cost,multiplier\nfuse,none,0,NaN\nswitch,full,5,0.9\n",
    );
    scratch.write(
        "new/sections.csv",
        format!("{SECTIONS}C,a,,1\nC,b,c,1\nC,c,b,1\nC,d,lost,1\nC,a,,2\nD,a,,0\n"),
    );
    scratch.write(
        "new/equipment.csv",
        format!("{EQUIPMENT}C,1,nowhere,pole,1\nC,2,a,poles,1\nC,3,a,pole,inf\n"),
    );
    scratch.write("new/outages.csv", "start,minutes\n2024-01-01,5\n");
    assert_mentions(
        &scratch.fails(2, "import folder new"),
        &[
            "new/types.csv, row 2, column corrective_cost, value \"-3\"",
            "new/actions.csv, row 2, column multiplier, value \"NaN\"",
            "new/actions.csv, row 3, column type, value \"switch\": this type has no action `none`",
            "new/sections.csv, row 3, column parent, value \"c\": this makes a loop through b, c",
            "new/sections.csv, row 5, column parent, value \"lost\": unknown section",
            "new/sections.csv, row 6, column section, value \"a\": it is repeated: row 2",
            "new/sections.csv, row 7, column feeder, value \"D\": this feeder has no customers",
            "new/equipment.csv, row 2, column section, value \"nowhere\": unknown section",
            "new/equipment.csv, row 3, column type, value \"poles\": unknown type (is it \
             \"pole\"?)",
            "new/equipment.csv, row 4, column failure_rate, value \"inf\"",
        ],
    );
    assert_eq!(contents(&scratch), before);
}

#[test]
fn an_update_cannot_make_a_loop_with_stored_sections() {
    let scratch = two_feeders();
    assert_mentions(
        &refused(&scratch, "sections", &format!("{SECTIONS}A,trunk,branch,10\n")),
        &["loop"],
    );
    assert_mentions(
        &refused(&scratch, "sections", &format!("{SECTIONS}B,trunk,trunk,5\n")),
        &["loop"],
    );
    assert_mentions(
        &refused(&scratch, "sections", &format!("{SECTIONS}B,trunk,,0\n")),
        &["no customers"],
    );
}

#[test]
fn a_very_deep_feeder_is_checked_without_recursion() {
    let chain: String =
        (1..20_000).rev().map(|depth| format!("A,{depth},{},1\n", depth - 1)).collect();
    assert_eq!(
        import(&Scratch::new(), "sections", &format!("{SECTIONS}{chain}A,0,,1\n"))[0],
        20_000
    );
}

#[test]
fn an_update_keeps_omitted_rows_and_columns_and_clears_an_empty_cell() {
    let scratch = two_feeders();
    let assets = || {
        query(
            &scratch,
            "SELECT equipment, failure_rate, location FROM equipment WHERE feeder = 'A' ORDER BY 1",
        )
    };
    assert_eq!(
        import(
            &scratch,
            "equipment",
            "feeder,equipment,section,type,location\nA,P1,trunk,pole,Mill\n"
        ),
        [0, 1, 0, 0]
    );
    assert_eq!(assets(), ["P1|0.1|Mill", "P2|0.2|"]);
    import(&scratch, "equipment", &format!("{EQUIPMENT}A,P1,trunk,pole,\n"));
    assert_eq!(assets(), ["P1||Mill", "P2|0.2|"]);
}

#[test]
fn replace_retires_and_removes_only_within_the_feeders_named() {
    let scratch = two_feeders();
    let only_trunk = format!("{SECTIONS}A,trunk,,10\n");
    assert_mentions(
        &refused(&scratch, "sections --replace", &only_trunk),
        &["section branch", "holds P2"],
    );
    let only_first = format!("{EQUIPMENT}A,P1,trunk,pole,0.1\n");
    import(&scratch, "equipment --replace", &only_first);
    assert_eq!(
        query(&scratch, "SELECT feeder, equipment FROM equipment WHERE retired NOT NULL"),
        ["A|P2"]
    );
    assert_eq!(scratch.json("import equipment equipment.csv --replace")["removed"], 0);
    import(&scratch, "sections --replace", &only_trunk);
    assert_eq!(
        query(&scratch, "SELECT feeder, section FROM sections ORDER BY 1"),
        ["A|trunk", "B|trunk"]
    );
}

#[test]
fn built_in_prices_serve_a_user_with_none_until_their_own_come() {
    let scratch = Scratch::new();
    import(&scratch, "sections", &format!("{SECTIONS}A,trunk,,10\n"));
    let unknown = refused(&scratch, "equipment", &format!("{EQUIPMENT}A,1,trunk,gadget,0.1\n"));
    assert_mentions(&unknown, &["unknown type", "built-in", "primary_line"]);
    assert_mentions(
        &warned(&scratch, "equipment", &format!("{EQUIPMENT}A,1,trunk,fuse,0.1\n")),
        &["built-in prices"],
    );
    assert_eq!(
        query(&scratch, "SELECT type, corrective_cost, built_in FROM types"),
        ["fuse|3700|1"]
    );
    assert_eq!(
        query(&scratch, "SELECT action, cost FROM actions WHERE built_in"),
        ["none|0", "full|1200"]
    );
    import(&scratch, "types", "type,corrective_cost\nfuse,90\n");
    assert_eq!(query(&scratch, "SELECT corrective_cost, built_in FROM types"), ["90|"]);
    let recloser = format!("{EQUIPMENT}A,2,trunk,recloser,0.1\n");
    assert_mentions(&refused(&scratch, "equipment", &recloser), &["--built-in"]);
    assert_eq!(import(&scratch, "equipment --built-in", &recloser), [1, 0, 0, 0]);
}

#[test]
fn the_built_in_prices_are_those_of_the_generated_feeders() {
    let file = |name: &str| std::fs::read_to_string(case(name)).unwrap().replace('\r', "");
    assert_eq!(gridkeep::import::built_in::TYPES, file("feeders/types.csv"));
    assert_eq!(gridkeep::import::built_in::ACTIONS, file("feeders/actions.csv"));
}

#[test]
fn maintenance_must_name_a_known_asset_and_action() {
    let scratch = two_feeders();
    let file = "feeder,equipment,date,action\nA,P1,2020-01-01,full\nA,P9,2020-01-01,full\n\
                A,P2,2020-01-01,paint\n";
    assert_mentions(
        &refused(&scratch, "maintenance", file),
        &["\"P9\": unknown equipment", "one of: full, none"],
    );
    assert_eq!(import(&scratch, "maintenance --skip-bad", file), [1, 0, 0, 2]);
}

#[test]
fn a_row_that_contradicts_itself_or_its_neighbours_is_refused() {
    let scratch = two_feeders();
    let generators = "system,unit,mw,for,cost,weeks,earliest,latest,after\n";
    let files = [
        ("actions", "type,action,cost,multiplier,renews\npole,new,9,,yes\n".into(), "no new_rate"),
        (
            "equipment",
            "feeder,equipment,section,type,installed,retired\nA,3,trunk,pole,2020,2019\n".into(),
            "retired before",
        ),
        ("lifetimes", "age,failed,entry_age\n5,1,6\n".into(), "above the age"),
        ("line_events", "line,kind,hours\nL,picnic,3\n".into(), "one of failure, inspection"),
        ("generators", format!("{generators}S,1,9,0.1,5,2,30,20,\n"), "after the latest week"),
        ("generators", format!("{generators}S,1,9,0.1,5,2,,,2\nS,2,9,0.1,5,2,,,1\n"), "loop"),
        ("generators", format!("{generators}S,1,9,4,5,2,,,\n"), "from 0 to 1"),
        (
            "generator_outages",
            "system,unit,start,end\nS,1,2024-02-01,2024-01-01\n".into(),
            "before the start",
        ),
    ];
    for (kind, file, reason) in files {
        assert_mentions(&refused(&scratch, kind, &file), &["row 2", reason]);
    }
}
