//! Rates along a feeder: a factor for each protected zone, from the outages that name a place.
//!
//! A zone is what one protective device guards, down to the next ones. Its factor is drawn towards
//! its feeder's by credibility, with the failures that its rates predict as its size.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::FEW_FAILURES;
use super::scaling::FeederRates;
use super::years::{MEMORY, Years};
use crate::model::feeder::{Feeder, Sections};
use crate::numerics::fitting::Estimate;
use crate::numerics::fitting::credibility::{Collective, Experience};
use crate::words::counted;

/// A feeder's failures, sorted into its zones.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Zoned {
    pub feeder: String,
    pub zones: Vec<Zone>,
    /// Those that name no place on it.
    pub unplaced: Failures,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Zone {
    /// The section at whose start its device stands.
    pub head: String,
    pub rates: FeederRates,
    pub failures: Failures,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Failures {
    pub count: usize,
    /// Each by its year's weight.
    pub weighted: f64,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct FeederFit {
    pub feeder: String,
    pub placed: usize,
    pub unplaced: usize,
    /// The factor of the feeder as a whole. None if it keeps its rates.
    pub factor: Option<Estimate>,
    /// In the order of its zones.
    pub zones: Vec<ZoneFit>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ZoneFit {
    pub head: String,
    pub failures: usize,
    /// Over the same years, at today's rates.
    pub predicted: f64,
    /// None if the zone keeps its rates.
    pub factor: Option<Estimate>,
    /// The standard error of the logarithm of its factor over its feeder's.
    pub spread: f64,
}

impl Zoned {
    /// `failures` are each one's start, and the device, section or asset that it names.
    pub fn of<'a>(
        feeder: &Feeder,
        years: &Years,
        failures: impl Iterator<Item = (i64, Option<&'a str>)>,
    ) -> Self {
        let Feeder { sections, assets, .. } = feeder;
        let (mut zones, mut zone_of) = (Vec::<Zone>::new(), Vec::new());
        for (section, head) in heads(sections).into_iter().enumerate() {
            let name = &sections.names[section];
            zone_of.push(if head == section { zones.len() } else { zone_of[head] });
            if head == section {
                let rates = FeederRates { feeder: feeder.name.clone(), ..FeederRates::default() };
                zones.push(Zone { head: name.clone(), rates, failures: Failures::default() });
            }
            zones[zone_of[section]]
                .rates
                .sections
                .push((name.clone(), sections.base_rates[section]));
        }
        let of_assets = || assets.sections.iter().map(|section| zone_of[*section as usize]);
        for ((name, rate), zone) in assets.names.iter().zip(&assets.rates).zip(of_assets()) {
            zones[zone].rates.assets.push((name.clone(), *rate));
        }
        let named = assets.names.iter().zip(of_assets());
        let places = Places::new(named.chain(sections.names.iter().zip(zone_of.iter().copied())));
        let (weeks, weights) = (years.weeks(), years.weights(MEMORY));
        let mut unplaced = Failures::default();
        for (start, name) in failures {
            let Some(year) = weeks.year_of(start) else { continue };
            let zone = name.and_then(|name| places.zone_of(name));
            let own = zone.map_or(&mut unplaced, |zone| &mut zones[zone].failures);
            *own = Failures { count: own.count + 1, weighted: own.weighted + weights[year] };
        }
        Self { feeder: feeder.name.clone(), zones, unplaced }
    }
}

/// For each section, the nearest at or above it that protects, or else that at the source.
pub fn heads(sections: &Sections) -> Vec<usize> {
    let mut heads: Vec<usize> = Vec::with_capacity(sections.count());
    for (section, parent) in sections.parents.iter().enumerate() {
        let above = parent.filter(|_| !sections.protects(section));
        heads.push(above.map_or(section, |parent| heads[parent as usize]));
    }
    heads
}

/// The zone that each name lies in.
struct Places<'a> {
    exact: FxHashMap<&'a str, usize>,
    /// In lower case. None where that could be either of two zones.
    loose: FxHashMap<String, Option<usize>>,
}

impl<'a> Places<'a> {
    /// Of two alike, the later name holds.
    fn new(names: impl Iterator<Item = (&'a String, usize)>) -> Self {
        let exact: FxHashMap<&str, usize> =
            names.map(|(name, zone)| (name.as_str(), zone)).collect();
        let mut loose = FxHashMap::default();
        for (name, zone) in &exact {
            let known = loose.entry(name.to_lowercase()).or_insert(Some(*zone));
            *known = known.filter(|known| known == zone);
        }
        Self { exact, loose }
    }

    fn zone_of(&self, name: &str) -> Option<usize> {
        self.exact.get(name).copied().or_else(|| *self.loose.get(&name.to_lowercase())?)
    }
}

impl Zone {
    /// Failures a year, at today's rates.
    fn rate(&self) -> f64 {
        self.rates.sections.iter().chain(&self.rates.assets).map(|(_, rate)| rate).sum()
    }
}

pub fn fit(zoned: &Zoned, years: &Years) -> FeederFit {
    let exposure = years.length() * years.weights(MEMORY).iter().sum::<f64>();
    let experience = |zone: &Zone| {
        let own = Experience { events: zone.failures.weighted, years: exposure, size: zone.rate() };
        own.size.is_normal().then_some(own)
    };
    let members: Vec<Experience> = zoned.zones.iter().filter_map(experience).collect();
    let failures_where = |is_rated: bool| -> usize {
        let zones = zoned.zones.iter().filter(|zone| experience(zone).is_some() == is_rated);
        zones.map(|zone| zone.failures.count).sum()
    };
    let (placed, in_unrated, unplaced) =
        (failures_where(true), failures_where(false), zoned.unplaced.count);
    let peers = (placed >= FEW_FAILURES).then(|| Collective::fit(&members, years.noise()));

    // Failures that name no place are taken to be spread as the others are.
    let events: f64 = members.iter().map(|member| member.events).sum();
    let whole = (events + zoned.unplaced.weighted) / events;
    let level_variance = years.noise() / (events * whole);
    let zone_fit = |zone: &Zone| {
        let fitted = peers.zip(experience(zone)).map(|(peers, own)| {
            let (factor, variance) = (peers.rate(own), peers.variance(own));
            let through_level = (peers.borrowed(own) * peers.mean).powi(2) * level_variance;
            let spread = (variance / (factor * factor)).ln_1p().sqrt();
            (Estimate::gamma(factor, variance + through_level).times(whole), spread)
        });
        ZoneFit {
            head: zone.head.clone(),
            failures: zone.failures.count,
            predicted: zone.rate() * years.length() * years.count() as f64,
            factor: fitted.map(|(factor, _)| factor),
            spread: fitted.map_or(0.0, |(_, spread)| spread),
        }
    };
    let mut warnings = Vec::new();
    if peers.is_none() && placed + unplaced > 0 {
        warnings.push(format!(
            "With {} placed on it, which is under {FEW_FAILURES}, it keeps its rates.",
            counted(placed, "failure")
        ));
    } else if unplaced > placed {
        warnings.push(format!(
            "{} name no place on it, and are taken to be spread as the other {placed} are.",
            counted(unplaced, "failure")
        ));
    }
    if in_unrated > 0 {
        let failures = counted(in_unrated, "failure");
        warnings.push(format!("Left out: {failures} in zones that have no rate to scale."));
    }
    FeederFit {
        feeder: zoned.feeder.clone(),
        placed,
        unplaced,
        factor: peers.map(|peers| Estimate::lognormal(peers.mean * whole, level_variance.sqrt())),
        zones: zoned.zones.iter().map(zone_fit).collect(),
        warnings,
    }
}
