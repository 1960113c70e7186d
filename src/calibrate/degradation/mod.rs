//! How fast each type of asset ages, and what work does for it:
//!
//! ```text
//! failures(asset, year) ~ Poisson(frailty × quantity × rate × Π multiplier(action in each year so far))
//! ```
//!
//! Crews go to the assets that fail, so a fit without the frailty understates both ageing and the
//! good that work does.

mod spells;

use std::collections::{BTreeMap, BTreeSet};

use chrono::{Datelike, NaiveDate};
use serde::{Deserialize, Serialize};

use self::spells::{FIRST_ACTION, RATE, RENEWED_RATE, Spells};
use super::{FEW_FAILURES, SUSPICIOUS_SILENCE, Window};
use crate::numerics::fitting::Estimate;
use crate::numerics::fitting::frailty::{self, FrailtyFit};
use crate::progress::Progress;
use crate::words::counted;

/// A multiplier is not identified if its logarithm has a greater standard error than this: its
/// interval would reach from half of it to twice it.
const LARGEST_ERROR: f64 = 0.35;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct TypeHistory {
    pub name: String,
    /// In force, for each unit of quantity.
    pub rate: Option<f64>,
    pub new_rate: Option<f64>,
    /// `none` is the first.
    pub actions: Vec<GivenAction>,
    pub assets: Vec<AssetHistory>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct GivenAction {
    pub name: String,
    pub multiplier: f64,
    pub renews: bool,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct AssetHistory {
    pub feeder: String,
    pub name: String,
    pub quantity: f64,
    /// In force.
    pub rate: Option<f64>,
    /// Its multiplier for `none`, in force.
    pub ageing: Option<f64>,
    pub installed: Option<NaiveDate>,
    pub retired: Option<NaiveDate>,
    /// Each job's day and its place among the type's actions, the earliest first.
    pub work: Vec<(NaiveDate, usize)>,
    pub failures: Vec<NaiveDate>,
}

impl AssetHistory {
    /// Whether it is still in service as this day ends.
    pub fn serves_on(&self, day: NaiveDate) -> bool {
        self.retired.is_none_or(|retired| retired > day)
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct TypeFit {
    pub name: String,
    pub assets: usize,
    pub failures: usize,
    /// For each unit of quantity, as the window opens. None if there is no fit.
    pub rate: Option<Estimate>,
    pub given_rate: Option<f64>,
    /// The same in the year of a renewal.
    pub renewed_rate: Option<Estimate>,
    pub multipliers: Vec<Multiplier>,
    pub frailty_variance: Option<Estimate>,
    /// Each calendar year, with the failures seen and those that the fit expects.
    pub years: Vec<(i32, f64, f64)>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Multiplier {
    pub action: String,
    pub given: f64,
    /// None if the history cannot identify it.
    pub fitted: Option<Estimate>,
    pub asset_years: usize,
}

impl Multiplier {
    pub fn value(&self) -> f64 {
        self.fitted.map_or(self.given, |fitted| fitted.value)
    }
}

/// Feeders whose outages cannot be naming assets: none does, where many failures were to be
/// expected. Counting their assets as never failing would drag every rate down.
pub fn unrecorded_feeders(types: &[TypeHistory], window: Window) -> BTreeSet<String> {
    let assets = types.iter().flat_map(|history| &history.assets);
    let recorded: BTreeSet<&String> =
        assets.filter(|asset| !asset.failures.is_empty()).map(|asset| &asset.feeder).collect();
    let exposure = |asset: &AssetHistory| {
        asset.quantity * window.within(asset.installed, asset.retired).years()
    };
    let mut expected: BTreeMap<&String, f64> = BTreeMap::new();
    for history in types {
        let (known, silent): (Vec<_>, Vec<_>) =
            history.assets.iter().partition(|asset| recorded.contains(&asset.feeder));
        let failures: usize = known.iter().map(|asset| asset.failures.len()).sum();
        let rate = failures as f64 / known.into_iter().map(exposure).sum::<f64>();
        let rate = if rate.is_finite() { rate } else { history.rate.unwrap_or(0.0) };
        for asset in silent {
            *expected.entry(&asset.feeder).or_default() += rate * exposure(asset);
        }
    }
    expected
        .into_iter()
        .filter(|(_, count)| *count >= SUSPICIOUS_SILENCE)
        .map(|(name, _)| name.clone())
        .collect()
}

/// The type's fit, and the rate of each of its assets at the window's end, where it has one.
pub fn fit(
    history: &TypeHistory,
    window: Window,
    progress: &Progress,
) -> (TypeFit, Vec<Option<f64>>) {
    let spells = Spells::of(history, window);
    let failures = (spells.failures_under(RATE) + spells.failures_under(RENEWED_RATE)) as usize;
    let found = (spells.failures_under(RATE) > 0.0)
        .then(|| regress(history, &spells, failures, progress))
        .flatten();
    let estimate = |covariate: usize| {
        let found = found.as_ref()?;
        Some(Estimate::lognormal(found.coefficients[covariate].exp(), found.errors[covariate]?))
    };
    let multiplier = |(index, action): (usize, &GivenAction)| Multiplier {
        action: action.name.clone(),
        given: action.multiplier,
        fitted: estimate(FIRST_ACTION + index),
        asset_years: spells.action_years[index],
    };
    let variance = |found: &FrailtyFit| {
        Estimate::lognormal(found.variance, found.variance_error.unwrap_or(f64::NAN))
    };
    let mut fit = TypeFit {
        name: history.name.clone(),
        assets: spells.assets,
        failures,
        rate: estimate(RATE),
        given_rate: history.rate,
        renewed_rate: estimate(RENEWED_RATE),
        multipliers: history
            .actions
            .iter()
            .enumerate()
            .filter(|(_, action)| !action.renews)
            .map(multiplier)
            .collect(),
        frailty_variance: found.as_ref().map(variance),
        years: found.as_ref().map(|found| by_year(&spells, found, window)).unwrap_or_default(),
        warnings: Vec::new(),
    };
    fit.warnings = warnings(&fit, history, &spells, window);
    let present_rate = |spell: &Option<(usize, frailty::Unit)>| {
        let (found, (cohort, unit)) = (found.as_ref()?, (*spell)?);
        let cohort = &spells.cohorts[cohort];
        let frailty =
            found.frailty(f64::from(unit.events), unit.size * cohort.expected(&found.coefficients));
        Some(frailty * unit.size * cohort.periods.last()?.rate(&found.coefficients))
            .filter(|rate| rate.is_finite())
    };
    (fit, spells.present.iter().map(present_rate).collect())
}

/// Fits every multiplier that can be told apart, then gives the vaguest its given value back until
/// all that remain are well identified.
fn regress(
    history: &TypeHistory,
    spells: &Spells,
    failures: usize,
    progress: &Progress,
) -> Option<FrailtyFit> {
    let width = FIRST_ACTION + history.actions.len();
    let identifiable = frailty::identifiable(&spells.cohorts, width);
    let is_free = |covariate: &usize| {
        let is_worth_trying =
            *covariate < FIRST_ACTION || (identifiable[*covariate] && failures >= FEW_FAILURES);
        is_worth_trying && spells.failures_under(*covariate) > 0.0
    };
    let mut free: Vec<usize> = (0..width).filter(is_free).collect();
    loop {
        let mut start = vec![0.0; width];
        for (index, action) in history
            .actions
            .iter()
            .enumerate()
            .filter(|(index, _)| !free.contains(&(FIRST_ACTION + index)))
        {
            start[FIRST_ACTION + index] = action.multiplier.max(1e-9).ln();
        }
        let sizes = spells
            .cohorts
            .iter()
            .map(|cohort| cohort.units.iter().map(|unit| unit.size).sum::<f64>());
        let exposure: f64 = spells
            .cohorts
            .iter()
            .zip(sizes)
            .map(|(cohort, size)| size * cohort.expected(&start))
            .sum();
        start[..FIRST_ACTION].fill((failures as f64 / exposure).ln());
        let found = frailty::fit(&spells.cohorts, &start, &free, &|| progress.stopped());
        let error = |covariate: &usize| {
            found.as_ref().and_then(|found| found.errors[*covariate]).unwrap_or(f64::MAX)
        };
        let vague = free
            .iter()
            .copied()
            .filter(|covariate| *covariate >= FIRST_ACTION && error(covariate) > LARGEST_ERROR);
        match vague.max_by(|left, right| error(left).total_cmp(&error(right))) {
            Some(vaguest) => free.retain(|covariate| *covariate != vaguest),
            None => return found,
        }
    }
}

/// Each asset's expected failures are taken at its posterior frailty, since work follows frailty.
fn by_year(spells: &Spells, found: &FrailtyFit, window: Window) -> Vec<(i32, f64, f64)> {
    let mut years: Vec<_> =
        (window.from.year()..=window.to.year()).map(|year| (year, 0.0, 0.0)).collect();
    for (cohort, first_year) in spells.cohorts.iter().zip(&spells.first_years) {
        let expected = cohort.expected(&found.coefficients);
        let weight = |unit: &frailty::Unit| {
            unit.size * found.frailty(f64::from(unit.events), unit.size * expected)
        };
        let weight: f64 = cohort.units.iter().map(weight).sum();
        let own_years = &mut years[(first_year - window.from.year()) as usize..];
        for ((_, seen, fitted), (period, events)) in
            own_years.iter_mut().zip(cohort.periods.iter().zip(&cohort.events))
        {
            *seen += events;
            *fitted += weight * period.exposure * period.rate(&found.coefficients);
        }
    }
    years
}

fn warnings(fit: &TypeFit, history: &TypeHistory, spells: &Spells, window: Window) -> Vec<String> {
    if fit.rate.is_none() {
        let cause = if fit.failures == 0 {
            "No failure names an asset of this type"
        } else {
            "Its failures give no fit"
        };
        return vec![format!("{cause}, so it keeps its given rate and multipliers.")];
    }
    let mut warnings = Vec::new();
    if fit.failures < FEW_FAILURES {
        warnings.push(format!(
            "The fit rests on only {}: take it as rough.",
            counted(fit.failures, "failure")
        ));
    }
    let idle = fit.multipliers[0].value();
    for (index, Multiplier { action, given, fitted, asset_years }) in
        fit.multipliers.iter().enumerate()
    {
        warnings.extend(match fitted {
            None => {
                let cause = if *asset_years == 0 {
                    "it has no year of it"
                } else {
                    "too few years or failures set it apart"
                };
                Some(format!(
                    "The history cannot identify the multiplier of `{action}` ({cause}), so it \
                     stays {given}."
                ))
            }
            Some(fitted) if index == 0 && fitted.value < 1.0 => Some(
                "Assets seem to improve when left alone. Some work may be missing from the \
                 records."
                    .to_string(),
            ),
            Some(fitted) if index > 0 && fitted.value >= idle => Some(format!(
                "In this history `{action}` does no better than `none`, so plans will not choose \
                 it."
            )),
            Some(_) => None,
        });
    }
    let logged = history
        .assets
        .iter()
        .flat_map(|asset| &asset.failures)
        .filter(|day| window.holds(**day))
        .count();
    if logged > fit.failures {
        let failures = counted(logged - fit.failures, "failure");
        warnings.push(format!(
            "Left out: {failures} dated before the asset was installed or after it was retired."
        ));
    }
    if spells.crowded_years > 0 {
        let years = counted(spells.crowded_years, "asset-year");
        warnings.push(format!(
            "In {years} with several jobs, only the one with the least given multiplier counts."
        ));
    }
    warnings
}
