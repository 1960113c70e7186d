//! A system and the terms of its study, from the database and the settings.

use serde::{Deserialize, Serialize};

use super::lists;
use super::settings::{Method, Settings};
use crate::error::{Error, Result};
use crate::model::generator::{HOURS_A_WEEK, System};
use crate::model::rates::Parameter;
use crate::plan::generation::{Problem, Schedule, Terms};
use crate::runs::Source;
use crate::store::Store;
use crate::words::listed;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Input {
    pub system: System,
    pub terms: Terms,
    /// Whether each unit's forced outage rate comes from a calibration.
    pub is_calibrated: Vec<bool>,
    /// That of `--schedule`.
    pub to_score: Option<Schedule>,
    /// That of `--baseline`.
    pub own_schedule: Option<Schedule>,
    pub warnings: Vec<String>,
}

impl Input {
    pub fn problem(&self) -> Result<Problem<'_>> {
        Problem::new(&self.system, &self.terms)
    }
}

pub fn load(source: &Source, settings: &Settings) -> Result<Input> {
    if settings.repeats > 1 && settings.method != Method::Es {
        return Err(Error::input("--repeats is for the evolution strategy")
            .hint("Add --method es, or leave it out")
            .setting("repeats"));
    }
    let name = match systems(source.store, settings.system.as_deref())?.as_slice() {
        [only] => only.clone(),
        all => {
            return Err(Error::input(format!("choose a system with --system: {}", all.join(", ")))
                .setting("system"));
        }
    };
    let mut system =
        System { units: source.store.units(&name)?, load: hourly_load(source.store, &name)?, name };
    let applied = source.store.applied(Parameter::ForcedOutageRate)?;
    let mut is_calibrated = Vec::new();
    for unit in &mut system.units {
        let rate = applied.get(&system.name, &unit.name);
        if let Some(rate) = rate {
            unit.forced_outage_rate = rate.value;
            source.note_calibration(rate.run);
        }
        is_calibrated.push(rate.is_some());
    }
    let terms = Terms {
        lost_load_cost: settings.lost_load_cost,
        first_week: settings.first_week,
        last_week: settings.last_week,
        units: lists::units(&system, &settings.unit)?,
        crews: settings.crews,
        crews_by_week: lists::crews(source, &system, settings.crews_by_week.as_deref())?,
        plant_limit: Some(settings.plant_limit).filter(|limit| *limit > 0),
        reserve_mw: settings.reserve,
        reserve_percent: settings.reserve_percent,
        max_lole: settings.max_lole,
        fixed: lists::fixed(source, &system, settings)?,
    };
    let problem = Problem::new(&system, &terms)?;
    let mut warnings = doubts(&problem, &terms);
    let mut read = |path: Option<&std::path::Path>| {
        path.map(|path| lists::schedule(source, &problem, path, &mut warnings)).transpose()
    };
    let (to_score, own_schedule) =
        (read(settings.schedule.as_deref())?, read(settings.baseline.as_deref())?);
    Ok(Input { system, terms, is_calibrated, to_score, own_schedule, warnings })
}

/// The system that is named, or else all of them. There is at least one.
pub fn systems(store: &Store, wanted: Option<&str>) -> Result<Vec<String>> {
    let names = store.names("SYSTEM")?;
    match wanted {
        Some(name) if names.iter().any(|known| known == name) => Ok(vec![name.to_string()]),
        Some(name) => Err(Error::unknown("system", name, &names)),
        None if names.is_empty() => Err(Error::input("there are no generating units")
            .hint("Import them with `gridkeep import generators FILE`")),
        None => Ok(names),
    }
}

fn hourly_load(store: &Store, system: &str) -> Result<Vec<f64>> {
    let checked = |(expected, (hour, mw)): (i64, (i64, f64))| match hour == expected {
        true => Ok(mw),
        false => Err(Error::input(format!("system {system} has no load for hour {expected}"))
            .hint("Import the missing hours with `gridkeep import load FILE`")),
    };
    (1..).zip(store.hourly_load(system)?).map(checked).collect()
}

/// What is allowed, and yet may not be what the user meant.
fn doubts(problem: &Problem, terms: &Terms) -> Vec<String> {
    let (system, mut doubts) = (problem.system, Vec::new());
    let (peak, installed) = (problem.peak(), system.installed_mw());
    if peak > installed {
        doubts.push(format!(
            "The peak load, {peak:.0} MW, is above the {installed:.0} MW installed. Check that \
             both are in megawatts."
        ));
    }
    if system.load.len() < HOURS_A_WEEK {
        doubts.push(format!(
            "The load has only {} hours, which count as one week.",
            system.load.len()
        ));
    }
    let dearer = system.units.iter().filter(|unit| unit.cost_per_mwh > terms.lost_load_cost);
    if let Some(units) = listed("unit", dearer.map(|unit| &unit.name)) {
        doubts.push(format!(
            "Lost load costs less than the energy of {units}. Every unit still runs before load \
             is shed."
        ));
    }
    if terms.crews.is_none()
        && terms.crews_by_week.is_empty()
        && system.units.iter().any(|unit| unit.crew.is_some())
    {
        doubts.push("The units' crews are not limited. Give --crews to limit them.".to_string());
    }
    if let Some(step) = problem.approximate_step() {
        doubts.push(format!(
            "The capacities are too finely divided to convolve exactly, so they are taken on \
             steps of {step:.3} MW."
        ));
    }
    doubts
}
