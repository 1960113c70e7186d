//! `exact` against every schedule of small random feeders, under each kind of limit.

use gridkeep::model::area::Area;
use gridkeep::model::feeder::{
    Action, Assets, EquipmentType, Feeder, Network, RateSource, Sections,
};
use gridkeep::model::status::Status;
use gridkeep::plan::distribution::exact::{self, Parameters};
use gridkeep::plan::distribution::{
    Course, FeederScore, Goal, Limit, Limits, Pricing, Problem, Rule, Schedule, Score, Sequencer,
    Solved, Terms, YearlyMultiplier,
};
use gridkeep::progress::Progress;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng as Random;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Added {
    Nothing,
    LimitByYear,
    Saidi,
    YearlyBudget,
    Budget,
    OwnLimits,
    AreaLimits,
    CrewHours,
    Rules,
    Renewal,
    FloorAndCap,
    Multipliers,
    HalfYears,
    Quarters,
    /// More sequences than are listed.
    LongHorizon,
}

fn random_type(random: &mut Random, actions: usize, renews: bool) -> EquipmentType {
    let action = |place: usize| Action {
        name: if place == 0 { "none".into() } else { format!("level {place}") },
        cost: (place * random.random_range(90..110)) as f64,
        multiplier: if place == 0 {
            random.random_range(1.0..1.6)
        } else {
            random.random_range(0.5..1.0)
        },
        renews: renews && place == actions - 1,
        is_calibrated: false,
        hours: (place > 0).then(|| f64::from(random.random_range(0..5))),
    };
    EquipmentType {
        actions: (0..actions).map(action).collect(),
        // At the dearest, work pays for itself.
        corrective_cost: *[0.0, 300.0, 6000.0].choose(random).unwrap(),
        repair_hours: Some(random.random_range(1.0..9.0)),
        new_rate: Some(0.02),
        ..EquipmentType::default()
    }
}

/// Few values to choose from, so that zero rates and equal assets are common.
fn random_feeder(random: &mut Random, count: usize) -> Feeder {
    let sections = Sections {
        names: vec![String::new(); 3],
        parents: vec![None, Some(0), Some(random.random_range(0..2))],
        customers: vec![
            random.random_range(0..2),
            random.random_range(1..90),
            random.random_range(0..90),
        ],
        base_rates: vec![0.0, *[0.0, 0.05].choose(random).unwrap(), 0.0],
        ..Sections::default()
    };
    let assets = Assets {
        names: (0..count).map(|asset| asset.to_string()).collect(),
        sections: (0..count).map(|_| random.random_range(0..3)).collect(),
        types: (0..count).map(|_| random.random_range(0..2)).collect(),
        rates: (0..count).map(|_| *[0.0, 0.04, 0.1, 0.1, 0.1].choose(random).unwrap()).collect(),
        sources: vec![RateSource::Equipment; count],
        quantities: (0..count).map(|_| *[1.0, 1.0, 1.0, 1.7].choose(random).unwrap()).collect(),
        ageing: (0..count).map(|_| random.random_bool(0.1).then_some(1.8)).collect(),
        ..Assets::default()
    };
    Feeder { sections, assets, ..Feeder::default() }
}

fn random_case(random: &mut Random, added: &[Added]) -> (Network, Terms) {
    let has = |wanted| added.contains(&wanted);
    // Assets, actions, years and periods in a year.
    let shapes: &[_] = match () {
        _ if has(Added::LongHorizon) => &[(1, 2, 10, 1), (1, 3, 6, 1)],
        _ if has(Added::Quarters) => &[(2, 2, 1, 4), (1, 2, 2, 4)],
        _ if has(Added::HalfYears) => &[(2, 2, 2, 2), (3, 3, 1, 2)],
        _ => &[(3, 2, 3, 1), (5, 2, 2, 1), (3, 3, 2, 1), (4, 4, 1, 1)],
    };
    let &(assets, actions, years, periods_per_year) = shapes.choose(random).unwrap();
    let sizes = if has(Added::AreaLimits) {
        vec![assets / 3, assets / 3, assets - assets / 3 * 2]
    } else if has(Added::OwnLimits) {
        vec![assets / 2, assets - assets / 2]
    } else {
        vec![assets]
    };
    let network = Network {
        types: (0..2).map(|_| random_type(random, actions, has(Added::Renewal))).collect(),
        feeders: sizes.into_iter().map(|size| random_feeder(random, size)).collect(),
    };
    let mut terms = Terms { periods_per_year, ..Terms::yearly(years, 0.15) };
    if has(Added::AreaLimits) {
        let layouts: [&[&[usize]]; 3] = [&[&[0, 2], &[1]], &[&[1, 2]], &[&[0, 1, 2]]];
        let areas = layouts.choose(random).unwrap();
        let area = |feeders: &&[usize]| Area { feeders: feeders.to_vec(), ..Area::default() };
        terms.areas = areas.iter().map(area).collect();
    }
    if has(Added::FloorAndCap) {
        (terms.rate_floor, terms.rate_cap) = (Some(0.8), Some(1.4));
    }
    if has(Added::Multipliers) {
        let given = |year| YearlyMultiplier {
            kind: 0,
            action: year % 2,
            year,
            multiplier: random.random_range(0.4..1.9),
        };
        terms.multipliers = (0..years).map(given).collect();
    }
    if has(Added::Rules) {
        let periods = terms.periods();
        let rule = |asset| Rule {
            asset,
            period: random.random_bool(0.8).then(|| random.random_range(0..periods)),
            action: random.random_bool(0.5).then(|| random.random_range(1..actions)),
            is_forced: random.random_bool(0.5),
        };
        terms.rules = (0..assets.min(2)).map(rule).collect();
    }
    (network, terms)
}

fn every_score(problem: &Problem) -> Vec<Score> {
    let (periods, base) = (problem.periods(), problem.actions(0).len());
    let places = problem.assets.len() * periods;
    let score = |number: usize| {
        let mut schedule = Schedule::idle(problem.assets.len(), periods);
        for place in 0..places {
            schedule.of_mut(place / periods)[place % periods] =
                (number / base.pow(place as u32) % base) as u8;
        }
        problem.broken_rule(&schedule).is_none().then(|| problem.evaluate(&schedule))
    };
    (0..base.pow(places as u32)).filter_map(score).collect()
}

/// Each limit is near the figures of some schedule, and often exactly at them.
fn random_limits(random: &mut Random, added: &[Added], scores: &[Score]) -> Limits {
    let mut near = |figures: &dyn Fn(&Score) -> Vec<f64>| -> Vec<f64> {
        let factor = *[1.0, 1.0, 0.9, 1.1].choose(random).unwrap();
        figures(scores.choose(random).unwrap()).iter().map(|figure| figure * factor).collect()
    };
    let years = scores[0].yearly(&scores[0].saifi).len();
    let mut limits =
        Limits { saifi: near(&|score| vec![score.worst_saifi(); years]), ..Limits::default() };
    for added in added {
        match added {
            Added::LimitByYear => limits.saifi = near(&|score| score.yearly(&score.saifi)),
            Added::Saidi => limits.saidi = near(&|score| score.yearly(&score.saidi)),
            Added::YearlyBudget => {
                limits.yearly_budget = near(&|score| score.yearly(&score.preventive))
            }
            Added::Budget => limits.budget = near(&|score| vec![score.cost]).pop(),
            Added::CrewHours => limits.crew_hours = near(&|score| score.yearly(&score.crew_hours)),
            Added::AreaLimits => {
                let mut worst = |figure: fn(&FeederScore) -> &Vec<f64>| {
                    near(&|score| {
                        score
                            .areas
                            .iter()
                            .map(|area| figure(area).iter().copied().fold(0.0, f64::max))
                            .collect()
                    })
                    .into_iter()
                    .map(Some)
                    .collect()
                };
                limits.area_saifi = worst(|area| &area.saifi);
                limits.area_saidi = worst(|area| &area.saidi);
            }
            Added::OwnLimits => {
                let worst = |score: &Score| {
                    score
                        .feeders
                        .iter()
                        .map(|own| own.saifi.iter().copied().fold(0.0, f64::max))
                        .collect()
                };
                limits.feeders = near(&worst).into_iter().map(Some).collect();
            }
            _ => {}
        }
    }
    limits
}

fn solve(problem: &Problem, goal: Goal, limits: &Limits) -> Solved {
    exact::solve(problem, goal, limits, Parameters { gap: 0.0, effort: 1.0 }, &Progress::default())
}

/// True if there is a plan.
fn compare(problem: &Problem, goal: Goal, limits: &Limits, scores: &[Score], case: &str) -> bool {
    let value = |score: &Score| goal.value(score);
    let optimum = |limits: &Limits| {
        scores.iter().filter(|score| limits.broken(score).is_empty()).map(value).reduce(f64::min)
    };
    let solved = solve(problem, goal, limits);
    if optimum(limits).is_none() {
        assert_eq!(solved.status, Status::Infeasible, "{case}");
        check_conflict(problem, limits, scores, case);
        return false;
    }
    assert_eq!(solved.status, Status::Optimal, "{case}");
    for found in &solved.plans {
        let limits = found
            .saifi_limit
            .map_or(limits.clone(), |limit| limits.with_saifi(limit, problem.years()));
        let (score, optimum) = (problem.evaluate(&found.schedule), optimum(&limits).unwrap());
        assert!(
            limits.broken(&score).is_empty() && problem.broken_rule(&found.schedule).is_none(),
            "{case}"
        );
        for figure in [value(&score), found.bound.unwrap()] {
            assert!((figure - optimum).abs() <= 1e-8 * optimum, "{case}: {figure} for {optimum}");
        }
    }
    true
}

/// The limits that are named conflict, and would not without any one of them.
fn check_conflict(problem: &Problem, limits: &Limits, scores: &[Score], case: &str) {
    let conflict = exact::conflict(problem, limits, &Progress::default());
    let can_meet = |set: &[(Limit, f64)]| {
        scores.iter().any(|score| set.iter().all(|(limit, value)| limit.is_met(*value, score)))
    };
    assert_ne!(conflict.unreachable.is_empty(), conflict.together.is_empty(), "{case}");
    for &(limit, value, lowest) in &conflict.unreachable {
        assert!(!can_meet(&[(limit, value)]) && can_meet(&[(limit, lowest)]), "{case}");
        assert!(!can_meet(&[(limit, lowest * 0.999_999)]), "{case}");
    }
    assert!(conflict.together.is_empty() || !can_meet(&conflict.together), "{case}");
    for spared in 0..conflict.together.len() {
        assert!(
            can_meet(&[&conflict.together[..spared], &conflict.together[spared + 1..]].concat()),
            "{case}"
        );
    }
    let years = problem.years();
    let with_hours = |hours: f64| Limits { crew_hours: vec![hours; years], ..limits.clone() };
    type LimitsAt<'a> = &'a dyn Fn(f64) -> Limits;
    let least: [(Option<f64>, LimitsAt); 2] = [
        (conflict.least_yearly_budget, &|budget| limits.with_yearly_budget(budget, years)),
        (conflict.least_crew_hours, &with_hours),
    ];
    for (least, with) in least.into_iter().filter_map(|(least, with)| Some((least?, with))) {
        assert!(can_meet(&with(least).each(years)), "{case}");
        assert!(least == 0.0 || !can_meet(&with(0.999 * least).each(years)), "{case}");
    }
    if let Some(lowest) = conflict.lowest_saifi {
        assert!(
            can_meet(&limits.with_saifi(lowest, problem.years()).each(problem.years())),
            "{case}"
        );
    }
}

fn agrees(cases: u64, choose: impl Fn(&mut Random) -> Vec<Added>) {
    let mut feasible = 0;
    for seed in 0..cases {
        let random = &mut Random::seed_from_u64(seed);
        let added = choose(random);
        let (network, terms) = random_case(random, &added);
        let problem = Problem::new(&network, &terms).unwrap();
        let scores = every_score(&problem);
        let limits = random_limits(random, &added, &scores);
        let case = |goal: &str| format!("{added:?}, seed {seed}, {goal}");
        feasible += u64::from(compare(&problem, Goal::LeastCost, &limits, &scores, &case("limit")));
        let others = Limits { saifi: Vec::new(), ..limits };
        compare(&problem, Goal::Front(4), &others, &scores, &case("front"));
        compare(&problem, Goal::LeastSaifi, &others, &scores, &case("least SAIFI"));
        for total in [Goal::LeastInterruptions, Goal::LeastMinutes] {
            compare(&problem, total, &others, &scores, &case(&format!("{total:?}")));
        }
    }
    assert!(feasible * 5 > cases, "only {feasible} of {cases} cases had a plan");
}

const ALL: [Added; 14] = [
    Added::AreaLimits,
    Added::CrewHours,
    Added::LimitByYear,
    Added::Saidi,
    Added::YearlyBudget,
    Added::Budget,
    Added::OwnLimits,
    Added::Rules,
    Added::Renewal,
    Added::FloorAndCap,
    Added::Multipliers,
    Added::HalfYears,
    Added::Quarters,
    Added::LongHorizon,
];

#[test]
fn it_equals_brute_force_in_the_plain_model() {
    agrees(120, |_| vec![Added::Nothing]);
}

#[test]
fn it_equals_brute_force_under_each_added_limit() {
    for added in ALL {
        agrees(30, |_| vec![added]);
    }
}

#[test]
fn it_equals_brute_force_under_several_at_once() {
    agrees(300, |random| ALL.into_iter().filter(|_| random.random_bool(0.25)).collect());
}

#[test]
fn it_equals_brute_force_when_feeders_with_their_own_limits_share_a_budget() {
    agrees(150, |random| {
        vec![Added::OwnLimits, *[Added::YearlyBudget, Added::Budget].choose(random).unwrap()]
    });
}

#[test]
fn it_equals_brute_force_when_areas_share_money_and_crews() {
    let others = [Added::YearlyBudget, Added::CrewHours, Added::OwnLimits];
    agrees(120, |random| {
        others.into_iter().filter(|_| random.random_bool(0.6)).chain([Added::AreaLimits]).collect()
    });
}

/// So little work is allowed that the first search often leaves the rest to that for the last year.
#[test]
fn a_level_budget_has_valid_bounds_at_any_effort() {
    let mut proved = 0;
    for seed in 0..200 {
        let random = &mut Random::seed_from_u64(seed);
        let (network, terms) = random_case(random, &[]);
        let problem = Problem::new(&network, &terms).unwrap();
        let scores = every_score(&problem);
        let limits = match random.random_bool(0.7) {
            true => {
                Limits::default().with_yearly_budget(random.random_range(90.0..350.0), terms.years)
            }
            false => Limits {
                crew_hours: vec![random.random_range(1.0..7.0); terms.years],
                ..Limits::default()
            },
        };
        compare(&problem, Goal::LeastSaifi, &limits, &scores, &format!("seed {seed}"));
        let kept = scores.iter().filter(|score| limits.broken(score).is_empty());
        let optimum = kept.map(Score::worst_saifi).fold(f64::INFINITY, f64::min);
        for effort in [0.0, 1e-5, 1e-4] {
            let parameters = Parameters { gap: 0.0, effort };
            let solved =
                exact::solve(&problem, Goal::LeastSaifi, &limits, parameters, &Progress::default());
            let (score, bound) =
                (problem.evaluate(&solved.plans[0].schedule), solved.plans[0].bound);
            assert!(
                limits.broken(&score).is_empty() && bound <= Some(optimum * (1.0 + 1e-8)),
                "seed {seed}"
            );
            proved += usize::from(solved.status == Status::Optimal);
        }
    }
    assert!(proved > 400, "{proved}");
}

#[test]
fn a_search_that_is_stopped_before_any_plan_blames_the_time_and_not_the_limits() {
    let (added, stopped) = ([Added::YearlyBudget], Progress::default());
    stopped.stop();
    let mut without_a_plan = 0;
    for seed in 0..100 {
        let random = &mut Random::seed_from_u64(seed);
        let (network, terms) = random_case(random, &added);
        let problem = Problem::new(&network, &terms).unwrap();
        let limits = random_limits(random, &added, &every_score(&problem));
        let parameters = Parameters { gap: 0.0, effort: 1.0 };
        let solved = exact::solve(&problem, Goal::LeastCost, &limits, parameters, &stopped);
        if solved.plans.is_empty() && !solve(&problem, Goal::LeastCost, &limits).plans.is_empty() {
            assert_eq!(solved.status, Status::BestFound, "seed {seed}");
            assert!(solved.message.ends_with("Raise --time-limit"), "{}", solved.message);
            without_a_plan += 1;
        }
    }
    assert!(without_a_plan > 0);
}

/// Assets that never fail change no optimum, but make the problem large enough to be decomposed.
#[test]
fn the_decomposition_has_valid_bounds_and_ends_at_the_optimum() {
    let others = [Added::YearlyBudget, Added::CrewHours, Added::OwnLimits, Added::Budget];
    for seed in 0..60 {
        let random = &mut Random::seed_from_u64(seed);
        let added: Vec<Added> = others
            .into_iter()
            .filter(|_| random.random_bool(0.5))
            .chain([Added::AreaLimits])
            .collect();
        let (mut network, terms) = random_case(random, &added);
        let scores = every_score(&Problem::new(&network, &terms).unwrap());
        let limits = Limits { saifi: Vec::new(), ..random_limits(random, &added, &scores) };
        let assets = &mut network.feeders[2].assets;
        let count = assets.count() + 70;
        assets.names.resize(count, String::new());
        assets.sections.resize(count, 0);
        assets.types.resize(count, 0);
        assets.rates.resize(count, 0.0);
        assets.sources.resize(count, RateSource::Equipment);
        assets.quantities.resize(count, 1.0);
        assets.ageing.resize(count, None);
        let problem = Problem::new(&network, &terms).unwrap();
        let goal = *[Goal::LeastCost, Goal::LeastSaifi, Goal::LeastMinutes].choose(random).unwrap();
        let kept = scores.iter().filter(|score| limits.broken(score).is_empty());
        let solved = solve(&problem, goal, &limits);
        let Some(optimum) = kept.map(|score| goal.value(score)).reduce(f64::min) else {
            assert_eq!(solved.status, Status::Infeasible, "seed {seed}");
            continue;
        };
        let found = &solved.plans[0];
        for figure in [goal.value(&problem.evaluate(&found.schedule)), found.bound.unwrap()] {
            assert!(
                (figure - optimum).abs() <= 1e-8 * optimum,
                "seed {seed}: {figure} for {optimum}"
            );
        }
    }
}

#[test]
fn the_best_sequence_at_any_prices_is_found_without_listing() {
    for seed in 0..200 {
        let random = &mut Random::seed_from_u64(seed);
        let added: Vec<Added> = ALL
            .into_iter()
            .filter(|added| *added == Added::LongHorizon || random.random_bool(0.3))
            .collect();
        let (network, terms) = random_case(random, &added);
        let problem = Problem::new(&network, &terms).unwrap();
        let prices: Vec<(Limit, f64)> = (0..terms.years)
            .map(|year| (Limit::Saifi { year }, random.random_range(-2e3..4e3_f64).max(0.0)))
            .collect();
        let charge = |course: &Course| {
            course.cost
                + prices
                    .iter()
                    .map(|(limit, price)| price * problem.load(*limit, 0, course))
                    .sum::<f64>()
        };
        let mut least = f64::INFINITY;
        problem.each_sequence(0, |_, course| least = least.min(charge(course)));

        let (mut pricing, mut course) = (Pricing::default(), Course::default());
        pricing.set_to_cost(&problem, 0, 1.0);
        prices.iter().for_each(|&(limit, price)| pricing.add(&problem, 0, limit, price));
        Sequencer::default()
            .best(&problem, 0, &pricing, 0.0, 1, |actions| problem.follow(0, actions, &mut course));
        assert!((charge(&course) - least).abs() <= 1e-12 * least, "seed {seed}");
    }
}
