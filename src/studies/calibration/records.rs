//! Which outages count as failures, and reading them.

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;
use clap::Args;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::calibrate::Window;
use crate::calibrate::incidents::{FeederFailures, Incidents};
use crate::error::{Error, Result};
use crate::indices::{MajorEvents, Served};
use crate::model::cause::CauseClass;
use crate::model::outage::{Outage, OutageFilter, SECONDS_A_DAY};
use crate::progress::Progress;
use crate::report::{Fact, Format};
use crate::settings::date;
use crate::store::Store;
use crate::words::counted;

/// A window may overhang the history by this many days before that is worth a warning.
const QUIET_DAYS: i64 = 92;

// The flags of every calibration that reads the outage history.
#[derive(Debug, Clone, Default, Args, Serialize, Deserialize)]
#[serde(default)]
pub struct Selection {
    /// First day of the history to use [default: that of the first outage]
    #[arg(long, value_name = "DATE", value_parser = date)]
    pub from: Option<NaiveDate>,
    /// Last day of the history to use [default: that of the last outage]
    #[arg(long, value_name = "DATE", value_parser = date)]
    pub to: Option<NaiveDate>,
    /// Only the failures of this class of cause
    #[arg(long, value_name = "CAUSE", ignore_case = true)]
    pub cause: Option<CauseClass>,
    /// Count interruptions of five minutes or less as failures too
    #[arg(long, help_heading = "Outages")]
    pub with_momentary: bool,
    /// Leave out the major event days of IEEE 1366
    #[arg(long, help_heading = "Outages")]
    pub without_major_events: bool,
    /// Leave out the outages that the history marks as excluded
    #[arg(long, help_heading = "Outages")]
    pub without_excluded: bool,
}

/// What became of the window's rows.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Counts {
    pub window: Window,
    rows: usize,
    planned: usize,
    other_causes: usize,
    momentary: usize,
    on_major_event_days: usize,
    excluded: usize,
    later_stages: usize,
    pub failures: usize,
}

pub struct Records {
    pub counts: Counts,
    /// Failures of rows that name no feeder are under the empty name.
    pub feeders: BTreeMap<String, FeederFailures>,
    /// When each feeder is first named in the window, by an outage of any kind.
    pub first_named: FxHashMap<String, i64>,
    /// Whether every failure starts at midnight, as when the history has no times of day.
    pub has_dates_only: bool,
    pub warnings: Vec<String>,
}

impl Selection {
    /// "vegetation · 2015-01-01 to 2024-12-31".
    pub fn in_words(&self, window: Window) -> String {
        self.cause.map_or(window.to_string(), |cause| format!("{cause} · {window}"))
    }

    /// For a calibration that scales all of a feeder's rates.
    pub fn warning_of_one_cause(&self) -> Option<String> {
        let cause = self.cause?;
        Some(format!(
            "Scaled to {cause} failures alone, the rates predict only that part of SAIFI."
        ))
    }

    pub fn read(&self, store: &Store) -> Result<Records> {
        if self.cause == Some(CauseClass::Planned) {
            return Err(Error::input("planned outages are not failures")
                .hint("Give --cause another class, or leave it out")
                .setting("cause"));
        }
        let (window, warnings) = self.window(store)?;
        let progress = Progress::default();
        let mut major_event_days = BTreeSet::new();
        if self.without_major_events {
            let summary = store.outage_summary(&progress)?;
            major_event_days =
                MajorEvents::find(&summary, &Served::new(&summary, store.known_feeders()?)).days;
        }
        let mut counts = Counts::new(window);
        let (mut incidents, mut first_named) =
            (Incidents::default(), FxHashMap::<String, i64>::default());
        let (mut kept, mut has_dates_only) = (0, true);
        let filter = OutageFilter {
            from: Some(window.from),
            to: Some(window.to),
            ..OutageFilter::default()
        };
        store.each_outage(&filter, &progress, |outage| {
            counts.rows += 1;
            if let Some(feeder) = outage.feeder {
                match first_named.get_mut(feeder) {
                    Some(first) => *first = outage.start.min(*first),
                    None => drop(first_named.insert(feeder.to_string(), outage.start)),
                }
            }
            if let Some(count) = self.left_out_under(outage, &major_event_days, &mut counts) {
                *count += 1;
            } else {
                kept += 1;
                has_dates_only &= outage.start.rem_euclid(SECONDS_A_DAY) == 0;
                incidents.add(outage);
            }
        })?;
        let mut feeders = incidents.merge();
        for (name, own) in feeders.iter_mut().filter(|(_, own)| !own.equipment.is_empty()) {
            let mut assets = store.assets_by_part(name)?;
            for named in &mut own.equipment {
                *named = assets.remove(named).unwrap_or_else(|| std::mem::take(named));
            }
        }
        counts.failures = feeders.values().map(|feeder| feeder.failures.len()).sum();
        counts.later_stages = kept - counts.failures;
        if counts.failures == 0 {
            return Err(counts.nothing_to_fit());
        }
        Ok(Records { counts, feeders, first_named, has_dates_only, warnings })
    }

    /// The count that this row belongs to, if it is no failure.
    fn left_out_under<'a>(
        &self,
        outage: &Outage,
        major_event_days: &BTreeSet<NaiveDate>,
        counts: &'a mut Counts,
    ) -> Option<&'a mut usize> {
        if outage.is_planned() {
            Some(&mut counts.planned)
        } else if self.cause.is_some_and(|cause| cause != outage.class) {
            Some(&mut counts.other_causes)
        } else if outage.is_momentary() && !self.with_momentary {
            Some(&mut counts.momentary)
        } else if outage.is_excluded && self.without_excluded {
            Some(&mut counts.excluded)
        } else if self.without_major_events && major_event_days.contains(&outage.date()) {
            Some(&mut counts.on_major_event_days)
        } else {
            None
        }
    }

    fn window(&self, store: &Store) -> Result<(Window, Vec<String>)> {
        let Some((first, last)) = store.outage_span()? else {
            return Err(Error::input("there is no outage history to fit")
                .hint("Import one with `gridkeep import outages FILE`"));
        };
        let history = Window { from: first, to: last };
        let window = Window { from: self.from.unwrap_or(first), to: self.to.unwrap_or(last) };
        if self.from.zip(self.to).is_some() && window.days() == 0 {
            return Err(Error::input(format!(
                "--from {} is after --to {}",
                window.from, window.to
            ))
            .hint("Swap them")
            .setting("from"));
        }
        let covered = window.within(Some(first), Some(last)).days();
        if covered == 0 {
            return Err(Error::input(format!("the history runs from {history}"))
                .hint("Give a --from and --to that meet it")
                .setting("from"));
        }
        let mut warnings = Vec::new();
        if window.days() - covered > QUIET_DAYS {
            warnings.push(format!(
                "The history runs from {history}. The window's other {} days count as free of \
                 failures.",
                window.days() - covered
            ));
        }
        if window.days() < 365 - QUIET_DAYS {
            let days = counted(window.days() as usize, "day");
            warnings.push(format!(
                "The window is only {days} long, so its yearly rates reflect one season."
            ));
        }
        Ok((window, warnings))
    }
}

impl Counts {
    fn new(window: Window) -> Self {
        Self {
            window,
            rows: 0,
            planned: 0,
            other_causes: 0,
            momentary: 0,
            on_major_event_days: 0,
            excluded: 0,
            later_stages: 0,
            failures: 0,
        }
    }

    /// Each reason for which a row is not a failure: its key, its words, and the rows.
    fn left_out(&self) -> [(&'static str, &'static str, usize); 6] {
        [
            ("planned", "planned", self.planned),
            ("other_causes", "of other causes", self.other_causes),
            ("momentary", "momentary", self.momentary),
            ("excluded", "marked as excluded", self.excluded),
            ("on_major_event_days", "on major event days", self.on_major_event_days),
            ("later_stages", "later stages of a failure", self.later_stages),
        ]
    }

    fn nothing_to_fit(&self) -> Error {
        let reasons = self.left_out().into_iter().filter(|(_, _, rows)| *rows > 0);
        let reasons: String = reasons.map(|(_, words, rows)| format!(", {rows} {words}")).collect();
        let cure = match (self.other_causes, self.momentary) {
            (0, 0) => "Widen --from and --to",
            (_, 0) => {
                "Choose another --cause, or see with `gridkeep indices --by cause` how causes are \
                 classed"
            }
            _ => "Add --with-momentary to count the momentary ones",
        };
        Error::input(format!(
            "there is no failure from {}: {}{reasons}",
            self.window,
            counted(self.rows, "outage")
        ))
        .hint(cure)
    }

    pub fn facts(&self) -> Vec<Fact> {
        let mut facts = vec![
            Fact::text("from", self.window.from.to_string()).key("from"),
            Fact::text("to", self.window.to.to_string()).key("to"),
            Fact::new("years", self.window.years(), Format::Decimals(2)).key("years"),
            Fact::new("outages", self.rows, Format::Count).key("outages"),
        ];
        let left_out = self.left_out().into_iter().filter(|(_, _, rows)| *rows > 0);
        facts.extend(left_out.map(|(key, words, rows)| {
            Fact::new(format!("  {words}"), rows, Format::Count).key(key)
        }));
        facts.push(Fact::new("failures", self.failures, Format::Count).key("failures"));
        facts
    }
}
