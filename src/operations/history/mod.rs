//! The outage history and its indices.
//!
//! `overview`, `outages`, `indices` and `causes` are its commands. They share the flags in
//! `choice`, and the warnings in `notes`.

mod causes;
mod choice;
mod indices;
mod notes;
mod outages;
mod overview;

use super::{Context, Entry, entry, perform};
use crate::error::Result;
use crate::indices::Served;
use crate::model::outage::OutageSummary;
use crate::report::Report;
use crate::store::Store;

const NO_OUTAGES: &str =
    "There are no outages yet. Bring some in with `gridkeep import outages FILE`";

pub fn entries() -> Vec<Entry> {
    vec![
        entry::<overview::Overview>(),
        entry::<outages::Outages>(),
        entry::<indices::ShowIndices>(),
        entry::<causes::List>(),
        entry::<causes::Add>(),
        entry::<causes::Remove>(),
    ]
}

/// What every command here starts from. It opens at once, however long the history is.
struct History {
    store: Store,
    summary: OutageSummary,
    served: Served,
}

impl History {
    fn open(context: &Context) -> Result<Self> {
        let store = context.read()?;
        let summary = store.outage_summary_kept_by(|| context.write(), &context.progress)?;
        let served = Served::new(&summary, store.known_feeders()?);
        Ok(Self { store, summary, served })
    }
}

/// What a row opens: another command, with the flags that `flags` gives for the row.
fn opener(
    context: &Context,
    command: &'static str,
    flags: impl Fn(usize) -> Vec<String> + Send + Sync + 'static,
) -> impl Fn(usize) -> Report + Send + Sync + 'static {
    let context = context.clone();
    move |row| {
        let context = Context { progress: Default::default(), ..context.clone() };
        Report::or_error(perform(command, &flags(row), &context))
    }
}
