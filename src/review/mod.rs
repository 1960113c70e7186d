//! Stored runs and plans as reports, the same way for every study.
//!
//! `opening` brings a stored plan back into memory. `run`, `plan` and `comparison` add to a study's
//! own pages what all of them have, and `lists` makes the tables of many. `freshness` and
//! `calibrations` say whether a result still stands, and `approving` tells that to whoever approves
//! it.
//! `pack` hands a year of a plan to the crews, and `calendar` shows all approved work together.

mod approving;
mod calendar;
mod calibrations;
mod comparison;
mod differences;
mod freshness;
mod lists;
mod opening;
mod pack;
mod plan;
mod run;
mod trends;

pub use approving::{approve, spell_out_old_approvals};
pub use calendar::calendar_report;
pub use calibrations::doubts_raised_by;
use chrono::{DateTime, Local};
pub use comparison::comparison_report;
pub use lists::{comparisons_table, picked_plans, plan_choices, plans_list, runs_table};
pub use pack::pack_report;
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
