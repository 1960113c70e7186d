//! The feeders and the terms that a run is given.

use serde::{Deserialize, Serialize};

use super::areas;
use super::lists::Reader;
use super::settings::CaseSettings;
use super::switching;
use crate::calibrate::record::Record;
use crate::error::{Error, Result};
use crate::model::area::Area;
use crate::model::feeder::Network;
use crate::model::switching::Index;
use crate::plan::distribution::risk::Scatters;
use crate::plan::distribution::risk::draws::Doubts;
use crate::plan::distribution::{Problem, Schedule, Terms};
use crate::progress::Progress;
use crate::runs::Source;
use crate::studies::calibration::{history, record};
use crate::words::{counted, some_of};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Input {
    pub network: Network,
    pub terms: Terms,
    #[serde(default)]
    pub own_schedule: Option<Schedule>,
    #[serde(default)]
    pub warnings: Vec<String>,
    /// What the outages or the `feeders` table say, beside what the rates predict.
    #[serde(default)]
    pub record: Record,
    #[serde(default)]
    pub scatters: Scatters,
    /// With `--confidence` the scatters set the limits, so this copy of them is no remark.
    #[serde(default)]
    held_against: Option<Scatters>,
    /// With `--draws`.
    #[serde(default)]
    pub doubts: Option<Doubts>,
}

impl Input {
    /// New outages change these, and date no plan.
    pub const REMARKS: &[&str] = &["warnings", "record", "scatters"];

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
        Ok(Self {
            network,
            terms,
            own_schedule: None,
            warnings,
            record: Record::default(),
            scatters: Scatters::default(),
            held_against: None,
            doubts: None,
        })
    }

    /// Takes in the areas of its feeders, whose limits hold in a portfolio.
    pub fn add_areas(&mut self, source: &Source) -> Result<()> {
        self.terms.areas = areas::load(source.store, &self.network, &mut self.warnings)?;
        Ok(())
    }

    /// Takes in the record of its feeders and areas. If that belies the rates, no other warning
    /// matters as much.
    pub fn add_record(&mut self, source: &Source, has_confidence: bool) -> Result<()> {
        let history = history::read(source.store, &Progress::default())?;
        self.record =
            Record::new(&self.network, self.terms.momentary.unwrap_or_default(), &history);
        self.warnings.splice(0..0, record::warning(&self.record, &self.network));
        let names: Vec<&str> =
            self.network.feeders.iter().map(|feeder| feeder.name.as_str()).collect();
        let scatter = |names: &[&str]| Index::BOTH.map(|index| history.scatter(names, index));
        let of_area = |area: &Area| {
            scatter(&area.feeders.iter().map(|place| names[*place]).collect::<Vec<_>>())
        };
        self.scatters = Scatters {
            whole: scatter(&names),
            areas: self.terms.areas.iter().map(of_area).collect(),
            feeders: names.chunks(1).map(scatter).collect(),
        };
        self.held_against = has_confidence.then(|| self.scatters.clone());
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
