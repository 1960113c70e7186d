//! What the user names in flags and files: units, start weeks and crews.

use std::collections::BTreeMap;
use std::path::Path;

use super::settings::{LAST_WEEK, Settings};
use crate::error::{Error, Result};
use crate::import::ListRow;
use crate::model::generator::System;
use crate::model::table::Field;
use crate::plan::generation::{Problem, Schedule};
use crate::runs::Source;
use crate::words::listed;

const UNIT: Field =
    Field::text("unit").required().or("unit id, unit name, generator, unidade, gerador");
const START_WEEK: Field = Field::whole("start_week", 1, LAST_WEEK as i64)
    .required()
    .or_blank()
    .or("week, start, semana, semana início");
const WEEKS: Field = Field::whole("weeks", 0, LAST_WEEK as i64).or("maintenance weeks, semanas");
const WEEK: Field = Field::whole("week", 1, LAST_WEEK as i64).required().or("semana");
const CREWS: Field = Field::whole("crews", 0, 1_000_000).required().or("crew, available, equipes");
/// An error lists this many rows at most.
const MOST_PROBLEMS: usize = 20;

/// Hands each row of a file to `take`, which refuses it with the problem in words.
fn each_row(
    source: &Source,
    path: &Path,
    fields: &[Field],
    system: &str,
    mut take: impl FnMut(&ListRow) -> Result<(), String>,
) -> Result<()> {
    let content = source.file(path)?;
    if content.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&content).trim_ascii().is_empty() {
        return Ok(());
    }
    let rows = source.list(path, fields, system)?;
    let mut problems: Vec<String> =
        rows.iter().filter_map(|row| take(row).err()).take(MOST_PROBLEMS).collect();
    if problems.len() == MOST_PROBLEMS {
        problems.push("The rows after these were not checked.".to_string());
    }
    if problems.is_empty() { Ok(()) } else { Err(Error::input(problems.join("\n"))) }
}

fn position(system: &System, name: &str) -> Result<usize> {
    system.position(name).ok_or_else(|| {
        let names: Vec<String> = system.units.iter().map(|unit| unit.name.clone()).collect();
        Error::unknown("unit", name, &names)
    })
}

/// The start weeks in a file. `check` sees each with its row and unit.
fn start_weeks(
    source: &Source,
    system: &System,
    path: &Path,
    mut check: impl FnMut(&ListRow, usize, usize) -> Result<(), String>,
) -> Result<Schedule> {
    let mut schedule = vec![None; system.units.len()];
    each_row(source, path, &[UNIT, START_WEEK, WEEKS], &system.name, |row| {
        let unit = position(system, row.text("unit").unwrap_or_default());
        let unit = unit.map_err(|error| row.problem("unit", error.to_string()))?;
        let Some(week) = row.whole("start_week").map(|week| week as usize) else { return Ok(()) };
        if schedule[unit].replace(week).is_some() {
            return Err(
                row.problem("unit", "it is listed twice, and a unit goes out once. Remove one row")
            );
        }
        check(row, unit, week)
    })?;
    Ok(schedule)
}

pub fn schedule(
    source: &Source,
    problem: &Problem,
    path: &Path,
    warnings: &mut Vec<String>,
) -> Result<Schedule> {
    let (units, first, last) = (&problem.system.units, problem.first_week, problem.last_week());
    let mut other_lengths = Vec::new();
    let mut schedule = start_weeks(source, problem.system, path, |row, unit, week| {
        let weeks = units[unit].maintenance_weeks;
        if row.whole("weeks").is_some_and(|given| given as usize != weeks) {
            other_lengths.push(&units[unit].name);
        }
        let reason = format!(
            "its {weeks} weeks must lie within weeks {first} to {last}. Give it another start"
        );
        if week < first || week + weeks > last + 1 {
            Err(row.problem("start_week", reason))
        } else {
            Ok(())
        }
    })?;
    for (start, _) in schedule.iter_mut().zip(units).filter(|(_, unit)| unit.maintenance_weeks == 0)
    {
        *start = None;
    }
    let file = path.display();
    if let Some(units) = listed("unit", other_lengths) {
        warnings.push(format!(
            "{file} gives other lengths for {units}. Those of the generators table are used."
        ));
    }
    let missing =
        problem.maintained().filter(|unit| schedule[*unit].is_none()).map(|unit| &units[unit].name);
    if let Some(units) = listed("unit", missing).filter(|_| schedule.iter().any(Option::is_some)) {
        warnings.push(format!("{file} leaves {units} without maintenance."));
    }
    Ok(schedule)
}

/// Unit and start week, from `--fixed` and `--fix`.
pub fn fixed(source: &Source, system: &System, settings: &Settings) -> Result<Vec<(usize, usize)>> {
    let mut fixed = Vec::new();
    if let Some(path) = &settings.fixed {
        let weeks = start_weeks(source, system, path, |_, _, _| Ok(()))?;
        fixed.extend(weeks.into_iter().enumerate().filter_map(|(unit, week)| Some((unit, week?))));
    }
    for flag in &settings.fix {
        let parts = flag
            .rsplit_once([':', '='])
            .and_then(|(name, week)| Some((name, week.trim().parse().ok()?)));
        let (name, week) =
            parts.filter(|(_, week)| (1..=LAST_WEEK).contains(week)).ok_or_else(|| {
                Error::input(format!(
                    "--fix {flag}: give a unit and its start week, from 1 to {LAST_WEEK}, as in \
                     U1:35"
                ))
                .setting("fix")
            })?;
        fixed.push((position(system, name.trim())?, week));
    }
    fixed.sort_unstable();
    fixed.dedup();
    Ok(fixed)
}

pub fn units(system: &System, flags: &[String]) -> Result<Vec<usize>> {
    let mut units = Vec::new();
    for flag in flags {
        // A unit's own name may hold a comma.
        match system.position(flag) {
            Some(unit) => units.push(unit),
            None => {
                for name in flag.split(',') {
                    units.push(position(system, name.trim())?);
                }
            }
        }
    }
    Ok(units)
}

pub fn crews(
    source: &Source,
    system: &System,
    path: Option<&Path>,
) -> Result<BTreeMap<usize, u32>> {
    let mut crews = BTreeMap::new();
    let Some(path) = path else { return Ok(crews) };
    each_row(source, path, &[WEEK, CREWS], "", |row| {
        let (week, last) = (row.whole("week").unwrap_or(0) as usize, system.weeks());
        if week > last {
            return Err(
                row.problem("week", format!("the load covers weeks 1 to {last}. Remove the row"))
            );
        }
        match crews.insert(week, row.whole("crews").unwrap_or(0) as u32) {
            Some(_) => Err(row.problem("week", "it is listed twice. Remove one row")),
            None => Ok(()),
        }
    })?;
    Ok(crews)
}
