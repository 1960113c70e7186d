//! The MPS and LP files, read back and solved.

use std::collections::BTreeMap;

use microlp::{ComparisonOp, OptimizationDirection};

use crate::support::{Scratch, assert_close, assert_mentions, number};

/// A model by the names in its file. The row `objective` has no limit.
#[derive(Debug, Default, PartialEq)]
struct Parsed {
    rows: BTreeMap<String, BTreeMap<String, f64>>,
    /// Whether a row is an equation, and its right-hand side.
    limits: BTreeMap<String, (bool, f64)>,
    binaries: Vec<String>,
}

impl Parsed {
    fn add(&mut self, row: &str, column: &str, factor: f64) {
        assert_eq!(self.rows.entry(row.into()).or_default().insert(column.into(), factor), None);
    }

    fn from_mps(text: &str) -> Self {
        let (mut parsed, mut section, mut is_integer) = (Self::default(), "", false);
        for line in text.lines().filter(|line| !line.starts_with('*')) {
            match (section, line.split_whitespace().collect::<Vec<_>>().as_slice()) {
                (_, [heading, ..]) if !line.starts_with(' ') => section = heading,
                ("ROWS", ["N", "objective"]) => {}
                ("ROWS", [sense @ ("E" | "L"), row]) => {
                    parsed.limits.insert(row.to_string(), (*sense == "E", 0.0));
                }
                ("COLUMNS", [_, "'MARKER'", marker]) => is_integer = *marker == "'INTORG'",
                ("COLUMNS", [column, row, factor]) => {
                    assert_eq!(is_integer, column.starts_with(['x', 's']), "{line}");
                    parsed.add(row, column, factor.parse().unwrap());
                }
                ("RHS", [_, row, value]) => {
                    parsed.limits.get_mut(*row).unwrap().1 = value.parse().unwrap()
                }
                ("BOUNDS", ["UP", _, column, "1"]) => parsed.binaries.push(column.to_string()),
                _ => panic!("{line}"),
            }
        }
        assert_eq!(section, "ENDATA");
        parsed
    }

    fn from_lp(text: &str) -> Self {
        let mut words =
            text.lines().filter(|line| !line.starts_with('\\')).flat_map(str::split_whitespace);
        let (mut parsed, mut row) = (Self::default(), "");
        while let Some(word) = words.next() {
            match word {
                "Minimize" | "Subject" | "To" => {}
                "+" | "-" => {
                    let factor = format!("{word}{}", words.next().unwrap()).parse().unwrap();
                    parsed.add(row, words.next().unwrap(), factor);
                }
                "=" | "<=" => {
                    parsed
                        .limits
                        .insert(row.into(), (word == "=", words.next().unwrap().parse().unwrap()));
                }
                "Binaries" => {
                    parsed.binaries =
                        words.by_ref().take_while(|word| *word != "End").map(Into::into).collect()
                }
                _ => row = word.strip_suffix(':').unwrap(),
            }
        }
        parsed
    }

    /// The optimum, and the binaries that are 1 in it.
    fn solve(&self) -> (f64, Vec<&String>) {
        let mut problem = microlp::Problem::new(OptimizationDirection::Minimize);
        let mut variables = BTreeMap::new();
        for name in self.rows.values().flat_map(|row| row.keys()) {
            let cost = self.rows["objective"].get(name).copied().unwrap_or(0.0);
            variables.entry(name).or_insert_with(|| match self.binaries.contains(name) {
                true => problem.add_binary_var(cost),
                false => problem.add_var(cost, (0.0, f64::INFINITY)),
            });
        }
        for (row, &(is_equation, bound)) in &self.limits {
            let terms: Vec<_> =
                self.rows[row].iter().map(|(name, factor)| (variables[name], *factor)).collect();
            problem.add_constraint(
                terms,
                if is_equation { ComparisonOp::Eq } else { ComparisonOp::Le },
                bound,
            );
        }
        let outcome = problem.solve().unwrap();
        let solution = outcome.solution().unwrap();
        let taken =
            self.binaries.iter().filter(|name| solution.var_value_raw(variables[name]) > 0.5);
        (solution.objective(), taken.collect())
    }
}

#[test]
fn both_forms_in_both_formats_have_the_optimum_of_the_planner() {
    let scratch = Scratch::with_case("rbts-bus2");
    scratch.write("feeders.csv", "feeder,saifi_limit\nF2,0.16\n");
    scratch.ok("import feeders feeders.csv");
    let cases = [
        ("distribution", "--feeder F1 --saifi-limit 0.545", "cost"),
        (
            "distribution",
            "--feeder F2 --yearly-budget 900,700,0 --rate-floor 0.95 --rate-cap 1.6",
            "worst_saifi",
        ),
        ("portfolio", "--feeder F1 --feeder F2 --years 2 --saifi-limit 0.5,0.45", "cost"),
    ];
    for (planner, flags, key) in cases {
        let optimum =
            number(&scratch.json(&format!("plan {planner} {flags} --gap 0"))["plans"][0][key]);
        for form in ["sequences", "big-m"] {
            let written =
                scratch.json(&format!("linear-model {flags} --form {form} --to model.mps"));
            scratch.ok(&format!("linear-model {flags} --form {form} --to model.LP"));
            let parsed = Parsed::from_mps(&scratch.read("model.mps"));
            assert_eq!(parsed, Parsed::from_lp(&scratch.read("model.LP")));
            assert_eq!(written["binaries"], parsed.binaries.len());
            assert_eq!(written["constraints"], parsed.limits.len());
            assert_close(parsed.solve().0, optimum, 1e-7);
        }
    }
}

#[test]
fn the_comments_turn_a_solution_into_a_schedule() {
    let scratch = Scratch::with_case("rbts-bus2");
    scratch.ok("linear-model --feeder F1 --saifi-limit 0.545 --form big-m --to model.mps");
    let text = scratch.read("model.mps");
    let note = |start: String| text.lines().find_map(|line| line.strip_prefix(&start)).unwrap();
    let mut schedule = "feeder,equipment,period,action\n".to_string();
    for name in Parsed::from_mps(&text).solve().1 {
        let parts: Vec<&str> = name.split('_').collect();
        let names: Vec<&str> = note(format!("* asset {}: ", parts[1])).split('"').collect();
        let action = note(format!("* type \"{}\", action {}: ", names[5], parts[3]));
        if action != "none" {
            schedule += &format!("{},{},{},{action}\n", names[3], names[1], parts[2]);
        }
    }
    scratch.write("jobs.csv", schedule);
    let plan =
        &scratch.json("plan distribution --feeder F1 --saifi-limit 9 --force jobs.csv")["plans"][0];
    assert_close(number(&plan["cost"]), 8_641.67, 1e-6);
    assert!(number(&plan["worst_saifi"]) <= 0.545);
}

#[test]
fn what_cannot_be_written_is_refused_and_leaves_no_file() {
    let scratch = Scratch::with_case("rbts-bus2");
    let refusal = |flags: &str| scratch.fails(2, &format!("linear-model --feeder F1 {flags}"));
    assert_mentions(&refusal("--to model.mps"), &["--saifi-limit"]);
    assert_mentions(&refusal("--budget 9000 --to model.txt"), &[".mps or .lp"]);
    assert_mentions(&refusal("--budget 9000 --to absent/model.mps"), &["folder does not exist"]);
    assert_mentions(
        &refusal("--budget 9000 --years 30 --to model.mps"),
        &["too large", "--form big-m"],
    );
    assert!(!scratch.path("model.mps").exists());
}
