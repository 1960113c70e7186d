//! The lines that a run is about.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::own_schedule;
use super::settings::Settings;
use crate::error::{Error, Result};
use crate::model::line::Line;
use crate::plan::inspection::Penalties;
use crate::plan::inspection::calibration::{Calibrated, calibrate};
use crate::runs::Source;
use crate::store::Store;
use crate::studies::line_wear::settings::Selection;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Lines {
    pub lines: Vec<Line>,
    /// These have events and no row in `lines`.
    undescribed: Vec<String>,
    /// Each line's interval in `--schedule`.
    pub own_days: BTreeMap<String, f64>,
}

pub fn load(source: &Source, settings: &Settings) -> Result<Lines> {
    let Settings { min_days, max_days, .. } = settings;
    if min_days > max_days {
        return Err(Error::input(format!("--min-days {min_days} is above --max-days {max_days}"))
            .hint("Change one")
            .setting("min-days"));
    }
    let mut input = Lines::load(source.store, &settings.selection)?;
    for prices in input.lines.iter_mut().map(|line| &mut line.prices) {
        prices.inspection = settings.inspection_cost.unwrap_or(prices.inspection);
        prices.live_job = settings.live_cost.unwrap_or(prices.live_job);
        prices.outage_job = settings.outage_cost.unwrap_or(prices.outage_job);
    }
    if let Some(path) = &settings.schedule {
        input.own_days = own_schedule::read(source, path)?;
    }
    let (lines, _) = input.calibrate(settings.penalties(), &settings.selection)?;
    if let ([only], Some(method)) = (&lines[..], settings.uncertainty) {
        let cure = if only.line.failures.count < 2 {
            "Leave out --uncertainty"
        } else {
            "Use latin-hypercube"
        };
        only.uncertain_hours(method).map_err(|reason| reason.hint(cure))?;
    }
    Ok(input)
}

fn undescribed(name: &str) -> String {
    format!(
        "line {name} has events but no row in the lines table. Add one with `gridkeep import \
         lines FILE`"
    )
}

impl Lines {
    pub fn load(store: &Store, selection: &Selection) -> Result<Self> {
        let name = selection.line.as_deref();
        let lines = store.lines(name)?;
        let mut orphans = store.undescribed_lines()?;
        orphans.retain(|orphan| name.is_none_or(|name| name == orphan));
        match (lines.is_empty(), orphans.first(), name) {
            (false, ..) => Ok(Self { lines, undescribed: orphans, own_days: BTreeMap::new() }),
            (_, Some(orphan), _) => Err(Error::input(undescribed(orphan))),
            (_, _, Some(name)) => Err(Error::unknown("line", name, &store.names("LINE")?)),
            _ => Err(Error::input("the database has no transmission line").hint(
                "Start with `gridkeep import lines FILE` and `gridkeep import line_events FILE`",
            )),
        }
    }

    pub fn subject(&self) -> String {
        match &self.lines[..] {
            [only] => only.name.clone(),
            lines => format!("{} lines", lines.len()),
        }
    }

    /// The lines whose record is enough, and a warning for each assumption and each line left out.
    /// An error if that leaves none.
    pub fn calibrate(
        &self,
        penalties: Penalties,
        selection: &Selection,
    ) -> Result<(Vec<Calibrated>, Vec<String>)> {
        let (mut calibrated, mut refusals) = (Vec::new(), Vec::new());
        for line in &self.lines {
            match calibrate(line, penalties, selection.repair_hours) {
                Ok(line) => calibrated.push(line),
                Err(refusal) => refusals.push(refusal.to_string()),
            }
        }
        refusals.extend(self.undescribed.iter().map(|name| undescribed(name)));
        if calibrated.is_empty() {
            refusals.truncate(5);
            return Err(Error::input(refusals.join("\n")));
        }
        let left_out = refusals.iter().map(|refusal| format!("Left out: {refusal}."));
        let warnings =
            left_out.chain(calibrated.iter().flat_map(|line| line.assumptions.clone())).collect();
        Ok((calibrated, warnings))
    }
}
