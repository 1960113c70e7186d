//! Runs: everything that has been started, by anyone.

use super::run_list::RunList;
use crate::tui::keys::Action::*;

const ADVICE: &str = "Nothing has been run yet.

Press n to start a planner. It goes on in the background, even if you lose the connection.";

pub fn screen() -> RunList {
    RunList::new(
        "Runs",
        |_| true,
        &[NewRun, Open, Cancel, Rerun, Delete, Label, Filter, Sort, Export],
        ADVICE,
    )
}
