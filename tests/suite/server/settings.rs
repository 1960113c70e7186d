use clap::Command;
use gridkeep::operations::{self, usage_error};

use crate::support::{Scratch, assert_mentions};

#[test]
fn every_number_of_every_run_has_a_range() {
    let mut numbers = 0;
    for study in gridkeep::studies::all() {
        let command = operations::find(study.name).unwrap().command();
        for argument in
            command.get_arguments().filter(|argument| argument.get_action().takes_values())
        {
            let alone = Command::new("run")
                .no_binary_name(true)
                .arg(clap::Arg::new("value").value_parser(argument.get_value_parser().clone()));
            let parse = |value: &str| {
                alone
                    .clone()
                    .try_get_matches_from(["--", value])
                    .map_err(|error| usage_error(&error).to_string())
            };
            let is_number = parse("words").is_err()
                && ["0.5", "1", "5", "100", "1000"].iter().any(|value| parse(value).is_ok());
            for absurd in ["NaN", "inf", "-1000", "1e300", "99999999999999999999999"]
                .into_iter()
                .filter(|_| is_number)
            {
                let refusal = parse(absurd)
                    .err()
                    .unwrap_or_else(|| panic!("{} takes {argument} {absurd}", study.name));
                assert_mentions(&refusal, &["give "]);
            }
            numbers += usize::from(is_number);
        }
    }
    assert!(numbers > 50, "{numbers}");
}

#[test]
fn absurd_settings_start_no_run() {
    let scratch = Scratch::with_sample();
    for line in [
        "plan distribution --feeder Riverside --years 1000000",
        "plan distribution --feeder Riverside --points 1000000",
        "plan distribution --feeder Riverside --saifi-limit NaN",
        "plan portfolio --budget -5",
        "plan portfolio --time-limit -1",
        "plan portfolio --threads 1000000",
        "plan inspection --line IZPD --uncertainty monte-carlo --samples 1000000",
        "plan vegetation --periods 1000000",
        "plan generation --system RTS --lost-load-cost inf",
    ] {
        assert_mentions(&scratch.fails(2, line), &[" from ", " to "]);
    }
    assert_eq!(scratch.json("runs list")["rows"], serde_json::json!([]));
}
