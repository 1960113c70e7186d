//! Feeders as trees of sections, with their equipment and its types.
//!
//! Sections and assets are kept column by column, which keeps a snapshot of a million assets small.
//! A column of optional values is empty if it would hold none, so read those through the methods.

use super::device::Device;
use std::collections::HashMap;

use serde::{Deserialize, Serialize};

/// The name of the action that does no work.
pub const NO_WORK: &str = "none";
/// What stands between the names in an asset's `parts`.
pub const PART_MARK: char = '|';
/// The hours that a switch or a tie takes, unless it has its own.
pub const USUAL_SWITCH_HOURS: f64 = 1.0;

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
    /// Crew hours for each unit of quantity.
    #[serde(default)]
    pub hours: Option<f64>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Feeder {
    pub name: String,
    pub saifi_limit: Option<f64>,
    pub sections: Sections,
    pub assets: Assets,
    #[serde(default)]
    pub ties: Vec<Tie>,
    /// Its mean demand, which is shared by customers if no section has one.
    #[serde(default)]
    pub demand_kw: Option<f64>,
    /// The hours that a failure of a base rate takes to repair, where a calibration set them.
    #[serde(default)]
    pub base_repair_hours: Option<f64>,
}

/// An open switch that can bring supply from elsewhere.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Tie {
    /// A position in the feeder's sections.
    pub section: u32,
    /// Empty for outside the network.
    pub to_feeder: String,
    /// From a failure until it is closed.
    pub switch_hours: Option<f64>,
    pub capacity_kw: Option<f64>,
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
    /// What each starts at. One that is not known protects.
    #[serde(default)]
    pub devices: Vec<Option<Device>>,
    /// From a failure until its device is open, and the one that tripped is closed again.
    #[serde(default)]
    pub switch_hours: Vec<Option<f64>>,
    /// Its own mean demand.
    #[serde(default)]
    pub demands_kw: Vec<Option<f64>>,
    /// Of a kWh not supplied.
    #[serde(default)]
    pub interruption_costs: Vec<Option<f64>>,
}

/// One section as a table gives it.
#[derive(Debug, Clone, Default)]
pub struct SectionRecord {
    pub name: String,
    pub parent: Option<String>,
    pub customers: u64,
    pub base_rate: f64,
    pub device: Option<Device>,
    pub switch_hours: Option<f64>,
    pub demand_kw: Option<f64>,
    pub interruption_cost: Option<f64>,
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
    /// An asset's own, in place of its type's.
    #[serde(default)]
    pub repair_hours: Vec<Option<f64>>,
    /// Longitude and latitude, or easting and northing.
    #[serde(default)]
    pub points: Vec<Option<[f64; 2]>>,
}

/// Sets the value at `place`, the last so far, in a column that is empty until it has a value.
pub fn push_optional<T: Clone>(column: &mut Vec<Option<T>>, place: usize, value: Option<T>) {
    if value.is_some() || !column.is_empty() {
        column.resize(place, None);
        column.push(value);
    }
}

fn optional<T: Copy>(column: &[Option<T>], place: usize) -> Option<T> {
    column.get(place).copied().flatten()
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
            sections.push(&records[position], parent);
        }
        match is_reached.iter().position(|is_reached| !is_reached) {
            Some(position) => Err(records[position].name.clone()),
            None => Ok(sections),
        }
    }

    fn push(&mut self, record: &SectionRecord, parent: Option<u32>) {
        let place = self.count();
        self.names.push(record.name.clone());
        self.parents.push(parent);
        self.customers.push(record.customers);
        self.base_rates.push(record.base_rate);
        push_optional(&mut self.devices, place, record.device);
        push_optional(&mut self.switch_hours, place, record.switch_hours);
        push_optional(&mut self.demands_kw, place, record.demand_kw);
        push_optional(&mut self.interruption_costs, place, record.interruption_cost);
    }

    pub fn count(&self) -> usize {
        self.names.len()
    }

    /// What a section starts at, if that is known.
    pub fn device(&self, section: usize) -> Option<Device> {
        optional(&self.devices, section)
    }

    /// Whether its device trips for a failure below it. The one at the source always does.
    pub fn protects(&self, section: usize) -> bool {
        self.parents[section].is_none() || self.device(section) != Some(Device::Switch)
    }

    /// The hours until a section's device is open.
    pub fn hours_to_open(&self, section: usize) -> f64 {
        optional(&self.switch_hours, section).unwrap_or(USUAL_SWITCH_HOURS)
    }

    /// A section's own price for a kWh not supplied.
    pub fn interruption_cost(&self, section: usize) -> Option<f64> {
        optional(&self.interruption_costs, section)
    }

    /// Each section's own customers.
    pub fn own_customers(&self) -> Vec<f64> {
        self.customers.iter().map(|&customers| customers as f64).collect()
    }

    /// For each section, the sum of `own` over it and all that lies below it.
    pub fn with_below(&self, own: &[f64]) -> Vec<f64> {
        let mut sums = own.to_vec();
        for (section, parent) in self.parents.iter().enumerate().rev() {
            if let Some(parent) = parent {
                sums[*parent as usize] += sums[section];
            }
        }
        sums
    }
}

impl Assets {
    pub fn count(&self) -> usize {
        self.names.len()
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.names.binary_search_by(|other| other.as_str().cmp(name)).ok()
    }

    /// Where an asset stands, as x and y.
    pub fn point(&self, asset: usize) -> Option<[f64; 2]> {
        optional(&self.points, asset)
    }

    /// An asset's own hours to repair, else its type's.
    pub fn hours_to_repair(&self, asset: usize, types: &[EquipmentType]) -> Option<f64> {
        optional(&self.repair_hours, asset).or(types[self.types[asset] as usize].repair_hours)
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

    /// Each section's own mean demand in kW. Nothing if neither they nor the feeder have any.
    pub fn demands(&self) -> Option<Vec<f64>> {
        let own = &self.sections.demands_kw;
        if own.iter().flatten().any(|demand| *demand > 0.0) {
            return Some(own.iter().map(|demand| demand.unwrap_or(0.0)).collect());
        }
        let each = Some(self.demand_kw? / self.customers()).filter(|each| each.is_finite())?;
        Some(self.sections.customers.iter().map(|&count| count as f64 * each).collect())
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
