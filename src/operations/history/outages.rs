//! `outages`: the history row by row, read from the database a page at a time.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use clap::Args;

use super::choice::Choice;
use super::{History, NO_OUTAGES};
use crate::error::{Error, Result};
use crate::model::outage::{Order, Outage, OutageFilter, OutageSummary, Search, SortKey, clock};
use crate::operations::{Context, Effect, Operation};
use crate::progress::Progress;
use crate::report::{Block, Cell, Column, Format, Report, Rows, Table};
use crate::row;
use crate::settings::{FeederList, whole};
use crate::store::Store;
use crate::store::outages::OutageListing;
use crate::words::counted;

#[derive(Args)]
pub struct Outages {
    #[command(flatten)]
    choice: Choice,
    /// Only rows that hold all of these words, in any column
    #[arg(long, value_name = "WORDS")]
    search: Option<String>,
    /// The newest or greatest comes first, and names go from A to Z
    #[arg(long, value_name = "COLUMN", default_value = "start", ignore_case = true)]
    sort: SortKey,
    /// Turn the order round
    #[arg(long)]
    reverse: bool,
    /// Only the first so many rows
    #[arg(long, value_name = "N", value_parser = whole(1usize, 1_000_000_000))]
    limit: Option<usize>,
}

/// Key, title, format and the order that sorts it. [`cells`] follows this list.
const COLUMNS: [(&str, &str, Format, SortKey); 15] = [
    ("", "start", Format::Text, SortKey::Start),
    ("start", "", Format::Text, SortKey::Start),
    ("minutes", "minutes", Format::Count, SortKey::Minutes),
    ("customers", "customers", Format::Count, SortKey::Customers),
    ("feeder", "feeder", Format::Text, SortKey::Feeder),
    ("cause_class", "cause", Format::Text, SortKey::Cause),
    ("equipment", "equipment", Format::Text, SortKey::Equipment),
    ("customer_minutes", "customer min", Format::Count, SortKey::CustomerMinutes),
    ("area", "area", Format::Text, SortKey::Area),
    ("", "note", Format::Text, SortKey::Note),
    ("id", "id", Format::Text, SortKey::Id),
    ("cause", "as written", Format::Text, SortKey::Written),
    ("served", "", Format::Count, SortKey::Start),
    ("planned", "", Format::Text, SortKey::Start),
    ("excluded", "", Format::Text, SortKey::Start),
];

fn cells(outage: &Outage) -> Vec<Cell> {
    let start = clock(outage.start).to_string();
    row![
        start.rsplit_once(':').map(|(to_the_minute, _)| to_the_minute),
        &start,
        outage.minutes,
        outage.customers,
        outage.feeder,
        outage.class.name(),
        outage.equipment,
        outage.customer_minutes(),
        outage.area,
        outage.note(),
        outage.id,
        outage.cause,
        outage.served,
        outage.is_marked_planned,
        outage.is_excluded,
    ]
}

impl Operation for Outages {
    const NAME: &'static str = "outages";
    const EFFECT: Effect = Effect::Reads;
    const FEEDERS: FeederList = FeederList::Any;
    const ABOUT: &'static str = "List the outage history, newest first";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep outages --sort customer-minutes --limit 10",
        "gridkeep outages --cause vegetation --from 2024-01-01 --export trees.xlsx",
    ];

    fn run(mut self, context: &Context) -> Result<Report> {
        let history = History::open(context)?;
        let filter = self.choice.filter(&history)?;
        let History { store, summary, .. } = history;
        let order = Order { key: self.sort, is_descending: self.sort.is_text() == self.reverse };
        let words = self.search.unwrap_or_default();
        let listing = store.list_outages(
            &summary,
            &filter,
            &Search::new(&words),
            order,
            &context.progress,
        )?;
        let (matching, span) = (listing.count(), summary.span());
        let count = matching.min(self.limit.unwrap_or(usize::MAX));
        let caption = match span {
            None => NO_OUTAGES.to_string(),
            Some(span) if matching == 0 => {
                format!("No outage matches. The history runs from {span}")
            }
            Some(_) if count < matching => {
                format!("The first {count} of {}", counted(matching, "outage"))
            }
            Some(span) => format!("{}, {}", counted(matching, "outage"), self.choice.period(span)),
        };
        let source = Source {
            store: Mutex::new(store),
            context: context.clone(),
            summary,
            filter,
            words,
            order,
            underway: Mutex::default(),
            latest: Mutex::default(),
        };
        let rows =
            Arc::new(Listed { source: Arc::new(source), listing: Mutex::new(listing), count });
        let columns = COLUMNS
            .iter()
            .map(|(key, title, format, _)| Column::new(*key, *title, *format))
            .collect();
        let table = Table { rows, ..Table::new(columns, Vec::new()) };
        Ok(Report::new(format!("Outages{}", self.choice.in_words()))
            .with_json("count", matching)
            .with(Block::table("Outages", table).key("rows").caption(caption)))
    }
}

/// What the command asked for, shared by every arrangement of its rows.
struct Source {
    store: Mutex<Store>,
    context: Context,
    summary: OutageSummary,
    filter: OutageFilter,
    words: String,
    order: Order,
    /// The pass for an arrangement, which the next one stops: each key typed into a filter starts
    /// one.
    underway: Mutex<Arc<Progress>>,
    /// The last arrangement, so that turning it round costs nothing.
    latest: Mutex<Option<(String, SortKey, OutageListing)>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Source {
    fn arrange(&self, words: &str, order: Order) -> Result<OutageListing> {
        let progress = Arc::<Progress>::default();
        std::mem::replace(&mut *lock(&self.underway), progress.clone()).stop();
        if let Some((.., listing)) =
            lock(&self.latest).as_ref().filter(|last| last.0 == words && last.1 == order.key)
        {
            return Ok(listing.turned(order.is_descending));
        }
        // A connection of its own, so that the rows on the screen go on scrolling meanwhile.
        let search = Search::new(&format!("{} {words}", self.words));
        let listing = self.context.read()?.list_outages(
            &self.summary,
            &self.filter,
            &search,
            order,
            &progress,
        )?;
        *lock(&self.latest) = Some((words.to_string(), order.key, listing.clone()));
        Ok(listing)
    }
}

struct Listed {
    source: Arc<Source>,
    listing: Mutex<OutageListing>,
    count: usize,
}

/// A page cannot fail, so a row that cannot be read says why in its first cells.
fn unreadable(error: &Error) -> Vec<Cell> {
    let mut row = row![error.to_string(), error.to_string()];
    row.resize(COLUMNS.len(), Cell::Empty);
    row
}

impl Rows for Listed {
    fn count(&self) -> usize {
        self.count
    }

    fn row(&self, index: usize) -> Vec<Cell> {
        self.range(index..index + 1).pop().unwrap_or_else(|| vec![Cell::Empty; COLUMNS.len()])
    }

    fn range(&self, range: Range<usize>) -> Vec<Vec<Cell>> {
        let range = range.start..range.end.min(self.count);
        let page = lock(&self.listing).page(&lock(&self.source.store), range.clone(), cells);
        page.unwrap_or_else(|error| vec![unreadable(&error); range.len()])
    }

    fn arranged(&self, filter: &str, sort: Option<(usize, bool)>) -> Option<Arc<dyn Rows>> {
        // Under --limit only the rows shown are to be arranged, which a plain scan does.
        if self.count < lock(&self.listing).count() {
            return None;
        }
        let chosen = sort.and_then(|(column, is_descending)| {
            Some(Order { key: COLUMNS.get(column)?.3, is_descending })
        });
        Some(match self.source.arrange(filter, chosen.unwrap_or(self.source.order)) {
            Ok(listing) => Arc::new(Self {
                source: self.source.clone(),
                count: listing.count(),
                listing: Mutex::new(listing),
            }),
            Err(error) => Arc::new(vec![unreadable(&error)]),
        })
    }
}
