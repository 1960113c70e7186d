//! What to say of records that come again: within one file, or after an earlier import.

use chrono::Datelike;

use crate::error::Result;
use crate::import::read::dates::DAY;
use crate::import::read::spelling::brief;
use crate::import::{Again, copies};
use crate::model::outage::clock;
use crate::model::table::{Changes, Kind, Value};
use crate::store::Store;
use crate::words::counted;

/// New outages that are compared with the stored ones around them.
const SAMPLED: usize = 40;
/// No two zones are further apart.
const WIDEST_SHIFT: i64 = 14 * 3600 + 60;

/// The rows of one file of outages that repeat each other.
pub(super) struct Repeats {
    drops: bool,
    count: usize,
    first: Option<String>,
}

impl Repeats {
    pub fn new(drops: bool) -> Self {
        Self { drops, count: 0, first: None }
    }

    /// `rows` are in order of time.
    pub fn see(&mut self, rows: &mut Vec<Vec<Value>>) {
        let [id, start] = ["id", "start"].map(|field| Kind::Outages.position(field));
        let mut are_repeats = copies::repeated_outages(rows).into_iter();
        rows.retain(|row| {
            // Without ids, equal rows are too often different outages to be worth a word.
            let counts = are_repeats.next() == Some(true) && (self.drops || !row[id].is_empty());
            if counts {
                self.count += 1;
                self.first.get_or_insert_with(|| {
                    let number =
                        row[id].text().map(|id| format!("{} ", brief(id))).unwrap_or_default();
                    format!("outage {number}at {}", clock(row[start].whole().unwrap_or_default()))
                });
            }
            !(counts && self.drops)
        });
    }

    pub fn warning(&self, import: Option<i64>) -> Option<String> {
        let (rows, first) = (counted(self.count, "row"), self.first.as_ref()?);
        Some(match self.drops {
            true => format!("dropped {rows} that repeat an earlier one, first for the {first}"),
            false => format!(
                "the file repeats {rows} in everything but the seconds of the end, first for the \
                 {first}. All were counted. To count each once, {}import it with --drop-repeats",
                undo(import)
            ),
        })
    }
}

/// New outages from all through an import.
#[derive(Default)]
pub(super) struct Sample {
    rows: Vec<Vec<Value>>,
    seen: usize,
    /// One row in two to this power is kept.
    sparseness: u32,
}

impl Sample {
    pub fn see(&mut self, changes: &Changes) {
        for place in &changes.added {
            if self.seen.trailing_zeros() >= self.sparseness {
                self.rows.push(changes.new_rows[*place].clone());
            }
            self.seen += 1;
            if self.rows.len() > SAMPLED {
                self.rows = std::mem::take(&mut self.rows).into_iter().step_by(2).collect();
                self.sparseness += 1;
            }
        }
    }

    /// About how many of the `added` outages look like stored ones. None, if so few that it may be chance.
    pub fn look_alikes(&self, store: &Store, added: usize) -> Result<usize> {
        let [start, minutes, customers] =
            ["start", "minutes", "customers"].map(|field| Kind::Outages.position(field));
        let mut alike = 0;
        for row in &self.rows {
            let began = row[start].whole().unwrap_or_default();
            let date = clock(began).date();
            let swapped = chrono::NaiveDate::from_ymd_opt(date.year(), date.day(), date.month());
            let swapped = swapped.map(|other| (began + (other - date).num_days() * DAY, 60));
            let mut is_alike = false;
            for (time, reach) in [(began, WIDEST_SHIFT)].into_iter().chain(swapped) {
                let olds = store.outages_of_size(
                    time - reach..=time + reach,
                    &row[minutes],
                    &row[customers],
                )?;
                is_alike |= olds.iter().any(|old| copies::outages_look_alike(row, &old.values));
            }
            alike += usize::from(is_alike);
        }
        Ok(if alike * 4 >= self.rows.len() { added * alike / self.rows.len().max(1) } else { 0 })
    }
}

fn undo(import: Option<i64>) -> String {
    import.map(|import| format!("run `gridkeep imports undo {import}` and ")).unwrap_or_default()
}

/// `import` is the number of the import, if it has changed anything.
pub(super) fn warnings(kind: Kind, again: Again, import: Option<i64>) -> Vec<String> {
    let (undo, table) = (undo(import), kind.name());
    let copies = (again.copies > 0).then(|| format!(
        "matched {} with stored {table} that differ in seconds, leading zeros or letter case, as \
         after a spreadsheet has saved them. Those details stay as they were stored",
        counted(again.copies, "row")
    ));
    let totals = (again.totals > 0).then(|| format!(
        "replaced {} of {table} by the file's for the same line and kind. If the file's are for a \
         further period instead, {undo}import them with a `start`",
        counted(again.totals, "stored total")
    ));
    let (likeness, cure) = match kind {
        Kind::Outages => ("with another time or name", "mend the file's times and names"),
        Kind::Lifetimes => ("at a later age", "import the file with --replace"),
        _ => ("brought up to date", "import the file with --replace"),
    };
    let alike = (again.look_alikes > 0).then(|| {
        format!(
            "the new {table} look like stored ones {likeness}, in {}{}. If they are the same, they \
         count twice: {undo}{cure}",
            if kind == Kind::Outages && again.look_alikes > SAMPLED / 2 { "about " } else { "" },
            counted(again.look_alikes, "row")
        )
    });
    [copies, totals, alike].into_iter().flatten().collect()
}
