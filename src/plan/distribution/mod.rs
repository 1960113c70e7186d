//! Which asset gets which work in which year.

pub mod baselines;
pub mod exact;
pub mod front;
mod limits;
mod problem;
pub mod published;
pub mod reasons;
pub mod risk;
mod schedule;
mod score;
mod sequences;
mod terms;

pub use limits::{Found, Goal, Limit, Limits, Solved};
pub use problem::{Asset, Problem};
pub use schedule::Schedule;
pub use score::{FeederScore, Score};
pub use sequences::{Course, Pricing, Sequencer};
pub use terms::{Rule, Terms, YearlyMultiplier};
