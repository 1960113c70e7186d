//! Names, for pick lists and messages.

use super::Store;
use crate::error::Result;

impl Store {
    /// The values that a setting with this `value_name` can take. Empty if it is not a name.
    pub fn names(&self, value_name: &str) -> Result<Vec<String>> {
        let sql = match value_name {
            "FEEDER" => "SELECT DISTINCT feeder FROM sections UNION SELECT feeder FROM feeders",
            "AREA" => "SELECT DISTINCT area FROM feeders WHERE area IS NOT NULL ORDER BY 1",
            "TYPE" => "SELECT type FROM types ORDER BY 1",
            "LINE" => "SELECT line FROM lines ORDER BY 1",
            "SYSTEM" => "SELECT DISTINCT system FROM generators ORDER BY 1",
            "COMPARISON" => "SELECT name FROM comparisons ORDER BY id DESC",
            _ => return Ok(Vec::new()),
        };
        self.rows(sql, [], |row| row.get(0))
    }

    /// The feeders that have sections, and so can be given a distribution plan.
    pub fn feeders_with_sections(&self) -> Result<Vec<String>> {
        self.rows("SELECT DISTINCT feeder FROM sections ORDER BY 1", [], |row| row.get(0))
    }

    /// "equipment from poles.csv, by ana".
    pub fn import_in_words(&self, import: i64) -> Result<String> {
        let sql =
            "SELECT format('%s from %s, by %s', kinds, source, user) FROM imports WHERE id = ?1";
        Ok(self.rows(sql, [import], |row| row.get(0))?.pop().unwrap_or_default())
    }

    pub fn has_imports(&self) -> Result<bool> {
        Ok(self.connection.query_row(
            "SELECT EXISTS (SELECT 1 FROM finished_imports)",
            [],
            |row| row.get(0),
        )?)
    }
}
