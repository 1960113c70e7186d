//! Comparisons saved under a name.

use rusqlite::params;

use super::runs::json_column;
use super::{Store, now, user};
use crate::error::{Error, Result};

#[derive(Debug, Clone, PartialEq)]
pub struct SavedComparison {
    pub name: String,
    pub note: Option<String>,
    pub user: String,
    pub saved_at: i64,
    pub plans: Vec<i64>,
}

impl Store {
    /// Newest first.
    pub fn comparisons(&self) -> Result<Vec<SavedComparison>> {
        let sql = "SELECT name, note, user, saved_at,
                   (SELECT json_group_array(plan_id ORDER BY position) FROM comparison_plans
                       WHERE comparison_id = id)
                   FROM comparisons ORDER BY id DESC";
        self.rows(sql, [], |row| {
            Ok(SavedComparison {
                name: row.get(0)?,
                note: row.get(1)?,
                user: row.get(2)?,
                saved_at: row.get(3)?,
                plans: json_column(row, 4)?,
            })
        })
    }

    pub fn comparison(&self, name: &str) -> Result<SavedComparison> {
        let all = self.comparisons()?;
        let names: Vec<String> = all.iter().map(|saved| saved.name.clone()).collect();
        all.into_iter().find(|saved| saved.name == name).ok_or_else(|| match names.is_empty() {
            true => Error::input("no comparison is saved yet")
                .hint("Save one with `gridkeep compare PLAN PLAN --save NAME`"),
            false => Error::unknown("saved comparison", name, &names),
        })
    }

    pub fn save_comparison(&self, name: &str, note: Option<&str>, plans: &[i64]) -> Result<()> {
        self.write(|transaction| {
            let sql = "INSERT OR IGNORE INTO comparisons (name, note, user, saved_at)
                       VALUES (?1, ?2, ?3, ?4)";
            if transaction.execute(sql, params![name, note, user(), now()])? == 0 {
                return Err(Error::input(format!("a comparison is already saved as \"{name}\""))
                    .hint("Choose another name, or delete that one"));
            }
            let id = transaction.last_insert_rowid();
            for (position, plan) in (1..).zip(plans) {
                transaction.execute(
                    "INSERT INTO comparison_plans VALUES (?1, ?2, ?3)",
                    [id, position, *plan],
                )?;
            }
            Ok(())
        })
    }

    pub fn delete_comparison(&self, name: &str) -> Result<()> {
        self.comparison(name)?;
        self.write(|transaction| {
            Ok(transaction.execute("DELETE FROM comparisons WHERE name = ?1", [name]).map(drop)?)
        })
    }
}
