//! What a utility would do without a planner. Both keep to the quarters' limits, do the forced
//! work first and leave forbidden work alone, so that they meet a plan on equal terms.

use super::problem::with_room;
use super::{Problem, Quarters, TRIMMING};

/// A schedule that is filled one trim at a time.
struct Diary<'a> {
    problem: &'a Problem,
    schedule: Vec<Quarters>,
    room: Vec<f64>,
    money: f64,
}

impl<'a> Diary<'a> {
    /// With the forced trims, and each due feeder in its first quarter with room, the longest
    /// first.
    fn new(problem: &'a Problem, budget: f64) -> Self {
        let schedule = problem.forced();
        let taken = problem.kilometres(&schedule).into_iter().enumerate();
        let room = taken.map(|(quarter, km)| problem.km_room(quarter) - km).collect();
        let money = with_room(budget) - problem.score(&schedule)[TRIMMING];
        let feeders = &problem.feeders;
        let mut due: Vec<usize> =
            (0..feeders.len()).filter(|at| !feeders[*at].rule.permits(schedule[*at])).collect();
        due.sort_by(|left, right| feeders[*right].length_km.total_cmp(&feeders[*left].length_km));
        let mut diary = Self { problem, schedule, room, money };
        for index in due {
            (0..problem.periods()).any(|quarter| diary.book(index, quarter));
        }
        diary
    }

    /// False if the trim is not allowed, not needed or does not fit.
    fn book(&mut self, index: usize, quarter: usize) -> bool {
        let (feeder, trims) = (&self.problem.feeders[index], self.schedule[index]);
        let is_needed =
            if self.problem.regrowth.is_some() { !trims.has(quarter) } else { trims.is_empty() };
        let fits = feeder.length_km <= self.room[quarter] && feeder.trim_cost <= self.money;
        let is_booked = is_needed && fits && !feeder.rule.forbidden.has(quarter);
        if is_booked {
            self.schedule[index] = trims.with(quarter);
            self.room[quarter] -= feeder.length_km;
            self.money -= feeder.trim_cost;
        }
        is_booked
    }
}

/// Every feeder in turn, at the even pace that gets round them all in `cycle` quarters, whatever it
/// costs. Those not known to have been trimmed come first, and then those trimmed longest ago.
pub fn fixed_cycle(problem: &Problem, cycle: f64) -> Vec<Quarters> {
    let feeders = &problem.feeders;
    let mut queue: Vec<usize> =
        (0..feeders.len()).filter(|index| !problem.open(&feeders[*index]).is_empty()).collect();
    let age = |index: &usize| feeders[*index].age.unwrap_or(f64::INFINITY);
    queue.sort_by(|left, right| age(right).total_cmp(&age(left)));
    let pace = queue.iter().map(|index| feeders[*index].length_km).sum::<f64>() / cycle;
    let mut diary = Diary::new(problem, f64::INFINITY);
    let mut owed = 0.0;
    for (quarter, forced_km) in problem.kilometres(&diary.schedule).into_iter().enumerate() {
        owed += pace - forced_km;
        for index in &queue {
            if owed > pace * 1e-9 && diary.book(*index, quarter) {
                owed -= feeders[*index].length_km;
            }
        }
        queue.sort_by_key(|index| diary.schedule[*index].has(quarter));
    }
    diary.schedule
}

/// In each quarter, the feeders most likely to fail, for as long as kilometres and `budget` last.
pub fn worst_first(problem: &Problem, budget: f64) -> Vec<Quarters> {
    let mut diary = Diary::new(problem, budget);
    for quarter in 0..problem.periods() {
        let threat = |(index, trims): (usize, &Quarters)| {
            let feeder = &problem.feeders[index];
            (feeder.risk[quarter] * problem.exposure(feeder, *trims, quarter), index)
        };
        let mut threats: Vec<(f64, usize)> =
            diary.schedule.iter().enumerate().map(threat).collect();
        threats.sort_by(|left, right| right.0.total_cmp(&left.0));
        for (_, index) in threats.into_iter().filter(|(threat, _)| *threat > 0.0) {
            diary.book(index, quarter);
        }
    }
    diary.schedule
}
