//! Lays out 26 feeders around three substations.
//!
//! Each has a trunk with switches and reclosers, fused laterals, and a transformer for each group
//! of customers. The end of its trunk is tied to the next feeder's.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::chance::{Chance, new_year};
use crate::utility::{Asset, Feeder, Section, Types};

struct Area {
    name: &'static str,
    substation: [f64; 2],
    /// Tree faults a year on a km of line, on average.
    tree_faults: f64,
    trim_cost_per_km: f64,
    feeders: &'static str,
}

const AREAS: [Area; 3] = [
    Area {
        name: "Riverbank",
        substation: [0.0, 0.0],
        tree_faults: 0.07,
        trim_cost_per_km: 920.0,
        feeders: "Riverside Aspen Cedar Elm Holly Laurel Oak Poplar Willow",
    },
    Area {
        name: "Hillcrest",
        substation: [24.0, 6.0],
        tree_faults: 0.11,
        trim_cost_per_km: 1040.0,
        feeders: "Ash Birch Cypress Hazel Larch Maple Pine Spruce",
    },
    Area {
        name: "Woodside",
        substation: [8.0, 24.0],
        tree_faults: 0.16,
        trim_cost_per_km: 1180.0,
        feeders: "Alder Beech Cherry Fir Juniper Linden Olive Rowan Yew",
    },
];

/// The town's feeder, whose register also holds poles, fittings and low-voltage lines.
const TOWN: &str = "Riverside";
const TOWN_TRUNK: &[&str] = &["breaker", "switch", "recloser", "switch", "recloser", "recloser"];
const COUNTRY_TRUNK: &[&str] = &["breaker", "switch", "recloser", "switch"];
const TRUNK_ROADS: [&str; 6] = ["Station", "River", "Mill", "Market", "Hill", "Heath"];
const STREETS: &str = "Abbey Bridge Chapel Dock East Ferry Grange Harbour Iron Jetty Kiln Lock \
    Meadow North Orchard Park Quarry Ridge School Tannery Union Valley Well York";

pub fn lay_out(types: &Types, chance: &mut Chance) -> Vec<Feeder> {
    let mut feeders = Vec::new();
    for area in &AREAS {
        let names: Vec<&str> = area.feeders.split(' ').collect();
        for (place, name) in names.iter().enumerate() {
            let is_town = *name == TOWN;
            let feeder = Feeder {
                name: name.to_string(),
                area: area.name,
                tree_faults: if is_town { 0.01 } else { chance.around(area.tree_faults, 0.4) },
                kw_a_customer: chance.between(1.2..2.6),
                commercial_share: chance.between(0.03..0.12),
                industrial_share: chance.between(0.0..0.03),
                trim_cost_per_km: area.trim_cost_per_km,
                last_trimmed: chance.moment(new_year(2021), 4 * 365).date(),
                ..Feeder::default()
            };
            let mut builder = Builder { feeder, types, chance, is_town };
            let end = builder.trunk(area.substation, TAU * place as f64 / names.len() as f64);
            builder.feeder.tie = Some((end, names[(place + 1) % names.len()].to_string()));
            feeders.push(builder.feeder);
        }
    }
    feeders
}

struct Builder<'a> {
    feeder: Feeder,
    types: &'a Types,
    chance: &'a mut Chance,
    is_town: bool,
}

/// Where the next asset goes.
#[derive(Clone)]
struct Spot {
    section: usize,
    road: String,
    point: [f64; 2],
    bearing: f64,
    km: f64,
}

impl Builder<'_> {
    /// Gives the trunk's last section.
    fn trunk(&mut self, substation: [f64; 2], bearing: f64) -> usize {
        let (devices, laterals, span) = match self.is_town {
            true => (TOWN_TRUNK, 4, 0.4),
            false => (COUNTRY_TRUNK, 2, self.chance.between(0.7..1.5)),
        };
        let mut streets = STREETS.split_whitespace().cycle().skip(self.chance.among(0..24));
        let mut spot =
            Spot { section: 0, road: String::new(), point: substation, bearing, km: 0.0 };
        for (place, (device, road)) in devices.iter().zip(TRUNK_ROADS).enumerate() {
            let parent = (place > 0).then_some(spot.section);
            spot.section = self.section(road.to_lowercase(), parent, device, 0);
            (spot.road, spot.km) = (format!("{road} Rd"), 0.0);
            if *device != "switch" {
                self.asset("RC", "recloser", 1.0, &spot);
            }
            if self.is_town && place == 4 {
                self.asset("VR", "regulator", 1.0, &spot);
            }
            for (side, street) in streets.by_ref().take(laterals).enumerate() {
                self.line(&mut spot, span);
                let turn = if side % 2 == 0 { FRAC_PI_2 } else { -FRAC_PI_2 };
                self.lateral(&spot, street, turn, 1.1 * span);
            }
        }
        spot.section
    }

    fn lateral(&mut self, trunk: &Spot, street: &str, turn: f64, span: f64) {
        let name = street.to_lowercase();
        let mut spot = Spot {
            section: self.section(name.clone(), Some(trunk.section), "fuse", 0),
            road: format!("{street} Lane"),
            bearing: trunk.bearing + turn,
            km: 0.0,
            ..*trunk
        };
        self.asset("FU", "fuse", 1.0, &spot);
        for number in 1..=self.chance.among(1..4) {
            self.line(&mut spot, span);
            let customers = self.chance.around(if self.is_town { 55.0 } else { 80.0 }, 0.6).ceil();
            let own = format!("{name}-{number}");
            let section = self.section(own, Some(spot.section), "fuse", customers as usize);
            let served = Spot { section, ..spot.clone() };
            self.asset("TX", "transformer", 1.0, &served);
            if self.is_town {
                self.asset("SL", "secondary_line", 0.2, &served);
            }
        }
    }

    /// Runs a line of about `span` km on from the spot.
    fn line(&mut self, spot: &mut Spot, span: f64) {
        let km = (100.0 * span * self.chance.between(0.5..1.5)).round() / 100.0;
        self.advance(spot, km / 2.0);
        self.asset("LN", "primary_line", km, spot);
        self.advance(spot, km / 2.0);
        spot.bearing += self.chance.between(-0.2..0.2);
        self.feeder.sections[spot.section].km += km;
        if self.is_town || self.chance.happens(0.15) {
            self.asset("PL", "primary_pole", 1.0, spot);
        }
        if self.is_town && self.chance.happens(0.3) {
            self.asset("FT", "primary_fitting", 1.0, spot);
        }
    }

    fn advance(&self, spot: &mut Spot, km: f64) {
        spot.point =
            [spot.point[0] + km * spot.bearing.cos(), spot.point[1] + km * spot.bearing.sin()];
        spot.km += km;
    }

    fn section(
        &mut self,
        name: String,
        parent: Option<usize>,
        device: &'static str,
        customers: usize,
    ) -> usize {
        self.feeder.sections.push(Section { name, parent, device, customers, km: 0.0 });
        self.feeder.sections.len() - 1
    }

    /// An older asset fails more often.
    fn asset(&mut self, prefix: &str, kind: &str, quantity: f64, spot: &Spot) {
        let number = 1 + self.feeder.assets.iter().filter(|asset| asset.kind == kind).count();
        let year = self.chance.among(1982..2015);
        let wear = self.chance.around(0.6 + (2015 - year) as f64 / 42.0, 0.35);
        self.feeder.assets.push(Asset {
            name: format!("{prefix}-{number:03}"),
            section: spot.section,
            kind: kind.to_string(),
            quantity,
            rate: (1e5 * self.types[kind].failure_rate * quantity * wear).round() / 1e5,
            installed: Some(self.chance.moment(new_year(year as i32), 365).date()),
            location: format!("{} km {:.1}", spot.road, spot.km),
            point: Some(spot.point),
        });
    }
}
