//! The one shape of every planner and calibration.

use std::path::PathBuf;
use std::sync::Arc;

use chrono::NaiveDate;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Source;
use crate::error::{Error, Result};
use crate::model::commitment::Commitment;
use crate::model::rates::CalibratedValue;
use crate::model::status::Status;
use crate::model::table::Kind;
use crate::progress::Progress;
use crate::report::{Block, Figures, Format, Report};
use crate::settings::Layout;
use crate::settings::{FeederList, RunSettings};

/// Anything kept in the database. Give fields added later a `#[serde(default)]`. JSON has no NaN
/// or infinity, so use an `Option` for a number that may be unknown.
pub trait Stored: Serialize + DeserializeOwned + Send + Sync + 'static {}
impl<T: Serialize + DeserializeOwned + Send + Sync + 'static> Stored for T {}

/// What a study is for, which decides where its runs are listed and what can be done with them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum StudyKind {
    /// It makes plans, which can be compared and approved.
    Planner,
    /// It measures methods, and leaves only a report.
    Trial,
    /// It estimates rates, which can be applied.
    Calibration,
}

/// Work that runs in the background and is stored. Its command, form, screens, exports and
/// comparisons all follow from this.
pub trait Study: Sized + 'static {
    /// Its command, such as "plan distribution" or "calibrate failures". Stored with each run.
    const NAME: &'static str;
    const KIND: StudyKind;
    const ABOUT: &'static str;
    /// Whole command lines, for `--help`.
    const EXAMPLES: &'static [&'static str];
    /// The figures by which its plans are compared, the main one first.
    const MEASURES: &'static [Measure] = &[];

    /// Which feeders its form offers.
    const FEEDERS: FeederList = FeederList::WithSections;
    const LAYOUT: Layout = Layout::PLAIN;
    /// The tables that a calibration's values rest on.
    const EVIDENCE: &'static [Kind] = &[];
    /// For a calibration that only tests another's forecasts: the name of that other.
    const TESTS: Option<&'static str> = None;
    /// The fields of its input that only inform the reader. A change to one dates no plan.
    const REMARKS: &'static [&'static str] = &["warnings"];

    /// See [`crate::settings`].
    type Settings: clap::Args + Stored;
    /// Everything read from the database and from files. The same data must serialise to the
    /// same bytes (no `HashMap`). A field that is added later must be empty, or equal its default,
    /// for data that predates it, or else every old plan would go out of date.
    type Input: Stored;
    /// What a run found beside its plans.
    type Summary: Stored;
    /// One plan's decisions, stored apart from its figures. Keep it compact.
    type Schedule: Stored;

    /// Runs before the run is stored, so this is the place to refuse bad settings or missing data.
    fn load(source: &Source, settings: &Self::Settings, run: &RunSettings) -> Result<Self::Input>;

    /// Brings up to date whatever the program itself wrote into the settings, before a rerun.
    fn renew(_settings: &mut Self::Settings) {}

    /// What the run is about, in a few words: "N1855 · 3 years".
    fn subject(input: &Self::Input, settings: &Self::Settings) -> String;

    /// Runs in the worker, inside a rayon pool of `--threads`. When stopped it returns what it has,
    /// with the status that this deserves. The worker marks a run that the user cancelled.
    fn compute(
        case: &Case<Self>,
        progress: &Progress,
    ) -> Result<Outcome<Self::Summary, Self::Schedule>>;

    /// The run as a whole. Its title, status, warnings and the JSON `plans` are added for it.
    ///
    /// A planner gives one table the role [`Role::Plans`](crate::report::Role::Plans).
    fn run_report(run: &RunView<Self>) -> Result<Report>;

    /// One plan's summary and pages, the work list first. A block that names no page goes on the
    /// last one, with the details. The table with the key `schedule` is what `export`
    /// writes as CSV and `--schedule` reads back. Its figures are added to the JSON for it, and
    /// so is the page of baselines.
    fn plan_report(_plan: &PlanView<Self>) -> Result<Report> {
        Ok(Report::default())
    }

    /// Its jobs, for comparing with another plan's.
    fn jobs(_plan: &PlanView<Self>) -> Result<Vec<Job>> {
        Ok(Vec::new())
    }

    /// Which of a run's plans to show someone who has not chosen yet, by their places. The ends of a
    /// front do everything and nothing, so by default it is the middle one.
    fn picks(plans: &[&Figures]) -> Vec<usize> {
        Vec::from_iter((!plans.is_empty()).then_some(plans.len() / 2))
    }

    /// Its figures through time, for comparing plans: the spending first, and then what that buys.
    fn trends(_plan: &PlanView<Self>) -> Result<Vec<Trend>> {
        Ok(Vec::new())
    }

    /// What approving it commits to.
    fn commitment(_plan: &PlanView<Self>) -> Result<Commitment> {
        Err(Error::input(format!("`{}` makes no plan to approve", Self::NAME)))
    }

    /// Plain alternatives, scored by the plan's own evaluator: doing nothing, a fixed cycle, worst
    /// first on the same budget, and the user's own schedule if the run was given one.
    fn baselines(_plan: &PlanView<Self>) -> Result<Vec<Baseline>> {
        Ok(Vec::new())
    }

    /// The plan's decisions scored on `today`'s input.
    fn rescore(_plan: &PlanView<Self>, _today: &Self::Input) -> Result<Baseline> {
        Err(Error::input(format!("`{}` makes no plan to score again", Self::NAME)))
    }

    /// Pages that follow an approved plan against today's records.
    fn follow_up(_plan: &PlanView<Self>, _source: &Source) -> Result<Vec<Block>> {
        Ok(Vec::new())
    }

    /// What applying this calibration hands to the planners.
    fn calibrated_values(_summary: &Self::Summary) -> Vec<CalibratedValue> {
        Vec::new()
    }
}

/// What a run was given.
pub struct Case<S: Study> {
    pub input: S::Input,
    pub settings: S::Settings,
    pub run: RunSettings,
}

pub struct Outcome<Summary, Schedule> {
    pub status: Status,
    /// One sentence on how it ended. For an infeasible run: which limits conflict, and what can be
    /// met.
    pub message: String,
    pub warnings: Vec<String>,
    pub summary: Summary,
    /// Each plan's JSON figures, and its decisions.
    pub plans: Vec<(Figures, Schedule)>,
}

/// The fields of a struct as a plan's figures.
pub fn figures(value: &impl Serialize) -> Figures {
    match serde_json::to_value(value) {
        Ok(serde_json::Value::Object(fields)) => fields,
        _ => Figures::new(),
    }
}

/// A stored plan's figures as the struct that they were made from.
pub fn read_figures<T: DeserializeOwned>(figures: &Figures) -> Result<T> {
    T::deserialize(figures)
        .map_err(|error| Error::damaged(format!("the figures of a plan cannot be read ({error})")))
}

/// A finished run without its input, which may be large.
pub struct RunView<S: Study> {
    pub settings: S::Settings,
    pub run: RunSettings,
    pub summary: Arc<S::Summary>,
    /// Each plan's id and figures.
    pub plans: Vec<(i64, Figures)>,
}

/// A stored plan with everything that it came from. Cheap to clone into a [`Block::later`].
pub struct PlanView<S: Study> {
    pub id: i64,
    /// The day that its run started.
    pub made_on: NaiveDate,
    /// For pages that set the plan beside today's records.
    pub database: PathBuf,
    pub case: Arc<Case<S>>,
    pub summary: Arc<S::Summary>,
    pub figures: Arc<Figures>,
    pub schedule: Arc<S::Schedule>,
}

impl<S: Study> PlanView<S> {
    /// Its start, or else the day that it was made.
    pub fn first_day(&self) -> NaiveDate {
        self.case.run.start.unwrap_or(self.made_on)
    }
}

impl<S: Study> Clone for PlanView<S> {
    fn clone(&self) -> Self {
        Self {
            id: self.id,
            made_on: self.made_on,
            database: self.database.clone(),
            case: self.case.clone(),
            summary: self.summary.clone(),
            figures: self.figures.clone(),
            schedule: self.schedule.clone(),
        }
    }
}

/// One number among a plan's figures, for which less is better.
#[derive(Debug, Clone, Copy)]
pub struct Measure {
    pub key: &'static str,
    /// At most 14 characters: it heads a column.
    pub label: &'static str,
    pub format: Format,
}

/// One figure of a plan in each of its years or quarters. Less is better.
#[derive(Debug, Clone)]
pub struct Trend {
    pub label: &'static str,
    pub format: Format,
    /// Each period's name and value.
    pub values: Vec<(String, f64)>,
}

/// One piece of work.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Job {
    /// The asset, feeder, line or unit, named so as to be unique.
    pub item: String,
    pub action: String,
    /// "year 2", "week 14", "every 87 days".
    pub when: String,
}

#[derive(Debug, Clone)]
pub struct Baseline {
    pub name: String,
    /// At least the study's measures.
    pub figures: Figures,
    /// Such as the limit that it breaks. Empty if there is nothing to say.
    pub remark: String,
}
