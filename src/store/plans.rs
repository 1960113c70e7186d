//! Stored plans, with their labels, notes and approvals.

use rusqlite::{Row, params};
use serde_json::{Map, Value};

use super::runs::json_column;
use super::{Packed, Store};
use crate::error::{Error, Result};

#[derive(Debug, Clone, PartialEq)]
pub struct PlanRecord {
    pub id: i64,
    pub run: i64,
    pub figures: Map<String, Value>,
    pub label: Option<String>,
    pub note: Option<String>,
    pub approved_by: Option<String>,
    pub approved_at: Option<i64>,
}

#[derive(Debug, Clone, Copy)]
pub enum Remark {
    Label,
    Note,
}

const SELECT: &str = "SELECT id, run_id, figures, label, note, approved_by, approved_at FROM plans";

fn record(row: &Row) -> rusqlite::Result<PlanRecord> {
    Ok(PlanRecord {
        id: row.get(0)?,
        run: row.get(1)?,
        figures: json_column(row, 2)?,
        label: row.get(3)?,
        note: row.get(4)?,
        approved_by: row.get(5)?,
        approved_at: row.get(6)?,
    })
}

impl Store {
    pub fn plan(&self, id: i64) -> Result<PlanRecord> {
        let plan = self.rows(&format!("{SELECT} WHERE id = ?1"), [id], record)?.pop();
        plan.ok_or_else(|| {
            Error::input(format!("there is no plan {id}")).hint("See `gridkeep plans`")
        })
    }

    pub fn plans_of(&self, run: i64) -> Result<Vec<PlanRecord>> {
        self.rows(&format!("{SELECT} WHERE run_id = ?1 ORDER BY id"), [run], record)
    }

    /// The newest run's first.
    pub fn plans(&self) -> Result<Vec<PlanRecord>> {
        self.rows(&format!("{SELECT} ORDER BY run_id DESC, id"), [], record)
    }

    /// Those with a label, a note or an approval.
    pub fn remarked_plans(&self) -> Result<Vec<PlanRecord>> {
        self.rows(
            &format!("{SELECT} WHERE coalesce(label, note, approved_at) IS NOT NULL ORDER BY id"),
            [],
            record,
        )
    }

    pub fn plan_schedule(&self, plan: i64) -> Result<Packed> {
        let sql = "SELECT content FROM plan_schedules WHERE plan_id = ?1";
        Ok(Packed(self.connection.query_row(sql, [plan], |row| row.get(0))?))
    }

    /// Empty text removes the remark.
    pub fn remark_on_plan(&self, plan: i64, remark: Remark, text: &str) -> Result<()> {
        let sql = match remark {
            Remark::Label => "UPDATE plans SET label = nullif(?2, '') WHERE id = ?1",
            Remark::Note => "UPDATE plans SET note = nullif(?2, '') WHERE id = ?1",
        };
        self.write(|transaction| {
            self.refuse_if_approved(plan)?;
            Ok(transaction.execute(sql, params![plan, text.trim()]).map(drop)?)
        })
    }

    pub(super) fn refuse_if_approved(&self, plan: i64) -> Result<()> {
        match self.plan(plan)?.approved_by {
            Some(approver) => Err(Error::input(format!(
                "plan {plan} was approved by {approver}, and cannot be changed"
            ))
            .hint(format!("Withdraw that first, with `gridkeep approve {plan} --withdraw`"))),
            None => Ok(()),
        }
    }
}
