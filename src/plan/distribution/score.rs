//! The one evaluator. It scores every plan, whichever method found it.

use super::{Asset, Problem, Schedule};
use crate::numerics::vectors::add_scaled;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Score {
    /// Discounted to today, with the customers' losses.
    pub cost: f64,
    /// The part of `cost` that is work and repairs, which is what a budget counts.
    pub outlay: f64,
    /// For each period, like the lists below. The periods of a year add up to its figure.
    pub saifi: Vec<f64>,
    /// In hours. It means nothing unless the problem has repair hours.
    pub saidi: Vec<f64>,
    /// Undiscounted, like the two after it.
    pub preventive: Vec<f64>,
    pub corrective: Vec<f64>,
    /// The price of the energy not supplied.
    pub interruption_cost: Vec<f64>,
    pub jobs: Vec<usize>,
    pub crew_hours: Vec<f64>,
    pub feeders: Vec<FeederScore>,
    /// For each of the terms' areas.
    pub areas: Vec<FeederScore>,
    periods_per_year: usize,
}

/// The figures of one feeder, or of one area.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct FeederScore {
    pub cost: f64,
    /// Over all the periods, undiscounted.
    pub preventive: f64,
    /// For each year, over its own customers, like `saidi`.
    pub saifi: Vec<f64>,
    pub saidi: Vec<f64>,
    pub jobs: usize,
}

impl Score {
    /// Sums one of the figures by period into whole years.
    pub fn yearly(&self, by_period: &[f64]) -> Vec<f64> {
        by_period.chunks(self.periods_per_year).map(|year| year.iter().sum()).collect()
    }

    pub fn worst_saifi(&self) -> f64 {
        self.yearly(&self.saifi).into_iter().fold(0.0, f64::max)
    }
}

impl Problem<'_> {
    pub fn evaluate(&self, schedule: &Schedule) -> Score {
        let zeros = vec![0.0; self.periods()];
        let length = self.period_length();
        let mut score = Score {
            cost: 0.0,
            outlay: 0.0,
            saifi: zeros.clone(),
            saidi: zeros.clone(),
            preventive: zeros.clone(),
            corrective: zeros.clone(),
            interruption_cost: zeros.clone(),
            jobs: vec![0; self.periods()],
            crew_hours: zeros.clone(),
            feeders: Vec::new(),
            areas: Vec::new(),
            periods_per_year: self.terms.periods_per_year,
        };
        for (feeder, base) in self.base.iter().enumerate() {
            let mut own = FeederScore::default();
            let mut interruptions = vec![base.customers * length; self.periods()];
            let mut hours = vec![base.customer_hours * length; self.periods()];
            let mut losses = vec![base.cost * length; self.periods()];
            for asset in self.assets_of(feeder) {
                let actions = schedule.of(asset);
                let Asset { interrupted, customer_hours, interruption_cost, .. } =
                    self.assets[asset];
                let corrective_cost = self.kind(asset).corrective_cost;
                for (period, rate) in self.rates(asset, actions).enumerate() {
                    let failures = rate * length;
                    let preventive = self.action_cost(asset, actions[period].into());
                    interruptions[period] += failures * interrupted;
                    hours[period] += failures * customer_hours;
                    losses[period] += failures * interruption_cost;
                    score.preventive[period] += preventive;
                    score.corrective[period] += failures * corrective_cost;
                    score.crew_hours[period] += self.action_hours(asset, actions[period].into());
                    score.jobs[period] += usize::from(actions[period] != 0);
                    own.cost += self.discount(period) * (preventive + failures * corrective_cost);
                    own.preventive += preventive;
                    own.jobs += usize::from(actions[period] != 0);
                }
            }
            score.outlay += own.cost;
            for period in 0..self.periods() {
                own.cost += self.discount(period) * losses[period];
                score.interruption_cost[period] += losses[period];
                score.saifi[period] += interruptions[period] / self.customers;
                score.saidi[period] += hours[period] / self.customers;
            }
            [own.saifi, own.saidi] = [interruptions, hours].map(|sums| {
                score.yearly(&sums).iter().map(|sum| sum / self.feeder_customers[feeder]).collect()
            });
            score.cost += own.cost;
            score.feeders.push(own);
        }
        score.areas =
            (0..self.terms.areas.len()).map(|area| self.area_score(area, &score)).collect();
        score
    }

    fn area_score(&self, area: usize, score: &Score) -> FeederScore {
        let zeros = vec![0.0; self.years()];
        let mut sum = FeederScore { saifi: zeros.clone(), saidi: zeros, ..FeederScore::default() };
        for &feeder in &self.terms.areas[area].feeders {
            let own = &score.feeders[feeder];
            let share = self.feeder_customers[feeder] / self.area_customers[area];
            add_scaled(&mut sum.saifi, share, &own.saifi);
            add_scaled(&mut sum.saidi, share, &own.saidi);
            sum.cost += own.cost;
            sum.preventive += own.preventive;
            sum.jobs += own.jobs;
        }
        sum
    }

    /// The first asset and period at which a schedule leaves out a forced job or does a forbidden
    /// one.
    pub fn broken_rule(&self, schedule: &Schedule) -> Option<(usize, usize)> {
        let places = self
            .terms
            .rules
            .iter()
            .flat_map(|rule| (0..self.periods()).map(move |period| (rule, period)));
        places
            .filter(|(rule, period)| !rule.allows(*period, schedule.of(rule.asset)[*period].into()))
            .map(|(rule, period)| (rule.asset, period))
            .next()
    }
}
