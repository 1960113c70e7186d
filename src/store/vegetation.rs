//! What is known of each feeder for planning its trimming.

use chrono::NaiveDate;

use super::Store;
use crate::error::Result;

/// A feeder's row of the `feeders` table, all empty if it has none.
#[derive(Debug, Clone, Default)]
pub struct FeederRecord {
    pub name: String,
    pub area: Option<String>,
    /// Its own column, else the sum over its classes, else that over its sections.
    pub customers: Option<f64>,
    pub length_km: Option<f64>,
    /// Its own column, else the sum over its sections.
    pub demand_kw: Option<f64>,
    /// Residential, commercial and industrial customers.
    pub classes: [f64; 3],
    pub trim_cost_per_km: Option<f64>,
    pub vegetation_rate: Option<f64>,
    pub restore_hours: Option<f64>,
    pub last_trimmed: Option<NaiveDate>,
}

impl Store {
    /// In order of name: every feeder that has a row, sections or a forecast of vegetation faults.
    pub fn vegetation_feeders(&self) -> Result<Vec<FeederRecord>> {
        let sql = "
            WITH served AS (
                SELECT feeder, total(customers) AS on_sections, sum(demand_kw) AS sections_kw
                FROM sections GROUP BY feeder),
            named AS (
                SELECT feeder FROM feeders UNION SELECT feeder FROM served
                UNION SELECT owner FROM applied_values WHERE parameter = 'vegetation_chance')
            SELECT feeder, area, customers, on_sections, length_km,
                   coalesce(demand_kw, nullif(sections_kw, 0)), residential, commercial, industrial,
                   trim_cost_per_km, vegetation_rate, restore_hours, last_trimmed
            FROM named LEFT JOIN feeders USING (feeder) LEFT JOIN served USING (feeder)
            ORDER BY feeder";
        self.rows(sql, [], |row| {
            let classes: [Option<f64>; 3] = [row.get(6)?, row.get(7)?, row.get(8)?];
            let classes = classes.map(Option::unwrap_or_default);
            let counts: [Option<f64>; 3] = [row.get(2)?, Some(classes.iter().sum()), row.get(3)?];
            Ok(FeederRecord {
                name: row.get(0)?,
                area: row.get(1)?,
                customers: counts.into_iter().flatten().find(|count| *count > 0.0),
                length_km: row.get(4)?,
                demand_kw: row.get(5)?,
                classes,
                trim_cost_per_km: row.get(9)?,
                vegetation_rate: row.get(10)?,
                restore_hours: row.get(11)?,
                last_trimmed: row.get::<_, Option<String>>(12)?.and_then(|date| date.parse().ok()),
            })
        })
    }
}
