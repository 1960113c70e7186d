//! When no schedule meets the limits: a set of them that conflict, from which none can be dropped.

use super::baselines::levelled_starts;
use super::evaluate::score;
use super::limits::{Ledger, Limit, Resource, Rule, SLACK};
use super::problem::Problem;
use super::search::anneal::{Cooling, WeekCosts, anneal};
use super::search::search;
use super::search::smooth::Model;
use super::sets::{Sets, WeekScore};
use super::stream;
use crate::progress::Progress;

/// Starts that the exhaustive search may try.
const MOST_TRIALS: usize = 300_000;
const MOST_NAMED: usize = 12;

/// True if counting alone shows that the limits cannot be met.
pub fn is_plainly_impossible(problem: &Problem) -> bool {
    let rules = &problem.rules;
    !rules.has_starts
        || rules.resources.iter().any(|resource| is_overbooked(problem, resource))
        || rules.max_lole.is_some() && rules.lole_excess(idle_lole(problem)) > 0.0
}

fn idle_lole(problem: &Problem) -> f64 {
    score(problem, &problem.without_maintenance()).lole_hours
}

/// Whether some task fits nowhere, or some run of weeks must hold more work than it has room for.
fn is_overbooked(problem: &Problem, resource: &Resource) -> bool {
    let span = |task: usize| {
        (problem.rules.windows[task].0, problem.rules.windows[task].1, problem.tasks[task].weeks)
    };
    let fits_nowhere = |(task, amount): &(usize, f64)| {
        let (first, last, weeks) = span(*task);
        (first..=last).all(|start| {
            resource.room[start..start + weeks].iter().any(|room| *amount > room + SLACK)
        })
    };
    let edges = |edge: fn((usize, usize, usize)) -> usize| {
        resource
            .uses
            .iter()
            .map(|(task, _)| edge(span(*task)))
            .collect::<std::collections::BTreeSet<usize>>()
    };
    let is_overfull = |from: usize, to: usize| {
        let needed = resource.uses.iter().map(|(task, amount)| {
            let (first, last, weeks) = span(*task);
            let inside = |start: usize| (start + weeks).min(to).saturating_sub(start.max(from));
            amount * inside(first).min(inside(last)) as f64
        });
        needed.sum::<f64>() > resource.room[from..to].iter().map(|room| room + SLACK).sum::<f64>()
    };
    let ends = edges(|(_, last, weeks)| last + weeks);
    resource.room.iter().any(|room| *room < -SLACK)
        || resource.uses.iter().any(fits_nowhere)
        || edges(|(first, ..)| first)
            .iter()
            .any(|from| ends.range(from..).any(|to| is_overfull(*from, *to)))
}

struct Free;

impl WeekCosts for Free {
    fn toggle(&mut self, _week: usize, _task: usize, _out: bool) {}

    fn score(&mut self, _week: usize) -> WeekScore {
        WeekScore::default()
    }
}

/// Starts that meet every limit but the cap on LOLE, whatever they cost.
pub fn meet_limits(problem: &Problem, seed: u64, progress: &Progress) -> Option<Vec<usize>> {
    let mut starts = levelled_starts(problem);
    for moves_a_task in [0, 30, 300, 3000] {
        let cooling = Cooling {
            scale: 1e-4,
            from: 3e3,
            to: 3e2,
            moves: moves_a_task * starts.len().min(300),
        };
        let found = anneal(
            problem,
            &mut Free,
            &starts,
            cooling,
            &mut stream(seed, moves_a_task as u64),
            progress,
        );
        if found.breach == 0.0 {
            return Some(found.starts);
        }
        starts = found.starts;
    }
    Exhaustive::run(problem).0
}

/// Tries every start of every task, the most confined task first.
struct Exhaustive<'a> {
    problem: &'a Problem<'a>,
    /// Each task, and whether it can trade places with the one before it.
    order: Vec<(usize, bool)>,
    starts: Vec<Option<usize>>,
    left: Vec<Vec<f64>>,
    trials: usize,
}

impl<'a> Exhaustive<'a> {
    /// Starts that meet the limits, and whether the search ran to its end.
    fn run(problem: &'a Problem<'a>) -> (Option<Vec<usize>>, bool) {
        let rules = &problem.rules;
        let mut classes = problem.classes();
        classes.sort_by_key(|class| {
            let (task, (first, last)) = (class[0], rules.windows[class[0]]);
            (rules.uses[task].is_empty() && rules.orders_of[task].is_empty(), last - first)
        });
        let order = classes
            .iter()
            .flat_map(|class| class.iter().map(|task| (*task, *task != class[0])))
            .collect();
        let left = rules.resources.iter().map(|resource| resource.room.clone()).collect();
        let mut search =
            Self { problem, order, starts: vec![None; problem.tasks.len()], left, trials: 0 };
        let starts =
            search.place(0, 0).then(|| search.starts.iter().flatten().copied().collect::<Vec<_>>());
        let starts = starts
            .filter(|starts| Ledger::new(&problem.tasks, rules, starts.clone()).breach() == 0.0);
        (starts, search.trials < MOST_TRIALS)
    }

    fn place(&mut self, depth: usize, previous: usize) -> bool {
        let Some((task, is_alike)) = self.order.get(depth).copied() else { return true };
        let (tasks, rules) = (&self.problem.tasks, &self.problem.rules);
        let (first, last) = rules.windows[task];
        for start in if is_alike { previous } else { first }..=last {
            self.trials += 1;
            if self.trials >= MOST_TRIALS {
                return false;
            }
            self.starts[task] = Some(start);
            let is_in_order = rules.orders_of[task].iter().map(|order| rules.orders[*order]).all(
                |(earlier, later)| {
                    self.starts[earlier]
                        .zip(self.starts[later])
                        .is_none_or(|both| both.0 + tasks[earlier].weeks <= both.1)
                },
            );
            if self.take(task, start, 1.0) && is_in_order && self.place(depth + 1, start) {
                return true;
            }
            self.take(task, start, -1.0);
        }
        self.starts[task] = None;
        false
    }

    /// Whether there was room.
    fn take(&mut self, task: usize, start: usize, sign: f64) -> bool {
        let mut fits = true;
        for (resource, amount) in &self.problem.rules.uses[task] {
            for left in &mut self.left[*resource][start..][..self.problem.tasks[task].weeks] {
                *left -= sign * amount;
                fits &= *left >= -SLACK;
            }
        }
        fits
    }
}

/// Why there is no schedule, in a sentence or two, and whether that is certain. `is_proved` if it
/// is known already.
pub fn explain(
    problem: &Problem,
    is_proved: bool,
    seed: u64,
    progress: &Progress,
) -> (String, bool) {
    if let Some(task) = problem.tasks.iter().find(|task| task.weeks > problem.weeks.len()) {
        let (name, weeks) = (&problem.system.units[task.unit].name, problem.weeks.len());
        return (
            format!(
                "No schedule exists: {name} needs {} weeks, and the period has only {weeks}.",
                task.weeks
            ),
            true,
        );
    }
    progress.say("finding the limits that conflict");
    let under = |limits: &[Limit]| {
        let mut relaxed = problem.clone();
        relaxed.set_limits(limits.to_vec());
        relaxed
    };
    let least_lole = |problem: &Problem| {
        let found =
            search(problem, &Model::new(problem), &mut Sets::new(problem), 0.3, seed, progress);
        let is_valid =
            Ledger::new(&problem.tasks, &problem.rules, found.starts.clone()).breach() == 0.0;
        is_valid.then(|| score(problem, &problem.schedule(&found.starts)).lole_hours)
    };
    let can_be_met = |limits: &[Limit]| {
        let relaxed = under(limits);
        let meets_cap =
            || least_lole(&relaxed).is_some_and(|lole| relaxed.rules.lole_excess(lole) == 0.0);
        // Once stopped, no limit is dropped, so those named still conflict.
        progress.stopped()
            || !is_plainly_impossible(&relaxed)
                && (meet_limits(&relaxed, seed, progress).is_some()
                    && (relaxed.rules.max_lole.is_none() || meets_cap())
                    || progress.stopped())
    };
    let conflict = narrow(&[], &problem.limits, false, &can_be_met);
    let relaxed = under(&conflict);
    let is_certain = is_plainly_impossible(&relaxed)
        || matches!(Exhaustive::run(&relaxed), (None, true))
        || is_proved && conflict.len() == problem.limits.len();
    let mut names: Vec<String> =
        conflict.iter().take(MOST_NAMED).map(|limit| limit.name.clone()).collect();
    names.extend(
        (conflict.len() > MOST_NAMED).then(|| format!("{} more", conflict.len() - MOST_NAMED)),
    );
    let opening = if is_certain { "No schedule meets" } else { "No schedule was found that meets" };
    let mut words = match names.as_slice() {
        [name] => format!("{opening} this limit: {name}. Relax it."),
        _ => format!("{opening} these limits together: {}. Relax one of them.", names.join("; ")),
    };
    if conflict.iter().any(|limit| matches!(limit.rule, Rule::Lole(_))) {
        words += &format!(" LOLE is {:.4} h with no maintenance", idle_lole(problem));
        let least = problem.rules.has_starts.then(|| least_lole(problem)).flatten();
        words += &least.map_or(".".to_string(), |least| {
            format!(", and the least found with it is {least:.4} h.")
        });
    }
    (words, is_certain)
}

/// Junker's QuickXplain: the part of `candidates` that conflicts with `kept`.
fn narrow(
    kept: &[Limit],
    candidates: &[Limit],
    has_grown: bool,
    can_be_met: &impl Fn(&[Limit]) -> bool,
) -> Vec<Limit> {
    if has_grown && !can_be_met(kept) {
        return Vec::new();
    }
    if candidates.len() <= 1 {
        return candidates.to_vec();
    }
    let (first, second) = candidates.split_at(candidates.len() / 2);
    let of_second = narrow(&[kept, first].concat(), second, true, can_be_met);
    let of_first = narrow(&[kept, &of_second].concat(), first, !of_second.is_empty(), can_be_met);
    [of_first, of_second].concat()
}
