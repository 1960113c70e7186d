//! The planners. Data and settings in, plans out: no files, SQL or terminal.
//!
//! Each planner has a problem that states what is asked, one evaluator that scores any plan, and
//! methods that search. Start with the problem and the evaluator, since every method is checked
//! against them. `studies` joins a planner to the database.

pub mod distribution;
pub mod generation;
pub mod inspection;
pub mod vegetation;
