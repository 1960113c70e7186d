//! Periods, limits and conflicts in the user's words.

use chrono::{Datelike, Months, NaiveDate};

use crate::plan::distribution::exact::Conflict;
use crate::plan::distribution::{Limit, Limits, Problem, Schedule, Score};
use crate::report::{Column, Format};
use crate::words::some_of;

pub const SAIFI: Format = Format::Significant(4);

/// A column that only people would miss.
pub fn shown_if(is_shown: bool, key: &str, title: &str, format: Format) -> Column {
    Column::new(key, if is_shown { title } else { "" }, format)
}

/// Names the years and periods of a plan, which count from 0.
#[derive(Debug, Clone, Copy)]
pub struct Calendar {
    pub start: Option<NaiveDate>,
    pub periods_per_year: usize,
}

impl Calendar {
    pub fn first_day(self, period: usize) -> Option<NaiveDate> {
        self.start?.checked_add_months(Months::new((period * 12 / self.periods_per_year) as u32))
    }

    /// "2027", "2027 Q3", "from 2027-02-15", or without a start "year 1" and "year 1 H2".
    pub fn period(self, period: usize) -> String {
        let part = |part: usize| match self.periods_per_year {
            1 => String::new(),
            2 => format!(" H{}", part + 1),
            _ => format!(" Q{}", part + 1),
        };
        let months = 12 / self.periods_per_year;
        match self.first_day(period) {
            Some(day) if day.day() == 1 && (day.month0() as usize).is_multiple_of(months) => {
                format!("{}{}", day.year(), part(day.month0() as usize / months))
            }
            Some(day) => format!("from {day}"),
            None => format!(
                "year {}{}",
                period / self.periods_per_year + 1,
                part(period % self.periods_per_year)
            ),
        }
    }

    pub fn year(self, year: usize) -> String {
        Self { periods_per_year: 1, ..self }.period(year)
    }
}

/// What is limited, and in which year.
pub fn limit_parts(limit: Limit, problem: &Problem) -> (String, Option<usize>) {
    let area_name = |area: usize| &problem.terms.areas[area].area;
    let name = match limit {
        Limit::Saifi { .. } => "SAIFI limit".to_string(),
        Limit::Saidi { .. } => "SAIDI limit".to_string(),
        Limit::YearlyBudget { .. } => "yearly budget".to_string(),
        Limit::Budget => "budget".to_string(),
        Limit::CrewHours { .. } => "crew hours".to_string(),
        Limit::Feeder { feeder, .. } => {
            format!("SAIFI limit of {}", problem.network.feeders[feeder].name)
        }
        Limit::AreaSaifi { area, .. } => format!("SAIFI limit of area {}", area_name(area)),
        Limit::AreaSaidi { area, .. } => format!("SAIDI limit of area {}", area_name(area)),
    };
    (name, limit.year())
}

pub fn format_of(limit: Limit) -> Format {
    match limit {
        Limit::CrewHours { .. } => Format::Decimals(1),
        _ if limit.is_budget() => Format::Money,
        _ => SAIFI,
    }
}

/// "SAIFI limit in years 1, 2", one for each thing that is limited.
pub fn limit_names(limits: impl IntoIterator<Item = Limit>, problem: &Problem) -> Vec<String> {
    let parts: Vec<_> = limits.into_iter().map(|limit| limit_parts(limit, problem)).collect();
    let name = |same: &[(String, Option<usize>)]| {
        let years: Vec<usize> = same.iter().filter_map(|(_, year)| Some((*year)? + 1)).collect();
        match years.len() {
            0 => same[0].0.clone(),
            1 => format!("{} in year {}", same[0].0, years[0]),
            _ => format!("{} in years {}", same[0].0, some_of(years)),
        }
    };
    parts.chunk_by(|a, b| a.0 == b.0).map(name).collect()
}

/// The limits and rules that a schedule breaks. Empty if it keeps them all.
pub fn breaches(problem: &Problem, limits: &Limits, schedule: &Schedule, score: &Score) -> String {
    let over = limit_names(limits.broken(score).into_iter().map(|(limit, _)| limit), problem);
    let rule = problem
        .broken_rule(schedule)
        .map(|(asset, _)| format!("breaks the rule for {}", problem.describe(asset)));
    some_of(over.into_iter().map(|limit| format!("over the {limit}")).chain(rule))
}

/// Rounded up, so that it can be typed back as a limit.
fn at_least(value: f64, is_money: bool) -> String {
    let places =
        if is_money { 2 } else { (5 - value.max(1e-12).log10().floor() as i32).clamp(0, 12) };
    let unit = 10f64.powi(places);
    ((value * unit * (1.0 - 1e-12)).ceil() / unit).to_string()
}

/// Nothing if no conflict was proved.
pub fn explain(conflict: &Conflict, problem: &Problem) -> Option<String> {
    let mut sentences = Vec::new();
    let name = |limit| limit_parts(limit, problem).0;
    let alike: Vec<_> = conflict.unreachable.chunk_by(|a, b| name(a.0) == name(b.0)).collect();
    for same in alike.iter().take(3) {
        let &(limit, value, lowest) = same.iter().max_by(|a, b| a.2.total_cmp(&b.2))?;
        let named = limit_names([limit], problem).concat();
        sentences.push(format!(
            "no plan meets the {named} ({value}): the lowest that can be met is {}",
            at_least(lowest, limit.is_resource())
        ));
    }
    if alike.len() > 3 {
        sentences.push(format!("{} more limits cannot be met", alike.len() - 3));
    }
    if !conflict.together.is_empty() {
        let names = limit_names(conflict.together.iter().map(|(limit, _)| *limit), problem);
        let more =
            if names.len() > 6 { format!(" and {} more", names.len() - 6) } else { String::new() };
        sentences.push(format!(
            "these limits conflict: the {}{more}",
            names[..names.len().min(6)].join(" and the ")
        ));
    }
    if sentences.is_empty() {
        return None;
    }
    let lowest = conflict.lowest_saifi.map(|lowest| at_least(lowest, false));
    if let Some(lowest) =
        lowest.filter(|lowest| sentences.iter().all(|said| !said.ends_with(lowest)))
    {
        sentences.push(format!(
            "within the other limits, the lowest SAIFI limit that can be met is {lowest}"
        ));
    }
    sentences.extend(
        conflict.least_cost.map(|cost| format!("a --budget of {} is enough", at_least(cost, true))),
    );
    let least = [
        ("yearly-budget", conflict.least_yearly_budget),
        ("crew-hours", conflict.least_crew_hours),
    ];
    for (flag, value) in least {
        sentences
            .extend(value.map(|value| format!("--{flag} {} is enough", at_least(value, true))));
    }
    if !problem.terms.rules.is_empty() {
        sentences.push("the forced and forbidden jobs are counted in this".to_string());
    }
    Some(sentences.join("; "))
}
