//! microlp, which needs nothing but cargo to build.

use good_lp::{VariableDefinition, variable};
use microlp::{ResumeOptions, SolveOptions, SolveOutcome, TerminationReason};

use super::{Effort, Model, SolverState, pose};
use crate::numerics::gap::as_share_of_value;

pub const NAME: &str = "microlp";
pub const MOST_BINARIES: usize = 5000;
/// Nodes times rows, for one slice and for a whole solve: a node's time and memory grow with the
/// rows.
const SLICE: u64 = 200_000;
const WORK: u64 = 20_000_000;
/// A binary this close to 0 or 1 is not fractional.
const WHOLE: f64 = 1e-7;
const ROUNDING_NODES: u64 = 200;

/// Goes on while `report` returns true.
pub fn run(
    model: &Model,
    effort: &Effort,
    mut report: impl FnMut(SolverState) -> bool,
) -> Result<(), String> {
    let solver = Solver::new(model);
    let rounded = solver.round_relaxation();
    let starts = effort.start.iter().chain(&rounded);
    let start = starts.min_by(|a, b| model.objective(a).total_cmp(&model.objective(b)));
    if !report(SolverState { values: start.cloned(), ..SolverState::default() }) {
        return Ok(());
    }
    let rows = model.rows.len().max(50) as u64;
    let nodes = effort.nodes.unwrap_or(WORK / rows).max(1);
    let mut options = SolveOptions::default();
    options.mip_gap = as_share_of_value(effort.gap);
    options.node_limit = Some(1);
    options.warm_start = start.map(|start| {
        let binaries = (0..start.len()).filter(|&column| model.columns[column].is_binary);
        binaries.map(|column| (solver.handles[column], start[column])).collect()
    });
    let mut outcome = solver.solve(options, |_| variable().binary());
    loop {
        let state = match outcome {
            Err(microlp::Error::Infeasible) => {
                report(SolverState { is_infeasible: true, ..SolverState::default() });
                return Ok(());
            }
            other => other.map_err(|error| error.to_string())?,
        };
        let stats = state.stats();
        let values = solver.values(&state).or_else(|| start.cloned());
        let spent = stats.nodes_solved as f64 / nodes as f64;
        let goes_on =
            report(SolverState { values, bound: stats.best_bound, is_infeasible: false, spent });
        if !goes_on
            || state.termination_reason() != TerminationReason::NodeLimit
            || stats.nodes_solved >= nodes
        {
            return Ok(());
        }
        let mut next = ResumeOptions::default();
        next.mip_gap = Some(as_share_of_value(effort.gap));
        next.node_limit = Some((SLICE / rows).clamp(1, nodes - stats.nodes_solved));
        outcome = state.resume_with(next);
    }
}

struct Solver<'a> {
    model: &'a Model,
    /// One for each column.
    handles: Vec<microlp::Variable>,
}

impl<'a> Solver<'a> {
    fn new(model: &'a Model) -> Self {
        // microlp's handles are plain indices, which only a problem can make.
        let mut maker = microlp::Problem::new(microlp::OptimizationDirection::Minimize);
        Self {
            model,
            handles: model.columns.iter().map(|_| maker.add_var(0.0, (0.0, 0.0))).collect(),
        }
    }

    fn solve(
        &self,
        options: SolveOptions,
        binary: impl Fn(usize) -> VariableDefinition,
    ) -> Result<SolveOutcome, microlp::Error> {
        pose(self.model, good_lp::microlp, binary).as_inner().solve_with(options)
    }

    fn values(&self, outcome: &SolveOutcome) -> Option<Vec<f64>> {
        outcome
            .solution()
            .map(|found| self.handles.iter().map(|handle| found.var_value_raw(*handle)).collect())
    }

    /// The best rounding of the few binaries that the relaxation leaves fractional. microlp has no
    /// such heuristic, and on thousands of binaries its branching alone often finds no solution.
    fn round_relaxation(&self) -> Option<Vec<f64>> {
        let relaxed =
            self.values(&self.solve(SolveOptions::default(), |_| variable().clamp(0, 1)).ok()?)?;
        let mut options = SolveOptions::default();
        options.node_limit = Some(ROUNDING_NODES);
        let fix_if_whole = |column: usize| match relaxed[column].round() {
            whole if (relaxed[column] - whole).abs() <= WHOLE => variable().clamp(whole, whole),
            _ => variable().binary(),
        };
        self.values(&self.solve(options, fix_if_whole).ok()?)
    }
}
