//! The names that the database knows, and the feeders that it does not.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use crate::error::Result;
use crate::import::read::spelling::some_of;
use crate::import::{Draft, Names};
use crate::model::table::{Kind, Named};
use crate::store::Store;
use crate::words::counted;

/// The stored names, each sort read when it is first needed.
pub(super) fn names(store: &Store, is_exact: bool) -> Names<'_> {
    let (places, assets) = (OnceCell::new(), OnceCell::new());
    let assets_by_feeder = || -> Result<BTreeMap<String, Vec<String>>> {
        let mut by_feeder: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for (feeder, asset) in store.assets_in_outages()? {
            by_feeder.entry(feeder).or_default().push(asset);
        }
        Ok(by_feeder)
    };
    let stored = move |named: Named, within: &str| {
        let mut names = store.spellings(named, within)?;
        match named {
            Named::Feeder | Named::Area => {
                let places = places.get_or_init(|| store.places_in_outages());
                let [feeders, areas] = places.as_ref().map_err(Clone::clone)?;
                names.extend_from_slice(if named == Named::Feeder { feeders } else { areas });
            }
            Named::Equipment => {
                let assets = assets.get_or_init(assets_by_feeder).as_ref().map_err(Clone::clone)?;
                names.extend(assets.get(within).into_iter().flatten().cloned());
            }
            _ => {}
        }
        Ok(names)
    };
    Names::new(Box::new(stored), is_exact)
}

/// A warning if outages and feeders do not meet, whichever came first. `named` are the feeders of
/// the outages that are being imported.
pub(super) fn strangers(
    store: &Store,
    draft: &Draft,
    named: BTreeSet<&str>,
) -> Result<Option<String>> {
    let feeders_of = |kind: Kind| {
        draft.entries(kind).iter().filter_map(move |entry| entry.record.values[kind.owner()].text())
    };
    let mut known: BTreeSet<&str> =
        [Kind::Sections, Kind::Feeders].into_iter().flat_map(feeders_of).collect();
    if known.is_empty() && named.is_empty() {
        return Ok(None);
    }
    let stored = store.defined_names(Named::Feeder)?;
    let is_first_list = stored.is_empty();
    known.extend(stored.iter().map(String::as_str));
    let examples = some_of(&known, 3);
    if named.is_empty() && is_first_list {
        let [recorded, _] = store.places_in_outages()?;
        let recorded: BTreeSet<&str> = recorded.iter().map(String::as_str).collect();
        return Ok((!recorded.is_empty() && recorded.is_disjoint(&known)).then(|| {
            format!(
                "the stored outages name none of these feeders ({examples}). Theirs are called \
                 {}. Spell them alike, or the history will not count for them",
                some_of(recorded, 3)
            )
        }));
    }
    let unknown: Vec<&str> = named.difference(&known).copied().collect();
    Ok((!known.is_empty() && !unknown.is_empty()).then(|| {
        format!(
            "the outages name {} that no known feeder matches: {}. The sections and feeders \
             tables have {examples}. Spell them alike, or import those feeders",
            counted(unknown.len(), "feeder"),
            some_of(unknown, 5)
        )
    }))
}
