//! From a line's record to its model. Wear cannot be seen, so its rate is the one at which today's
//! interval gives the failed hours on record.

use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, Gamma};

use super::{HOURS_A_YEAR, LineModel, MeanHours, Penalties};
use crate::error::{Error, Result};
use crate::model::line::Line;
use crate::numerics::minimise::root;
use crate::numerics::uncertainty::{Method, Uncertain};

/// What Jeffreys' prior expects of a record without any.
const ASSUMED_FAILURES: f64 = 0.5;
/// Of the mean times of inspections and jobs, as a share of each.
const WORK_DEVIATION: f64 = 0.1;
/// Keeps every product in the evaluator finite.
const LARGEST_FIGURE: f64 = 1e30;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Calibrated {
    pub line: Line,
    pub model: LineModel,
    /// What stands in for anything that the record lacks.
    pub assumptions: Vec<String>,
}

/// `repair_hours` serves only a line that has never failed. An error says what the record lacks.
pub fn calibrate(
    line: &Line,
    penalties: Penalties,
    repair_hours: Option<f64>,
) -> Result<Calibrated> {
    let refuse = |reason: &str| Error::input(format!("line {} {reason}", line.name));
    check(line).map_err(|reason| refuse(&reason))?;
    let mut assumptions = Vec::new();
    let mut assume = |text: String| assumptions.push(format!("Line {} {text}.", line.name));
    let (failures, repair) = match (line.failures.mean(), repair_hours) {
        (Some(repair), _) => (line.failures.count as f64, repair),
        (None, Some(repair)) => {
            assume(format!(
                "has no failure on record: half a failure is assumed, with repairs of {repair} \
                 hours"
            ));
            (ASSUMED_FAILURES, repair)
        }
        (None, None) => {
            return Err(refuse(
                "has no failure in line_events, so its wear and its repair time are unknown. \
                 Import its failures, or give --repair-hours to assume half a failure over its \
                 observed_years",
            ));
        }
    };
    if line.inspections.count == 0 {
        assume("has no inspection on record: inspections are assumed to take no time".to_string());
    }
    let (mut live_jobs, outage_jobs) = (line.live_jobs, line.outage_jobs);
    match (live_jobs.mean(), outage_jobs.mean()) {
        (None, None) => assume(
            "has no maintenance on record: jobs are assumed to be live and to take no time".into(),
        ),
        (_, None) => assume(
            "has no outage maintenance on record: every job is assumed to be done live".into(),
        ),
        // A share of one would mean that no inspection ever finds anything, against the record.
        (None, Some(hours)) => {
            assume(
                "has no live maintenance on record: one live job is assumed, as long as an outage \
                 job"
                .into(),
            );
            live_jobs.add(1, hours);
        }
        _ => {}
    }
    let mut model = LineModel {
        degradation_rate: 0.0,
        outage_share: outage_jobs.count as f64
            / (outage_jobs.count as f64 + live_jobs.count as f64).max(1.0),
        hours: MeanHours {
            repair,
            inspection: line.inspections.mean().unwrap_or(0.0),
            live_job: live_jobs.mean().unwrap_or(0.0),
            outage_job: outage_jobs.mean().unwrap_or(0.0),
            wait: line.wait_hours,
        },
        base_payment: line.base_payment,
        prices: line.prices,
        penalties,
    };
    model.degradation_rate =
        rate_for(&model, line, failures).filter(|_| model.outage_share < 1.0).ok_or_else(|| {
            refuse(&format!(
                "has {} failed hours in {} observed_years, which no rate of wear explains. Check \
                 both, and that line_events is in hours",
                failures * repair,
                line.observed_years
            ))
        })?;
    Ok(Calibrated { line: line.clone(), model, assumptions })
}

fn check(line: &Line) -> Result<(), String> {
    let least_span = LARGEST_FIGURE.recip();
    let figures = [
        ("observed_years", line.observed_years, least_span),
        ("inspection_days", line.inspection_days, least_span),
        ("base_payment", line.base_payment, 0.0),
        ("wait_hours", line.wait_hours, 0.0),
        ("inspection_cost", line.prices.inspection, 0.0),
        ("live_cost", line.prices.live_job, 0.0),
        ("outage_cost", line.prices.outage_job, 0.0),
        ("failure hours", line.failures.hours, 0.0),
        ("inspection hours", line.inspections.hours, 0.0),
        ("live_maintenance hours", line.live_jobs.hours, 0.0),
        ("outage_maintenance hours", line.outage_jobs.hours, 0.0),
    ];
    match figures.iter().find(|(_, value, least)| !(*least..=LARGEST_FIGURE).contains(value)) {
        Some((name, value, _)) => {
            Err(format!("has {name} of {value:e}. Import a figure above zero and below 1e30"))
        }
        None => Ok(()),
    }
}

/// Matching the count of failures matches their hours too, and still works when those are zero.
fn rate_for(model: &LineModel, line: &Line, failures: f64) -> Option<f64> {
    let excess = |log_rate: f64| {
        let model = LineModel { degradation_rate: log_rate.exp(), ..*model };
        (model.evaluate(line.inspection_days).failures_a_year * line.observed_years / failures).ln()
    };
    let is_possible = failures * model.hours.repair < line.observed_years * HOURS_A_YEAR;
    root(excess, -50.0, 25.0, 1e-14).map(f64::exp).filter(|_| is_possible)
}

impl Calibrated {
    /// The 95% interval of the degradation rate, from that of a Poisson count of failures.
    pub fn rate_interval(&self) -> [Option<f64>; 2] {
        let count = self.line.failures.count as f64;
        [(count, 0.025), (count + 1.0, 0.975)].map(|(shape, chance)| {
            rate_for(&self.model, &self.line, Gamma::new(shape, 1.0).ok()?.inverse_cdf(chance))
        })
    }

    /// The mean times of a repair, an inspection, a live job and an outage job, if `method` can
    /// take them.
    pub fn uncertain_hours(&self, method: Method) -> Result<[Uncertain; 4]> {
        let (failures, hours) = (&self.line.failures, &self.model.hours);
        let refuse = |need: &str| {
            Error::input(format!(
                "{need} failures or more, and line {} has {}",
                self.line.name, failures.count
            ))
        };
        let repair = failures
            .deviation()
            .and_then(|spread| Uncertain::sample_mean(hours.repair, spread, failures.count));
        let repair = repair.ok_or_else(|| refuse("the uncertainty of a repair time needs two"))?;
        if method.is_point_estimate() && failures.count < 6 {
            return Err(refuse("point estimates need six"));
        }
        let work = |mean: f64| Uncertain::normal(mean, WORK_DEVIATION * mean);
        Ok([repair, work(hours.inspection), work(hours.live_job), work(hours.outage_job)]
            .map(Uncertain::positive))
    }

    /// The model at one value of [`Self::uncertain_hours`].
    pub fn with_hours(&self, hours: &[f64]) -> LineModel {
        let wait = self.model.hours.wait;
        let hours = MeanHours {
            repair: hours[0],
            inspection: hours[1],
            live_job: hours[2],
            outage_job: hours[3],
            wait,
        };
        LineModel { hours, ..self.model }
    }
}
