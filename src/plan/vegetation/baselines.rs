//! What a utility would do without a planner. Both keep to the quarters' limits and leave forbidden
//! work alone.

use super::problem::with_room;
use super::{Problem, Quarters};

/// Every feeder in turn, at the even pace that gets round them all in `cycle` quarters. Those not
/// known to have been trimmed come first, and then those trimmed longest ago.
pub fn fixed_cycle(problem: &Problem, cycle: f64) -> Vec<Quarters> {
    let feeders = &problem.feeders;
    let mut queue: Vec<usize> = (0..feeders.len()).filter(|index| !problem.open(&feeders[*index]).is_empty()).collect();
    let age = |index: &usize| feeders[*index].age.unwrap_or(f64::INFINITY);
    queue.sort_by(|left, right| age(right).total_cmp(&age(left)));
    let pace = queue.iter().map(|index| feeders[*index].length_km).sum::<f64>() / cycle;
    let mut schedule = problem.untrimmed();
    let mut owed = 0.0;
    for quarter in 0..problem.periods() {
        owed += pace;
        let mut room = problem.km_room(quarter);
        let mut done = Vec::new();
        queue.retain(|index| {
            let feeder = &feeders[*index];
            let is_trimmed = owed > pace * 1e-9 && feeder.length_km <= room && problem.open(feeder).has(quarter);
            if is_trimmed {
                schedule[*index] = schedule[*index].with(quarter);
                room -= feeder.length_km;
                owed -= feeder.length_km;
                done.push(*index);
            }
            !is_trimmed
        });
        if problem.regrowth.is_some() {
            queue.append(&mut done);
        }
    }
    schedule
}

/// In each quarter, the feeders most likely to fail, for as long as kilometres and `budget` last.
pub fn worst_first(problem: &Problem, budget: f64) -> Vec<Quarters> {
    let mut schedule = problem.untrimmed();
    let mut money = with_room(budget);
    for quarter in 0..problem.periods() {
        let threat = |(index, trims): (usize, &Quarters)| {
            let feeder = &problem.feeders[index];
            (feeder.risk[quarter] * problem.exposure(feeder, *trims, quarter), index)
        };
        let mut threats: Vec<(f64, usize)> = schedule.iter().enumerate().map(threat).collect();
        threats.sort_by(|left, right| right.0.total_cmp(&left.0));
        let mut room = problem.km_room(quarter);
        for (threat, index) in threats {
            let feeder = &problem.feeders[index];
            if threat > 0.0 && feeder.length_km <= room && feeder.trim_cost <= money && problem.open(feeder).has(quarter)
            {
                schedule[index] = schedule[index].with(quarter);
                room -= feeder.length_km;
                money -= feeder.trim_cost;
            }
        }
    }
    schedule
}
