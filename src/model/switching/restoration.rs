//! How supply comes back after each failure of one feeder.
//!
//! At any time after a failure, what is still out is one *zone*: all that lies at or below the
//! nearest open device above the failure, less what ties have taken over. As switches open, the
//! zone's head moves down towards the failure. So every outage is a sum of terms of one form, "what
//! this zone loses from the failure until this time", and one sweep through the transfers in order
//! of time gives them all. Momentary switching is taken to need no time at all.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::trees::{Climber, RunSums};
use crate::model::feeder::{Feeder, Sections, USUAL_SWITCH_HOURS};

/// A tie may be short of the demand by this share of it, which is rounding error.
const ROUNDING: f64 = 1e-12;

/// Which switching is too quick to count as an interruption.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Momentary {
    /// Only switching that takes no time is momentary
    All,
    /// Switching within 5 minutes is momentary
    #[default]
    Ieee1366,
    /// Switching in under 3 minutes is momentary
    Prodist,
}

impl Momentary {
    /// The same hours, or zero if they are momentary.
    fn counted(self, hours: f64) -> f64 {
        let longest_seconds = match self {
            Self::All => 0.0,
            Self::Ieee1366 => 300.0,
            Self::Prodist => 179.0,
        };
        if (hours * 3600.0).round() <= longest_seconds { 0.0 } else { hours }
    }
}

/// Where something fails, and how long it takes to repair.
#[derive(Debug, Clone, Copy)]
pub struct Failure {
    pub section: usize,
    pub repair_hours: f64,
}

/// A tie taking over a section, and what is still out below it.
struct Transfer {
    hours: f64,
    section: usize,
    /// The zones from its parent up shrink by it, but not those from this section up: to them it
    /// was lost with an earlier transfer.
    spared: Option<usize>,
}

/// What the zone of `head` loses from the failure until `hours` after it.
#[derive(Clone, Copy)]
struct Term {
    head: usize,
    hours: f64,
}

/// One feeder's switches and ties, ready to weigh failures. What is weighed is a *size* for each
/// section: its customers, its demand, or the cost of an hour without it.
pub struct Restoration<'a> {
    sections: &'a Sections,
    /// For each section, the end of the run of those at and below it.
    ends: Vec<u32>,
    /// When each device is open after a failure below it: at once if it protects.
    open_hours: Vec<f64>,
    heads: Climber,
    /// When each section is transferred, after a failure that is not at or below it.
    transfer_hours: Vec<f64>,
    /// In order of time.
    transfers: Vec<Transfer>,
    /// Whether any transfer lies below each section. Other zones never shrink.
    shrinks: Vec<bool>,
}

impl<'a> Restoration<'a> {
    pub fn new(feeder: &'a Feeder, momentary: Momentary) -> Self {
        let sections = &feeder.sections;
        let (count, parents) = (sections.count(), &sections.parents);
        let open = |section| match sections.protects(section) {
            true => 0.0,
            false => momentary.counted(sections.hours_to_open(section)),
        };
        let open_hours: Vec<f64> = (0..count).map(open).collect();
        let transfer_hours = transfer_hours(feeder, momentary);
        let mut ends: Vec<u32> = (1..=count as u32).collect();
        let mut shrinks = vec![false; count];
        for (section, parent) in parents.iter().enumerate().rev() {
            if let Some(parent) = parent.map(|parent| parent as usize) {
                ends[parent] = ends[parent].max(ends[section]);
                shrinks[parent] |= shrinks[section] || transfer_hours[section].is_finite();
            }
        }
        Self {
            sections,
            ends,
            heads: Climber::new(parents, |section| open_hours[section]),
            open_hours,
            transfers: transfers(parents, &transfer_hours),
            transfer_hours,
            shrinks,
        }
    }

    /// For a failure in each section: the size of all that loses supply, if only for a moment.
    pub fn tripped(&self, sizes: &[f64]) -> Vec<f64> {
        let mut tripped = self.sections.with_below(sizes);
        for section in (0..tripped.len()).filter(|&section| !self.sections.protects(section)) {
            tripped[section] = tripped[self.parent(section)];
        }
        tripped
    }

    /// For a failure in each section: the size of all that is out for more than a moment.
    pub fn sustained(&self, sizes: &[f64]) -> Vec<f64> {
        let mut out = sizes.to_vec();
        for section in (0..out.len()).rev().filter(|&section| self.stays_with_parent(section)) {
            out[self.parent(section)] += out[section];
        }
        for section in self.switches() {
            out[section] = out[self.parent(section)];
        }
        out
    }

    /// Each section's own sustained interruptions, from the failures of each section.
    pub fn interruptions_of_sections(&self, rates: &[f64]) -> Vec<f64> {
        let mut felt = rates.to_vec();
        for section in self.switches().rev() {
            felt[self.parent(section)] += std::mem::take(&mut felt[section]);
        }
        for section in (0..felt.len()).filter(|&section| self.stays_with_parent(section)) {
            felt[section] += felt[self.parent(section)];
        }
        felt
    }

    /// For each failure: the sum over the sections of size times hours without supply.
    pub fn hours_lost(&self, sizes: &[f64], failures: &[Failure]) -> Vec<f64> {
        let terms = self.terms(failures);
        let values = self.values(sizes, &terms);
        // What was lost before each switch opened, beyond what its own zone lost in that time.
        let mut earlier = vec![0.0; sizes.len()];
        for (switch, place) in self.switches().zip((failures.len()..).step_by(2)) {
            let wider = earlier[terms[place].head] + values[place];
            earlier[switch] = (wider - values[place + 1]).max(0.0);
        }
        (0..failures.len()).map(|place| earlier[terms[place].head] + values[place]).collect()
    }

    /// Each section's own hours without supply, from these failures at these rates. It takes the
    /// steps of [`Self::hours_lost`] backwards, and so costs no more.
    pub fn hours_of_sections(&self, failures: &[Failure], rates: &[f64]) -> Vec<f64> {
        let (terms, count) = (self.terms(failures), self.ends.len());
        let mut weights = rates.to_vec();
        weights.resize(terms.len(), 0.0);
        let mut ending_at = vec![0.0; count];
        terms.iter().zip(rates).for_each(|(term, rate)| ending_at[term.head] += rate);
        for (switch, place) in self.switches().rev().zip((0..terms.len()).rev().step_by(2)) {
            let rate = ending_at[switch];
            (weights[place - 1], weights[place]) = (rate, -rate);
            ending_at[terms[place - 1].head] += rate;
        }
        let (mut hours, mut later_rates) = (RunSums::new(count), RunSums::new(count));
        let mut waiting = self.in_order_of_time(&terms, |_| true).into_iter().rev().peekable();
        for transfer in self.transfers.iter().rev().map(Some).chain([None]) {
            let time = transfer.map_or(f64::NEG_INFINITY, |transfer| transfer.hours);
            while let Some(place) = waiting.next_if(|&place| terms[place].hours > time) {
                let run = self.run(terms[place].head);
                hours.add_over(run.clone(), weights[place] * terms[place].hours);
                later_rates.add_over(run, weights[place]);
            }
            if let Some(transfer) = transfer {
                let saved = |section| hours.sum_at(section) - time * later_rates.sum_at(section);
                let saved =
                    saved(self.parent(transfer.section)) - transfer.spared.map_or(0.0, saved);
                hours.add_over(self.run(transfer.section), -saved);
            }
        }
        (0..count).map(|section| hours.sum_at(section).max(0.0)).collect()
    }

    /// One term for each failure: its last zone, until the repair. Then two for each switch, until
    /// it opens: the zone that it cuts down, and its own.
    fn terms(&self, failures: &[Failure]) -> Vec<Term> {
        let until =
            |section, hours| Term { head: self.heads.nearest_within(section, hours), hours };
        let mut terms: Vec<Term> =
            failures.iter().map(|failure| until(failure.section, failure.repair_hours)).collect();
        for switch in self.switches() {
            let hours = self.open_hours[switch];
            terms.extend([until(self.parent(switch), hours), Term { head: switch, hours }]);
        }
        terms
    }

    /// Each term's value: all of its zone for all of its hours, less what transfers save.
    fn values(&self, sizes: &[f64], terms: &[Term]) -> Vec<f64> {
        let below = self.sections.with_below(sizes);
        let mut values: Vec<f64> = terms.iter().map(|term| below[term.head] * term.hours).collect();
        if self.transfers.is_empty() {
            return values;
        }
        // What has been transferred so far, and what it lost until then.
        let (mut moved, mut lost) = (RunSums::new(sizes.len()), RunSums::new(sizes.len()));
        let left = |moved: &RunSums, head: usize| below[head] - moved.sum_over(self.run(head));
        let mut transfers = self.transfers.iter().peekable();
        for place in self.in_order_of_time(terms, |term| self.shrinks[term.head]) {
            let Term { head, hours } = terms[place];
            while let Some(transfer) = transfers.next_if(|transfer| transfer.hours < hours) {
                let size = left(&moved, transfer.section);
                let parent = (self.parent(transfer.section), size);
                for (at, size) in transfer.spared.map(|at| (at, -size)).into_iter().chain([parent])
                {
                    moved.add_at(at, size);
                    lost.add_at(at, size * transfer.hours);
                }
            }
            values[place] = (left(&moved, head) * hours + lost.sum_over(self.run(head))).max(0.0);
        }
        values
    }

    fn in_order_of_time(&self, terms: &[Term], is_wanted: impl Fn(&Term) -> bool) -> Vec<usize> {
        let mut order: Vec<usize> = (0..terms.len()).filter(|&at| is_wanted(&terms[at])).collect();
        order.sort_by(|&a, &b| terms[a].hours.total_cmp(&terms[b].hours));
        order
    }

    /// The sections whose device takes more than a moment to open.
    fn switches(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.open_hours.len()).filter(|&section| self.open_hours[section] > 0.0)
    }

    /// Whether a section is out for more than a moment when its parent is.
    fn stays_with_parent(&self, section: usize) -> bool {
        self.sections.parents[section].is_some() && self.transfer_hours[section] > 0.0
    }

    fn parent(&self, section: usize) -> usize {
        self.sections.parents[section].map_or(section, |parent| parent as usize)
    }

    fn run(&self, section: usize) -> Range<usize> {
        section..self.ends[section] as usize
    }
}

/// For each section: when it is open and the quickest tie that can carry it is closed. Infinite if
/// there is no such tie.
fn transfer_hours(feeder: &Feeder, momentary: Momentary) -> Vec<f64> {
    let sections = &feeder.sections;
    let mut hours = vec![f64::INFINITY; sections.count()];
    if feeder.ties.is_empty() {
        return hours;
    }
    let demands = feeder.demands().map(|own| sections.with_below(&own));
    let mut ties: Vec<_> = feeder
        .ties
        .iter()
        .map(|tie| (tie.switch_hours.unwrap_or(USUAL_SWITCH_HOURS), tie))
        .collect();
    ties.sort_by(|a, b| a.0.total_cmp(&b.0));
    // From each section towards the nearest at or above it that has no tie yet.
    let mut onward: Vec<usize> = (0..sections.count()).collect();
    for (closed, tie) in ties {
        let capacity = tie.capacity_kw.map_or(f64::INFINITY, |kw| kw * (1.0 + ROUNDING));
        let mut section = tie.section as usize;
        loop {
            while onward[section] != section {
                onward[section] = onward[onward[section]];
                section = onward[section];
            }
            let Some(parent) = sections.parents[section] else { break };
            if demands.as_ref().is_some_and(|demands| demands[section] > capacity) {
                break;
            }
            hours[section] = momentary.counted(closed.max(sections.hours_to_open(section)));
            onward[section] = parent as usize;
        }
    }
    hours
}

/// In order of time, and from the source down where times are equal.
fn transfers(parents: &[Option<u32>], hours: &[f64]) -> Vec<Transfer> {
    if !hours.iter().any(|hours| hours.is_finite()) {
        return Vec::new();
    }
    let earlier = Climber::new(parents, |section| hours[section]);
    let transfer = |section: usize| {
        let parent = parents[section].filter(|_| hours[section].is_finite())?;
        let top = earlier.nearest_within(parent as usize, hours[section]);
        let spared = parents[top].map(|above| above as usize);
        Some(Transfer { hours: hours[section], section, spared })
    };
    let mut transfers: Vec<Transfer> = (0..parents.len()).filter_map(transfer).collect();
    transfers.sort_by(|a, b| a.hours.total_cmp(&b.hours));
    transfers
}
