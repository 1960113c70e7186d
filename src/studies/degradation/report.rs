//! The pages and the JSON of `calibrate degradation`.

use std::sync::Arc;

use serde_json::{Value, json};

use super::Degradation;
use super::compute::Summary;
use crate::calibrate::degradation::{Multiplier, TypeFit};
use crate::error::Result;
use crate::report::{Block, Chart, Column, Fact, Figures, Format, Report, Style, Table};
use crate::row;
use crate::runs::RunView;
use crate::studies::calibration::presentation::{
    RATE, bounds_json, fact, inlined, interval, interval_column, value,
};

const MULTIPLIER: Format = Format::Decimals(3);

pub fn of_run(run: &RunView<Degradation>) -> Result<Report> {
    let Summary { counts, fits, changes } = &*run.summary;
    let mut report =
        Report::default().with_json("rows", fits.iter().map(row_json).collect::<Vec<_>>());
    report.blocks.push(types_table(&run.summary));
    match &fits[..] {
        [only] => report.blocks.extend(inlined(pages(only), 1)),
        _ => report.blocks.push(multipliers(fits)),
    }
    report.blocks.extend(changes.block());
    Ok(report.with(Block::facts("Data", counts.facts()).key("data")))
}

fn row_json(fit: &TypeFit) -> Value {
    let each = |figure: fn(&Multiplier) -> Value| -> Figures {
        fit.multipliers
            .iter()
            .map(|multiplier| (multiplier.action.clone(), figure(multiplier)))
            .collect()
    };
    json!({
        "type": fit.name,
        "assets": fit.assets,
        "events": fit.failures,
        "fitted": fit.rate.is_some(),
        "rate": value(fit.rate).or(fit.given_rate),
        "rate_interval": bounds_json(fit.rate),
        "new_rate": value(fit.renewed_rate),
        "multipliers": each(|multiplier| json!(multiplier.value())),
        "multiplier_intervals": each(|multiplier| bounds_json(multiplier.fitted)),
        "frailty_variance": value(fit.frailty_variance),
        "warnings": fit.warnings,
    })
}

fn types_table(summary: &Arc<Summary>) -> Block {
    let columns = vec![
        Column::text("type"),
        Column::new("assets", "assets", Format::Count),
        Column::new("events", "failures", Format::Count),
        Column::new("old_rate", "old rate", RATE),
        Column::new("rate", "new rate", RATE),
        interval_column(),
    ];
    let row = |fit: &TypeFit| {
        row![
            &fit.name,
            fit.assets,
            fit.failures,
            fit.given_rate,
            value(fit.rate),
            interval(fit.rate)
        ]
    };
    let opened = summary.clone();
    let table = Table::new(columns, summary.fits.iter().map(row).collect()).opening(move |index| {
        let fit = &opened.fits[index];
        let title = format!("Degradation of {} · {}", fit.name, opened.counts.window);
        Report { blocks: pages(fit), warnings: fit.warnings.clone(), ..Report::new(title) }
    });
    Block::table("Types", table)
        .caption("Failures a year for each unit or km, as the window opens. A row opens.")
        .key("rows")
}

fn multipliers(fits: &[TypeFit]) -> Block {
    let columns = vec![
        Column::text("type"),
        Column::text("action"),
        Column::new("old", "old", MULTIPLIER),
        Column::new("new", "new", MULTIPLIER),
        interval_column(),
        Column::new("asset_years", "asset-years", Format::Count),
    ];
    let rows = fits.iter().flat_map(|fit| {
        fit.multipliers.iter().map(|one| {
            let bounds =
                if one.fitted.is_some() { interval(one.fitted) } else { "not identified".into() };
            row![&fit.name, &one.action, one.given, one.value(), bounds, one.asset_years]
        })
    });
    Block::table("Multipliers", Table::new(columns, rows.collect()))
        .caption("What a year of each action does to an asset's failure rate.")
}

fn pages(fit: &TypeFit) -> Vec<Block> {
    let mut facts = vec![
        Fact::new("assets", fit.assets, Format::Count),
        Fact::new("failures", fit.failures, Format::Count),
    ];
    facts.extend(fit.rate.map(|rate| fact("rate as the window opens", rate)));
    facts.extend(fit.renewed_rate.map(|rate| fact("rate after a renewal", rate)));
    facts.extend(fit.frailty_variance.map(|variance| fact("frailty variance", variance)));
    let model = Block::facts("Model", facts)
        .caption("Frailty is how much assets of one type differ: 0 if not at all.");
    let chart = Chart::new("year", "failures")
        .with(
            "fit",
            Style::Line,
            fit.years.iter().map(|(year, _, fitted)| (f64::from(*year), *fitted)),
        )
        .with(
            "history",
            Style::Points,
            fit.years.iter().map(|(year, seen, _)| (f64::from(*year), *seen)),
        );
    let chart =
        Block::chart("Fit", chart).caption("Each year's failures, and those that the fit expects.");
    let mut pages = vec![multipliers(std::slice::from_ref(fit)), model];
    pages.extend(fit.rate.map(|_| chart));
    pages
}
