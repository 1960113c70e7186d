//! The model: how each action moves an asset's rate, and what that costs.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Rule, Terms};
use crate::error::{Error, Result};
use crate::model::feeder::{Action, EquipmentType, NO_WORK, Network, RateSource};
use crate::model::switching::{FeederHarm, Harm, Reliability};

/// No figure of a plan may pass this, so that sums of them keep their meaning.
const LARGEST_FIGURE: f64 = 1e60;

/// One or more feeders to plan together. Assets, periods, years and actions count from 0, and
/// action 0 is `none`.
#[derive(Clone)]
pub struct Problem<'a> {
    pub network: &'a Network,
    pub terms: &'a Terms,
    pub assets: Vec<Asset>,
    pub customers: f64,
    /// Each feeder's customers.
    pub feeder_customers: Vec<f64>,
    /// What a year of each feeder's base rates does.
    pub base: Vec<Harm>,
    /// For each feeder: the customers that a failure in each section interrupts.
    pub interrupted: Vec<Vec<f64>>,
    /// For each of the terms' areas.
    pub area_customers: Vec<f64>,
    /// For each feeder.
    areas: Vec<Option<usize>>,
    /// The rates that floors and caps are multiples of. Empty while those are the assets' own.
    first_rates: Vec<f64>,
    has_repair_hours: bool,
    first_assets: Vec<usize>,
    discounts: Vec<f64>,
    /// For each type: period by period, each action's multiplier.
    multipliers: Vec<Vec<f64>>,
    rules: FxHashMap<usize, Vec<&'a Rule>>,
}

#[derive(Debug, Clone, Copy)]
pub struct Asset {
    pub feeder: u32,
    /// Its position in the network's types.
    pub kind: u32,
    /// Failures a year, today.
    pub rate: f64,
    pub quantity: f64,
    /// The customers that one of its failures interrupts.
    pub interrupted: f64,
    /// The customer hours without supply that one of its failures causes.
    pub customer_hours: f64,
    /// What one of its failures costs the customers. No budget counts it.
    pub interruption_cost: f64,
    /// Its own multiplier for a period of `none`, over its type's.
    pub ageing: f64,
    /// Whether any job on it is forced or forbidden.
    pub is_ruled: bool,
}

impl<'a> Problem<'a> {
    pub fn new(network: &'a Network, terms: &'a Terms) -> Result<Self> {
        network.types.iter().try_for_each(check_type)?;
        let period_length = 1.0 / terms.periods_per_year as f64;
        let reliability = Reliability::new(network, terms.momentary.unwrap_or_default());
        let feeders = 0..network.feeders.len();
        let harm = |feeder| reliability.harm(feeder, terms.interruption_cost);
        let harms: Vec<FeederHarm> = feeders.clone().into_par_iter().map(harm).collect();
        let is_timed = |feeder: usize| {
            network.feeders[feeder].assets.count() == 0 || reliability.has_repair_hours(feeder)
        };
        let mut problem = Self {
            network,
            terms,
            assets: Vec::with_capacity(network.asset_count()),
            customers: network.feeders.iter().map(|feeder| feeder.customers()).sum(),
            feeder_customers: network.feeders.iter().map(|feeder| feeder.customers()).collect(),
            base: harms.iter().map(|harm| harm.base).collect(),
            has_repair_hours: network.asset_count() > 0 && feeders.clone().all(is_timed),
            interrupted: reliability.interrupted,
            area_customers: vec![0.0; terms.areas.len()],
            first_rates: Vec::new(),
            areas: vec![None; network.feeders.len()],
            first_assets: vec![0],
            discounts: (1..=terms.periods())
                .map(|end| (1.0 + terms.interest).powf(-period_length * end as f64))
                .collect(),
            multipliers: (0..network.types.len())
                .map(|kind| period_multipliers(network, terms, kind))
                .collect(),
            rules: FxHashMap::default(),
        };
        for (feeder, harm) in feeders.zip(harms) {
            problem.add_feeder(feeder, &harm.assets)?;
        }
        for (place, area) in terms.areas.iter().enumerate() {
            for &feeder in &area.feeders {
                problem.areas[feeder] = Some(place);
                problem.area_customers[place] += problem.feeder_customers[feeder];
            }
        }
        for rule in &terms.rules {
            problem.assets[rule.asset].is_ruled = true;
            problem.rules.entry(rule.asset).or_default().push(rule);
        }

        problem.check_rules()?;
        problem.check_sizes()?;
        Ok(problem)
    }

    fn add_feeder(&mut self, place: usize, harms: &[Harm]) -> Result<()> {
        let feeder = &self.network.feeders[place];
        let assets = &feeder.assets;
        if self.feeder_customers[place] == 0.0 {
            return Err(Error::input(format!(
                "feeder \"{}\" has no customers, so it has no SAIFI",
                feeder.name
            ))
            .hint("Give its sections their customers"));
        }
        if let Some(asset) = assets.sources.iter().position(|source| *source == RateSource::Missing)
        {
            return Err(Error::input(format!(
                "equipment \"{}\" of feeder \"{}\" has no failure rate",
                assets.names[asset], feeder.name
            ))
            .hint(format!(
                "Give it or its type \"{}\" a failure_rate, or apply a calibration",
                self.network.types[assets.types[asset] as usize].name
            )));
        }
        for (asset, harm) in harms.iter().enumerate() {
            let usual = self.network.types[assets.types[asset] as usize].actions[0].multiplier;
            let ageing = assets.ageing[asset].filter(|_| usual > 0.0);
            self.assets.push(Asset {
                feeder: place as u32,
                kind: assets.types[asset],
                rate: assets.rates[asset],
                quantity: assets.quantities[asset],
                interrupted: harm.customers,
                customer_hours: harm.customer_hours,
                interruption_cost: harm.cost,
                ageing: ageing.map_or(1.0, |own| (own / usual).powf(self.period_length())),
                is_ruled: false,
            });
        }
        self.first_assets.push(self.assets.len());
        Ok(())
    }

    fn check_rules(&self) -> Result<()> {
        for rule in &self.terms.rules {
            if let Some(period) = (0..self.periods())
                .find(|&period| self.allowed(rule.asset, period).next().is_none())
            {
                return Err(Error::input(format!(
                    "the forced and forbidden jobs leave {} no action in period {}",
                    self.describe(rule.asset),
                    period + 1
                ))
                .hint("Take one of them out"));
            }
        }
        Ok(())
    }

    fn check_sizes(&self) -> Result<()> {
        let growth = |multipliers: &Vec<f64>| multipliers.iter().copied().fold(1.0, f64::max);
        let growths: Vec<f64> = self.multipliers.iter().map(growth).collect();
        for (index, asset) in self.assets.iter().enumerate() {
            let kind = self.kind(index);
            let start = asset.rate.max(kind.new_rate.unwrap_or(0.0) * asset.quantity);
            let rate = start
                * (growths[asset.kind as usize] * asset.ageing.max(1.0))
                    .powi(self.periods() as i32);
            let dearest =
                kind.actions.iter().map(|action| action.cost).fold(0.0, f64::max) * asset.quantity;
            let size = dearest + rate * (1.0 + self.failure_cost(index) + self.saidi_weight(index));
            if size.is_nan() || size > LARGEST_FIGURE {
                return Err(Error::input(format!(
                    "the rate or cost of {} grows too large to plan with",
                    self.describe(index)
                ))
                .hint("Check its figures and its type's multipliers"));
            }
        }
        match self.base.iter().position(|base| base.customers + base.cost > LARGEST_FIGURE) {
            Some(feeder) => Err(Error::input(format!(
                "a base_rate of feeder \"{}\" is too large to plan with",
                self.network.feeders[feeder].name
            ))
            .hint("Check its sections")),
            None => Ok(()),
        }
    }

    /// Plans from these rates on. Floors and caps stay where today's rates put them.
    pub fn start_from(&mut self, rates: impl Iterator<Item = f64>) {
        let replace = |(asset, rate): (&mut Asset, f64)| std::mem::replace(&mut asset.rate, rate);
        self.first_rates = self.assets.iter_mut().zip(rates).map(replace).collect();
    }

    /// The rate that its floor and its cap are multiples of.
    pub fn first_rate(&self, asset: usize) -> f64 {
        self.first_rates.get(asset).copied().unwrap_or(self.assets[asset].rate)
    }

    pub fn years(&self) -> usize {
        self.terms.years
    }

    pub fn periods(&self) -> usize {
        self.discounts.len()
    }

    pub fn year_of(&self, period: usize) -> usize {
        period / self.terms.periods_per_year
    }

    /// In years. A rate times this is the failures expected in a period.
    pub fn period_length(&self) -> f64 {
        1.0 / self.terms.periods_per_year as f64
    }

    /// What one unit of money spent in this period is worth today.
    pub fn discount(&self, period: usize) -> f64 {
        self.discounts[period]
    }

    pub fn assets_of(&self, feeder: usize) -> Range<usize> {
        self.first_assets[feeder]..self.first_assets[feeder + 1]
    }

    /// Its position among the terms' areas.
    pub fn area_of(&self, feeder: usize) -> Option<usize> {
        self.areas[feeder]
    }

    /// An asset's feeder, and its position among that feeder's assets.
    pub fn place(&self, asset: usize) -> (usize, usize) {
        let feeder = self.assets[asset].feeder as usize;
        (feeder, asset - self.first_assets[feeder])
    }

    pub fn describe(&self, asset: usize) -> String {
        let (feeder, position) = self.place(asset);
        let feeder = &self.network.feeders[feeder];
        format!("equipment \"{}\" of feeder \"{}\"", feeder.assets.names[position], feeder.name)
    }

    pub fn kind(&self, asset: usize) -> &'a EquipmentType {
        &self.network.types[self.assets[asset].kind as usize]
    }

    pub fn actions(&self, asset: usize) -> &'a [Action] {
        &self.kind(asset).actions
    }

    /// The actions that the forced and forbidden jobs leave open. There is always one.
    pub fn allowed(&self, asset: usize, period: usize) -> impl Iterator<Item = usize> + '_ {
        let rules = if self.assets[asset].is_ruled { self.rules[&asset].as_slice() } else { &[] };
        (0..self.actions(asset).len())
            .filter(move |&action| rules.iter().all(|rule| rule.allows(period, action)))
    }

    /// What one of its failures adds to the SAIFI of all the feeders together.
    pub fn weight(&self, asset: usize) -> f64 {
        self.assets[asset].interrupted / self.customers
    }

    /// What one of its failures adds to SAIDI, in hours: see [`Self::has_repair_hours`].
    pub fn saidi_weight(&self, asset: usize) -> f64 {
        self.assets[asset].customer_hours / self.customers
    }

    /// What one of its failures costs in all: the repair, and the customers' loss.
    pub fn failure_cost(&self, asset: usize) -> f64 {
        self.kind(asset).corrective_cost + self.assets[asset].interruption_cost
    }

    /// Whether any action says how many crew hours it takes.
    pub fn has_crew_hours(&self) -> bool {
        self.network
            .types
            .iter()
            .flat_map(|kind| &kind.actions)
            .any(|action| action.hours.is_some())
    }

    pub fn has_renewal(&self) -> bool {
        self.network.types.iter().flat_map(|kind| &kind.actions).any(|action| action.renews)
    }

    /// Whether SAIDI can be told.
    pub fn has_repair_hours(&self) -> bool {
        self.has_repair_hours
    }

    /// The yearly SAIFI that no work changes.
    pub fn base_saifi(&self) -> f64 {
        self.base.iter().map(|base| base.customers).sum::<f64>() / self.customers
    }

    /// The yearly SAIDI that no work changes.
    pub fn base_saidi(&self) -> f64 {
        self.base.iter().map(|base| base.customer_hours).sum::<f64>() / self.customers
    }

    /// Undiscounted.
    pub fn action_cost(&self, asset: usize, action: usize) -> f64 {
        self.actions(asset)[action].cost * self.assets[asset].quantity
    }

    /// The crew hours that it takes. None are counted where the action gives none.
    pub fn action_hours(&self, asset: usize, action: usize) -> f64 {
        self.actions(asset)[action].hours.unwrap_or(0.0) * self.assets[asset].quantity
    }

    /// What the action multiplies the rate by, unless it renews or meets the floor or the cap.
    pub fn multiplier(&self, asset: usize, period: usize, action: usize) -> f64 {
        let Asset { kind, ageing, .. } = self.assets[asset];
        let usual = self.multipliers[kind as usize][period * self.actions(asset).len() + action];
        if action == 0 { usual * ageing } else { usual }
    }

    /// Whether a rate can be held by a floor or a cap.
    pub fn is_clamped(&self) -> bool {
        self.terms.rate_floor.is_some() || self.terms.rate_cap.is_some()
    }

    /// The yearly rate in a period, from the `rate` before it. It never falls as `rate` rises.
    #[inline(always)]
    pub fn next_rate(&self, asset: usize, period: usize, action: usize, rate: f64) -> f64 {
        let kind = self.kind(asset);

        if kind.actions[action].renews {
            return kind.new_rate.unwrap_or(0.0) * self.assets[asset].quantity;
        }
        let next = rate * self.multiplier(asset, period, action);
        if !self.is_clamped() {
            return next;
        }
        let today = self.first_rate(asset);
        let next = self.terms.rate_floor.map_or(next, |floor| next.max(rate.min(floor * today)));
        self.terms.rate_cap.map_or(next, |cap| next.min(rate.max(cap * today)))
    }

    /// The yearly rate in each period under these actions.
    pub fn rates<'b>(&'b self, asset: usize, actions: &'b [u8]) -> impl Iterator<Item = f64> + 'b {
        actions.iter().enumerate().scan(self.assets[asset].rate, move |rate, (period, &action)| {
            *rate = self.next_rate(asset, period, action.into(), *rate);
            Some(*rate)
        })
    }
}

fn check_type(kind: &EquipmentType) -> Result<()> {
    let fault = if kind.actions.first().is_none_or(|action| action.name != NO_WORK) {
        "has no action `none`. Add it with `gridkeep import actions FILE`"
    } else if kind.actions.len() > 256 {
        "has over 256 actions. Split it into several types"
    } else if kind.new_rate.is_none() && kind.actions.iter().any(|action| action.renews) {
        "has an action that renews, but no new_rate. Give it one with `gridkeep import types FILE`"
    } else {
        return Ok(());
    };
    Err(Error::input(format!("type \"{}\" {fault}", kind.name)))
}

fn period_multipliers(network: &Network, terms: &Terms, kind: usize) -> Vec<f64> {
    let mut multipliers = Vec::new();
    for period in 0..terms.periods() {
        let first = multipliers.len();
        multipliers.extend(network.types[kind].actions.iter().map(|action| action.multiplier));
        let year = period / terms.periods_per_year;
        for given in
            terms.multipliers.iter().filter(|given| given.kind == kind && given.year == year)
        {
            multipliers[first + given.action] = given.multiplier;
        }
        // Ageing is spread over the year, but a job does the same whenever it is done.
        multipliers[first] = multipliers[first].powf(1.0 / terms.periods_per_year as f64);
    }
    multipliers
}
