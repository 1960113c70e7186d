//! One year's jobs, as they are handed to the crews.

use std::ops::Range;

use chrono::Datelike;

use super::opening::open;
use super::plan::plan_report;
use crate::error::{Error, Result};
use crate::model::commitment::{Commitment, CommittedJob};
use crate::report::{Block, Body, Cell, Column, Deed, Format, Report, Role, Table};
use crate::row;
use crate::store::Store;
use crate::words::counted;

/// A year above this is one of the calendar, and not of the plan.
const LONGEST_PLAN: usize = 100;

/// The jobs that start in `year`, by feeder and section, with subtotals and a column to sign.
///
/// Its `schedule` is the plan's own, cut down to that year, so a CSV file keeps its columns.
pub fn pack_report(store: &Store, plan: i64, year: usize) -> Result<Report> {
    let whole = plan_report(store, plan)?;
    let commitment = open(store, plan)?.plan.commitment()?;
    let (name, chosen) = jobs_of_year(&commitment, year)?;
    let jobs = &commitment.jobs[chosen.clone()];
    let mut report = Report { blocks: Vec::new(), ..whole.clone() }.with_json("year", year);
    report.title = format!("Work pack for {name} · {}", whole.title);
    let cost = jobs.iter().filter_map(|job| job.cost).reduce(|sum, cost| sum + cost);
    let cost = cost.map(|cost| format!(", for {}", Format::Money.number(cost))).unwrap_or_default();
    report.json.insert("summary".to_string(), whole.summary.as_str().into());
    report.summary.clear();
    let caption = format!("{} in {name}{cost}.", counted(jobs.len(), "job"));
    report.blocks.push(Block::table("Pack", table(jobs)).caption(caption).role(Role::Pack));
    for block in whole.blocks {
        match block.key {
            Some("schedule") => {
                if let Body::Table(table) = block.body() {
                    let cut = block.holding(Body::Table(table.picking(chosen.clone().collect())));
                    report
                        .blocks
                        .push(cut.caption(format!("The jobs of {name}, in full.")).detail());
                }
            }
            _ if block.role == Role::Map && chosen.start == 0 => report.blocks.push(block),
            _ => {}
        }
    }
    Ok(report)
}

/// The year's name, and where its jobs stand among the plan's.
fn jobs_of_year(commitment: &Commitment, year: usize) -> Result<(String, Range<usize>)> {
    let Commitment { days, has_start, jobs, .. } = commitment;
    let last_day = days.end.pred_opt().unwrap_or(days.end);
    let years = 1 + last_day.years_since(days.start).unwrap_or(0) as usize;
    let calendar = days.start.year() as usize..=last_day.year() as usize;
    if year > LONGEST_PLAN && *has_start && calendar.contains(&year) {
        let before =
            |year: usize| jobs.partition_point(|job| (job.days.start.year() as usize) < year);
        return Ok((year.to_string(), before(year)..before(year + 1)));
    }
    if year > years {
        let dated = if *has_start {
            format!(", or from {} to {}", calendar.start(), calendar.end())
        } else {
            String::new()
        };
        return Err(Error::input(format!("the plan has no year {year}"))
            .hint(format!("Give --year from 1 to {years}{dated}"))
            .setting("year"));
    }
    let name = match *has_start && days.start.ordinal() <= 7 {
        true => (calendar.start() + year - 1).to_string(),
        false => format!("year {year}"),
    };
    let before = |year: usize| jobs.partition_point(|job| job.year < year);
    Ok((name, before(year)..before(year + 1)))
}

fn table(jobs: &[CommittedJob]) -> Table {
    let title = |title: &'static str, has: fn(&CommittedJob) -> bool| {
        if jobs.iter().any(has) { title } else { "" }
    };
    let owner = match jobs.first() {
        Some(job) if job.line.is_some() => "line",
        Some(job) if job.system.is_some() => "system",
        _ => "feeder",
    };
    let has_many_owners = jobs.iter().any(|job| job.owner() != jobs[0].owner());
    let has_items = jobs.iter().any(|job| job.item() != job.owner());
    let columns = vec![
        Column::new(owner, if has_many_owners || !has_items { owner } else { "" }, Format::Text),
        Column::new("section", title("section", |job| job.section.is_some()), Format::Text),
        Column::new("item", if has_items { "work on" } else { "" }, Format::Text),
        Column::text("action"),
        Column::new(
            "when",
            if jobs.iter().any(|job| job.when != jobs[0].when) { "when" } else { "" },
            Format::Text,
        ),
        Column::new(
            "quantity",
            title("quantity", |job| job.quantity.is_some()),
            Format::Decimals(2),
        ),
        Column::new("cost", title("cost", |job| job.cost.is_some()), Format::Money),
        Column::new("location", title("place", |job| job.location.is_some()), Format::Text),
        Column::new("is_total", "", Format::Text),
        Column::new("", "done by, and date", Format::Text),
    ];
    let mut jobs: Vec<&CommittedJob> = jobs.iter().collect();
    let natural = |one: &str, other: &str| Cell::from(one).compare(&other.into());
    let section = |job: &CommittedJob| job.section.clone().unwrap_or_default();
    jobs.sort_by(|one, other| {
        natural(one.owner(), other.owner())
            .then_with(|| natural(&section(one), &section(other)))
            .then(one.period.cmp(&other.period))
            .then_with(|| natural(one.item(), other.item()))
    });
    let total =
        |owner: Option<&str>, section: Option<&str>, words: &str, members: &[&CommittedJob]| {
            let cost = members.iter().filter_map(|job| job.cost).reduce(|sum, cost| sum + cost);
            let none = || Cell::Empty;
            (
                row![
                    owner,
                    section,
                    none(),
                    format!("{words}: {}", counted(members.len(), "job")),
                    none(),
                    none(),
                    cost,
                    none(),
                    true,
                    none()
                ],
                None,
            )
        };
    let mut rows: Vec<(Vec<Cell>, Option<Vec<String>>)> = Vec::new();
    for owned in jobs.chunk_by(|one, other| one.owner() == other.owner()) {
        for members in owned.chunk_by(|one, other| one.section == other.section) {
            rows.extend(members.iter().map(|job| {
                let cells = row![
                    job.owner(),
                    job.section.as_ref(),
                    job.item(),
                    &job.action,
                    &job.when,
                    job.quantity,
                    job.cost,
                    job.location.as_ref(),
                    false,
                    Cell::Empty
                ];
                (cells, done_words(job))
            }));
            if members.len() > 1 && members.len() < owned.len() {
                rows.push(total(
                    Some(owned[0].owner()),
                    members[0].section.as_deref(),
                    "subtotal",
                    members,
                ));
            }
        }
        if has_many_owners && owned.len() > 1 {
            rows.push(total(Some(owned[0].owner()), None, "subtotal", owned));
        }
    }
    rows.push(total(None, None, "total", &jobs));
    let (rows, done): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
    Table::new(columns, rows)
        .with_deeds(move |row, deed| done[row].clone().filter(|_| deed == Deed::Done))
}

/// The words with which `done` records a job. Only work on feeders has a table to go in.
fn done_words(job: &CommittedJob) -> Option<Vec<String>> {
    let mut words =
        vec![format!("--feeder={}", job.feeder.as_ref()?), format!("--action={}", job.action)];
    words.extend(job.equipment.iter().map(|equipment| format!("--equipment={equipment}")));
    Some(words)
}
