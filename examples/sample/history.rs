//! Ten years of outages and maintenance.
//!
//! Each asset fails at about its rate in the tables. But it ages more slowly than the published
//! multipliers say, and gains more from work, so that a calibration has something to correct.

use std::ops::RangeInclusive;

use chrono::{Datelike, NaiveDate, NaiveDateTime};

use crate::chance::{Chance, new_year};
use crate::utility::{Asset, Feeder, OTHER_FAULTS, Types};

const YEARS: RangeInclusive<i32> = 2016..=2025;
const MULTIPLIER_OF_NONE: f64 = 1.15;
const MULTIPLIER_OF_FULL: f64 = 0.7;
/// With work in one year of three, the mean rate stays level.
const CHANCE_OF_WORK: f64 = 1.0 / 3.0;
pub const TREE_REPAIR_HOURS: f64 = 4.0;

/// Year, month, day, and the faults on a km of line.
const STORMS: [(i32, u32, u32, f64); 6] = [
    (2017, 2, 23, 0.025),
    (2019, 8, 10, 0.04),
    (2021, 11, 27, 0.03),
    (2022, 2, 18, 0.05),
    (2024, 1, 21, 0.025),
    (2025, 7, 14, 0.035),
];
const STORM_REPAIR_HOURS: f64 = 24.0;

/// The cause, its share of the faults that are not trees', and its hours to repair.
const OTHER_CAUSES: [(&str, f64, f64); 4] = [
    ("Lightning", 0.35, 4.0),
    ("Squirrel", 0.25, 2.0),
    ("Car hit pole", 0.2, 7.0),
    ("Unknown", 0.2, 3.0),
];
/// Outages that the rates leave out: on a km of line, and on a transformer, in a year.
const MOMENTARY_FAULTS: f64 = 0.02;
const PLANNED_OUTAGES: f64 = 0.02;

/// Rows of CSV.
#[derive(Default)]
pub struct History {
    pub outages: Vec<String>,
    pub maintenance: Vec<String>,
}

pub fn live(feeders: &[Feeder], types: &Types, chance: &mut Chance) -> History {
    let mut history = History::default();
    for feeder in feeders {
        let mut log = Log { feeder, chance, history: &mut history };
        for asset in &feeder.assets {
            log.asset(asset, types[&asset.kind].repair_hours);
        }
        (0..feeder.sections.len()).for_each(|section| log.weather(section));
    }
    history
}

struct Log<'a> {
    feeder: &'a Feeder,
    chance: &'a mut Chance,
    history: &'a mut History,
}

impl Log<'_> {
    fn asset(&mut self, asset: &Asset, repair_hours: f64) {
        let mut rate = asset.rate;
        for year in YEARS {
            let is_worked = self.chance.happens(CHANCE_OF_WORK);
            if is_worked {
                let day = self.chance.moment(new_year(year), 50).date();
                let row = format!("{},{},{day},full", self.feeder.name, asset.name);
                self.history.maintenance.push(row);
            }
            rate *= if is_worked { MULTIPLIER_OF_FULL } else { MULTIPLIER_OF_NONE };
            for start in self.moments(year, rate, false) {
                self.outage(start, asset.section, repair_hours, &asset.name, "Equipment failure");
            }
            let planned = if asset.kind == "transformer" { PLANNED_OUTAGES } else { 0.0 };
            for start in self.moments(year, planned, false) {
                self.outage(start, asset.section, 2.0, "", "Planned work");
            }
        }
    }

    fn weather(&mut self, section: usize) {
        let km = self.feeder.sections[section].km;
        let others = OTHER_CAUSES.map(|(cause, share, hours)| (cause, share * OTHER_FAULTS, hours));
        let own = [
            ("Tree on line", self.feeder.tree_faults, TREE_REPAIR_HOURS),
            ("Bird contact", MOMENTARY_FAULTS, 1.0 / 120.0),
        ];
        for year in YEARS {
            for (cause, rate, hours) in own.into_iter().chain(others) {
                let is_seasonal = ["Tree on line", "Lightning"].contains(&cause);
                for start in self.moments(year, rate * km, is_seasonal) {
                    self.outage(start, section, hours, "", cause);
                }
            }
        }
        for (year, month, day, rate) in STORMS {
            let day = NaiveDate::from_ymd_opt(year, month, day).unwrap_or_default();
            for _ in 0..self.chance.count(rate * km) {
                let start = self.chance.moment(day, 1);
                self.outage(start, section, STORM_REPAIR_HOURS, "", "Storm");
            }
        }
    }

    /// When a year's events come. Those that are seasonal are twice as likely in summer.
    fn moments(&mut self, year: i32, rate: f64, is_seasonal: bool) -> Vec<NaiveDateTime> {
        let count = self.chance.count(rate) as usize;
        let mut moments = Vec::new();
        while moments.len() < count {
            let moment = self.chance.moment(new_year(year), 365);
            if !is_seasonal || (5..=9).contains(&moment.month()) || self.chance.happens(0.5) {
                moments.push(moment);
            }
        }
        moments
    }

    fn outage(
        &mut self,
        start: NaiveDateTime,
        section: usize,
        usual_hours: f64,
        asset: &str,
        cause: &str,
    ) {
        let repair_hours = self.chance.around(usual_hours, 0.4);
        let (customers, hours) = self.feeder.cut_off(section, repair_hours);
        let minutes = (60.0 * repair_hours).ceil();
        self.history.outages.push(format!(
            "{},{minutes},{customers},{:.0},{},{asset},{cause}",
            start.format("%Y-%m-%d %H:%M"),
            60.0 * hours,
            self.feeder.name
        ));
    }
}
