//! How a method's search for one plan ended.

use crate::plan::distribution::Found;

/// How the search for one plan ended.
pub enum Ending {
    Plan(Found),
    Infeasible,
    /// It ran out of nodes or was stopped, with neither a plan nor a proof that there is none.
    Undecided,
}
