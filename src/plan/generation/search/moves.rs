//! Random changes to a schedule.
//!
//! In a good schedule the outages fit together, so that moving one alone rarely helps. Most changes
//! therefore trade places or move whole runs of weeks.

use rand::RngExt;

use crate::plan::generation::Random;
use crate::plan::generation::problem::Problem;

const MOST_MOVED: usize = 12;

/// Fills `change` with tasks and their new starts. It is left empty if the draw came to nothing.
pub fn propose(
    problem: &Problem,
    starts: &[usize],
    random: &mut Random,
    change: &mut Vec<(usize, usize)>,
) {
    change.clear();
    let start = |task: usize| starts[task] as i64;
    let end = |task: usize| start(task) + problem.tasks[task].weeks as i64;
    let mut fits = true;
    let mut put = |task: usize, new: i64| {
        let (first, last) = problem.rules.windows[task];
        fits &= (first as i64..=last as i64).contains(&new);
        if new != start(task) {
            change.push((task, new as usize));
        }
    };
    let tasks = 0..starts.len();
    let (task, other) = (random.random_range(tasks.clone()), random.random_range(tasks.clone()));
    let (first, last) = problem.rules.windows[task];
    // From the task's place to the other's, with their starts or their ends in line.
    let across = if random.random() { start(other) - start(task) } else { end(other) - end(task) };
    // Crowded weeks leave no runs to move whole, and need none.
    let is_crowded = starts.len() > 4 * problem.weeks.len().max(10);
    match random.random_range(0..if is_crowded { 11 } else { 20 }) {
        0..3 => put(task, random.random_range(first..=last) as i64),
        3..5 => put(task, start(task) + if random.random() { 1 } else { -1 }),
        5..9 => {
            put(task, start(task) + across);
            if other != task {
                put(other, start(other) - across);
            }
        }
        9..11 => {
            put(task, start(task) + across);
            if other != task {
                let (first, last) = problem.rules.windows[other];
                put(other, random.random_range(first..=last) as i64);
            }
        }
        // One task trades places with some of those where it lands.
        11..14 => {
            put(task, start(task) + across);
            let lands_on = |near: &usize| {
                start(*near) < end(task) + across && end(*near) > start(task) + across
            };
            for near in tasks.filter(|near| *near != task).filter(lands_on) {
                if near == other || random.random() {
                    put(near, start(near) - across);
                }
            }
        }
        // Two runs of weeks trade all that lies within them.
        14..17 => {
            let (from, to) = (start(task), end(task) + random.random_range(0..3));
            let across = if random.random() {
                across
            } else {
                random.random_range(first..=last) as i64 - from
            };
            for near in tasks {
                if start(near) >= from && end(near) <= to {
                    put(near, start(near) + across);
                } else if start(near) >= from + across && end(near) <= to + across {
                    put(near, start(near) - across);
                }
            }
        }
        // A run of weeks slides by one, or is turned round.
        draw => {
            let reach = random.random_range(0..9);
            let (from, to) = if random.random() {
                (start(task), end(task) + reach)
            } else {
                (start(task) - reach, end(task))
            };
            for near in tasks.filter(|near| start(*near) >= from && end(*near) <= to) {
                put(near, [start(near) - 1, start(near) + 1, from + to - end(near)][draw - 17]);
            }
        }
    }
    if !fits || change.len() > MOST_MOVED {
        change.clear();
    }
}
