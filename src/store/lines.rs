//! Transmission lines and their events.

use super::Store;
use crate::error::{Error, Result};
use crate::model::line::{Line, WorkPrices};

impl Store {
    /// The line of that name, or every line, in order of name.
    pub fn lines(&self, name: Option<&str>) -> Result<Vec<Line>> {
        let sql = "SELECT line, base_payment, observed_years, inspection_days, wait_hours,
                   ifnull(inspection_cost, 0), ifnull(live_cost, 0), ifnull(outage_cost, 0)
                   FROM lines WHERE ?1 IS NULL OR line = ?1 ORDER BY line";
        let mut lines = self.rows(sql, [name], |row| {
            Ok(Line {
                name: row.get(0)?,
                base_payment: row.get(1)?,
                observed_years: row.get(2)?,
                inspection_days: row.get(3)?,
                wait_hours: row.get(4)?,
                prices: WorkPrices {
                    inspection: row.get(5)?,
                    live_job: row.get(6)?,
                    outage_job: row.get(7)?,
                },
                ..Line::default()
            })
        })?;
        lines.iter_mut().try_for_each(|line| self.add_events(line))?;
        Ok(lines)
    }

    fn add_events(&self, line: &mut Line) -> Result<()> {
        // A fixed order gives the same sums, in whatever order the events were imported.
        let sql = "SELECT kind, ifnull(count, 1), hours FROM line_events WHERE line = ?1
                   ORDER BY 1, 2, 3";
        let events: Vec<(String, i64, f64)> = self.rows(sql, [&line.name], |row| row.try_into())?;
        for (kind, count, hours) in events {
            match (line.events_mut(&kind), u64::try_from(count)) {
                (Some(durations), Ok(count)) => durations.add(count, hours),
                _ => {
                    return Err(Error::input(format!(
                        "line {} has {count} events of the kind \"{kind}\", which cannot be",
                        line.name
                    ))
                    .hint("Import its line_events again with --replace")
                    .setting("replace"));
                }
            }
        }
        Ok(())
    }

    /// Lines that have events and no row in `lines`.
    pub fn undescribed_lines(&self) -> Result<Vec<String>> {
        self.rows(
            "SELECT line FROM line_events EXCEPT SELECT line FROM lines ORDER BY 1",
            [],
            |row| row.get(0),
        )
    }
}
