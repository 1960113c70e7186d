//! Where feeders meet: an open switch is a tie if lines of two feeders end beside it.

use rustc_hash::FxHashMap;

use crate::import::network::{Point, Switching, Tie, Trace};

const NEAR_METRES: f64 = 2.0;
const METRES_A_DEGREE: f64 = 111_320.0;
/// No pole holds more switches than this, nor do more lines end at one. Without a limit, a file
/// that put everything at one point would have each line tried against each switch.
const MOST_AT_ONE_PLACE: usize = 32;

struct OpenSwitch {
    name: String,
    point: Point,
    is_remote: bool,
    /// The lines that end beside it: how many metres away, their feeder, and their branch.
    lines: Vec<(f64, usize, usize)>,
}

/// The open switches, on a grid whose squares are wider than the reach of one.
#[derive(Default)]
pub struct OpenSwitches {
    switches: Vec<OpenSwitch>,
    /// Each switch is listed in its own square and in the eight around it.
    squares: FxHashMap<[i64; 2], Vec<usize>>,
}

/// The metres in one unit of x and of y. A BDGD is in degrees, but an export may be projected.
fn metres_a_unit([x, y]: Point) -> [f64; 2] {
    let is_in_degrees = x.abs() <= 180.0 && y.abs() <= 90.0;
    if is_in_degrees { [METRES_A_DEGREE * y.to_radians().cos(), METRES_A_DEGREE] } else { [1.0; 2] }
}

fn square(point: Point) -> [i64; 2] {
    let side = 4.0 * NEAR_METRES / metres_a_unit(point)[1];
    point.map(|coordinate| (coordinate / side).floor() as i64)
}

impl OpenSwitches {
    pub fn is_empty(&self) -> bool {
        self.switches.is_empty()
    }

    pub fn add(&mut self, name: &str, point: Point, is_remote: bool) {
        let [column, row] = square(point);
        for square in
            (-1..=1).flat_map(|east| (-1..=1).map(move |north| [column + east, row + north]))
        {
            let listed = self.squares.entry(square).or_default();
            if listed.len() < MOST_AT_ONE_PLACE {
                listed.push(self.switches.len());
            }
        }
        self.switches.push(OpenSwitch { name: name.into(), point, is_remote, lines: Vec::new() });
    }

    /// Notes that a branch of a feeder ends at this point.
    pub fn meet(&mut self, end: Point, (feeder, branch): (usize, usize)) {
        for &switch in self.squares.get(&square(end)).into_iter().flatten() {
            let OpenSwitch { point, lines, .. } = &mut self.switches[switch];
            let [east, north] = metres_a_unit(*point);
            let metres = f64::hypot((end[0] - point[0]) * east, (end[1] - point[1]) * north);
            if metres <= NEAR_METRES && lines.len() < MOST_AT_ONE_PLACE {
                lines.push((metres, feeder, branch));
            }
        }
    }

    /// Ties the two feeders whose live lines end nearest to each switch. `traces` has each feeder's.
    pub fn add_ties(mut self, traces: &mut [Trace]) {
        self.switches.sort_by(|a, b| a.name.cmp(&b.name));
        for OpenSwitch { name, is_remote, lines, .. } in self.switches {
            let live = |(metres, feeder, branch): (f64, usize, usize)| {
                let Trace { network, places } = &traces[feeder];
                let name = network.feeders.first()?.name.clone();
                // Distances are compared to the centimetre, which every format agrees on.
                Some((
                    (metres * 100.0).round() as i64,
                    name,
                    places[branch]?.section as usize,
                    feeder,
                ))
            };
            let mut ends: Vec<_> = lines.into_iter().filter_map(live).collect();
            ends.sort();
            let Some(one) = ends.first() else { continue };
            let Some(other) = ends.iter().find(|other| other.3 != one.3) else { continue };
            for ((.., section, feeder), (_, to_feeder, ..)) in [(one, other), (other, one)] {
                traces[*feeder].network.feeders[0].ties.push(Tie {
                    section: *section,
                    to_feeder: Some(to_feeder.clone()),
                    switch: name.clone(),
                    switching: Switching { hours: None, is_remote },
                    capacity_kw: None,
                });
            }
        }
    }
}
