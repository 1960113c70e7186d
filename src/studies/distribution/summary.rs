//! What a plan means, in a sentence or two and one chart.

use chrono::Datelike;

use super::compute::Summary;
use super::draws::DrawFigures;
use super::figures::PlanFigures;
use super::phrases::Calendar;
use super::review::View;
use crate::plan::distribution::{Problem, Schedule};
use crate::report::{Block, Chart, Format, Role, Style};
use crate::words::counted;

/// Three digits are all that the rates behind a SAIFI deserve.
const ROUNDED: Format = Format::Significant(3);

/// More would squeeze the plan's own years into a corner of the chart.
const YEARS_ON_RECORD: usize = 10;

fn by_year(values: &[f64], calendar: Calendar) -> Vec<f64> {
    values.chunks(calendar.periods_per_year).map(|year| year.iter().sum()).collect()
}

/// "Spend 59,980 on 12 jobs in 2027. SAIFI still rises from 2.80 to 3.99, against 9.42 with no work."
pub fn of_plan(plan: &PlanFigures, run: &Summary, calendar: Calendar) -> String {
    let mut sentences = vec![spending(plan, calendar), outcome(plan, run, calendar)];
    sentences
        .extend(plan.confidence.as_ref().and_then(|confidence| confidence.sentence(plan.cost)));
    sentences.extend(plan.draws.as_ref().and_then(DrawFigures::sentence));
    sentences.join(" ")
}

fn spending(plan: &PlanFigures, calendar: Calendar) -> String {
    let when = match calendar.year(0) {
        dated if dated.starts_with("from") => format!("the year {dated}"),
        name => name,
    };
    let spent = by_year(&plan.preventive, calendar).first().copied().unwrap_or(0.0);
    let first_year = plan.jobs_by_period.iter().take(calendar.periods_per_year);
    let jobs = (!plan.is_from_format_1()).then(|| first_year.sum::<usize>());
    match jobs {
        _ if plan.jobs == 0 => "Do no work.".to_string(),
        Some(0) => format!(
            "Do no work in {when}, and spend {} on {} later.",
            Format::Money.number(plan.total_preventive),
            counted(plan.jobs, "job")
        ),
        Some(jobs) => {
            format!("Spend {} on {} in {when}.", Format::Money.number(spent), counted(jobs, "job"))
        }
        None => format!("Spend {} in {when}.", Format::Money.number(spent)),
    }
}

fn outcome(plan: &PlanFigures, run: &Summary, calendar: Calendar) -> String {
    let last = by_year(&plan.saifi, calendar).last().copied().unwrap_or(plan.worst_saifi);
    let [today, worst, last, idle] =
        [run.saifi_today, plan.worst_saifi, last, run.no_work.0].map(|saifi| ROUNDED.number(saifi));
    let course = if worst != today && plan.worst_saifi > run.saifi_today {
        format!("{} from {today} to {worst}", if plan.jobs > 0 { "still rises" } else { "rises" })
    } else if last == today {
        format!("stays at {today}")
    } else {
        format!("falls from {today} to {last}")
    };
    match plan.jobs {
        0 => format!("SAIFI {course}."),
        _ => format!("SAIFI {course}, against {idle} with no work."),
    }
}

/// The span of a front, from its plan of most work to that of least.
pub fn of_front(plans: &[PlanFigures], run: &Summary, calendar: Calendar) -> String {
    let end = |plan: &PlanFigures| {
        let spent = by_year(&plan.preventive, calendar).first().copied().unwrap_or(0.0);
        format!("{} for {}", ROUNDED.number(plan.worst_saifi), Format::Money.number(spent))
    };
    let by_saifi =
        |one: &&PlanFigures, other: &&PlanFigures| one.worst_saifi.total_cmp(&other.worst_saifi);
    let Some((best, worst)) = plans.iter().min_by(by_saifi).zip(plans.iter().max_by(by_saifi))
    else {
        return String::new();
    };
    format!(
        "{} to choose from, with a worst-year SAIFI from {} to {} of work in the first year. SAIFI is {} today.",
        counted(plans.len(), "plan"),
        end(best),
        end(worst),
        ROUNDED.number(run.saifi_today)
    )
}

/// SAIFI by year: the record, today, the plan, doing nothing and the limit.
pub fn chart(view: &View, problem: &Problem) -> Block {
    let first_year = f64::from(view.calendar.start.unwrap_or(view.made_on).year());
    // Without a start, the plan's years are numbered, and those on record count back from today.
    let shift = if view.calendar.start.is_some() { 0.0 } else { -first_year };
    let today =
        (if view.calendar.start.is_some() { first_year - 1.0 } else { 0.0 }, view.run.saifi_today);
    let ahead = |values: Vec<f64>| (1..).map(move |year| today.0 + f64::from(year)).zip(values);
    let idle = problem.evaluate(&Schedule::idle(problem.assets.len(), problem.periods()));
    let from_today =
        |values: &[f64]| std::iter::once(today).chain(ahead(by_year(values, view.calendar)));
    let record = &view.input().record;
    let years = record.years.iter().rev().take(YEARS_ON_RECORD).rev();
    let mut recorded: Vec<(f64, f64)> =
        years.filter_map(|own| Some((f64::from(own.year) + shift, own.saifi?))).collect();
    // A record of no whole year, or from the feeders table, stands beside today's prediction.
    if recorded.is_empty() && record.feeders.iter().all(|own| own.saifi.is_some()) {
        recorded.extend(record.whole.saifi.map(|pair| (today.0, pair.recorded)));
    }
    let chart =
        Chart { from_zero: true, ..Chart::new("year", "SAIFI: interruptions a customer a year") }
            .with("this plan", Style::Line, from_today(&view.figures.saifi))
            .with("no work", Style::Line, from_today(&idle.saifi))
            .with("limit", Style::Line, ahead(view.limits.saifi.clone()))
            .with("recorded", Style::Points, recorded)
            .with("today", Style::Marks, [today]);
    Block::chart("SAIFI", chart).role(Role::Summary)
}
