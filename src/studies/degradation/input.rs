//! What `calibrate degradation` reads, and keeps with its run.

use serde::{Deserialize, Serialize};

use super::settings::Settings;
use crate::calibrate::degradation::TypeHistory;
use crate::error::{Error, Result};
use crate::runs::Source;
use crate::studies::calibration::records::Counts;
use crate::studies::calibration::register;

#[derive(Serialize, Deserialize)]
pub struct Input {
    pub counts: Counts,
    pub types: Vec<TypeHistory>,
    pub warnings: Vec<String>,
}

pub fn load(source: &Source, settings: &Settings) -> Result<Input> {
    let records = settings.outages.read(source.store)?;
    let mut warnings = records.warnings.clone();
    let mut types = register::types(source, &mut warnings)?;
    let unrecorded = register::add_failures(&mut types, &records, &mut warnings)?;
    types
        .iter_mut()
        .for_each(|kind| kind.assets.retain(|asset| !unrecorded.contains(&asset.feeder)));
    types.retain(|kind| !kind.assets.is_empty());
    let names: Vec<String> = types.iter().map(|kind| kind.name.clone()).collect();
    if let Some(name) = settings.types.iter().find(|name| !names.contains(name)) {
        return Err(Error::unknown("type with a history", name, &names));
    }
    types.retain(|kind| settings.types.is_empty() || settings.types.contains(&kind.name));
    if types.iter().flat_map(|kind| &kind.assets).all(|asset| asset.work.is_empty()) {
        let warning = "No maintenance is on record, so every year counts as `none`. If work was \
                       done, import it with `gridkeep import maintenance FILE`: without it ageing \
                       is understated.";
        warnings.push(warning.to_string());
    }
    Ok(Input { counts: records.counts, types, warnings })
}
