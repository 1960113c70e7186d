//! Bringing a stored plan back into memory.

use std::sync::{Arc, Mutex, PoisonError};

use crate::error::{Error, Result};
use crate::runs::{OpenPlan, OpenRun, Registration, Source, StoredSettings};
use crate::store::Store;
use crate::store::plans::PlanRecord;
use crate::store::runs::RunRecord;

/// The last value made, kept while its key stays the same. Browsing a front asks for one run's
/// input again and again, and that input may hold a million assets.
struct Last<T>(Mutex<Option<(String, T)>>);

impl<T: Clone> Last<T> {
    fn get(&self, key: String, make: impl FnOnce() -> Result<T>) -> Result<T> {
        let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, value)) = last.as_ref().filter(|(kept, _)| *kept == key) {
            return Ok(value.clone());
        }
        *last = None;
        Ok(last.insert((key, make()?)).1.clone())
    }
}

/// Tells a run from those of other databases, and from a later one with its number.
pub(super) fn identity(store: &Store, run: &RunRecord) -> String {
    format!("{} {} {} {}", store.path().display(), run.id, run.snapshot, run.settings)
}

pub(super) struct Opened {
    pub record: PlanRecord,
    pub run: RunRecord,
    pub study: Registration,
    pub plan: Arc<dyn OpenPlan>,
}

pub(super) fn open(store: &Store, plan: i64) -> Result<Opened> {
    static RUN: Last<Arc<dyn OpenRun>> = Last(Mutex::new(None));
    let record = store.plan(plan)?;
    let run = store.run(record.run)?;
    let study = crate::studies::of(&run)?;
    study.check_figures(&record)?;
    let opened = RUN.get(identity(store, &run), || {
        let summary = store.run_summary(run.id)?.ok_or_else(|| {
            Error::input(format!("run {} has no result", run.id)).hint("Run `gridkeep check`")
        })?;
        study.study.open(&store.snapshot(&run)?, &StoredSettings::of(&run)?, &summary)
    })?;
    let plan = opened.plan(&record, &store.plan_schedule(plan)?, run.made_on(), store.path())?;
    Ok(Opened { record, run, study, plan })
}

/// Today's records, with the files that the run was given.
pub(super) fn today<'a>(store: &'a Store, run: &RunRecord) -> Result<Source<'a>> {
    Ok(Source::with_files(store, store.run_files(run.id)?))
}
