//! Stored runs: their inputs, their progress and their results.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;

use chrono::{DateTime, Local, NaiveDate};
use rusqlite::{OptionalExtension, Row, params};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::{Packed, Store, applied, now, user};
use crate::error::{Error, Result};
use crate::model::rates::CalibratedValue;
use crate::model::status::Status;

#[derive(Debug, Clone, PartialEq)]
pub struct RunRecord {
    pub id: i64,
    pub study: String,
    pub subject: String,
    pub settings: Value,
    pub snapshot: String,
    pub data_stamp: String,
    pub version: String,
    pub user: String,
    pub label: Option<String>,
    pub status: Status,
    pub message: String,
    pub progress: f64,
    pub trace: Vec<f64>,
    pub created_at: i64,
    pub seconds: Option<f64>,
    pub warnings: Vec<String>,
    pub plans: i64,
    pub approved_plans: i64,
    pub is_applied: bool,
}

impl RunRecord {
    /// The imports that were in force when it started.
    pub fn imports(&self) -> BTreeSet<i64> {
        let ids = self.data_stamp.split('/').next().unwrap_or_default();
        ids.split(',').filter_map(|id| id.parse().ok()).collect()
    }

    /// The day that it started, by the local clock.
    pub fn made_on(&self) -> NaiveDate {
        let started = DateTime::from_timestamp(self.created_at, 0).unwrap_or_default();
        started.with_timezone(&Local).date_naive()
    }
}

pub struct NewRun {
    pub study: &'static str,
    pub subject: String,
    pub settings: Value,
    pub label: Option<String>,
    pub snapshot: Packed,
    pub digest: String,
    pub data_stamp: String,
    pub files: BTreeMap<String, Vec<u8>>,
    pub calibrations: BTreeSet<i64>,
    /// Doubts about how its settings were typed. They lead the warnings of its result.
    pub warnings: Vec<String>,
}

pub struct Finished {
    pub status: Status,
    pub message: String,
    pub warnings: Vec<String>,
    pub summary: Option<Packed>,
    pub plans: Vec<(Map<String, Value>, Packed)>,
    /// Applied in the same commit, unless empty.
    pub to_apply: Vec<CalibratedValue>,
}

impl Finished {
    pub fn empty(status: Status, message: impl Into<String>) -> Self {
        Self {
            status,
            message: message.into(),
            warnings: Vec::new(),
            summary: None,
            plans: Vec::new(),
            to_apply: Vec::new(),
        }
    }
}

const SELECT: &str = "
    SELECT id, study, subject, settings, snapshot, data_stamp, version, user, label, status,
        message, progress, trace, created_at, seconds, warnings,
        (SELECT count(*) FROM plans WHERE run_id = runs.id),
        (SELECT count(approved_at) FROM plans WHERE run_id = runs.id),
        id IN (SELECT run_id FROM applications)
    FROM runs";

pub(super) fn json_column<T: DeserializeOwned>(row: &Row, index: usize) -> rusqlite::Result<T> {
    serde_json::from_str(&row.get::<_, String>(index)?).map_err(|error| {
        rusqlite::Error::FromSqlConversionFailure(index, rusqlite::types::Type::Text, error.into())
    })
}

fn record(row: &Row) -> rusqlite::Result<RunRecord> {
    let status: String = row.get(9)?;
    Ok(RunRecord {
        id: row.get(0)?,
        study: row.get(1)?,
        subject: row.get(2)?,
        settings: json_column(row, 3)?,
        snapshot: row.get(4)?,
        data_stamp: row.get(5)?,
        version: row.get(6)?,
        user: row.get(7)?,
        label: row.get(8)?,
        status: Status::ALL
            .into_iter()
            .find(|known| known.key() == status)
            .unwrap_or(Status::Failed),
        message: row.get(10)?,
        progress: row.get(11)?,
        trace: json_column(row, 12)?,
        created_at: row.get(13)?,
        seconds: row.get(14)?,
        warnings: json_column(row, 15)?,
        plans: row.get(16)?,
        approved_plans: row.get(17)?,
        is_applied: row.get(18)?,
    })
}

/// The lock that a run's worker holds.
pub fn life_lock(run: i64) -> String {
    format!("run-{run}")
}

impl Store {
    /// Queues a run. Its lock is taken before anyone can see it, so it never looks dead.
    pub fn add_run(&self, run: &NewRun) -> Result<(i64, File)> {
        self.write_unsynced(|transaction| {
            transaction.execute(
                "INSERT OR IGNORE INTO snapshots VALUES (?1, ?2)",
                params![run.digest, run.snapshot.0],
            )?;
            transaction.execute(
                "INSERT INTO runs (study, subject, settings, snapshot, data_stamp, version, user,
                 label, status, created_at, warnings)
                 VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, 'queued', ?9, ?10)",
                params![
                    run.study,
                    run.subject,
                    run.settings.to_string(),
                    run.digest,
                    run.data_stamp,
                    env!("CARGO_PKG_VERSION"),
                    user(),
                    run.label,
                    now(),
                    serde_json::to_string(&run.warnings)?
                ],
            )?;
            let id = transaction.last_insert_rowid();
            for (path, content) in &run.files {
                transaction.execute(
                    "INSERT INTO run_files VALUES (?1, ?2, ?3)",
                    params![id, path, content],
                )?;
            }
            for calibration in &run.calibrations {
                transaction
                    .execute("INSERT INTO run_calibrations VALUES (?1, ?2)", [id, *calibration])?;
            }
            Ok((id, self.locks().wait_for(&life_lock(id))?))
        })
    }

    /// Newest first.
    pub fn runs(&self) -> Result<Vec<RunRecord>> {
        self.rows(&format!("{SELECT} ORDER BY id DESC"), [], record)?
            .into_iter()
            .map(|run| self.examined(run))
            .collect()
    }

    pub fn run(&self, id: i64) -> Result<RunRecord> {
        self.examined(self.run_as_written(id)?)
    }

    /// The latest run that the person who asks has started.
    pub fn own_latest_run(&self) -> Result<i64> {
        let latest = self
            .rows("SELECT max(id) FROM runs WHERE user = ?1", [user()], |row| row.get(0))?
            .pop();
        latest.flatten().ok_or_else(|| {
            Error::input("you have started no run")
                .hint("Give the number of someone else's, from `gridkeep runs list`")
        })
    }

    pub fn latest_run(&self) -> Result<i64> {
        let latest: Option<i64> =
            self.connection.query_row("SELECT max(id) FROM runs", [], |row| row.get(0))?;
        latest.ok_or_else(|| {
            Error::input("there are no runs yet")
                .hint("Start one with `gridkeep plan` or `gridkeep calibrate`")
        })
    }

    fn run_as_written(&self, id: i64) -> Result<RunRecord> {
        let run = self.rows(&format!("{SELECT} WHERE id = ?1"), [id], record)?.pop();
        run.ok_or_else(|| {
            Error::input(format!("there is no run {id}")).hint("See `gridkeep runs list`")
        })
    }

    /// A run that claims to be active while nobody holds its lock was interrupted.
    fn examined(&self, run: RunRecord) -> Result<RunRecord> {
        if !run.status.is_active() || self.locks().is_held(&life_lock(run.id)) {
            return Ok(run);
        }
        // The worker may have finished between the two looks.
        let mut run = self.reopen()?.run_as_written(run.id).unwrap_or(run);
        if run.status.is_active() {
            run.status = Status::Interrupted;
            run.message = format!(
                "its worker stopped before saving anything: it was killed, the machine restarted \
                 or the disk was full. `gridkeep runs rerun {}` starts it again",
                run.id
            );
        }
        Ok(run)
    }

    /// Whether a live run is ahead of this one in the queue.
    pub fn is_queued_behind_another(&self, run: i64) -> Result<bool> {
        let ahead =
            self.rows("SELECT id FROM runs WHERE status = 'queued' AND id < ?1", [run], |row| {
                row.get(0)
            })?;
        Ok(ahead.into_iter().any(|other| self.locks().is_held(&life_lock(other))))
    }

    pub fn record_progress(
        &self,
        run: i64,
        fraction: f64,
        message: &str,
        trace: &[f64],
    ) -> Result<()> {
        let sql = "UPDATE runs SET status = 'running', progress = ?2, message = ?3, trace = ?4
                   WHERE id = ?1 AND status IN ('queued', 'running')";
        let trace = serde_json::to_string(trace)?;
        self.write_unsynced(|transaction| {
            Ok(transaction.execute(sql, params![run, fraction, message, trace]).map(drop)?)
        })
    }

    pub fn ask_to_cancel(&self, run: i64) -> Result<()> {
        self.write_unsynced(|transaction| {
            Ok(transaction.execute("UPDATE runs SET cancel = 1 WHERE id = ?1", [run]).map(drop)?)
        })
    }

    pub fn is_asked_to_cancel(&self, run: i64) -> Result<bool> {
        Ok(self
            .connection
            .query_row("SELECT cancel FROM runs WHERE id = ?1", [run], |row| row.get(0))?)
    }

    /// Stores the result whole, or not at all.
    pub fn finish_run(
        &self,
        run: i64,
        result: &Finished,
        seconds: f64,
        trace: &[f64],
    ) -> Result<()> {
        self.write(|transaction| {
            if let Some(summary) = &result.summary {
                transaction.execute(
                    "INSERT INTO run_summaries VALUES (?1, ?2)",
                    params![run, summary.0],
                )?;
            }
            for (figures, schedule) in &result.plans {
                transaction.execute(
                    "INSERT INTO plans (run_id, figures) VALUES (?1, ?2)",
                    params![run, serde_json::to_string(figures)?],
                )?;
                transaction.execute(
                    "INSERT INTO plan_schedules VALUES (last_insert_rowid(), ?1)",
                    [&schedule.0],
                )?;
            }
            if !result.to_apply.is_empty() {
                applied::apply(transaction, run, &result.to_apply)?;
            }
            transaction.execute(
                "UPDATE runs SET status = ?2, message = ?3, warnings = ?4, seconds = ?5,
                     trace = ?6, progress = iif(?2 IN ('cancelled', 'failed'), progress, 1)
                 WHERE id = ?1",
                params![
                    run,
                    result.status.key(),
                    result.message,
                    serde_json::to_string(&result.warnings)?,
                    seconds,
                    serde_json::to_string(trace)?
                ],
            )?;
            Ok(())
        })
    }

    pub fn snapshot(&self, run: &RunRecord) -> Result<Packed> {
        let sql = "SELECT content FROM snapshots WHERE digest = ?1";
        Ok(Packed(self.connection.query_row(sql, [&run.snapshot], |row| row.get(0))?))
    }

    /// Nothing until the run has a result.
    pub fn run_summary(&self, run: i64) -> Result<Option<Packed>> {
        let sql = "SELECT content FROM run_summaries WHERE run_id = ?1";
        Ok(self.connection.query_row(sql, [run], |row| row.get(0)).optional()?.map(Packed))
    }

    pub fn run_files(&self, run: i64) -> Result<BTreeMap<String, Vec<u8>>> {
        let sql = "SELECT path, content FROM run_files WHERE run_id = ?1";
        Ok(self.rows(sql, [run], |row| Ok((row.get(0)?, row.get(1)?)))?.into_iter().collect())
    }

    pub fn calibrations_used(&self, run: i64) -> Result<Vec<i64>> {
        self.rows(
            "SELECT calibration_id FROM run_calibrations WHERE run_id = ?1 ORDER BY 1",
            [run],
            |row| row.get(0),
        )
    }

    pub fn label_run(&self, run: i64, label: Option<&str>) -> Result<()> {
        self.write(|transaction| {
            Ok(transaction
                .execute("UPDATE runs SET label = ?2 WHERE id = ?1", params![run, label])
                .map(drop)?)
        })
    }

    /// Deletes a run and its plans, unless something rests on them.
    pub fn delete_run(&self, id: i64) -> Result<()> {
        const HOLDS: [&str; 4] = [
            "SELECT format('its plan %d is approved. Withdraw that first, with `gridkeep approve \
             %d --withdraw`', id, id)
             FROM plans WHERE run_id = ?1 AND approved_at IS NOT NULL",
            "SELECT format('it is applied. Take it back first, with `gridkeep apply %d --undo`',
                 run_id)
             FROM applications WHERE run_id = ?1",
            "SELECT format('run %d used its rates. Delete that run first', run_id)
             FROM run_calibrations WHERE calibration_id = ?1",
            "SELECT format('the saved comparison \"%s\" holds its plan %d. Delete that comparison \
             first', name, plan_id)
             FROM comparison_plans JOIN comparisons ON comparisons.id = comparison_id JOIN plans \
             ON plans.id = plan_id WHERE run_id = ?1",
        ];
        let run = self.run(id)?;
        if run.status.is_active() {
            return Err(Error::input(format!("run {id} has not ended"))
                .hint(format!("Cancel it first, with `gridkeep runs cancel {id}`")));
        }
        self.write(|transaction| {
            for sql in HOLDS {
                if let Some(reason) =
                    transaction.query_row(sql, [id], |row| row.get::<_, String>(0)).optional()?
                {
                    return Err(Error::input(format!("run {id} was not deleted: {reason}")));
                }
            }
            transaction.execute("DELETE FROM runs WHERE id = ?1", [id])?;
            transaction.execute(
                "DELETE FROM snapshots WHERE digest NOT IN (SELECT snapshot FROM runs)",
                [],
            )?;
            Ok(())
        })?;
        self.locks().discard(&life_lock(id));
        self.give_space_back();
        Ok(())
    }
}
