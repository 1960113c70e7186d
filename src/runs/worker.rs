//! The worker process: waits its turn, computes, and saves.

use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::{Registration, StoredSettings};
use crate::error::{Error, Result};
use crate::model::status::Status;
use crate::progress::{Progress, Reading};
use crate::store::runs::{Finished, RunRecord, life_lock};
use crate::store::{Access, Store};

const POLL: Duration = Duration::from_millis(100);

/// Takes a queued run to its end. `study_of` finds the study that a run names.
pub fn work(
    database: &Path,
    run: i64,
    study_of: fn(&RunRecord) -> Result<Registration>,
) -> Result<()> {
    // A panic is reported as the run's message instead.
    std::panic::set_hook(Box::new(|_| {}));
    let store = Store::open(database, Access::Write)?;
    let record = store.run(run)?;
    if record.status != Status::Queued {
        return Err(Error::input(format!("run {run} is not waiting for a worker"))
            .hint(format!("Use `gridkeep runs rerun {run}`")));
    }
    work_on(&store, &study_of(&record)?, run)
}

/// Takes a queued run to its end. An error is stored as the run's message, and also returned.
pub fn work_on(store: &Store, study: &Registration, run: i64) -> Result<()> {
    let Some(_core) = wait_for_core(store, run)? else {
        return store.finish_run(
            run,
            &Finished::empty(Status::Cancelled, "cancelled while it was waiting for a free core"),
            0.0,
            &[],
        );
    };
    let started = Instant::now();
    let progress = Progress::default();
    let save = |result: &Finished| {
        store.finish_run(run, result, started.elapsed().as_secs_f64(), &progress.read().trace)
    };
    let outcome = compute(store, study, run, &progress).and_then(|result| save(&result));
    if let Err(error) = &outcome {
        save(&Finished::empty(Status::Failed, error.to_string()))?;
    }
    store.locks().discard(&life_lock(run));
    outcome
}

/// One lock for each core, taken in the order of the queue. Nothing if the run is cancelled first.
fn wait_for_core(store: &Store, run: i64) -> Result<Option<File>> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    while !store.is_asked_to_cancel(run)? {
        if !store.is_queued_behind_another(run)? {
            for core in 0..cores {
                if let Some(lock) = store.locks().try_take(&format!("core-{core}"))? {
                    return Ok(Some(lock));
                }
            }
        }
        std::thread::sleep(POLL);
    }
    Ok(None)
}

fn compute(store: &Store, study: &Registration, run: i64, progress: &Progress) -> Result<Finished> {
    store.record_progress(run, 0.0, "starting", &[])?;
    let record = store.run(run)?;
    let settings = StoredSettings::of(&record)?;
    let snapshot = store.snapshot(&record)?;
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(settings.run.threads.unwrap_or(0)).build();
    let pool = pool.map_err(|error| {
        Error::failed(format!("cannot start the threads ({error})"))
            .hint("Give --threads a smaller number")
            .setting("threads")
    })?;
    let deadline =
        settings.run.time_limit.map(|seconds| Instant::now() + Duration::from_secs_f64(seconds));
    let (computed, is_cancelled) = std::thread::scope(|scope| {
        let (running, ended) = mpsc::channel::<()>();
        let computing = scope.spawn(|| {
            let _running = running;
            catch_unwind(AssertUnwindSafe(|| {
                pool.install(|| study.study.compute(snapshot, &settings, progress))
            }))
        });
        let is_cancelled = watch(store, run, progress, deadline, &ended);
        (computing.join().and_then(|computed| computed), is_cancelled)
    });
    let mut result = match computed {
        Ok(Err(_)) if is_cancelled => Finished::empty(Status::Cancelled, ""),
        Ok(result) => result?,
        Err(panic) => return Err(Error::from_panic(panic.as_ref())),
    };
    result.warnings.splice(0..0, record.warnings);
    if is_cancelled {
        result.status = Status::Cancelled;
        result.message = match result.plans.len() {
            0 => "cancelled before it had a plan".to_string(),
            1 => "cancelled: the plan found so far is kept".to_string(),
            count => format!("cancelled: the {count} plans found so far are kept"),
        };
    } else if progress.stopped() {
        result.warnings.push("The run stopped at its time limit.".to_string());
    } else if settings.apply && result.to_apply.is_empty() {
        result.warnings.push(
            "Nothing was applied: this calibration gives no rate that a planner uses.".to_string(),
        );
    }
    Ok(result)
}

/// Until the work ends: publishes its progress, and stops it on a cancel or at the deadline.
/// True if it was cancelled.
fn watch(
    store: &Store,
    run: i64,
    progress: &Progress,
    deadline: Option<Instant>,
    ended: &Receiver<()>,
) -> bool {
    let mut published = Reading::default();
    let mut is_cancelled = false;
    loop {
        let left = deadline
            .filter(|_| !progress.stopped())
            .map(|deadline| deadline.saturating_duration_since(Instant::now()));
        if ended.recv_timeout(left.map_or(POLL, |left| left.min(POLL)))
            != Err(RecvTimeoutError::Timeout)
        {
            return is_cancelled;
        }
        is_cancelled |= store.is_asked_to_cancel(run).unwrap_or(false);
        if is_cancelled || deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            progress.stop();
        }
        let reading = progress.read();
        // Progress that cannot be written is no reason to give up the result.
        if reading != published
            && store
                .record_progress(run, reading.fraction, &reading.message, &reading.trace)
                .is_ok()
        {
            published = reading;
        }
    }
}
