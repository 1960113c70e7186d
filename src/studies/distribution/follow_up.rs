//! An approved plan's jobs against the `maintenance` table.

use std::sync::Arc;

use chrono::NaiveDate;
use rustc_hash::FxHashMap;

use super::phrases::{Calendar, shown_if};
use super::review::View;
use crate::error::Result;
use crate::model::feeder::NO_WORK;
use crate::report::Deed;
use crate::report::{Block, Column, Format, Table};
use crate::row;
use crate::store::Store;
use crate::words::counted;

/// One planned job. Its positions are those of the plan's input.
struct Followed {
    feeder: usize,
    position: usize,
    period: usize,
    action: usize,
    done: Option<NaiveDate>,
}

pub fn pages(view: &View, store: &Store, start: NaiveDate, today: NaiveDate) -> Result<Vec<Block>> {
    let problem = view.input().problem()?;
    let calendar = Calendar { start: Some(start), ..view.calendar };
    let firsts: Vec<NaiveDate> =
        (0..=problem.periods()).filter_map(|period| calendar.first_day(period)).collect();
    let is_within =
        |day: NaiveDate, period: usize| (firsts[period]..firsts[period + 1]).contains(&day);
    // Work between the making of a plan and its start is work done early.
    let since = start.min(view.made_on);
    let (mut jobs, mut unplanned) = (Vec::new(), 0);
    for (place, feeder) in problem.network.feeders.iter().enumerate() {
        let records = store.work_done(&feeder.name, &since.to_string())?;
        let mut dates: FxHashMap<(&str, &str), Vec<NaiveDate>> = FxHashMap::default();
        for record in records.iter().filter(|record| record.action != NO_WORK) {
            dates
                .entry((&record.equipment, &record.action))
                .or_default()
                .extend(record.date.parse::<NaiveDate>());
        }
        let mut own = Vec::new();
        for (position, asset) in problem.assets_of(place).enumerate() {
            let work =
                view.schedule().of(asset).iter().enumerate().filter(|(_, action)| **action != 0);
            own.extend(work.map(|(period, &action)| Followed {
                feeder: place,
                position,
                period,
                action: action.into(),
                done: None,
            }));
        }
        // A record counts for one job: that of its own period, or else the earliest that is still
        // open.
        for any_period in [false, true] {
            for job in own.iter_mut().filter(|job| job.done.is_none()) {
                let action =
                    &problem.actions(problem.assets_of(place).start + job.position)[job.action];
                if let Some(dates) = dates
                    .get_mut(&(feeder.assets.names[job.position].as_str(), action.name.as_str()))
                {
                    job.done = dates
                        .iter()
                        .position(|day| any_period || is_within(*day, job.period))
                        .map(|at| dates.remove(at));
                }
            }
        }
        unplanned +=
            dates.values().flatten().filter(|day| **day < firsts[problem.periods()]).count();
        jobs.extend(own);
    }
    jobs.sort_by_key(|job| job.period);
    let done = jobs.iter().filter(|job| job.done.is_some()).count();
    let overdue =
        jobs.iter().filter(|job| job.done.is_none() && today >= firsts[job.period + 1]).count();
    let caption = format!(
        "Since {since}: {done} of {} done, {overdue} overdue, and {unplanned} not planned.",
        counted(jobs.len(), "job")
    );
    Ok(vec![
        Block::table("Done", table(view.clone(), jobs, firsts, today))
            .key("follow_up")
            .caption(caption),
    ])
}

fn table(view: View, jobs: Vec<Followed>, firsts: Vec<NaiveDate>, today: NaiveDate) -> Table {
    let columns = vec![
        shown_if(view.input().network.feeders.len() > 1, "feeder", "feeder", Format::Text),
        Column::text("equipment"),
        Column::new("period", "", Format::Text),
        Column::text("when"),
        Column::text("action"),
        Column::text("state"),
        Column::new("done", "", Format::Text),
        Column::text("done_on"),
        Column::text("location"),
    ];
    let jobs: Arc<[Followed]> = jobs.into();
    let (open, network_of) = (jobs.clone(), view.clone());
    let done_words = move |index: usize, deed| {
        let (job, network) = (&open[index], &network_of.input().network);
        let feeder = &network.feeders[job.feeder];
        let action =
            &network.types[feeder.assets.types[job.position] as usize].actions[job.action].name;
        (deed == Deed::Done && job.done.is_none()).then(|| {
            vec![
                format!("--feeder={}", feeder.name),
                format!("--equipment={}", feeder.assets.names[job.position]),
                format!("--action={action}"),
            ]
        })
    };
    Table::computed(columns, jobs.len(), move |index| {
        let (job, network) = (&jobs[index], &view.input().network);
        let (feeder, first, end) =
            (&network.feeders[job.feeder], firsts[job.period], firsts[job.period + 1]);
        let state = match job.done {
            Some(day) if day < first => "done early",
            Some(day) if day >= end => "done late",
            Some(_) => "done",
            None if today >= end => "overdue",
            None if today >= first => "due",
            None => "to come",
        };
        row![
            &feeder.name,
            &feeder.assets.names[job.position],
            job.period + 1,
            view.calendar.period(job.period),
            &network.types[feeder.assets.types[job.position] as usize].actions[job.action].name,
            state,
            job.done.is_some(),
            job.done.map(|day| day.to_string()),
            Some(&feeder.assets.locations[job.position]).filter(|location| !location.is_empty()),
        ]
    })
    .with_deeds(done_words)
}
