//! The summary of a long history is kept in the database. That of a short one is made when asked
//! for.

use rusqlite::OptionalExtension;
use serde::{Deserialize, Serialize};

use super::scan::{Meter, Route};
use crate::error::Result;
use crate::model::outage::{KnownFeeder, OutageFilter, OutageSummary};
use crate::progress::Progress;
use crate::store::{Packed, Store};

/// A shorter history is read in a few hundredths of a second.
const FEWEST_ROWS_KEPT: i64 = 20_000;

/// What a summary was made from.
#[derive(Default, Serialize, Deserialize)]
struct Kept {
    version: String,
    imports: Vec<i64>,
    last_row: i64,
    /// The user's own, as words and class.
    cause_rules: Vec<(String, String)>,
    summary: OutageSummary,
}

impl Store {
    /// Always that of the history as it stands: a kept summary is used only as far as it is true.
    pub fn outage_summary(&self, progress: &Progress) -> Result<OutageSummary> {
        Ok(self.consistently(|| self.summarise(progress))?.0.summary)
    }

    /// The same, for a reader. If a long history had to be read, as after an upgrade, it asks for a
    /// `writer` to keep the result. Without one, the next reader does the work again.
    pub fn outage_summary_kept_by(
        &self,
        writer: impl FnOnce() -> Result<Store>,
        progress: &Progress,
    ) -> Result<OutageSummary> {
        let (kept, is_worth_keeping) = self.consistently(|| self.summarise(progress))?;
        if is_worth_keeping {
            let _ = writer().and_then(|writer| writer.keep(&kept));
        }
        Ok(kept.summary)
    }

    /// Call it when an import of outages has finished or been undone, so that the screens open at
    /// once. After an import that only added rows, it reads only those.
    pub fn keep_outage_summary(&self, progress: &Progress) -> Result<()> {
        let (kept, is_worth_keeping) = self.consistently(|| self.summarise(progress))?;
        if is_worth_keeping { self.keep(&kept) } else { Ok(()) }
    }

    fn keep(&self, kept: &Kept) -> Result<()> {
        let content = Packed::new(kept)?;
        let sql = "INSERT OR REPLACE INTO outage_summary (id, content) VALUES (1, ?1)";
        self.write(|transaction| Ok(transaction.execute(sql, [&content.0]).map(drop)?))
    }

    /// Each finished import of outages, and how many rows it changed or removed.
    pub(super) fn outage_imports(&self) -> Result<Vec<(i64, i64)>> {
        let sql = "SELECT id, updated + removed FROM imports
                   WHERE state = 'done' AND ',' || kinds || ',' LIKE '%,outages,%' ORDER BY id";
        self.rows(sql, [], |row| Ok((row.get(0)?, row.get(1)?)))
    }

    fn summarise(&self, progress: &Progress) -> Result<(Kept, bool)> {
        let imports = self.outage_imports()?;
        let ids: Vec<i64> = imports.iter().map(|(id, _)| *id).collect();
        let version = env!("CARGO_PKG_VERSION").to_string();
        // Imports take turns, so the rows of a later one all follow those of an earlier one.
        let only_grew = |kept: &Kept| {
            ids.starts_with(&kept.imports)
                && imports[kept.imports.len()..].iter().all(|(_, changed)| *changed == 0)
        };
        let cause_rules = self.cause_rules()?;
        let is_classed_alike =
            |kept: &Kept| kept.summary.further_causes.is_empty() || kept.cause_rules == cause_rules;
        let kept = self
            .kept_summary()?
            .filter(|kept| kept.version == version && only_grew(kept) && is_classed_alike(kept));
        let Kept { mut summary, mut last_row, imports: covered, .. } = kept.unwrap_or_default();
        let has_changed = covered != ids;
        if has_changed {
            let rows = last_row + 1..self.last_outage_row()? + 1;
            let (filter, meter) = (
                OutageFilter::default(),
                Meter::new("summing up the outage history", &rows, progress),
            );
            self.scan_outages(&filter, Route::Rows(rows), &meter, |row, outage| {
                summary.add(outage);
                last_row = last_row.max(row);
            })?;
        }
        Ok((
            Kept { version, imports: ids, last_row, cause_rules, summary },
            has_changed && last_row >= FEWEST_ROWS_KEPT,
        ))
    }

    /// One that cannot be read is as good as none, since it can be made again.
    fn kept_summary(&self) -> Result<Option<Kept>> {
        if self.last_outage_row()? < FEWEST_ROWS_KEPT {
            return Ok(None);
        }
        let content =
            self.connection.query_row("SELECT content FROM outage_summary", [], |row| row.get(0));
        Ok(content.optional()?.and_then(|content| Packed(content).unpack().ok()))
    }

    /// The feeders and the areas that outages name, as far as that is known without a long read.
    pub fn places_in_outages(&self) -> Result<[Vec<String>; 2]> {
        let summary = match self.last_outage_row()? < FEWEST_ROWS_KEPT {
            true => self.outage_summary(&Progress::default())?,
            false => self.kept_summary()?.unwrap_or_default().summary,
        };
        Ok([summary.feeders.into_keys().collect(), summary.areas.into_keys().collect()])
    }

    /// Every feeder of `feeders` and `sections`. Its customers come from the first, else the
    /// second.
    pub fn known_feeders(&self) -> Result<Vec<KnownFeeder>> {
        let sql = "
            SELECT feeder, max(area), coalesce(max(stated), max(summed)) FROM (
                SELECT feeder, area, nullif(customers, 0) AS stated, NULL AS summed FROM feeders
                UNION ALL
                SELECT feeder, NULL, NULL, nullif(sum(customers), 0) FROM sections GROUP BY feeder)
            GROUP BY feeder";
        self.rows(sql, [], |row| {
            Ok(KnownFeeder { name: row.get(0)?, area: row.get(1)?, customers: row.get(2)? })
        })
    }
}
