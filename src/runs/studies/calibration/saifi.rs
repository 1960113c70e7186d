//! `calibrate saifi`: for a history that names feeders and not assets.

use std::collections::BTreeMap;

use clap::Args;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::changes::Changes;
use super::presentation::{RATE, bounds_json, interval, interval_column, value};
use super::records::{Counts, Selection};
use super::{finished, gathered, register};
use crate::calibrate::incidents::Tally;
use crate::calibrate::scaling::{self, FeederRates, Interruptions, Scaling};
use crate::error::{Error, Result};
use crate::model::rates::CalibratedValue;
use crate::progress::Progress;
use crate::report::{Block, Chart, Column, Format, Report, Style, Table};
use crate::row;
use crate::runs::{Case, Outcome, RunView, Source, Study};
use crate::settings::RunSettings;
use crate::words::counted;

pub struct Saifi;

#[derive(Debug, Clone, Default, Args, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// Only this feeder; repeat it for more [default: every feeder that has sections]
    #[arg(long, value_name = "FEEDER")]
    feeder: Vec<String>,
    #[command(flatten)]
    outages: Selection,
}

#[derive(Serialize, Deserialize)]
pub struct Input {
    counts: Counts,
    feeders: Vec<(FeederRates, Interruptions)>,
    warnings: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Summary {
    counts: Counts,
    feeders: Vec<Scaling>,
    changes: Changes,
}

impl Study for Saifi {
    const NAME: &'static str = "calibrate saifi";
    const ABOUT: &'static str =
        "Scale each feeder's rates until they predict the SAIFI of its history";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep calibrate saifi",
        "gridkeep calibrate saifi --feeder N1855 --from 2020-01-01 --apply",
    ];

    type Settings = Settings;
    type Input = Input;
    type Summary = Summary;
    type Schedule = ();

    fn load(source: &Source, settings: &Settings, _: &RunSettings) -> Result<Input> {
        let known = source.store.feeders_with_sections()?;
        if known.is_empty() {
            return Err(Error::input(
                "no feeder has sections, so there are no rates to scale. Import them with \
                 `gridkeep import sections FILE`",
            ));
        }
        if let Some(name) = settings.feeder.iter().find(|name| !known.contains(name)) {
            return Err(Error::unknown("feeder with sections", name, &known));
        }
        let mut records = settings.outages.read(source.store)?;
        let wanted = known
            .into_iter()
            .filter(|name| settings.feeder.is_empty() || settings.feeder.contains(name));
        let customers: BTreeMap<String, Option<i64>> = source
            .store
            .known_feeders()?
            .into_iter()
            .map(|feeder| (feeder.name, feeder.customers))
            .collect();
        let with_history = |rates: FeederRates| {
            let failures =
                records.feeders.get(&rates.feeder).map_or(&[][..], |feeder| &feeder.failures);
            let history = Interruptions {
                customers: customers.get(&rates.feeder).copied().flatten().unwrap_or(0) as f64,
                failures: failures.len(),
                interrupted: Tally::of(failures.iter().filter_map(|failure| failure.customers)),
            };
            (rates, history)
        };
        let rates = register::feeder_rates(source, wanted.collect(), &mut records.warnings)?;
        let feeders = rates.into_iter().map(with_history).collect();
        if let Some(cause) = settings.outages.cause {
            records.warnings.push(format!(
                "Scaled to {cause} failures alone, the rates predict only that part of SAIFI."
            ));
        }
        Ok(Input { counts: records.counts, feeders, warnings: records.warnings })
    }

    fn subject(input: &Input, settings: &Settings) -> String {
        let feeders = match &input.feeders[..] {
            [(only, _)] => only.feeder.clone(),
            feeders => counted(feeders.len(), "feeder"),
        };
        format!("{feeders} · {}", settings.outages.in_words(input.counts.window))
    }

    fn compute(case: &Case<Self>, progress: &Progress) -> Result<Outcome<Summary, ()>> {
        let Input { counts, feeders, warnings } = &case.input;
        let mut summary =
            Summary { counts: counts.clone(), feeders: Vec::new(), changes: Changes::default() };
        for (rates, history) in feeders {
            let scaling = scaling::scale(rates, *history, counts.window.years());
            scaling.factor.inspect(|factor| summary.changes.scale(rates, factor.value));
            summary.feeders.push(scaling);
        }
        let scaled = summary.feeders.iter().filter(|feeder| feeder.factor.is_some()).count();
        let message =
            format!("{scaled} of {} scaled to the history", counted(feeders.len(), "feeder"));
        let own = gathered(summary.feeders.iter().map(|feeder| (&feeder.feeder, &feeder.warnings)));
        finished(summary, message, [warnings.clone(), own].concat(), progress)
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        let feeders = &run.summary.feeders;
        let json = |feeder: &Scaling| {
            json!({
                "feeder": feeder.feeder,
                "events": feeder.failures,
                "predicted_saifi": feeder.predicted_saifi,
                "observed_saifi": value(feeder.observed_saifi),
                "observed_saifi_interval": bounds_json(feeder.observed_saifi),
                "factor": value(feeder.factor),
                "factor_interval": bounds_json(feeder.factor),
                "warnings": feeder.warnings,
            })
        };
        let mut report =
            Report::default().with_json("rows", feeders.iter().map(json).collect::<Vec<_>>());
        report.blocks.extend([table(feeders), chart(feeders)]);
        report.blocks.extend(run.summary.changes.block());
        Ok(report.with(Block::facts("Data", run.summary.counts.facts()).key("data")))
    }

    fn calibrated_values(summary: &Summary) -> Vec<CalibratedValue> {
        summary.changes.values()
    }
}

fn table(feeders: &[Scaling]) -> Block {
    let columns = vec![
        Column::text("feeder"),
        Column::new("events", "failures", Format::Count),
        Column::new("predicted_saifi", "SAIFI by rates", RATE),
        Column::new("observed_saifi", "by history", RATE),
        Column::new("factor", "factor", RATE),
        interval_column(),
    ];
    let row = |one: &Scaling| {
        let (observed, factor) = (value(one.observed_saifi), value(one.factor));
        row![&one.feeder, one.failures, one.predicted_saifi, observed, factor, interval(one.factor)]
    };
    Block::table("Feeders", Table::new(columns, feeders.iter().map(row).collect()))
        .caption("SAIFI a year. Applying it multiplies all of a feeder's rates by its factor.")
        .key("rows")
}

fn chart(feeders: &[Scaling]) -> Block {
    let points: Vec<(f64, f64)> = feeders
        .iter()
        .filter_map(|one| Some((one.predicted_saifi, value(one.observed_saifi)?)))
        .collect();
    let top =
        points.iter().fold(0.0, |top, (predicted, observed)| predicted.max(*observed).max(top));
    let chart = Chart::new("SAIFI by present rates", "SAIFI by history")
        .with("agreement", Style::Line, [(0.0, 0.0), (top, top)])
        .with("feeders", Style::Points, points);
    Block::chart("Fit", chart)
        .caption("A feeder above the line fails more than its present rates say.")
}
