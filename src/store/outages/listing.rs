//! The history as a list in which any place can be reached at once.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use chrono::NaiveDate;
use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::model::cause::Classifier;
use crate::model::outage::{
    Order, Outage, OutageFilter, OutageSummary, Ranking, SECONDS_A_DAY, Search, SortKey, midnight,
};
use crate::progress::Progress;
use crate::store::Store;

/// The row ids of this many days are remembered, so that scrolling reads only the rows on the
/// screen.
const DAYS_REMEMBERED: usize = 64;

/// Rows in ascending order.
#[derive(Clone)]
enum Places {
    /// By start: each day, and the number of rows up to its end. Nothing is read to make it.
    Days(Arc<[(NaiveDate, usize)]>),
    Rows(Arc<Vec<i64>>),
}

/// It holds no rows and no lock: each page is read when it is asked for.
#[derive(Clone)]
pub struct OutageListing {
    places: Places,
    is_descending: bool,
    classifier: Classifier,
    days: FxHashMap<NaiveDate, Vec<i64>>,
}

impl Store {
    /// Every order but that of time, and every filter but that of dates, costs one pass over the
    /// history.
    pub fn list_outages(
        &self,
        summary: &OutageSummary,
        filter: &OutageFilter,
        search: &Search,
        order: Order,
        progress: &Progress,
    ) -> Result<OutageListing> {
        let places = if order.key == SortKey::Start && filter.is_by_date_only() && search.is_empty()
        {
            let days = summary.days.iter().filter(|(day, _)| filter.covers(**day));
            let running = days.scan(0, |rows, (day, tally)| {
                *rows += tally.rows() as usize;
                Some((*day, *rows))
            });
            Places::Days(running.collect())
        } else {
            let empty = || (Ranking::new(order.key), search.clone());
            let parts =
                self.fold_outages(filter, progress, empty, |(ranking, search), row, outage| {
                    if search.finds(outage) {
                        ranking.add(row, outage);
                    }
                })?;
            Places::Rows(Arc::new(Ranking::sorted(
                parts.into_iter().map(|(ranking, _)| ranking).collect(),
            )))
        };
        let (is_descending, classifier) = (order.is_descending, self.classifier()?);
        Ok(OutageListing { places, is_descending, classifier, days: FxHashMap::default() })
    }
}

fn changed() -> Error {
    Error::failed("an import has changed the history since this list was made")
        .hint("Open it again")
}

impl OutageListing {
    pub fn count(&self) -> usize {
        match &self.places {
            Places::Days(days) => days.last().map_or(0, |(_, rows)| *rows),
            Places::Rows(rows) => rows.len(),
        }
    }

    /// The same rows, in either direction.
    pub fn turned(&self, is_descending: bool) -> Self {
        Self { is_descending, ..self.clone() }
    }

    pub fn page<T>(
        &mut self,
        store: &Store,
        range: Range<usize>,
        make: impl Fn(&Outage) -> T,
    ) -> Result<Vec<T>> {
        let count = self.count();
        store.consistently(|| {
            let mut page = Vec::new();
            for place in range.start..range.end.min(count) {
                let row =
                    self.row_id(store, if self.is_descending { count - 1 - place } else { place })?;
                let found = store.query_outages(
                    "WHERE row_id = ?1",
                    &[&row],
                    &mut self.classifier,
                    |_, outage| {
                        page.push(make(outage));
                        ControlFlow::Break(())
                    },
                )?;
                found.break_value().ok_or_else(changed)?;
            }
            Ok(page)
        })
    }

    fn row_id(&mut self, store: &Store, place: usize) -> Result<i64> {
        let days = match &self.places {
            Places::Rows(rows) => return Ok(rows[place]),
            Places::Days(days) => days,
        };
        let position = days.partition_point(|(_, rows)| *rows <= place);
        let ((day, through), before) =
            (days[position], position.checked_sub(1).map_or(0, |earlier| days[earlier].1));
        if !self.days.contains_key(&day) {
            let sql = "SELECT row_id FROM outages WHERE start >= ?1 AND start < ?2
                       ORDER BY start, row_id";
            let rows = store
                .rows(sql, [midnight(day), midnight(day) + SECONDS_A_DAY], |row| row.get(0))?;
            if rows.len() != through - before {
                return Err(changed());
            }
            if self.days.len() >= DAYS_REMEMBERED {
                self.days.clear();
            }
            self.days.insert(day, rows);
        }
        Ok(self.days[&day][place - before])
    }
}
