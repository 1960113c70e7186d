//! Small random systems, against a listing of every state and every schedule.

use std::collections::HashMap;

use gridkeep::model::generator::{HOURS_A_WEEK, System, Unit};
use gridkeep::plan::generation::evaluate::{broken_limits, score};
use gridkeep::plan::generation::evolution::{Evolution, evolve};
use gridkeep::plan::generation::{Effort, Problem, Terms, explain, solve, tangent_bound_of};
use gridkeep::progress::Progress;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Each week repeats this many loads.
const LEVELS: usize = 4;

fn random_case(seed: u64, has_limits: bool) -> (System, Terms) {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let (count, weeks) = (random.random_range(2..=5), random.random_range(3..=6));
    let fineness = [1.0, 10.0, std::f64::consts::PI][random.random_range(0..3)];
    let mut units: Vec<Unit> = Vec::new();
    for index in 0..count {
        let fresh = Unit {
            capacity_mw: f64::from(random.random_range(10..120)) / fineness,
            forced_outage_rate: [0.0, 0.02, 0.1, 0.3, 1.0, 0.05, 0.08][random.random_range(0..7)],
            cost_per_mwh: f64::from(random.random_range(0..60)),
            maintenance_weeks: [0, 1, 1, 2, 2, 3][random.random_range(0..6)],
            ..Unit::default()
        };
        let unit = units.last().filter(|_| random.random_bool(0.3)).cloned().unwrap_or(fresh);
        units.push(Unit { name: format!("U{index}"), ..unit });
    }
    let installed: f64 = units.iter().map(|unit| unit.capacity_mw).sum();
    let mut load = Vec::new();
    for _ in 0..weeks {
        let levels = [(); LEVELS].map(|()| installed * random.random_range(-0.1..0.7));
        load.extend(levels.iter().cycle().take(HOURS_A_WEEK));
    }
    let lost_load_cost = [1000.0, 1000.0, 1e5, 30.0, 0.0][random.random_range(0..5)];
    let mut terms = Terms { lost_load_cost, ..Terms::default() };
    if has_limits {
        for (index, unit) in units.iter_mut().enumerate() {
            unit.plant = random.random_bool(0.4).then(|| "P".to_string());
            unit.crew = random.random_bool(0.3).then(|| random.random_range(0..3));
            unit.earliest_week = random.random_bool(0.15).then(|| random.random_range(1..=3));
            unit.latest_week = random.random_bool(0.15).then(|| random.random_range(3..=weeks + 1));
            unit.after = (index > 0 && random.random_bool(0.15))
                .then(|| format!("U{}", random.random_range(0..index)));
            if unit.maintenance_weeks > 0 && random.random_bool(0.08) {
                terms.fixed.push((index, random.random_range(1..=3)));
            }
        }
        terms.plant_limit = random.random_bool(0.5).then_some(1);
        terms.crews = random.random_bool(0.4).then(|| random.random_range(2..4));
        terms
            .crews_by_week
            .extend(random.random_bool(0.2).then(|| (random.random_range(1..=weeks), 0)));
        terms.reserve_mw = random.random_bool(0.15).then_some(0.02 * installed);
        terms.reserve_percent = random.random_bool(0.1).then_some(5.0);
    }
    (System { name: "S".to_string(), units, load }, terms)
}

/// A week's cost and LOLE with the units in the mask `out` on maintenance, by dispatching every
/// state.
fn dispatch(system: &System, terms: &Terms, week: usize, out: usize) -> (f64, f64) {
    let mut order: Vec<(usize, &Unit)> = system.units.iter().enumerate().collect();
    order.sort_by(|left, right| left.1.cost_per_mwh.total_cmp(&right.1.cost_per_mwh));
    let (mut cost, mut lole) = (0.0, 0.0);
    for failed in 0..1 << order.len() {
        for load in &system.week(week)[..LEVELS] {
            let (mut hours, mut left, mut spent) =
                ((HOURS_A_WEEK / LEVELS) as f64, load.max(0.0), 0.0);
            for (index, unit) in &order {
                hours *= if failed >> index & 1 == 1 {
                    unit.forced_outage_rate
                } else {
                    1.0 - unit.forced_outage_rate
                };
                let output =
                    if (failed | out) >> index & 1 == 1 { 0.0 } else { left.min(unit.capacity_mw) };
                (left, spent) = (left - output, spent + output * unit.cost_per_mwh);
            }
            cost += hours * (spent + left * terms.lost_load_cost);
            lole += if left > 0.0 { hours } else { 0.0 };
        }
    }
    (cost, lole)
}

fn is_out(unit: &Unit, start: Option<usize>, week: usize) -> bool {
    start.is_some_and(|start| (start..start + unit.maintenance_weeks).contains(&week))
}

/// Every limit but the cap on LOLE.
fn is_allowed(system: &System, terms: &Terms, starts: &[Option<usize>]) -> bool {
    let end =
        |unit: usize| starts[unit].map(|start| start + system.units[unit].maintenance_weeks - 1);
    let unit_is_allowed = |(index, unit): (usize, &Unit)| {
        let Some(start) = starts[index] else { return true };
        let waits_for = unit.after.as_ref().and_then(|other| end(system.position(other).unwrap()));
        start >= unit.earliest_week.unwrap_or(1)
            && end(index) <= unit.latest_week.or(end(index))
            && waits_for.is_none_or(|week| week < start)
    };
    let week_is_allowed = |week: usize| {
        let out = || {
            system
                .units
                .iter()
                .zip(starts)
                .filter(|(unit, start)| is_out(unit, **start, week))
                .map(|both| both.0)
        };
        let peak = system.week(week - 1)[..LEVELS].iter().copied().fold(0.0, f64::max);
        let reserve =
            system.installed_mw() - out().map(|unit| unit.capacity_mw).sum::<f64>() - peak + 1e-9;
        let crews = terms.crews_by_week.get(&week).copied().or(terms.crews);
        crews.is_none_or(|crews| out().map(|unit| unit.crew.unwrap_or(1)).sum::<u32>() <= crews)
            && terms
                .plant_limit
                .is_none_or(|most| out().filter(|unit| unit.plant.is_some()).count() <= most)
            && terms.reserve_mw.is_none_or(|least| reserve >= least)
            && terms.reserve_percent.is_none_or(|least| reserve >= peak * least / 100.0)
    };
    system.units.iter().enumerate().all(unit_is_allowed)
        && terms.fixed.iter().all(|(unit, week)| starts[*unit] == Some(*week))
        && (1..=system.weeks()).all(week_is_allowed)
}

struct Listed {
    starts: Vec<Option<usize>>,
    cost: f64,
    lole: f64,
}

/// Every schedule that `is_allowed`, cheapest first.
fn list(system: &System, terms: &Terms) -> Vec<Listed> {
    let mut schedules = vec![Vec::new()];
    for unit in &system.units {
        let starts: Vec<Option<usize>> = match unit.maintenance_weeks {
            0 => vec![None],
            weeks => (1..=system.weeks() + 1 - weeks).map(Some).collect(),
        };
        schedules = starts
            .iter()
            .flat_map(|start| schedules.iter().map(|head| [head, &[*start][..]].concat()))
            .collect();
    }
    let (mut known, mut listed) = (HashMap::new(), Vec::new());
    for starts in schedules.into_iter().filter(|starts| is_allowed(system, terms, starts)) {
        let (mut cost, mut lole) = (0.0, 0.0);
        for week in 0..system.weeks() {
            let bit = |unit: usize| {
                usize::from(is_out(&system.units[unit], starts[unit], week + 1)) << unit
            };
            let out = (0..starts.len()).map(bit).sum();
            let scored =
                known.entry((week, out)).or_insert_with(|| dispatch(system, terms, week, out));
            (cost, lole) = (cost + scored.0, lole + scored.1);
        }
        listed.push(Listed { starts, cost, lole });
    }
    listed.sort_by(|left, right| left.cost.total_cmp(&right.cost));
    listed
}

fn is_near(actual: f64, expected: f64) -> bool {
    (actual - expected).abs() <= 1e-8 * expected.abs() + 1e-6
}

/// Whether the case has a schedule. A third of those with limits get a cap on LOLE that may bind.
fn check(seed: u64, has_limits: bool) -> bool {
    let (system, mut terms) = random_case(seed, has_limits);
    let mut listed = list(&system, &terms);
    if let Some(cheapest) = listed.first().filter(|_| has_limits && seed.is_multiple_of(3)) {
        let least = listed.iter().map(|schedule| schedule.lole).fold(f64::INFINITY, f64::min);
        let cap = if seed.is_multiple_of(9) {
            0.99 * least
        } else {
            0.613 * least + 0.387 * cheapest.lole + 1e-7
        };
        listed.retain(|schedule| schedule.lole <= cap);
        terms.max_lole = Some(cap);
    }
    let (problem, progress) = (Problem::new(&system, &terms).unwrap(), Progress::default());
    // So little annealing leaves the work to the branching.
    let solution = solve(&problem, Effort { factor: 0.02, gap: Some(0.0) }, seed, &progress);
    let Some(best) = listed.first() else {
        assert!(solution.schedule.is_none(), "seed {seed}");
        assert!(
            explain(&problem, solution.is_proved, seed, &progress).1 || solution.is_proved,
            "seed {seed}"
        );
        return false;
    };
    let exact = score(&problem, &best.starts);
    assert!(
        is_near(exact.cost, best.cost) && is_near(exact.lole_hours, best.lole),
        "seed {seed}: {exact:?}"
    );
    assert!(broken_limits(&problem, &best.starts, exact.lole_hours).is_empty(), "seed {seed}");
    let found = listed.iter().find(|listed| Some(&listed.starts) == solution.schedule.as_ref());
    assert!(
        found.is_some_and(|found| is_near(found.cost, best.cost)),
        "seed {seed}: {solution:?}, not {}",
        best.cost
    );
    assert!(solution.is_proved, "seed {seed}: {solution:?}");
    for bound in [solution.lower_bound.unwrap(), tangent_bound_of(&problem).unwrap()] {
        assert!(
            bound <= best.cost || is_near(bound, best.cost),
            "seed {seed}: {bound} is above {}",
            best.cost
        );
    }
    true
}

#[test]
fn the_default_equals_brute_force() {
    assert!((0..60).all(|seed| check(seed, false)));
}

#[test]
fn the_default_equals_brute_force_under_limits() {
    let feasible = (0..150).filter(|seed| check(*seed, true)).count();
    assert!(
        (50..130).contains(&feasible),
        "both endings must be tried, and {feasible} were feasible"
    );
}

#[test]
fn weeks_without_load_do_not_defeat_the_proof() {
    for seed in [1003, 1848, 1992] {
        assert!(check(seed, false));
        check(seed, true);
    }
}

#[test]
fn es_ranks_allowed_schedules_by_their_true_cost() {
    for seed in 0..30 {
        let (system, terms) = random_case(seed, true);
        let listed = list(&system, &terms);
        let settings =
            Evolution { population: 30, generations: 40, patience: 15, repeats: 4, sampling: None };
        let best =
            evolve(&Problem::new(&system, &terms).unwrap(), settings, seed, &Progress::default())
                .best;
        assert_eq!(best.is_empty(), listed.is_empty(), "seed {seed}");
        assert!(
            best.iter()
                .zip(listed.first())
                .all(|(ours, cheapest)| is_near(ours.score.cost, cheapest.cost))
        );
        assert!(best.is_sorted_by(|left, right| left.score.cost <= right.score.cost));
        assert!(
            best.iter()
                .all(|ranked| is_allowed(&system, &terms, &ranked.schedule)
                    && ranked.incidence <= 1.0)
        );
    }
}
