//! Runs the methods one at a time, so that none slows another.

use super::results::{Attempt, Results};
use super::settings::Settings;
use super::stopwatch::Stopwatch;
use crate::error::{Error, Result};
use crate::model::status::Status;
use crate::plan::distribution::published::{Method, Request, Watch};
use crate::plan::distribution::{Goal, Limits, Problem, Solved, exact, published};
use crate::progress::Progress;

pub struct Contest<'a> {
    problem: &'a Problem<'a>,
    settings: &'a Settings,
    progress: &'a Progress,
    goal: Goal,
    limits: Limits,
}

impl<'a> Contest<'a> {
    pub fn new(problem: &'a Problem<'a>, settings: &'a Settings, progress: &'a Progress) -> Self {
        let (goal, limits) = settings.question(problem);
        Self { problem, settings, progress, goal, limits }
    }

    /// Also says whether the limits can be met. It goes seed by seed, so that a stop leaves the
    /// methods with about as many attempts each. An attempt that is cut short does not count.
    pub fn hold(&self, first_seed: u64) -> (Results, bool) {
        let saifi = &self.limits.saifi;
        let mut results = Results {
            minimises_saifi: self.goal == Goal::LeastSaifi,
            saifi_limit: saifi
                .first()
                .copied()
                .filter(|first| saifi.iter().all(|limit| limit == first)),
            ..Results::default()
        };
        let methods = self.settings.methods(self.problem);
        let round = |round| {
            let entered =
                methods.iter().filter(move |method| round == 0 || self.is_random(**method));
            entered.map(move |&method| (method, first_seed.wrapping_add(round)))
        };
        let turns: Vec<(Method, u64)> = (0..self.settings.seeds).flat_map(round).collect();
        for (turn, &(method, seed)) in turns.iter().enumerate() {
            if results.refusals.iter().any(|(refused, _)| *refused == method) {
                continue;
            }
            self.progress.advance(turn, turns.len());
            self.progress.say(format!("{method}: run {} of {}", turn + 1, turns.len()));
            let stopwatch = Stopwatch::start();
            let solved = self.solve(method, seed, &stopwatch);
            if self.progress.stopped() {
                break;
            }
            if let (Method::Exact, Ok(solved)) = (method, &solved) {
                if solved.status == Status::Infeasible {
                    return (results, false);
                }
                results.lower_bound = solved.plans.first().and_then(|found| found.bound);
            }
            match solved.and_then(|solved| self.judge(method, seed, &solved, stopwatch)) {
                Ok(attempt) => results.attempts.push(attempt),
                Err(error) => results.refusals.push((method, error.to_string())),
            }
        }
        (results, true)
    }

    fn is_random(&self, method: Method) -> bool {
        let is_from_fronts =
            published::is_portfolio(self.problem, method) && method != Method::Exact;
        if is_from_fronts {
            self.settings.tuning.feeder_method.is_random()
        } else {
            method.is_random()
        }
    }

    fn solve(&self, method: Method, seed: u64, stopwatch: &Stopwatch) -> Result<Solved> {
        let Self { problem, settings, progress, goal, ref limits } = *self;
        let gap = settings.gap;
        if method == Method::Exact {
            return Ok(exact::solve(
                problem,
                goal,
                limits,
                exact::Parameters { gap, effort: 1.0 },
                progress,
            ));
        }
        let note = |value| stopwatch.note(value);
        let request = Request { method, tuning: &settings.tuning, gap, seed };
        published::solve_watched(
            problem,
            goal,
            limits,
            request,
            &Watch::new(progress, &note).without_bar(),
        )
    }

    /// The figures come from the one evaluator, whatever the method claims.
    fn judge(
        &self,
        method: Method,
        seed: u64,
        solved: &Solved,
        stopwatch: Stopwatch,
    ) -> Result<Attempt> {
        let (seconds, cpu_seconds) = (stopwatch.seconds(), stopwatch.cpu_seconds());
        let found = solved
            .plans
            .first()
            .ok_or_else(|| Error::failed(format!("`{method}` found no plan")))?;
        let score = self.problem.evaluate(&found.schedule);
        if !self.limits.broken(&score).is_empty()
            || self.problem.broken_rule(&found.schedule).is_some()
        {
            return Err(Error::failed(format!("`{method}` gave a plan that fails its check"))
                .hint("Please report it"));
        }
        let mut improvements = stopwatch.improvements();
        let value = self.goal.value(&score);
        if improvements.last().is_none_or(|(_, best)| value < *best) {
            improvements.push((seconds, value));
        }
        let (seed, saifi) = (self.is_random(method).then_some(seed), score.worst_saifi());
        Ok(Attempt {
            method,
            seed,
            status: solved.status,
            cost: score.cost,
            saifi,
            seconds,
            cpu_seconds,
            improvements,
        })
    }
}
