//! A trial as tables and plots.

use super::results::{Attempt, Results};
use crate::plan::distribution::published::Method;
use crate::report::{Block, Chart, Column, Fact, Format, Report, Style, Table};
use crate::row;

const SECONDS: Format = Format::Significant(2);
const GAP: Format = Format::Percent(2);
const SAIFI: Format = Format::Decimals(4);
/// A logarithmic axis has no zero, so smaller gaps are drawn at this one, in percent.
const SMALLEST_GAP: f64 = 0.001;

pub fn report(results: &Results, target: f64) -> Report {
    let mut report = Report::default();
    if !results.attempts.is_empty() {
        let within = format!("within {} of the lower bound", GAP.number(target));
        report.blocks = vec![
            Block::table("Methods", methods(results, target))
                .key("rows")
                .caption(format!("Means over the runs. A hit is a run {within}.")),
            Block::chart("Time to target", time_to_target(results, target))
                .key("time_to_target")
                .caption(format!("Runs that were {within} by each time. Left is faster.")),
            Block::chart("Convergence", convergence(results))
                .caption("The gap during each method's first run."),
            Block::table("Runs", attempts(results, target)).key("attempts").detail(),
            Block::facts("Case", case(results, target)),
        ];
    }
    if !results.refusals.is_empty() {
        let reasons: Vec<&str> =
            results.refusals.iter().map(|(_, reason)| reason.as_str()).collect();
        report.blocks.push(Block::text("Left out", reasons.join("\n")));
    }
    let refusal = |(method, reason): &(Method, String)| serde_json::json!({ "method": method, "reason": reason });
    report.with_json("left_out", results.refusals.iter().map(refusal).collect::<Vec<_>>())
}

/// A column each for cost and SAIFI. People see the one that was minimised.
fn value_columns(results: &Results) -> [Column; 2] {
    let (cost, saifi) = if results.minimises_saifi { ("", "SAIFI") } else { ("cost", "") };
    [Column::new("cost", cost, Format::Money), Column::new("saifi", saifi, SAIFI)]
}

fn methods(results: &Results, target: f64) -> Table {
    let mut columns = vec![Column::text("method")];
    columns.extend(value_columns(results));
    columns.extend([
        Column::new("gap", "gap", GAP),
        Column::new("seconds", "time (s)", SECONDS),
        Column::new("best_gap", "best", GAP),
        Column::new("worst_gap", "worst", GAP),
        Column::new("", "hits", Format::Text),
        Column::new("seconds_to_target", "median hit (s)", SECONDS),
        Column::new("runs", "", Format::Count),
        Column::new("hits", "", Format::Count),
        Column::new("cpu_seconds", "", SECONDS),
    ]);
    let row = |method: Method| {
        let (runs, hits) =
            (results.attempts_of(method).count(), results.times_to(target, method).len());
        let mean = |figure: fn(&Attempt) -> f64| {
            results.attempts_of(method).map(figure).sum::<f64>() / runs as f64
        };
        let values = || results.attempts_of(method).map(|attempt| results.value(attempt));
        row![
            method.to_string(),
            mean(|attempt| attempt.cost),
            mean(|attempt| attempt.saifi),
            results.gap(values().sum::<f64>() / runs as f64),
            mean(|attempt| attempt.seconds),
            results.gap(values().fold(f64::INFINITY, f64::min)),
            results.gap(values().fold(0.0, f64::max)),
            format!("{hits}/{runs}"),
            results.median_time_to(target, method),
            runs,
            hits,
            mean(|attempt| attempt.cpu_seconds),
        ]
    };
    Table::new(columns, results.methods().into_iter().map(row).collect())
}

fn attempts(results: &Results, target: f64) -> Table {
    let mut columns = vec![Column::text("method"), Column::text("seed")];
    columns.extend(value_columns(results));
    columns.extend([
        Column::new("gap", "gap", GAP),
        Column::new("seconds", "time (s)", SECONDS),
        Column::new("cpu_seconds", "CPU (s)", SECONDS),
        Column::new("seconds_to_target", "hit (s)", SECONDS),
        Column::new("", "status", Format::Text),
        Column::new("status", "", Format::Text),
    ]);
    let row = |attempt: &Attempt| {
        row![
            attempt.method.to_string(),
            attempt.seed,
            attempt.cost,
            attempt.saifi,
            results.gap(results.value(attempt)),
            attempt.seconds,
            attempt.cpu_seconds,
            results.seconds_to(target, attempt),
            attempt.status.words(),
            attempt.status.key(),
        ]
    };
    Table::new(
        columns,
        results
            .methods()
            .into_iter()
            .flat_map(|method| results.attempts_of(method))
            .map(row)
            .collect(),
    )
}

fn time_to_target(results: &Results, target: f64) -> Chart {
    let mut chart = Chart { log_x: true, ..Chart::new("time (s)", "runs at the target (%)") };
    for method in results.methods() {
        let (times, runs) = (results.times_to(target, method), results.attempts_of(method).count());
        let Some(&first) = times.first() else { continue };
        let steps = times
            .iter()
            .zip(1..)
            .map(|(&seconds, hits)| (seconds, 100.0 * f64::from(hits) / runs as f64));
        chart =
            chart.with(method.to_string(), Style::Steps, [(first, 0.0)].into_iter().chain(steps));
    }
    chart
}

fn convergence(results: &Results) -> Chart {
    let mut chart = Chart { log_x: true, log_y: true, ..Chart::new("time (s)", "gap (%)") };
    for attempt in
        results.methods().into_iter().filter_map(|method| results.attempts_of(method).next())
    {
        let steps =
            attempt.improvements.iter().copied().chain([(attempt.seconds, results.value(attempt))]);
        let point =
            |(seconds, value)| Some((seconds, (100.0 * results.gap(value)?).max(SMALLEST_GAP)));
        chart = chart.with(attempt.method.to_string(), Style::Steps, steps.filter_map(point));
    }
    chart
}

fn case(results: &Results, target: f64) -> Vec<Fact> {
    let limit =
        results.saifi_limit.map(|limit| Fact::new("SAIFI limit", limit, SAIFI).key("saifi_limit"));
    let bound =
        match results.minimises_saifi {
            true => Fact::new("lower bound on SAIFI", results.lower_bound, SAIFI)
                .key("saifi_lower_bound"),
            false => Fact::new("lower bound on cost", results.lower_bound, Format::Money)
                .key("lower_bound"),
        };
    limit.into_iter().chain([bound, Fact::new("target gap", target, GAP).key("target")]).collect()
}
