//! Lists one asset after another's best sequences, at one set of prices.

use super::question::Objective;
use super::tables::{self, Formula, Ranking, Table, Tables, Tariff};
use crate::numerics::knapsack::{Listed, Request, Tag};
use crate::plan::distribution::{Course, Limit, Pricing, Problem, Sequencer};

/// The sequences that are looked at for each one that is wanted.
const PATIENCE: usize = 8;

/// What an option's figures are: the objective, and then its load on each row.
pub struct Figures<'a> {
    pub problem: &'a Problem<'a>,
    pub tables: &'a Tables,
    pub objective: &'a Objective,
    pub rows: &'a [Limit],
    /// For each row: a load that no one asset may pass.
    pub ceilings: &'a [f64],
}

/// The actions as the digits of one number, the first period lowest.
#[inline]
pub fn tag(problem: &Problem, asset: usize, actions: &[u8]) -> Tag {
    let base = problem.actions(asset).len() as Tag;
    actions.iter().rev().fold(0, |tag, &action| tag * base + Tag::from(action))
}

pub struct Lister<'a> {
    of: &'a Figures<'a>,
    request: &'a Request<'a>,
    /// Whether jobs can move between the rows of several years, so that many sequences tie.
    has_ties: bool,
    /// The least room of a yearly budget, and of a year's crew hours.
    tightest: [f64; 2],
    /// The feeder that the three after it are for.
    feeder: Option<usize>,
    formula: Formula,
    /// For each type, once it is met.
    tariffs: Vec<Option<Tariff>>,
    /// The objective, and the whole charge.
    charges: Option<(Objective, Objective)>,
    ranking: Ranking,
    figures: Vec<f64>,
    sequencer: Sequencer,
    pricing: Pricing,
    course: Course,
}

impl<'a> Lister<'a> {
    pub fn new(of: &'a Figures<'a>, request: &'a Request<'a>) -> Self {
        let tightest = |is_of_kind: fn(&Limit) -> bool| {
            let rooms = of.rows.iter().zip(of.ceilings).filter(|(limit, _)| is_of_kind(limit));
            rooms.map(|(_, room)| *room).fold(f64::INFINITY, f64::min)
        };
        Self {
            of,
            request,
            has_ties: of.rows.iter().filter(|limit| limit.is_resource()).count() > 1,
            tightest: [
                tightest(|limit| matches!(limit, Limit::YearlyBudget { .. })),
                tightest(|limit| matches!(limit, Limit::CrewHours { .. })),
            ],
            feeder: None,
            formula: Formula::default(),
            tariffs: of.problem.network.types.iter().map(|_| None).collect(),
            charges: None,
            ranking: Ranking::default(),
            figures: vec![0.0; of.rows.len() + 1],
            sequencer: Sequencer::default(),
            pricing: Pricing::default(),
            course: Course::default(),
        }
    }

    /// Adds the asset's wanted options to the last group of `out`. Returns how far above its least
    /// charge every option left out is known to lie.
    #[inline]
    pub fn list(&mut self, asset: usize, out: &mut Listed) -> f64 {
        let Figures { problem, tables, objective, rows, .. } = self.of;
        let feeder = problem.assets[asset].feeder as usize;
        if self.feeder.replace(feeder) != Some(feeder) {
            let formula = Formula::new(problem, feeder, objective, rows);
            if formula != self.formula {
                self.tariffs.fill_with(|| None);
                self.formula = formula;
            }
            self.charges = None;
        }
        match tables.of(problem, asset) {
            Some(table) => self.list_from(table, asset, out),
            None => self.list_period_by_period(asset, feeder, out),
        }
    }

    fn list_from(&mut self, table: &Table, asset: usize, out: &mut Listed) -> f64 {
        let Self { of, request, formula, ranking, figures, .. } = self;
        let problem = of.problem;
        let tariff = self.tariffs[problem.assets[asset].kind as usize]
            .get_or_insert_with(|| table.tariff(formula, request.prices));
        let weights = tables::weights(problem, asset);

        // Jobs that are too large for a year are left out, or the bound would count on parts of them.
        let size =
            |action| [problem.action_cost(asset, action), problem.action_hours(asset, action)];
        let is_large =
            |[cost, hours]: [f64; 2]| cost > self.tightest[0] || hours > self.tightest[1];
        let is_too_large = |number: usize| {
            number > 0 && formula.overfills(&weights, table.sequence(number), of.ceilings)
        };
        let may_be = self.tightest != [f64::INFINITY; 2]
            && (1..problem.actions(asset).len()).map(size).any(is_large);
        let is_barred = may_be.then_some(&is_too_large as &dyn Fn(usize) -> bool);
        let (least, mut radius) = ranking.find(tariff, &weights, is_barred, request);

        let near = &mut ranking.near;
        let order = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
        let is_rough = request.share.is_finite();
        let looked_at = request.most.saturating_mul(PATIENCE);
        if is_rough && self.has_ties && near.len() > request.most {
            // The least charged are one set of jobs in different orders. A mix is of more use.
            let best = (0..near.len()).min_by(|&a, &b| order(&near[a], &near[b])).unwrap_or(0);
            near.swap(0, best);
            for place in 1..request.most {
                let drawn =
                    (asset as u32 + 1).wrapping_mul(0x9e37_79b9) >> (8 + 4 * place as u32 % 16);
                let other = place + drawn as usize % (near.len() - place);
                near.swap(place, other);
            }
            near.truncate(request.most);
            radius = 0.0;
        } else if near.len() > looked_at {
            radius = near.select_nth_unstable_by(looked_at, order).1.0 - least;
            near.truncate(looked_at);
        }
        near.sort_unstable_by(order);
        let mut taken = 0;
        for &(charge, number) in near.iter() {
            if taken == request.most {
                return radius.min(charge - least);
            }
            figures.fill(0.0);
            formula.add(&weights, table.sequence(number), figures);
            taken += usize::from(out.offer_option(number as Tag, figures));
        }
        radius
    }

    fn list_period_by_period(&mut self, asset: usize, feeder: usize, out: &mut Listed) -> f64 {
        let Self { of, request, figures, pricing, course, .. } = self;
        let problem = of.problem;
        let (objective, whole) =
            self.charges.get_or_insert_with(|| charges_on(of, feeder, request.prices));
        pricing.set_to_cost(problem, asset, whole.cost_weight);
        whole.tolls.iter().for_each(|&(limit, price)| pricing.add(problem, asset, limit, price));
        self.sequencer.best(problem, asset, pricing, request.within, request.most, |actions| {
            problem.follow(asset, actions, course);
            figures[0] = objective.of(problem, asset, course);
            for (figure, limit) in figures[1..].iter_mut().zip(of.rows) {
                *figure = problem.load(*limit, asset, course);
            }
            out.offer_option(tag(problem, asset, actions), figures);
        })
    }
}

/// The objective and the whole charge, without the prices that miss this feeder.
fn charges_on(of: &Figures, feeder: usize, prices: &[f64]) -> (Objective, Objective) {
    let concerns = |(limit, _): &(Limit, f64)| of.problem.concerns(*limit, feeder);
    let tolls: Vec<_> = of.objective.tolls.iter().copied().filter(concerns).collect();
    let weighed = tolls.iter().map(|&(limit, toll)| (limit, toll * prices[0]));
    let of_rows = of.rows.iter().copied().zip(prices[1..].iter().copied()).filter(concerns);
    let cost_weight = of.objective.cost_weight;
    let whole = Objective { cost_weight: cost_weight * prices[0], tolls: Vec::new() };
    let whole = whole.with_tolls(weighed.chain(of_rows));
    (Objective { cost_weight, tolls }, whole)
}
