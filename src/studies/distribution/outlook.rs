//! The years after a plan's own: those that `--look-ahead` planned, or else a warning of a cliff.

use serde::{Deserialize, Serialize};

use super::phrases::{Calendar, SAIFI, shown_if};
use crate::error::Result;
use crate::plan::distribution::year_after::{self, YearAfter};
use crate::plan::distribution::{Goal, Limits, Problem, Schedule, Score};
use crate::progress::Progress;
use crate::report::{Block, Column, Format, Table};
use crate::row;

/// The year after is a cliff if it takes this many times the work of the plan's dearest year.
const CLIFF: f64 = 1.5;
/// A plan that spends under this share of a year's budget could have worked ahead with the rest.
const UNSPENT: f64 = 0.9;

/// What the search planned beyond the plan's own years. None of it is committed to.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Outlook {
    pub years: usize,
    /// For each of those years, like the four after it.
    pub saifi: Vec<f64>,
    pub saidi_hours: Option<Vec<f64>>,
    pub preventive: Vec<f64>,
    pub corrective: Vec<f64>,
    pub jobs: Vec<usize>,
    /// Of the plan and its outlook together, discounted to today.
    pub whole_cost: f64,
    /// The objective over all those years and its bound, between which the plan's gap lies.
    pub whole_value: f64,
    pub whole_bound: Option<f64>,
}

impl Outlook {
    /// `whole` has the outlook's years after the plan's `own`.
    pub fn new(whole: &Problem, score: &Score, own: usize, value: f64, bound: Option<f64>) -> Self {
        let later = |by_period: &[f64]| score.yearly(by_period).split_off(own);
        let jobs = score.jobs.chunks(whole.terms.periods_per_year).skip(own);
        Self {
            years: whole.years() - own,
            saifi: later(&score.saifi),
            saidi_hours: whole.has_repair_hours().then(|| later(&score.saidi)),
            preventive: later(&score.preventive),
            corrective: later(&score.corrective),
            jobs: jobs.map(|year| year.iter().sum()).collect(),
            whole_cost: score.cost,
            whole_value: value,
            whole_bound: bound,
        }
    }

    /// The plan has `own` years.
    pub fn block(&self, own: usize, calendar: Calendar) -> Block {
        let columns = vec![
            Column::new("when", "year", Format::Text),
            Column::new("jobs", "jobs", Format::Count),
            Column::new("preventive", "work", Format::Money),
            Column::new("corrective", "repairs", Format::Money),
            Column::new("saifi", "SAIFI", SAIFI),
            shown_if(self.saidi_hours.is_some(), "saidi_hours", "SAIDI (h)", SAIFI),
        ];
        let line = |year: usize| {
            row![
                calendar.year(own + year),
                self.jobs[year],
                self.preventive[year],
                self.corrective[year],
                self.saifi[year],
                self.saidi_hours.as_ref().map(|hours| hours[year]),
            ]
        };
        Block::table("Outlook", Table::new(columns, (0..self.years).map(line).collect()))
            .caption("The years that the plan looked ahead to, under its last year's limits.")
    }
}

/// A warning, if holding a plan's limits for one more year would take far more than it ever spends.
/// A plan under a budget alone is held to its worst year, if it leaves money unspent.
pub fn cliff(
    problem: &Problem,
    goal: Goal,
    limits: &Limits,
    schedule: &Schedule,
    progress: &Progress,
) -> Result<Option<String>> {
    let score = problem.evaluate(schedule);
    let spending = score.yearly(&score.preventive);
    let leaves_money =
        spending.iter().zip(&limits.yearly_budget).any(|(spent, budget)| *spent < UNSPENT * budget);
    let (held, what) = match goal {
        Goal::LeastSaifi if leaves_money => {
            (limits.with_saifi(score.worst_saifi(), problem.years()), "its SAIFI")
        }
        _ => (limits.clone(), "its limits"),
    };
    if held.each(1).iter().all(|(limit, _)| limit.is_resource()) {
        return Ok(None);
    }
    let (year, dearest) = (problem.years() + 1, spending.iter().copied().fold(0.0, f64::max));
    let trouble = match year_after::holding(problem, schedule, &held, progress)? {
        Some(YearAfter::Impossible) => format!("no work could hold {what} in year {year}"),
        Some(YearAfter::Takes(work)) if work > CLIFF * dearest => {
            let [work, dearest] = [work, dearest].map(|money| Format::Money.number(money));
            format!(
                "holding {what} in year {year} would take about {work} of work, against {dearest} \
                 in its dearest year"
            )
        }
        _ => return Ok(None),
    };
    Ok(Some(format!("This plan leaves a cliff: {trouble}. Plan for that with --look-ahead 5.")))
}
