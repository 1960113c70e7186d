//! What the screens watch in the database: the runs, and signs that anything else has changed.

use std::time::{Duration, Instant, SystemTime};

use super::pending::Pending;
use crate::error::Result;
use crate::operations::Context;
use crate::store::plans::PlanRecord;
use crate::store::runs::RunRecord;

const INTERVAL: Duration = Duration::from_millis(200);
/// A commit shows in the file's times a little before it can be read.
const AFTER_A_WRITE: Duration = Duration::from_secs(2);

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Records {
    /// Newest first.
    pub runs: Vec<RunRecord>,
    pub is_empty: bool,
    /// Changes with imports and applied calibrations.
    pub data_stamp: String,
    /// Those with a label, a note or an approval.
    pub remarked_plans: Vec<PlanRecord>,
    /// Changes with those, and with the saved comparisons.
    review_stamp: u64,
}

impl Records {
    pub fn read(context: &Context) -> Result<Self> {
        context.steadily(|| Self::read_once(context))
    }

    fn read_once(context: &Context) -> Result<Self> {
        let store = context.read()?;
        let runs = store.runs()?;
        let remarked_plans = store.remarked_plans()?;
        let reviews = format!("{remarked_plans:?} {:?}", store.comparisons()?);
        Ok(Self {
            is_empty: runs.is_empty() && !store.has_imports()?,
            runs,
            data_stamp: store.data_stamp()?,
            remarked_plans,
            review_stamp: xxhash_rust::xxh3::xxh3_64(reviews.as_bytes()),
        })
    }

    pub fn run(&self, id: i64) -> Option<&RunRecord> {
        self.runs.iter().find(|run| run.id == id)
    }

    pub fn active_runs(&self) -> usize {
        self.runs.iter().filter(|run| run.status.is_active()).count()
    }

    /// Changes whenever the report of a run, or of one of its plans, would.
    pub fn stamp_of(&self, run: Option<i64>) -> String {
        let state =
            run.and_then(|run| self.run(run)).map(|run| (run.status, &run.label, run.is_applied));
        format!("{state:?} {} {}", self.data_stamp, self.review_stamp)
    }
}

/// Looks at the file's times, and holds no connection: an idle screen is in nobody's way.
pub struct Watch {
    reading: Pending<Records>,
    files: Vec<(u64, SystemTime)>,
    written: Instant,
    looked: Instant,
}

impl Watch {
    pub fn new() -> Self {
        Self {
            reading: Pending::default(),
            files: Vec::new(),
            written: Instant::now(),
            looked: Instant::now(),
        }
    }

    /// Drops a reading that is under way, which may be older than what the screens know.
    pub fn forget(&mut self) {
        self.reading = Pending::default();
    }

    pub fn poll(&mut self, context: &Context, known: &Records) -> Option<Result<Records>> {
        if self.reading.is_idle() && self.looked.elapsed() >= INTERVAL {
            self.looked = Instant::now();
            let files = file_times(context);
            if files != self.files {
                (self.files, self.written) = (files, self.looked);
            }
            // A worker that dies writes nothing.
            if known.active_runs() > 0 || self.written.elapsed() < AFTER_A_WRITE {
                let context = context.clone();
                self.reading = Pending::start(move || Records::read(&context));
            }
        }
        self.reading.take()
    }
}

fn file_times(context: &Context) -> Vec<(u64, SystemTime)> {
    let database = context.database.canonicalize().unwrap_or_default().into_os_string();
    let mut log = database.clone();
    log.push("-wal");
    let times = [database, log].into_iter().filter_map(|path| std::fs::metadata(path).ok());
    // A reader makes an empty log.
    times
        .filter(|file| file.len() > 0)
        .filter_map(|file| Some((file.len(), file.modified().ok()?)))
        .collect()
}
