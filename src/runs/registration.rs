//! A study with its types erased, so that the worker, the fronts and reports are written once.

use std::marker::PhantomData;
use std::path::Path;
use std::sync::Arc;

use chrono::NaiveDate;
use clap::{ArgMatches, Command, FromArgMatches};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Trend;
use super::fingerprint::fingerprint;
use super::{Baseline, Case, Job, Measure, PlanView, RunView, Source, Study, StudyKind};
use crate::error::{Error, Result};
use crate::model::commitment::Commitment;
use crate::model::rates::CalibratedValue;
use crate::model::status::Status;
use crate::model::table::Kind;
use crate::progress::Progress;
use crate::report::Figures;
use crate::report::{Block, Report};
use crate::settings::Layout;
use crate::settings::{FeederList, RunSettings};
use crate::store::Packed;
use crate::store::plans::PlanRecord;
use crate::store::runs::{Finished, RunRecord};

#[derive(Clone)]
pub struct Registration {
    pub name: &'static str,
    pub about: &'static str,
    pub examples: &'static [&'static str],
    pub measures: &'static [Measure],
    pub kind: StudyKind,
    pub feeders: FeederList,
    pub layout: Layout,
    picks: fn(&[&Figures]) -> Vec<usize>,
    pub evidence: &'static [Kind],
    pub tests: Option<&'static str>,
    pub(crate) study: Arc<dyn AnyStudy>,
}

pub fn register<S: Study>() -> Registration {
    Registration {
        name: S::NAME,
        about: S::ABOUT,
        examples: S::EXAMPLES,
        measures: S::MEASURES,
        kind: S::KIND,
        feeders: S::FEEDERS,
        layout: S::LAYOUT,
        picks: S::picks,
        evidence: S::EVIDENCE,
        tests: S::TESTS,
        study: Arc::new(Typed::<S>(PhantomData)),
    }
}

impl Registration {
    /// Whether its runs give rates for the planners.
    pub fn can_be_applied(&self) -> bool {
        self.kind == StudyKind::Calibration && self.tests.is_none()
    }

    /// The plans of one run to show first.
    pub fn picks<'a>(&self, plans: &'a [PlanRecord]) -> Vec<&'a PlanRecord> {
        let figures: Vec<&Figures> = plans.iter().map(|plan| &plan.figures).collect();
        (self.picks)(&figures).into_iter().map(|place| &plans[place]).collect()
    }

    /// Fails unless the plan has each figure that it is known by, so that none passes for zero.
    pub fn check_figures(&self, plan: &PlanRecord) -> Result<()> {
        // A figure that is not known is stored as null.
        let is_readable = |measure: &&Measure| {
            plan.figures.get(measure.key).is_some_and(|value| value.is_number() || value.is_null())
        };
        match self.measures.iter().find(|measure| !is_readable(measure)) {
            Some(measure) => Err(Error::damaged(format!(
                "the figures of plan {} cannot be read: its {} is no number",
                plan.id, measure.key
            ))),
            None => Ok(()),
        }
    }
}

/// A run's settings as they are stored.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct StoredSettings {
    pub study: Value,
    pub run: RunSettings,
    /// Apply the calibration as soon as it is done.
    #[serde(default)]
    pub apply: bool,
    /// The earlier run that this one repeats, perhaps with changes, and is compared with.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub after_run: Option<i64>,
}

impl StoredSettings {
    pub fn of(run: &RunRecord) -> Result<Self> {
        Ok(Self::deserialize(&run.settings)?)
    }
}

pub(crate) struct Prepared {
    pub snapshot: Packed,
    pub digest: String,
    pub subject: String,
}

pub(crate) trait AnyStudy: Send + Sync {
    fn arguments(&self, command: Command) -> Command;
    fn settings(&self, matches: &ArgMatches) -> Result<Value>;
    fn prepare(&self, source: &Source, settings: &StoredSettings) -> Result<Prepared>;
    /// Whether today's records give the run the input that it had.
    fn has_same_input(&self, today: &Source, run: &RunRecord) -> Result<bool>;
    /// Stored settings as this version would store them.
    fn renewed(&self, settings: &Value) -> Result<Value>;
    fn compute(
        &self,
        snapshot: Packed,
        settings: &StoredSettings,
        progress: &Progress,
    ) -> Result<Finished>;
    fn run_report(
        &self,
        settings: &StoredSettings,
        summary: &Packed,
        plans: &[PlanRecord],
    ) -> Result<Report>;
    fn calibrated_values(&self, summary: &Packed) -> Result<Vec<CalibratedValue>>;
    fn open(
        &self,
        snapshot: &Packed,
        settings: &StoredSettings,
        summary: &Packed,
    ) -> Result<Arc<dyn OpenRun>>;
}

/// A finished run with its input in memory.
pub(crate) trait OpenRun: Send + Sync {
    fn plan(
        &self,
        plan: &PlanRecord,
        schedule: &Packed,
        made_on: NaiveDate,
        database: &Path,
    ) -> Result<Arc<dyn OpenPlan>>;
}

pub(crate) trait OpenPlan: Send + Sync {
    fn report(&self) -> Result<Report>;
    fn jobs(&self) -> Result<Vec<Job>>;
    fn commitment(&self) -> Result<Commitment>;
    fn trends(&self) -> Result<Vec<Trend>>;
    fn baselines(&self) -> Result<Vec<Baseline>>;
    fn rescore(&self, source: &Source) -> Result<Baseline>;
    fn follow_up(&self, source: &Source) -> Result<Vec<Block>>;
}

struct Typed<S>(PhantomData<fn() -> S>);

fn case<S: Study>(snapshot: &Packed, settings: &StoredSettings) -> Result<Case<S>> {
    Ok(Case {
        input: snapshot.unpack()?,
        settings: S::Settings::deserialize(&settings.study)?,
        run: settings.run.clone(),
    })
}

impl<S: Study> AnyStudy for Typed<S> {
    fn arguments(&self, command: Command) -> Command {
        <S::Settings as clap::Args>::augment_args(command)
    }

    fn settings(&self, matches: &ArgMatches) -> Result<Value> {
        let settings = S::Settings::from_arg_matches(matches)
            .map_err(|error| Error::input(error.to_string()))?;
        serde_json::to_value(settings)
            .map_err(|error| Error::input(format!("these settings cannot be stored: {error}")))
    }

    fn prepare(&self, source: &Source, settings: &StoredSettings) -> Result<Prepared> {
        let own = S::Settings::deserialize(&settings.study)?;
        let input = S::load(source, &own, &settings.run)?;
        let (snapshot, digest) = Packed::with_digest(&input)?;
        Ok(Prepared { snapshot, digest, subject: S::subject(&input, &own) })
    }

    fn has_same_input(&self, today: &Source, run: &RunRecord) -> Result<bool> {
        let settings = StoredSettings::of(run)?;
        let input = S::load(today, &S::Settings::deserialize(&settings.study)?, &settings.run)?;
        if Packed::digest_of(&input)? == run.snapshot {
            return Ok(true);
        }
        let now = fingerprint(&input, S::REMARKS)?;
        drop(input);
        // Reading the old input into today's type gives the fields that it lacks their defaults.
        let then: S::Input = today.store.snapshot(run)?.unpack()?;
        Ok(fingerprint(&then, S::REMARKS)? == now)
    }

    fn renewed(&self, settings: &Value) -> Result<Value> {
        let mut settings = S::Settings::deserialize(settings)?;
        S::renew(&mut settings);
        Ok(serde_json::to_value(settings)?)
    }

    fn compute(
        &self,
        snapshot: Packed,
        settings: &StoredSettings,
        progress: &Progress,
    ) -> Result<Finished> {
        use rayon::prelude::*;
        let case = case::<S>(&snapshot, settings)?;
        drop(snapshot);
        let outcome = S::compute(&case, progress)?;
        let pack = |(figures, schedule)| Ok((figures, Packed::new(&schedule)?));
        let applies = settings.apply && outcome.status == Status::Done && !progress.stopped();
        Ok(Finished {
            status: outcome.status,
            message: outcome.message,
            warnings: outcome.warnings,
            summary: Some(Packed::new(&outcome.summary)?),
            plans: outcome.plans.into_par_iter().map(pack).collect::<Result<_>>()?,
            to_apply: if applies { S::calibrated_values(&outcome.summary) } else { Vec::new() },
        })
    }

    fn run_report(
        &self,
        settings: &StoredSettings,
        summary: &Packed,
        plans: &[PlanRecord],
    ) -> Result<Report> {
        S::run_report(&RunView {
            settings: S::Settings::deserialize(&settings.study)?,
            run: settings.run.clone(),
            summary: Arc::new(summary.unpack()?),
            plans: plans.iter().map(|plan| (plan.id, plan.figures.clone())).collect(),
        })
    }

    fn calibrated_values(&self, summary: &Packed) -> Result<Vec<CalibratedValue>> {
        Ok(S::calibrated_values(&summary.unpack()?))
    }

    fn open(
        &self,
        snapshot: &Packed,
        settings: &StoredSettings,
        summary: &Packed,
    ) -> Result<Arc<dyn OpenRun>> {
        Ok(Arc::new(Opened::<S> {
            case: Arc::new(case(snapshot, settings)?),
            summary: Arc::new(summary.unpack()?),
        }))
    }
}

struct Opened<S: Study> {
    case: Arc<Case<S>>,
    summary: Arc<S::Summary>,
}

impl<S: Study> OpenRun for Opened<S> {
    fn plan(
        &self,
        plan: &PlanRecord,
        schedule: &Packed,
        made_on: NaiveDate,
        database: &Path,
    ) -> Result<Arc<dyn OpenPlan>> {
        Ok(Arc::new(PlanView::<S> {
            id: plan.id,
            made_on,
            database: database.into(),
            case: self.case.clone(),
            summary: self.summary.clone(),
            figures: Arc::new(plan.figures.clone()),
            schedule: Arc::new(schedule.unpack()?),
        }))
    }
}

impl<S: Study> OpenPlan for PlanView<S> {
    fn report(&self) -> Result<Report> {
        S::plan_report(self)
    }

    fn jobs(&self) -> Result<Vec<Job>> {
        S::jobs(self)
    }

    fn commitment(&self) -> Result<Commitment> {
        S::commitment(self)
    }

    fn trends(&self) -> Result<Vec<Trend>> {
        S::trends(self)
    }

    fn baselines(&self) -> Result<Vec<Baseline>> {
        S::baselines(self)
    }

    fn rescore(&self, source: &Source) -> Result<Baseline> {
        S::rescore(self, &S::load(source, &self.case.settings, &self.case.run)?)
    }

    fn follow_up(&self, source: &Source) -> Result<Vec<Block>> {
        S::follow_up(self, source)
    }
}
