//! What every screen and dialog can see, and what the user is pointing at.

use super::call::Call;
use super::records::Records;
use crate::operations::Context;

/// What every screen can see.
pub struct Scene {
    pub context: Context,
    pub records: Records,
    /// The plans that are marked for a comparison.
    pub marked: Vec<i64>,
}

/// What the user is pointing at, and so what a key acts on.
#[derive(Debug, Clone, Default)]
pub struct Subject {
    pub run: Option<i64>,
    pub plan: Option<i64>,
    pub import: Option<i64>,
    pub feeder: Option<String>,
    pub saved_comparison: Option<String>,
    /// The command whose result is shown.
    pub call: Option<Call>,
}
