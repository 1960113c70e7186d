//! One test program, so that the executable and its libraries are linked once.

mod calibration;
mod distribution;
mod export;
mod generation;
mod importing;
mod indices;
mod inspection;
mod opendss;
mod published;
pub mod support;
mod vegetation;
