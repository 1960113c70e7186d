//! A plan's jobs, each with its reason. Rows are made as they are read, since there may be
//! millions.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::phrases::shown_if;
use super::review::View;
use super::story::Story;
use crate::error::Result;
use crate::model::feeder::Feeder;
use crate::plan::distribution::reasons::Payback;
use crate::plan::distribution::reasons::{Motive, Reason};
use crate::plan::distribution::{Problem, reasons};
use crate::report::{Column, Format, Table};
use crate::report::{Deed, Preview, Report};
use crate::row;
use crate::store::{Access, Store};
use crate::words::first_of;

pub fn table(view: &View, problem: &Problem) -> Table {
    let feeders = &problem.network.feeders;
    let has_locations =
        feeders.iter().flat_map(|feeder| &feeder.assets.locations).any(|text| !text.is_empty());
    let has_descriptions =
        feeders.iter().flat_map(|feeder| &feeder.assets.descriptions).any(|text| !text.is_empty());
    let mut columns = vec![
        shown_if(feeders.len() > 1, "feeder", "feeder", Format::Text),
        Column::text("equipment"),
        Column::new("period", "", Format::Text),
        Column::text("when"),
        Column::text("action"),
        Column::new("cost", "cost", Format::Money),
        Column::new("interruptions_avoided", "avoided", Format::Significant(3)),
        Column::new("avoided_per_1000", "per 1,000", Format::Significant(3)),
        shown_if(has_locations, "location", "location", Format::Text),
        Column::text("why"),
        Column::text("section"),
        Column::text("type"),
        Column::new("", "rate", Format::Sparkline),
        Column::new("repairs_saved", "repairs saved", Format::Money),
        shown_if(has_descriptions, "description", "description", Format::Text),
        shown_if(problem.is_priced(), "interruption_cost_saved", "losses saved", Format::Money),
        Column::new("quantity", "quantity", Format::Decimals(2)),
        Column::new("x", "", Format::Text),
        Column::new("y", "", Format::Text),
    ];
    let kept = kept_shares(view);
    let kept_at = columns
        .iter()
        .position(|column| column.key == "interruptions_avoided")
        .filter(|_| !kept.is_empty());
    kept_at
        .inspect(|place| columns.insert(*place, Column::new("kept", "kept", Format::Percent(0))));
    let periods = problem.periods();
    let payback =
        if view.figures.is_from_format_1() { Payback::Discounted } else { Payback::AsShown };
    let reasons: Arc<[Reason]> = reasons::of_jobs(problem, view.schedule(), payback).into();
    let [opened, acted] = [(); 2].map(|()| (view.clone(), reasons.clone()));
    let firsts: Vec<usize> =
        (0..feeders.len()).map(|feeder| problem.assets_of(feeder).start).collect();
    let rates: Vec<f32> = (0..problem.assets.len())
        .flat_map(|asset| problem.rates(asset, view.schedule().of(asset)))
        .map(|rate| rate as f32)
        .collect();
    let view = view.clone();
    Table::computed(columns, reasons.len(), move |index| {
        let Reason { asset, period, action, motive, cost, avoided, repairs_saved, losses_saved } =
            reasons[index];
        let (network, asset) = (&view.input().network, asset as usize);
        let place = firsts.partition_point(|first| *first <= asset) - 1;
        let (feeder, position) = (&network.feeders[place], asset - firsts[place]);
        let kind = &network.types[feeder.assets.types[position] as usize];
        let known =
            |texts: &[String]| Some(texts[position].clone()).filter(|text| !text.is_empty());
        let point = feeder.assets.point(position);
        let later = rates[asset * periods..][..periods].iter().map(|rate| f64::from(*rate));
        let mut cells = row![
            &feeder.name,
            &feeder.assets.names[position],
            usize::from(period) + 1,
            view.calendar.period(period.into()),
            &kind.actions[usize::from(action)].name,
            cost,
            avoided,
            1000.0 * avoided / cost,
            known(&feeder.assets.locations),
            match motive {
                Motive::Forced => "forced",
                Motive::Pays => "pays back",
                Motive::Reliability => "reliability",
            },
            &feeder.sections.names[feeder.assets.sections[position] as usize],
            &kind.name,
            [feeder.assets.rates[position]].into_iter().chain(later).collect::<Vec<_>>(),
            repairs_saved,
            known(&feeder.assets.descriptions),
            losses_saved,
            feeder.assets.quantities[position],
            point.map(|[x, _]| x),
            point.map(|[_, y]| y),
        ];
        kept_at.inspect(|place| {
            cells.insert(*place, kept.get(&(asset, period.into())).copied().into())
        });
        cells
    })
    .opening(move |index| Report::or_error(story(&opened.0, opened.1[index].asset as usize)))
    .previewed(Preview::WhenWide)
    .with_deeds(move |index, deed| Some(words(&acted.0, &acted.1[index], deed)))
}

/// By asset and period: the share of the draws that kept the job. Empty without draws.
fn kept_shares(view: &View) -> FxHashMap<(usize, usize), f64> {
    let Some(draws) = &view.figures.draws else { return FxHashMap::default() };
    let jobs = view.schedule().jobs().zip(&view.decisions.kept);
    jobs.map(|((asset, period, _), kept)| ((asset, period), f64::from(*kept) / draws.count as f64))
        .collect()
}

fn story(view: &View, asset: usize) -> Result<Report> {
    let problem = view.input().problem()?;
    let ((feeder, position), actions) = (problem.place(asset), view.schedule().of(asset));
    let jobs = actions.iter().enumerate().filter(|(_, action)| **action != 0);
    let jobs = jobs.map(|(period, action)| {
        format!(
            "{} in {}",
            problem.actions(asset)[usize::from(*action)].name,
            view.calendar.period(period)
        )
    });
    let work =
        (format!("this plan ({})", first_of(jobs, 3)), problem.rates(asset, actions).collect());
    Story {
        network: problem.network,
        feeder,
        asset: position,
        interrupted: problem.assets[asset].interrupted,
        work: Some(work),
        idle: problem.rates(asset, &vec![0; actions.len()]).collect(),
        periods_per_year: view.calendar.periods_per_year,
    }
    .report(&Store::open(&view.database, Access::Read)?)
}

/// The words that force, forbid, record or edit a job.
fn words(view: &View, job: &Reason, deed: Deed) -> Vec<String> {
    let network = &view.input().network;
    let (mut feeders, mut position) = (network.feeders.iter(), job.asset as usize);
    let holds_it = |feeder: &&Feeder| match position.checked_sub(feeder.assets.count()) {
        Some(beyond) => {
            position = beyond;
            false
        }
        None => true,
    };
    let Some(feeder) = feeders.find(holds_it) else { return Vec::new() };
    let (name, period) = (&feeder.assets.names[position], job.period + 1);
    let action = &network.types[feeder.assets.types[position] as usize].actions
        [usize::from(job.action)]
    .name;
    let item =
        if network.feeders.len() > 1 { format!("{}/{name}", feeder.name) } else { name.clone() };
    match deed {
        Deed::Force => vec![format!("--force-job={item}:{period}:{action}")],
        Deed::Forbid => vec![format!("--forbid-job={item}:{period}")],
        Deed::Done => vec![
            format!("--feeder={}", feeder.name),
            format!("--equipment={name}"),
            format!("--action={action}"),
        ],
        Deed::Edit => vec![
            "equipment".to_string(),
            format!("--where=feeder={}", feeder.name),
            format!("--where=equipment={name}"),
        ],
    }
}
