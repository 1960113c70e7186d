//! Which calibrations the planners use.

use std::collections::HashMap;

use rusqlite::{Transaction, params};

use super::{Store, now, user};
use crate::error::Result;
use crate::model::rates::{Applied, CalibratedValue, Parameter};

/// The values of one parameter that are in force.
#[derive(Debug, Default)]
pub struct AppliedValues(HashMap<String, HashMap<String, Applied>>);

impl AppliedValues {
    /// `name` is empty for a parameter that has none.
    pub fn get(&self, owner: &str, name: &str) -> Option<Applied> {
        self.0.get(owner)?.get(name).copied()
    }
}

#[derive(Debug, Clone)]
pub struct Application {
    pub run: i64,
    pub user: String,
    pub applied_at: i64,
}

fn key(parameter: Parameter) -> Result<String> {
    Ok(serde_json::to_string(&parameter)?.replace('"', ""))
}

impl Store {
    pub fn applied(&self, parameter: Parameter) -> Result<AppliedValues> {
        let sql = "SELECT owner, name, value, run_id, id
                   FROM applied_values JOIN applications ON id = application_id
                   WHERE parameter = ?1 ORDER BY owner, name, application_id";
        let mut values = AppliedValues::default();
        self.rows(sql, [key(parameter)?], |row| {
            let applied = Applied { value: row.get(2)?, run: row.get(3)?, order: row.get(4)? };
            values.0.entry(row.get(0)?).or_default().insert(row.get(1)?, applied);
            Ok(())
        })?;
        Ok(values)
    }

    /// Applying a calibration again makes it the latest.
    pub fn apply(&self, run: i64, values: &[CalibratedValue]) -> Result<()> {
        self.write(|transaction| apply(transaction, run, values))
    }

    /// False if it was not applied.
    pub fn take_back(&self, run: i64) -> Result<bool> {
        self.write(|transaction| {
            Ok(transaction.execute("DELETE FROM applications WHERE run_id = ?1", [run])? > 0)
        })
    }

    pub fn applications(&self) -> Result<Vec<Application>> {
        self.rows("SELECT run_id, user, applied_at FROM applications ORDER BY id", [], |row| {
            Ok(Application { run: row.get(0)?, user: row.get(1)?, applied_at: row.get(2)? })
        })
    }

    /// Changes whenever anything that a run reads may have changed. It begins with the ids of the
    /// imports in force, up to a slash.
    pub fn data_stamp(&self) -> Result<String> {
        let sql = "SELECT concat((SELECT group_concat(id) FROM finished_imports), '/',
                   (SELECT group_concat(id) FROM applications), '/',
                   (SELECT group_concat(words || class) FROM cause_rules))";
        Ok(self.connection.query_row(sql, [], |row| row.get(0))?)
    }
}

pub(super) fn apply(transaction: &Transaction, run: i64, values: &[CalibratedValue]) -> Result<()> {
    transaction.execute("DELETE FROM applications WHERE run_id = ?1", [run])?;
    transaction.execute(
        "INSERT INTO applications (run_id, user, applied_at) VALUES (?1, ?2, ?3)",
        params![run, user(), now()],
    )?;
    let application = transaction.last_insert_rowid();
    let mut insert =
        transaction.prepare("INSERT OR REPLACE INTO applied_values VALUES (?1, ?2, ?3, ?4, ?5)")?;
    for value in values {
        insert.execute(params![
            key(value.parameter)?,
            value.owner,
            value.name,
            application,
            value.value
        ])?;
    }
    Ok(())
}
