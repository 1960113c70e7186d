//! How long assets last: six families ranked by AIC, and what the best says about each age.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::degradation::{AssetHistory, TypeHistory};
use super::{Candidate, DAYS_A_YEAR, FEW_FAILURES, Window, spread};
use crate::numerics::fitting::censored::{Lifetime, Sample};
use crate::numerics::fitting::{Distribution, Estimate, Family, Fit, kaplan_meier, turnbull};
use crate::progress::Progress;
use crate::words::counted;

const CURVE_POINTS: usize = 150;

/// A fit extrapolates when most of the failures that it predicts come after this many times the
/// oldest age seen.
const FAR_BEYOND: f64 = 2.0;

/// Some families' hazards are zero or infinite at birth, so a younger asset is given this age in
/// years.
const YOUNGEST: f64 = 0.5;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct LifetimeFit {
    pub group: String,
    pub units: usize,
    pub failures: usize,
    /// The failures that are known only to lie between two ages.
    pub failures_in_intervals: usize,
    pub late_entries: usize,
    /// The age at which the first unit came under watch. The data say nothing of younger ones.
    pub first_entry: f64,
    pub oldest: f64,
    /// The least AIC first.
    pub candidates: Vec<Candidate>,
    /// The best, unless another family was asked for.
    pub chosen: Option<Distribution>,
    pub median: Option<Estimate>,
    /// Kaplan–Meier, or Turnbull if any failure lies in an interval.
    pub survival: Vec<(f64, Estimate)>,
    /// The chosen fit's failure rate at round ages.
    pub hazards: Vec<(f64, Estimate)>,
    pub warnings: Vec<String>,
}

pub fn fit(
    group: &str,
    lifetimes: &[Lifetime],
    wanted: Option<Family>,
    progress: &Progress,
) -> LifetimeFit {
    let sample = Sample::new(lifetimes);
    let mut warnings = Vec::new();
    let fits = ranked(&sample, progress, &mut warnings);
    let asked = fits.iter().find(|fit| Some(fit.distribution.family()) == wanted);
    if let (Some(family), None, Some(_)) = (wanted, asked, fits.first()) {
        warnings
            .push(format!("There is no {} fit, so the best of the others is used.", family.name()));
    }
    let chosen = asked.or(fits.first());
    let (failures, oldest) = (sample.failures() as usize, sample.oldest());
    if let Some(fit) = chosen {
        if failures < FEW_FAILURES {
            warnings.push(format!(
                "The fit rests on only {}: take it as rough.",
                counted(failures, "failure")
            ));
        }
        if fit.distribution.survival(FAR_BEYOND * oldest) > (-1.0_f64).exp() {
            warnings.push(format!(
                "The fit extrapolates: its typical life is far beyond the oldest age seen, \
                 {oldest}. Trust its failure rates up to that age only."
            ));
        }
    }
    let failures_in_intervals = sample.failures_in_intervals() as usize;
    let curve = match failures_in_intervals {
        0 => kaplan_meier::survival_curve(&sample),
        _ => turnbull::survival_curve(&sample)
            .into_iter()
            .map(|(age, share)| (age, Estimate::given(share)))
            .collect(),
    };
    let hazard_at =
        |age: f64| Some((age, chosen?.estimate(|distribution| distribution.hazard(age))?));
    LifetimeFit {
        group: group.to_string(),
        units: sample.units() as usize,
        failures,
        failures_in_intervals,
        late_entries: sample.late_entries() as usize,
        first_entry: lifetimes.iter().map(|unit| unit.entry).fold(oldest, f64::min),
        oldest,
        candidates: fits.iter().map(Candidate::from).collect(),
        chosen: chosen.map(|fit| fit.distribution),
        median: chosen.and_then(|fit| fit.estimate(|distribution| distribution.quantile(0.5))),
        survival: spread(curve.len(), CURVE_POINTS).map(|index| curve[index]).collect(),
        hazards: round_ages(oldest).filter_map(hazard_at).collect(),
        warnings,
    }
}

fn ranked(sample: &Sample, progress: &Progress, warnings: &mut Vec<String>) -> Vec<Fit> {
    let has_intervals = sample.failures_in_intervals() > 0.0;
    if sample.exposure() == 0.0 && has_intervals {
        warnings.push("No unit was seen working after its entry, so no fit exists.".to_string());
        return Vec::new();
    }
    if sample.exposure() == 0.0 {
        warnings.push(
            "No unit was watched for any time (each age equals its entry age), so no fit exists."
                .to_string(),
        );
        return Vec::new();
    }
    let families = match sample.distinct_failures() {
        0 => {
            // The rule of three: the one-sided 95% bound on a rate after no events.
            let bound = 3.0 / sample.exposure();
            warnings.push(format!(
                "No unit failed, so no fit exists. With 95% confidence the rate is below \
                 {bound:.2e}."
            ));
            return Vec::new();
        }
        distinct if distinct == 1 || sample.allows_one_life() => {
            let has_older = !sample.allows_one_life();
            let cause = match (sample.failures() > 1.0, has_older) {
                (true, _) if has_intervals => "All failures may be at one age",
                (true, _) => "All failures are at one age",
                (false, true) => "There is only one failure",
                (false, false) => "There is one failure, and no survivor is older",
            };
            let verdict = if has_older { "can be trusted" } else { "exists" };
            warnings.push(format!(
                "{cause}, so no two-parameter fit {verdict}. Only the exponential is given."
            ));
            &Family::ALL[..1]
        }
        _ => &Family::ALL[..],
    };
    let mut fits = Vec::new();
    for family in families {
        match sample.fit(*family, &|| progress.stopped()) {
            Some(fit) => fits.push(fit),
            None => warnings.push(format!(
                "The {} was skipped: {}.",
                family.name(),
                why_not(*family, sample.first_failure())
            )),
        }
    }
    fits.sort_by(|left, right| left.aic().total_cmp(&right.aic()));
    fits
}

fn why_not(family: Family, first_failure: Option<f64>) -> &'static str {
    match family {
        _ if family.needs_positive_times() && first_failure == Some(0.0) => {
            "it allows no failure at age 0. Give such a failure its real age, however small"
        }
        Family::Gompertz => "it needs a failure rate that rises with age, and not too abruptly",
        _ => "its likelihood has no maximum on these ages",
    }
}

/// Ten to twenty-five round ages, up to about the oldest.
fn round_ages(oldest: f64) -> impl Iterator<Item = f64> {
    let decade = 10.0_f64.powf((oldest / 10.0).log10().floor());
    let step = [5.0, 2.0, 1.0]
        .into_iter()
        .map(|lead| lead * decade)
        .find(|step| oldest / step >= 10.0)
        .unwrap_or(decade);
    (1..=25).map(move |index| f64::from(index) * step).take_while(move |age| *age < oldest + step)
}

/// The yearly failure rate at an age in years, and the steady yearly factor that takes it to the
/// rate of `years` later. A `year` is that many of the fit's units. None where the fit gives no
/// usable rate.
pub fn rate_and_ageing(life: Distribution, year: f64, age: f64, years: u32) -> Option<(f64, f64)> {
    let (age, years) = (age.max(YOUNGEST), f64::from(years));
    let yearly = |age: f64| year * life.hazard(age * year);
    let (rate, ageing) = (yearly(age), (yearly(age + years) / yearly(age)).powf(1.0 / years));
    (rate.is_normal() && ageing.is_normal()).then_some((rate, ageing))
}

fn renewals(kind: &TypeHistory, asset: &AssetHistory) -> impl Iterator<Item = NaiveDate> {
    asset.work.iter().filter(|(_, action)| kind.actions[*action].renews).map(|(day, _)| *day)
}

/// Years from its installation or its latest renewal to the start of a day.
pub fn age_on(kind: &TypeHistory, asset: &AssetHistory, day: NaiveDate) -> Option<f64> {
    let new_on =
        renewals(kind, asset).filter(|renewal| *renewal < day).chain(asset.installed).max()?;
    Some((day - new_on).num_days().max(0) as f64 / DAYS_A_YEAR)
}

/// The asset as watched from the window's start until it first fails, is renewed or is retired.
pub fn first_failure(kind: &TypeHistory, asset: &AssetHistory, window: Window) -> Option<Lifetime> {
    let service = window.within(asset.installed, asset.retired);
    let watched = service.within(None, renewals(kind, asset).find(|day| service.holds(*day)));
    let entry = age_on(kind, asset, watched.from).filter(|_| watched.days() > 0)?;
    let failure = asset.failures.iter().filter(|day| watched.holds(**day)).min();
    // A failure is put at noon, so that none is at age zero.
    let days =
        failure.map_or(watched.days() as f64, |day| (*day - watched.from).num_days() as f64 + 0.5);
    Some(Lifetime::new(entry + days / DAYS_A_YEAR, failure.is_some(), entry))
}
