//! Storing a run, starting its worker, and waiting for it.

use std::collections::BTreeMap;
use std::io::Read;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use super::{Registration, Source, StoredSettings};
use crate::error::{Error, ErrorKind, Result};
use crate::model::status::Status;
use crate::progress::Progress;
use crate::store::Store;
use crate::store::runs::{Finished, NewRun, RunRecord};

/// The hidden command that a worker runs.
pub const WORKER_COMMAND: &str = "worker";

const POLL: Duration = Duration::from_millis(50);

pub struct Started {
    pub run: i64,
    /// Sent when the worker exits, with what it could not record in the database.
    exit: Receiver<Option<Error>>,
}

/// Snapshots today's inputs and hands them to a worker that outlives this process and its terminal.
pub fn start(
    store: &Store,
    study: &Registration,
    settings: &StoredSettings,
    files: BTreeMap<String, Vec<u8>>,
    warnings: Vec<String>,
) -> Result<Started> {
    let source = Source::with_files(store, files);
    let (data_stamp, prepared) = store
        .consistently(|| Ok((store.data_stamp()?, study.study.prepare(&source, settings)?)))?;
    let (run, life) = store.add_run(&NewRun {
        study: study.name,
        subject: prepared.subject,
        settings: serde_json::to_value(settings)?,
        label: settings.run.label.clone(),
        snapshot: prepared.snapshot,
        digest: prepared.digest,
        data_stamp,
        files: source.files.take(),
        calibrations: source.calibrations.take(),
        warnings: warnings.into_iter().chain(source.note_on_names()).collect(),
    })?;
    let mut command = Command::new(executable());
    command.arg("--db").arg(store.path()).arg(WORKER_COMMAND).arg(run.to_string());
    // The lock travels as the worker's standard input, and so is held until the worker is gone.
    command.stdin(life).stdout(Stdio::null()).stderr(Stdio::piped()).current_dir("/");
    // SAFETY: `setsid` is one system call, which is safe between fork and exec.
    unsafe { command.pre_exec(|| Ok(rustix::process::setsid().map(drop)?)) };
    match command.spawn() {
        Ok(worker) => {
            let (sender, exit) = mpsc::channel();
            std::thread::spawn(move || sender.send(error_on_exit(worker)));
            Ok(Started { run, exit })
        }
        Err(error) => {
            let message = format!("its worker could not start: {error}");
            store.finish_run(run, &Finished::empty(Status::Failed, &message), 0.0, &[])?;
            Err(Error::failed(format!("run {run} failed: {message}")))
        }
    }
}

/// The same settings and files, on today's data.
pub fn start_again(store: &Store, study: &Registration, run: &RunRecord) -> Result<Started> {
    let mut settings = StoredSettings::of(run)?;
    settings.study = study.study.renewed(&settings.study)?;
    settings.after_run = Some(run.id);
    start(store, study, &settings, store.run_files(run.id)?, Vec::new())
}

/// An upgrade replaces the file under a running program. Linux still has the original.
fn executable() -> PathBuf {
    std::env::current_exe()
        .ok()
        .filter(|path| path.exists())
        .unwrap_or_else(|| "/proc/self/exe".into())
}

fn error_on_exit(mut worker: Child) -> Option<Error> {
    let mut words = String::new();
    worker.stderr.take()?.read_to_string(&mut words).ok();
    let words = words.trim().trim_start_matches("error: ");
    match worker.wait().ok()?.code()? {
        0 => None,
        2 => Some(Error::input(words)),
        _ => Some(Error::failed(words)),
    }
}

impl Started {
    /// Follows the run to its end, and cancels it if `progress` is stopped. Also gives the error
    /// that ended it, if one did.
    pub fn follow(self, store: &Store, progress: &Progress) -> Result<(RunRecord, Option<Error>)> {
        let mut is_cancelled = false;
        loop {
            match self.exit.recv_timeout(POLL) {
                Err(RecvTimeoutError::Timeout) => mirror(&store.run(self.run)?, progress),
                exit => return Ok((store.run(self.run)?, exit.ok().flatten())),
            }
            if progress.stopped() && !is_cancelled {
                match store.ask_to_cancel(self.run) {
                    // A stopped command does not wait for the write lock, so the next round asks
                    // again.
                    Err(error) if error.kind == ErrorKind::Stopped => {}
                    asked => is_cancelled = asked.map(|()| true)?,
                }
            }
        }
    }
}

/// Waits for a run to end, or for `progress` to be stopped.
pub fn wait(store: &Store, run: i64, progress: &Progress) -> Result<RunRecord> {
    loop {
        let record = store.run(run)?;
        if !record.status.is_active() || progress.stopped() {
            return Ok(record);
        }
        mirror(&record, progress);
        std::thread::sleep(POLL);
    }
}

fn mirror(run: &RunRecord, progress: &Progress) {
    progress.advance((run.progress * 1000.0) as usize, 1000);
    let doing = if run.status == Status::Queued { "waiting for a free core" } else { &run.message };
    progress.say(format!("run {}: {doing}", run.id));
}
