//! What the history says of one asset.

use rustc_hash::FxHashMap;

use super::Store;
use crate::error::Result;
use crate::model::feeder::PART_MARK;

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
    /// The asset that stands for each line and switch that is no asset itself. One that is in
    /// service comes before one that is retired.
    pub fn assets_by_part(&self, feeder: &str) -> Result<FxHashMap<String, String>> {
        let sql = "SELECT equipment, parts, retired IS NULL FROM equipment WHERE feeder = ?1
                   ORDER BY retired IS NULL, retired, equipment";
        let assets: Vec<(String, Option<String>, bool)> =
            self.rows(sql, [feeder], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))?;
        let mut owners = FxHashMap::default();
        for (asset, parts, _) in &assets {
            let parts = parts.iter().flat_map(|parts| parts.split(PART_MARK));
            owners.extend(parts.map(|part| (part.trim().to_string(), asset.clone())));
        }
        assets.iter().filter(|(.., is_in_service)| *is_in_service).for_each(|(asset, ..)| {
            owners.remove(asset);
        });
        Ok(owners)
    }

    /// From the latest. It reads the whole history, which has no index by asset.
    pub fn outages_of_asset(&self, feeder: &str, equipment: &str) -> Result<Vec<AssetOutage>> {
        let sql = r#"SELECT start, coalesce(minutes, ("end" - start) / 60.0), customers, cause
                     FROM outages WHERE feeder = ?1 AND equipment IN (SELECT value FROM json_each(?2))
                     ORDER BY +start DESC"#;
        let parts =
            self.assets_by_part(feeder)?.into_iter().filter(|(_, asset)| asset == equipment);
        let names: Vec<String> = parts.map(|(part, _)| part).chain([equipment.into()]).collect();
        self.rows(sql, [feeder, &serde_json::to_string(&names)?], |row| {
            Ok(AssetOutage {
                start: row.get(0)?,
                minutes: row.get(1)?,
                customers: row.get(2)?,
                cause: row.get(3)?,
            })
        })
    }
}
