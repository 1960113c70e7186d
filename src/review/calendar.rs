//! The approved work of all planners, month by month.

use std::collections::BTreeMap;
use std::ops::Range;

use chrono::{Datelike, NaiveDate};

use super::opening::open;
use crate::error::Result;
use crate::model::commitment::{Commitment, CommittedJob};
use crate::report::{Block, Column, Format, Report, Table};
use crate::row;
use crate::store::Store;
use crate::words::{counted, some_of};

/// Months are counted from January of the year 0.
fn months(days: &Range<NaiveDate>) -> Range<i32> {
    let month = |day: NaiveDate| day.year() * 12 + day.month0() as i32;
    month(days.start)..month(days.end.pred_opt().unwrap_or(days.end)) + 1
}

/// One row for each plan and each feeder, line or unit, over `year` or else over all the plans.
pub fn calendar_report(store: &Store, year: Option<i32>) -> Result<Report> {
    let mut plans: Vec<(i64, Commitment)> = Vec::new();
    for plan in store.remarked_plans()?.iter().filter(|plan| plan.approved_at.is_some()) {
        plans.push((plan.id, open(store, plan.id)?.plan.commitment()?));
    }
    let busy = || plans.iter().flat_map(|(_, plan)| &plan.jobs).map(|job| months(&job.days));
    let first = year
        .map(|year| year * 12)
        .or(busy().map(|months| months.start / 12 * 12).min())
        .unwrap_or(0);
    let end =
        year.map(|year| year * 12 + 12).or(busy().map(|months| months.end).max()).unwrap_or(0);
    let ruler: String = (first / 12..(end + 11) / 12).map(|year| format!("{year:<12}")).collect();
    let columns = vec![
        Column::text("name"),
        Column::text("planner"),
        Column::new(
            "months",
            if year.is_some() { "JFMAMJJASOND" } else { ruler.trim_end() },
            Format::Timeline,
        ),
        Column::text("plan"),
        Column::new("jobs", "jobs", Format::Count),
        Column::new("cost", "cost", Format::Money),
    ];
    let (mut rows, mut all_jobs) = (Vec::new(), 0);
    for (id, plan) in &plans {
        let mut groups: BTreeMap<&str, Vec<&CommittedJob>> = BTreeMap::new();
        for job in plan
            .jobs
            .iter()
            .filter(|job| months(&job.days).end > first && months(&job.days).start < end)
        {
            groups.entry(job.unit.as_deref().unwrap_or(job.owner())).or_default().push(job);
        }
        let mut groups = Vec::from_iter(groups);
        groups.sort_by_key(|(_, jobs)| jobs[0].days.start);
        for (name, jobs) in groups {
            let cost = jobs.iter().filter_map(|job| job.cost).reduce(|sum, cost| sum + cost);
            all_jobs += jobs.len();
            rows.push(row![name, plan.planner, load(&jobs, first..end), *id, jobs.len(), cost]);
        }
    }
    let caption = match plans.len() {
        0 => "No plan is approved yet. Approve one with `gridkeep approve PLAN`.".to_string(),
        count => format!(
            "{} of {}. Each mark is a month with work.",
            counted(all_jobs, "job"),
            counted(count, "approved plan")
        ),
    };
    let mut report = Report::new("Approved work")
        .with(Block::table("Calendar", Table::new(columns, rows)).key("rows").caption(caption));
    report = report.with_json("first_year", (!plans.is_empty()).then_some(first / 12));
    report.currency = store.preference("currency")?;
    let undated = some_of(plans.iter().filter(|(_, plan)| !plan.has_start).map(|(id, _)| id));
    if !undated.is_empty() {
        report.warnings.push(format!(
            "These plans have no start, and so run from the day that they were made: {undated}."
        ));
    }
    Ok(report)
}

/// The jobs that are open in each month, as a share of those in the busiest.
fn load(jobs: &[&CommittedJob], shown: Range<i32>) -> Vec<f64> {
    let mut open = vec![0.0; shown.len()];
    for month in jobs.iter().flat_map(|job| months(&job.days)).filter(|month| shown.contains(month))
    {
        open[(month - shown.start) as usize] += 1.0;
    }
    let busiest = open.iter().copied().fold(1.0, f64::max);
    open.iter().map(|count| count / busiest).collect()
}
