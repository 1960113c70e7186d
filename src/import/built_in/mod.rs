//! Types and actions for a user who has no cost data yet. The prices come from Brazilian studies.

pub const TYPES: &str = include_str!("types.csv");
pub const ACTIONS: &str = include_str!("actions.csv");

pub fn type_names() -> impl Iterator<Item = &'static str> {
    TYPES.lines().skip(1).filter_map(|line| line.split(',').next())
}
