//! The calibrations of feeders and their equipment.

pub(super) mod changes;
pub mod history;
pub(super) mod presentation;
pub mod record;
pub(super) mod records;
pub(super) mod register;

use crate::error::{Error, Result};
use crate::model::status::Status;
use crate::progress::Progress;
use crate::runs::Outcome;

/// A search that was cut short looks like one that found nothing, so no part of a stopped
/// calibration is kept.
pub(super) fn stopped() -> Error {
    Error::failed("it was stopped before every fit was made")
        .hint("Give it a longer --time-limit, or none")
        .setting("time-limit")
}

pub(super) fn finished<Summary>(
    summary: Summary,
    message: String,
    warnings: Vec<String>,
    progress: &Progress,
) -> Result<Outcome<Summary, ()>> {
    if progress.stopped() {
        return Err(stopped());
    }
    Ok(Outcome { status: Status::Done, message, warnings, summary, plans: Vec::new() })
}

/// The groups' warnings for the run as a whole, each under its group's name.
pub(super) fn gathered<'a>(
    groups: impl Iterator<Item = (&'a String, &'a Vec<String>)>,
) -> Vec<String> {
    const MOST: usize = 12;
    let named = groups.flat_map(|(name, warnings)| {
        warnings.iter().map(move |warning| format!("{name}: {warning}"))
    });
    let mut warnings: Vec<String> = named.collect();
    if warnings.len() > MOST + 1 {
        let more = warnings.split_off(MOST).len();
        warnings.push(format!(
            "There are {more} more warnings. Open a row to see its own, or add --json."
        ));
    }
    warnings
}
