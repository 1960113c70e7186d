//! Hands a model to microlp or HiGHS through good_lp.
//!
//! Neither solver can be interrupted from outside, so it works on a thread of its own, in slices
//! counted in nodes, and reports after each. A stop returns the last report at once, and the
//! thread ends with its slice.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use good_lp::{Expression, ProblemVariables, SolverModel, Variable, variable};

use super::model::{Model, Sense};
use crate::error::{Error, Result};
use crate::progress::Progress;

pub use backend::{MOST_BINARIES, NAME};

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
pub struct Answer {
    /// The best solution, by column.
    pub values: Option<Vec<f64>>,
    /// No solution has a lower objective.
    pub bound: Option<f64>,
    pub is_infeasible: bool,
    /// The share of the allowed nodes that has been used.
    pub spent: f64,
}

/// `on_answer` sees each report as it comes.
pub fn solve(model: &Model, effort: Effort, progress: &Progress, mut on_answer: impl FnMut(&Answer)) -> Result<Answer> {
    if progress.stopped() || model.binaries() == 0 {
        return Ok(Answer::default());
    }
    let (sender, reports) = mpsc::channel();
    let is_wanted = Arc::new(AtomicBool::new(true));
    let (model, still_wanted) = (model.clone(), is_wanted.clone());
    let work = move || {
        backend::run(&model, &effort, |answer| sender.send(answer).is_ok() && still_wanted.load(Ordering::Relaxed))
    };
    let thread = std::thread::Builder::new().spawn(work).map_err(|error| failure(&error))?;
    let mut last = Answer::default();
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
    Error::failed(format!("{NAME} could not solve the linear model ({reason}). Use --method exact"))
}

/// The model in good_lp's terms, for either solver.
fn pose<S: good_lp::Solver>(model: &Model, solver: S) -> S::Model {
    let mut variables = ProblemVariables::new();
    let define = |is_binary| if is_binary { variable().binary() } else { variable().min(0) };
    let columns: Vec<Variable> = model.columns.iter().map(|column| variables.add(define(column.is_binary))).collect();
    let objective: Expression = model.columns.iter().zip(&columns).map(|(column, x)| column.objective * *x).sum();
    let mut posed = variables.minimise(objective).using(solver);
    for row in &model.rows {
        let scale = if row.sense == Sense::AtMost && row.bound > 0.0 { SCALED_BOUND / row.bound } else { 1.0 };
        let sum: Expression = row.terms.iter().map(|&(column, factor)| scale * factor * columns[column]).sum();
        posed.add_constraint(match row.sense {
            Sense::AtMost => sum.leq(scale * row.bound),
            Sense::Equal => sum.eq(row.bound),
        });
    }
    posed
}

#[cfg(not(feature = "highs"))]
mod backend {
    use microlp::{ResumeOptions, SolveOptions, TerminationReason};

    use super::{Answer, Effort, Model, pose};

    pub const NAME: &str = "microlp";
    pub const MOST_BINARIES: usize = 5000;
    /// Nodes times rows, for one slice and for a whole solve: a node's time and memory grow with the rows.
    const SLICE: u64 = 200_000;
    const WORK: u64 = 20_000_000;

    /// Goes on while `report` returns true.
    pub fn run(model: &Model, effort: &Effort, mut report: impl FnMut(Answer) -> bool) -> Result<(), String> {
        let posed = pose(model, good_lp::microlp);
        let rows = model.rows.len().max(50) as u64;
        let nodes = effort.nodes.unwrap_or(WORK / rows).max(1);
        let mut options = SolveOptions::default();
        options.mip_gap = effort.gap;
        options.node_limit = Some(1);
        // microlp's handles are plain indices, which only a problem can make.
        let mut maker = microlp::Problem::new(microlp::OptimizationDirection::Minimize);
        let handles: Vec<_> = model.columns.iter().map(|_| maker.add_var(0.0, (0.0, 0.0))).collect();
        options.warm_start = effort.start.as_ref().map(|start| {
            (0..start.len()).filter(|&at| model.columns[at].is_binary).map(|at| (handles[at], start[at])).collect()
        });
        let mut outcome = posed.as_inner().solve_with(options);
        loop {
            let state = match outcome {
                Err(microlp::Error::Infeasible) => {
                    report(Answer { is_infeasible: true, ..Answer::default() });
                    return Ok(());
                }
                other => other.map_err(|error| error.to_string())?,
            };
            let stats = state.stats();
            let values = state.solution().map(|found| handles.iter().map(|x| found.var_value_raw(*x)).collect());
            let spent = stats.nodes_solved as f64 / nodes as f64;
            let goes_on = report(Answer { values, bound: stats.best_bound, is_infeasible: false, spent });
            if !goes_on || state.termination_reason() != TerminationReason::NodeLimit || stats.nodes_solved >= nodes {
                return Ok(());
            }
            let mut next = ResumeOptions::default();
            next.mip_gap = Some(effort.gap);
            next.node_limit = Some((SLICE / rows).clamp(1, nodes - stats.nodes_solved));
            outcome = state.resume_with(next);
        }
    }
}

#[cfg(feature = "highs")]
mod backend {
    use super::{Answer, Effort, Model, pose};

    pub const NAME: &str = "HiGHS";
    pub const MOST_BINARIES: usize = 100_000;
    /// Nodes times rows, for a whole solve.
    const WORK: u64 = 50_000_000;

    /// HiGHS cannot resume, so each slice starts again from the best solution, with more nodes.
    pub fn run(model: &Model, effort: &Effort, mut report: impl FnMut(Answer) -> bool) -> Result<(), String> {
        let nodes = effort.nodes.unwrap_or(WORK / model.rows.len().max(50) as u64).max(1);
        let mut best = Answer { values: effort.start.clone(), ..Answer::default() };
        let mut slice = 1;
        loop {
            let mut highs = pose(model, good_lp::highs).try_into_inner().map_err(|error| error.to_string())?;
            highs.set_option("output_flag", false);
            highs.set_option("mip_rel_gap", effort.gap);
            highs.set_option("mip_abs_gap", 0.0);
            highs.set_option("mip_feasibility_tolerance", 1e-9);
            highs.set_option("mip_max_nodes", slice as i32);
            if let Some(start) = &best.values {
                highs.set_solution(Some(start), None, None, None);
            }
            let solved = highs.try_solve().map_err(|error| format!("{error:?}"))?;
            // good_lp does not export the type of the status.
            let status = format!("{:?}", solved.status());
            if status.ends_with("Infeasible") {
                report(Answer { is_infeasible: true, ..Answer::default() });
                return Ok(());
            }
            if format!("{:?}", solved.primal_solution_status()) == "Feasible" {
                best.values = Some(solved.get_solution().columns().to_vec());
            }
            let bound = solved.double_info_value(c"mip_dual_bound").ok().filter(|bound| bound.is_finite());
            best.bound = best.bound.into_iter().chain(bound).reduce(f64::max);
            best.spent = slice as f64 / nodes as f64;
            if !report(best.clone()) || status == "Optimal" || slice >= nodes {
                return Ok(());
            }
            slice = (slice * 30).min(nodes);
        }
    }
}
