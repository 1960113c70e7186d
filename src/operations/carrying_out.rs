//! From a plan to the crews and back: a year's jobs, the calendar, and work that is done.

use chrono::{Local, NaiveDate};
use clap::Args;

use super::importing::{Handling, import_tables};
use super::{Context, Effect, Entry, Operation, entry};
use crate::error::{Error, Result};
use crate::report::Report;
use crate::review::{calendar_report, pack_report};
use crate::settings::{FeederList, date, whole};

/// The action of a vegetation plan's jobs.
const TRIM: &str = "trim";

pub fn entries() -> Vec<Entry> {
    vec![entry::<Jobs>(), entry::<Done>(), entry::<Calendar>()]
}

#[derive(Args)]
struct Jobs {
    /// The plan's number
    #[arg(value_name = "PLAN")]
    plan: i64,
    /// 1 for the plan's first year, or a year such as 2027
    #[arg(long, value_name = "YEAR", default_value_t = 1, value_parser = whole(1usize, 2300))]
    year: usize,
}

impl Operation for Jobs {
    const NAME: &'static str = "jobs";
    const ABOUT: &'static str =
        "List one year's jobs by feeder and section, as a pack for the crews";
    const EXAMPLES: &'static [&'static str] =
        &["gridkeep jobs 41", "gridkeep jobs 41 --year 2028 --export pack.html"];
    const EFFECT: Effect = Effect::Reads;

    fn run(self, context: &Context) -> Result<Report> {
        pack_report(&context.read()?, self.plan, self.year)
    }
}

#[derive(Args)]
struct Done {
    /// The feeder that was worked on
    #[arg(long, value_name = "FEEDER")]
    feeder: String,
    /// The asset. Leave it out for a feeder's trim
    #[arg(long, value_name = "NAME")]
    equipment: Option<String>,
    /// One of the actions of the asset's type, or trim
    #[arg(long, value_name = "NAME")]
    action: String,
    /// When it was done [default: today]
    #[arg(long, value_name = "DATE", value_parser = date)]
    date: Option<NaiveDate>,
}

impl Operation for Done {
    const NAME: &'static str = "done";
    const ABOUT: &'static str = "Record a job as done. It is an import, and can be taken back";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep done --feeder F1 --equipment T4 --action full",
        "gridkeep done --feeder F1 --action trim --date 2027-02-10",
    ];
    const FEEDERS: FeederList = FeederList::Described;

    fn run(self, context: &Context) -> Result<Report> {
        context.require_database()?;
        let Self { feeder, equipment, action, date } = self;
        let day = date.unwrap_or_else(|| Local::now().date_naive()).to_string();
        let known = context.read()?.names("FEEDER")?;
        if !known.contains(&feeder) {
            return Err(Error::unknown("feeder", &feeder, &known));
        }
        let (table, rows) = match &equipment {
            Some(equipment) => (
                "maintenance.csv",
                [
                    vec!["feeder", "equipment", "date", "action"],
                    vec![&feeder, equipment, &day, &action],
                ],
            ),
            None if action == TRIM => {
                ("feeders.csv", [vec!["feeder", "last_trimmed"], vec![&feeder, &day]])
            }
            None => {
                return Err(Error::input(format!("{action} is work on an asset"))
                    .hint("Name it with --equipment")
                    .setting("equipment"));
            }
        };
        let line = |cells: &Vec<&str>| {
            cells
                .iter()
                .map(|cell| format!("\"{}\"", cell.replace('"', "\"\"")))
                .collect::<Vec<_>>()
                .join(",")
                + "\n"
        };
        let text: String = rows.iter().map(line).collect();
        let job = format!("{action} on {}", equipment.as_ref().unwrap_or(&feeder));
        let mut report = import_tables(
            context,
            &format!("{job}, done"),
            &[(table, text.as_bytes())],
            &Handling::default(),
        )?;
        report.title = format!("Recorded as done on {day}: {job}");
        Ok(report)
    }
}

#[derive(Args)]
struct Calendar {
    /// Only this year [default: all that the plans cover]
    #[arg(long, value_name = "YEAR", value_parser = whole(1800, 2300))]
    year: Option<i32>,
}

impl Operation for Calendar {
    const NAME: &'static str = "calendar";
    const ABOUT: &'static str = "Show the approved work of all planners, month by month";
    const EXAMPLES: &'static [&'static str] =
        &["gridkeep calendar", "gridkeep calendar --year 2027"];
    const EFFECT: Effect = Effect::Reads;

    fn run(self, context: &Context) -> Result<Report> {
        calendar_report(&context.read()?, self.year)
    }
}
