//! Approving plans, and keeping their jobs where plain SQL can read them.

use std::ops::Range;

use chrono::NaiveDate;
use rusqlite::{Transaction, params};

use super::{Store, now, user};
use crate::error::{Error, Result};
use crate::model::commitment::Commitment;

impl Store {
    pub fn approve(&self, plan: i64, note: Option<&str>, commitment: &Commitment) -> Result<()> {
        let sql = "UPDATE plans SET approved_by = ?2, approved_at = ?3, note = coalesce(?4, note)
                   WHERE id = ?1";
        self.write(|transaction| {
            self.refuse_if_approved(plan)?;
            transaction.execute(sql, params![plan, user(), now(), note])?;
            spell_out(transaction, plan, commitment)
        })
    }

    pub fn withdraw_approval(&self, plan: i64) -> Result<()> {
        self.write(|transaction| {
            if self.plan(plan)?.approved_at.is_none() {
                return Err(Error::input(format!(
                    "plan {plan} is not approved, so there is nothing to withdraw"
                )));
            }
            transaction.execute(
                "UPDATE plans SET approved_by = NULL, approved_at = NULL WHERE id = ?1",
                [plan],
            )?;
            forget(transaction, plan)
        })
    }

    /// Plans that were approved in format 1, whose jobs are still only in their packed schedules.
    pub fn approvals_not_spelled_out(&self) -> Result<Vec<i64>> {
        let sql = "SELECT id FROM plans WHERE approved_at IS NOT NULL
                   AND id NOT IN (SELECT plan_id FROM approved_scopes)";
        self.rows(sql, [], |row| row.get(0))
    }

    pub fn spell_out_approval(&self, plan: i64, commitment: &Commitment) -> Result<()> {
        self.write(|transaction| match self.plan(plan)?.approved_at {
            Some(_) => spell_out(transaction, plan, commitment),
            None => Ok(()),
        })
    }

    /// The other approved plans for any of the same work on any of the same days, each with a
    /// feeder, line or system that the two share.
    pub fn rival_approvals(&self, plan: i64) -> Result<Vec<(i64, String)>> {
        let sql = "SELECT other.plan_id, min(name) FROM approved_scopes own
                   JOIN approved_scopes other USING (planner, name)
                   WHERE own.plan_id = ?1 AND other.plan_id != ?1
                   AND other.starts_on <= own.ends_on AND own.starts_on <= other.ends_on
                   GROUP BY 1 ORDER BY 1";
        self.rows(sql, [plan], |row| Ok((row.get(0)?, row.get(1)?)))
    }
}

fn forget(transaction: &Transaction, plan: i64) -> Result<()> {
    transaction.execute("DELETE FROM approved_scopes WHERE plan_id = ?1", [plan])?;
    transaction.execute("DELETE FROM approved_job_rows WHERE plan_id = ?1", [plan])?;
    Ok(())
}

fn first_and_last(days: &Range<NaiveDate>) -> (String, String) {
    (days.start.to_string(), days.end.pred_opt().unwrap_or(days.end).to_string())
}

fn spell_out(transaction: &Transaction, plan: i64, commitment: &Commitment) -> Result<()> {
    forget(transaction, plan)?;
    let (first, last) = first_and_last(&commitment.days);
    let mut insert = transaction.prepare("INSERT INTO approved_scopes VALUES (?, ?, ?, ?, ?)")?;
    for name in &commitment.names {
        insert.execute(params![plan, commitment.planner, name, first, last])?;
    }
    let mut insert = transaction
        .prepare("INSERT INTO approved_job_rows VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")?;
    for job in &commitment.jobs {
        let (first, last) = commitment.has_start.then(|| first_and_last(&job.days)).unzip();
        insert.execute(params![
            plan,
            job.feeder,
            job.equipment,
            job.line,
            job.system,
            job.unit,
            job.action,
            job.period as i64,
            first,
            last,
            job.cost
        ])?;
    }
    Ok(())
}
