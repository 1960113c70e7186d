//! The walk from each source, which cuts a network into sections.

use super::feeder::{Feeder, Loop, Section, Switching, Tie, Traced};
use super::graph::{Graph, Load, Part, Source};
use super::naming;
use super::stretches::{self, Step};
use crate::error::{Error, Result};
use crate::model::device::Device;

/// A section, in the feeder of one of a graph's sources.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Place {
    pub source: u32,
    pub section: u32,
}

pub struct Trace {
    pub network: Traced,
    /// Where each branch lies, if it has supply.
    pub places: Vec<Option<Place>>,
}

/// For each node, its closed branches in the order of their names.
struct Neighbours {
    starts: Vec<u32>,
    branches: Vec<u32>,
}

/// What one source reaches.
#[derive(Default)]
struct Tree {
    feeder: Feeder,
    steps: Vec<Step>,
    /// What each section starts at.
    heads: Vec<Part>,
}

struct Tracer<'a> {
    graph: &'a Graph,
    neighbours: Neighbours,
    nodes: Vec<Option<Place>>,
    places: Vec<Option<Place>>,
    trees: Vec<Tree>,
}

/// Lines are joined into stretches of up to `stretch_km`. Fails if closed branches join two
/// sources.
pub fn trace(graph: &Graph, stretch_km: f64) -> Result<Trace> {
    let mut by_name: Vec<u32> = (0..graph.branches.len() as u32).collect();
    by_name.sort_by_key(|&branch| &graph.branches[branch as usize].name);
    let mut tracer = Tracer {
        graph,
        neighbours: Neighbours::of(graph, &by_name),
        nodes: vec![None; graph.nodes.len()],
        places: vec![None; graph.branches.len()],
        trees: Vec::new(),
    };
    for source in &graph.sources {
        tracer.walk(source)?;
    }
    tracer.hang_the_rest(&by_name);
    let mut network = Traced::default();
    tracer.share_out_loads(&mut network);
    tracer.find_ties(&by_name);
    let mut open_steps = vec![None; graph.nodes.len()];
    for (Tree { mut feeder, steps, heads }, source) in tracer.trees.into_iter().zip(&graph.sources)
    {
        let customers = feeder.load().customers;
        match &source.feeder {
            None => {}
            // Behind open switches alone, it is only there to be a tie.
            Some(_) if steps.is_empty() && !feeder.ties.is_empty() && customers == 0 => {}
            Some(name) if steps.is_empty() => {
                network.unreached.customers += customers;
                network.unconnected.push(name.clone());
            }
            Some(name) if customers == 0 => network.unloaded.push(name.clone()),
            Some(_) => {
                feeder.assets = stretches::assets(graph, &steps, stretch_km, &mut open_steps);
                naming::settle(&mut feeder, &heads);
                network.feeders.push(feeder);
            }
        }
    }
    Ok(Trace { network, places: tracer.places })
}

impl Neighbours {
    fn of(graph: &Graph, by_name: &[u32]) -> Self {
        let ends = || {
            let closed = by_name.iter().filter(|&&branch| !graph.branches[branch as usize].is_open);
            closed.flat_map(|&branch| graph.branches[branch as usize].ends.map(|end| (end, branch)))
        };
        let mut starts = vec![0; graph.nodes.len() + 1];
        ends().for_each(|(node, _)| starts[node as usize + 1] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let (mut next, mut branches) =
            (starts.clone(), vec![0; starts[graph.nodes.len()] as usize]);
        for (node, branch) in ends() {
            branches[next[node as usize] as usize] = branch;
            next[node as usize] += 1;
        }
        Self { starts, branches }
    }

    fn of_node(&self, node: u32) -> std::ops::Range<usize> {
        self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize
    }
}

impl Tracer<'_> {
    /// Goes breadth first over the closed branches that lead to a new node.
    fn walk(&mut self, source: &Source) -> Result<()> {
        let graph = self.graph;
        let name = |node: u32| &*graph.nodes[node as usize].name;
        if let Some(other) = self.nodes[source.node as usize] {
            return Err(self.joined_sources(other, source.node));
        }
        let first = Section {
            name: name(source.node).to_string(),
            device: Some(Device::Breaker),
            ..Section::default()
        };
        let feeder = Feeder {
            name: source.feeder.clone().unwrap_or_default(),
            sections: vec![first],
            ..Feeder::default()
        };
        self.nodes[source.node as usize] =
            Some(Place { source: self.trees.len() as u32, section: 0 });
        self.trees.push(Tree { feeder, steps: Vec::new(), heads: vec![Part::Link] });
        let mut waiting = std::collections::VecDeque::from([source.node]);
        while let Some(near) = waiting.pop_front() {
            for neighbour in self.neighbours.of_node(near) {
                let index = self.neighbours.branches[neighbour];
                let branch = &graph.branches[index as usize];
                let far = branch.ends[usize::from(branch.ends[0] == near)];
                if branch.is_last || self.nodes[far as usize].is_some() {
                    continue;
                }
                let leads_on = self.neighbours.of_node(far).len() > 1
                    || graph.nodes[far as usize].load != Load::default();
                self.nodes[far as usize] = self.cross(index, near, Some(far), leads_on);
                waiting.push_back(far);
            }
        }
        Ok(())
    }

    /// Adds a branch to the tree of its node `near`, and gives the place of what lies behind it.
    fn cross(&mut self, index: u32, near: u32, far: Option<u32>, leads_on: bool) -> Option<Place> {
        let (branch, mut place) =
            (&self.graph.branches[index as usize], self.nodes[near as usize]?);
        let tree = &mut self.trees[place.source as usize];
        let starts_section = match branch.part {
            Part::Transformer => true,
            Part::Device => leads_on,
            _ => branch.device.is_some(),
        };
        if starts_section {
            let device_name = branch.given(|given| given.device_name.as_deref());
            tree.feeder.sections.push(Section {
                name: device_name.unwrap_or(&branch.name).to_string(),
                parent: Some(place.section as usize),
                device: branch.device,
                switching: Switching::of(branch),
                ..Section::default()
            });
            tree.heads.push(if device_name.is_some() { Part::Device } else { branch.part });
            place.section = tree.heads.len() as u32 - 1;
        }
        tree.feeder.devices.extend(branch.device.filter(|_| !branch.is_open));
        if let (Part::Link, Some(rate)) = (branch.part, branch.given(|given| given.failure_rate)) {
            *tree.feeder.sections[place.section as usize].base_rate.get_or_insert(0.0) += rate;
        }
        tree.steps.push(Step { branch: index, near, far, section: place.section, starts_section });
        self.places[index as usize] = Some(place);
        Some(place)
    }

    /// Hangs each branch that the walk did not cross from the first of its nodes that has supply:
    /// the last ones, those that close a loop, and open lines, which are live from one end.
    fn hang_the_rest(&mut self, by_name: &[u32]) {
        let mut behind_the_last = Vec::new();
        for &index in by_name {
            let branch = &self.graph.branches[index as usize];
            let is_idle = branch.is_open && !branch.part.is_line();
            let near = branch.ends.into_iter().find(|&end| self.nodes[end as usize].is_some());
            let (Some(near), None, false) = (near, self.places[index as usize], is_idle) else {
                continue;
            };
            let Some(place) = self.cross(index, near, None, false) else { continue };
            if branch.is_last {
                behind_the_last.extend(branch.ends.map(|end| (end, place)));
            } else if !branch.is_open && branch.ends[0] != branch.ends[1] {
                self.trees[place.source as usize].feeder.loops.push(Loop {
                    branch: branch.name.to_string(),
                    nodes: branch.ends.map(|end| self.graph.nodes[end as usize].name.to_string()),
                    section: place.section as usize,
                });
            }
        }
        for (node, place) in behind_the_last {
            self.nodes[node as usize].get_or_insert(place);
        }
    }

    fn share_out_loads(&mut self, network: &mut Traced) {
        let mut serve = |place: Place, load: Load| {
            self.trees[place.source as usize].feeder.sections[place.section as usize].load += load;
        };
        for (node, place) in self.graph.nodes.iter().zip(&self.nodes) {
            match place {
                Some(place) => serve(*place, node.load),
                None => network.unreached.customers += node.load.customers,
            }
        }
        for (branch, place) in self.graph.branches.iter().zip(&self.places) {
            match place {
                Some(place) => serve(*place, branch.load),
                None if branch.is_open && branch.part == Part::Device => {}
                None => network.unreached.add(branch),
            }
        }
    }

    /// An open branch between the trees of two sources is a tie for both.
    fn find_ties(&mut self, by_name: &[u32]) {
        let is_feeder = |(tree, source): (&Tree, &Source)| {
            source.feeder.is_some() && tree.feeder.load().customers > 0
        };
        let is_feeder: Vec<bool> =
            self.trees.iter().zip(&self.graph.sources).map(is_feeder).collect();
        let branches = by_name.iter().map(|&index| &self.graph.branches[index as usize]);
        for branch in branches.filter(|branch| branch.is_open) {
            let [Some(one), Some(other)] = branch.ends.map(|end| self.nodes[end as usize]) else {
                continue;
            };
            if one.source == other.source {
                continue;
            }
            for (here, there) in [(one, other.source as usize), (other, one.source as usize)] {
                let to_feeder =
                    self.graph.sources[there].feeder.clone().filter(|_| is_feeder[there]);
                self.trees[here.source as usize].feeder.ties.push(Tie {
                    section: here.section as usize,
                    to_feeder,
                    switch: branch.name.to_string(),
                    switching: Switching::of(branch),
                    capacity_kw: branch.given(|given| given.capacity_kw),
                });
            }
        }
    }

    /// Names the switches on the way from the source at `node` back to the one that reaches it.
    fn joined_sources(&self, other: Place, node: u32) -> Error {
        let (mut path, mut at) = (Vec::new(), node);
        for step in self.trees[other.source as usize].steps.iter().rev() {
            if step.far == Some(at) {
                path.push(&self.graph.branches[step.branch as usize]);
                at = step.near;
            }
        }
        path.sort_by_key(|branch| branch.device.is_none());
        let [first, second] = [at, node].map(|node| &self.graph.nodes[node as usize].name);
        let through = crate::words::first_of(path.iter().map(|branch| &branch.name), 12);
        Error::input(format!(
            "closed branches join the sources \"{first}\" and \"{second}\": {through}"
        ))
        .hint("Mark the one that is normally open, or take one of the sources away")
    }
}
