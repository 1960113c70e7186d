//! The records that calibrations read beside the outages: lifetimes, service dates and work done.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use rusqlite::Row;

use super::Store;
use crate::error::Result;

/// An asset's time in service. Unlike a feeder's assets, these include the retired.
#[derive(Debug, Clone)]
pub struct Service {
    pub equipment: String,
    pub kind: String,
    pub quantity: f64,
    pub installed: Option<NaiveDate>,
    pub retired: Option<NaiveDate>,
}

/// A row of `lifetimes`. A count of one is no count.
pub struct LifetimeRow {
    pub age: f64,
    pub failed: bool,
    pub entry: f64,
    pub count: Option<u32>,
    pub last_good: Option<f64>,
}

fn date(row: &Row, column: usize) -> rusqlite::Result<Option<NaiveDate>> {
    Ok(row.get_ref(column)?.as_str_or_null()?.and_then(|text| text.parse().ok()))
}

impl Store {
    /// By group, each in the order of its ages, as `convert` makes them. Rows of no units are left out.
    pub fn lifetimes<T>(
        &self,
        convert: impl Fn(LifetimeRow) -> T,
    ) -> Result<BTreeMap<Option<String>, Vec<T>>> {
        let sql = r#"SELECT nullif("group", ''), age, failed, coalesce(entry_age, 0.0), nullif(count, 1), last_good_age
                     FROM lifetimes WHERE count IS NOT 0 ORDER BY 2, 3, 4, 5, 6"#;
        let mut groups: BTreeMap<Option<String>, Vec<T>> = BTreeMap::new();
        self.rows(sql, [], |row| {
            let (age, failed, entry) = (row.get(1)?, row.get(2)?, row.get(3)?);
            let read =
                LifetimeRow { age, failed, entry, count: row.get(4)?, last_good: row.get(5)? };
            groups.entry(row.get(0)?).or_default().push(convert(read));
            Ok(())
        })?;
        Ok(groups)
    }

    /// In order of name.
    pub fn service_records(&self, feeder: &str) -> Result<Vec<Service>> {
        let sql = "SELECT equipment, type, coalesce(quantity, 1.0), installed, retired
                   FROM equipment WHERE feeder = ?1 ORDER BY equipment";
        self.rows(sql, [feeder], |row| {
            let (installed, retired) = (date(row, 3)?, date(row, 4)?);
            Ok(Service {
                equipment: row.get(0)?,
                kind: row.get(1)?,
                quantity: row.get(2)?,
                installed,
                retired,
            })
        })
    }

    /// In km, where known.
    pub fn feeder_lengths(&self) -> Result<BTreeMap<String, f64>> {
        self.by_feeder("SELECT feeder, length_km FROM feeders WHERE length_km IS NOT NULL")
    }

    /// Vegetation faults a year as imported, where known.
    pub fn given_vegetation_rates(&self) -> Result<BTreeMap<String, f64>> {
        self.by_feeder(
            "SELECT feeder, vegetation_rate FROM feeders WHERE vegetation_rate IS NOT NULL",
        )
    }

    fn by_feeder(&self, sql: &str) -> Result<BTreeMap<String, f64>> {
        Ok(self.rows(sql, [], |row| Ok((row.get(0)?, row.get(1)?)))?.into_iter().collect())
    }
}
