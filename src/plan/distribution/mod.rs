//! Which asset gets which work in which year.
//!
//! A `problem` is a network under some `terms`. A `schedule` gives each asset an action in each
//! period, `score` evaluates it, and `limits` says what it may not exceed. `exact` is the default
//! method, and `published` has those of the papers. `baselines`, `reasons` and `risk` explain a
//! plan once it is found. `budgets` plans for several yearly budgets, and `year_after` looks one year
//! past a plan's end.

pub mod baselines;
pub mod budgets;
pub mod exact;
pub mod front;
mod limits;
mod losses;
mod problem;
pub mod published;
pub mod reasons;
pub mod risk;
mod schedule;
mod score;
mod sequences;
mod terms;
pub mod year_after;

pub use limits::{Found, Goal, Limit, Limits, MINUTES, Solved};
pub use problem::{Asset, Problem};
pub use schedule::Schedule;
pub use score::{FeederScore, Score};
pub use sequences::{Course, Pricing, Sequencer};
pub use terms::{Rule, Terms, YearlyMultiplier};
