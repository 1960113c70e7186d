//! The `chain` command, on the built-in chains and on a user's files.

use super::{assert_prints, row};
use crate::support::{Scratch, assert_close, assert_mentions, number};

const PUMP: &str = r#"
states = [{ name = "up" }, { name = "down", down = true }]
transitions = [
    { from = "up", to = "down", rate = "wear" },
    { from = "down", to = "up", rate = 0.5 },
]
[parameters]
wear = 0.125
"#;

#[test]
fn the_transformer() {
    let best = Scratch::new().json("chain transformer");
    assert_prints(&best["chosen"], "0.0049247");
    assert_prints(&best["unavailability"], "0.0191733");
}

#[test]
fn the_simple_rule() {
    let scratch = Scratch::new();
    assert_prints(&scratch.json("chain simple-rule")["chosen"], "6.071");
    assert_prints(
        &scratch.json("chain simple-rule --set n=6")["figures"]["downtime_hours"],
        "7.886",
    );
}

#[test]
fn the_line_with_and_without_maintenance() {
    let scratch = Scratch::new();
    let best = scratch.json("chain line --set inspection_cost=20000");
    assert_prints(&best["calibrated"], "7.92706e-4");
    assert_prints(&best["chosen"], "42.345");
    assert_prints(&best["figures"]["monthly_cost"], "31125.30");
    assert_prints(
        &scratch.json("chain line --set interval_days=30")["figures"]["monthly_cost"],
        "14190.31",
    );
    assert_prints(&scratch.json("chain line --objective unavailability")["chosen"], "117.38");
    assert_prints(&scratch.json("chain unmaintained-line")["figures"]["monthly_cost"], "46066.71");
}

#[test]
fn a_printed_chain_reads_back() {
    let scratch = Scratch::new();
    scratch.write("mine.toml", scratch.ok("chain transformer --print"));
    let flags = "--uncertainty three-point";
    assert_eq!(
        scratch.json(&format!("chain mine.toml {flags}")),
        scratch.json(&format!("chain transformer {flags}"))
    );
}

#[test]
fn a_file_gives_steady_state_frequencies_and_the_course_over_time() {
    let scratch = Scratch::new();
    scratch.write("pump.toml", PUMP);
    let solved = scratch.json("chain pump.toml --horizon 4 --steps 2 --from-state down");
    assert_close(number(&solved["unavailability"]), 0.2, 1e-12);
    assert_close(number(&row(&solved["rows"], "state", "down")["frequency"]), 0.1, 1e-12);
    assert_close(number(&solved["over_time"][1]["P(down)"]), 0.2 + 0.8 * (-1.25_f64).exp(), 1e-12);
    scratch.write(
        "pump.toml",
        format!("{PUMP}[calibrate]\nparameter = 'wear'\nstates = ['down']\nprobability = 0.01"),
    );
    assert_close(number(&scratch.json("chain pump.toml")["calibrated"]), 0.5 / 99.0, 1e-10);
}

#[test]
fn a_faulty_chain_is_refused_with_its_place() {
    let scratch = Scratch::new();
    let spare = PUMP.replace(r#"{ name = "up" },"#, r#"{ name = "up" }, { name = "spare" },"#);
    let cases: [(String, &[&str]); 9] = [
        (PUMP.replace("0.5", "-0.5"), &["line 5", "negative"]),
        (PUMP.replace("0.5", "0"), &["\"down\" is absorbing"]),
        (PUMP.replace("0.5", "'1 / 0'"), &["line 5", "infinite"]),
        (
            spare.replace("0.5 },", "0.5 }, { from = 'spare', to = 'up', rate = 1 },"),
            &["\"spare\" is unreachable"],
        ),
        (PUMP.replace(r#"to = "up""#, r#"to = "upp""#), &["line 5", "no state \"upp\""]),
        (PUMP.replace(r#""wear""#, r#""waer""#), &["line 4", "no parameter \"waer\"", "wear"]),
        (PUMP.replace("0.125", "'2 * wear'"), &["line 8", "circle"]),
        (PUMP.replace("0.125", "'2 * (3'"), &["line 8", "\")\""]),
        (PUMP.replace("down = true", "dwon = true"), &["line 2", "dwon"]),
    ];
    for (text, parts) in cases {
        scratch.write("pump.toml", text);
        assert_mentions(&scratch.fails(2, "chain pump.toml"), &[&["pump.toml"], parts].concat());
    }
    assert_mentions(&scratch.fails(2, "chain nowhere"), &["nowhere", "transformer"]);
    assert_mentions(&scratch.fails(2, "chain transformer --set life=3"), &["life_days"]);
}
