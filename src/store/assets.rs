//! What the history says of one asset.

use super::Store;
use crate::error::Result;

/// One outage that names an asset.
#[derive(Debug, Clone)]
pub struct AssetOutage {
    /// The local clock, in seconds from 1970-01-01 00:00.
    pub start: i64,
    pub minutes: Option<f64>,
    pub customers: Option<i64>,
    pub cause: Option<String>,
}

impl Store {
    /// From the latest. It reads the whole history, which has no index by asset.
    pub fn outages_of_asset(&self, feeder: &str, equipment: &str) -> Result<Vec<AssetOutage>> {
        let sql = r#"SELECT start, coalesce(minutes, ("end" - start) / 60.0), customers, cause
                     FROM outages WHERE feeder = ?1 AND equipment = ?2 ORDER BY +start DESC"#;
        self.rows(sql, [feeder, equipment], |row| {
            Ok(AssetOutage {
                start: row.get(0)?,
                minutes: row.get(1)?,
                customers: row.get(2)?,
                cause: row.get(3)?,
            })
        })
    }
}
