//! The rates, times and prices that stand in for those that a network does not give.

use std::collections::BTreeMap;

use clap::Args;

use super::feeder::{Asset, Feeder, Switching};
use super::graph::Part;
use crate::model::device::Device;
use crate::model::feeder::{self as model, Network, SectionRecord, Sections, USUAL_SWITCH_HOURS};
use crate::model::switching::{Indices, Momentary, Reliability};
use crate::settings::number;
use crate::words::some_of;

const STRETCH_KM: f64 = 2.0;
pub(super) const REMOTE_SWITCH_HOURS: f64 = 0.25;

// A figure that is given here holds for every asset to which the file gives none.
#[derive(Debug, Clone, Default, Args)]
#[command(next_help_heading = "Where the network does not say")]
pub struct Assumptions {
    /// Failures a year of a km of line [default: its type's, else 0.065]
    #[arg(long, value_name = "RATE", value_parser = number(0.0, 100.0))]
    pub line_rate: Option<f64>,
    /// Failures a year of a transformer [default: its type's, else 0.015]
    #[arg(long, value_name = "RATE", value_parser = number(0.0, 100.0))]
    pub transformer_rate: Option<f64>,
    /// Failures a year of a regulator or a protective device [default: its type's, else 0]
    #[arg(long, value_name = "RATE", value_parser = number(0.0, 100.0))]
    pub device_rate: Option<f64>,
    /// Hours to repair a line or a device [default: its type's, else 5]
    #[arg(long, value_name = "HOURS", value_parser = number(0.0, 1e5))]
    pub line_repair: Option<f64>,
    /// Hours to repair a transformer [default: its type's, else 10]
    #[arg(long, value_name = "HOURS", value_parser = number(0.0, 1e5))]
    pub transformer_repair: Option<f64>,
    /// Hours from a failure until a switch has been worked [default: 1]
    #[arg(long, value_name = "HOURS", value_parser = number(0.0, 1e5))]
    pub switch_hours: Option<f64>,
    /// The same by remote control [default: 0.25]
    #[arg(long, value_name = "HOURS", value_parser = number(0.0, 1e5))]
    pub remote_hours: Option<f64>,
    /// Join lines into assets of up to this length. 0 keeps each line apart [default: 2]
    #[arg(long, value_name = "KM", value_parser = number(0.0, 1e5))]
    pub stretch_km: Option<f64>,
    /// The format's own time to repair a line, in place of the generic one.
    #[arg(skip)]
    pub usual_line_repair: Option<f64>,
}

/// What the database says of a type.
#[derive(Debug, Clone, Copy)]
pub struct KnownType {
    pub failure_rate: Option<f64>,
    pub repair_hours: Option<f64>,
    pub has_actions: bool,
}

/// A rate or a repair time, for the assets of one type that have none.
#[derive(Debug, Clone, Copy)]
pub(super) struct Figure {
    pub value: f64,
    pub generic: f64,
    /// Whether the type has it or will have it. If not, each asset is given it.
    pub is_on_type: bool,
    /// Whether any asset needs it.
    pub is_used: bool,
    origin: &'static str,
}

pub(super) struct Usual {
    pub known: Option<KnownType>,
    /// The built-in type whose prices suit it.
    pub like: &'static str,
    pub rate: Figure,
    pub repair: Figure,
    is_line: bool,
}

/// The assumptions as they apply to one network and one database.
pub struct Assumed {
    settings: Assumptions,
    pub(super) types: BTreeMap<String, Usual>,
    /// Whether any switch has no time of its own: by hand, and by remote control.
    times_used: [bool; 2],
}

impl Assumptions {
    /// The longest stretch.
    pub fn stretch(&self) -> f64 {
        self.stretch_km.unwrap_or(STRETCH_KM)
    }

    fn usual(&self, asset: &Asset, known: Option<KnownType>) -> Usual {
        let line_repair = (self.line_repair, self.usual_line_repair.unwrap_or(5.0));
        let (rate, repair) = match asset.part {
            Part::Line | Part::SecondaryLine => ((self.line_rate, 0.065), line_repair),
            Part::Transformer | Part::Coupler => {
                ((self.transformer_rate, 0.015), (self.transformer_repair, 10.0))
            }
            _ => ((self.device_rate, 0.0), line_repair),
        };
        let figure = |(set, generic): (Option<f64>, f64), of_type: Option<f64>| {
            let (value, origin) = match (set, of_type) {
                (Some(value), _) => (value, "as set"),
                (_, Some(value)) => (value, "its type's"),
                _ => (generic, "generic"),
            };
            let is_on_type = known.is_none() || of_type == Some(value);
            Figure { value, generic, is_on_type, is_used: false, origin }
        };
        Usual {
            known,
            like: match asset.part {
                Part::Device if asset.device != Some(Device::Fuse) => Device::Recloser.name(),
                part => part.type_name(asset.device),
            },
            rate: figure(rate, known.and_then(|known| known.failure_rate)),
            repair: figure(repair, known.and_then(|known| known.repair_hours)),
            is_line: asset.part.is_line(),
        }
    }
}

impl Assumed {
    pub fn new(
        settings: &Assumptions,
        feeders: &[Feeder],
        known: &BTreeMap<String, KnownType>,
    ) -> Self {
        let (mut types, mut times_used) = (BTreeMap::<String, Usual>::new(), [false; 2]);
        for feeder in feeders {
            for asset in &feeder.assets {
                let name = &*asset.type_name;
                if !types.contains_key(name) {
                    types.insert(name.into(), settings.usual(asset, known.get(name).copied()));
                }
                if let Some(usual) = types.get_mut(name) {
                    usual.rate.is_used |= asset.failure_rate.is_none();
                    usual.repair.is_used |= asset.repair_hours.is_none();
                }
            }
            let switches = feeder.sections.iter().filter(|one| one.device == Some(Device::Switch));
            let ties = feeder.ties.iter().map(|tie| tie.switching);
            for switching in switches.map(|section| section.switching).chain(ties) {
                times_used[usize::from(switching.is_remote)] |= switching.hours.is_none();
            }
        }
        Self { settings: settings.clone(), types, times_used }
    }

    /// The hours that a switch takes, unless they are the default of the tables.
    pub(super) fn switch_hours(&self, switching: Switching) -> Option<f64> {
        switching.hours.or(match switching.is_remote {
            true => self.settings.remote_hours.or(Some(REMOTE_SWITCH_HOURS)),
            false => self.settings.switch_hours,
        })
    }

    /// The types that get built-in prices or multipliers.
    pub fn built_in(&self) -> impl Iterator<Item = &str> {
        let lacking = |usual: &Usual| usual.known.is_none_or(|known| !known.has_actions);
        self.types.iter().filter(move |(_, usual)| lacking(usual)).map(|(name, _)| name.as_str())
    }

    /// What was assumed, in sentences.
    pub fn in_words(&self) -> Vec<String> {
        let mut types_by_words: BTreeMap<String, Vec<&String>> = BTreeMap::new();
        for (name, Usual { rate, repair, is_line, .. }) in &self.types {
            let each = if *is_line { "km a year" } else { "year" };
            let rate =
                rate.is_used.then(|| format!("{} failures a {each} ({})", rate.value, rate.origin));
            let repair =
                repair.is_used.then(|| format!("{} h to repair ({})", repair.value, repair.origin));
            let words: Vec<String> = rate.into_iter().chain(repair).collect();
            types_by_words.entry(words.join(", ")).or_default().push(name);
        }
        types_by_words.remove("");
        let mut sentences: Vec<String> = types_by_words
            .into_iter()
            .rev()
            .map(|(words, types)| format!("{}: {words}.", some_of(types)))
            .collect();
        for (is_remote, how) in [(false, "by hand"), (true, "by remote control")] {
            let hours = self.switch_hours(Switching { hours: None, is_remote });
            if self.times_used[usize::from(is_remote)] {
                let hours = hours.unwrap_or(USUAL_SWITCH_HOURS);
                sentences.push(format!("A switch takes {hours} h {how}."));
            }
        }
        sentences
    }

    /// What a feeder's rates predict, before any calibration.
    pub fn predict(&self, feeder: &Feeder) -> Indices {
        let record = |section: &super::feeder::Section| SectionRecord {
            name: section.name.clone(),
            parent: section.parent.map(|parent| feeder.sections[parent].name.clone()),
            customers: section.load.customers as u64,
            base_rate: section.base_rate.unwrap_or(0.0),
            device: section.device,
            switch_hours: self.switch_hours(section.switching),
            demand_kw: Some(section.load.demand_kw.max(0.0)),
            interruption_cost: None,
        };
        let records: Vec<SectionRecord> = feeder.sections.iter().map(record).collect();
        let Ok(sections) = Sections::from_records(&records) else { return Indices::default() };
        let places: rustc_hash::FxHashMap<&String, u32> = sections.names.iter().zip(0..).collect();
        let place = |section: usize| places[&feeder.sections[section].name];
        let mut assets = model::Assets::default();
        for asset in &feeder.assets {
            let usual = &self.types[&*asset.type_name];
            assets.names.push(String::new());
            assets.types.push(0);
            assets.sections.push(place(asset.section));
            assets.rates.push(asset.failure_rate.unwrap_or(usual.rate.value * asset.quantity));
            assets.repair_hours.push(asset.repair_hours.or(Some(usual.repair.value)));
        }
        let tie = |tie: &super::feeder::Tie| model::Tie {
            section: place(tie.section),
            to_feeder: String::new(),
            switch_hours: self.switch_hours(tie.switching),
            capacity_kw: tie.capacity_kw,
        };
        let ties = feeder.ties.iter().map(tie).collect();
        let feeders = vec![model::Feeder { sections, assets, ties, ..model::Feeder::default() }];
        let network = Network { types: vec![model::EquipmentType::default()], feeders };
        Reliability::new(&network, Momentary::default()).indices(0)
    }
}
