//! Scaling a feeder's repair times until the SAIDI that they predict is that of its record.

use serde::{Deserialize, Serialize};

use crate::model::feeder::{EquipmentType, Feeder, Network};
use crate::model::switching::{Momentary, Reliability};
use crate::numerics::minimise::root;

/// Beyond this factor either way, repair times are not what sets the record apart.
const WIDEST_FACTOR: f64 = 100.0;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct RepairScaling {
    pub feeder: String,
    /// By today's rates and repair times, in hours.
    pub predicted_saidi: Option<f64>,
    pub observed_saidi: Option<f64>,
    /// None if the feeder keeps its repair times.
    pub factor: Option<f64>,
    /// The hours for its base rates that the factor multiplies, if it has any such rate.
    #[serde(default)]
    pub base_hours: Option<f64>,
    pub warning: Option<String>,
}

/// The factor that gives `observed_saidi` once the rates are multiplied by `rate_factor`. Switching
/// takes as long as before, so SAIDI is not proportional to it.
pub fn scale(
    feeder: &Feeder,
    types: &[EquipmentType],
    rate_factor: f64,
    observed_saidi: Option<f64>,
) -> RepairScaling {
    let assets = &feeder.assets;
    let hours: Vec<Option<f64>> =
        (0..assets.count()).map(|asset| assets.hours_to_repair(asset, types)).collect();
    let mut network = Network { types: types.to_vec(), feeders: vec![feeder.clone()] };
    let today = Reliability::new(&network, Momentary::default());
    let predicted_saidi = today.indices(0).saidi_hours;
    // A feeder without equipment has no repair time yet, so the factor is taken on one hour.
    let base_hours = Some(today.base_hours_of(0)).filter(|hours| *hours > 0.0).unwrap_or(1.0);
    let mut saidi_at = |factor: f64| {
        network.feeders[0].base_repair_hours = Some(base_hours * factor);
        network.feeders[0].assets.repair_hours =
            hours.iter().map(|hours| hours.map(|hours| hours * factor)).collect();
        Reliability::new(&network, Momentary::default()).indices(0).saidi_hours
    };
    let found = match (saidi_at(1.0), observed_saidi.filter(|saidi| *saidi > 0.0)) {
        (_, None) => Err("It has no SAIDI on record"),
        (None, _) => Err("Some of its equipment has no repair_hours"),
        (_, Some(observed)) => {
            let excess = |ln_factor: f64| {
                rate_factor * saidi_at(ln_factor.exp()).unwrap_or(f64::NAN) - observed
            };
            root(excess, -WIDEST_FACTOR.ln(), WIDEST_FACTOR.ln(), 1e-12)
                .map(f64::exp)
                .ok_or("No factor within a hundredfold gives its SAIDI (check that it is in hours)")
        }
    };
    RepairScaling {
        feeder: feeder.name.clone(),
        predicted_saidi,
        observed_saidi,
        factor: found.ok(),
        base_hours: feeder.sections.base_rates.iter().any(|rate| *rate > 0.0).then_some(base_hours),
        warning: found.err().map(|cause| format!("{cause}, so it keeps its repair times.")),
    }
}
