//! Which of a feeder's rows came from a network, and which from its user.

use rustc_hash::FxHashSet;

use super::table;
use crate::error::Result;
use crate::model::table::{Kind, Value};
use crate::store::Store;

impl Store {
    /// The finished imports that traced a network.
    pub fn network_imports(&self) -> Result<Vec<i64>> {
        self.rows("SELECT id FROM imports WHERE state = 'done' AND is_network", [], |row| {
            row.get(0)
        })
    }

    /// The keys of a feeder's rows that a network was the first to bring, whoever changed them since.
    pub fn traced_keys(&self, kind: Kind, feeder: &str) -> Result<FxHashSet<Vec<Value>>> {
        let key: Vec<&str> = kind.key().iter().map(|&place| kind.fields()[place].name).collect();
        let sql = format!(
            "SELECT {0} FROM {1} WHERE feeder = ?1 AND import_id IN finished_imports GROUP BY {0}
             HAVING min(import_id) IN (SELECT id FROM imports WHERE is_network)",
            key.join(", "),
            table(kind)
        );
        let keys =
            self.rows(&sql, [feeder], |row| (0..key.len()).map(|at| row.get(at)).collect())?;
        Ok(keys.into_iter().collect())
    }
}
