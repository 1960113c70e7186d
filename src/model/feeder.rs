//! Feeders as trees of sections, with their equipment and its types.
//!
//! Sections and assets are kept column by column, which keeps a snapshot of a million assets small.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

/// The name of the action that does no work.
pub const NO_WORK: &str = "none";

/// Some feeders, with the types that their assets use.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Network {
    pub types: Vec<EquipmentType>,
    pub feeders: Vec<Feeder>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct EquipmentType {
    pub name: String,
    /// Of one failure.
    pub corrective_cost: f64,
    /// Failures a year for each unit of quantity, like `new_rate`.
    pub failure_rate: Option<f64>,
    pub repair_hours: Option<f64>,
    pub new_rate: Option<f64>,
    /// `none` first, then the others from the cheapest.
    pub actions: Vec<Action>,
    /// Whether any of its prices is a built-in one.
    pub is_built_in: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Action {
    pub name: String,
    /// For each unit of quantity.
    pub cost: f64,
    pub multiplier: f64,
    pub renews: bool,
    /// Whether the multiplier comes from an applied calibration.
    pub is_calibrated: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Feeder {
    pub name: String,
    pub saifi_limit: Option<f64>,
    pub sections: Sections,
    pub assets: Assets,
}

/// In the order of a walk from the source, so a parent comes before all that lies below it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Sections {
    pub names: Vec<String>,
    pub parents: Vec<Option<u32>>,
    /// A section's own customers.
    pub customers: Vec<u64>,
    /// Failures a year that no maintenance changes.
    pub base_rates: Vec<f64>,
}

/// One section as a table gives it.
#[derive(Debug, Clone)]
pub struct SectionRecord {
    pub name: String,
    pub parent: Option<String>,
    pub customers: u64,
    pub base_rate: f64,
}

/// The equipment in service, in order of name.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Assets {
    pub names: Vec<String>,
    /// Positions in the feeder's sections.
    pub sections: Vec<u32>,
    /// Positions in the network's types.
    pub types: Vec<u32>,
    /// Failures a year of the whole asset, today.
    pub rates: Vec<f64>,
    pub sources: Vec<RateSource>,
    pub quantities: Vec<f64>,
    /// An asset's own multiplier for `none`, where a calibration gave it one.
    pub ageing: Vec<Option<f64>>,
    /// Empty where unknown, like `descriptions`.
    pub locations: Vec<String>,
    pub descriptions: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum RateSource {
    #[serde(rename = "c")]
    Calibration,
    #[serde(rename = "e")]
    Equipment,
    #[serde(rename = "t")]
    Type,
    /// Nothing gives it a rate. It counts as zero, and cannot be planned for.
    #[serde(rename = "-")]
    Missing,
}

impl RateSource {
    pub const ALL: [Self; 4] = [Self::Calibration, Self::Equipment, Self::Type, Self::Missing];

    pub fn words(self) -> &'static str {
        match self {
            Self::Calibration => "calibration",
            Self::Equipment => "equipment",
            Self::Type => "type",
            Self::Missing => "missing",
        }
    }
}

impl Sections {
    /// Puts the records in the order of the tree. The error names a section that the source does
    /// not reach, because of a loop or an unknown parent.
    pub fn from_records(records: &[SectionRecord]) -> Result<Self, String> {
        let positions: HashMap<&str, usize> = records
            .iter()
            .enumerate()
            .map(|(position, record)| (record.name.as_str(), position))
            .collect();
        let mut children = vec![Vec::new(); records.len()];
        let mut waiting = Vec::new();
        for (position, record) in records.iter().enumerate().rev() {
            match record
                .parent
                .as_deref()
                .filter(|parent| !parent.is_empty())
                .map(|parent| positions.get(parent))
            {
                None => waiting.push((position, None)),
                Some(Some(&parent)) => children[parent].push(position),
                Some(None) => return Err(record.name.clone()),
            }
        }
        let mut sections = Self::default();
        let mut is_reached = vec![false; records.len()];
        while let Some((position, parent)) = waiting.pop() {
            let place = Some(sections.count() as u32);
            waiting.extend(children[position].iter().map(|&child| (child, place)));
            is_reached[position] = true;
            sections.names.push(records[position].name.clone());
            sections.parents.push(parent);
            sections.customers.push(records[position].customers);
            sections.base_rates.push(records[position].base_rate);
        }
        match is_reached.iter().position(|is_reached| !is_reached) {
            Some(position) => Err(records[position].name.clone()),
            None => Ok(sections),
        }
    }

    pub fn count(&self) -> usize {
        self.names.len()
    }

    /// The customers that a failure in each section interrupts: its own and all those below it.
    pub fn interrupted(&self) -> Vec<f64> {
        let mut interrupted: Vec<f64> =
            self.customers.iter().map(|&customers| customers as f64).collect();
        for (section, parent) in self.parents.iter().enumerate().rev() {
            if let Some(parent) = parent {
                interrupted[*parent as usize] += interrupted[section];
            }
        }
        interrupted
    }
}

impl Assets {
    pub fn count(&self) -> usize {
        self.names.len()
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.names.binary_search_by(|other| other.as_str().cmp(name)).ok()
    }
}

impl Feeder {
    pub fn customers(&self) -> f64 {
        self.sections.customers.iter().map(|&customers| customers as f64).sum()
    }

    /// Failures a year in each section, its base rate included.
    pub fn section_rates(&self) -> Vec<f64> {
        let mut rates = self.sections.base_rates.clone();
        for (&section, rate) in self.assets.sections.iter().zip(&self.assets.rates) {
            rates[section as usize] += rate;
        }
        rates
    }

    /// The SAIFI that today's rates predict. Unknown without customers.
    pub fn saifi(&self) -> Option<f64> {
        let interruptions: f64 = self
            .section_rates()
            .iter()
            .zip(self.sections.interrupted())
            .map(|(rate, customers)| rate * customers)
            .sum();
        Some(interruptions / self.customers()).filter(|saifi| saifi.is_finite())
    }

    /// How many assets have their rate from each source, in the order of [`RateSource::ALL`].
    pub fn rate_sources(&self) -> [usize; 4] {
        RateSource::ALL
            .map(|wanted| self.assets.sources.iter().filter(|source| **source == wanted).count())
    }
}

impl Network {
    pub fn asset_count(&self) -> usize {
        self.feeders.iter().map(|feeder| feeder.assets.count()).sum()
    }

    /// Forgets the types that no asset has, so that a change to one of them dates no plan.
    pub fn drop_unused_types(&mut self) {
        let mut is_used = vec![false; self.types.len()];
        self.feeders
            .iter()
            .flat_map(|feeder| &feeder.assets.types)
            .for_each(|&kind| is_used[kind as usize] = true);
        let mut places = vec![0; self.types.len()];
        for (kind, equipment_type) in std::mem::take(&mut self.types).into_iter().enumerate() {
            if is_used[kind] {
                places[kind] = self.types.len() as u32;
                self.types.push(equipment_type);
            }
        }
        for kind in self.feeders.iter_mut().flat_map(|feeder| &mut feeder.assets.types) {
            *kind = places[*kind as usize];
        }
    }
}
