//! The published distribution methods, their linear models, and the trial.

mod brute_force;
mod fixtures;
mod heuristics;
mod model_files;
mod portfolio;
mod sizes;
mod trial;
