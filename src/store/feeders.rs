//! Feeders with the rates that are in force.
