//! The customers' layers, summed as they are read: onto transformers, nodes and feeders.

use std::collections::BTreeMap;

use super::layers::{Distributor, is_active, needed};
use crate::error::Result;
use crate::import::gis::{Column, Feature, Layer, Layers};
use crate::import::network::{Load, Record};
use crate::progress::Progress;

/// The least and the most kWh of one customer in a month. A correction may be below zero.
const ENERGY: [f64; 2] = [-1e11, 1e11];
/// The same for its interruptions, and for their hours.
const CONTINUITY: [f64; 2] = [0.0, 1e6];
const HOURS_A_YEAR: f64 = 8760.0;

/// One feeder's customers.
#[derive(Default)]
struct Tally {
    /// The active ones: residential, commercial and industrial.
    classes: [i64; 3],
    kwh: f64,
    /// How many active ones have a FIC and the sum of those, and the same for DIC.
    continuity: [(i64, f64); 2],
    areas: BTreeMap<String, i64>,
}

struct Columns {
    feeder: Column,
    /// Its transformer or its node.
    supply: Column,
    area: Column,
    class: Column,
    state: Column,
    energy: Vec<Column>,
    /// FIC and DIC, by month or for the whole period.
    continuity: [Vec<Column>; 2],
}

/// A column for each month, or else one for the whole period.
fn monthly(layer: &mut Layer, name: &str) -> Vec<Column> {
    let mut columns: Vec<Column> =
        (1..=12).map(|month| layer.column(&[&format!("{name}_{month:02}")])).collect();
    columns.retain(|column| column.exists());
    if columns.is_empty() {
        columns.push(layer.column(&[name]));
    }
    columns
}

/// Nothing if every cell is empty.
fn sum(row: &Feature, columns: &[Column], range: [f64; 2]) -> Result<Option<f64>> {
    let mut sum = None;
    for column in columns {
        if let Some(number) = row.number(*column, range)? {
            *sum.get_or_insert(0.0) += number;
        }
    }
    Ok(sum)
}

/// Puts the customers into the graphs, and gives each feeder's record.
pub fn read(
    distributor: &mut Distributor,
    layers: &Layers,
    progress: &Progress,
) -> Result<Vec<Record>> {
    let hours = period_hours(layers, progress)?.unwrap_or_else(|| {
        let sentence = "The energy is that of 8,760 hours, since BASE gives no period.";
        distributor.network.assumed.push(sentence.into());
        HOURS_A_YEAR
    });
    let mut tallies: Vec<Tally> = distributor.feeders.iter().map(|_| Tally::default()).collect();
    let low = needed(layers, &["UCBT_tab", "UCBT"], "low-voltage customers")?;
    let medium = layers.find(&["UCMT_tab", "UCMT"])?;
    if medium.is_none() {
        distributor.warn("there is no layer UCMT, so no medium-voltage customer is counted".into());
    }
    for (mut layer, is_low) in [(low, true)].into_iter().chain(medium.map(|layer| (layer, false))) {
        let columns = Columns {
            feeder: if is_low { layer.column(&["CTMT"]) } else { layer.require(&["CTMT"])? },
            supply: layer.require(if is_low { &["UNI_TR_MT", "UNI_TR_D"] } else { &["PAC"] })?,
            area: layer.column(&["CONJ"]),
            class: layer.column(&["CLAS_SUB"]),
            state: layer.column(&["SIT_ATIV"]),
            energy: monthly(&mut layer, "ENE"),
            continuity: ["FIC", "DIC"].map(|name| monthly(&mut layer, name)),
        };
        layer.each(progress, |row| {
            let kwh = sum(row, &columns.energy, ENERGY)?.unwrap_or(0.0);
            let load =
                Load { customers: is_active(row, columns.state).into(), demand_kw: kwh / hours };
            match connect(distributor, row, &columns, is_low, load) {
                Some(feeder) => tallies[feeder].add(row, &columns, kwh),
                None => Ok(()),
            }
        })?;
    }
    Ok(tallies.into_iter().map(|tally| tally.record(hours)).collect())
}

/// Adds a customer's load to its transformer or its node, and gives its feeder.
fn connect(
    distributor: &mut Distributor,
    row: &Feature,
    columns: &Columns,
    is_low: bool,
    load: Load,
) -> Option<usize> {
    let supply = row.text(columns.supply);
    let stated = || distributor.feeder(&row.text(columns.feeder));
    if is_low && let Some((feeder, branch)) = distributor.transformer(&supply, stated) {
        distributor.feeders[feeder].graph.branches[branch].load += load;
        return Some(feeder);
    }
    let feeder = stated();
    match feeder.map(|feeder| &mut distributor.feeders[feeder].graph) {
        Some(graph) => {
            let node = graph.find(&supply).filter(|_| !is_low).unwrap_or_else(|| graph.nowhere());
            graph.nodes[node as usize].load += load;
        }
        None => distributor.network.unreached.customers += load.customers,
    }
    feeder
}

impl Tally {
    fn add(&mut self, row: &Feature, columns: &Columns, kwh: f64) -> Result<()> {
        self.kwh += kwh;
        if !is_active(row, columns.state) {
            return Ok(());
        }
        self.classes[match row.text(columns.class).as_bytes() {
            [b'R', b'E', ..] => 0,
            b"IN" => 2,
            _ => 1,
        }] += 1;
        for ((count, total), columns) in self.continuity.iter_mut().zip(&columns.continuity) {
            if let Some(own) = sum(row, columns, CONTINUITY)? {
                (*count, *total) = (*count + 1, *total + own);
            }
        }
        let area = row.code(columns.area)?;
        match self.areas.get_mut(&*area) {
            Some(count) => *count += 1,
            None if area.is_empty() => {}
            None => drop(self.areas.insert(area.into_owned(), 1)),
        }
        Ok(())
    }

    fn record(self, hours: f64) -> Record {
        // Where others have a figure, a blank means that the customer had no interruption.
        let customers: i64 = self.classes.iter().sum();
        let [saifi, saidi_hours] =
            self.continuity.map(|(count, total)| (count > 0).then(|| total / customers as f64));
        Record {
            title: None,
            area: self
                .areas
                .into_iter()
                .rev()
                .max_by_key(|(_, count)| *count)
                .map(|(area, _)| area),
            customers: Some(self.classes),
            demand_kw: Some(self.kwh / hours),
            saifi,
            saidi_hours,
        }
    }
}

/// From the first day of `BASE` to its last, if that is from four weeks to a year.
fn period_hours(layers: &Layers, progress: &Progress) -> Result<Option<f64>> {
    let Some(mut layer) = layers.find(&["BASE"])? else { return Ok(None) };
    let (first, last, mut days) = (layer.column(&["DAT_INC"]), layer.column(&["DAT_FNL"]), None);
    layer.each(progress, |row| {
        days = days
            .or(row.date(first).zip(row.date(last)).map(|(from, to)| (to - from).num_days() + 1));
        Ok(())
    })?;
    Ok(days.filter(|days| (28..=367).contains(days)).map(|days| 24.0 * days as f64))
}
