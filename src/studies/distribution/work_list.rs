//! A plan's jobs, each with its reason. Rows are made as they are read, since there may be
//! millions.

use super::review::View;
use crate::plan::distribution::reasons::{Motive, Reason};
use crate::plan::distribution::{Problem, reasons};
use crate::report::{Column, Format, Table};
use crate::row;

/// A column that only people would miss.
pub fn shown_if(is_shown: bool, key: &str, title: &str, format: Format) -> Column {
    Column::new(key, if is_shown { title } else { "" }, format)
}

pub fn table(view: &View, problem: &Problem) -> Table {
    let feeders = &problem.network.feeders;
    let has_locations =
        feeders.iter().flat_map(|feeder| &feeder.assets.locations).any(|text| !text.is_empty());
    let has_descriptions =
        feeders.iter().flat_map(|feeder| &feeder.assets.descriptions).any(|text| !text.is_empty());
    let columns = vec![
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
    ];
    let periods = problem.periods();
    let reasons = reasons::of_jobs(problem, view.schedule());
    let firsts: Vec<usize> =
        (0..feeders.len()).map(|feeder| problem.assets_of(feeder).start).collect();
    let rates: Vec<f32> = (0..problem.assets.len())
        .flat_map(|asset| problem.rates(asset, view.schedule().of(asset)))
        .map(|rate| rate as f32)
        .collect();
    let view = view.clone();
    Table::computed(columns, reasons.len(), move |index| {
        let Reason { asset, period, action, motive, cost, avoided, repairs_saved } = reasons[index];
        let (network, asset) = (&view.input().network, asset as usize);
        let place = firsts.partition_point(|first| *first <= asset) - 1;
        let (feeder, position) = (&network.feeders[place], asset - firsts[place]);
        let kind = &network.types[feeder.assets.types[position] as usize];
        let known =
            |texts: &[String]| Some(texts[position].clone()).filter(|text| !text.is_empty());
        let later = rates[asset * periods..][..periods].iter().map(|rate| f64::from(*rate));
        row![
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
        ]
    })
}
