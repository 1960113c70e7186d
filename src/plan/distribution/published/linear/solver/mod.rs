//! Hands a model to microlp or HiGHS through good_lp.
//!
//! Neither solver can be interrupted from outside, so it works on a thread of its own, in slices
//! counted in nodes, and reports after each. A stop returns the last report at once, and the
//! thread ends with its slice.

#[cfg_attr(feature = "highs", path = "highs.rs")]
#[cfg_attr(not(feature = "highs"), path = "microlp.rs")]
mod backend;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::RecvTimeoutError;
use std::sync::{Arc, mpsc};
use std::time::Duration;

pub use backend::{MOST_BINARIES, NAME};
use good_lp::{Expression, ProblemVariables, SolverModel, Variable, VariableDefinition, variable};

use super::model::{Model, Sense};
use crate::error::{Error, Result};
use crate::progress::Progress;

const POLL: Duration = Duration::from_millis(20);
/// The solvers' tolerances are absolute, so each limit is scaled to about this size.
const SCALED_BOUND: f64 = 1000.0;

#[derive(Debug, Clone)]
pub struct Effort {
    pub gap: f64,
    pub nodes: Option<u64>,
    /// The value of every column in a known solution.
    pub start: Option<Vec<f64>>,
}

#[derive(Debug, Clone, Default)]
pub struct SolverState {
    /// The best solution, by column.
    pub values: Option<Vec<f64>>,
    /// No solution has a lower objective.
    pub bound: Option<f64>,
    pub is_infeasible: bool,
    /// The share of the allowed nodes that has been used.
    pub spent: f64,
}

/// `on_answer` sees each report as it comes.
pub fn solve(
    model: &Model,
    effort: Effort,
    progress: &Progress,
    mut on_answer: impl FnMut(&SolverState),
) -> Result<SolverState> {
    if progress.stopped() || model.binaries() == 0 {
        return Ok(SolverState::default());
    }
    let (sender, reports) = mpsc::channel();
    let is_wanted = Arc::new(AtomicBool::new(true));
    let (model, still_wanted) = (model.clone(), is_wanted.clone());
    let work = move || {
        backend::run(&model, &effort, |answer| {
            sender.send(answer).is_ok() && still_wanted.load(Ordering::Relaxed)
        })
    };
    let thread = std::thread::Builder::new().spawn(work).map_err(|error| failure(&error))?;
    let mut last = SolverState::default();
    while !progress.stopped() {
        match reports.recv_timeout(POLL) {
            Ok(answer) => {
                on_answer(&answer);
                last = answer;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return match thread.join().unwrap_or_else(|_| Err("it broke down".to_string())) {
                    Err(reason) if last.values.is_none() => Err(failure(&reason)),
                    _ => Ok(last),
                };
            }
        }
    }
    is_wanted.store(false, Ordering::Relaxed);
    Ok(last)
}

fn failure(reason: &dyn std::fmt::Display) -> Error {
    Error::failed(format!("{NAME} could not solve the linear model ({reason})"))
        .hint("Use --method exact")
        .setting("method")
}

/// The model in good_lp's terms, for either solver. `binary` defines each column that is one.
fn pose<S: good_lp::Solver>(
    model: &Model,
    solver: S,
    binary: impl Fn(usize) -> VariableDefinition,
) -> S::Model {
    let mut variables = ProblemVariables::new();
    let define = |column: usize| {
        if model.columns[column].is_binary { binary(column) } else { variable().min(0) }
    };
    let columns: Vec<Variable> =
        (0..model.columns.len()).map(|column| variables.add(define(column))).collect();
    let objective: Expression =
        model.columns.iter().zip(&columns).map(|(column, x)| column.objective * *x).sum();
    let mut posed = variables.minimise(objective).using(solver);
    for row in &model.rows {
        let scale = if row.sense == Sense::AtMost && row.bound > 0.0 {
            SCALED_BOUND / row.bound
        } else {
            1.0
        };
        let sum: Expression =
            row.terms.iter().map(|&(column, factor)| scale * factor * columns[column]).sum();
        posed.add_constraint(match row.sense {
            Sense::AtMost => sum.leq(scale * row.bound),
            Sense::Equal => sum.eq(row.bound),
        });
    }
    posed
}
