//! The records that calibrations read.
