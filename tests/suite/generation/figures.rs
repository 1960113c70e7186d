//! The figures of the IEEE Reliability Test Systems.

use serde_json::Value;

use crate::support::{Scratch, assert_close, number, public};

const OPTIMUM: f64 = 122_945_237.89;
const OPTIMAL_STARTS: [(u32, &[u32]); 9] = [
    (400, &[35, 38]),
    (350, &[12]),
    (197, &[34, 36, 38]),
    (155, &[10, 14, 31, 40]),
    (100, &[9, 11, 40]),
    (76, &[8, 16, 33, 42]),
    (50, &[9, 14, 16, 27, 33, 41]),
    (20, &[13, 13, 14, 31]),
    (12, &[31, 31, 42, 42, 42]),
];

fn rts79() -> Scratch {
    let scratch = Scratch::with_case("rts79");
    let mut optimal = "unit,start_week\n".to_string();
    for (size, starts) in OPTIMAL_STARTS {
        optimal.extend((1..).zip(starts).map(|(copy, start)| format!("U{size}-{copy},{start}\n")));
    }
    scratch.write("optimal.csv", optimal);
    scratch.write("none.csv", "unit,start_week\n");
    scratch
}

fn plan(scratch: &Scratch, flags: &str) -> Value {
    scratch.json(&format!("plan generation {flags}"))["plans"][0].take()
}

/// Each figure to its last printed digit.
#[track_caller]
fn assert_figures(plan: &Value, expected: &[(&str, &str)]) {
    for (key, printed) in expected {
        let places = printed.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        assert_eq!(format!("{:.places$}", number(&plan[key])), *printed, "{key}");
    }
}

#[test]
fn convolution_gives_the_figures_of_rts79() {
    let scratch = rts79();
    assert_figures(
        &plan(&scratch, "--system RTS --schedule none.csv"),
        &[
            ("lole_hours", "9.394175"),
            ("eens_mwh", "1176.298"),
            ("production_cost", "118208723.17"),
        ],
    );
    assert_figures(
        &plan(&scratch, "--schedule optimal.csv"),
        &[
            ("cost", "122945237.89"),
            ("production_cost", "121639019.35"),
            ("eens_mwh", "1306.219"),
            ("lole_hours", "10.7541"),
        ],
    );
}

#[test]
fn monte_carlo_agrees_with_convolution_within_its_standard_error() {
    let scratch = rts79();
    let exact = plan(&scratch, "--schedule optimal.csv");
    let mut squares = Vec::new();
    for seed in 1..=8 {
        let sampled = plan(
            &scratch,
            &format!("--schedule optimal.csv --evaluate monte-carlo --beta 0.15 --seed {seed}"),
        );
        let error = |key: &str| number(&sampled["monte_carlo"]["standard_error"][key]);
        let beta = error("eens_mwh") / number(&sampled["eens_mwh"]);
        assert!((0.13..0.15).contains(&beta), "it stops as soon as β is met, not at {beta}");
        for key in ["cost", "production_cost", "eens_mwh", "lole_hours"] {
            squares.push(((number(&sampled[key]) - number(&exact[key])) / error(key)).powi(2));
        }
    }
    // An error that is stated too large is as wrong as one too small.
    let mean = squares.iter().sum::<f64>() / squares.len() as f64;
    assert!(
        (0.3..2.2).contains(&mean) && squares.iter().all(|square| *square < 12.0),
        "{squares:?}"
    );
}

#[test]
fn the_default_proves_the_optimum_of_rts79() {
    let run = rts79().json("plan generation --system RTS");
    assert_eq!(run["status"], "optimal");
    assert_close(number(&run["plans"][0]["cost"]), OPTIMUM, 1e-10);
    assert_close(number(&run["plans"][0]["lower_bound"]), OPTIMUM, 1e-8);
}

#[test]
#[ignore = "takes ten seconds even in a release build"]
fn the_default_nears_the_best_known_of_rts79_long() {
    let found = plan(&Scratch::with_case("rts79-long"), "");
    assert!(number(&found["cost"]) <= 128_524_145.14 * 1.00005, "{found}");
    assert!((128_465_663.02..=128_524_145.14).contains(&number(&found["lower_bound"])), "{found}");
}

#[test]
#[ignore = "needs the published files"]
fn public_rts_gmlc_is_scored_and_beats_ten_es_runs() {
    let scratch = Scratch::new();
    scratch.ok(&format!("import folder '{}'", public("rts-gmlc")));
    scratch.write("none.csv", "");
    assert_figures(
        &plan(&scratch, "--schedule none.csv"),
        &[("production_cost", "449016218"), ("eens_mwh", "0.233799"), ("lole_hours", "0.00189485")],
    );
    let (ours, evolved) = (plan(&scratch, ""), plan(&scratch, "--method es --repeats 10"));
    assert!(
        number(&ours["lower_bound"]) <= number(&ours["cost"])
            && number(&ours["cost"]) <= number(&evolved["cost"])
    );
}
