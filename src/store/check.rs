//! Verifying a database.

use serde_json::Value;

use super::{Packed, Store};
use crate::error::Result;

impl Store {
    /// What is wrong with the file, if anything.
    pub fn faults(&self) -> Result<Vec<String>> {
        // A badly damaged file fails the check itself.
        let pages = self.rows("PRAGMA integrity_check(20)", [], |row| row.get::<_, String>(0));
        let mut faults = pages.unwrap_or_else(|_| vec!["some pages cannot be read".to_string()]);
        faults.retain(|line| line != "ok");
        if !faults.is_empty() {
            return Ok(faults);
        }
        let orphans = "SELECT format('%d rows of %s refer to missing rows of %s', count(*),
                           \"table\", parent)
                       FROM pragma_foreign_key_check GROUP BY \"table\", parent";
        faults.extend(self.rows(orphans, [], |row| row.get::<_, String>(0))?);
        let packed = "
            SELECT 'the inputs of run ' || (SELECT min(id) FROM runs WHERE snapshot = digest),
                content FROM snapshots
            UNION ALL SELECT 'the result of run ' || run_id, content FROM run_summaries
            UNION ALL SELECT 'the schedule of plan ' || plan_id, content FROM plan_schedules";
        let unreadable = self.rows(packed, [], |row| {
            let is_whole = Packed(row.get(1)?).unpack::<serde::de::IgnoredAny>().is_ok();
            Ok((!is_whole).then_some(row.get::<_, Option<String>>(0)?.unwrap_or_default()))
        })?;
        faults
            .extend(unreadable.into_iter().flatten().map(|what| format!("{what} cannot be read")));
        let figures = self.rows("SELECT id, figures FROM plans", [], |row| {
            Ok((row.get::<_, i64>(0)?, row.get::<_, String>(1)?))
        })?;
        let broken =
            figures.iter().filter(|(_, text)| serde_json::from_str::<Value>(text).is_err());
        faults.extend(broken.map(|(plan, _)| format!("the figures of plan {plan} cannot be read")));
        Ok(faults)
    }
}
