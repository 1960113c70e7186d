//! `calibrate lifetimes`: how long each kind of asset lasts, and so how likely each asset is to
//! fail.

mod input;
mod report;

use clap::{Args, ValueEnum};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use self::input::{Group, Input};
use super::changes::Changes;
use super::records::{Counts, Selection};
use super::{finished, gathered};
use crate::calibrate::DAYS_A_YEAR;
use crate::calibrate::lifetimes::{self, LifetimeFit, rate_and_ageing};
use crate::error::Result;
use crate::model::rates::{CalibratedValue, Parameter};
use crate::numerics::fitting::Family;
use crate::progress::Progress;
use crate::report::Report;
use crate::runs::{Case, Outcome, RunView, Source, Study};
use crate::settings::{RunSettings, defaults, whole};
use crate::words::counted;

/// No equipment is this many years old, so such ages are in another unit.
const OLDEST_CREDIBLE: f64 = 200.0;

pub struct Lifetimes;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "snake_case")]
enum Data {
    /// The imported table of lifetimes
    Lifetimes,
    /// Each asset's age at the first outage that names it, from its `installed` date
    Outages,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "snake_case")]
enum Unit {
    Years,
    Months,
    Days,
    Hours,
}

impl Unit {
    fn name(self) -> &'static str {
        ["years", "months", "days", "hours"][self as usize]
    }

    fn in_a_year(self) -> f64 {
        [1.0, 12.0, DAYS_A_YEAR, 24.0 * DAYS_A_YEAR][self as usize]
    }
}

#[derive(Debug, Clone, Args, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// Where the ages come from
    #[arg(long, value_name = "TABLE", default_value = "lifetimes")]
    data: Data,
    /// Only this group, or type of equipment [default: all]
    #[arg(long, value_name = "GROUP")]
    group: Option<String>,
    /// The type of equipment that the fit is for, where the lifetimes name none
    #[arg(long = "type", value_name = "TYPE")]
    equipment_type: Option<String>,
    /// Use this family [default: the one of least AIC]
    #[arg(long, value_name = "FAMILY", ignore_case = true)]
    family: Option<Family>,
    /// The unit of the ages in the table of lifetimes
    #[arg(long, value_name = "UNIT", default_value = "years")]
    unit: Unit,
    #[command(flatten)]
    outages: Selection,
    /// An asset's yearly ageing is the mean over this many coming years
    #[arg(long, value_name = "YEARS", default_value_t = 5)]
    #[arg(value_parser = whole(1u32, 50), help_heading = "Applying")]
    ageing_years: u32,
}

impl Default for Settings {
    fn default() -> Self {
        defaults()
    }
}

#[derive(Serialize, Deserialize)]
pub struct Summary {
    unit: Unit,
    /// With ages from the outage history.
    counts: Option<Counts>,
    fits: Vec<LifetimeFit>,
    changes: Changes,
}

impl Study for Lifetimes {
    const NAME: &'static str = "calibrate lifetimes";
    const ABOUT: &'static str =
        "Fit how long assets last, and give each a failure rate for its age";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep calibrate lifetimes",
        "gridkeep calibrate lifetimes --family weibull --type breaker --apply",
        "gridkeep calibrate lifetimes --data outages --cause equipment",
    ];

    type Settings = Settings;
    type Input = Input;
    type Summary = Summary;
    type Schedule = ();

    fn load(source: &Source, settings: &Settings, _: &RunSettings) -> Result<Input> {
        input::load(source, settings)
    }

    fn subject(input: &Input, _: &Settings) -> String {
        let units = counted(input.groups.iter().map(|group| group.lifetimes.len()).sum(), "unit");
        match &input.groups[..] {
            [only] => format!("{} · {units}", only.name),
            groups => format!("{} · {units}", counted(groups.len(), "group")),
        }
    }

    fn compute(case: &Case<Self>, progress: &Progress) -> Result<Outcome<Summary, ()>> {
        let Case { input, settings, .. } = case;
        progress.say("fitting six families");
        let fit = |group: &Group| {
            lifetimes::fit(&group.name, &group.lifetimes, settings.family, progress)
        };
        let mut fits: Vec<LifetimeFit> = input.groups.par_iter().map(fit).collect();
        let mut changes = Changes::default();
        for (group, fit) in input.groups.iter().zip(&mut fits) {
            rate_assets(group, fit, input.unit, settings.ageing_years, &mut changes);
        }
        let fitted = fits.iter().filter(|fit| fit.chosen.is_some()).count();
        let message = format!("{fitted} of {} fitted", counted(fits.len(), "group"));
        let warnings =
            [input.warnings.clone(), gathered(fits.iter().map(|fit| (&fit.group, &fit.warnings)))]
                .concat();
        finished(
            Summary { unit: input.unit, counts: input.counts.clone(), fits, changes },
            message,
            warnings,
            progress,
        )
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        Ok(report::of(&run.summary))
    }

    fn calibrated_values(summary: &Summary) -> Vec<CalibratedValue> {
        summary.changes.values()
    }
}

/// Gives each asset of the group's type the rate and the ageing of its age.
fn rate_assets(
    group: &Group,
    fit: &mut LifetimeFit,
    unit: Unit,
    ageing_years: u32,
    changes: &mut Changes,
) {
    let Some(life) = fit.chosen.filter(|_| !group.assets.is_empty()) else { return };
    let oldest = fit.oldest / unit.in_a_year();
    if oldest > OLDEST_CREDIBLE {
        fit.warnings.push(format!(
            "An age of {oldest:.0} years is not credible, so no asset gets a rate. Check --unit."
        ));
        return;
    }
    let (mut undated, mut older) = (0, 0);
    for asset in &group.assets {
        let rated =
            asset.age.and_then(|age| rate_and_ageing(life, unit.in_a_year(), age, ageing_years));
        let Some((rate, ageing)) = rated else {
            undated += 1;
            continue;
        };
        older += usize::from(asset.age.is_some_and(|age| age > oldest));
        changes.add(
            Parameter::AssetRate,
            &asset.feeder,
            &asset.name,
            asset.rate,
            rate * asset.units,
        );
        changes.add(Parameter::AssetAgeing, &asset.feeder, &asset.name, asset.ageing, ageing);
    }
    if undated > 0 {
        let assets = counted(undated, "asset");
        fit.warnings.push(format!(
            "No rate for {assets} without an `installed` date, or of an age that the fit rules \
             out."
        ));
    }
    if older > 0 {
        let assets = counted(older, "asset");
        fit.warnings.push(format!(
            "The fit extrapolates for {assets} older than {oldest:.0} years, the oldest age seen."
        ));
    }
}
