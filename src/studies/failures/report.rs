//! A calibration of failures as a whole. One group's own pages are in `pages`.

use std::sync::Arc;

use serde_json::{Value, json};

use super::pages;
use super::settings::By;
use super::summary::Summary;
use crate::calibrate::failures::holdout::{Holdout, Score, Trial};
use crate::calibrate::failures::{FailureFit, Tested};
use crate::calibrate::failures::{Model, first_quarter};
use crate::report::{Block, Chart, Column, Format, Report, Style, Table};
use crate::row;
use crate::studies::calibration::presentation::range;
use crate::studies::calibration::presentation::{
    RATE, bounds_json, candidate_json, inlined, intervals_json, value, values_json,
};

/// The key and the words of each forecast that a holdout scores.
const FORECASTS: [(&str, &str); 3] =
    [("model", "calibration"), ("own_mean", "own mean"), ("overall_mean", "everyone's mean")];

pub fn of(summary: &Arc<Summary>) -> Report {
    let mut report =
        Report::default().with_json("rows", summary.fits.iter().map(row_json).collect::<Vec<_>>());
    report = report.with_json("first_quarter", first_quarter(summary.fitted).to_string());
    if let Some(system) = summary.system {
        let expected: f64 = summary.fits.iter().map(|fit| fit.next_year.value).sum();
        let range = system.count(expected, 1.0).range();
        report =
            report.with_json("system", json!({"next_year": expected, "next_year_range": range}));
    }
    match &summary.holdout {
        Some(holdout) => report.blocks.extend([
            scores(summary, holdout),
            trials(summary, holdout),
            groups(summary).detail(),
        ]),
        None => report.blocks.push(groups(summary)),
    }
    match &summary.fits[..] {
        [only] => {
            let shown = if only.tests.candidates.is_empty() { 1 } else { 2 };
            report.blocks.extend(inlined(pages::of(only, summary.fitted), shown));
        }
        fits => report.blocks.push(past_and_next(fits, summary.fitted.years())),
    }
    report.blocks.extend(seasons(summary));
    report.blocks.extend(summary.changes.block().or_else(|| vegetation_rates(summary)));
    report.with(Block::facts("Data", summary.counts.facts()).key("data"))
}

fn row_json(fit: &FailureFit) -> Value {
    let parameters = || fit.parameters.iter().map(|(name, estimate)| (name.as_str(), *estimate));
    let tested = |tested: &Tested| {
        let mut keys = candidate_json(&tested.fit);
        keys["ks_distance"] = json!(tested.distance);
        keys["p_value"] = json!(tested.p_value);
        keys["acceptable"] = json!(tested.is_acceptable);
        keys
    };
    json!({
        "group": fit.group,
        "events": fit.events,
        "laplace": fit.tests.laplace,
        "trend": fit.tests.has_trend,
        "lag_one_correlation": fit.tests.lag_one,
        "dependent": fit.tests.is_dependent,
        "model": fit.model.key(),
        "parameters": values_json(parameters()),
        "intervals": intervals_json(parameters()),
        "fits": fit.tests.candidates.iter().map(tested).collect::<Vec<_>>(),
        "next_year": fit.next_year.value,
        "next_year_interval": fit.next_year.interval,
        "next_year_range": fit.next_year_range(),
        "next_year_in_plans": fit.planned_year().value,
        "clustering": fit.scatter.map(|scatter| scatter.clustering),
        "expected_by_quarter": fit.quarters.iter().map(|quarter| quarter.expected).collect::<Vec<_>>(),
        "chance_of_none_by_quarter": fit.quarters.iter().map(|quarter| quarter.chance_of_none).collect::<Vec<_>>(),
        "restore_hours": value(fit.restoration_hours),
        "restore_hours_interval": bounds_json(fit.restoration_hours),
        "warnings": fit.warnings,
    })
}

fn groups(summary: &Arc<Summary>) -> Block {
    let columns = vec![
        Column::new("group", summary.by.noun(), Format::Text),
        Column::new("events", "failures", Format::Count),
        Column::text("model"),
        Column::new("next_year", "next year", RATE),
        Column::new("", "95% range", Format::Text),
        Column::text("trend"),
        Column::new("restore_hours", "restore (h)", Format::Decimals(1)),
        Column::new("warnings", "warnings", Format::Count),
    ];
    let mut worst_first: Vec<usize> = (0..summary.fits.len()).collect();
    let next_year = |place: &usize| summary.fits[*place].next_year.value;
    worst_first.sort_by(|left, right| next_year(right).total_cmp(&next_year(left)));
    let row = |place: &usize| {
        let fit = &summary.fits[*place];
        let (next_year, hours) = (fit.next_year, value(fit.restoration_hours));
        let (model, trend) = (fit.model.name(), pages::trend(&fit.tests));
        row![
            &fit.group,
            fit.events,
            model,
            next_year.value,
            range(fit.next_year_range()),
            trend,
            hours,
            fit.warnings.len()
        ]
    };
    let opened = summary.clone();
    let table = Table::new(columns, worst_first.iter().map(row).collect()).opening(move |index| {
        let fit = &opened.fits[worst_first[index]];
        let title = format!("Failures of {} · {}", fit.group, opened.fitted);
        Report {
            blocks: pages::of(fit, opened.fitted),
            warnings: fit.warnings.clone(),
            ..Report::new(title)
        }
    });
    let title = match summary.by {
        By::Feeder => "Feeders",
        By::Type => "Types",
        By::All => "All",
    };
    Block::table(title, table)
        .caption("Failures expected, and those that a real year may bring. A row opens its fit.")
        .key("rows")
}

fn seasons(summary: &Summary) -> Option<Block> {
    let Model::Credibility(credible) = summary.fits.first()?.model else { return None };
    let months = ["January to March", "April to June", "July to September", "October to December"];
    let columns = vec![Column::text("quarter"), Column::new("share", "share", Format::Percent(1))];
    let rows =
        months.into_iter().zip(credible.seasons.0).map(|(months, share)| row![months, share]);
    let block = Block::table("Seasons", Table::new(columns, rows.collect()));
    Some(
        block
            .caption("How a year's failures divide, over the whole history.")
            .key("seasons")
            .detail(),
    )
}

fn past_and_next(fits: &[FailureFit], years: f64) -> Block {
    let points: Vec<(f64, f64)> =
        fits.iter().map(|fit| (fit.events as f64 / years, fit.next_year.value)).collect();
    let top = points.iter().fold(0.0, |top, (past, _)| past.max(top));
    let chart = Chart::new("past failures a year", "expected next year")
        .with("no change", Style::Line, [(0.0, 0.0), (top, top)])
        .with("forecasts", Style::Points, points);
    Block::chart("Forecasts", chart)
        .caption("A forecast leaves the line by following recent years, or leaning on its peers.")
}

fn scores(summary: &Summary, holdout: &Holdout) -> Block {
    let error = Format::Decimals(3);
    let columns = vec![
        Column::new("forecast", "", Format::Text),
        Column::new("", "forecast", Format::Text),
        Column::new("mean_absolute_error", "abs. error", error),
        Column::new("root_mean_square_error", "RMS error", error),
        Column::new("deviance", "deviance", error),
        Column::new("expected", "expected", Format::Decimals(1)),
        Column::new("actual", "happened", Format::Count),
        Column::new("coverage", "in range", Format::Percent(0)),
    ];
    let actual: usize = holdout.groups.iter().map(|trial| trial.actual).sum();
    let row = |((key, words), score): (&(&str, &str), &Score)| {
        row![
            *key,
            *words,
            score.mean_absolute_error,
            score.root_mean_square_error,
            score.deviance,
            score.total,
            actual,
            holdout.coverage().filter(|_| *key == "model")
        ]
    };
    let scored = summary.counts.window.within(summary.fitted.to.succ_opt(), None);
    Block::table(
        "Holdout",
        Table::new(columns, FORECASTS.iter().zip(&holdout.scores).map(row).collect()),
    )
    .caption(format!("Errors in failures a {}, {scored}. Less is better.", summary.by.noun()))
    .key("holdout")
}

fn trials(summary: &Summary, holdout: &Holdout) -> Block {
    let mut columns = vec![
        Column::new("group", summary.by.noun(), Format::Text),
        Column::new("actual", "happened", Format::Count),
    ];
    columns.extend(FORECASTS.map(|(key, words)| Column::new(key, words, Format::Decimals(2))));
    columns.splice(3..3, ["low", "high"].map(|key| Column::new(key, key, Format::Count)));
    let row = |(fit, trial): (&FailureFit, &Trial)| {
        let [model, own, everyone] = trial.forecasts;
        let (low, high) = trial.range.unzip();
        row![&fit.group, trial.actual, model, low, high, own, everyone]
    };
    Block::table(
        "Scored",
        Table::new(columns, summary.fits.iter().zip(&holdout.groups).map(row).collect()),
    )
    .caption("Failures from the holdout on, each forecast of them, and the 95% range.")
    .key("holdout_rows")
    .detail()
}

fn vegetation_rates(summary: &Summary) -> Option<Block> {
    let columns = vec![
        Column::text("feeder"),
        Column::new("old", "old", RATE),
        Column::new("new", "new", RATE),
        Column::new("", "change", Format::Percent(0)),
    ];
    let row = |(place, old): &(usize, Option<f64>)| {
        let fit = &summary.fits[*place];
        let new = fit.planned_year().value;
        row![&fit.group, *old, new, old.map(|old| new / old - 1.0)]
    };
    let block =
        Block::table("Rates", Table::new(columns, summary.vegetation.iter().map(row).collect()))
            .caption("Vegetation faults in the coming year, before and after applying it.");
    (!summary.vegetation.is_empty()).then(|| block.key("vegetation_changes").detail())
}
