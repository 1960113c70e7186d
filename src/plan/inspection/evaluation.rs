//! The one evaluator: the steady state of a line's chain in closed form, and what it costs.
//!
//! The three wear stages differ only in where wear leads. So each is as likely as the one before
//! times the chance that wear comes before a job, and every other state follows from its stage.

use serde::{Deserialize, Serialize};

use crate::model::line::WorkPrices;

pub const HOURS_A_YEAR: f64 = 8760.0;
pub const HOURS_A_MONTH: f64 = 730.0;

/// Where the published formula takes hours for months.
const PUBLISHED_HOURS_A_MONTH: f64 = 24.0 * 30.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Objective {
    Cost,
    Unavailability,
}

impl Objective {
    pub fn name(self) -> &'static str {
        match self {
            Self::Cost => "cost",
            Self::Unavailability => "unavailability",
        }
    }
}

/// A minute out of service costs a minute's base payment times a factor.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Penalties {
    pub planned_factor: f64,
    pub forced_factor: f64,
    /// After this long, a fault is charged at the planned factor.
    pub forced_minutes: f64,
    /// Ends the forced factor 720 times too early, as the published results do.
    pub as_published: bool,
}

impl Penalties {
    /// The mean factor over the time spent in exponential repairs with this mean.
    fn fault_factor(&self, repair_hours: f64) -> f64 {
        let hours = self.forced_minutes
            / 60.0
            / if self.as_published { PUBLISHED_HOURS_A_MONTH } else { 1.0 };
        let late_share = if hours > 0.0 { (-hours / repair_hours).exp() } else { 1.0 };
        self.forced_factor + (self.planned_factor - self.forced_factor) * late_share
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct MeanHours {
    pub repair: f64,
    pub inspection: f64,
    pub live_job: f64,
    pub outage_job: f64,
    pub wait: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct LineModel {
    /// From one wear stage to the next, an hour.
    pub degradation_rate: f64,
    /// The share of jobs that need an outage. It is also the chance that an inspection finds
    /// nothing.
    pub outage_share: f64,
    pub hours: MeanHours,
    pub base_payment: f64,
    pub prices: WorkPrices,
    pub penalties: Penalties,
}

/// Money is for a month.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Evaluation {
    pub monthly_cost: f64,
    pub planned_penalty: f64,
    pub forced_penalty: f64,
    pub work_cost: f64,
    pub unavailability: f64,
    pub planned_unavailability: f64,
    pub forced_unavailability: f64,
    pub failures_a_year: f64,
    pub inspections_a_year: f64,
}

impl Evaluation {
    pub fn of(&self, objective: Objective) -> f64 {
        match objective {
            Objective::Cost => self.monthly_cost,
            Objective::Unavailability => self.unavailability,
        }
    }
}

/// What one inspection or one failure brings with it, on average.
#[derive(Debug, Clone, Copy)]
pub(super) struct Consequences {
    /// Until the line is in a wear stage again.
    pub hours: f64,
    pub down_hours: f64,
    pub penalty: f64,
    pub work_cost: f64,
}

impl Consequences {
    /// In the unit that gives the objective when multiplied by events an hour.
    pub fn of(&self, objective: Objective) -> f64 {
        match objective {
            Objective::Cost => HOURS_A_MONTH * (self.penalty + self.work_cost),
            Objective::Unavailability => self.down_hours,
        }
    }
}

impl LineModel {
    /// The chances that an inspection leads to a live job, and to an outage job.
    pub(super) fn job_chances(&self) -> (f64, f64) {
        let finds = 1.0 - self.outage_share;
        (finds * finds, finds * self.outage_share)
    }

    pub(super) fn after_inspection(&self) -> Consequences {
        let (live, outage) = self.job_chances();
        let (hours, prices) = (&self.hours, &self.prices);
        let down_hours = outage * hours.outage_job;
        Consequences {
            hours: hours.inspection + live * hours.live_job + outage * hours.wait + down_hours,
            down_hours,
            penalty: self.base_payment / HOURS_A_MONTH * self.penalties.planned_factor * down_hours,
            work_cost: prices.inspection + live * prices.live_job + outage * prices.outage_job,
        }
    }

    pub(super) fn after_failure(&self) -> Consequences {
        let hours = self.hours.repair;
        let penalty =
            self.base_payment / HOURS_A_MONTH * self.penalties.fault_factor(hours) * hours;
        Consequences { hours, down_hours: hours, penalty, work_cost: 0.0 }
    }

    /// The probability of each wear stage, and then the inspections and the failures an hour.
    pub(super) fn steady_state(&self, interval_days: f64) -> ([f64; 3], f64, f64) {
        let inspection_rate = 1.0 / (24.0 * interval_days);
        let wears = self.degradation_rate
            / (self.degradation_rate + inspection_rate * (1.0 - self.outage_share));
        let stages = [1.0, wears, wears * wears];
        let in_service = stages[0] + stages[1] + stages[2];
        let (inspections, failures) =
            (in_service * inspection_rate, stages[2] * self.degradation_rate);
        let share = 1.0
            / (in_service
                + inspections * self.after_inspection().hours
                + failures * self.hours.repair);
        (stages.map(|stage| stage * share), inspections * share, failures * share)
    }

    /// An infinite interval is the line without maintenance.
    pub fn evaluate(&self, interval_days: f64) -> Evaluation {
        let (_, inspections, failures) = self.steady_state(interval_days);
        let (inspection, failure) = (self.after_inspection(), self.after_failure());
        let planned_penalty = HOURS_A_MONTH * inspections * inspection.penalty;
        let forced_penalty = HOURS_A_MONTH * failures * failure.penalty;
        let work_cost = HOURS_A_MONTH * inspections * inspection.work_cost;
        let (planned, forced) =
            (inspections * inspection.down_hours, failures * failure.down_hours);
        Evaluation {
            monthly_cost: planned_penalty + forced_penalty + work_cost,
            planned_penalty,
            forced_penalty,
            work_cost,
            unavailability: planned + forced,
            planned_unavailability: planned,
            forced_unavailability: forced,
            failures_a_year: HOURS_A_YEAR * failures,
            inspections_a_year: HOURS_A_YEAR * inspections,
        }
    }
}
