//! Stored runs and plans as reports, the same way for every study.

mod comparison;
mod differences;
mod lists;
mod opening;
mod plan;
mod run;

use chrono::{DateTime, Local};
pub use comparison::comparison_report;
pub use lists::{comparisons_table, plans_list, runs_table};
pub use plan::{plan_report, rescore_report};
pub use run::{run_report, run_title};

/// A moment in the user's own time zone.
pub fn local_time(unix_seconds: i64) -> String {
    DateTime::from_timestamp(unix_seconds, 0)
        .map(|time| time.with_timezone(&Local).format("%Y-%m-%d %H:%M").to_string())
        .unwrap_or_default()
}

/// "distribution" for "plan distribution".
pub fn short_name(study: &str) -> &str {
    study.strip_prefix("plan ").unwrap_or(study)
}
