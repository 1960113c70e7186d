//! `--draws`: how sure each rate and multiplier is, and how much of a plan's work survives that.

use std::f64::consts::FRAC_1_SQRT_2;

use clap::Args;
use serde::{Deserialize, Serialize};

use crate::calibrate::zones;
use crate::error::Result;
use crate::model::feeder::{EquipmentType, Feeder, Network};
use crate::model::rates::{Applied, Parameter};
use crate::plan::distribution::risk::draws::{Doubts, FeederDoubts, Tally};
use crate::plan::distribution::{Problem, Schedule};
use crate::report::{Block, Cell, Fact, Format};
use crate::settings::{defaults, number, whole};
use crate::store::Store;
use crate::store::applied::AppliedValues;
use crate::words::counted;

/// A job that this share of the draws keeps is firm.
const FIRM: f64 = 0.8;
const SHARE: Format = Format::Percent(0);

#[derive(Debug, Clone, Args, Serialize, Deserialize)]
#[serde(default)]
pub struct DrawSettings {
    /// Plan again for this many draws of the rates and multipliers, such as 100, and mark each job
    /// with the share that kept it
    #[arg(long, value_name = "N", value_parser = whole(1usize, 10_000), help_heading = "Risk")]
    pub draws: Option<usize>,
    /// In a draw, the standard deviation of a rate that has no interval: 0.3 is about 30%
    #[arg(long, value_name = "FRACTION", default_value_t = 0.3)]
    #[arg(value_parser = number(0.0, 2.0), help_heading = "Risk")]
    pub rate_spread: f64,
    /// The same for a multiplier
    #[arg(long, value_name = "FRACTION", default_value_t = 0.1)]
    #[arg(value_parser = number(0.0, 1.0), help_heading = "Risk")]
    pub multiplier_spread: f64,
}

impl Default for DrawSettings {
    fn default() -> Self {
        defaults()
    }
}

/// The doubts of the applied calibrations, and the stated ones where those have none.
pub fn doubts(store: &Store, network: &Network, stated: &DrawSettings) -> Result<Doubts> {
    let spreads = Spreads {
        // A rate's doubt is half its type's and half its own, by variance.
        stated: stated.rate_spread * FRAC_1_SQRT_2,
        rates: store.applied(Parameter::AssetRate)?,
        feeders: store.applied(Parameter::FeederSpread)?,
        zones: store.applied(Parameter::ZoneSpread)?,
        assets: store.applied(Parameter::AssetSpread)?,
    };
    let (of_types, of_actions) =
        (store.applied(Parameter::TypeSpread)?, store.applied(Parameter::MultiplierSpread)?);
    let or =
        |applied: Option<Applied>, stated: f64| applied.map_or(stated, |applied| applied.value);
    let multipliers = |kind: &EquipmentType| {
        let actions = kind.actions.iter();
        actions
            .map(|action| or(of_actions.get(&kind.name, &action.name), stated.multiplier_spread))
            .collect()
    };
    Ok(Doubts {
        types: network
            .types
            .iter()
            .map(|kind| or(of_types.get(&kind.name, ""), spreads.stated))
            .collect(),
        multipliers: network.types.iter().map(multipliers).collect(),
        feeders: network.feeders.iter().map(|feeder| spreads.of(feeder)).collect(),
    })
}

struct Spreads {
    stated: f64,
    rates: AppliedValues,
    feeders: AppliedValues,
    zones: AppliedValues,
    assets: AppliedValues,
}

impl Spreads {
    fn of(&self, feeder: &Feeder) -> FeederDoubts {
        let Feeder { name, sections, assets, .. } = feeder;
        // A level or a zone's factor says nothing of rates that a later calibration replaced.
        let latest =
            assets.names.iter().filter_map(|asset| Some(self.rates.get(name, asset)?.order)).max();
        let level = self.feeders.get(name, "").filter(|level| Some(level.order) >= latest);
        let zone = |head: usize| {
            (
                head,
                level
                    .and(self.zones.get(name, &sections.names[head]))
                    .map_or(0.0, |zone| zone.value),
            )
        };
        let own =
            |asset: &String| self.assets.get(name, asset).map_or(self.stated, |own| own.value);
        FeederDoubts {
            level: level.map(|level| level.value),
            zones: zones::heads(sections).into_iter().map(zone).collect(),
            assets: assets.names.iter().map(own).collect(),
        }
    }
}

/// What the draws made of a plan's first year.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct DrawFigures {
    /// Those that gave a plan. Every share is of these.
    pub count: usize,
    /// Those in which no plan met the limits, so that the nearest was taken.
    pub out_of_reach: usize,
    pub jobs: usize,
    /// Those that at least 80% of the draws keep, and those that under half do.
    pub firm_jobs: usize,
    pub doubtful_jobs: usize,
    /// The share of the spending that a draw keeps, on average.
    pub spending_kept: Option<f64>,
}

impl DrawFigures {
    /// Nothing if no draw gave a plan.
    pub fn new(tally: &Tally, problem: &Problem, schedule: &Schedule) -> Option<Self> {
        let mut figures =
            Self { count: tally.solved, out_of_reach: tally.out_of_reach, ..Self::default() };
        let (mut spent, mut spent_kept) = (0.0, 0.0);
        for ((asset, period, action), kept) in schedule.jobs().zip(&tally.kept) {
            if problem.year_of(period) == 0 {
                let (share, cost) =
                    (f64::from(*kept) / tally.solved as f64, problem.action_cost(asset, action));
                figures.jobs += 1;
                figures.firm_jobs += usize::from(share >= FIRM);
                figures.doubtful_jobs += usize::from(share < 0.5);
                (spent, spent_kept) = (spent + cost, spent_kept + share * cost);
            }
        }
        figures.spending_kept = (spent > 0.0).then(|| spent_kept / spent);
        (tally.solved > 0).then_some(figures)
    }

    /// For the plan's summary.
    pub fn sentence(&self) -> Option<String> {
        (self.jobs > 0).then(|| {
            format!(
                "{} of the first year's {} stayed in at least {} of {} of the rates.",
                Format::Count.number(self.firm_jobs as f64),
                counted(self.jobs, "job"),
                SHARE.number(FIRM),
                counted(self.count, "draw")
            )
        })
    }
}

/// Says so if some of the `asked` draws gave no plan.
pub fn warning(asked: usize, tallies: &[Tally]) -> Option<String> {
    let fewest = tallies.iter().map(|tally| tally.solved).min().filter(|fewest| *fewest < asked)?;
    Some(format!(
        "Only {fewest} of {} gave a plan, and each job's share is of those.",
        counted(asked, "draw")
    ))
}

pub fn block(figures: &DrawFigures) -> Block {
    let mut facts = vec![
        Fact::new("draws of the rates and multipliers", figures.count, Format::Count),
        Fact::new("  in which no plan meets the limits", figures.out_of_reach, Format::Count),
        Fact::new("jobs in the first year", figures.jobs, Format::Count),
        Fact::new(
            format!("  kept by {} of the draws or more", SHARE.number(FIRM)),
            figures.firm_jobs,
            Format::Count,
        ),
        Fact::new("  kept by under half", figures.doubtful_jobs, Format::Count),
        Fact::new("of their cost, a draw keeps on average", figures.spending_kept, SHARE),
    ];
    facts.retain(|fact| fact.value != Cell::Empty);
    Block::facts("Draws", facts).caption("The work list has each job's share, under \"kept\".")
}
