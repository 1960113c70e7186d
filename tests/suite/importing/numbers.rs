//! Decimal marks, thousands marks, units and flags.

use gridkeep::model::table::Kind::{Feeders, Generators, Outages, Types};

use super::{read, refusal};
use crate::support::assert_mentions;

fn costs(delimiter: char, costs: &[&str]) -> String {
    let rows = costs.iter().map(|cost| format!("t{delimiter}\"{cost}\"\n"));
    format!("type{delimiter}corrective_cost\n{}", rows.collect::<String>())
}

fn first_cost(file: &str, flags: &str) -> String {
    read(Types, file, flags)[0].replace("type=t, corrective_cost=", "")
}

#[test]
fn a_number_that_shows_its_marks_is_read_alone() {
    let forms = [
        "1234.5",
        "1234,5",
        "1,234.50",
        "1.234,50",
        "1 234,5",
        "1\u{202f}234,5",
        "1'234.5",
        "+1234.5",
    ];
    for form in
        forms.into_iter().chain(["1.2345E+03", "1,2345e3", "R$ 1.234,50", "$1,234.50", "1234,5 €"])
    {
        assert_eq!(first_cost(&costs(';', &[form]), ""), "1234.5", "{form}");
    }
}

#[test]
fn one_mark_before_three_digits_is_settled_by_the_rest_of_the_file() {
    assert_eq!(first_cost(&costs(';', &["1.234", "0,5"]), ""), "1234");
    assert_eq!(first_cost(&costs(';', &["1.234", "0.5"]), ""), "1.234");
    assert_eq!(first_cost(&costs(',', &["1,234", "1,000,000"]), ""), "1234");
    assert_eq!(first_cost(&costs(',', &["1.234"]), ""), "1.234");
    assert_eq!(read(Feeders, "feeder;customers\nA;1.234\n", ""), ["feeder=A, customers=1234"]);
}

#[test]
fn it_asks_when_the_file_does_not_settle_it() {
    let file = costs(';', &["1.234"]);
    assert_mentions(&refusal(Types, &file, ""), &["row 2", "1.234 or 1234", "--decimal"]);
    assert_eq!(first_cost(&file, "--decimal comma"), "1234");
    assert_eq!(first_cost(&file, "--decimal point"), "1.234");
}

#[test]
fn what_is_no_finite_number_in_range_is_refused() {
    for form in
        ["-1", "(12)", "NaN", "inf", "1e999", "12abc", "1,23,4", "1.2.3", "0x10", "1e20", "#DIV/0!"]
    {
        let message = refusal(Types, costs(';', &[form]), "");
        assert_mentions(&message, &["row 2", "corrective_cost", form, "from 0 to"]);
    }
    assert_mentions(&refusal(Feeders, "feeder,customers\nA,2.5\n", ""), &["whole number"]);
}

#[test]
fn percentages_become_shares() {
    for (heading, value) in
        [("for", "0.04"), ("for", "4%"), ("FOR (%)", "4"), ("FOR (%)", "4%"), ("for_pct", "4")]
    {
        let file = format!("system,unit,mw,cost,weeks,{heading}\nS,U,50 MW,9,2,{value}\n");
        assert_mentions(
            &read(Generators, file, "")[0],
            &["capacity_mw=50,", "forced_outage_rate=0.04,"],
        );
    }
}

#[test]
fn durations_follow_the_unit_of_their_heading_or_their_own() {
    let forms =
        [("minutes", "90"), ("Duration (h)", "1.5"), ("seconds", "5400"), ("Duração", "01:30:00")];
    for (heading, value) in
        forms.into_iter().chain([("duration", "1 h 30 min"), ("hours", "90 min")])
    {
        let rows = read(Outages, format!("start,{heading}\n2024-01-31 10:00,{value}\n"), "");
        assert_eq!(
            rows,
            ["start=2024-01-31 10:00:00, end=2024-01-31 11:30:00, minutes=90"],
            "{heading}"
        );
    }
}

#[test]
fn hours_beside_an_end_count_only_where_there_is_no_end() {
    let file = "start,end,hours\n2024-01-31,2024-01-31 00:20,0.3\n2024-01-31,,2\n\
                2024-01-31,,-1087000\n,,0\n";
    let lengths: Vec<_> = read(Outages, file, "")
        .iter()
        .map(|row| row.split("minutes=").nth(1).map(String::from))
        .collect();
    assert_eq!(lengths, [Some("20".into()), Some("120".into()), None]);
}

#[test]
fn flags_take_english_and_portuguese_words() {
    let file = |word: &str| format!("start,minutes,planned\n2024-01-31,5,{word}\n");
    for (words, flag) in
        [("1 Yes TRUE sim Programada", "planned=1"), ("0 no False NÃO forced", "planned=0")]
    {
        words
            .split(' ')
            .for_each(|word| assert_mentions(&read(Outages, file(word), "")[0], &[flag]));
    }
    for word in ["maybe", "10", "-1", "0.1"] {
        assert_mentions(&refusal(Outages, file(word), ""), &["yes or no"]);
    }
}
