//! Passing over the history: by the index for a short period, and otherwise on every core.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rusqlite::ToSql;

use crate::error::{Error, Result};
use crate::model::outage::{Outage, OutageFilter, SECONDS_A_DAY, midnight};
use crate::progress::Progress;
use crate::store::{Access, Store};

/// Reading a row through the index costs about as much as scanning this many.
const INDEX_COST: i64 = 8;

/// Fixed, so that sums are taken in the same order on any number of threads.
const ROWS_IN_A_PART: i64 = 250_000;

const ROWS_BETWEEN_REPORTS: usize = 4096;

const READING: &str = "reading the outage history";

pub(super) enum Route {
    ByStart,
    Rows(Range<i64>),
}

/// The progress of all the parts of one pass.
pub(super) struct Meter<'a> {
    progress: &'a Progress,
    done: AtomicUsize,
    total: usize,
}

impl<'a> Meter<'a> {
    pub fn new(message: &str, rows: &Range<i64>, progress: &'a Progress) -> Self {
        let total = (rows.end - rows.start).max(0) as usize;
        if total > ROWS_IN_A_PART as usize {
            progress.say(message);
        }
        Self { progress, done: AtomicUsize::new(0), total }
    }

    fn add(&self, rows: usize) -> ControlFlow<()> {
        self.progress.advance(self.done.fetch_add(rows, Ordering::Relaxed) + rows, self.total);
        if self.progress.stopped() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

fn starts(filter: &OutageFilter) -> Range<i64> {
    filter.from.map_or(i64::MIN, midnight)
        ..filter.to.map_or(i64::MAX, |to| midnight(to) + SECONDS_A_DAY)
}

impl Store {
    /// Streams the chosen outages, in no particular order. It fails if `progress` is stopped.
    pub fn each_outage(
        &self,
        filter: &OutageFilter,
        progress: &Progress,
        mut visit: impl FnMut(&Outage),
    ) -> Result<()> {
        let rows = 0..self.last_outage_row()? + 1;
        let meter = Meter::new(READING, &rows, progress);
        let route =
            if self.is_narrow(filter, rows.end)? { Route::ByStart } else { Route::Rows(rows) };
        let scanned = self.scan_outages(filter, route, &meter, |_, outage| visit(outage));
        self.confirm_undisturbed().and(scanned)
    }

    /// Folds the chosen outages, with their row ids, into one value for each part of the history.
    pub fn fold_outages<T: Send>(
        &self,
        filter: &OutageFilter,
        progress: &Progress,
        empty: impl Fn() -> T + Sync,
        add: impl Fn(&mut T, i64, &Outage) + Sync,
    ) -> Result<Vec<T>> {
        let imports = self.outage_imports()?;
        let rows = 0..self.last_outage_row()? + 1;
        let meter = Meter::new(READING, &rows, progress);
        let fold = |store: &Store, route: Route| {
            let mut value = empty();
            store
                .scan_outages(filter, route, &meter, |row, outage| add(&mut value, row, outage))
                .map(|()| value)
        };
        if self.is_narrow(filter, rows.end)? {
            return Ok(vec![fold(self, Route::ByStart)?]);
        }
        if rows.end <= ROWS_IN_A_PART {
            return Ok(vec![fold(self, Route::Rows(rows))?]);
        }
        let (path, firsts) =
            (self.path(), rows.step_by(ROWS_IN_A_PART as usize).collect::<Vec<_>>());
        let parts = firsts.into_par_iter().map(|first| {
            meter.add(0).continue_value().ok_or_else(stopped)?;
            fold(&Store::open(path, Access::Read)?, Route::Rows(first..first + ROWS_IN_A_PART))
        });
        let parts = parts.collect::<Result<Vec<T>>>()?;
        // Each part had its own view of the database.
        match Store::open(path, Access::Read)?.outage_imports()? == imports {
            true => Ok(parts),
            false => {
                Err(Error::failed("an import changed the outage history while it was being read")
                    .hint("Try again"))
            }
        }
    }

    fn is_narrow(&self, filter: &OutageFilter, rows: i64) -> Result<bool> {
        if filter.from.is_none() && filter.to.is_none() {
            return Ok(false);
        }
        let sql = "SELECT count(*) < ?3
                   FROM (SELECT 1 FROM outage_rows WHERE start >= ?1 AND start < ?2 LIMIT ?3)";
        let starts = starts(filter);
        Ok(self.connection.query_row(
            sql,
            [starts.start, starts.end, rows / INDEX_COST],
            |row| row.get(0),
        )?)
    }

    pub(super) fn scan_outages(
        &self,
        filter: &OutageFilter,
        route: Route,
        meter: &Meter,
        mut visit: impl FnMut(i64, &Outage),
    ) -> Result<()> {
        // A unary plus keeps SQLite from searching by that column.
        let (start, row_id, rows) = match &route {
            Route::ByStart => ("start", "+row_id", 0..i64::MAX),
            Route::Rows(rows) => ("+start", "row_id", rows.clone()),
        };
        let clauses = format!(
            "WHERE {start} >= ?1 AND {start} < ?2 AND {row_id} >= ?3 AND {row_id} < ?4
                 AND (?5 IS NULL OR feeder = ?5)
                 AND (?6 IS NULL OR area = ?6
                     OR (area IS NULL AND feeder IN (SELECT feeder FROM feeders WHERE area = ?6)))"
        );
        let starts = starts(filter);
        let parameters: [&dyn ToSql; 6] =
            [&starts.start, &starts.end, &rows.start, &rows.end, &filter.feeder, &filter.area];
        let (mut seen, mut reported) = (0, rows.start);
        let ending =
            self.query_outages(&clauses, &parameters, &mut self.classifier()?, |row, outage| {
                if filter.cause.is_none_or(|class| class == outage.class) {
                    visit(row, outage);
                }
                seen += 1;
                match route {
                    _ if seen % ROWS_BETWEEN_REPORTS != 0 => ControlFlow::Continue(()),
                    Route::ByStart => meter.add(ROWS_BETWEEN_REPORTS * INDEX_COST as usize),
                    Route::Rows(_) => {
                        meter.add((row - std::mem::replace(&mut reported, row)).max(0) as usize)
                    }
                }
            })?;
        if let Route::Rows(rows) = route {
            let _ = meter.add((rows.end - reported).max(0) as usize);
        }
        ending.continue_value().ok_or_else(stopped)
    }
}

fn stopped() -> Error {
    Error::failed("stopped before the whole outage history was read")
}
