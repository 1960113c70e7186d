//! Feeders with the rates that are in force.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Store;
use super::applied::AppliedValues;
use crate::error::{Error, Result};
use crate::model::device::Device;
use crate::model::feeder::{
    Action, Assets, EquipmentType, Feeder, NO_WORK, Network, RateSource, SectionRecord, Sections,
    Tie, push_optional,
};
use crate::model::rates::{Applied, Parameter};

/// One line of the `maintenance` table.
#[derive(Debug, Clone)]
pub struct WorkDone {
    pub equipment: String,
    /// YYYY-MM-DD.
    pub date: String,
    pub action: String,
}

/// What the `feeders` table says of a feeder, beside what a planner needs.
#[derive(Debug, Clone, Default)]
pub struct FeederRecord {
    pub length_km: Option<f64>,
    pub saifi: Option<f64>,
    pub saidi_hours: Option<f64>,
}

/// The calibrated values in force, and the runs of those that have been used.
struct Calibrated {
    asset_rates: AppliedValues,
    ageing: AppliedValues,
    section_rates: AppliedValues,
    repair_hours: AppliedValues,
    base_repair_hours: AppliedValues,
    /// For each type, like `type_ageing`.
    type_rates: Vec<Option<Applied>>,
    type_ageing: Vec<Option<Applied>>,
    used: BTreeSet<i64>,
}

impl Calibrated {
    fn take(&mut self, applied: Applied) -> f64 {
        self.used.insert(applied.run);
        applied.value
    }
}

/// An asset's own calibrated value, unless its type was given one later.
fn unless_overtaken(own: Option<Applied>, of_type: Option<Applied>) -> Option<Applied> {
    own.filter(|own| of_type.is_none_or(|of_type| own.order >= of_type.order))
}

impl Store {
    /// These feeders in order of name, or all that have sections if none is named. Also gives the
    /// calibration runs that their values come from.
    pub fn network(&self, feeders: &[String]) -> Result<(Network, BTreeSet<i64>)> {
        let mut names =
            if feeders.is_empty() { self.feeders_with_sections()? } else { feeders.to_vec() };
        names.sort();
        names.dedup();
        let multipliers = self.applied(Parameter::ActionMultiplier)?;
        let type_rates = self.applied(Parameter::TypeRate)?;
        let new_rates = self.applied(Parameter::TypeNewRate)?;
        let types = self.equipment_types(&multipliers)?;
        let mut calibrated = Calibrated {
            asset_rates: self.applied(Parameter::AssetRate)?,
            ageing: self.applied(Parameter::AssetAgeing)?,
            section_rates: self.applied(Parameter::SectionRate)?,
            repair_hours: self.applied(Parameter::AssetRepairHours)?,
            base_repair_hours: self.applied(Parameter::BaseRepairHours)?,
            type_rates: types.iter().map(|kind| type_rates.get(&kind.name, "")).collect(),
            type_ageing: types.iter().map(|kind| multipliers.get(&kind.name, NO_WORK)).collect(),
            used: BTreeSet::new(),
        };
        let feeders = names
            .iter()
            .map(|name| self.feeder(name, &types, &mut calibrated))
            .collect::<Result<_>>()?;
        let mut network = Network { types, feeders };
        network.drop_unused_types();
        for kind in &mut network.types {
            kind.new_rate = new_rates
                .get(&kind.name, "")
                .map(|applied| calibrated.take(applied))
                .or(kind.new_rate);
            let applied =
                kind.actions.iter().filter_map(|action| multipliers.get(&kind.name, &action.name));
            calibrated.used.extend(applied.map(|applied| applied.run));
        }
        Ok((network, calibrated.used))
    }

    /// The feeders that only the `feeders` table names, with their customers.
    pub fn feeders_without_sections(&self) -> Result<Vec<(String, Option<i64>)>> {
        let sql = "SELECT feeder, customers FROM feeders
                   WHERE NOT EXISTS (SELECT 1 FROM sections WHERE sections.feeder = feeders.feeder)
                   ORDER BY feeder";
        self.rows(sql, [], |row| Ok((row.get(0)?, row.get(1)?)))
    }

    /// Each feeder's length and recorded indices, by its name.
    pub fn feeder_records(&self) -> Result<FxHashMap<String, FeederRecord>> {
        let sql = "SELECT feeder, length_km, recorded_saifi, recorded_saidi_hours FROM feeders";
        let records = self.rows(sql, [], |row| {
            let (length_km, saifi, saidi_hours) = (row.get(1)?, row.get(2)?, row.get(3)?);
            Ok((row.get(0)?, FeederRecord { length_km, saifi, saidi_hours }))
        })?;
        Ok(records.into_iter().collect())
    }

    /// A feeder's recorded work from a date on, the earliest first.
    pub fn work_done(&self, feeder: &str, from: &str) -> Result<Vec<WorkDone>> {
        let sql = "SELECT equipment, date, action FROM maintenance
                   WHERE feeder = ?1 AND date >= ?2 ORDER BY date";
        self.rows(sql, [feeder, from], |row| {
            Ok(WorkDone { equipment: row.get(0)?, date: row.get(1)?, action: row.get(2)? })
        })
    }

    fn equipment_types(&self, multipliers: &AppliedValues) -> Result<Vec<EquipmentType>> {
        let sql = "SELECT type, corrective_cost, failure_rate, repair_hours, new_rate,
                       built_in IS TRUE
                   FROM types ORDER BY type";
        let mut types = self.rows(sql, [], |row| {
            Ok(EquipmentType {
                name: row.get(0)?,
                corrective_cost: row.get(1)?,
                failure_rate: row.get(2)?,
                repair_hours: row.get(3)?,
                new_rate: row.get(4)?,
                actions: Vec::new(),
                is_built_in: row.get(5)?,
            })
        })?;
        let sql = "SELECT action, cost, multiplier, renews IS TRUE, built_in IS TRUE, hours
                   FROM actions WHERE type = ?1 ORDER BY action <> ?2, cost, action";
        for kind in &mut types {
            kind.actions = self.rows(sql, [kind.name.as_str(), NO_WORK], |row| {
                let name: String = row.get(0)?;
                let applied = multipliers.get(&kind.name, &name);
                kind.is_built_in |= row.get::<_, bool>(4)?;
                Ok(Action {
                    name,
                    cost: row.get(1)?,
                    multiplier: applied.map_or(row.get(2)?, |applied| applied.value),
                    renews: row.get(3)?,
                    is_calibrated: applied.is_some(),
                    hours: row.get(5)?,
                })
            })?;
        }
        Ok(types)
    }

    fn feeder(
        &self,
        name: &str,
        types: &[EquipmentType],
        calibrated: &mut Calibrated,
    ) -> Result<Feeder> {
        let sections = self.sections(name, calibrated)?;
        let section_places = sections.names.iter().map(String::as_str).zip(0..).collect();
        let assets = self.assets(name, &section_places, types, calibrated)?;
        let sql = "SELECT saifi_limit, demand_kw FROM feeders WHERE feeder = ?1";
        let (saifi_limit, demand_kw) =
            self.rows(sql, [name], |row| Ok((row.get(0)?, row.get(1)?)))?.pop().unwrap_or_default();
        let ties = self.ties(name, &section_places)?;
        let base_repair_hours =
            calibrated.base_repair_hours.get(name, "").map(|hours| calibrated.take(hours));
        Ok(Feeder {
            name: name.to_string(),
            saifi_limit,
            sections,
            assets,
            ties,
            demand_kw,
            base_repair_hours,
        })
    }

    /// Without those that lead back to the feeder itself, which fail with it.
    fn ties(&self, feeder: &str, section_places: &FxHashMap<&str, u32>) -> Result<Vec<Tie>> {
        let sql = "SELECT section, coalesce(to_feeder, ''), switch_hours, capacity_kw FROM ties
                   WHERE feeder = ?1 AND to_feeder IS NOT ?1 ORDER BY section, to_feeder";
        let ties = self.rows(sql, [feeder], |row| {
            let (name, to_feeder): (String, _) = (row.get(0)?, row.get(1)?);
            let (switch_hours, capacity_kw) = (row.get(2)?, row.get(3)?);
            let section = section_places.get(name.as_str());
            Ok(section.map(|&section| Tie { section, to_feeder, switch_hours, capacity_kw }))
        })?;
        Ok(ties.into_iter().flatten().collect())
    }

    fn sections(&self, feeder: &str, calibrated: &mut Calibrated) -> Result<Sections> {
        let sql = "SELECT section, parent, customers, coalesce(base_rate, 0.0), device_type,
                          switch_hours, demand_kw, interruption_cost
                   FROM sections WHERE feeder = ?1 ORDER BY section";
        let mut records = self.rows(sql, [feeder], |row| {
            let name: String = row.get(0)?;
            let applied = calibrated.section_rates.get(feeder, &name);
            Ok(SectionRecord {
                name,
                parent: row.get(1)?,
                customers: row.get::<_, i64>(2)?.max(0) as u64,
                base_rate: applied.map_or(row.get(3)?, |applied| calibrated.take(applied)),
                device: row.get_ref(4)?.as_str().ok().and_then(Device::named),
                switch_hours: row.get(5)?,
                demand_kw: row.get(6)?,
                interruption_cost: row.get(7)?,
            })
        })?;
        if records.is_empty() {
            return Err(match self.names("FEEDER")?.iter().any(|known| known == feeder) {
                true => Error::input(format!("feeder \"{feeder}\" has no sections"))
                    .hint("Import its tree with `gridkeep import sections FILE`"),
                false => Error::unknown("feeder", feeder, &self.feeders_with_sections()?),
            });
        }
        // Shorter names first, so that S2 comes before S10.
        records.sort_by_key(|record| record.name.len());
        Sections::from_records(&records).map_err(|section| {
            Error::input(format!(
                "section \"{section}\" of feeder \"{feeder}\" is not connected to the source"
            ))
            .hint("Import its sections again")
        })
    }

    fn assets(
        &self,
        feeder: &str,
        section_places: &FxHashMap<&str, u32>,
        types: &[EquipmentType],
        calibrated: &mut Calibrated,
    ) -> Result<Assets> {
        let sql = "SELECT equipment, section, type, failure_rate, coalesce(quantity, 1.0),
                       location, description, repair_hours, x, y
                   FROM equipment WHERE feeder = ?1
                   AND (retired IS NULL OR retired > max(date('now'), date('now', 'localtime')))
                   ORDER BY equipment";
        let mut statement = self.connection.prepare_cached(sql)?;
        let mut rows = statement.query([feeder])?;
        let mut assets = Assets::default();
        while let Some(row) = rows.next()? {
            let text = |column| Ok::<_, Error>(row.get_ref(column)?.as_str().unwrap_or_default());
            let (name, section, type_name) = (text(0)?, text(1)?, text(2)?);
            let unknown = |what: &str, value: &str| {
                Error::input(format!(
                    "equipment \"{name}\" of feeder \"{feeder}\" has the unknown {what} \
                     \"{value}\""
                ))
                .hint(format!("Add it with `gridkeep import {what}s FILE`"))
            };
            let section =
                *section_places.get(section).ok_or_else(|| unknown("section", section))?;
            let kind = types.binary_search_by(|kind| kind.name.as_str().cmp(type_name));
            let kind = kind.map_err(|_| unknown("type", type_name))?;
            let quantity: f64 = row.get(4)?;
            let (own, of_type) =
                (calibrated.asset_rates.get(feeder, name), calibrated.type_rates[kind]);
            let (rate, source) = match (own, row.get(3)?, of_type, types[kind].failure_rate) {
                (Some(own), ..) => (calibrated.take(own), RateSource::Calibration),
                (_, Some(rate), ..) => (rate, RateSource::Equipment),
                (_, _, Some(of_type), _) => {
                    (calibrated.take(of_type) * quantity, RateSource::Calibration)
                }
                (.., Some(rate)) => (rate * quantity, RateSource::Type),
                _ => (0.0, RateSource::Missing),
            };
            let ageing =
                unless_overtaken(calibrated.ageing.get(feeder, name), calibrated.type_ageing[kind]);
            let point = row.get::<_, Option<f64>>(8)?.zip(row.get(9)?).map(<[f64; 2]>::from);
            let scaled =
                calibrated.repair_hours.get(feeder, name).map(|hours| calibrated.take(hours));
            push_optional(&mut assets.repair_hours, assets.names.len(), scaled.or(row.get(7)?));
            push_optional(&mut assets.points, assets.names.len(), point);
            assets.names.push(name.to_string());
            assets.sections.push(section);
            assets.types.push(kind as u32);
            assets.rates.push(rate);
            assets.sources.push(source);
            assets.quantities.push(quantity);
            assets.ageing.push(ageing.map(|ageing| calibrated.take(ageing)));
            assets.locations.push(text(5)?.to_string());
            assets.descriptions.push(text(6)?.to_string());
        }
        Ok(assets)
    }
}
