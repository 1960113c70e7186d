//! What trimming each feeder costs and what one of its faults does, with a warning for each thing
//! that had to be assumed.

use chrono::NaiveDate;

use super::feeders::Known;
use super::network::{Networks, Reach};
use super::settings::Settings;
use crate::calibrate::DAYS_A_YEAR;
use crate::plan::vegetation::{Feeder, Rule};
use crate::settings::RunSettings;
use crate::words::{counted, some_of};

/// Of a kWh not supplied, by class, and of trimming a km: the reais of Souza, Biscaro and
/// Mantovani.
const BUILT_IN_PRICES: [f64; 3] = [2.31, 2.00, 9.16];

const BUILT_IN_TRIM_COST: f64 = 1040.0;

const ASSUMED_RESTORE_HOURS: f64 = 2.0;

pub fn feeders(
    known: &[Known],
    networks: &Networks,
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

    let hours = |feeder: &Known| feeder.forecast.restore_hours.unwrap_or(usual_hours);

    let on_two = if known.iter().any(|feeder| feeder.record.demand_kw.is_some()) {
        "their trims are weighed by cost and reliability alone, and their lost energy is not counted"
    } else {
        "the plans weigh trimming cost against reliability alone, and lost energy is not known"
    };
    assume(&|feeder| feeder.record.demand_kw.is_none(), "demand_kw", on_two.into());

    let both = |feeder: &Known| feeder.record.customers.zip(feeder.record.demand_kw);
    let (served, demand) =
        known.iter().filter_map(both).fold((0.0, 0.0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
    let customers_a_kw = if demand > 0.0 { served / demand } else { 1.0 };
    let counts: Vec<f64> = known.iter().filter_map(|feeder| feeder.record.customers).collect();
    let usual_customers = (counts.iter().sum::<f64>() / counts.len().max(1) as f64).max(1.0);
    let customers = |feeder: &Known| {
        let by_demand = feeder.record.demand_kw.map(|demand| demand * customers_a_kw);
        feeder.record.customers.or(by_demand).unwrap_or(usual_customers)
    };
    let all_customers = known.iter().map(customers).sum::<f64>().max(f64::MIN_POSITIVE);
    for (has_demand, instead) in [
        (true, "they are taken in proportion to demand"),
        (false, "each is taken as of the usual size"),
    ] {
        let lacks = |Known { record, .. }: &Known| {
            record.customers.is_none() && record.demand_kw.is_some() == has_demand
        };
        assume(&lacks, "customers", instead.into());
    }

    let reach = |feeder: &Known| {
        settings.along_network.then(|| networks.reach(&feeder.record.name, hours(feeder))).flatten()
    };
    if settings.along_network {
        let instead = "a fault is taken to cut the whole feeder";
        assume(&|feeder| reach(feeder).is_none(), "sections or equipment", instead.into());
    }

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
    let lacks_classes =
        |Known { record, .. }: &Known| record.classes == [0.0; 3] && record.demand_kw.is_some();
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
        let Known { record, length_km, forecast, .. } = feeder;
        let reach = reach(feeder).unwrap_or(Reach::WHOLE);
        let price = mean_price(&record.classes)
            * if settings.as_published { customers(feeder) } else { 1.0 };
        Feeder {
            name: record.name.clone(),
            part: None,
            length_km: *length_km,
            trim_cost: length_km * record.trim_cost_per_km.unwrap_or(trim_cost),
            fault_cost: record.demand_kw.unwrap_or(0.0) * hours(feeder) * price * reach.energy,
            customer_share: customers(feeder) / all_customers * reach.customers,
            risk: forecast.risk.clone(),
            age: settings.regrowth.and(record.last_trimmed).map(age),
            rule: Rule::default(),
        }
    };
    known.iter().map(feeder).collect()
}
