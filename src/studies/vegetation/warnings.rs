//! What a user should know of the records before trusting a plan.

use std::collections::BTreeMap;

use super::feeders::{Known, LeftOut};
use super::settings::{Risk, Settings};
use crate::calibrate::DAYS_A_YEAR;
use crate::plan::vegetation::{Feeder, Problem};
use crate::report::Format;
use crate::store::vegetation::FeederRecord;
use crate::words::{counted, some_of};

/// Tree faults follow the seasons, so a rate needs each of them more than once.
const ENOUGH_YEARS: f64 = 1.99;
/// Above this, the chance of a fault hardly tells a bad feeder from a worse one.
const NEARLY_CERTAIN: f64 = 0.95;

pub fn cure(lacks_rate: bool) -> String {
    let rates = if lacks_rate {
        " Rates also come from `gridkeep calibrate failures --cause vegetation --apply`. With a \
         network and no causes on record, give the share of failures that trees cause, such as \
         --vegetation-share 0.2."
    } else {
        ""
    };
    format!("Add the columns with `gridkeep import feeders FILE`.{rates}")
}

/// The feeders left out, grouped by what they lack, and the cure.
pub fn lacking(left_out: &[LeftOut]) -> String {
    let mut groups: BTreeMap<&[String], Vec<&String>> = BTreeMap::new();
    left_out
        .iter()
        .for_each(|feeder| groups.entry(&feeder.lacks).or_default().push(&feeder.feeder));
    let lacks_rate = groups.keys().copied().flatten().any(|column| column == "vegetation_rate");
    let each =
        groups.iter().map(|(lacks, names)| format!("{} (no {})", some_of(names), lacks.join(", ")));
    format!("{}. {}", each.collect::<Vec<_>>().join("; "), cure(lacks_rate))
}

pub fn saturated(problem: &Problem, settings: &Settings) -> Option<String> {
    let certain = problem.feeders.iter().filter(|feeder| feeder.risk[0] > NEARLY_CERTAIN).count();
    (settings.risk == Risk::Chance && certain > 1 && 10 * certain >= problem.feeders.len()).then(
        || {
            format!(
                "A fault in each quarter is nearly certain on {}, so they all look equally bad. \
                 --risk expected tells them apart.",
                counted(certain, "feeder")
            )
        },
    )
}

pub fn shared(known: &[Known], share: f64, settings: &Settings) -> Option<String> {
    let count = known.iter().filter(|feeder| feeder.is_from_share).count();
    let percent = (1e4 * share).round() / 100.0;
    let mut words = format!(
        "Trees are taken to cause {percent}% of the failures of {}.",
        counted(count, "feeder")
    );
    if settings.vegetation_share.is_none() {
        words += " That is a guess, since no tree faults are on record: give --vegetation-share.";
    }
    if !settings.along_network {
        words += " Each is taken to cut the whole feeder: --along-network follows the protection.";
    }
    (count > 0).then_some(words)
}

pub fn thin_history(known: &[Known]) -> Option<String> {
    let years = known.iter().filter_map(|feeder| feeder.forecast.history_years);
    let thin: Vec<f64> = years.filter(|years| *years < ENOUGH_YEARS).collect();
    let days = (thin.iter().copied().reduce(f64::min)? * DAYS_A_YEAR).round();
    Some(format!(
        "The history is thin: the fault rates of {} rest on as little as {}. Tree faults follow \
         the seasons, so import two years or more and calibrate again.",
        counted(thin.len(), "feeder"),
        counted(days as usize, "day")
    ))
}

pub fn too_long(problem: &Problem) -> Option<String> {
    let long: Vec<&Feeder> =
        problem.feeders.iter().filter(|feeder| problem.fitting(feeder).is_empty()).collect();
    let longest = long.iter().map(|feeder| feeder.length_km).reduce(f64::max)?;
    let each = long.iter().map(|feeder| {
        format!("{} ({} km)", feeder.title(), Format::Decimals(1).number(feeder.length_km))
    });
    Some(format!(
        "{} can never be trimmed, being longer than a quarter's limit: {}. Raise --km-limit to \
         {}, or give --split-long to trim each in parts.",
        counted(long.len(), "feeder"),
        some_of(each),
        longest.ceil()
    ))
}

pub fn built_in_prices(known: &[Known], settings: &Settings) -> Option<String> {
    let any =
        |test: &dyn Fn(&FeederRecord) -> bool| known.iter().any(|feeder| test(&feeder.record));
    let serves = |class: usize| {
        any(&|FeederRecord { classes, demand_kw, .. }| {
            demand_kw.is_some() && (classes[class] > 0.0 || class == 0 && *classes == [0.0; 3])
        })
    };
    let flags = [
        ("--residential-price", settings.residential_price, serves(0)),
        ("--commercial-price", settings.commercial_price, serves(1)),
        ("--industrial-price", settings.industrial_price, serves(2)),
        (
            "--trim-cost-per-km",
            settings.trim_cost_per_km,
            any(&|record| record.trim_cost_per_km.is_none()),
        ),
    ];
    let used: Vec<&str> = flags
        .iter()
        .filter(|(_, given, is_used)| given.is_none() && *is_used)
        .map(|flag| flag.0)
        .collect();
    (!used.is_empty()).then(|| {
        format!(
            "Built-in prices from a Brazilian study were used. Give your own with {}.",
            used.join(", ")
        )
    })
}
