//! Calibration: the fits, and which of them the planners use.

use super::run_list::RunList;
use crate::runs::StudyKind;
use crate::studies;
use crate::tui::keys::Action::*;

const ADVICE: &str = "Nothing has been calibrated yet, so the planners use the rates in your \
                      tables.

Press n to estimate rates from your outages, maintenance or lifetimes. You see the fit, and the \
                      old rates beside the new, before you apply it.";

pub fn screen() -> RunList {
    let offers = &[NewRun, Open, Cancel, Apply, Undo, NextPage, Export, Warnings, Rerun, Delete];
    RunList::new(
        "Calibrations",
        |run| studies::kind_of(run) == Some(StudyKind::Calibration),
        offers,
        ADVICE,
    )
}
