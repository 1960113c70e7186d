//! A model of a week's cost that takes nanoseconds: a unit on maintenance acts as extra load.
//!
//! The merit order is cut into bands, and each band's cost is tabulated against the megawatts out
//! at or below it. What this misses of each unit's own effect is put back by a correction.

use rayon::prelude::*;

use super::anneal::WeekCosts;
use super::coarse::{Coarse, Rung, dot, first_rungs, ladder};
use crate::plan::generation::baselines::levelled_starts;
use crate::plan::generation::convolution::{Curve, Hour, add_scaled};
use crate::plan::generation::evaluate::score_weeks;
use crate::plan::generation::problem::{Problem, Week};
use crate::plan::generation::sets::WeekScore;
use crate::progress::Progress;

/// The last band is lost load.
pub const BANDS: usize = 10;
const POINTS: usize = 96;

/// Megawatts out for each band, in points of the tables.
pub type Loading = [f64; BANDS];
type Table = [f64; POINTS];

pub struct Model {
    pub coarse: Coarse,
    /// What a typical task adds to the cost.
    pub scale: f64,
    /// What one unit of each kind adds to a week's loading.
    pub effects: Vec<Loading>,
    costs: Vec<[Table; BANDS]>,
    loles: Vec<Table>,
    /// Each week's cost on the cheapest price, which no schedule changes.
    floors: Vec<f64>,
}

fn read(table: &Table, at: f64) -> f64 {
    let point = (at as i32).clamp(0, POINTS as i32 - 2);
    let (low, high) = (table[point as usize], table[point as usize + 1]);
    low + (high - low) * (at - f64::from(point))
}

impl Model {
    pub fn new(problem: &Problem) -> Self {
        let levelled = problem.counts_out(&problem.schedule(&levelled_starts(problem)));
        let mw = |out: &Vec<u16>| {
            problem.kinds.iter().zip(out).map(|(kind, out)| kind.capacity * f64::from(*out)).sum()
        };
        let coarse = Coarse::new(problem, 2.0 * levelled.iter().map(mw).fold(1e-3, f64::max));
        let (step, spacing) = (coarse.step, coarse.most_out / (POINTS - 1) as f64);
        let ladder = ladder(problem, &vec![0; problem.kinds.len()], f64::INFINITY);
        let (bands, below) = (bands(&ladder), coarse.forwards(&ladder));
        let mut mixtures = vec![vec![0.0; coarse.cells]; BANDS];
        for ((rung, band), (first, chances)) in ladder.iter().zip(&bands).zip(&below[1..]) {
            add_scaled(&mut mixtures[*band], *first, rung.rise, chances);
        }
        let curves: Vec<Curve> =
            mixtures.iter().map(|mixture| Curve::of_cells(0, step, mixture)).collect();
        let supply = Curve::of_cells(below[ladder.len()].0, step, &below[ladder.len()].1);
        let shortfall = |curve: &Curve, week: &Week, extra: f64| {
            let hour = |hour: &Hour| Hour {
                load: hour.load + extra,
                cells_below: ((hour.load + extra) / step) as u32 + 1,
            };
            curve.shortfall(week.hours.iter().filter(|hour| hour.load > 0.0).map(hour))
        };
        let tabulate = |curve: &Curve, week: &Week| -> [(f64, f64); POINTS] {
            std::array::from_fn(|point| shortfall(curve, week, point as f64 * spacing))
        };
        let costs = (problem.weeks.par_iter())
            .map(|week| {
                std::array::from_fn(|band| tabulate(&curves[band], week).map(|(energy, _)| energy))
            })
            .collect();
        let loles = problem
            .weeks
            .iter()
            .map(|week| tabulate(&supply, week).map(|(_, hours)| hours))
            .collect();
        let (eens, lole) = (problem.weeks.iter().zip(&levelled))
            .map(|(week, out)| shortfall(&supply, week, mw(out)))
            .fold((0.0, 0.0), |sum, week| (sum.0 + week.0, sum.1 + week.1));
        let decay = if eens > 0.0 { lole / eens } else { 0.0 };
        let effects = effects(problem, &ladder, &bands, decay, spacing);
        let floor = |week: &Week| {
            problem.kinds[0].price * week.hours.iter().map(|hour| hour.load).sum::<f64>()
        };
        let mut model = Self {
            coarse,
            scale: 0.0,
            effects,
            costs,
            loles,
            floors: problem.weeks.iter().map(floor).collect(),
        };
        let added = |(week, out): (usize, &Vec<u16>)| {
            model.cost(week, &model.loading(out)) - model.cost(week, &[0.0; BANDS])
        };
        let added: f64 = levelled.iter().enumerate().map(added).sum();
        // Outages that fit in weeks without load add nothing, though they would elsewhere.
        let idle: f64 = (0..levelled.len())
            .map(|week| model.floors[week] + model.cost(week, &[0.0; BANDS]))
            .sum();
        model.scale = (added.abs().max(1e-4 * idle) / problem.tasks.len().max(1) as f64).max(1e-9);
        model
    }

    fn loading(&self, out: &[u16]) -> Loading {
        let mut loading = [0.0; BANDS];
        self.effects
            .iter()
            .zip(out)
            .for_each(|(effect, out)| add_scaled(&mut loading, 0, f64::from(*out), effect));
        loading
    }

    fn cost(&self, week: usize, loading: &Loading) -> f64 {
        self.costs[week].iter().zip(loading).map(|(table, at)| read(table, *at)).sum()
    }

    /// The rise in a week's cost for a unit of each kind, where parts of units are out.
    pub fn slopes(&self, week: usize, out: &[f64]) -> Vec<f64> {
        let mut loading = [0.0; BANDS];
        self.effects
            .iter()
            .zip(out)
            .for_each(|(effect, out)| add_scaled(&mut loading, 0, *out, effect));
        // Central differences are continuous, unlike the tables' own slopes.
        let rise = |table: &Table, at: f64| read(table, at + 0.5) - read(table, at - 0.5);
        let rises: Loading =
            std::array::from_fn(|band| rise(&self.costs[week][band], loading[band]));
        self.effects.iter().map(|effect| dot(effect, &rises)).collect()
    }
}

/// Each rung's band: bands hold about equal numbers of the rungs at which the price rises.
fn bands(ladder: &[Rung]) -> Vec<usize> {
    let last = ladder.len() - 1;
    let rises = ladder[..last].iter().filter(|rung| rung.rise != 0.0).count().max(1);
    let mut passed = 0;
    let band = |rung: &Rung| {
        let band = (passed * (BANDS - 1) / rises).min(BANDS - 2);
        passed += usize::from(rung.rise != 0.0);
        band
    };
    ladder[..last].iter().map(band).chain([BANDS - 1]).collect()
}

/// `decay` is the rate, for each megawatt, at which the risk of lost load falls off.
fn effects(
    problem: &Problem,
    ladder: &[Rung],
    bands: &[usize],
    decay: f64,
    spacing: f64,
) -> Vec<Loading> {
    let mut above = vec![[0.0; BANDS]; ladder.len() + 1];
    for (index, rung) in ladder.iter().enumerate().rev() {
        above[index] = above[index + 1];
        above[index][bands[index]] += rung.rise;
    }
    let effect = |first: usize| {
        let (capacity, rate) = (ladder[first].kind.capacity, ladder[first].kind.outage_rate);
        let mean = capacity * (1.0 - rate);
        let mut effect: Loading =
            std::array::from_fn(|band| mean * above[first][band] / above[0][band].max(1e-300));
        // Garver's effective load-carrying capability: a large unit firms up less than its mean.
        let firm = -(rate + (1.0 - rate) * (-decay * capacity).exp()).ln() / decay;
        effect[BANDS - 1] = if decay > 1e-9 { firm.min(mean) } else { mean };
        effect.map(|mw| mw / spacing)
    };
    first_rungs(problem).into_iter().map(effect).collect()
}

/// The model at one schedule.
pub struct Smooth<'a> {
    problem: &'a Problem<'a>,
    model: &'a Model,
    weeks: Vec<SmoothWeek>,
}

struct SmoothWeek {
    loading: Loading,
    /// For each task, its effect by convolution less its effect in the model.
    corrections: Vec<f64>,
    corrected: f64,
    /// The exact LOLE over the model's.
    lole_ratio: f64,
}

impl<'a> Smooth<'a> {
    /// Corrected so that moving any one task from `starts` costs what convolution says.
    pub fn around(
        problem: &'a Problem<'a>,
        model: &'a Model,
        starts: &[usize],
        progress: &Progress,
    ) -> Self {
        let schedule = problem.schedule(starts);
        let exact = problem
            .rules
            .max_lole
            .filter(|_| !progress.stopped())
            .map(|_| score_weeks(problem, &schedule));
        let week = |(week, out): (usize, &Vec<u16>)| {
            let loading = model.loading(out);
            let is_out = |task: usize| {
                (starts[task]..starts[task] + problem.tasks[task].weeks).contains(&week)
            };
            let corrections = if progress.stopped() {
                vec![0.0; starts.len()]
            } else {
                corrections(problem, model, week, out, is_out)
            };
            let lole = read(&model.loles[week], loading[BANDS - 1]);
            let lole_ratio = exact
                .as_ref()
                .map_or(0.0, |exact| if lole > 0.0 { exact[week].lole_hours / lole } else { 1.0 });
            let corrected: f64 =
                (0..starts.len()).filter(|task| is_out(*task)).map(|task| corrections[task]).sum();
            SmoothWeek {
                loading,
                corrections,
                corrected: model.floors[week] + corrected,
                lole_ratio,
            }
        };
        Self {
            problem,
            model,
            weeks: problem.counts_out(&schedule).iter().enumerate().map(week).collect(),
        }
    }
}

fn corrections(
    problem: &Problem,
    model: &Model,
    week: usize,
    out: &[u16],
    is_out: impl Fn(usize) -> bool,
) -> Vec<f64> {
    let (coarse, ladder, firsts) =
        (&model.coarse, ladder(problem, out, f64::INFINITY), first_rungs(problem));
    let mut shortfalls = vec![0.0; coarse.cells];
    let mut reaching = vec![(0.0, 0.0); coarse.cells];
    for hour in &problem.weeks[week].hours {
        let cell = &mut reaching[(hour.load / coarse.step) as usize];
        *cell = (cell.0 + 1.0, cell.1 + hour.load);
    }
    let (mut hours, mut energy) = (0.0, 0.0);
    for cell in (0..coarse.cells).rev() {
        (hours, energy) = (hours + reaching[cell].0, energy + reaching[cell].1);
        shortfalls[cell] = energy - hours * cell as f64 * coarse.step;
    }
    let charge = |rung: usize, first: usize, value: &mut [f64]| {
        add_scaled(value, 0, ladder[rung].rise, &shortfalls[first..])
    };
    let worths = coarse.backwards(&ladder, &coarse.forwards(&ladder), charge);
    let loading = model.loading(out);
    let cost = model.cost(week, &loading);
    let correction = |task: usize| {
        let kind = problem.tasks[task].kind;
        let (rung, sign) = if is_out(task) {
            (firsts[kind], -1.0)
        } else {
            (firsts[kind] + usize::from(out[kind]), 1.0)
        };
        let mut toggled = loading;
        add_scaled(&mut toggled, 0, sign, &model.effects[kind]);
        let convolved =
            (1.0 - problem.kinds[kind].outage_rate) * (worths[rung].down - worths[rung].up);
        convolved - sign * (model.cost(week, &toggled) - cost)
    };
    (0..problem.tasks.len()).map(correction).collect()
}

impl WeekCosts for Smooth<'_> {
    fn toggle(&mut self, week: usize, task: usize, out: bool) {
        let (week, sign) = (&mut self.weeks[week], if out { 1.0 } else { -1.0 });
        let effect = &self.model.effects[self.problem.tasks[task].kind];
        (0..BANDS).for_each(|band| week.loading[band] += sign * effect[band]);
        week.corrected += sign * week.corrections[task];
    }

    fn score(&mut self, index: usize) -> WeekScore {
        let week = &self.weeks[index];
        WeekScore {
            cost: self.model.cost(index, &week.loading) + week.corrected,
            lole: week.lole_ratio * read(&self.model.loles[index], week.loading[BANDS - 1]),
        }
    }
}
