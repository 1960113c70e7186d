//! Phrases that messages and reports share.

use chrono::{Datelike, Months, NaiveDate};
use serde_json::Value;

use crate::plan::vegetation::{
    Breach, ENERGY, Feeder, Mark, Objectives, Problem, Quarters, TRIMMING, UNRELIABILITY,
};
use crate::report::{Figures, Format};
use crate::words::{counted, some_of};

pub fn first_day(start: Option<NaiveDate>, quarter: usize) -> Option<NaiveDate> {
    start?.checked_add_months(Months::new(3 * quarter as u32))
}

/// "2027 Q1", "from 2027-02-15", or without a start "quarter 1".
pub fn quarter_name(start: Option<NaiveDate>, quarter: usize) -> String {
    match first_day(start, quarter) {
        Some(day) if day.day() == 1 && day.month0() % 3 == 0 => {
            format!("{} Q{}", day.year(), day.quarter())
        }
        Some(day) => format!("from {day}"),
        None => format!("quarter {}", quarter + 1),
    }
}

/// In full, and in at most eight characters.
pub fn mark_names(mark: Mark) -> (&'static str, &'static str) {
    match mark {
        Mark::Cheapest => ("least trimming", "cheapest"),
        Mark::LeastTotalCost => ("least total cost", "total"),
        Mark::Balanced => ("balanced", "balanced"),
        Mark::LeastEnergyCost => ("least energy cost", "energy"),
        Mark::MostReliable => ("most reliable", "reliable"),
    }
}

/// The limits that a schedule breaks. Empty if it keeps them all.
pub fn breaches(problem: &Problem, schedule: &[Quarters]) -> String {
    let words = |breach: Breach| match breach {
        Breach::Length { quarter, km } => {
            format!(
                "{} km over in quarter {}",
                Format::Significant(3).number(km - problem.km_limits[quarter]),
                quarter + 1
            )
        }
        Breach::Budget { spent } => {
            format!("{} over budget", Format::Money.number(spent - problem.budget.unwrap_or(0.0)))
        }
        Breach::Rule { feeder } => {
            format!("breaks the rule for {}", problem.feeders[feeder].title())
        }
        Breach::Repeated { feeder } => {
            format!("trims {} again for no gain", problem.feeders[feeder].title())
        }
    };
    some_of(problem.breaches(schedule).into_iter().map(words))
}

/// Why the forced trims do not fit and what would let them, and whether that is certain.
pub fn conflict(problem: &Problem) -> (String, bool) {
    let due = || problem.feeders.iter().filter(|feeder| !feeder.rule.permits(Quarters::NONE));
    if let Some(Feeder { name, length_km, .. }) =
        due().find(|feeder| problem.open(feeder).is_empty())
    {
        return (
            format!(
                "{name} is forced, but fits no quarter open to it. Raise --km-limit to {length_km}"
            ),
            true,
        );
    }
    let is_over = |(quarter, km): &(usize, f64)| *km > problem.km_room(*quarter);
    if let Some((quarter, km)) =
        problem.kilometres(&problem.forced()).into_iter().enumerate().find(is_over)
    {
        let (period, limit) = (quarter + 1, problem.km_limits[quarter]);
        let excess = format!(
            "the trims forced into quarter {period} come to {km:.1} km, and its limit is {limit}"
        );
        return (excess + ". Raise --km-limit, or force fewer", true);
    }
    let times = |feeder: &Feeder| feeder.rule.forced.count().max(1) as f64;
    let cost: f64 = due().map(|feeder| feeder.trim_cost * times(feeder)).sum();
    if cost > problem.money_room() {
        return (
            format!(
                "the forced trims are over budget. Raise --budget to {}, or force fewer",
                cost.ceil()
            ),
            true,
        );
    }
    let km: f64 = due().map(|feeder| feeder.length_km * times(feeder)).sum();
    let room: f64 = (0..problem.periods()).map(|quarter| problem.km_room(quarter)).sum();
    let unfitted = format!(
        "the {km:.1} km of forced trims were not fitted, whole, into the quarters' {room:.1} km"
    );
    (unfitted + ". Raise --km-limit or --periods, or force fewer", km > room)
}

/// What a plan means. `figures` are its stored ones.
pub fn sentence(
    scored: &Objectives,
    figures: &Figures,
    untrimmed: &Objectives,
    periods: usize,
) -> String {
    let figure = |key: &str| figures.get(key).and_then(|value| value.as_f64()).unwrap_or(0.0);
    let (trims, quarters) = (figure("trims") as usize, counted(periods, "quarter"));
    let work = match trims {
        0 => format!("Trim nothing for {quarters}."),
        _ => format!(
            "Spend {} on {} of {} km in all, over {quarters}.",
            Format::Money.number(scored[TRIMMING]),
            counted(trims, "trim"),
            Format::Count.number(figure("km"))
        ),
    };
    let (axis, format, [before, after]) = match figures.get("energy_cost") {
        Some(Value::Null) => {
            (UNRELIABILITY, Format::Significant(3), ["A customer's fault risk is then ", ""])
        }
        _ => (ENERGY, Format::Money, ["Tree faults then cost ", " in lost energy"]),
    };
    let against = match trims {
        0 => String::new(),
        _ => format!(", against {} with no trimming", format.number(untrimmed[axis])),
    };
    format!("{work} {before}{}{after}{against}.", format.number(scored[axis]))
}
