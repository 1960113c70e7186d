//! A generated utility whose true rates are known, with a storm-ridden history drawn from them.

use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Exp1};
use serde_json::Value;

use super::storms::{Weather, moment};
use crate::support::Scratch;

pub const FEEDERS: usize = 6;
/// Of each feeder. The first is its main line, and the others are fused laterals.
const SECTIONS: usize = 10;
const ASSETS: usize = 60;
const CUSTOMERS: f64 = 50.0;
const REPAIR_HOURS: f64 = 3.0;
/// What a year of no work, and a trim, multiply a rate by.
const MULTIPLIERS: [f64; 2] = [1.2, 0.3];

/// For each feeder, the yearly rate of each asset.
pub type Rates = [[f64; ASSETS]; FEEDERS];

pub fn true_rates() -> Rates {
    let rate = |feeder: usize, asset: usize| 0.2 + 0.08 * ((asset * 7 + feeder * 3) % 11) as f64;
    std::array::from_fn(|feeder| std::array::from_fn(|asset| rate(feeder, asset)))
}

/// The share of its feeder's customers that an asset's failure cuts off.
fn share(asset: usize) -> f64 {
    if asset.is_multiple_of(SECTIONS) { 1.0 } else { 1.0 / SECTIONS as f64 }
}

/// The mean SAIFI and SAIDI of these feeders together.
pub fn expected(feeders: &[[f64; ASSETS]]) -> [f64; 2] {
    let each = feeders.iter().flat_map(|rates| rates.iter().enumerate());
    let saifi = each.map(|(asset, rate)| rate * share(asset)).sum::<f64>() / feeders.len() as f64;
    [saifi, saifi * REPAIR_HOURS]
}

/// The true rates in the first year of a plan.
pub fn rates_under(plan: &Value) -> Rates {
    let mut rates = true_rates().map(|rates| rates.map(|rate| rate * MULTIPLIERS[0]));
    for job in plan["schedule"].as_array().unwrap().iter().filter(|job| job["period"] == 1) {
        let place = |key: &str| job[key].as_str().unwrap()[1..].parse::<usize>().unwrap();
        rates[place("feeder")][place("equipment")] *= MULTIPLIERS[1] / MULTIPLIERS[0];
    }
    rates
}

pub struct Failure {
    feeder: usize,
    asset: usize,
    day: f64,
    hours: f64,
}

/// One year's failures. A storm strikes every feeder at once.
pub fn year(rates: &Rates, random: &mut ChaCha8Rng) -> Vec<Failure> {
    let (weather, mut failures) = (Weather::draw(random), Vec::new());
    for (feeder, rates) in rates.iter().enumerate() {
        // The assets of one section fail alike, so they are drawn together.
        for asset in 0..SECTIONS {
            for day in weather.failures(rates.iter().skip(asset).step_by(SECTIONS).sum(), random) {
                let spread: f64 = Exp1.sample(random);
                failures.push(Failure {
                    feeder,
                    asset,
                    day,
                    hours: 0.5 + spread * (REPAIR_HOURS - 0.5),
                });
            }
        }
    }
    failures
}

/// The SAIFI and SAIDI that these feeders had together.
pub fn indices(failures: &[Failure], feeders: std::ops::Range<usize>) -> [f64; 2] {
    let own = failures.iter().filter(|failure| feeders.contains(&failure.feeder));
    own.fold([0.0; 2], |[saifi, saidi], failure| {
        let share = share(failure.asset) / feeders.len() as f64;
        [saifi + share, saidi + share * failure.hours]
    })
}

/// The network, with its tables' rates at this multiple of the true ones.
pub fn network(multiple: f64) -> Scratch {
    let mut sections = "feeder,section,parent,customers\n".to_string();
    let mut equipment = "feeder,equipment,section,type,failure_rate\n".to_string();
    for (feeder, rates) in true_rates().iter().enumerate() {
        for section in 0..SECTIONS {
            let parent = if section == 0 { "" } else { "S0" };
            sections += &format!("F{feeder},S{section},{parent},{CUSTOMERS}\n");
        }
        for (asset, rate) in rates.iter().enumerate() {
            equipment +=
                &format!("F{feeder},E{asset},S{},span,{}\n", asset % SECTIONS, rate * multiple);
        }
    }
    let ([none, trim], scratch) = (MULTIPLIERS, Scratch::new());
    scratch.write("case/sections.csv", sections);
    scratch.write("case/equipment.csv", equipment);
    scratch.write(
        "case/types.csv",
        format!("type,corrective_cost,repair_hours\nspan,10,{REPAIR_HOURS}\n"),
    );
    scratch.write(
        "case/actions.csv",
        format!("type,action,cost,multiplier\nspan,none,0,{none}\nspan,trim,500,{trim}\n"),
    );
    scratch.ok("import folder case");
    scratch
}

/// Imports these years of outages, and gives each one's failures.
pub fn add_history(
    scratch: &Scratch,
    years: std::ops::Range<i32>,
    random: &mut ChaCha8Rng,
) -> Vec<Vec<Failure>> {
    let history: Vec<_> = years.clone().map(|_| year(&true_rates(), random)).collect();
    let mut rows = "start,minutes,customers,feeder,planned\n".to_string();
    for (year, failures) in years.zip(&history) {
        for Failure { feeder, asset, day, hours } in failures {
            let customers = share(*asset) * CUSTOMERS * SECTIONS as f64;
            rows +=
                &format!("{},{},{customers:.0},F{feeder},no\n", moment(year, *day), hours * 60.0);
        }
        // Planned work on the first and last days marks out the whole year, and counts for nothing.
        for day in [0.5, 364.5] {
            rows += &format!("{},600,500,F0,yes\n", moment(year, day));
        }
    }
    scratch.write("outages.csv", rows);
    scratch.ok("import outages outages.csv");
    history
}
