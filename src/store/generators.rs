//! Generating units, their load and their forced outages.

use super::Store;
use crate::error::Result;
use crate::model::generator::{ForcedOutage, Unit};

impl Store {
    /// In the order in which they were first imported, with the rates of their own column.
    pub fn units(&self, system: &str) -> Result<Vec<Unit>> {
        let sql = r#"
            SELECT unit, capacity_mw, forced_outage_rate, cost_per_mwh, maintenance_weeks, plant, crew,
                   earliest_week, latest_week, "after"
            FROM generators AS standing WHERE system = ?1
            ORDER BY (SELECT min(row_id) FROM generator_rows WHERE system = ?1 AND unit = standing.unit)"#;
        self.rows(sql, [system], |row| {
            let week = |column: usize| {
                Ok::<_, rusqlite::Error>(
                    row.get::<_, Option<u32>>(column)?.map(|week| week as usize),
                )
            };
            Ok(Unit {
                name: row.get(0)?,
                capacity_mw: row.get(1)?,
                forced_outage_rate: row.get(2)?,
                cost_per_mwh: row.get(3)?,
                maintenance_weeks: week(4)?.unwrap_or(0),
                plant: row.get(5)?,
                crew: row.get(6)?,
                earliest_week: week(7)?,
                latest_week: week(8)?,
                after: row.get(9)?,
            })
        })
    }

    /// Each hour's number and megawatts, in order.
    pub fn hourly_load(&self, system: &str) -> Result<Vec<(i64, f64)>> {
        let sql = "SELECT hour, mw FROM load WHERE system = ?1 ORDER BY hour";
        self.rows(sql, [system], |row| Ok((row.get(0)?, row.get(1)?)))
    }

    /// In order of unit and time.
    pub fn forced_outages(&self, system: &str) -> Result<Vec<ForcedOutage>> {
        let sql = r#"SELECT unit, start, "end" FROM generator_outages WHERE system = ?1 ORDER BY 1, 2, 3"#;
        self.rows(sql, [system], |row| {
            Ok(ForcedOutage { unit: row.get(0)?, start: row.get(1)?, end: row.get(2)? })
        })
    }
}
