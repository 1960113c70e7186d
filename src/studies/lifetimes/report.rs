//! A calibration of lifetimes, and each group's own pages.

use std::sync::Arc;

use serde_json::{Value, json};

use super::compute::Summary;
use super::settings::Unit;
use crate::calibrate::Candidate;
use crate::calibrate::lifetimes::LifetimeFit;
use crate::numerics::fitting::{Distribution, Estimate};
use crate::report::{Block, Chart, Column, Fact, Format, Report, Style, Table};
use crate::row;
use crate::studies::calibration::presentation::{
    RATE, bounds_json, candidate_json, curve, fact, inlined, interval, interval_column, named,
    parameters_in_words, value,
};

pub fn of(summary: &Arc<Summary>) -> Report {
    let mut report =
        Report::default().with_json("rows", summary.fits.iter().map(row_json).collect::<Vec<_>>());
    report.blocks.push(groups(summary));
    if let [only] = &summary.fits[..] {
        report.blocks.extend(inlined(pages(only, summary.unit), 2));
    }
    report.blocks.extend(summary.changes.block());
    report.blocks.extend(
        summary.counts.as_ref().map(|counts| Block::facts("Data", counts.facts()).key("data")),
    );
    report.with_json("unit", summary.unit.name())
}

fn row_json(fit: &LifetimeFit) -> Value {
    let at_age = |key: &str, points: &[(f64, Estimate)]| -> Vec<Value> {
        points
            .iter()
            .map(|(age, at)| json!({"age": age, key: at.value, "interval": at.interval}))
            .collect()
    };
    json!({
        "group": fit.group,
        "units": fit.units,
        "events": fit.failures,
        "interval_censored": fit.failures_in_intervals,
        "late_entries": fit.late_entries,
        "best": fit.candidates.first().map(|best| best.distribution.family().key()),
        "chosen": fit.chosen.map(|chosen| chosen.family().key()),
        "median": value(fit.median),
        "median_interval": bounds_json(fit.median),
        "fits": fit.candidates.iter().map(candidate_json).collect::<Vec<_>>(),
        "kaplan_meier": at_age("surviving", &fit.survival),
        "hazards": at_age("rate", &fit.hazards),
        "warnings": fit.warnings,
    })
}

fn groups(summary: &Arc<Summary>) -> Block {
    let columns = vec![
        Column::text("group"),
        Column::new("units", "units", Format::Count),
        Column::new("events", "failed", Format::Count),
        Column::new("chosen", "fit", Format::Text),
        Column::new("median", "median", RATE),
        interval_column(),
        Column::text("parameters"),
    ];
    let row = |fit: &LifetimeFit| {
        let (family, parameters) =
            fit.chosen.map(|life| (life.family().name(), parameters_in_words(life))).unzip();
        row![
            &fit.group,
            fit.units,
            fit.failures,
            family,
            value(fit.median),
            interval(fit.median),
            parameters
        ]
    };
    let opened = summary.clone();
    let table = Table::new(columns, summary.fits.iter().map(row).collect()).opening(move |index| {
        let fit = &opened.fits[index];
        let title = format!("Lifetimes of {}", fit.group);
        Report {
            blocks: pages(fit, opened.unit),
            warnings: fit.warnings.clone(),
            ..Report::new(title)
        }
    });
    let caption =
        format!("Median life in {}. A row opens its candidates and curves.", summary.unit.name());
    Block::table("Groups", table).caption(caption).key("rows")
}

fn pages(fit: &LifetimeFit, unit: Unit) -> Vec<Block> {
    match fit.chosen {
        Some(life) => {
            vec![candidates(fit), model(fit, unit), survival(fit, life, unit), by_age(fit, unit)]
        }
        None => vec![model(fit, unit)],
    }
}

fn candidates(fit: &LifetimeFit) -> Block {
    let columns = vec![
        Column::text("family"),
        Column::new("aic", "AIC", Format::Decimals(2)),
        Column::new("behind", "behind", Format::Decimals(2)),
        Column::text("parameters"),
        Column::new("log_likelihood", "log-likelihood", Format::Decimals(2)),
    ];
    let row = |Candidate { distribution, aic, log_likelihood, .. }: &Candidate| {
        let behind = aic - fit.candidates[0].aic;
        row![
            distribution.family().name(),
            *aic,
            behind,
            parameters_in_words(*distribution),
            *log_likelihood
        ]
    };
    Block::table("Candidates", Table::new(columns, fit.candidates.iter().map(row).collect()))
        .caption("The least AIC is the best. One under 2 behind fits about as well.")
}

fn model(fit: &LifetimeFit, unit: Unit) -> Block {
    let mut facts = vec![
        Fact::new("units", fit.units, Format::Count),
        Fact::new("  failed", fit.failures, Format::Count),
        Fact::new("  old when records began", fit.late_entries, Format::Count),
        Fact::new(format!("oldest ({})", unit.name()), fit.oldest, RATE),
    ];
    if fit.failures_in_intervals > 0 {
        facts.insert(
            2,
            Fact::new("    between two inspections", fit.failures_in_intervals, Format::Count),
        );
    }
    if let Some(chosen) =
        fit.candidates.iter().find(|candidate| Some(candidate.distribution) == fit.chosen)
    {
        facts.push(Fact::text("model", chosen.distribution.family().name()));
        facts.extend(named(chosen).map(|(name, estimate)| fact(format!("  {name}"), estimate)));
    }
    facts.extend(fit.median.map(|median| fact(format!("median life ({})", unit.name()), median)));
    Block::facts("Model", facts)
}

/// The data show survival only from the first entry, so the fit is drawn from there too.
fn survival(fit: &LifetimeFit, life: Distribution, unit: Unit) -> Block {
    let ln_survival = life.ln_survival();
    let fitted = curve(fit.first_entry, fit.oldest, |age| {
        (ln_survival(age) - ln_survival(fit.first_entry)).exp()
    });
    let seen = fit.survival.iter().map(|(age, surviving)| (*age, surviving.value));
    let last = fit.survival.last().map(|(_, surviving)| (fit.oldest, surviving.value));
    let chart = Chart::new(format!("age ({})", unit.name()), "share surviving")
        .with(
            if fit.failures_in_intervals > 0 { "Turnbull" } else { "Kaplan-Meier" },
            Style::Steps,
            [(fit.first_entry, 1.0)].into_iter().chain(seen).chain(last),
        )
        .with(life.family().name(), Style::Line, fitted);
    Block::chart("Fit", chart)
        .caption("The fit over the survival that the records show with no model.")
}

fn by_age(fit: &LifetimeFit, unit: Unit) -> Block {
    let columns = vec![
        Column::new("age", format!("age ({})", unit.name()), RATE),
        Column::new("rate", "failures a year", RATE),
        interval_column(),
    ];
    let row = |(age, hazard): &(f64, Estimate)| {
        let yearly = hazard.times(unit.in_a_year());
        row![*age, yearly.value, interval(Some(yearly))]
    };
    Block::table("By age", Table::new(columns, fit.hazards.iter().map(row).collect()))
        .caption("The failure rate of one unit that has reached each age.")
}
