//! The one evaluator. It scores every plan, whichever method found it.

use super::{Problem, Schedule};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Score {
    /// Discounted to today.
    pub cost: f64,
    /// For each period, like the three below. The periods of a year add up to its figure.
    pub saifi: Vec<f64>,
    /// In hours. It means nothing unless the problem has repair hours.
    pub saidi: Vec<f64>,
    /// Undiscounted, like `corrective`.
    pub preventive: Vec<f64>,
    pub corrective: Vec<f64>,
    pub jobs: Vec<usize>,
    pub feeders: Vec<FeederScore>,
    periods_per_year: usize,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct FeederScore {
    pub cost: f64,
    /// Over all the periods, undiscounted.
    pub preventive: f64,
    /// For each year, over its own customers.
    pub saifi: Vec<f64>,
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
            saifi: zeros.clone(),
            saidi: zeros.clone(),
            preventive: zeros.clone(),
            corrective: zeros.clone(),
            jobs: vec![0; self.periods()],
            feeders: Vec::new(),
            periods_per_year: self.terms.periods_per_year,
        };
        for (feeder, base) in self.base_interruptions.iter().enumerate() {
            let mut own = FeederScore::default();
            let mut interruptions = vec![base * length; self.periods()];
            let mut hours = vec![base * length * self.base_repair_hours; self.periods()];
            for asset in self.assets_of(feeder) {
                let actions = schedule.of(asset);
                let (interrupted, repair_hours) =
                    (self.assets[asset].interrupted, self.repair_hours(asset));
                let corrective_cost = self.kind(asset).corrective_cost;
                for (period, rate) in self.rates(asset, actions).enumerate() {
                    let failures = rate * length;
                    let preventive = self.action_cost(asset, actions[period].into());
                    interruptions[period] += failures * interrupted;
                    hours[period] += failures * interrupted * repair_hours;
                    score.preventive[period] += preventive;
                    score.corrective[period] += failures * corrective_cost;
                    score.jobs[period] += usize::from(actions[period] != 0);
                    own.cost += self.discount(period) * (preventive + failures * corrective_cost);
                    own.preventive += preventive;
                    own.jobs += usize::from(actions[period] != 0);
                }
            }
            for period in 0..self.periods() {
                score.saifi[period] += interruptions[period] / self.customers;
                score.saidi[period] += hours[period] / self.customers;
            }
            own.saifi = score
                .yearly(&interruptions)
                .iter()
                .map(|sum| sum / self.feeder_customers[feeder])
                .collect();
            score.cost += own.cost;
            score.feeders.push(own);
        }
        score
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
