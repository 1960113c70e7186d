//! What the user lists: jobs forced or forbidden, their own schedule, and multipliers by year.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::Path;

use chrono::NaiveDate;

use super::phrases::Calendar;
use super::settings::CaseSettings;
use crate::error::{Error, Result};
use crate::import::ListRow;
use crate::model::feeder::{EquipmentType, Network};
use crate::model::table::Field;
use crate::plan::distribution::{Rule, Schedule, Terms, YearlyMultiplier};
use crate::runs::Source;
use crate::words::some_of;

const FEEDER: Field = Field::text("feeder").or("feeder name, feeder id, circuit, alimentador");
const EQUIPMENT: Field =
    Field::text("equipment").required().or("equipment id, asset, asset id, equipamento, ativo");
const PERIOD: Field = Field::text("period").or("year, when, período, ano");
const ACTION: Field = Field::text("action").or("work, activity, ação");
const TYPE: Field = Field::text("type").required().or("equipment type, tipo");
const YEAR: Field = Field::whole("year", 1, 100).required().or("ano");
const MULTIPLIER: Field = Field::number("multiplier", 0.0, 1000.0).required().or("multiplicador");
/// An error lists this many rows at most.
const MOST_PROBLEMS: usize = 20;

/// The field that is wrong, and why.
type Fault = (&'static str, String);

/// A job as the user wrote it.
struct Named<'a> {
    feeder: Option<&'a str>,
    equipment: &'a str,
    period: Option<i64>,
    action: Option<&'a str>,
}

pub struct Reader<'a> {
    source: &'a Source<'a>,
    network: &'a Network,
    years: usize,
    periods: usize,
    calendar: Calendar,
    /// Each feeder's first asset.
    firsts: Vec<usize>,
    /// Planned or not.
    all_feeders: OnceCell<Vec<String>>,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Source<'a>, network: &'a Network, terms: &Terms) -> Self {
        let firsts = network
            .feeders
            .iter()
            .scan(0, |next, feeder| Some(std::mem::replace(next, *next + feeder.assets.count())));
        Self {
            source,
            network,
            years: terms.years,
            periods: terms.periods(),
            calendar: Calendar { start: None, periods_per_year: terms.periods_per_year },
            firsts: firsts.collect(),
            all_feeders: OnceCell::new(),
        }
    }

    /// For lists that name their periods by date.
    pub fn starting(self, start: Option<NaiveDate>) -> Self {
        Self { calendar: Calendar { start, ..self.calendar }, ..self }
    }

    fn job<'b>(&self, row: &'b ListRow) -> Result<Named<'b>, Fault> {
        let undated = Calendar { start: None, ..self.calendar };
        let names =
            |period: usize| [self.calendar, undated].map(|calendar| calendar.period(period));
        Ok(Named {
            feeder: row.text("feeder"),
            equipment: row.text("equipment").unwrap_or_default(),
            period: row
                .period("period", self.periods, names)
                .map_err(|reason| ("period", reason))?,
            action: row.text("action"),
        })
    }

    pub fn rules(&self, case: &CaseSettings, warnings: &mut Vec<String>) -> Result<Vec<Rule>> {
        let mut rules = Vec::new();
        for (is_forced, flags, file) in
            [(true, &case.force_job, &case.force), (false, &case.forbid_job, &case.forbid)]
        {
            for flag in flags {
                let rule = self.split(flag).and_then(|named| {
                    self.rule(&named, is_forced)?
                        .ok_or(("feeder", "that feeder is not among those planned".to_string()))
                });
                rules.push(
                    rule.map_err(|(_, reason)| Error::input(format!("job {flag}: {reason}")))?,
                );
            }
            if let Some(path) = file {
                let fields =
                    [FEEDER, EQUIPMENT, if is_forced { PERIOD.required() } else { PERIOD }, ACTION];
                self.read_jobs(path, &fields, is_forced, warnings, |rule| {
                    rules.push(rule);
                    Ok(())
                })?;
            }
        }
        Ok(rules)
    }

    pub fn schedule(&self, path: &Path, warnings: &mut Vec<String>) -> Result<Schedule> {
        let mut schedule = Schedule::idle(self.network.asset_count(), self.periods);
        self.read_jobs(
            path,
            &[FEEDER, EQUIPMENT, PERIOD.required(), ACTION.required()],
            true,
            warnings,
            |job| {
                let (chosen, action) = (
                    &mut schedule.of_mut(job.asset)[job.period.unwrap_or(0)],
                    job.action.unwrap_or(0) as u8,
                );
                match std::mem::replace(chosen, action) {
                    earlier if earlier == 0 || earlier == action => Ok(()),
                    _ => Err((
                        "action",
                        "an earlier row gives this asset other work in this period. Keep one"
                            .to_string(),
                    )),
                }
            },
        )?;
        Ok(schedule)
    }

    pub fn multipliers(
        &self,
        case: &CaseSettings,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<YearlyMultiplier>> {
        let Some(path) = &case.multipliers else { return Ok(Vec::new()) };
        let all_types = self.source.store.names("TYPE")?;
        let mut multipliers: Vec<YearlyMultiplier> = Vec::new();
        self.read(path, &[TYPE, ACTION.required(), YEAR, MULTIPLIER], |row| {
            let name = row.text("type").unwrap_or_default();
            let Some(kind) = self.network.types.iter().position(|kind| kind.name == name) else {
                let is_known = all_types.iter().any(|known| known == name);
                return if is_known {
                    Ok(())
                } else {
                    Err(("type", Error::unknown("type", name, &all_types).to_string()))
                };
            };
            let action =
                action_of(&self.network.types[kind], row.text("action").unwrap_or_default())?;
            let year = row.whole("year").unwrap_or(1) as usize - 1;
            if self.network.types[kind].actions[action].renews {
                return Err((
                    "action",
                    "it renews, so it has no multiplier. Leave this row out".to_string(),
                ));
            } else if multipliers
                .iter()
                .any(|given| (given.kind, given.action, given.year) == (kind, action, year))
            {
                return Err((
                    "year",
                    "an earlier row gives this action a multiplier for this year. Keep one"
                        .to_string(),
                ));
            }
            multipliers.push(YearlyMultiplier {
                kind,
                action,
                year,
                multiplier: row.number("multiplier").unwrap_or(1.0),
            });
            Ok(())
        })?;
        multipliers.retain(|given| given.year < self.years);
        if multipliers.is_empty() {
            warnings.push(format!(
                "No row of {} is for these feeders' types and these years.",
                path.display()
            ));
        }
        Ok(multipliers)
    }

    fn read(
        &self,
        path: &Path,
        fields: &[Field],
        mut take: impl FnMut(&ListRow) -> Result<(), Fault>,
    ) -> Result<()> {
        let mut problems = Vec::new();
        let only_feeder = match &self.network.feeders[..] {
            [only] => &only.name,
            _ => "",
        };
        for row in self.source.list(path, fields, only_feeder)? {
            problems.extend(take(&row).err().map(|(field, reason)| row.problem(field, reason)));
            if problems.len() == MOST_PROBLEMS {
                problems.push("The rows after these were not checked.".to_string());
                break;
            }
        }
        if problems.is_empty() { Ok(()) } else { Err(Error::input(problems.join("\n"))) }
    }

    /// One list may serve the whole utility, so rows for feeders that are not planned are passed
    /// over.
    fn read_jobs(
        &self,
        path: &Path,
        fields: &[Field],
        is_forced: bool,
        warnings: &mut Vec<String>,
        mut take: impl FnMut(Rule) -> Result<(), Fault>,
    ) -> Result<()> {
        let mut others = BTreeSet::new();
        self.read(path, fields, |row| match self.rule(&self.job(row)?, is_forced)? {
            Some(rule) => take(rule),
            None => {
                others.extend(row.text("feeder").map(str::to_string));
                Ok(())
            }
        })?;
        if !others.is_empty() {
            warnings.push(format!(
                "Rows of {} for feeders not planned here are left out: {}.",
                path.display(),
                some_of(others)
            ));
        }
        Ok(())
    }

    /// `[FEEDER/]EQUIPMENT[:PERIOD[:ACTION]]`. Names may hold colons and slashes of their own, so
    /// the longest one that exists is taken.
    fn split<'b>(&self, flag: &'b str) -> Result<Named<'b>, Fault> {
        let place = |item: &'b str| {
            let splits =
                item.match_indices('/').map(|(at, _)| (Some(&item[..at]), &item[at + 1..]));
            [(None, item)]
                .into_iter()
                .chain(splits)
                .find(|&(feeder, equipment)| self.holders(feeder, equipment).next().is_some())
        };
        let mut ends = [flag.len()].into_iter().chain(flag.rmatch_indices(':').map(|(at, _)| at));
        let (end, (feeder, equipment)) =
            ends.find_map(|end| Some((end, place(&flag[..end])?))).unwrap_or_else(|| {
                let item = flag.split(':').next().unwrap_or(flag);
                (
                    item.len(),
                    item.split_once('/')
                        .map_or((None, item), |(feeder, equipment)| (Some(feeder), equipment)),
                )
            });
        let mut rest = flag[end..]
            .splitn(3, ':')
            .skip(1)
            .map(|word| Some(word).filter(|word| !word.is_empty()));
        let period = rest.next().flatten().map(str::parse).transpose();
        let period = period.map_err(|_| {
            ("period", "write it as EQUIPMENT:PERIOD:ACTION, such as E12:2:full".to_string())
        })?;
        Ok(Named { feeder, equipment, period, action: rest.next().flatten() })
    }

    /// The planned feeders that have this equipment, with its position in each.
    fn holders(
        &self,
        feeder: Option<&str>,
        equipment: &str,
    ) -> impl Iterator<Item = (usize, usize)> {
        let feeders = &self.network.feeders;
        let places = match feeder
            .map(|name| feeders.binary_search_by(|other| other.name.as_str().cmp(name)))
        {
            Some(found) => found.map_or(0..0, |place| place..place + 1),
            None => 0..feeders.len(),
        };
        places.filter_map(move |place| Some((place, feeders[place].assets.position(equipment)?)))
    }

    /// Nothing for a feeder that exists but is not planned.
    fn rule(&self, named: &Named, is_forced: bool) -> Result<Option<Rule>, Fault> {
        let feeders = &self.network.feeders;
        let mut holders = self.holders(named.feeder, named.equipment);
        let (place, position) = match (holders.next(), holders.next(), named.feeder) {
            (Some(only), None, _) => only,
            (Some(_), Some(_), _) => {
                return Err((
                    "equipment",
                    "several feeders have equipment of this name. Name the feeder too".into(),
                ));
            }
            (None, _, Some(name)) if feeders.iter().all(|feeder| feeder.name != name) => {
                let all = self
                    .all_feeders
                    .get_or_init(|| self.source.store.names("FEEDER").unwrap_or_default());
                let is_known = all.iter().any(|known| known == name);
                return if is_known {
                    Ok(None)
                } else {
                    Err(("feeder", Error::unknown("feeder", name, all).to_string()))
                };
            }
            (None, _, name) => {
                let name =
                    name.unwrap_or(if feeders.len() == 1 { &feeders[0].name } else { "FEEDER" });
                return Err((
                    "equipment",
                    format!(
                        "no such equipment is in service. See `gridkeep assets --feeder {name}`"
                    ),
                ));
            }
        };
        let kind = &self.network.types[feeders[place].assets.types[position] as usize];
        let period = match named.period {
            Some(period) if (1..=self.periods as i64).contains(&period) => {
                Some(period as usize - 1)
            }
            None if !is_forced => None,
            None => {
                return Err((
                    "period",
                    format!("a forced job needs its period, as in {}:1", named.equipment),
                ));
            }
            Some(_) => {
                return Err((
                    "period",
                    format!(
                        "the plan's periods run from 1 to {}. Give one of those, or raise --years",
                        self.periods
                    ),
                ));
            }
        };
        let action = named.action.map(|name| action_of(kind, name)).transpose()?;
        Ok(Some(Rule { asset: self.firsts[place] + position, period, action, is_forced }))
    }
}

fn action_of(kind: &EquipmentType, name: &str) -> Result<usize, Fault> {
    let names = || kind.actions.iter().map(|action| &action.name);
    let reason = || {
        format!(
            "type \"{}\" has no action \"{name}\". Choose one of: {}",
            kind.name,
            some_of(names())
        )
    };
    names().position(|known| known == name).ok_or_else(|| ("action", reason()))
}
