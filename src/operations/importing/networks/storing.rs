//! A traced network into the database: feeder by feeder, and yet as one import.

use std::collections::{BTreeMap, BTreeSet};

use super::{Handling, findings};
use crate::error::{Error, Result};
use crate::import::network::{
    Assumed, Assumptions, Feeder, Kept, KnownType, Leftovers, Stored, Tables, Traced, area_rows,
    feeder_rows, merge,
};
use crate::import::{Matcher, Names};
use crate::model::table::{Changes, Counts, Kind, NameColumn, Named, Role, Value};
use crate::operations::Context;
use crate::operations::importing::known;
use crate::operations::importing::outcome::Outcome;
use crate::report::Report;
use crate::review::doubts_raised_by;
use crate::store::Store;
use crate::store::imports::ImportWriter;
use crate::words::{counted, listed, some_of};

const KINDS: [Kind; 7] = [
    Kind::Types,
    Kind::Actions,
    Kind::Sections,
    Kind::Ties,
    Kind::Equipment,
    Kind::Feeders,
    Kind::Areas,
];
/// Changes to one table that are gathered before they are written.
const BATCH: usize = 10_000;

pub struct NetworkImport<'a> {
    pub context: &'a Context,
    /// What the list of imports calls it.
    pub source: String,
    pub handling: &'a Handling,
    pub assumptions: &'a Assumptions,
    /// Which rows go without `--replace`.
    pub leftovers: Leftovers,
}

/// The changes so far. A dry run has no writer, and only counts them.
struct Ledger<'a> {
    writer: Option<ImportWriter<'a>>,
    waiting: BTreeMap<Kind, Changes>,
    counts: BTreeMap<Kind, Counts>,
}

impl Ledger<'_> {
    fn add(&mut self, kind: Kind, Matcher { counts, mut changes, .. }: Matcher) -> Result<()> {
        if counts != Counts::default() {
            *self.counts.entry(kind).or_default() += counts;
        }
        let Some(writer) = &mut self.writer else { return Ok(()) };
        let waiting = self.waiting.entry(kind).or_default();
        waiting.new_rows.append(&mut changes.new_rows);
        waiting.superseded.append(&mut changes.superseded);
        waiting.rests_on.append(&mut changes.rests_on);
        if waiting.new_rows.len().max(waiting.superseded.len()) >= BATCH {
            writer.write(kind, &std::mem::take(waiting))?;
        }
        Ok(())
    }

    /// Shows all that was written. Gives the import's number, if it changed anything.
    fn finish(&mut self) -> Result<Option<i64>> {
        let Some(mut writer) = self.writer.take() else { return Ok(None) };
        self.waiting.iter().try_for_each(|(kind, changes)| writer.write(*kind, changes))?;
        let mut total = Counts::default();
        self.counts.values().for_each(|counts| total += *counts);
        writer.finish(total)
    }
}

impl NetworkImport<'_> {
    /// Imports the network that `read` gives, all or nothing.
    pub fn run(&self, read: impl FnOnce() -> Result<Traced>) -> Result<Report> {
        let (context, progress) = (self.context, &*self.context.progress);
        let is_dry_run = self.handling.dry_run;
        // A user who may not write hears so before a long read, which itself creates no database.
        if !is_dry_run && (context.read_only || !Store::can_write(&context.database)) {
            context.write()?;
        }
        let mut network = read()?;
        if network.feeders.is_empty() {
            return Err(self.no_feeder(&network));
        }
        let store = if is_dry_run { context.read()? } else { context.write()? };
        let turn = (!is_dry_run).then(|| store.take_turn(&KINDS, progress)).transpose()?;
        turn.iter().try_for_each(|turn| store.sweep(turn, progress))?;

        let mut names = known::names(&store, self.handling.exact_names);
        spell_as_known(&mut network, &mut names)?;
        let assumed = Assumed::new(self.assumptions, &network.feeders, &known_types(&store)?);
        let mut warnings = absentees(&store, &network)?;
        let writer = turn.as_ref().map(|turn| {
            ImportWriter::new(&store, turn, &KINDS, &self.source, progress).of_a_network()
        });
        let mut ledger = Ledger { writer, waiting: BTreeMap::new(), counts: BTreeMap::new() };
        let [types, actions] = assumed.type_rows();
        let areas = area_rows(&network.areas);
        for (kind, rows) in [(Kind::Types, types), (Kind::Actions, actions), (Kind::Areas, areas)] {
            ledger.add(kind, matched(&store, kind, rows)?)?;
        }
        let kept = self.add_feeders(&store, &network.feeders, &assumed, &mut names, &mut ledger)?;
        let import = ledger.finish()?;

        warnings.extend(kept_in_words(kept));
        warnings.extend(names.warnings());
        if let Some(import) = import {
            warnings.extend(doubts_raised_by(&store, import)?);
        }
        let (source, counts) = (self.source.clone(), ledger.counts);
        let outcome =
            Outcome { source, is_dry_run, import, counts, warnings, ..Outcome::default() };
        Ok(findings::add_to(outcome.report(), &network, &assumed, is_dry_run))
    }

    fn add_feeders(
        &self,
        store: &Store,
        feeders: &[Feeder],
        assumed: &Assumed,
        names: &mut Names,
        ledger: &mut Ledger,
    ) -> Result<Kept> {
        let progress = &self.context.progress;
        let leftovers = if self.handling.replace { Leftovers::All } else { self.leftovers };
        let today = chrono::Local::now().date_naive().to_string();
        let (traced_imports, mut kept) = (store.network_imports()?, Kept::default());
        progress.say("storing the feeders");
        for (done, feeder) in feeders.iter().enumerate() {
            progress.advance(done, feeders.len());
            let stored = |kind: Kind| -> Result<Stored> {
                Ok(Stored {
                    rows: store.stored_rows(kind, Some(&[Value::Text(feeder.name.clone())]))?,
                    traced: store.traced_keys(kind, &feeder.name)?,
                    traced_imports: &traced_imports,
                })
            };
            let [sections, ties, equipment, facts] =
                [Kind::Sections, Kind::Ties, Kind::Equipment, Kind::Feeders].map(stored);
            let stored = [sections?, ties?, equipment?, facts?];
            let mut tables = feeder_rows(feeder, assumed);
            if !stored[0].rows.is_empty() {
                spell_parts_as_known(&mut tables, names)?;
            }
            for (kind, matcher) in merge(tables, stored, assumed, leftovers, &today, &mut kept) {
                ledger.add(kind, matcher)?;
            }
        }
        Ok(kept)
    }

    fn no_feeder(&self, network: &Traced) -> Error {
        let reasons: String = findings::skipped(network).map(|why| format!(": {why}")).collect();
        Error::input(format!("{} gives no feeder{reasons}", self.source))
            .hint("Check that each source names a node of its feeder, and that it has customers")
    }
}

/// Rows that only add to a table, or fill in the fields that they have.
fn matched(store: &Store, kind: Kind, rows: Vec<Vec<Value>>) -> Result<Matcher> {
    let mut matcher = Matcher::new(kind, (0..kind.fields().len()).collect(), None, "");
    let (stored, key) = (store.stored_rows(kind, None)?, kind.key());
    let key_of = |row: &[Value]| key.iter().map(|&place| row[place].clone()).collect::<Vec<_>>();
    let old: std::collections::HashMap<_, _> =
        stored.iter().map(|old| (key_of(&old.values), &old.values)).collect();
    let complete = |mut row: Vec<Value>| {
        if let Some(old) = old.get(&key_of(&row)) {
            let gaps = row.iter_mut().zip(*old).filter(|(new, _)| new.is_empty());
            gaps.for_each(|(new, old)| new.clone_from(old));
        }
        row
    };
    let rows = rows.into_iter().map(complete).collect();
    matcher.take(rows, stored);
    Ok(matcher)
}

fn known_types(store: &Store) -> Result<BTreeMap<String, KnownType>> {
    let [name, rate, repair] =
        ["type", "failure_rate", "repair_hours"].map(|field| Kind::Types.position(field));
    let actions = store.stored_rows(Kind::Actions, None)?;
    let types = store.stored_rows(Kind::Types, None)?.into_iter().map(|row| {
        let row = row.values;
        let known = KnownType {
            failure_rate: row[rate].number(),
            repair_hours: row[repair].number(),
            has_actions: actions.iter().any(|one| one.values[Kind::Actions.owner()] == row[name]),
        };
        (row[name].text().unwrap_or_default().to_string(), known)
    });
    Ok(types.collect())
}

/// The spellings that the database has, for those of these names that it spells otherwise.
fn respellings<'a>(
    names: &mut Names,
    (kind, named, role): (Kind, Named, Role),
    own: impl Iterator<Item = &'a str>,
) -> Result<BTreeMap<String, String>> {
    let own: BTreeSet<&str> = own.collect();
    let mut rows: Vec<[Value; 1]> = own.iter().map(|name| [Value::Text((*name).into())]).collect();
    let column = NameColumn { kind, place: 0, within: None, named, role };
    names.settle_file(&column, &mut rows.iter_mut().map(|row| &mut row[..]).collect::<Vec<_>>())?;
    let pairs = own.into_iter().zip(&rows).filter_map(|(own, [known])| Some((own, known.text()?)));
    Ok(pairs.filter(|(own, known)| own != known).map(|(a, b)| (a.into(), b.into())).collect())
}

/// Gives the feeders and the types the letter case in which they are stored.
fn spell_as_known(network: &mut Traced, names: &mut Names) -> Result<()> {
    let own = network.feeders.iter().map(|feeder| &*feeder.name);
    let feeders = respellings(names, (Kind::Feeders, Named::Feeder, Role::Defines), own)?;
    let assets = network.feeders.iter().flat_map(|feeder| &feeder.assets);
    let own = assets.map(|asset| &*asset.type_name);
    let types = respellings(names, (Kind::Equipment, Named::Type, Role::Refers), own)?;
    for feeder in &mut network.feeders {
        let others = feeder.ties.iter_mut().filter_map(|tie| tie.to_feeder.as_mut());
        for name in others.chain([&mut feeder.name]) {
            feeders.get(name).inspect(|known| name.clone_from(known));
        }
        for asset in &mut feeder.assets {
            if let Some(known) = types.get(&*asset.type_name) {
                asset.type_name = known.clone().into();
            }
        }
    }
    Ok(())
}

/// The same for the sections and assets of a feeder that is stored already.
fn spell_parts_as_known(tables: &mut Tables, names: &mut Names) -> Result<()> {
    let Tables { sections, ties, equipment, .. } = tables;
    for (kind, rows) in
        [(Kind::Sections, sections), (Kind::Ties, ties), (Kind::Equipment, equipment)]
    {
        let mut rows: Vec<&mut [Value]> = rows.iter_mut().map(Vec::as_mut_slice).collect();
        for column in NameColumn::of(kind).iter().filter(|column| column.within.is_some()) {
            names.settle_file(column, &mut rows)?;
        }
    }
    Ok(())
}

/// Warnings of stored feeders and outages that the network should have met, and did not.
fn absentees(store: &Store, network: &Traced) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    let own: BTreeSet<&str> = network.feeders.iter().map(|feeder| &*feeder.name).collect();
    let [recorded, _] = store.places_in_outages()?;
    let is_first_list = store.defined_names(Named::Feeder)?.is_empty();
    if is_first_list && !recorded.is_empty() && !recorded.iter().any(|name| own.contains(&**name)) {
        let mut titles = network.feeders.iter().filter_map(|one| one.record.title.as_ref());
        let cure = match titles.any(|title| recorded.contains(title)) {
            true => "Undo this import, and repeat it with --by-name",
            false => "Spell them alike, or the history will not count for them",
        };
        warnings.push(format!(
            "the stored outages name none of these feeders ({}). Theirs are called {}. {cure}",
            some_of(&own),
            some_of(&recorded)
        ));
    }
    let [name, area] = ["feeder", "area"].map(|field| Kind::Feeders.position(field));
    let areas: BTreeSet<&str> = network.areas.iter().map(|area| &*area.code).collect();
    let gone: Vec<String> = store
        .stored_rows(Kind::Feeders, None)?
        .iter()
        .filter(|row| row.values[area].text().is_some_and(|area| areas.contains(area)))
        .filter_map(|row| row.values[name].text().filter(|name| !own.contains(name)))
        .map(str::to_string)
        .collect();
    if let Some(feeders) = listed("stored feeder", &gone).filter(|_| !network.is_partial) {
        warnings.push(format!(
            "kept as they were, though this network does not give them: {feeders} of its areas. \
             If they were merged or renamed, their customers now count twice"
        ));
    }
    Ok(warnings)
}

fn kept_in_words(Kept { sections, assets, moved }: Kept) -> Option<String> {
    let moved = match moved {
        0 => String::new(),
        count => format!(", of which {count} moved up from a section that has gone"),
    };
    (sections + assets > 0).then(|| {
        format!(
            "kept {} and {} that the network does not have{moved}. To retire or remove them, give \
             --replace",
            counted(sections, "section"),
            counted(assets, "asset")
        )
    })
}
