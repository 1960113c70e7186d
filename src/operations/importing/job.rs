//! One import from start to end: read, check, match, write.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use super::outages::{Outages, find_corrected_outages};
use super::outcome::Outcome;
use super::rejected::Rejected;
use super::{again, known};
use crate::error::{Error, Result};
use crate::import::read::{Document, Input, Layout, TableReader, Wanted};
use crate::import::{Draft, Names, Options, Problem, Records, Utilities};
use crate::model::table::{Changes, Kind};
use crate::operations::Context;
use crate::report::Report;
use crate::review::doubts_raised_by;
use crate::store::Store;
use crate::store::imports::ImportWriter;

/// What to do with the rows once they are read.
#[derive(Debug, Clone, Default, Args)]
pub struct Handling {
    /// Show what would happen, and change nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Take the good rows, and write the bad ones to a file that can be mended and imported
    #[arg(long)]
    pub skip_bad: bool,
    /// Retire or remove what the file omits, within the feeders or systems that it names
    #[arg(long)]
    pub replace: bool,
    /// Use built-in prices for types that lack any, even beside your own
    #[arg(long)]
    pub built_in: bool,
    /// Keep apart names that differ only in letter case
    #[arg(long)]
    pub exact_names: bool,
    /// Count only once the outages that the file repeats, as ANEEL's do from 2026
    #[arg(long)]
    pub drop_repeats: bool,
    /// Where the bad rows go [default: NAME.rejected.csv in the current folder]
    #[arg(long, value_name = "FILE")]
    pub rejects: Option<PathBuf>,
}

pub(super) struct Job<'a> {
    pub context: &'a Context,
    /// What the list of imports calls it.
    pub source: &'a str,
    pub options: &'a Options,
    pub handling: &'a Handling,
}

/// Everything that has been read.
struct Reading<'a> {
    names: Names<'a>,
    draft: Draft,
    outages: Outages,
    rejected: Rejected,
    layouts: Vec<(Kind, Arc<Layout>)>,
    /// The setting that would cure the first table that could not be read.
    setting: Option<String>,
}

impl Reading<'_> {
    /// What ANEEL's outages tell of their areas. These rows are not counted as the file's.
    fn new_areas(&self, store: &Store) -> Result<Changes> {
        let Some(utilities) = &self.outages.utilities else { return Ok(Changes::default()) };
        let given = self
            .draft
            .entries(Kind::Areas)
            .iter()
            .filter_map(|entry| entry.record.values[Kind::Areas.owner()].text());
        Ok(utilities
            .new_areas(store.stored_rows(Kind::Areas, None)?, &given.map(str::to_string).collect()))
    }
}

impl Job<'_> {
    /// Imports these files, all or nothing.
    pub fn run(&self, tables: &[(Kind, Input)]) -> Result<Report> {
        self.carry_out(tables, tables.iter().map(|(kind, _)| *kind).collect(), |_, _, _| Ok(()))
    }

    /// Imports the rows that `fill` makes from stored ones, which nobody else can change meanwhile.
    pub fn amend(
        &self,
        kind: Kind,
        fill: impl FnOnce(&Store, &mut Draft, &mut Names) -> Result<()>,
    ) -> Result<Report> {
        self.carry_out(&[], vec![kind], fill)
    }

    fn carry_out(
        &self,
        tables: &[(Kind, Input)],
        mut kinds: Vec<Kind>,
        fill: impl FnOnce(&Store, &mut Draft, &mut Names) -> Result<()>,
    ) -> Result<Report> {
        let (context, progress) = (self.context, &*self.context.progress);
        // A file that cannot be read creates no database, but a user who may not write hears so at
        // once.
        let may_write = !context.read_only && Store::can_write(&context.database);
        let reader =
            if may_write || self.handling.dry_run { context.read()? } else { context.write()? };
        let mut reading = self.read(&reader, tables)?;
        if !reading.draft.obstacles.is_empty() {
            return self.review(&mut reading).map(Outcome::report);
        }
        let store = if self.handling.dry_run { context.read()? } else { context.write()? };
        kinds.extend(reading.outages.utilities.as_ref().map(|_| Kind::Areas));
        let turn =
            (!self.handling.dry_run).then(|| store.take_turn(&kinds, progress)).transpose()?;
        let mut siblings = Vec::new();
        for source in reading.layouts.iter().flat_map(|(_, layout)| &layout.rejected_from) {
            siblings.extend(store.import_that_rejected(source)?);
        }
        find_corrected_outages(&store, &mut reading.draft)?;
        fill(&store, &mut reading.draft, &mut reading.names)?;
        self.check(&store, &mut reading, &siblings)?;
        let mut outcome = self.review(&mut reading)?;
        if outcome.refusal.is_some() {
            return Ok(outcome.report());
        }
        let new_areas = reading.new_areas(&store)?;
        let has_areas =
            !new_areas.new_rows.is_empty() || reading.draft.entries.contains_key(&Kind::Areas);
        kinds.retain(|kind| *kind != Kind::Areas || has_areas);
        let matches = reading.draft.into_matches();
        kinds.extend(matches.iter().map(|(kind, _)| *kind));
        kinds.sort_unstable();
        kinds.dedup();
        if let Some(turn) = &turn {
            store.sweep(turn, progress)?;
        }
        let mut writer = turn
            .as_ref()
            .map(|turn| ImportWriter::new(&store, turn, &kinds, self.source, progress));
        let mut write = |kind: Kind, changes: &Changes| {
            writer.as_mut().map_or(Ok(()), |writer| writer.write(kind, changes))
        };
        write(Kind::Areas, &new_areas)?;
        let (mut came_again, mut repeats) = (Vec::new(), None);
        for (kind, matcher) in matches {
            came_again.push((kind, matcher.again));
            write(kind, &matcher.changes)?;
            *outcome.counts.entry(kind).or_default() += matcher.counts;
        }
        let has_outages = kinds.contains(&Kind::Outages);
        if has_outages {
            let merged = reading
                .outages
                .merge(&store, &siblings, progress, |changes| write(Kind::Outages, changes))?;
            *outcome.counts.entry(Kind::Outages).or_default() += merged.counts;
            came_again.push((Kind::Outages, merged.again));
            repeats = Some(merged.repeats);
        }
        if let Some(writer) = writer {
            self.remember_choices(&store, &reading.layouts)?;
            outcome.import = writer.finish(outcome.total())?;
        }
        outcome.warnings.extend(repeats.and_then(|repeats| repeats.warning(outcome.import)));
        for (kind, found) in came_again {
            outcome.warnings.extend(again::warnings(kind, found, outcome.import));
        }
        if let Some(import) = outcome.import {
            outcome.warnings.extend(doubts_raised_by(&store, import)?);
        }
        if has_outages
            && turn.is_some()
            && let Err(error) = store.keep_outage_summary(progress)
        {
            outcome.warnings.push(format!(
                "the import is whole, but the screens will open slowly until the next one: {error}"
            ));
        }
        Ok(outcome.report())
    }

    fn remember_choices(&self, store: &Store, layouts: &[(Kind, Arc<Layout>)]) -> Result<()> {
        let has_choices = !(self.options.map.is_empty() && self.options.unit.is_empty());
        for (kind, layout) in layouts.iter().filter(|_| has_choices) {
            store.remember_mapping(
                *kind,
                &layout.header.signature(),
                &layout.header.to_remember(),
            )?;
        }
        Ok(())
    }

    fn read<'a>(&self, store: &'a Store, tables: &[(Kind, Input)]) -> Result<Reading<'a>> {
        let Handling { replace, skip_bad, .. } = *self.handling;
        let today = chrono::Local::now().date_naive().to_string();
        let folder = self
            .context
            .database
            .parent()
            .filter(|folder| *folder != Path::new(""))
            .unwrap_or(Path::new("."));
        let mut reading = Reading {
            names: known::names(store, self.handling.exact_names),
            draft: Draft { replace, skip_bad, today, ..Draft::default() },
            outages: Outages::new(folder, replace, self.handling.drop_repeats),
            rejected: Rejected::new(self.source),
            layouts: Vec::new(),
            setting: None,
        };
        for (kind, input) in tables {
            self.context.progress.say(format!("reading {}", input.name));
            let options = if tables.len() > 1 {
                self.options_for(*kind, tables)
            } else {
                self.options.clone()
            };
            let wanted = Wanted::table(*kind, store.mappings(*kind)?)
                .or_corrections(!replace && store.has_rows(*kind)?);
            match self.read_table(store, wanted, *kind, input, &options, &mut reading) {
                Err(error) if error.is_input() => {
                    let reason = error.to_string();
                    reading.draft.obstacles.push(Problem { reason, ..Problem::default() });
                    reading.setting = reading.setting.take().or(error.setting);
                }
                other => other?,
            }
        }
        Ok(reading)
    }

    /// Among several tables, `--map`, `--set` and `--unit` go to those that have the field.
    fn options_for(&self, kind: Kind, tables: &[(Kind, Input)]) -> Options {
        let has = |kind: Kind, choice: &str| {
            Wanted::table(kind, Vec::new())
                .place(choice.split('=').next().unwrap_or_default())
                .is_some()
        };
        let mut options = self.options.clone();
        for choices in [&mut options.map, &mut options.set, &mut options.unit] {
            choices.retain(|choice| {
                has(kind, choice) || !tables.iter().any(|(other, _)| has(*other, choice))
            });
        }
        options
    }

    fn read_table(
        &self,
        store: &Store,
        wanted: Wanted,
        kind: Kind,
        input: &Input,
        options: &Options,
        reading: &mut Reading,
    ) -> Result<()> {
        let document = Document::open(input, options)?;
        let mut records = Records::new(
            TableReader::open(&document, &wanted, options, &self.context.progress)?,
            kind,
            options,
        );
        let layout = records.reader.layout.clone();
        let count = match kind {
            Kind::Outages if layout.header.omitted.is_empty() => {
                let Reading { outages, rejected, names, .. } = reading;
                outages.add(store, &mut records, names, rejected, self.handling.skip_bad)?
            }
            _ => reading.draft.add(kind, &mut records, &mut reading.names)?,
        };
        if count == 0 {
            reading.draft.warnings.push(format!("{} has a header and no rows", layout.file));
        }
        reading.draft.warnings.extend(records.reader.warnings());
        reading.rejected.flags.insert(kind, records.reader.settled_flags());
        reading.layouts.push((kind, layout));
        Ok(())
    }

    /// `siblings` are the imports that took the other rows of the file that this one mends.
    fn check(&self, store: &Store, reading: &mut Reading, siblings: &[i64]) -> Result<()> {
        let Reading { draft, names, outages, .. } = reading;
        for (kind, owners) in draft.needs() {
            let mut rows = store.stored_rows(kind, owners.map(Vec::from_iter).as_deref())?;
            rows.retain(|row| kind.has_names() || !siblings.contains(&row.import_id));
            draft.stored.insert(kind, rows);
        }
        draft.check(self.options, self.handling.built_in, names)?;
        let strangers = known::strangers(store, draft, outages.feeders())?;
        draft.warnings.extend(strangers);
        draft.warnings.extend(outages.utilities.iter().flat_map(Utilities::warnings));
        Ok(())
    }

    /// Gathers the problems, decides whether they stop the import, and saves the bad rows.
    fn review(&self, reading: &mut Reading) -> Result<Outcome> {
        let Reading { draft, rejected, layouts, setting, .. } = reading;
        for (kind, entries) in &draft.entries {
            for entry in entries.iter().filter(|entry| !entry.record.faults.is_empty()) {
                rejected.add(*kind, &entry.layout, &entry.record)?;
            }
        }
        let Handling { dry_run, skip_bad, replace, .. } = *self.handling;
        let cure = |hint: &str, setting: &str| Some(Error::input("").hint(hint).setting(setting));
        let refusal = match (draft.obstacles.is_empty(), rejected.problems.is_empty()) {
            (false, _) => Some(Error { setting: setting.take(), ..Error::input("") }),
            (_, false) if !skip_bad => cure(
                "Mend the file, or add --skip-bad to take the good rows and set the bad ones aside",
                "skip-bad",
            ),
            (_, false) if replace => cure(
                "--replace would remove the rows that --skip-bad leaves out. Mend them, or leave \
                 out --replace",
                "replace",
            ),
            _ => None,
        };
        let mut outcome = Outcome {
            source: self.source.into(),
            is_dry_run: dry_run,
            refusal,
            counts: rejected.counts(),
            problems: std::mem::take(&mut rejected.problems),
            warnings: std::mem::take(&mut draft.warnings),
            layouts: layouts.clone(),
            import: None,
            rejects_files: BTreeMap::new(),
        };
        draft.obstacles.drain(..).for_each(|problem| outcome.problems.add(problem));
        if self.handling.rejects.is_some() || !(dry_run || outcome.refusal.is_some()) {
            outcome.rejects_files =
                rejected.save(self.context, self.handling.rejects.as_deref())?;
        }
        Ok(outcome)
    }
}
