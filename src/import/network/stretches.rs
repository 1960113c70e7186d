//! The equipment of a traced feeder. Its lines are joined into stretches that a crew can be sent
//! to: connected, within one section, alike in type and repair time, and not too long.

use super::feeder::Asset;
use super::graph::{Branch, Graph, Part};
use crate::model::device::Device;
use crate::model::feeder::PART_MARK;

/// A millimetre. A line of no length still needs a quantity.
const SHORTEST_KM: f64 = 1e-6;

/// A branch as the walk from the source met it.
pub struct Step {
    pub branch: u32,
    pub near: u32,
    /// The node that it supplies, if any.
    pub far: Option<u32>,
    pub section: u32,
    pub starts_section: bool,
}

/// Lines in sets, each led by the step that is nearest to the source.
struct Stretches<'a> {
    graph: &'a Graph,
    steps: &'a [Step],
    leaders: Vec<usize>,
    /// For each leader, the length of its stretch.
    lengths: Vec<f64>,
    longest_km: f64,
}

impl Stretches<'_> {
    /// Joins the stretches of two leaders if they may be one, and gives its leader.
    fn join(&mut self, one: usize, other: usize) -> Option<usize> {
        let likeness = |step: usize| {
            let Step { branch, section, .. } = self.steps[step];
            let line = &self.graph.branches[branch as usize];
            let has_rate = line.given(|given| given.failure_rate).is_some();
            let type_name = line.given(|given| given.type_name.as_deref());
            (section, line.part, type_name, has_rate, line.given(|given| given.repair_hours))
        };
        let length = self.lengths[one] + self.lengths[other];
        if self.longest_km == 0.0 || length > self.longest_km || likeness(one) != likeness(other) {
            return None;
        }
        let leader = one.min(other);
        (self.leaders[one.max(other)], self.lengths[leader]) = (leader, length);
        Some(leader)
    }

    /// Works from the far ends towards the source, which leaves few short pieces over. `open` has,
    /// for each node, the stretch that can still grow there.
    fn grow(&mut self, open: &mut [Option<usize>]) {
        for (place, step) in self.steps.iter().enumerate().rev() {
            let mut stretch = step.far.and_then(|far| open[far as usize]);
            if self.graph.branches[step.branch as usize].part.is_line() {
                stretch = stretch.and_then(|below| self.join(place, below)).or(Some(place));
            }
            let Some(stretch) = stretch.filter(|_| !step.starts_section) else { continue };
            let beside = &mut open[step.near as usize];
            *beside = Some(beside.map_or(stretch, |beside| {
                let is_shorter = self.lengths[beside] < self.lengths[stretch];
                self.join(stretch, beside).unwrap_or(if is_shorter { beside } else { stretch })
            }));
        }
    }
}

/// In the order of the walk. `open` has room for every node, and none that these steps meet is set.
pub fn assets(
    graph: &Graph,
    steps: &[Step],
    longest_km: f64,
    open: &mut [Option<usize>],
) -> Vec<Asset> {
    let branch_of = |step: &Step| &graph.branches[step.branch as usize];
    let lengths = steps.iter().map(|step| branch_of(step).length_km).collect();
    let mut stretches =
        Stretches { graph, steps, leaders: (0..steps.len()).collect(), lengths, longest_km };
    stretches.grow(open);

    let mut assets: Vec<Asset> = Vec::new();
    let mut asset_of_step = vec![0; steps.len()];
    let mut longest_lines = Vec::new();
    // A plain switch is no equipment. An outage that names it is placed on the line behind it.
    let mut switches = rustc_hash::FxHashMap::default();
    for (place, step) in steps.iter().enumerate() {
        let branch = branch_of(step);
        let leader = stretches.leaders[place];
        if leader != place {
            let index = asset_of_step[leader];
            asset_of_step[place] = index;
            extend(&mut assets[index], branch, &mut longest_lines[index]);
        } else if is_equipment(branch) {
            asset_of_step[place] = assets.len();
            let mut asset = asset(graph, step, branch);
            if branch.part.is_line()
                && let Some(switch) = switches.remove(&step.section)
            {
                add_part(&mut asset, switch);
            }
            assets.extend([Some(asset), secondary(step, branch)].into_iter().flatten());
            longest_lines.resize(assets.len(), branch.length_km);
        } else if step.starts_section {
            switches.insert(step.section, &*branch.name);
        }
    }
    assets.iter_mut().for_each(|asset| asset.quantity = asset.quantity.max(SHORTEST_KM));
    assets
}

fn is_equipment(branch: &Branch) -> bool {
    match branch.part {
        Part::Link => false,
        Part::Device if branch.device == Some(Device::Switch) => {
            branch.given(|given| given.failure_rate) > Some(0.0)
                || branch.given(|given| given.type_name.as_ref()).is_some()
        }
        _ => true,
    }
}

fn asset(graph: &Graph, step: &Step, branch: &Branch) -> Asset {
    let type_name = branch.given(|given| given.type_name.clone());
    let node_name = || graph.names_places.then(|| graph.nodes[step.near as usize].name.to_string());
    let mut asset = Asset {
        name: branch.name.to_string(),
        section: step.section as usize,
        part: branch.part,
        device: branch.device,
        type_name: type_name.map_or(branch.part.type_name(branch.device).into(), Into::into),
        quantity: if branch.part.is_line() { branch.length_km } else { 1.0 },
        failure_rate: branch.given(|given| given.failure_rate),
        repair_hours: branch.given(|given| given.repair_hours),
        installed: branch.installed,
        point: branch.point,
        location: branch.given(|given| given.location.clone()).or_else(node_name),
        parts: String::new(),
    };
    if branch.part.is_line() {
        add_part(&mut asset, &branch.name);
    }
    if let Some(device) =
        branch.given(|given| given.device_name.as_deref()).filter(|name| **name != asset.name)
    {
        add_part(&mut asset, device);
    }
    asset
}

/// The low-voltage lines of a transformer, as one asset.
fn secondary(step: &Step, transformer: &Branch) -> Option<Asset> {
    Some(Asset {
        quantity: transformer.given(|given| given.secondary_km)?,
        name: format!("{} LV", transformer.name),
        section: step.section as usize,
        part: Part::SecondaryLine,
        type_name: Part::SecondaryLine.type_name(None).into(),
        point: transformer.point,
        ..Asset::default()
    })
}

/// Adds a line to a stretch, which has the date and the position of its longest line.
fn extend(stretch: &mut Asset, line: &Branch, longest_km: &mut f64) {
    stretch.quantity += line.length_km;
    if let Some(rate) = &mut stretch.failure_rate {
        *rate += line.given(|given| given.failure_rate).unwrap_or(0.0);
    }
    if line.length_km > *longest_km {
        *longest_km = line.length_km;
        stretch.installed = line.installed.or(stretch.installed);
        stretch.point = line.point.or(stretch.point);
    }
    stretch.installed = stretch.installed.or(line.installed);
    stretch.point = stretch.point.or(line.point);
    add_part(stretch, &line.name);
}

fn add_part(asset: &mut Asset, name: &str) {
    if !asset.parts.is_empty() {
        asset.parts.push(PART_MARK);
    }
    asset.parts.push_str(name);
}
