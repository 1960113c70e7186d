//! Reading the outage history, which may hold many millions of rows.
//!
//! `scan` streams the chosen rows, on several threads if asked. `listing` serves them a page at a
//! time, and `summary` keeps their totals so that screens open at once.

mod listing;
mod scan;
mod summary;

use std::ops::ControlFlow;

use chrono::NaiveDate;
pub use listing::OutageListing;
use rusqlite::{OptionalExtension, Row, ToSql};

use super::Store;
use crate::error::Result;
use crate::model::cause::Classifier;
use crate::model::outage::{Outage, clock};

const SELECT: &str = r#"SELECT row_id, id, start, coalesce(minutes, ("end" - start) / 60.0), customers,
    customer_minutes, feeder, equipment, area, served, cause, planned, excluded FROM outages"#;

fn read<'a>(row: &'a Row, classifier: &mut Classifier) -> rusqlite::Result<Outage<'a>> {
    let text = |column: usize| Ok::<_, rusqlite::Error>(row.get_ref(column)?.as_str_or_null()?);
    let flag = |column: usize| row.get::<_, Option<bool>>(column).map(Option::unwrap_or_default);
    let (cause, is_marked_planned) = (text(10)?, flag(11)?);
    Ok(Outage {
        id: text(1)?,
        start: row.get(2)?,
        minutes: row.get(3)?,
        customers: row.get(4)?,
        stated_customer_minutes: row.get(5)?,
        feeder: text(6)?,
        equipment: text(7)?,
        area: text(8)?,
        served: row.get(9)?,
        cause,
        class: classifier.class(cause, is_marked_planned),
        is_marked_planned,
        is_excluded: flag(12)?,
    })
}

impl Store {
    /// The days of the first and the last outage. None if there is no history.
    pub fn outage_span(&self) -> Result<Option<(NaiveDate, NaiveDate)>> {
        let end = |order: &str| {
            let sql = format!("SELECT start FROM outages ORDER BY start {order} LIMIT 1");
            self.connection.query_row(&sql, [], |row| Ok(clock(row.get(0)?).date())).optional()
        };
        Ok(end("ASC")?.zip(end("DESC")?))
    }

    fn last_outage_row(&self) -> Result<i64> {
        Ok(self.connection.query_row(
            "SELECT coalesce(max(row_id), 0) FROM outage_rows",
            [],
            |row| row.get(0),
        )?)
    }

    fn query_outages(
        &self,
        clauses: &str,
        parameters: &[&dyn ToSql],
        classifier: &mut Classifier,
        mut visit: impl FnMut(i64, &Outage) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let mut statement = self.connection.prepare_cached(&format!("{SELECT} {clauses}"))?;
        let mut rows = statement.query(parameters)?;
        while let Some(row) = rows.next()? {
            if visit(row.get(0)?, &read(row, classifier)?).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}
