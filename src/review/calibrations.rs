//! Whether an applied calibration still stands on the records that it was made from.

use crate::error::Result;
use crate::store::Store;
use crate::store::imports::ImportState;
use crate::store::runs::RunRecord;
use crate::studies;
use crate::words::counted;

/// The warnings that one import, or its undoing, raises about the applied calibrations.
pub fn doubts_raised_by(store: &Store, import: i64) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    for application in store.applications()? {
        let doubts = doubts(store, &store.run(application.run)?)?;
        warnings.extend(
            doubts.into_iter().filter(|(cause, _)| *cause == import).map(|(_, doubt)| doubt),
        );
    }
    Ok(warnings)
}

/// The warnings about a run's calibrations, or about the run if it is one, while they are applied.
pub(super) fn doubts_behind(store: &Store, run: &RunRecord) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    for id in store.calibrations_used(run.id)?.into_iter().chain([run.id]) {
        let calibration = store.run(id)?;
        if calibration.is_applied {
            warnings.extend(doubts(store, &calibration)?.into_iter().map(|(_, doubt)| doubt));
        }
    }
    warnings.dedup();
    Ok(warnings)
}

/// Each doubt, with the import that caused it.
fn doubts(store: &Store, calibration: &RunRecord) -> Result<Vec<(i64, String)>> {
    let (id, known) = (calibration.id, calibration.imports());
    let evidence = studies::of(calibration)?.evidence;
    let cure = format!(
        "Make it again with `gridkeep runs rerun {id}`, or take it back with `gridkeep apply {id} \
         --undo`."
    );
    let (mut doubts, mut has_news) = (Vec::new(), false);
    for import in store.imports()? {
        let is_news = import.state == ImportState::Done && !known.contains(&import.id);
        has_news |= is_news;
        let what = match import.state {
            _ if !import.kinds.iter().any(|kind| evidence.contains(kind)) => continue,
            ImportState::Undone if known.contains(&import.id) => {
                format!("rests on import {}, which was undone", import.id)
            }
            _ if is_news
                && import.counts.updated + import.counts.removed > 0
                && import.kinds.iter().all(|kind| kind.is_history()) =>
            {
                format!("rests on records that import {} has corrected", import.id)
            }
            _ => continue,
        };

        doubts.push((import.id, format!("Calibration {id} is still applied, and {what}. {cure}")));
    }
    for masked in if has_news { store.masked_by(calibration)? } else { Vec::new() } {
        let doubt = format!(
            "Calibration {id} is still applied, and hides the rates that import {} changed in {} \
             of {}. {cure}",
            masked.import,
            counted(masked.count, "row"),
            masked.table
        );
        doubts.push((masked.import, doubt));
    }
    Ok(doubts)
}
