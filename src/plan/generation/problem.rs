//! A system and the terms of a study, checked and arranged for the evaluators and methods.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::convolution::{Grid, Hour, Kind};
use super::limits::{Limit, Resource, Rule, Rules};
use super::task::Task;
use crate::error::{Error, Result};
use crate::model::generator::System;

const MOST_UNITS: usize = 5000;

const MOST_WEEKS: usize = 530;

/// Each unit's start week, from 1. `None` for a unit that is not maintained.
pub type Schedule = Vec<Option<usize>>;

/// What a study asks beyond the system's own tables. Weeks count from 1, and units by position.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Terms {
    pub lost_load_cost: f64,
    pub first_week: Option<usize>,
    pub last_week: Option<usize>,
    /// The units to maintain. All of them if it is empty.
    pub units: Vec<usize>,
    /// Crews available in every week that `crews_by_week` does not list.
    pub crews: Option<u32>,
    pub crews_by_week: BTreeMap<usize, u32>,
    /// Units of one plant that may be out together.
    pub plant_limit: Option<usize>,
    pub reserve_mw: Option<f64>,
    /// Of each week's peak load.
    pub reserve_percent: Option<f64>,
    pub max_lole: Option<f64>,
    /// Unit, start week.
    pub fixed: Vec<(usize, usize)>,
}

#[derive(Debug, Clone)]
pub(super) struct Week {
    pub hours: Vec<Hour>,
    pub peak: f64,
}

#[derive(Debug, Clone)]
pub struct Problem<'a> {
    pub system: &'a System,
    pub lost_load_cost: f64,
    /// The number, from 1, of the period's first week.
    pub first_week: usize,
    /// In merit order.
    pub(super) kinds: Vec<Kind>,
    pub(super) kind_of_unit: Vec<usize>,
    pub(super) grid: Grid,
    pub(super) weeks: Vec<Week>,
    pub(super) tasks: Vec<Task>,
    pub(super) limits: Vec<Limit>,
    pub(super) rules: Rules,
}

impl<'a> Problem<'a> {
    pub fn new(system: &'a System, terms: &Terms) -> Result<Self> {
        let (first_week, last_week) = period(system, terms)?;
        let (kinds, kind_of_unit) = merit_order(system);
        let peak_of = |load: &[f64]| {
            load.iter().fold(0.0, |peak, load| if *load > peak { *load } else { peak })
        };
        let grid = Grid::choose(&kinds, peak_of(&system.load).max(1e-3));
        let weeks: Vec<Week> = (first_week - 1..last_week)
            .map(|week| {
                let hour =
                    |load: &f64| Hour { load: load.max(0.0), cells_below: grid.cells_below(*load) };
                Week {
                    hours: system.week(week).iter().map(hour).collect(),
                    peak: peak_of(system.week(week)),
                }
            })
            .collect();
        let tasks = (0..system.units.len())
            .filter(|unit| terms.units.is_empty() || terms.units.contains(unit))
            .map(|unit| Task {
                unit,
                kind: kind_of_unit[unit],
                weeks: system.units[unit].maintenance_weeks,
            })
            .filter(|task| task.weeks > 0)
            .collect();
        let (lost_load_cost, limits, rules) = (terms.lost_load_cost, Vec::new(), Rules::default());
        let mut problem = Self {
            system,
            lost_load_cost,
            first_week,
            kinds,
            kind_of_unit,
            grid,
            weeks,
            tasks,
            limits,
            rules,
        };
        let mut limits = problem.unit_limits(terms)?;
        limits.extend(problem.shared_limits(terms));
        problem.set_limits(limits);
        Ok(problem)
    }

    pub(super) fn set_limits(&mut self, limits: Vec<Limit>) {
        self.rules = Rules::new(&self.tasks, self.weeks.len(), &limits);
        self.limits = limits;
    }

    pub fn week_count(&self) -> usize {
        self.weeks.len()
    }

    pub fn last_week(&self) -> usize {
        self.first_week + self.weeks.len() - 1
    }

    /// The units that the study maintains.
    pub fn maintained(&self) -> impl Iterator<Item = usize> {
        self.tasks.iter().map(|task| task.unit)
    }

    /// The step in megawatts to which capacities are taken, if convolution cannot be exact.
    pub fn approximate_step(&self) -> Option<f64> {
        if let Grid::Shared(step) = self.grid { Some(step) } else { None }
    }

    /// False if losing load is cheaper than running some unit.
    pub fn prices_rise(&self) -> bool {
        self.kinds.iter().all(|kind| kind.price <= self.lost_load_cost)
    }

    /// False if some unit's window leaves it no start.
    pub fn has_starts(&self) -> bool {
        self.rules.has_starts
    }

    /// Each week's peak load.
    pub fn peaks(&self) -> impl Iterator<Item = f64> {
        self.weeks.iter().map(|week| week.peak)
    }

    pub fn peak(&self) -> f64 {
        self.peaks().fold(0.0, f64::max)
    }

    pub fn without_maintenance(&self) -> Schedule {
        vec![None; self.system.units.len()]
    }

    pub(super) fn schedule(&self, starts: &[usize]) -> Schedule {
        let mut schedule = self.without_maintenance();
        for (task, start) in self.tasks.iter().zip(starts) {
            schedule[task.unit] = Some(start + self.first_week);
        }
        schedule
    }

    /// The weeks of the period, from 0, in which a unit is out.
    pub fn weeks_out(&self, schedule: &[Option<usize>], unit: usize) -> std::ops::Range<usize> {
        let within = |week: usize| week.saturating_sub(self.first_week).min(self.weeks.len());
        schedule[unit].map_or(0..0, |start| {
            within(start)..within(start + self.system.units[unit].maintenance_weeks)
        })
    }

    /// For each week, how many units of each kind are out.
    pub(super) fn counts_out(&self, schedule: &[Option<usize>]) -> Vec<Vec<u16>> {
        let mut counts = vec![vec![0; self.kinds.len()]; self.weeks.len()];
        for (unit, kind) in self.kind_of_unit.iter().enumerate() {
            self.weeks_out(schedule, unit).for_each(|week| counts[week][*kind] += 1);
        }
        counts
    }

    /// Groups of tasks that can trade places without changing the cost or any limit.
    pub(super) fn classes(&self) -> Vec<Vec<usize>> {
        let mut classes = BTreeMap::<_, Vec<usize>>::new();
        for (index, task) in self.tasks.iter().enumerate() {
            let uses: Vec<_> = self.rules.uses[index]
                .iter()
                .map(|(which, amount)| (*which, amount.to_bits()))
                .collect();
            let alone = (!self.rules.orders_of[index].is_empty()).then_some(index);
            classes
                .entry((task.kind, task.weeks, self.rules.windows[index], uses, alone))
                .or_default()
                .push(index);
        }
        classes.into_values().collect()
    }

    fn unit_limits(&self, terms: &Terms) -> Result<Vec<Limit>> {
        let task_of = |unit: usize| self.tasks.iter().position(|task| task.unit == unit);
        let start = |week: usize| week.min(1 << 30) as i64 - self.first_week as i64;
        let mut limits = Vec::new();
        let mut add = |name: String, rule| limits.push(Limit { name, rule });
        for (task, Task { unit, weeks, .. }) in self.tasks.iter().copied().enumerate() {
            let (unit, name) = (&self.system.units[unit], &self.system.units[unit].name);
            if let Some(week) = unit.earliest_week {
                add(
                    format!("{name}'s earliest week, {week}"),
                    Rule::Starts { task, first: start(week), last: i64::MAX },
                );
            }
            if let Some(week) = unit.latest_week {
                let last = start(week) + 1 - weeks as i64;
                add(format!("{name}'s latest week, {week}"), Rule::Starts { task, first: 0, last });
            }
            if let Some(other) = &unit.after {
                let earlier = self.system.position(other).ok_or_else(|| {
                    Error::input(format!(
                        "unit {name} is to go out after \"{other}\", which is not a unit of \
                         system {}",
                        self.system.name
                    ))
                    .hint("Correct its `after` column and import the generators again")
                })?;
                if let Some(earlier) = task_of(earlier) {
                    add(format!("{name} after {other}"), Rule::After { earlier, later: task });
                }
            }
        }
        for (unit, week) in &terms.fixed {
            let name = &self.system.units[*unit].name;
            let task = task_of(*unit).ok_or_else(|| {
                Error::input(format!(
                    "{name} has a fixed week, but this study does not maintain it"
                ))
                .hint("Remove its row")
            })?;
            add(
                format!("{name} fixed at week {week}"),
                Rule::Starts { task, first: start(*week), last: start(*week) },
            );
        }
        Ok(limits)
    }

    fn shared_limits(&self, terms: &Terms) -> Vec<Limit> {
        let units = || self.tasks.iter().map(|task| &self.system.units[task.unit]).enumerate();
        let mut limits = Vec::new();
        let mut share = |name: String, uses, room| {
            limits.push(Limit { name, rule: Rule::Shared(Resource { uses, room }) })
        };
        if let Some(most) = terms.plant_limit {
            let mut plants = BTreeMap::<&str, Vec<(usize, f64)>>::new();
            for (task, plant) in
                units().filter_map(|(task, unit)| Some((task, unit.plant.as_deref()?)))
            {
                plants.entry(plant).or_default().push((task, 1.0));
            }
            for (plant, uses) in plants.into_iter().filter(|(_, uses)| uses.len() > most) {
                let name = format!(
                    "{most} of plant {plant}'s {} units at a time (--plant-limit)",
                    uses.len()
                );
                share(name, uses, vec![most as f64; self.weeks.len()]);
            }
        }
        if terms.crews.is_some() || !terms.crews_by_week.is_empty() {
            let name = match terms.crews.filter(|_| terms.crews_by_week.is_empty()) {
                Some(crews) => format!("the crews available, {crews} a week (--crews)"),
                None => "the crews available each week (--crews-by-week)".to_string(),
            };
            let uses: Vec<_> =
                units().map(|(task, unit)| (task, f64::from(unit.crew.unwrap_or(1)))).collect();
            let all: f64 = uses.iter().map(|(_, crews)| crews).sum();
            let room = |week| {
                terms.crews_by_week.get(&week).copied().or(terms.crews).map_or(all, f64::from)
            };
            share(name, uses, (self.first_week..=self.last_week()).map(room).collect());
        }
        let installed = self.system.installed_mw();
        let mut reserve = |name: String, mw: f64, percent: f64| {
            let room = self
                .weeks
                .iter()
                .map(|week| installed - week.peak * (1.0 + percent / 100.0) - mw)
                .collect();
            share(name, units().map(|(task, unit)| (task, unit.capacity_mw)).collect(), room);
        };
        if let Some(mw) = terms.reserve_mw {
            reserve(format!("a reserve of {mw} MW (--reserve)"), mw, 0.0);
        }
        if let Some(percent) = terms.reserve_percent {
            reserve(
                format!("a reserve of {percent}% of the peak (--reserve-percent)"),
                0.0,
                percent,
            );
        }
        if let Some(cap) = terms.max_lole {
            limits.push(Limit {
                name: format!("LOLE of at most {cap} h (--max-lole)"),
                rule: Rule::Lole(cap),
            });
        }
        limits
    }
}

fn period(system: &System, terms: &Terms) -> Result<(usize, usize)> {
    let (name, weeks) = (&system.name, system.weeks());
    if system.units.is_empty() || system.units.len() > MOST_UNITS {
        let count = system.units.len();
        return Err(Error::input(format!(
            "system {name} has {count} units, and a study takes 1 to {MOST_UNITS}"
        ))
        .hint("See `gridkeep import generators`"));
    }
    if system.load.is_empty() {
        return Err(Error::input(format!("system {name} has no load"))
            .hint("Import it with `gridkeep import load FILE`"));
    }
    let (first, last) = (terms.first_week.unwrap_or(1), terms.last_week.unwrap_or(weeks));
    if first == 0 || first > last || last > weeks || last - first >= MOST_WEEKS {
        return Err(Error::input(format!(
            "weeks {first} to {last} cannot be studied: the load of {name} covers weeks 1 to \
             {weeks}, and a study takes 1 to {MOST_WEEKS} of them"
        ))
        .hint("Change --first-week or --last-week")
        .setting("first-week"));
    }
    Ok((first, last))
}

fn merit_order(system: &System) -> (Vec<Kind>, Vec<usize>) {
    let key = |unit: usize| {
        let unit = &system.units[unit];
        [unit.cost_per_mwh, unit.capacity_mw, unit.forced_outage_rate]
    };
    let mut order: Vec<usize> = (0..system.units.len()).collect();
    order.sort_by(|left, right| {
        key(*left).partial_cmp(&key(*right)).unwrap_or(std::cmp::Ordering::Equal)
    });
    let (mut kinds, mut kind_of_unit) = (Vec::new(), vec![0; order.len()]);
    for alike in order.chunk_by(|left, right| key(*left) == key(*right)) {
        alike.iter().for_each(|unit| kind_of_unit[*unit] = kinds.len());
        let [price, capacity, outage_rate] = key(alike[0]);
        kinds.push(Kind { capacity, outage_rate, price, count: alike.len() as u16 });
    }
    (kinds, kind_of_unit)
}
