//! Imported rates that an applied calibration hides.

use super::Store;
use super::runs::RunRecord;
use crate::error::Result;

/// A table's columns that give a rate, and the calibrated values that take their place.
struct Masking {
    view: &'static str,
    rows: &'static str,
    key: &'static str,
    columns: &'static [&'static str],
    /// Holds for a row `new` and a value `applied` that hides it.
    hides: &'static str,
}

const MASKINGS: &[Masking] = &[
    Masking {
        view: "equipment",
        rows: "equipment_rows",
        key: "feeder, equipment",
        columns: &["failure_rate", "quantity", "type"],
        hides: "parameter = 'asset_rate' AND owner = new.feeder AND name = new.equipment",
    },
    Masking {
        view: "equipment",
        rows: "equipment_rows",
        key: "feeder, equipment",
        columns: &["repair_hours"],
        hides: "parameter = 'asset_repair_hours' AND owner = new.feeder AND name = new.equipment",
    },
    Masking {
        view: "types",
        rows: "type_rows",
        key: "type",
        columns: &["repair_hours"],
        hides: "parameter = 'asset_repair_hours' AND (owner, name) IN
                (SELECT feeder, equipment FROM equipment e WHERE e.type = new.type)",
    },
    Masking {
        view: "sections",
        rows: "section_rows",
        key: "feeder, section",
        columns: &["base_rate"],
        hides: "parameter = 'section_rate' AND owner = new.feeder AND name = new.section",
    },
    Masking {
        view: "types",
        rows: "type_rows",
        key: "type",
        columns: &["failure_rate"],
        hides: "(parameter = 'type_rate' AND owner = new.type OR parameter = 'asset_rate'
                AND (owner, name) IN (SELECT feeder, equipment FROM equipment e
                                      WHERE e.type = new.type AND e.failure_rate IS NULL))",
    },
    Masking {
        view: "types",
        rows: "type_rows",
        key: "type",
        columns: &["new_rate"],
        hides: "parameter = 'type_new_rate' AND owner = new.type",
    },
    Masking {
        view: "actions",
        rows: "action_rows",
        key: "type, action",
        columns: &["multiplier"],
        hides: "parameter = 'action_multiplier' AND owner = new.type AND name = new.action",
    },
    Masking {
        view: "feeders",
        rows: "feeder_rows",
        key: "feeder",
        columns: &["vegetation_rate"],
        hides: "parameter = 'vegetation_faults' AND owner = new.feeder",
    },
    Masking {
        view: "generators",
        rows: "generator_rows",
        key: "system, unit",
        columns: &["forced_outage_rate"],
        hides: "parameter = 'forced_outage_rate' AND owner = new.system AND name = new.unit",
    },
];

/// Rows whose rate an import changed after a calibration that still stands in for it.
#[derive(Debug, Clone)]
pub struct MaskedRows {
    pub import: i64,
    pub table: &'static str,
    pub count: usize,
}

impl Store {
    /// The corrections that have no effect while this calibration is applied.
    pub fn masked_by(&self, calibration: &RunRecord) -> Result<Vec<MaskedRows>> {
        let known = serde_json::to_string(&calibration.imports())?;
        let mut found = Vec::new();
        for Masking { view, rows, key, columns, hides } in MASKINGS {
            let same = |names: &mut dyn Iterator<Item = &str>| {
                names
                    .map(|name| format!("old.{name} IS new.{name}"))
                    .collect::<Vec<_>>()
                    .join(" AND ")
            };
            let (same_key, same_rate) =
                (same(&mut key.split(", ")), same(&mut columns.iter().copied()));
            let sql = format!(
                "WITH known AS (SELECT value FROM json_each(?1))
                 SELECT import_id, count(*) FROM {view} new WHERE import_id NOT IN known
                 AND NOT EXISTS (SELECT 1 FROM {rows} old WHERE {same_key} AND {same_rate}
                     AND old.import_id IN known AND coalesce(old.replaced_by, 0) NOT IN known)
                 AND EXISTS (SELECT 1 FROM applied_values applied WHERE {hides}
                     AND application_id = (SELECT id FROM applications WHERE run_id = ?2))
                 GROUP BY 1"
            );
            found.extend(self.rows(&sql, rusqlite::params![known, calibration.id], |row| {
                Ok(MaskedRows {
                    import: row.get(0)?,
                    table: view,
                    count: row.get::<_, u32>(1)? as usize,
                })
            })?);
        }
        Ok(found)
    }
}
