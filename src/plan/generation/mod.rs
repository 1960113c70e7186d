//! Which week each generating unit goes out for maintenance.
//!
//! A schedule's cost is a sum over weeks, and a week's cost depends only on how many units of each
//! kind are out. The search and the bounds both rest on that.

pub mod baselines;
mod bound;
mod conflict;
mod convolution;
pub mod evaluate;
pub mod evolution;
mod limits;
pub mod monte_carlo;
mod problem;
mod search;
mod sets;
mod solve;
mod task;

pub use conflict::explain;
pub use problem::{Problem, Schedule, Terms};
use rand::SeedableRng;
pub use solve::{Effort, Solution, solve, tangent_bound_of};

type Random = rand::rngs::Xoshiro256PlusPlus;

/// One of a seed's independent streams.
fn stream(seed: u64, index: u64) -> Random {
    Random::seed_from_u64(
        seed.wrapping_mul(0xd134_2543_de82_ef95) ^ index.wrapping_mul(0xa076_1d64_78bd_642f),
    )
}
