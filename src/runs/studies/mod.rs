//! Each planner's and calibration's link to the store and to reports.

pub mod calibration;
pub mod distribution;
pub mod generation;
pub mod inspection;
pub mod trial;
pub mod vegetation;

use super::Registration;

pub fn all() -> Vec<Registration> {
    [
        distribution::studies(),
        trial::studies(),
        calibration::studies(),
        inspection::studies(),
        vegetation::studies(),
        generation::studies(),
    ]
    .concat()
}
