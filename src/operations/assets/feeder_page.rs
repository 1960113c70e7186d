//! One page for a feeder: its record against its prediction, its causes, and what is planned.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::calibrate::record::{History, RecordedYear};
use crate::error::Result;
use crate::operations::{Context, perform};
use crate::report::{Block, Body, Chart, Fact, Format, Preview, Report, Role, Style, Table};
use crate::review::{picked_plans, plan_report, plans_list, run_title};

use crate::store::Store;
use crate::store::runs::RunRecord;

const ROUNDED: Format = Format::Significant(3);

/// Adds the history and the plans to `report`, which has the pages of the feeder's network.
///
/// `calibrations` are the runs that its rates come from.
pub fn complete(
    mut report: Report,
    feeder: &str,
    history: &History,
    calibrations: &BTreeSet<i64>,
    context: &Context,
) -> Result<Report> {
    let store = context.read()?;
    let figure = |key: &str| report.json.get(key).and_then(Value::as_f64);
    let (predicted, predicted_hours) = (figure("saifi"), figure("saidi_hours"));
    let [recorded, recorded_hours] = history.levels(feeder);
    report = report
        .with_json("recorded_saifi", recorded)
        .with_json("recorded_saidi_hours", recorded_hours);
    let by = |group: &str| -> Result<Option<Table>> {
        let indices =
            perform("indices", &[format!("--feeder={feeder}"), format!("--by={group}")], context)?;
        Ok(indices.main_table().cloned())
    };
    let has_history = store.outage_summary(&context.progress)?.feeders.contains_key(feeder);
    let (years, causes) = if has_history { (by("year")?, by("cause")?) } else { (None, None) };
    let causes = causes.map(|causes| causes.greatest_first("customer_minutes"));
    report.summary =
        sentence([predicted, recorded], [predicted_hours, recorded_hours], causes.as_ref());

    let rates_from: Vec<String> =
        calibrations.iter().map(|run| Ok(run_title(&store.run(*run)?))).collect::<Result<_>>()?;
    let plans = plans_of(&store, feeder, context)?;
    let facts = vec![
        Fact::text(
            "calibration",
            if rates_from.is_empty() {
                "none is applied".to_string()
            } else {
                rates_from.join("; ")
            },
        ),
        Fact::text(
            "plans",
            if plans.count() == 0 { "none yet".to_string() } else { plans.count().to_string() },
        ),
    ];
    let after_sections =
        report.blocks.iter().take_while(|block| block.key != Some("equipment")).count();
    let causes = causes.map(|causes| {
        Block::table("Causes", causes)
            .key("causes")
            .caption("From the one that costs the most customer minutes.")
    });
    report.blocks.splice(after_sections..after_sections, causes);
    report
        .blocks
        .extend((plans.count() > 0).then(|| Block::table("Plans", plans).key("plans").detail()));
    report.blocks.push(Block::facts("In brief", facts).role(Role::Summary).detail());
    report.blocks.extend(years.map(|years| {
        Block::new("Record", Body::Chart(chart(&years, &history.years(&[feeder]), predicted)))
            .role(Role::Summary)
    }));
    Ok(report)
}

fn column(table: &Table, key: &str) -> Vec<Option<f64>> {
    let place = table.position(key);
    table.iter().map(|row| row[place?].number()).collect()
}

/// Each index is given as predicted, and then as recorded.
fn sentence(saifi: [Option<f64>; 2], saidi: [Option<f64>; 2], causes: Option<&Table>) -> String {
    let in_words =
        |both: [Option<f64>; 2]| both.map(|figure| figure.map(|figure| ROUNDED.number(figure)));
    let [predicted, recorded] = in_words(saifi);
    let mut words = match (predicted, recorded) {
        (Some(predicted), Some(recorded)) => {
            format!("Its rates predict a SAIFI of {predicted}, and {recorded} is on record.")
        }
        (Some(predicted), None) => {
            format!("Its rates predict a SAIFI of {predicted}. None is on record.")
        }
        (None, Some(recorded)) => format!(
            "A SAIFI of {recorded} is on record. Nothing is predicted until it has sections and equipment with rates."
        ),
        (None, None) => {
            "Nothing is predicted until it has sections and equipment with rates.".to_string()
        }
    };
    match in_words(saidi) {
        [Some(predicted), Some(recorded)] => {
            words += &format!(" For SAIDI it is {predicted} hours, and {recorded} on record.")
        }
        [None, Some(recorded)] => words += &format!(" A SAIDI of {recorded} hours is on record."),
        [_, None] => {}
    }
    if let Some(causes) = causes.filter(|causes| causes.count() > 0) {
        let minutes: Vec<f64> =
            column(causes, "customer_minutes").into_iter().map(Option::unwrap_or_default).collect();
        let share = minutes[0] / minutes.iter().sum::<f64>();
        if share.is_finite() {
            let cause = causes.rows.row(0)[0].display(Format::Text, false);
            words += &format!(
                " The main cause is {cause}, with {} of its customer minutes.",
                Format::Percent(0).number(share)
            );
        }
    }
    words
}

/// Each year's SAIFI beside the prediction, or its outages where the customers are not known.
/// `whole_years` leave out planned outages, as the prediction does, so they serve where there are any.
fn chart(years: &Table, whole_years: &[RecordedYear], predicted: Option<f64>) -> Chart {
    let when: Vec<f64> =
        years.iter().filter_map(|row| row[0].display(Format::Text, false).parse().ok()).collect();
    let points = |key: &str| {
        when.iter()
            .copied()
            .zip(column(years, key))
            .filter_map(|(year, value)| Some((year, value?)))
            .collect::<Vec<_>>()
    };
    let mut saifi: Vec<(f64, f64)> =
        whole_years.iter().filter_map(|own| Some((f64::from(own.year), own.saifi?))).collect();
    if saifi.is_empty() {
        saifi = points("saifi");
    }
    if saifi.is_empty() {
        return Chart::new("year", "outages").with("recorded", Style::Bars, points("outages"));
    }
    let level: Vec<_> = saifi.iter().filter_map(|(year, _)| Some((*year, predicted?))).collect();
    Chart::new("year", "SAIFI").with("recorded", Style::Bars, saifi).with(
        "predicted",
        Style::Line,
        level,
    )
}

/// The picked plans of the runs that were asked about this feeder, or about all of them.
fn plans_of(store: &Store, feeder: &str, context: &Context) -> Result<Table> {
    let covers = |run: &RunRecord| match &run.settings["study"]["feeder"] {
        Value::String(only) => only == feeder,
        Value::Array(some) => some.is_empty() || some.iter().any(|name| name == feeder),
        _ => false,
    };
    let runs: BTreeSet<i64> =
        store.runs()?.iter().filter(|run| covers(run)).map(|run| run.id).collect();
    let mut plans = picked_plans(store)?;
    plans.retain(|plan| runs.contains(&plan.run));
    let context = context.clone();
    let table = plans_list(store, &plans)?.previewed(Preview::Always);
    Ok(table.opening(move |row| {
        Report::or_error(context.read().and_then(|store| plan_report(&store, plans[row].id)))
    }))
}
