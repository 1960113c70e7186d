//! One asset's sequences of actions: all of them, or only the best at given prices.

use super::{Asset, Limit, Problem};
use crate::model::switching::Harm;

/// What one sequence of actions does on one asset.
#[derive(Debug, Clone, Default)]
pub struct Course {
    /// Discounted, with its repairs and the customers' losses.
    pub cost: f64,
    /// The same without those losses.
    pub outlay: f64,
    /// Expected in each year. Times the asset's weight, they are its part of SAIFI.
    pub failures: Vec<f64>,
    /// Preventive and undiscounted, in each year.
    pub spending: Vec<f64>,
    /// In each year.
    pub crew_hours: Vec<f64>,
}

impl Problem<'_> {
    /// Fills `course`, whose lists are used again.
    pub fn follow(&self, asset: usize, actions: &[u8], course: &mut Course) {
        for list in [&mut course.failures, &mut course.spending, &mut course.crew_hours] {
            list.resize(self.years(), 0.0);
        }
        let (length, mut rate) = (self.period_length(), self.assets[asset].rate);
        let (mut period, mut work, mut discounted_failures) = (0, 0.0, 0.0);
        for year in 0..self.years() {
            let (mut failures, mut spending, mut hours) = (0.0, 0.0, 0.0);
            for _ in 0..self.terms.periods_per_year {
                let action = usize::from(actions[period]);
                rate = self.next_rate(asset, period, action, rate);
                failures += rate * length;
                spending += self.action_cost(asset, action);
                hours += self.action_hours(asset, action);
                work += self.discount(period) * self.action_cost(asset, action);
                discounted_failures += self.discount(period) * rate * length;
                period += 1;
            }
            course.failures[year] = failures;
            course.spending[year] = spending;
            course.crew_hours[year] = hours;
        }
        course.cost = work + discounted_failures * self.failure_cost(asset);
        course.outlay = work + discounted_failures * self.kind(asset).corrective_cost;
    }

    /// Whether this feeder's assets add to a limited figure.
    #[inline]
    pub fn concerns(&self, limit: Limit, feeder: usize) -> bool {
        match limit {
            Limit::Feeder { feeder: limited, .. } => limited == feeder,
            Limit::AreaSaifi { area, .. } | Limit::AreaSaidi { area, .. } => {
                self.area_of(feeder) == Some(area)
            }
            _ => true,
        }
    }

    /// What an asset on this course adds to a limited figure.
    #[inline]
    pub fn load(&self, limit: Limit, asset: usize, course: &Course) -> f64 {
        match limit {
            Limit::YearlyBudget { year } => course.spending[year],
            Limit::Budget => course.outlay,
            Limit::CrewHours { year } => course.crew_hours[year],
            Limit::Saifi { year }
            | Limit::Saidi { year }
            | Limit::Feeder { year, .. }
            | Limit::AreaSaifi { year, .. }
            | Limit::AreaSaidi { year, .. } => {
                course.failures[year] * self.load_of_failure(limit, asset)
            }
        }
    }

    /// What one of an asset's failures adds to a limited SAIFI or SAIDI.
    #[inline]
    pub fn load_of_failure(&self, limit: Limit, asset: usize) -> f64 {
        let Asset { feeder, interrupted, customer_hours, .. } = self.assets[asset];
        match limit {
            Limit::Saifi { .. } => self.weight(asset),
            Limit::Saidi { .. } => self.saidi_weight(asset),
            _ if !self.concerns(limit, feeder as usize) => 0.0,
            Limit::Feeder { feeder, .. } => interrupted / self.feeder_customers[feeder],
            Limit::AreaSaifi { area, .. } => interrupted / self.area_customers[area],
            Limit::AreaSaidi { area, .. } => customer_hours / self.area_customers[area],
            Limit::YearlyBudget { .. } | Limit::Budget | Limit::CrewHours { .. } => 0.0,
        }
    }

    /// The part of a limited figure that comes from the base rates.
    pub fn base_load(&self, limit: Limit) -> f64 {
        let of_area = |area: usize, figure: fn(&Harm) -> f64| {
            let feeders = self.terms.areas[area].feeders.iter();
            feeders.map(|&feeder| figure(&self.base[feeder])).sum::<f64>()
                / self.area_customers[area]
        };
        match limit {
            Limit::Saifi { .. } => self.base_saifi(),
            Limit::Saidi { .. } => self.base_saidi(),
            Limit::Feeder { feeder, .. } => {
                self.base[feeder].customers / self.feeder_customers[feeder]
            }
            Limit::AreaSaifi { area, .. } => of_area(area, |base| base.customers),
            Limit::AreaSaidi { area, .. } => of_area(area, |base| base.customer_hours),
            Limit::YearlyBudget { .. } | Limit::Budget | Limit::CrewHours { .. } => 0.0,
        }
    }

    /// At least the number of the asset's sequences. Ask before listing them.
    pub fn sequence_count(&self, asset: usize) -> f64 {
        (self.actions(asset).len() as f64).powi(self.periods() as i32)
    }

    /// Visits every sequence that the forced and forbidden jobs allow.
    pub fn each_sequence(&self, asset: usize, mut visit: impl FnMut(&[u8], &Course)) {
        let first = |period| self.allowed(asset, period).next().unwrap_or(0) as u8;
        let mut actions: Vec<u8> = (0..self.periods()).map(first).collect();
        let mut course = Course::default();
        'sequences: loop {
            self.follow(asset, &actions, &mut course);
            visit(&actions, &course);
            for (period, action) in actions.iter_mut().enumerate().rev() {
                match self.allowed(asset, period).find(|&next| next > usize::from(*action)) {
                    Some(next) => {
                        *action = next as u8;
                        continue 'sequences;
                    }
                    None => *action = first(period),
                }
            }
            return;
        }
    }
}

/// What is charged in each period. No charge is below zero.
#[derive(Debug, Clone, Default)]
pub struct Pricing {
    /// For a yearly rate of one.
    pub rate: Vec<f64>,
    /// For one unit of money spent on work.
    pub spending: Vec<f64>,
    /// For one crew hour.
    pub crew_hours: Vec<f64>,
}

impl Pricing {
    /// What the work of an action is charged, without the rate that it leaves.
    #[inline]
    pub fn of_job(&self, problem: &Problem, asset: usize, period: usize, action: usize) -> f64 {
        self.spending[period] * problem.action_cost(asset, action)
            + self.crew_hours[period] * problem.action_hours(asset, action)
    }

    /// Charges the asset's discounted cost, times `weight`.
    pub fn set_to_cost(&mut self, problem: &Problem, asset: usize, weight: f64) {
        let failures = problem.failure_cost(asset) * problem.period_length();
        self.spending.clear();
        self.spending
            .extend((0..problem.periods()).map(|period| weight * problem.discount(period)));
        self.crew_hours.clear();
        self.crew_hours.resize(problem.periods(), 0.0);
        self.rate.clear();
        self.rate.extend(self.spending.iter().map(|discount| discount * failures));
    }

    /// Also charges the asset's load on a limit.
    pub fn add(&mut self, problem: &Problem, asset: usize, limit: Limit, price: f64) {
        let periods = |year: usize| {
            year * problem.terms.periods_per_year..(year + 1) * problem.terms.periods_per_year
        };
        match limit {
            Limit::YearlyBudget { year } => {
                self.spending[periods(year)].iter_mut().for_each(|charge| *charge += price)
            }
            Limit::CrewHours { year } => {
                self.crew_hours[periods(year)].iter_mut().for_each(|charge| *charge += price)
            }
            Limit::Budget => {
                let repairs = problem.kind(asset).corrective_cost * problem.period_length();
                for period in 0..problem.periods() {
                    self.spending[period] += price * problem.discount(period);
                    self.rate[period] += price * problem.discount(period) * repairs;
                }
            }
            Limit::Saifi { year }
            | Limit::Saidi { year }
            | Limit::Feeder { year, .. }
            | Limit::AreaSaifi { year, .. }
            | Limit::AreaSaidi { year, .. } => {
                let charge =
                    price * problem.load_of_failure(limit, asset) * problem.period_length();
                self.rate[periods(year)].iter_mut().for_each(|rate| *rate += charge);
            }
        }
    }
}

/// The beginning of a sequence.
#[derive(Debug, Clone, Copy)]
struct Label {
    rate: f64,
    charge: f64,
    parent: u32,
    action: u8,
}

/// Finds the best sequences without listing the others: period by period, it keeps only the pairs
/// of rate and charge that can still lead to one. Its lists are used again from asset to asset.
#[derive(Debug, Default)]
pub struct Sequencer {
    labels: Vec<Label>,
    next: Vec<(Label, f64)>,
    /// After each period: the least and the most that one more unit of rate can add to later
    /// charges.
    slopes: Vec<(f64, f64)>,
    actions: Vec<u8>,
    leaders: Vec<f64>,
}

impl Sequencer {
    /// Visits the cheapest sequences, the best first: up to `most` of those within `within` of it.
    /// Returns how far above the best every sequence left out is known to lie, unless one that was
    /// visited is as good in every way.
    pub fn best(
        &mut self,
        problem: &Problem,
        asset: usize,
        pricing: &Pricing,
        within: f64,
        most: usize,
        mut visit: impl FnMut(&[u8]),
    ) -> f64 {
        self.find_slopes(problem, asset, pricing);
        self.labels.clear();
        self.labels.push(Label {
            rate: problem.assets[asset].rate,
            charge: 0.0,
            parent: 0,
            action: 0,
        });
        let mut first = 0;
        let mut is_crowded = false;
        for period in 0..problem.periods() {
            self.extend(problem, asset, pricing, period, first);
            first = self.labels.len();
            is_crowded |= self.keep_promising(self.slopes[period], within, most);
        }
        let ends = &mut self.labels[first..];
        ends.sort_by(|a, b| a.charge.total_cmp(&b.charge));
        is_crowded |= ends.len() > most;
        let count = ends.len().min(most);
        let last_excess = ends[count - 1].charge - ends[0].charge;
        self.actions.resize(problem.periods(), 0);
        for end in first..first + count {
            let mut label = self.labels[end];
            for action in self.actions.iter_mut().rev() {
                *action = label.action;
                label = self.labels[label.parent as usize];
            }
            visit(&self.actions);
        }
        if is_crowded && count == most { last_excess.min(within) } else { within }
    }

    fn find_slopes(&mut self, problem: &Problem, asset: usize, pricing: &Pricing) {
        self.slopes.clear();
        self.slopes.resize(problem.periods(), (0.0, 0.0));
        for period in (1..problem.periods()).rev() {
            let (mut least, mut most) =
                if problem.is_clamped() { (0.0, 1.0) } else { (f64::INFINITY, 0.0) };
            for action in problem.allowed(asset, period) {
                let renews = problem.actions(asset)[action].renews;
                let multiplier =
                    if renews { 0.0 } else { problem.multiplier(asset, period, action) };
                (least, most) = (multiplier.min(least), multiplier.max(most));
            }
            let (later_least, later_most) = self.slopes[period];
            let charge = pricing.rate[period];
            self.slopes[period - 1] =
                (least * (charge + later_least), most * (charge + later_most));
        }
    }

    fn extend(
        &mut self,
        problem: &Problem,
        asset: usize,
        pricing: &Pricing,
        period: usize,
        first: usize,
    ) {
        self.next.clear();
        for (parent, label) in self.labels.iter().enumerate().skip(first) {
            // Actions come from the cheapest, so one that lowers the rate no further and saves no
            // hours is of no use.
            let (mut lowest, mut its_cost, mut its_hours) = (f64::INFINITY, 0.0, 0.0);
            for action in problem.allowed(asset, period) {
                let (rate, cost) = (
                    problem.next_rate(asset, period, action, label.rate),
                    problem.action_cost(asset, action),
                );
                let hours = problem.action_hours(asset, action);
                if rate >= lowest && cost >= its_cost && hours >= its_hours {
                    continue;
                }
                (lowest, its_cost, its_hours) = (rate, cost, hours);
                let charge = label.charge
                    + pricing.of_job(problem, asset, period, action)
                    + pricing.rate[period] * rate;
                self.next.push((
                    Label { rate, charge, parent: parent as u32, action: action as u8 },
                    0.0,
                ));
            }
        }
        self.next.sort_unstable_by(|(a, _), (b, _)| {
            a.rate.total_cmp(&b.rate).then(a.charge.total_cmp(&b.charge))
        });
    }

    /// Drops a label that another beats by over `within` however they go on, or that `most` others
    /// beat at all. True if any was dropped for the second reason alone.
    fn keep_promising(&mut self, (least, steepest): (f64, f64), within: f64, most: usize) -> bool {
        let mut leader = f64::INFINITY;
        for (label, behind) in self.next.iter_mut().rev() {
            let worst_case = label.charge + steepest * label.rate;
            leader = leader.min(worst_case);
            *behind = worst_case - leader;
        }
        let mut is_crowded = false;
        self.leaders.clear();
        for &(label, behind) in &self.next {
            let best_case = label.charge + least * label.rate;
            let place = self.leaders.partition_point(|leader| *leader <= best_case);
            if behind > within
                || self.leaders.first().is_some_and(|leader| best_case - leader > within)
            {
                continue;
            }
            if place >= most {
                is_crowded = true;
                continue;
            }
            self.leaders.insert(place, best_case);
            self.leaders.truncate(most);
            self.labels.push(label);
        }
        is_crowded
    }
}
