//! `calibrate degradation`: each type's rate and multipliers, and each asset's present rate.

use std::sync::Arc;

use clap::Args;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::changes::Changes;
use super::presentation::{RATE, bounds_json, fact, inlined, interval, interval_column, value};
use super::records::{Counts, Selection};
use super::{finished, gathered, register};
use crate::calibrate::degradation::{self, Multiplier, TypeFit, TypeHistory};
use crate::error::{Error, Result};
use crate::model::rates::{CalibratedValue, Parameter};
use crate::progress::Progress;
use crate::report::{Block, Chart, Column, Fact, Figures, Format, Report, Style, Table};
use crate::row;
use crate::runs::{Case, Outcome, RunView, Source, Study};
use crate::settings::RunSettings;
use crate::words::counted;

const MULTIPLIER: Format = Format::Decimals(3);

pub struct Degradation;

#[derive(Debug, Clone, Default, Args, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// Only this type of equipment; repeat it for more [default: all]
    #[arg(long = "type", value_name = "TYPE")]
    types: Vec<String>,
    #[command(flatten)]
    outages: Selection,
}

#[derive(Serialize, Deserialize)]
pub struct Input {
    counts: Counts,
    types: Vec<TypeHistory>,
    warnings: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Summary {
    counts: Counts,
    fits: Vec<TypeFit>,
    changes: Changes,
}

impl Study for Degradation {
    const NAME: &'static str = "calibrate degradation";
    const ABOUT: &'static str =
        "Estimate how fast each type ages and what work does for it, from failures and jobs";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep calibrate degradation",
        "gridkeep calibrate degradation --from 2015-01-01 --to 2024-12-31 --apply",
    ];

    type Settings = Settings;
    type Input = Input;
    type Summary = Summary;
    type Schedule = ();

    fn load(source: &Source, settings: &Settings, _: &RunSettings) -> Result<Input> {
        let records = settings.outages.read(source.store)?;
        let mut warnings = records.warnings.clone();
        let mut types = register::types(source, &mut warnings)?;
        let unrecorded = register::add_failures(&mut types, &records, &mut warnings)?;
        types
            .iter_mut()
            .for_each(|kind| kind.assets.retain(|asset| !unrecorded.contains(&asset.feeder)));
        types.retain(|kind| !kind.assets.is_empty());
        let names: Vec<String> = types.iter().map(|kind| kind.name.clone()).collect();
        if let Some(name) = settings.types.iter().find(|name| !names.contains(name)) {
            return Err(Error::unknown("type with a history", name, &names));
        }
        types.retain(|kind| settings.types.is_empty() || settings.types.contains(&kind.name));
        if types.iter().flat_map(|kind| &kind.assets).all(|asset| asset.work.is_empty()) {
            let warning = "No maintenance is on record, so every year counts as `none`. If work \
                           was done, import it with `gridkeep import maintenance FILE`: without \
                           it ageing is understated.";
            warnings.push(warning.to_string());
        }
        Ok(Input { counts: records.counts, types, warnings })
    }

    fn subject(input: &Input, settings: &Settings) -> String {
        let types = match &input.types[..] {
            [only] => only.name.clone(),
            types => counted(types.len(), "type"),
        };
        format!("{types} · {}", settings.outages.in_words(input.counts.window))
    }

    fn compute(case: &Case<Self>, progress: &Progress) -> Result<Outcome<Summary, ()>> {
        let Input { counts, types, warnings } = &case.input;
        progress.say("fitting each type");
        let (fits, present_rates): (Vec<TypeFit>, Vec<_>) =
            types.par_iter().map(|kind| degradation::fit(kind, counts.window, progress)).unzip();
        let mut changes = Changes::default();
        for (kind, fit) in types.iter().zip(&fits) {
            fit.rate.inspect(|rate| {
                changes.add(Parameter::TypeRate, &kind.name, "", kind.rate, rate.value)
            });
            if let Some(rate) = fit.renewed_rate {
                changes.add(Parameter::TypeNewRate, &kind.name, "", kind.new_rate, rate.value);
            }
            for Multiplier { action, given, fitted, .. } in &fit.multipliers {
                fitted.inspect(|new| {
                    changes.add(
                        Parameter::ActionMultiplier,
                        &kind.name,
                        action,
                        Some(*given),
                        new.value,
                    )
                });
            }
        }
        for (asset, rate) in types.iter().flat_map(|kind| &kind.assets).zip(present_rates.concat())
        {
            rate.inspect(|rate| {
                changes.add(Parameter::AssetRate, &asset.feeder, &asset.name, asset.rate, *rate)
            });
        }
        let fitted = fits.iter().filter(|fit| fit.rate.is_some()).count();
        let failures = counted(fits.iter().map(|fit| fit.failures).sum(), "failure");
        let message = format!("{fitted} of {} fitted, on {failures}", counted(fits.len(), "type"));
        let warnings =
            [warnings.clone(), gathered(fits.iter().map(|fit| (&fit.name, &fit.warnings)))]
                .concat();
        finished(Summary { counts: counts.clone(), fits, changes }, message, warnings, progress)
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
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

    fn calibrated_values(summary: &Summary) -> Vec<CalibratedValue> {
        summary.changes.values()
    }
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
