//! Generates `sample_db/history` for the sample's feeders: `cargo run --example sample_history`.
//!
//! The assets here fail more often than the sample's tables say, age more slowly, and gain more
//! from work, so that a calibration has something to correct.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::Path;

use chrono::{Datelike, Duration, NaiveDate, NaiveDateTime};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Gamma, LogNormal, Poisson};

type Row = BTreeMap<String, String>;

const YEARS: std::ops::RangeInclusive<i32> = 2016..=2025;
const RATE_OVER_TABLES: f64 = 3.0;
const MULTIPLIER_OF_NONE: f64 = 1.15;
const MULTIPLIER_OF_FULL: f64 = 0.7;

/// Year, month, day, and outages for each 100 km of line.
const STORMS: [(i32, u32, u32, f64); 6] = [
    (2017, 2, 23, 2.5),
    (2019, 8, 10, 4.0),
    (2021, 11, 27, 3.0),
    (2022, 2, 18, 5.0),
    (2024, 1, 21, 2.5),
    (2025, 7, 14, 3.5),
];

/// Outages that name no asset: the cause, how many in a year for each 100 km, and their median
/// minutes.
const OTHER_CAUSES: [(&str, f64, f64); 8] = [
    ("Cable fault", 1.8, 150.0),
    ("Insulator failed", 1.8, 100.0),
    ("Lightning", 1.5, 70.0),
    ("Squirrel", 1.2, 45.0),
    ("Car hit pole", 0.7, 170.0),
    ("Unknown", 1.0, 50.0),
    ("Planned work", 1.2, 120.0),
    ("Bird contact", 2.0, 1.0),
];

struct History {
    random: ChaCha8Rng,
    outages: Vec<String>,
    maintenance: Vec<String>,
}

fn table(path: &Path) -> Result<Vec<Row>, csv::Error> {
    csv::Reader::from_path(path)?.deserialize().collect()
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap_or(0.0)
}

/// A section's own customers and all those below it.
fn interrupted(sections: &[Row], feeder: &str, name: &str) -> f64 {
    let of_feeder = sections.iter().filter(|section| section["feeder"] == feeder);
    let share = |section: &Row| match () {
        () if section["section"] == name => number(section, "customers"),
        () if section["parent"] == name => interrupted(sections, feeder, &section["section"]),
        () => 0.0,
    };
    of_feeder.map(share).sum()
}

impl History {
    fn count(&mut self, mean: f64) -> u32 {
        Poisson::new(mean).map_or(0, |counts| counts.sample(&mut self.random) as u32)
    }

    fn around(&mut self, median: f64, spread: f64) -> f64 {
        LogNormal::new(median.ln(), spread).map_or(median, |values| values.sample(&mut self.random))
    }

    fn moment(&mut self, first: NaiveDate, days: i64) -> NaiveDateTime {
        NaiveDateTime::from(first) + Duration::minutes(self.random.random_range(0..days * 1440))
    }

    /// More likely in summer if it is `seasonal`.
    fn moment_in(&mut self, year: i32, seasonal: bool) -> NaiveDateTime {
        loop {
            let moment = self.moment(NaiveDate::from_yo_opt(year, 1).unwrap_or_default(), 365);
            if !seasonal || (5..=9).contains(&moment.month()) || self.random.random_bool(0.5) {
                return moment;
            }
        }
    }

    /// `place` is the feeder, the equipment and the area.
    fn outage(
        &mut self,
        start: NaiveDateTime,
        median_minutes: f64,
        customers: f64,
        place: &str,
        cause: &str,
    ) {
        let (start, minutes) =
            (start.format("%Y-%m-%d %H:%M"), self.around(median_minutes, 0.5).ceil());
        self.outages.push(format!("{start},{minutes},{},{place},{cause}", customers.ceil()));
    }

    fn asset(&mut self, asset: &Row, kind: &Row, customers: f64) {
        let (feeder, name) = (&asset["feeder"], &asset["equipment"]);
        let frailty =
            Gamma::new(3.0, 1.0 / 3.0).map_or(1.0, |frailties| frailties.sample(&mut self.random));
        let mut rate =
            RATE_OVER_TABLES * frailty * number(kind, "failure_rate") * number(asset, "quantity");
        // Crews favour some assets, and go to those that have just failed.
        let (attention, mut has_failed) =
            (*[0.05, 0.2, 0.5].choose(&mut self.random).unwrap_or(&0.2), false);
        let installed = asset["installed"].parse::<NaiveDate>().map_or(i32::MIN, |day| day.year());
        for year in YEARS.filter(|year| *year > installed) {
            let is_worked = self.random.random_bool(if has_failed { 0.6 } else { attention });
            if is_worked {
                let day =
                    self.moment(NaiveDate::from_yo_opt(year, 5).unwrap_or_default(), 50).date();
                self.maintenance.push(format!("{feeder},{name},{day},full"));
            }
            rate *= if is_worked { MULTIPLIER_OF_FULL } else { MULTIPLIER_OF_NONE };
            let failures = self.count(rate);
            for _ in 0..failures {
                let (start, minutes) =
                    (self.moment_in(year, false), 50.0 * number(kind, "repair_hours"));
                self.outage(
                    start,
                    minutes,
                    customers,
                    &format!("{feeder},{name},Town"),
                    "Equipment failure",
                );
            }
            has_failed = failures > 0;
        }
    }

    fn wooded_feeder(&mut self, feeder: &Row) {
        let served: f64 = ["residential", "commercial", "industrial"]
            .map(|class| number(feeder, class))
            .iter()
            .sum();
        let (place, length) =
            (format!("{},,", feeder["feeder"]), number(feeder, "length_km") / 100.0);
        let outage = |history: &mut Self, start, minutes, cause| {
            let customers = served * history.around(0.1, 1.0).min(1.0);
            history.outage(start, minutes, customers, &place, cause);
        };
        let (trees, growth) =
            (number(feeder, "vegetation_rate") * self.around(0.8, 0.3), self.around(1.03, 0.05));
        for year in YEARS {
            for _ in 0..self.count(trees * growth.powi(year - 2021)) {
                let start = self.moment_in(year, true);
                outage(self, start, 53.0 * number(feeder, "restore_hours"), "Tree on line");
            }
            for (cause, rate, minutes) in OTHER_CAUSES {
                for _ in 0..self.count(rate * length) {
                    let start = self.moment_in(year, cause == "Lightning");
                    outage(self, start, minutes, cause);
                }
            }
        }
        for (year, month, day, rate) in STORMS {
            for _ in 0..self.count(rate * length) {
                let start =
                    self.moment(NaiveDate::from_ymd_opt(year, month, day).unwrap_or_default(), 1);
                outage(self, start, 300.0, "Storm");
            }
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("sample_db");
    let (types, sections) =
        (table(&sample.join("feeders/types.csv"))?, table(&sample.join("feeders/sections.csv"))?);
    let mut history = History {
        random: ChaCha8Rng::seed_from_u64(1),
        outages: Vec::new(),
        maintenance: Vec::new(),
    };
    for asset in table(&sample.join("feeders/equipment.csv"))? {
        let kind = types
            .iter()
            .find(|kind| kind["type"] == asset["type"])
            .ok_or("an asset has no type")?;
        history.asset(&asset, kind, interrupted(&sections, &asset["feeder"], &asset["section"]));
    }
    table(&sample.join("vegetation/feeders.csv"))?
        .iter()
        .for_each(|feeder| history.wooded_feeder(feeder));

    std::fs::create_dir_all(sample.join("history"))?;
    for (name, header, mut rows) in [
        ("outages", "start,minutes,customers,feeder,equipment,area,cause", history.outages),
        ("maintenance", "feeder,equipment,date,action", history.maintenance),
    ] {
        rows.sort();
        std::fs::write(
            sample.join(format!("history/{name}.csv")),
            format!("{header}\n{}\n", rows.join("\n")),
        )?;
    }
    Ok(())
}
