//! HiGHS, behind the cargo feature `highs`.

use good_lp::variable;

use super::{Effort, Model, SolverState, pose};
use crate::numerics::gap::as_share_of_value;

pub const NAME: &str = "HiGHS";
pub const MOST_BINARIES: usize = 25_000;
/// Nodes times rows, for a whole solve.
const WORK: u64 = 50_000_000;

/// HiGHS cannot resume, so each slice starts again, with more nodes. It is given no starting
/// solution: with one, version 1.16 can report "optimal" with a solution that fails the plan's
/// check. Its tolerances stay as they are, since at 1e-9 its presolve sometimes cuts off the
/// optimum.
pub fn run(
    model: &Model,
    effort: &Effort,
    mut report: impl FnMut(SolverState) -> bool,
) -> Result<(), String> {
    let nodes = effort.nodes.unwrap_or(WORK / model.rows.len().max(50) as u64).max(1);
    let mut best = SolverState { values: effort.start.clone(), ..SolverState::default() };
    let mut slice = 1;
    loop {
        let mut highs = pose(model, good_lp::highs, |_| variable().binary())
            .try_into_inner()
            .map_err(|error| error.to_string())?;
        highs.set_option("output_flag", false);
        // The points of a front already keep the threads busy.
        highs.set_option("threads", 1);
        highs.set_option("mip_rel_gap", as_share_of_value(effort.gap));
        highs.set_option("mip_abs_gap", 0.0);
        highs.set_option("mip_max_nodes", slice as i32);
        let solved = highs.try_solve().map_err(|error| format!("{error:?}"))?;
        // good_lp does not export the type of the status.
        let status = format!("{:?}", solved.status());
        if status.ends_with("Infeasible") {
            report(SolverState { is_infeasible: true, ..SolverState::default() });
            return Ok(());
        }
        if format!("{:?}", solved.primal_solution_status()) == "Feasible" {
            let found = solved.get_solution().columns().to_vec();
            best.values = [found]
                .into_iter()
                .chain(best.values)
                .min_by(|a, b| model.objective(a).total_cmp(&model.objective(b)));
        }
        let bound =
            solved.double_info_value(c"mip_dual_bound").ok().filter(|bound| bound.is_finite());
        best.bound = best.bound.into_iter().chain(bound).reduce(f64::max);
        best.spent = slice as f64 / nodes as f64;
        if !report(best.clone()) || status == "Optimal" || slice >= nodes {
            return Ok(());
        }
        slice = (slice * 30).min(nodes);
    }
}
