//! The areas of a portfolio: which of them hold, and each one's figures.

use serde::{Deserialize, Serialize};

use super::phrases::{SAIFI, shown_if};
use super::switching::need_repair_hours;
use crate::error::Result;
use crate::model::area::Area;
use crate::model::feeder::Network;
use crate::plan::distribution::{FeederScore, Problem, Score};
use crate::report::{Block, Column, Format, Table};
use crate::row;
use crate::store::Store;
use crate::words::some_of;

/// The rows of the `areas` table that hold any of these feeders.
pub fn load(store: &Store, network: &Network, warnings: &mut Vec<String>) -> Result<Vec<Area>> {
    let (mut areas, mut in_part, mut empty) = (Vec::new(), Vec::new(), Vec::new());
    let place =
        |name: &String| network.feeders.binary_search_by(|feeder| feeder.name.cmp(name)).ok();
    for (mut area, names) in store.areas_with_feeders()? {
        area.feeders = names.iter().filter_map(place).collect();
        let is_limited = area.saifi_limit.or(area.saidi_limit).is_some();
        if is_limited && names.is_empty() {
            empty.push(area.area.clone());
        }
        if area.feeders.is_empty() {
            continue;
        }
        if is_limited && area.feeders.len() < names.len() {
            in_part.push(area.area.clone());
        }
        if area.saidi_limit.is_some() {
            let feeders = area.feeders.iter().map(|&feeder| &network.feeders[feeder]);
            need_repair_hours(network, feeders, &format!("the SAIDI limit of area {}", area.area))?;
        }
        areas.push(area);
    }
    if !in_part.is_empty() {
        warnings.push(format!(
            "Only some of an area's feeders are planned, so its limits are held on those: {}.",
            some_of(in_part)
        ));
    }
    if !empty.is_empty() {
        warnings.push(format!(
            "An area's limits hold nothing until the feeders table puts a feeder in it: {}.",
            some_of(empty)
        ));
    }
    Ok(areas)
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct AreaFigures {
    pub area: String,
    pub name: Option<String>,
    pub feeders: usize,
    pub customers: f64,
    /// For each year, like `saidi_hours`.
    pub saifi: Vec<f64>,
    pub saidi_hours: Option<Vec<f64>>,
    pub saifi_limit: Option<f64>,
    pub saidi_limit: Option<f64>,
    pub cost: f64,
    /// Over all the years, undiscounted.
    pub preventive: f64,
    pub jobs: usize,
}

pub fn figures(problem: &Problem, score: &Score) -> Vec<AreaFigures> {
    let of_area = |((area, own), customers): ((&Area, &FeederScore), &f64)| AreaFigures {
        area: area.area.clone(),
        name: area.name.clone(),
        feeders: area.feeders.len(),
        customers: *customers,
        saifi: own.saifi.clone(),
        saidi_hours: (problem.has_repair_hours() || area.saidi_limit.is_some())
            .then(|| own.saidi.clone()),
        saifi_limit: area.saifi_limit,
        saidi_limit: area.saidi_limit,
        cost: own.cost,
        preventive: own.preventive,
        jobs: own.jobs,
    };
    problem.terms.areas.iter().zip(&score.areas).zip(&problem.area_customers).map(of_area).collect()
}

/// Nothing where there are no areas.
pub fn block(areas: &[AreaFigures]) -> Option<Block> {
    let has = |figure: fn(&AreaFigures) -> bool| areas.iter().any(figure);
    let columns = vec![
        Column::text("area"),
        shown_if(has(|area| area.name.is_some()), "name", "name", Format::Text),
        Column::new("worst_saifi", "SAIFI", SAIFI),
        shown_if(has(|area| area.saifi_limit.is_some()), "saifi_limit", "limit", SAIFI),
        shown_if(has(|area| area.saidi_hours.is_some()), "worst_saidi_hours", "SAIDI (h)", SAIFI),
        shown_if(has(|area| area.saidi_limit.is_some()), "saidi_limit", "limit (h)", SAIFI),
        Column::new("preventive", "work", Format::Money),
        Column::new("jobs", "jobs", Format::Count),
        Column::new("saifi", "trend", Format::Sparkline),
        Column::new("customers", "customers", Format::Count),
    ];
    let worst = |years: &Vec<f64>| years.iter().copied().fold(0.0, f64::max);
    let line = |area: &AreaFigures| {
        row![
            &area.area,
            area.name.clone(),
            worst(&area.saifi),
            area.saifi_limit,
            area.saidi_hours.as_ref().map(worst),
            area.saidi_limit,
            area.preventive,
            area.jobs,
            area.saifi.clone(),
            area.customers as u64,
        ]
    };
    let table = Table::new(columns, areas.iter().map(line).collect());
    (!areas.is_empty()).then(|| Block::table("Areas", table).caption("Each area's worst year."))
}
