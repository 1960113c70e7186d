//! What a feeder's sections and equipment say of its tree faults.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::Result;
use crate::model::feeder::{EquipmentType, Feeder};
use crate::model::switching::{Failure, Momentary, Restoration};
use crate::store::Store;

/// Words in the name of a type that trees can touch, and in that of one that they cannot.
const OVERHEAD: [&str; 7] = ["line", "lines", "overhead", "conductor", "span", "linha", "rede"];
const BURIED: [&str; 4] = ["underground", "buried", "ug", "subterranea"];

#[derive(Default)]
pub struct Networks {
    types: Vec<EquipmentType>,
    feeders: BTreeMap<String, Feeder>,
    /// The runs that gave their rates.
    pub calibrations: BTreeSet<i64>,
}

/// The mean harm of one fault, as shares of what it would do if the whole feeder waited for the
/// repair.
#[derive(Debug, Clone, Copy)]
pub struct Reach {
    pub customers: f64,
    pub energy: f64,
}

impl Reach {
    pub const WHOLE: Self = Self { customers: 1.0, energy: 1.0 };
}

impl Networks {
    /// Of those among `names` that have sections.
    pub fn read<'a>(store: &Store, names: impl Iterator<Item = &'a String>) -> Result<Self> {
        let built: BTreeSet<String> = store.feeders_with_sections()?.into_iter().collect();
        let wanted: Vec<String> = names.filter(|name| built.contains(*name)).cloned().collect();
        if wanted.is_empty() {
            return Ok(Self::default());
        }
        let (network, calibrations) = store.network(&wanted)?;
        let feeders = network.feeders.into_iter().map(|feeder| (feeder.name.clone(), feeder));
        Ok(Self { types: network.types, feeders: feeders.collect(), calibrations })
    }

    /// Its failures a year, of every cause.
    pub fn failures(&self, name: &str) -> Option<f64> {
        Some(self.feeders.get(name)?.section_rates().iter().sum()).filter(|rate| *rate > 0.0)
    }

    /// The mean over the assets that trees can touch.
    pub fn repair_hours(&self, name: &str) -> Option<f64> {
        let feeder = self.feeders.get(name)?;
        let (mut hours, mut weights) = (0.0, 0.0);
        for (asset, weight) in self.exposed(feeder) {
            hours += weight * feeder.assets.hours_to_repair(asset, &self.types)?;
            weights += weight;
        }
        (weights > 0.0).then(|| hours / weights)
    }

    /// For faults that take this long to repair.
    pub fn reach(&self, name: &str, repair_hours: f64) -> Option<Reach> {
        let feeder = self.feeders.get(name).filter(|feeder| feeder.customers() > 0.0)?;
        let mut weights = vec![0.0; feeder.sections.count()];
        for (asset, weight) in self.exposed(feeder) {
            weights[feeder.assets.sections[asset] as usize] += weight;
        }
        let all: f64 = weights.iter().sum();
        let mean = |harms: Vec<f64>| {
            harms.iter().zip(&weights).map(|(harm, weight)| harm * weight / all).sum::<f64>()
        };
        let restoration = Restoration::new(feeder, Momentary::default());
        let customers = feeder.sections.own_customers();
        let demands = feeder.demands().unwrap_or_else(|| customers.clone());
        let faults: Vec<Failure> =
            (0..weights.len()).map(|section| Failure { section, repair_hours }).collect();
        let whole_kwh = (demands.iter().sum::<f64>() * repair_hours).max(f64::MIN_POSITIVE);
        (all > 0.0).then(|| Reach {
            customers: mean(restoration.sustained(&customers)) / feeder.customers(),
            energy: mean(restoration.hours_lost(&demands, &faults)) / whole_kwh,
        })
    }

    /// The overhead lines with their lengths. Where no type is named as one, every asset with its
    /// rate.
    fn exposed(&self, Feeder { assets, .. }: &Feeder) -> Vec<(usize, f64)> {
        let is_line: Vec<bool> = self.types.iter().map(|kind| is_overhead(&kind.name)).collect();
        let lines = (0..assets.count()).filter(|asset| is_line[assets.types[*asset] as usize]);
        let lines: Vec<_> = lines.map(|asset| (asset, assets.quantities[asset])).collect();
        if lines.is_empty() { assets.rates.iter().copied().enumerate().collect() } else { lines }
    }
}

fn is_overhead(type_name: &str) -> bool {
    let plain = deunicode::deunicode(type_name).to_lowercase();
    let has = |words: &[&str]| {
        plain.split(|letter: char| !letter.is_alphabetic()).any(|word| words.contains(&word))
    };
    has(&OVERHEAD) && !has(&BURIED)
}
