//! Small random cases, every plan that they allow, and the stored cases as networks.

use gridkeep::error::Result;
use gridkeep::model::feeder::{
    Action, Assets, EquipmentType, Feeder, Network, RateSource, Sections,
};
use gridkeep::plan::distribution::published::{self, Method, Request, Tuning};
use gridkeep::plan::distribution::{
    Goal, Limits, Problem, Rule, Schedule, Score, Solved, Terms, YearlyMultiplier,
};
use gridkeep::progress::Progress;
use gridkeep::settings::from_flags;
use gridkeep::store::{Access, Store};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::Scratch;

pub const HEURISTICS: [Method; 5] =
    [Method::Corridor, Method::Ga, Method::GaCorridor, Method::CorridorGa, Method::Hybrid];

pub fn stored(case: &str, feeders: &[&str]) -> Network {
    let scratch = Scratch::with_case(case);
    let feeders: Vec<String> = feeders.iter().map(|name| name.to_string()).collect();
    Store::open(&scratch.database(), Access::Read).unwrap().network(&feeders).unwrap().0
}

pub fn tuning(flags: &str) -> Tuning {
    from_flags(&flags.split_whitespace().collect::<Vec<_>>()).unwrap()
}

/// With no gap allowed.
pub fn solve(
    problem: &Problem,
    goal: Goal,
    limits: &Limits,
    method: Method,
    flags: &str,
) -> Result<Solved> {
    let request = Request { method, tuning: &tuning(flags), gap: 0.0, seed: 1 };
    published::solve(problem, goal, limits, request, &Progress::default())
}

pub fn saifi(limit: f64, problem: &Problem) -> Limits {
    Limits::default().with_saifi(limit, problem.years())
}

/// The score of the only plan, which must keep the limits and the rules.
#[track_caller]
pub fn checked(problem: &Problem, limits: &Limits, solved: &Solved) -> Score {
    assert_eq!(solved.plans.len(), 1, "{}", solved.message);
    let score = problem.evaluate(&solved.plans[0].schedule);
    assert_eq!(limits.broken(&score), []);
    assert_eq!(problem.broken_rule(&solved.plans[0].schedule), None);
    score
}

pub struct Dice(pub ChaCha8Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn between(&mut self, least: f64, most: f64) -> f64 {
        self.0.random_range(least..most)
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    /// The first type has two actions. The second has three, and its last may renew.
    pub fn network(&mut self, feeders: usize, assets: usize) -> Network {
        let types = (0..2).map(|kind| self.kind(kind)).collect();
        Network { types, feeders: (0..feeders).map(|feeder| self.feeder(feeder, assets)).collect() }
    }

    fn kind(&mut self, kind: usize) -> EquipmentType {
        let action = |name: &str, cost, multiplier| Action {
            name: name.into(),
            cost,
            multiplier,
            ..Action::default()
        };
        let mut actions = vec![
            action("none", 0.0, self.between(1.05, 1.6)),
            action("light", self.between(20.0, 300.0), self.between(0.7, 1.0)),
        ];
        if kind == 1 {
            let full = action("full", self.between(300.0, 900.0), self.between(0.4, 0.8));
            actions.push(Action { renews: self.one_in(2), ..full });
        }
        EquipmentType {
            name: format!("type{kind}"),
            corrective_cost: self.between(50.0, 700.0),
            repair_hours: Some(self.between(1.0, 8.0)),
            new_rate: Some(self.between(0.005, 0.05)),
            actions,
            ..EquipmentType::default()
        }
    }

    fn feeder(&mut self, feeder: usize, count: usize) -> Feeder {
        let sections = Sections {
            names: (0..3).map(|section| format!("S{section}")).collect(),
            parents: vec![None, Some(0), Some(self.below(2) as u32)],
            customers: vec![10, self.below(100) as u64, self.below(2) as u64 * 70],
            base_rates: (0..3).map(|_| self.between(0.0, 0.02)).collect(),
            ..Sections::default()
        };
        let assets = Assets {
            names: (0..count).map(|asset| format!("E{asset:03}")).collect(),
            sections: (0..count).map(|_| self.below(3) as u32).collect(),
            types: (0..count).map(|asset| u32::from(asset % 3 == 0)).collect(),
            rates: (0..count)
                .map(|_| if self.one_in(12) { 0.0 } else { self.between(0.01, 0.2) })
                .collect(),
            sources: vec![RateSource::Equipment; count],
            quantities: (0..count).map(|_| self.between(0.5, 2.0)).collect(),
            ageing: vec![None; count],
            locations: vec![String::new(); count],
            descriptions: vec![String::new(); count],
            ..Assets::default()
        };
        Feeder { name: format!("F{feeder}"), sections, assets, ..Feeder::default() }
    }

    /// One feeder with a few thousand plans at most, and by chance each addition to the plain
    /// model.
    pub fn small_case(&mut self) -> (Network, Terms) {
        let shapes = [(1, 1, 7), (2, 1, 3), (3, 1, 3), (3, 1, 2), (4, 1, 2), (1, 2, 3), (2, 2, 2)];
        let (years, periods_per_year, assets) = shapes[self.below(shapes.len())];
        let mut terms = Terms { periods_per_year, ..Terms::yearly(years, self.between(0.0, 0.2)) };
        terms.rate_floor = self.one_in(3).then(|| self.between(0.5, 1.0));
        terms.rate_cap = self.one_in(3).then(|| self.between(1.0, 2.0));
        if self.one_in(3) {
            let (action, year, multiplier) =
                (self.below(2), self.below(years), self.between(0.6, 1.7));
            terms.multipliers.push(YearlyMultiplier { kind: 0, action, year, multiplier });
        }
        if self.one_in(3) {
            let (asset, period) = (self.below(assets), Some(self.below(terms.periods())));
            terms.rules.push(Rule { asset, period, action: None, is_forced: self.one_in(2) });
        }
        (self.network(1, assets), terms)
    }

    /// Limits on SAIFI, and by chance on SAIDI, that lie round the figures of one plan.
    pub fn limits_near(&mut self, score: &Score) -> Limits {
        let is_yearly = self.one_in(2);
        let has_saidi = self.one_in(3);
        let mut near = |figures: Vec<f64>| {
            figures.iter().map(|figure| figure * self.between(0.9, 1.1)).collect()
        };
        let yearly: Vec<f64> = near(score.yearly(&score.saifi));
        let saidi = if has_saidi { near(score.yearly(&score.saidi)) } else { Vec::new() };
        let saifi = if is_yearly { yearly } else { vec![score.worst_saifi(); yearly.len()] };
        Limits { saifi, saidi, ..Limits::default() }
    }
}

/// The score of every plan that the rules allow.
pub fn every_score(problem: &Problem) -> Vec<Score> {
    let periods = problem.periods();
    let mut schedule = Schedule::idle(problem.assets.len(), periods);
    let mut scores = Vec::new();
    'plans: loop {
        if problem.broken_rule(&schedule).is_none() {
            scores.push(problem.evaluate(&schedule));
        }
        for place in 0..problem.assets.len() * periods {
            let action = &mut schedule.of_mut(place / periods)[place % periods];
            *action = (*action + 1) % problem.actions(place / periods).len() as u8;
            if *action > 0 {
                continue 'plans;
            }
        }
        return scores;
    }
}

pub fn least(scores: &[Score], limits: &Limits, figure: impl Fn(&Score) -> f64) -> Option<f64> {
    scores.iter().filter(|score| limits.broken(score).is_empty()).map(figure).reduce(f64::min)
}
