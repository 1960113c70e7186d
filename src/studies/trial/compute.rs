//! The work of `trial`, and the result that it stores.

use super::Trial;
use super::contest::Contest;
use super::results::Results;
use crate::error::Result;
use crate::model::status::Status;
use crate::progress::Progress;
use crate::runs::{Case, Outcome};
use crate::words::counted;

pub fn compute(case: &Case<Trial>, progress: &Progress) -> Result<Outcome<Results, ()>> {
    let Case { input, settings, run } = case;
    let problem = input.problem()?;
    let (results, is_feasible) = Contest::new(&problem, settings, progress).hold(run.seed);
    let (status, message) = if is_feasible {
        let (runs, methods) =
            (counted(results.attempts.len(), "run"), counted(results.methods().len(), "method"));
        (Status::Done, format!("{runs} of {methods}"))
    } else {
        let message =
            "no plan meets these limits. `gridkeep plan` with the same limits says which conflict";
        (Status::Infeasible, message.to_string())
    };
    Ok(Outcome {
        status,
        message,
        warnings: input.warnings.clone(),
        summary: results,
        plans: Vec::new(),
    })
}
