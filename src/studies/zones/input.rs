//! Each feeder's failures, sorted into its protected zones.

use serde::{Deserialize, Serialize};

use super::settings::Settings;
use crate::calibrate::years::Years;
use crate::calibrate::zones::Zoned;
use crate::error::{Error, Result};
use crate::model::feeder::Feeder;
use crate::runs::Source;
use crate::studies::calibration::records::Counts;
use crate::studies::calibration::register;

#[derive(Serialize, Deserialize)]
pub struct Input {
    pub counts: Counts,
    pub years: Years,
    pub feeders: Vec<Zoned>,
    pub warnings: Vec<String>,
}

pub fn load(source: &Source, settings: &Settings) -> Result<Input> {
    let wanted = register::wanted_feeders(source, &settings.feeder)?;
    let mut records = settings.outages.read(source.store)?;
    let mut warnings = std::mem::take(&mut records.warnings);
    let years = Years::ending(records.counts.window);
    let zoned = |feeder: &Feeder| {
        let failures = records.feeders.get(&feeder.name).into_iter().flat_map(|own| {
            own.failures.iter().map(|failure| (failure.start, own.equipment_of(failure)))
        });
        Zoned::of(feeder, &years, failures)
    };
    let feeders: Vec<Zoned> =
        register::feeders(source, &wanted, &mut warnings)?.iter().map(zoned).collect();
    if feeders.iter().flat_map(|feeder| &feeder.zones).all(|zone| zone.failures.count == 0) {
        return Err(Error::input(format!(
            "no failure from {} names a section or an asset of its feeder",
            years.span()
        ))
        .hint(
            "Import the outages with --map equipment=COLUMN, for the column of the device that \
             opened. If they name only feeders, use `gridkeep calibrate saifi`",
        ));
    }
    warnings.extend(settings.outages.warning_of_one_cause());
    Ok(Input { counts: records.counts, years, feeders, warnings })
}
