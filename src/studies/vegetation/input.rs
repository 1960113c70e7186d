//! From the records and settings to the problem, with an account of all that was missing or
//! assumed.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::feeders::{Known, LeftOut};
use super::forecasts::Forecasts;
use super::lists;
use super::settings::Settings;
use super::warnings::{built_in_prices, lacking, saturated, thin_history, too_long};
use crate::calibrate::DAYS_A_YEAR;
use crate::error::{Error, Result};
use crate::plan::vegetation::{Feeder, Problem, Quarters, Rule};
use crate::runs::Source;
use crate::settings::RunSettings;
use crate::store::vegetation::FeederRecord;
use crate::words::{counted, some_of};

/// Of a kWh not supplied, by class, and of trimming a km: the reais of Souza, Biscaro and
/// Mantovani.
const BUILT_IN_PRICES: [f64; 3] = [2.31, 2.00, 9.16];

const BUILT_IN_TRIM_COST: f64 = 1040.0;

const ASSUMED_RESTORE_HOURS: f64 = 2.0;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Input {
    pub problem: Problem,
    /// For each feeder of the problem: its risk comes from a calibration.
    pub is_calibrated: Vec<bool>,
    pub left_out: Vec<LeftOut>,
    pub own_schedule: Option<Vec<Quarters>>,
    pub warnings: Vec<String>,
}

pub fn load(source: &Source, settings: &Settings, run: &RunSettings) -> Result<Input> {
    if settings.km_limit.is_empty() || settings.km_limit.len() > settings.periods {
        return Err(Error::input(format!(
            "--km-limit has {} values for {}",
            settings.km_limit.len(),
            counted(settings.periods, "quarter")
        ))
        .hint("Give one, or one for each quarter")
        .setting("km-limit"));
    }
    let records = source.store.vegetation_feeders()?;
    let names: Vec<String> = records.iter().map(|record| record.name.clone()).collect();
    let (known, left_out) = sort_out(source, chosen(records, &names, settings)?, settings, run)?;
    let mut warnings = Vec::new();
    if !left_out.is_empty() {
        let list = lacking(&left_out);
        if known.is_empty() {
            return Err(Error::input(format!("no feeder has the data to be planned: {list}")));
        }
        warnings.push(format!(
            "{} left out for lack of data: {list}",
            counted(left_out.len(), "feeder")
        ));
    }
    warnings.extend(thin_history(&known));
    let mut problem = Problem {
        feeders: feeders(&known, settings, run, &mut warnings),
        km_limits: settings.km_limit.iter().copied().cycle().take(settings.periods).collect(),
        budget: settings.budget,
        regrowth: settings.regrowth,
    };
    let lists = lists::Reader { source, names: &names, left_out: &left_out };
    lists.apply_rules(&mut problem, settings)?;
    let own_schedule = settings
        .schedule
        .as_ref()
        .map(|path| lists.schedule(&problem, path, &mut warnings))
        .transpose()?;
    warnings.extend(too_long(&problem));
    warnings.extend(saturated(&problem, settings));
    warnings.extend(built_in_prices(&known, settings));
    let is_calibrated = known.iter().map(|feeder| feeder.forecast.is_calibrated).collect();
    Ok(Input { problem, is_calibrated, left_out, own_schedule, warnings })
}

fn chosen(
    mut records: Vec<FeederRecord>,
    names: &[String],
    settings: &Settings,
) -> Result<Vec<FeederRecord>> {
    if records.is_empty() {
        return Err(Error::input("there is no feeder to plan").hint(
            "Import a table with the columns feeder, length_km, demand_kw and vegetation_rate: \
             `gridkeep import feeders FILE`",
        ));
    }
    let mut areas: Vec<String> = records.iter().filter_map(|record| record.area.clone()).collect();
    areas.sort_unstable();
    areas.dedup();
    for (what, wanted, known) in
        [("feeder", &settings.feeder, names), ("area", &settings.area, &areas)]
    {
        if let Some(name) = wanted.iter().find(|name| known.binary_search(name).is_err()) {
            return Err(Error::unknown(what, name, known));
        }
    }
    if !settings.feeder.is_empty() || !settings.area.is_empty() {
        let is_in_area = |record: &FeederRecord| {
            record.area.as_ref().is_some_and(|area| settings.area.contains(area))
        };
        records.retain(|record| settings.feeder.contains(&record.name) || is_in_area(record));
    }
    Ok(records)
}

fn sort_out(
    source: &Source,
    records: Vec<FeederRecord>,
    settings: &Settings,
    run: &RunSettings,
) -> Result<(Vec<Known>, Vec<LeftOut>)> {
    let forecasts = Forecasts::read(source, settings, run.start.unwrap_or(settings.planned_on))?;
    let (mut known, mut left_out) = (Vec::new(), Vec::new());
    for record in records {
        // A length of zero is a blank by another name, and would be trimmed for nothing.
        let length_km = record.length_km.filter(|km| *km > 0.0);
        let has_customers = record.customers.is_some() || !settings.as_published;
        match (length_km, record.demand_kw, forecasts.of(&record)) {
            (Some(length_km), Some(demand_kw), Some(forecast)) if has_customers => {
                forecast.calibrations.iter().for_each(|run| source.note_calibration(*run));
                known.push(Known { record, length_km, demand_kw, forecast });
            }
            (length_km, demand_kw, forecast) => {
                let columns = [
                    ("length_km", length_km.is_some()),
                    ("demand_kw", demand_kw.is_some()),
                    ("vegetation_rate", forecast.is_some()),
                    ("customers", has_customers),
                ];
                let lacks = columns
                    .iter()
                    .filter(|(_, has)| !has)
                    .map(|(column, _)| column.to_string())
                    .collect();
                left_out.push(LeftOut { feeder: record.name, lacks });
            }
        }
    }
    Ok((known, left_out))
}

fn feeders(
    known: &[Known],
    settings: &Settings,
    run: &RunSettings,
    warnings: &mut Vec<String>,
) -> Vec<Feeder> {
    let mut assume = |lacks: &dyn Fn(&Known) -> bool, what: &str, instead: String| {
        let names: Vec<&String> =
            known.iter().filter(|feeder| lacks(feeder)).map(|feeder| &feeder.record.name).collect();
        if !names.is_empty() {
            warnings.push(format!(
                "No {what} for {} ({}): {instead}.",
                counted(names.len(), "feeder"),
                some_of(names)
            ));
        }
    };

    let hours: Vec<f64> = known.iter().filter_map(|feeder| feeder.forecast.restore_hours).collect();
    let mean_hours = (!hours.is_empty()).then(|| hours.iter().sum::<f64>() / hours.len() as f64);
    let usual_hours = settings.restore_hours.or(mean_hours).unwrap_or(ASSUMED_RESTORE_HOURS);
    if settings.restore_hours.is_none() {
        assume(
            &|feeder| feeder.forecast.restore_hours.is_none(),
            "restore_hours",
            format!("{usual_hours:.2} hours are assumed"),
        );
    }

    let counted_feeders =
        || known.iter().filter_map(|feeder| Some((feeder.record.customers?, feeder.demand_kw)));
    let (served, demand) =
        counted_feeders().fold((0.0, 0.0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
    let customers_a_kw = if demand > 0.0 { served / demand } else { 1.0 };
    let customers =
        |feeder: &Known| feeder.record.customers.unwrap_or(feeder.demand_kw * customers_a_kw);
    let all_customers = known.iter().map(customers).sum::<f64>().max(f64::MIN_POSITIVE);
    assume(
        &|feeder| feeder.record.customers.is_none(),
        "customers",
        "they are taken in proportion to demand".into(),
    );

    let given = [settings.residential_price, settings.commercial_price, settings.industrial_price];
    let prices: [f64; 3] =
        std::array::from_fn(|class| given[class].unwrap_or(BUILT_IN_PRICES[class]));
    let mean_price = |classes: &[f64; 3]| {
        let all: f64 = classes.iter().sum();
        if all > 0.0 {
            classes.iter().zip(prices).map(|(count, price)| count * price).sum::<f64>() / all
        } else {
            prices[0]
        }
    };
    let lacks_classes = |feeder: &Known| feeder.record.classes == [0.0; 3];
    assume(
        &lacks_classes,
        "residential, commercial or industrial count",
        "the residential price is used".into(),
    );

    let start = run.start.unwrap_or(settings.planned_on);
    if settings.regrowth.is_some() {
        assume(
            &|feeder| feeder.record.last_trimmed.is_none(),
            "last_trimmed",
            "the trees are taken as fully grown".into(),
        );
        let is_late = |feeder: &Known| feeder.record.last_trimmed.is_some_and(|date| date > start);
        assume(
            &is_late,
            &format!("last_trimmed before {start}"),
            "a later one is taken as that day's".into(),
        );
    }
    let age = |trimmed: NaiveDate| (start - trimmed).num_days().max(0) as f64 * 4.0 / DAYS_A_YEAR;

    let trim_cost = settings.trim_cost_per_km.unwrap_or(BUILT_IN_TRIM_COST);
    let feeder = |feeder: &Known| {
        let Known { record, length_km, demand_kw, forecast } = feeder;
        let price = mean_price(&record.classes)
            * if settings.as_published { customers(feeder) } else { 1.0 };
        Feeder {
            name: record.name.clone(),
            length_km: *length_km,
            trim_cost: length_km * record.trim_cost_per_km.unwrap_or(trim_cost),
            fault_cost: demand_kw * forecast.restore_hours.unwrap_or(usual_hours) * price,
            customer_share: customers(feeder) / all_customers,
            risk: forecast.risk.clone(),
            age: settings.regrowth.and(record.last_trimmed).map(age),
            rule: Rule::default(),
        }
    };
    known.iter().map(feeder).collect()
}
