//! The feeders and the terms that a run is given.

use serde::{Deserialize, Serialize};

use super::areas;
use super::lists::Reader;
use super::settings::CaseSettings;
use super::switching;
use crate::error::{Error, Result};
use crate::model::feeder::Network;
use crate::plan::distribution::{Problem, Schedule, Terms};
use crate::runs::Source;
use crate::words::{counted, some_of};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Input {
    pub network: Network,
    pub terms: Terms,
    #[serde(default)]
    pub own_schedule: Option<Schedule>,
    #[serde(default)]
    pub warnings: Vec<String>,
}

impl Input {
    /// These feeders, or all if none is named.
    pub fn load(source: &Source, feeders: &[String], case: &CaseSettings) -> Result<Self> {
        case.check()?;
        let (mut network, calibrations) = source.store.network(feeders)?;
        if network.feeders.is_empty() {
            return Err(Error::input("no feeder has sections yet")
                .hint("Import them with `gridkeep import sections FILE`, then their equipment"));
        }
        calibrations.into_iter().for_each(|run| source.note_calibration(run));
        let mut warnings = switching::prepare(&mut network, case)?;
        let mut terms = Terms {
            periods_per_year: case.periods_per_year,
            rate_floor: case.rate_floor,
            rate_cap: case.rate_cap,
            interruption_cost: case.interruption_cost,
            momentary: case.rules,
            ..Terms::yearly(case.years, case.interest)
        };

        let reader = Reader::new(source, &network, &terms.longer(case.look_ahead));
        (terms.rules, terms.multipliers) =
            (reader.rules(case, &mut warnings)?, reader.multipliers(case, &mut warnings)?);
        warnings.extend(check_crew_hours(&network, case)?);
        let built_in: Vec<&String> =
            network.types.iter().filter(|kind| kind.is_built_in).map(|kind| &kind.name).collect();
        if !built_in.is_empty() {
            warnings.push(format!(
                "Built-in prices, from Brazilian and IEEE studies, stand in for yours: {}. Import \
                 your own types and actions.",
                some_of(built_in)
            ));
        }
        let bare: Vec<&String> = network
            .feeders
            .iter()
            .filter(|feeder| feeder.assets.count() == 0)
            .map(|feeder| &feeder.name)
            .collect();
        if !bare.is_empty() {
            warnings.push(format!(
                "No equipment in service, and so no work to plan: {}.",
                some_of(bare)
            ));
        }
        Ok(Self { network, terms, own_schedule: None, warnings })
    }

    /// Takes in the areas of its feeders, whose limits hold in a portfolio.
    pub fn add_areas(&mut self, source: &Source) -> Result<()> {
        self.terms.areas = areas::load(source.store, &self.network, &mut self.warnings)?;
        Ok(())
    }

    /// "N1855 · 3 years".
    pub fn subject(&self) -> String {
        let feeders = match self.network.feeders.as_slice() {
            [only] => only.name.clone(),
            several => counted(several.len(), "feeder"),
        };
        format!("{feeders} · {}", counted(self.terms.years, "year"))
    }

    /// The error says what in the data cannot be planned with.
    pub fn problem(&self) -> Result<Problem<'_>> {
        Problem::new(&self.network, &self.terms)
    }
}

/// A limit on crew hours needs some action to take hours. Gives a warning if others do not.
fn check_crew_hours(network: &Network, case: &CaseSettings) -> Result<Option<String>> {
    let jobs = || {
        network
            .types
            .iter()
            .flat_map(|kind| kind.actions.iter().skip(1).map(move |action| (kind, action)))
    };
    let untimed = jobs().filter(|(_, action)| action.hours.is_none());
    let untimed: Vec<String> =
        untimed.map(|(kind, action)| format!("{} of {}", action.name, kind.name)).collect();
    if case.crew_hours.is_empty() || untimed.is_empty() {
        return Ok(None);
    }
    if untimed.len() == jobs().count() {
        return Err(Error::input(
            "--crew-hours needs the hours that actions take, and none has any",
        )
        .hint("Give them in a column `hours`, with `gridkeep import actions FILE`")
        .setting("crew-hours"));
    }
    Ok(Some(format!(
        "These actions have no hours, and count as taking none: {}.",
        some_of(untimed)
    )))
}
