//! Reading the outage history, which may hold many millions of rows.

mod summary;

use std::ops::ControlFlow;

use chrono::NaiveDate;
use rusqlite::{OptionalExtension, Row, ToSql};

use super::Store;
use crate::error::{Error, Result};
use crate::model::cause::Classifier;
use crate::model::outage::{Outage, OutageFilter, SECONDS_A_DAY, clock, midnight};
use crate::progress::Progress;

const SELECT: &str = r#"SELECT row_id, id, start, coalesce(minutes, ("end" - start) / 60.0), customers,
    customer_minutes, feeder, equipment, area, served, cause, planned, excluded FROM outages"#;

/// Reading a row through the index costs about as much as scanning this many.
const INDEX_COST: i64 = 8;

const ROWS_BETWEEN_REPORTS: usize = 16_384;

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

    /// Streams the chosen outages, in no particular order. It fails if `progress` is stopped.
    pub fn each_outage(
        &self,
        filter: &OutageFilter,
        progress: &Progress,
        mut visit: impl FnMut(&Outage),
    ) -> Result<()> {
        self.scan_outages(filter, 0, progress, |_, outage| visit(outage))
    }

    /// The same for the rows after `after_row`, each with its row id.
    fn scan_outages(
        &self,
        filter: &OutageFilter,
        after_row: i64,
        progress: &Progress,
        mut visit: impl FnMut(i64, &Outage),
    ) -> Result<()> {
        let from = filter.from.map_or(i64::MIN, midnight);
        let until = filter.to.map_or(i64::MAX, |to| midnight(to) + SECONDS_A_DAY);
        let last_row = self.last_outage_row()?;
        let is_narrow = (filter.from.is_some() || filter.to.is_some()) && {
            let sql = "SELECT count(*) < ?3 FROM (SELECT 1 FROM outage_rows WHERE start >= ?1 AND start < ?2 LIMIT ?3)";
            self.connection.query_row(sql, [from, until, last_row / INDEX_COST], |row| row.get(0))?
        };
        // A unary plus keeps SQLite from searching by that column.
        let (start, row_id) = if is_narrow { ("start", "+row_id") } else { ("+start", "row_id") };
        let clauses = format!(
            "WHERE {start} >= ?1 AND {start} < ?2 AND {row_id} > ?3 AND (?4 IS NULL OR feeder = ?4)
             AND (?5 IS NULL OR area = ?5 OR (area IS NULL AND feeder IN (SELECT feeder FROM feeders WHERE area = ?5)))"
        );
        let parameters: [&dyn ToSql; 5] = [&from, &until, &after_row, &filter.feeder, &filter.area];
        let mut seen = 0;
        let ending = self.query_outages(&clauses, &parameters, &mut self.classifier()?, |row, outage| {
            if filter.cause.is_none_or(|class| class == outage.class) {
                visit(row, outage);
            }
            seen += 1;
            if seen % ROWS_BETWEEN_REPORTS == 0 {
                let done = if is_narrow { seen } else { (row - after_row) as usize };
                progress.advance(done, (last_row - after_row) as usize);
                if progress.stopped() {
                    return ControlFlow::Break(());
                }
            }
            ControlFlow::Continue(())
        })?;
        if ending.is_break() { Err(Error::failed("stopped before the whole outage history was read")) } else { Ok(()) }
    }

    fn last_outage_row(&self) -> Result<i64> {
        Ok(self.connection.query_row("SELECT coalesce(max(row_id), 0) FROM outage_rows", [], |row| row.get(0))?)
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
