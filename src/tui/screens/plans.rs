//! Plans: the approved and labelled ones and each run's pick, above the chosen one's summary.

use super::Reading;
use crate::tui::call::Call;
use crate::tui::keys::Action::*;

const ADVICE: &str = "There are no plans yet.

Press n to plan a feeder, a portfolio, a line, vegetation or generators. If there is no data for it \
yet, press i to import some first.";

pub fn screen() -> Reading {
    let offers = &[
        Open,
        NewRun,
        Compare,
        Approve,
        Front,
        Calendar,
        AllPlans,
        Comparisons,
        Mark,
        Rerun,
        Filter,
    ];
    Reading::of_query(Call::new("plans").with("--picks")).offering(offers, ADVICE)
}
