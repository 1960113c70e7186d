//! A feeder, and whom each of its failures cuts off. This is worked out apart from gridkeep's own
//! model, so that the sample's record is a check on it.

use std::collections::BTreeMap;

use chrono::NaiveDate;

/// The hours until a switch or a tie has been worked.
const SWITCH_HOURS: f64 = 1.0;
/// Faults a year on a km of line, from lightning, animals, cars and unknown causes.
pub const OTHER_FAULTS: f64 = 0.03;

/// The same in storms, over the years.
pub const STORM_FAULTS: f64 = 0.02;

pub type Types = BTreeMap<String, Type>;

pub struct Type {
    pub failure_rate: f64,
    pub repair_hours: f64,
}

#[derive(Default)]
pub struct Feeder {
    pub name: String,
    /// Empty for a published feeder, which has nothing but sections and assets.
    pub area: &'static str,
    /// A parent comes before its children.
    pub sections: Vec<Section>,
    pub assets: Vec<Asset>,
    /// The section that has one, and the feeder on its other side.
    pub tie: Option<(usize, String)>,
    /// Tree faults a year on a km of line.
    pub tree_faults: f64,
    pub kw_a_customer: f64,
    pub commercial_share: f64,
    pub industrial_share: f64,
    pub trim_cost_per_km: f64,
    pub last_trimmed: NaiveDate,
}

#[derive(Default)]
pub struct Section {
    pub name: String,
    pub parent: Option<usize>,
    pub device: &'static str,
    pub customers: usize,
    /// Of line that trees and weather can reach.
    pub km: f64,
}

#[derive(Default)]
pub struct Asset {
    pub name: String,
    pub section: usize,
    pub kind: String,
    pub quantity: f64,
    pub rate: f64,
    pub installed: Option<NaiveDate>,
    pub location: String,
    /// Kilometres east and north of the town.
    pub point: Option<[f64; 2]>,
}

impl Feeder {
    pub fn customers(&self) -> usize {
        self.sections.iter().map(|section| section.customers).sum()
    }

    pub fn km(&self) -> f64 {
        self.sections.iter().map(|section| section.km).sum()
    }

    /// A section's failures a year that no maintenance changes.
    pub fn base_rate(&self, section: usize) -> f64 {
        self.sections[section].km * (self.tree_faults + OTHER_FAULTS + STORM_FAULTS)
    }

    /// The interruptions a year of its mean customer.
    pub fn saifi(&self) -> f64 {
        let of_assets = self.assets.iter().map(|asset| (asset.section, asset.rate));
        let of_sections =
            (0..self.sections.len()).map(|section| (section, self.base_rate(section)));
        let interrupted = |(section, rate): (usize, f64)| rate * self.cut_off(section, 1.0).0;
        of_assets.chain(of_sections).map(interrupted).sum::<f64>() / self.customers() as f64
    }

    /// The customers whom a failure in this section interrupts, and the sum of their hours.
    pub fn cut_off(&self, failed: usize, repair_hours: f64) -> (f64, f64) {
        let protects = |section: &usize| self.sections[*section].device != "switch";
        let tripped = self.way_to_source(failed).find(protects).unwrap_or(0);
        let (mut customers, mut hours) = (0.0, 0.0);
        for section in (0..self.sections.len()).filter(|section| self.is_below(*section, tripped)) {
            // Those beyond the failure are fed from the tie, if it lies on their own branch.
            let branch =
                self.way_to_source(section).find(|own| self.sections[*own].parent == Some(failed));
            let has_tie =
                branch.zip(self.tie.as_ref()).is_some_and(|(top, (at, _))| self.is_below(*at, top));
            let is_switched = !self.is_below(section, failed) || has_tie;
            let own = self.sections[section].customers as f64;
            customers += own;
            hours += own * if is_switched { repair_hours.min(SWITCH_HOURS) } else { repair_hours };
        }
        (customers, hours)
    }

    fn way_to_source(&self, section: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(section), |section| self.sections[*section].parent)
    }

    fn is_below(&self, section: usize, top: usize) -> bool {
        self.way_to_source(section).any(|own| own == top)
    }
}
