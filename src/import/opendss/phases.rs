//! The nodes of a circuit, which are not its buses.
//!
//! The phases of one bus may get their supply by different ways, and branches side by side on
//! different phases are no loop. Following each phase outwards gives nodes between which every loop
//! is a real one, and that is all that the tracer needs.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Notes;
use super::controls::Controls;
use super::element::{ALL_PHASES, Element};
use super::properties::Class;

/// A transformer's winding under this many kV feeds secondary lines.
const HIGHEST_SECONDARY_KV: f64 = 1.0;

/// How some phases of a bus get their supply.
#[derive(Debug, Clone, Copy)]
struct Feed<'a> {
    bus: &'a str,
    phases: u8,
    node: usize,
    is_secondary: bool,
    /// The branch that it comes through, and the bus before that.
    from: Option<(usize, &'a str)>,
}

#[derive(Debug, Clone, Copy)]
pub struct Node<'a> {
    pub bus: &'a str,
    /// Which source supplies it. The circuit's own is the first.
    pub source: usize,
    /// The first protective device on the way from there.
    pub head: Option<usize>,
}

/// A branch that has supply.
#[derive(Debug, Clone, Copy)]
pub struct Crossing<'a> {
    /// The near one first, or in the model's order if it closes a loop.
    pub nodes: [usize; 2],
    pub near_bus: &'a str,
    pub is_secondary: bool,
    /// Whether it feeds only secondary lines, and is not fed by one.
    pub steps_down: bool,
    /// Whether it runs beside another branch, and so hangs from that one's far node.
    pub is_twin: bool,
    /// The phases that it has carried so far.
    carried: u8,
}

pub struct Phases<'a> {
    elements: &'a [Element],
    controls: &'a Controls,
    /// The closed branches at each bus, with their phases there.
    at_bus: FxHashMap<&'a str, Vec<(usize, u8)>>,
    feeds: Vec<Feed<'a>>,
    feeds_of_bus: FxHashMap<&'a str, Vec<usize>>,
    pub nodes: Vec<Node<'a>>,
    /// The node of each source.
    pub sources: Vec<usize>,
    pub crossings: FxHashMap<usize, Crossing<'a>>,
}

impl<'a> Phases<'a> {
    pub fn new(elements: &'a [Element], controls: &'a Controls) -> Self {
        let is_closed =
            |&at: &usize| elements[at].class.conducts() && controls.is_closed(at, &elements[at]);
        let mut closed: Vec<usize> = (0..elements.len()).filter(is_closed).collect();
        // Of branches side by side, the first that has a device leads, and the others join it.
        closed.sort_by_key(|at| (!controls.devices.contains_key(at)).then(|| &elements[*at].name));
        let mut at_bus: FxHashMap<&str, Vec<(usize, u8)>> = FxHashMap::default();
        for branch in closed {
            for (bus, phases, _) in elements[branch].buses() {
                at_bus.entry(bus).or_default().push((branch, phases));
            }
        }
        let (feeds, feeds_of_bus, nodes, sources, crossings) = Default::default();
        Self { elements, controls, at_bus, feeds, feeds_of_bus, nodes, sources, crossings }
    }

    /// Follows the supply outwards from a source at this bus.
    pub fn supply(&mut self, bus: &'a str, notes: &mut Notes) {
        let node = self.add_node(Node { bus, source: self.sources.len(), head: None });
        self.sources.push(node);
        let (mut next, mut mismatched) = (self.feeds.len(), VecDeque::new());
        self.add_feed(Feed { bus, phases: ALL_PHASES, node, is_secondary: false, from: None });
        loop {
            if let Some(feed) = self.feeds.get(next).copied() {
                for (branch, phases) in self.at_bus.get(feed.bus).cloned().unwrap_or_default() {
                    match phases & feed.phases {
                        0 => mismatched.push_back((branch, feed)),
                        _ if self.crossings.contains_key(&branch) => self.cross_again(branch, feed),
                        _ => self.cross(branch, feed, notes),
                    }
                }
                next += 1;
            } else if let Some((branch, feed)) = mismatched.pop_front() {
                // A branch on a phase that never arrives is still connected, as OpenDSS sees it.
                if !self.crossings.contains_key(&branch) {
                    self.cross(branch, Feed { phases: ALL_PHASES, ..feed }, notes);
                }
            } else {
                return;
            }
        }
    }

    /// The node of these phases of a bus, or else of any of its phases.
    pub fn node(&self, bus: &str, phases: u8) -> Option<usize> {
        let own = self.feeds_at(bus).find(|feed| feed.phases & phases != 0);
        own.or_else(|| self.feeds_at(bus).next()).map(|feed| feed.node)
    }

    fn feeds_at(&self, bus: &str) -> impl Iterator<Item = Feed<'a>> + use<'a, '_> {
        self.feeds_of_bus.get(bus).into_iter().flatten().map(|feed| self.feeds[*feed])
    }

    fn add_node(&mut self, node: Node<'a>) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn add_feed(&mut self, feed: Feed<'a>) {
        self.feeds_of_bus.entry(feed.bus).or_default().push(self.feeds.len());
        self.feeds.push(feed);
    }

    fn cross(&mut self, branch: usize, near: Feed<'a>, notes: &mut Notes) {
        let element = &self.elements[branch];
        let (near_ends, far_ends): (Vec<_>, Vec<_>) =
            element.buses().into_iter().partition(|(bus, ..)| *bus == near.bus);
        let is_beside = |feed: &Feed| feed.from.is_some_and(|(_, bus)| bus == near.bus);
        let device = self.controls.devices.get(&branch).copied();
        let twin = (far_ends.iter().flat_map(|(bus, ..)| self.feeds_at(bus)).find(is_beside))
            .filter(|twin| self.nodes[twin.node].head.is_some() || device.is_none());
        if let Some(device) = device.filter(|_| twin.is_some()) {
            let kind =
                "devices on branches side by side make one section, with the name of the first";
            notes.add(kind, || self.elements[device].to_string());
        }
        let start = twin.unwrap_or(near).node;
        let behind = Node { head: self.nodes[start].head.or(device), ..self.nodes[start] };
        let keeps_phases =
            !element.class.is_transformer() && far_ends.iter().all(|far| far.1 == near_ends[0].1);
        let carried = if keeps_phases { near.phases } else { ALL_PHASES };
        let is_secondary =
            |kv: Option<f64>| kv.map_or(near.is_secondary, |kv| kv < HIGHEST_SECONDARY_KV);
        let (mut far, mut met) = (None, None);
        for &(bus, own, kv) in &far_ends {
            let mut phases = own & carried;
            for other in self.feeds_at(bus).filter(|other| other.phases & own & carried != 0) {
                phases &= !other.phases;
                let is_line = |at: usize| self.elements[at].class == Class::Line;
                if !is_beside(&other) {
                    met = Some(other.node);
                } else if is_line(branch) && other.from.is_some_and(|(twin, _)| is_line(twin)) {
                    let kind =
                        "lines side by side on the same phase, each taken to interrupt the supply";
                    notes.add(kind, || element.to_string());
                }
            }
            if phases != 0 {
                let node = *far.get_or_insert_with(|| self.add_node(Node { bus, ..behind }));
                let from = Some((branch, near.bus));
                self.add_feed(Feed { bus, phases, node, is_secondary: is_secondary(kv), from });
            }
        }
        if far.and(met).is_some() {
            notes.add("loop on only some phases of a branch, which are taken as open", || {
                element.to_string()
            });
        }
        let mut nodes = [start, far.or(met).unwrap_or_else(|| self.add_node(behind))];
        if far.is_none() && met.is_some() && element.buses()[0].0 != near.bus {
            nodes.reverse();
        }
        let crossing = Crossing {
            nodes,
            near_bus: near.bus,
            is_secondary: near.is_secondary,
            steps_down: !near.is_secondary
                && !far_ends.is_empty()
                && far_ends.iter().all(|(.., kv)| is_secondary(*kv)),
            is_twin: twin.is_some(),
            carried: if far.is_some() { carried } else { ALL_PHASES },
        };
        self.crossings.insert(branch, crossing);
    }

    /// Carries on the phases that reach a line later than its first did, from whichever end.
    fn cross_again(&mut self, branch: usize, near: Feed<'a>) {
        let Some(crossing) = self.crossings.get_mut(&branch) else { return };
        let fresh = near.phases & !crossing.carried;
        crossing.carried |= fresh;
        let node = if near.bus == crossing.near_bus { crossing.nodes[1] } else { near.node };
        for (bus, own, _) in
            self.elements[branch].buses().into_iter().filter(|end| end.0 != near.bus)
        {
            let phases = self.feeds_at(bus).fold(own & fresh, |left, other| left & !other.phases);
            if phases != 0 {
                self.add_feed(Feed { bus, phases, node, from: Some((branch, near.bus)), ..near });
            }
        }
    }
}
