//! Schedules that a planner could draw up by hand. They keep to each unit's window, and no other
//! limit.

use super::problem::{Problem, Schedule};

/// A fixed cycle: the units in the order of their table, spread evenly over the period.
pub fn evenly_spread(problem: &Problem) -> Schedule {
    let count = problem.tasks.len();
    let start = |(index, (first, last)): (usize, &(usize, usize))| {
        (index * problem.weeks.len() / count).min(*last).max(*first)
    };
    problem.schedule(&problem.rules.windows.iter().enumerate().map(start).collect::<Vec<_>>())
}

/// Worst first: the largest unit takes the weeks with the most reserve, then the next largest.
pub fn levelled_reserve(problem: &Problem) -> Schedule {
    problem.schedule(&levelled_starts(problem))
}

pub(super) fn levelled_starts(problem: &Problem) -> Vec<usize> {
    let capacity = |task: usize| problem.kinds[problem.tasks[task].kind].capacity;
    let mut order: Vec<usize> = (0..problem.tasks.len()).collect();
    order.sort_by(|left, right| capacity(*right).total_cmp(&capacity(*left)));
    let mut committed: Vec<f64> = problem.weeks.iter().map(|week| week.peak).collect();
    let mut starts = vec![0; order.len()];
    for task in order {
        let ((first, last), weeks) = (problem.rules.windows[task], problem.tasks[task].weeks);
        let worst =
            |start: &usize| committed.iter().skip(*start).take(weeks).copied().fold(0.0, f64::max);
        starts[task] = (first..=last)
            .min_by(|left, right| worst(left).total_cmp(&worst(right)))
            .unwrap_or(first);
        committed
            .iter_mut()
            .skip(starts[task])
            .take(weeks)
            .for_each(|load| *load += capacity(task));
    }
    starts
}
