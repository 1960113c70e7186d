//! Major event days, by the 2.5 beta method of IEEE 1366.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{Datelike, NaiveDate};

use super::{Scope, Served};
use crate::model::outage::{Month, OutageSummary, Period};

const YEARS_BEFORE: i32 = 5;
const BETAS: f64 = 2.5;

/// With fewer earlier days than this, a year's own days go into its threshold too.
const FEWEST_EARLIER_DAYS: usize = 30;

/// They belong to the whole system, so they are the same days whichever feeder or cause is looked
/// at.
#[derive(Debug, Clone, Default)]
pub struct MajorEvents {
    pub days: BTreeSet<NaiveDate>,
    /// The whole system's SAIDI on each day that had an outage.
    pub daily: BTreeMap<NaiveDate, f64>,
    /// Each year's threshold of daily SAIDI, in minutes. See `has_customer_counts`.
    pub thresholds: BTreeMap<i32, f64>,
    /// Without them the thresholds are in customer minutes, which picks the same days as any
    /// steady count would.
    pub has_customer_counts: bool,
}

impl MajorEvents {
    pub fn find(summary: &OutageSummary, served: &Served) -> Self {
        let months: BTreeSet<Month> = summary.days.keys().map(|day| Month::of(*day)).collect();
        let count = |month: Month| {
            served.count(Scope::Whole, month.period()).ok().map(|count| (month, count))
        };
        let counts: Option<BTreeMap<Month, f64>> = months.into_iter().map(count).collect();
        let divisor =
            |day: NaiveDate| counts.as_ref().map_or(1.0, |counts| counts[&Month::of(day)]);
        let with_outages = summary.days.iter().filter(|(_, tally)| tally.customer_minutes > 0.0);
        let daily: BTreeMap<NaiveDate, f64> = with_outages
            .map(|(day, tally)| (*day, tally.customer_minutes / divisor(*day)))
            .collect();

        let logarithms = |first_year: i32, years: i32| -> Vec<f64> {
            let period = Period::of_years(first_year, years);
            daily.range(period.first..=period.last).map(|(_, saidi)| saidi.ln()).collect()
        };
        let years: BTreeSet<i32> = daily.keys().map(Datelike::year).collect();
        let threshold_of = |year: i32| {
            let mut sample = logarithms(year - YEARS_BEFORE, YEARS_BEFORE);
            if sample.len() < FEWEST_EARLIER_DAYS {
                sample.extend(logarithms(year, 1));
            }
            Some((year, threshold(&sample)?))
        };
        let thresholds: BTreeMap<i32, f64> = years.into_iter().filter_map(threshold_of).collect();
        // The margin keeps rounding from making major events of days that are all alike.
        let is_major = |day: &NaiveDate| {
            thresholds.get(&day.year()).is_some_and(|top| daily[day] > top * (1.0 + 1e-9))
        };
        let days = daily.keys().copied().filter(is_major).collect();
        Self { days, daily, thresholds, has_customer_counts: counts.is_some() }
    }
}

fn threshold(logarithms: &[f64]) -> Option<f64> {
    let count = logarithms.len() as f64;
    let alpha = logarithms.iter().sum::<f64>() / count;
    let beta = (logarithms.iter().map(|value| (value - alpha).powi(2)).sum::<f64>()
        / (count - 1.0))
        .sqrt();
    (logarithms.len() >= 2).then(|| (alpha + BETAS * beta).exp())
}
