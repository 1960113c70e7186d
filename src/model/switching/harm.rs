//! What one failure of each asset does to the customers, and the indices that follow.

use rayon::prelude::*;

use super::restoration::{Failure, Momentary, Restoration};
use crate::model::feeder::{Feeder, Network};

/// What one failure does, or a year of them.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Harm {
    /// Those interrupted for more than a moment.
    pub customers: f64,
    pub customer_hours: f64,
    /// The energy not supplied, at each section's price.
    pub cost: f64,
}

/// The weights that a planner needs for one feeder.
pub struct FeederHarm {
    /// Of one failure of each asset.
    pub assets: Vec<Harm>,
    /// Of a year of the base rates.
    pub base: Harm,
}

/// What today's rates predict for one feeder, in a year. Unknown without customers, repair hours
/// or demand.
#[derive(Debug, Clone, Copy, Default)]
pub struct Indices {
    pub saifi: Option<f64>,
    pub saidi_hours: Option<f64>,
    pub maifi: Option<f64>,
    pub ens_kwh: Option<f64>,
    pub interruption_cost: Option<f64>,
}

/// The switching model over some feeders. Each method takes a feeder's place among them.
pub struct Reliability<'a> {
    pub(super) network: &'a Network,
    restorations: Vec<Restoration<'a>>,
    /// For each feeder: the customers that a failure in each section interrupts.
    pub interrupted: Vec<Vec<f64>>,
    /// The hours that a failure of a base rate takes to repair: the mean over the assets, by the
    /// interruptions that they cause today. A feeder may have its own.
    pub base_repair_hours: f64,
}

impl<'a> Reliability<'a> {
    pub fn new(network: &'a Network, momentary: Momentary) -> Self {
        let prepare = |feeder: &'a Feeder| {
            let restoration = Restoration::new(feeder, momentary);
            let interrupted = restoration.sustained(&feeder.sections.own_customers());
            (restoration, interrupted)
        };
        let (restorations, interrupted): (Vec<_>, Vec<Vec<f64>>) =
            network.feeders.par_iter().map(prepare).unzip();
        let (mut hours, mut interruptions) = (0.0, 0.0);
        for (Feeder { assets, .. }, interrupted) in network.feeders.iter().zip(&interrupted) {
            for asset in 0..assets.count() {
                if let Some(repair) = assets.hours_to_repair(asset, &network.types) {
                    let weight = assets.rates[asset] * interrupted[assets.sections[asset] as usize];
                    hours += weight * repair;
                    interruptions += weight;
                }
            }
        }
        let base_repair_hours = if interruptions > 0.0 { hours / interruptions } else { 0.0 };
        Self { network, restorations, interrupted, base_repair_hours }
    }

    /// Whether the length of each of a feeder's failures is known.
    pub fn has_repair_hours(&self, place: usize) -> bool {
        let assets = &self.network.feeders[place].assets;
        let is_known = |asset| assets.hours_to_repair(asset, &self.network.types).is_some();
        (0..assets.count()).all(is_known) && (assets.count() > 0 || self.base_hours_of(place) > 0.0)
    }

    /// The hours that a failure of one of a feeder's base rates takes to repair. Zero if unknown.
    pub fn base_hours_of(&self, place: usize) -> f64 {
        self.network.feeders[place].base_repair_hours.unwrap_or(self.base_repair_hours)
    }

    /// `usual_price` is that of a kWh not supplied in the sections that have none. A repair of
    /// unknown length counts as taking no time.
    pub fn harm(&self, place: usize, usual_price: Option<f64>) -> FeederHarm {
        let (feeder, restoration) = (&self.network.feeders[place], &self.restorations[place]);
        let (failures, rates) = self.failures(place);
        let hours = restoration.hours_lost(&feeder.sections.own_customers(), &failures);
        let costs = hourly_costs(feeder, usual_price)
            .map(|hourly| restoration.hours_lost(&hourly, &failures));
        let harm = |failure: usize| Harm {
            customers: self.interrupted[place][failures[failure].section],
            customer_hours: hours[failure],
            cost: costs.as_ref().map_or(0.0, |costs| costs[failure]),
        };
        let mut base = Harm::default();
        for (failure, rate) in rates.iter().enumerate().skip(feeder.assets.count()) {
            let Harm { customers, customer_hours, cost } = harm(failure);
            base.customers += rate * customers;
            base.customer_hours += rate * customer_hours;
            base.cost += rate * cost;
        }
        FeederHarm { assets: (0..feeder.assets.count()).map(harm).collect(), base }
    }

    pub fn indices(&self, place: usize) -> Indices {
        let (feeder, restoration) = (&self.network.feeders[place], &self.restorations[place]);
        let (customers, rates) = (feeder.sections.own_customers(), feeder.section_rates());
        let mut momentary = restoration.tripped(&customers);
        momentary.iter_mut().zip(&self.interrupted[place]).for_each(|(all, out)| *all -= out);
        let hours = self.hours_of_sections(place);
        let lost = |sizes: &[f64]| hours.as_ref().map(|hours| dot(hours, sizes));
        let each = |sum: f64| Some(sum / feeder.customers()).filter(|mean| mean.is_finite());
        Indices {
            saifi: each(dot(&rates, &self.interrupted[place])),
            saidi_hours: lost(&customers).and_then(each),
            maifi: each(dot(&rates, &momentary)),
            ens_kwh: feeder.demands().and_then(|demands| lost(&demands)),
            interruption_cost: hourly_costs(feeder, None).and_then(|costs| lost(&costs)),
        }
    }

    /// Each section's own sustained interruptions a year: in Brazil, FIC.
    pub fn interruptions_of_sections(&self, place: usize) -> Vec<f64> {
        let rates = self.network.feeders[place].section_rates();
        self.restorations[place].interruptions_of_sections(&rates)
    }

    /// Each section's own hours without supply a year: in Brazil, DIC.
    pub fn hours_of_sections(&self, place: usize) -> Option<Vec<f64>> {
        let (failures, rates) = self.has_repair_hours(place).then(|| self.failures(place))?;
        Some(self.restorations[place].hours_of_sections(&failures, &rates))
    }

    /// The failures of each asset and then of each base rate, and their rates.
    fn failures(&self, place: usize) -> (Vec<Failure>, Vec<f64>) {
        let Feeder { sections, assets, .. } = &self.network.feeders[place];
        let of_asset = |asset: usize| {
            let repair_hours = assets.hours_to_repair(asset, &self.network.types).unwrap_or(0.0);
            (
                Failure { section: assets.sections[asset] as usize, repair_hours },
                assets.rates[asset],
            )
        };
        let of_base = |(section, &rate): (usize, &f64)| {
            let repair_hours = self.base_hours_of(place);
            (rate > 0.0).then_some((Failure { section, repair_hours }, rate))
        };
        let base = sections.base_rates.iter().enumerate().filter_map(of_base);
        (0..assets.count()).map(of_asset).chain(base).unzip()
    }
}

impl Feeder {
    /// The SAIFI that today's rates predict, by the usual rules. Unknown without customers.
    pub fn saifi(&self) -> Option<f64> {
        let restoration = Restoration::new(self, Momentary::default());
        let interrupted = restoration.sustained(&self.sections.own_customers());
        let saifi = dot(&self.section_rates(), &interrupted) / self.customers();
        Some(saifi).filter(|saifi| saifi.is_finite())
    }
}

/// What an hour without each section costs. Nothing if it is free everywhere.
fn hourly_costs(feeder: &Feeder, usual_price: Option<f64>) -> Option<Vec<f64>> {
    let mut costs = feeder.demands()?;
    for (section, cost) in costs.iter_mut().enumerate() {
        *cost *= feeder.sections.interruption_cost(section).or(usual_price).unwrap_or(0.0);
    }
    costs.iter().any(|cost| *cost > 0.0).then_some(costs)
}

fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}
