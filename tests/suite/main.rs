//! One test program, so that the executable and its libraries are linked once.

mod calibration;
mod carrying_out;
mod distribution;
mod export;
mod generation;
mod importing;
mod indices;
mod inspection;
mod layers;
mod manual;
mod networks;
mod opendss;
mod published;
mod reviewing;
mod screens;
mod server;
pub mod support;
mod switching;
mod vegetation;
