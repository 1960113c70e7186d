//! Outages, which may be many millions: sorted on disk, then merged with the stored history.

use std::collections::{BTreeSet, VecDeque};
use std::path::Path;
use std::sync::mpsc;

use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::xxh3_128_with_seed;

use super::again::{Repeats, Sample};

use super::rejected::Rejected;
use crate::error::{Error, Result};
use crate::import::read::Record;

use crate::import::read::dates::DAY;
use crate::import::{Again, Draft, Matcher, Names, Records, Spool, Utilities};
use crate::model::table::{Changes, Counts, Kind, NameColumn, StoredRow, Value};
use crate::progress::Progress;
use crate::store::{Store, now};

const KIND: Kind = Kind::Outages;
/// Rows that are matched and written at a time.
const BATCH: usize = 10_000;
/// Stored rows that are fetched at a time. Few, since a short file may touch all of a long history.
const PAGE: usize = 64;

pub(super) struct Outages {
    spool: Spool,
    given: BTreeSet<usize>,
    replace: bool,
    /// The feeders that the file names.
    feeders: FxHashSet<Value>,
    is_aneel: bool,
    drops_repeats: bool,
    /// For ANEEL's files.
    pub utilities: Option<Utilities>,
}

/// What came of merging them.
pub(super) struct Merged {
    pub counts: Counts,
    pub again: Again,
    pub repeats: Repeats,
}

impl Outages {
    pub fn new(folder: &Path, replace: bool, drops_repeats: bool) -> Self {
        Self {
            spool: Spool::new(folder.into()),
            given: BTreeSet::new(),
            replace,
            feeders: FxHashSet::default(),
            is_aneel: false,
            drops_repeats,
            utilities: None,
        }
    }

    /// The feeders that the rows name.
    pub fn feeders(&self) -> BTreeSet<&str> {
        self.feeders.iter().filter_map(Value::text).collect()
    }

    /// Returns the number of rows, good or bad.
    pub fn add(
        &mut self,
        store: &Store,
        records: &mut Records,
        names: &mut Names,
        rejected: &mut Rejected,
        skip_bad: bool,
    ) -> Result<usize> {
        let layout = records.reader.layout.clone();
        self.given.extend(
            (0..layout.fields.len()).filter(|place| layout.header.has(*place) || self.replace),
        );
        // A length that was only worked out from customer minutes does not correct a stored one.
        let times = ["end", "minutes"].map(|field| KIND.position(field));
        self.given
            .extend(times.iter().filter(|_| times.iter().any(|place| layout.header.has(*place))));
        let (start, feeder) = (KIND.position("start"), KIND.owner());
        let (mut record, mut count) = (Record::default(), 0);
        let tomorrow = now() + DAY;
        let name_columns = NameColumn::of(KIND);
        let whereabouts = layout.header.whereabouts();
        self.is_aneel |= layout.header.is_aneel;
        if whereabouts.is_some() && self.utilities.is_none() {
            let history = store.outage_summary(&Progress::default())?;
            self.utilities = Some(Utilities::new(&store.stored_rows(Kind::Areas, None)?, &history));
        }
        // Names repeat endlessly, and those that stood as written once need not be looked up again.
        let (area, mut settled) = (KIND.position("area"), FxHashSet::default());
        let fingerprint = |Record { row, values, .. }: &Record| {
            let utility = whereabouts
                .and_then(|columns| columns.utility)
                .map_or("", |column| row.cell(column));
            let names =
                name_columns.iter().map(|column| values[column.place].text().unwrap_or_default());
            names.chain([utility]).fold(0, |hash: u128, name| {
                hash.rotate_left(31) ^ xxh3_128_with_seed(name.as_bytes(), hash as u64)
            })
        };
        while records.read(&mut record)? {
            count += 1;
            if !record.faults.is_empty() {
                rejected.add(KIND, &layout, &record)?;
            } else if skip_bad || rejected.problems.is_empty() {
                let time = record.values[start].whole().unwrap_or_default();
                if time > tomorrow {
                    records
                        .reader
                        .note("an outage starts in the future. Check its date", record.row.number);
                }
                // A row with no area may get one from another of its cells.
                let as_written = Some(fingerprint(&record))
                    .filter(|_| whereabouts.is_none() || !record.values[area].is_empty());
                if as_written.is_none_or(|names| !settled.contains(&names)) {
                    if let Some((utilities, columns)) = self.utilities.as_mut().zip(whereabouts) {
                        utilities.settle(columns, &mut record);
                    }
                    for column in &name_columns {
                        names.settle(column, &mut record.values)?;
                    }
                    self.feeders.insert(record.values[feeder].clone());
                    settled.extend(as_written.filter(|names| *names == fingerprint(&record)));
                }
                self.spool.push(time, &record.values)?;
            }
        }
        Ok(count)
    }

    /// Rows of the imports in `siblings` came from the same file as these, and so are other
    /// outages.
    pub fn merge(
        self,
        store: &Store,
        siblings: &[i64],
        progress: &Progress,
        mut write: impl FnMut(&Changes) -> Result<()>,
    ) -> Result<Merged> {
        let Self { spool, given, replace, feeders, is_aneel, drops_repeats, .. } = self;
        let feeders = replace.then_some(feeders);
        let (total, start) = (spool.count, KIND.position("start"));
        let mut history = History {
            store,
            siblings,
            start,
            page: VecDeque::new(),
            next: Some(i64::MIN),
            skips: feeders.is_none(),
        };
        let mut matcher = Matcher::new(KIND, given.into_iter().collect(), feeders, "");
        matcher.is_aneel = is_aneel;
        let had_history = store.has_rows(KIND)?;
        let (mut repeats, mut sample) = (Repeats::new(drops_repeats), Sample::default());
        progress.say("storing the outages");
        std::thread::scope(|scope| {
            let (sender, batches) = mpsc::sync_channel(1);
            let sorter = scope.spawn(move || spool.drain(BATCH, |rows| sender.send(rows).is_ok()));
            let mut done = 0;
            for mut rows in batches {
                if progress.stopped() {
                    return Err(Error::failed("the import was stopped. Nothing was changed"));
                }
                let mut stored = Vec::new();
                for time in rows.iter().filter_map(|row| row[start].whole()) {
                    history.read_to(time, &mut stored, &mut matcher)?;
                }
                done += rows.len();
                repeats.see(&mut rows);
                matcher.take(rows, stored);
                sample.see(&matcher.changes);
                write(&std::mem::take(&mut matcher.changes))?;
                progress.advance(done, total);
            }
            sorter.join().map_err(|panic| Error::from_panic(&*panic))?
        })?;
        history.read_to(i64::MAX - 120, &mut Vec::new(), &mut matcher)?;
        write(&matcher.changes)?;
        if !replace && siblings.is_empty() && had_history {
            matcher.again.look_alikes = sample.look_alikes(store, matcher.counts.added as usize)?;
        }
        Ok(Merged { counts: matcher.counts, again: matcher.again, repeats })
    }
}

/// A file that gives only some columns of stored outages is short, and goes through the draft.
pub(super) fn find_corrected_outages(store: &Store, draft: &mut Draft) -> Result<()> {
    let Some(first) = draft.entries(KIND).first() else { return Ok(()) };
    let start = KIND.position("start");
    let place = if first.layout.header.has(start) { start } else { KIND.position("id") };
    let any: Vec<&Value> =
        draft.entries(KIND).iter().map(|entry| &entry.record.values[place]).collect();
    let stored = store.rows_with_any(KIND, place, &any)?;
    draft.correct_outages(&stored);
    Ok(())
}

/// The stored outages, read forwards in time.
struct History<'a> {
    store: &'a Store,
    siblings: &'a [i64],
    start: usize,
    page: VecDeque<StoredRow>,
    /// Where the next page begins. None after the last.
    next: Option<i64>,
    /// Whether rows that the file cannot match may go unread.
    skips: bool,
}

impl History<'_> {
    /// Those that start in the minute of `time` go to `found`, and earlier ones to the matcher as omitted.
    fn read_to(
        &mut self,
        time: i64,
        found: &mut Vec<StoredRow>,
        matcher: &mut Matcher,
    ) -> Result<()> {
        let first = time - time.rem_euclid(60);
        let last = first + 59;
        loop {
            while let Some(row) =
                self.page.pop_front_if(|row| row.values[self.start].whole() <= Some(last))
            {
                match row.values[self.start].whole() >= Some(first) {
                    _ if self.siblings.contains(&row.import_id) => {}
                    true => found.push(row),
                    false => matcher.omit(row),
                }
            }
            let Some(next) = self.next.filter(|next| self.page.is_empty() && *next <= last) else {
                return Ok(());
            };
            self.page = self
                .store
                .stored_outages_from(if self.skips { first.max(next) } else { next }, PAGE)?
                .into();
            self.next = self
                .page
                .back()
                .and_then(|last| last.values[self.start].whole())
                .map(|last| last + 1);
        }
    }
}
