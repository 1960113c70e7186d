//! Tracing the supply outwards from the source, phase by phase.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Notes;
use super::element::Element;
use super::properties::Class;

/// A transformer's winding under this many kV feeds secondary lines.
const HIGHEST_SECONDARY_KV: f64 = 1.0;
const MOST_NAMED_IN_A_LOOP: usize = 12;

/// How some phases of a bus get their supply.
#[derive(Debug, Clone, Copy)]
pub struct Feed<'a> {
    pub bus: &'a str,
    phases: u8,
    /// None above the first device.
    pub section: Option<usize>,
    pub is_secondary: bool,
    /// The branch that it comes through, and the feed of that branch.
    from: Option<(usize, usize)>,
}

/// The part of the circuit behind one device.
#[derive(Debug, Clone, Copy)]
pub struct Zone {
    pub device: usize,
    pub parent: Option<usize>,
}

pub struct Topology<'a> {
    elements: &'a [Element],
    /// For each monitored branch, its device.
    devices: &'a FxHashMap<usize, usize>,
    feeds: Vec<Feed<'a>>,
    feeds_of_bus: FxHashMap<&'a str, Vec<usize>>,
    pub zones: Vec<Zone>,
    /// Each branch that has supply, with its own section and the bus on its source side.
    pub branches: FxHashMap<usize, Feed<'a>>,
}

/// Each of its buses once, with all the phases that it meets there.
fn ends(element: &Element) -> Vec<(&str, u8, Option<f64>)> {
    let mut ends: Vec<(&str, u8, Option<f64>)> = Vec::new();
    for terminal in element.terminals.iter().filter(|terminal| !terminal.bus.is_empty()) {
        match ends.iter_mut().find(|(bus, ..)| *bus == terminal.bus) {
            Some((_, phases, _)) => *phases |= terminal.phases,
            None => ends.push((&terminal.bus, terminal.phases, terminal.kv)),
        }
    }
    ends
}

impl<'a> Topology<'a> {
    /// `closed` are the branches that conduct.
    pub fn trace(
        elements: &'a [Element],
        source: &'a str,
        mut closed: Vec<usize>,
        devices: &'a FxHashMap<usize, usize>,
        notes: &mut Notes,
    ) -> Result<Self, String> {
        // Of branches side by side, a monitored one goes first, and the others join its section.
        closed.sort_by_key(|branch| !devices.contains_key(branch));
        let mut at_bus: FxHashMap<&str, Vec<(usize, u8)>> = FxHashMap::default();
        for branch in closed {
            ends(&elements[branch])
                .into_iter()
                .for_each(|(bus, phases, _)| at_bus.entry(bus).or_default().push((branch, phases)));
        }
        let mut topology = Self {
            elements,
            devices,
            feeds: vec![Feed {
                bus: source,
                phases: u8::MAX,
                section: None,
                is_secondary: false,
                from: None,
            }],
            feeds_of_bus: FxHashMap::from_iter([(source, vec![0])]),
            zones: Vec::new(),
            branches: FxHashMap::default(),
        };
        // A branch on a phase that never arrives is still connected, as OpenDSS sees it. It goes
        // last.
        let (mut next, mut mismatched) = (0, VecDeque::new());
        loop {
            if let Some(feed) = topology.feeds.get(next).copied() {
                for (branch, phases) in at_bus.get(feed.bus).into_iter().flatten() {
                    match phases & feed.phases {
                        0 => mismatched.push_back((*branch, next)),
                        _ => topology.cross(*branch, next, notes)?,
                    }
                }
                next += 1;
            } else if let Some((branch, feed)) = mismatched.pop_front() {
                topology.cross(branch, feed, notes)?;
            } else {
                return Ok(topology);
            }
        }
    }

    /// The supply of these phases of a bus, or else of any of its phases.
    pub fn feed(&self, bus: &str, phases: u8) -> Option<&Feed<'a>> {
        let feeds = || self.feeds_at(bus).map(|feed| &self.feeds[feed]);
        feeds().find(|feed| feed.phases & phases != 0).or_else(|| feeds().next())
    }

    fn feeds_at(&self, bus: &str) -> impl Iterator<Item = usize> + use<'_> {
        self.feeds_of_bus.get(bus).into_iter().flatten().copied()
    }

    fn cross(&mut self, branch: usize, from: usize, notes: &mut Notes) -> Result<(), String> {
        if self.branches.contains_key(&branch) {
            return Ok(());
        }
        let (element, near) = (&self.elements[branch], self.feeds[from]);
        let far_ends: Vec<_> =
            ends(element).into_iter().filter(|(bus, ..)| *bus != near.bus).collect();
        let is_beside = |feed: &Feed| {
            feed.from.is_some_and(|(_, upstream)| self.feeds[upstream].bus == near.bus)
        };
        let beside = far_ends
            .iter()
            .flat_map(|(bus, ..)| self.feeds_at(bus))
            .map(|feed| self.feeds[feed])
            .find(is_beside);
        let section = match (beside, self.devices.get(&branch)) {
            (Some(twin), device) if twin.section.is_some() || device.is_none() => {
                if let Some(device) = device {
                    let kind = "devices on branches side by side make one section, with the name \
                                of the first";
                    notes.add(kind, || self.elements[*device].to_string());
                }
                twin.section
            }
            (_, Some(device)) => {
                self.zones.push(Zone { device: *device, parent: near.section });
                Some(self.zones.len() - 1)
            }
            (_, None) => near.section,
        };
        self.branches.insert(branch, Feed { section, ..near });
        for (bus, mut phases, kv) in far_ends {
            let meetings: Vec<usize> =
                self.feeds_at(bus).filter(|feed| self.feeds[*feed].phases & phases != 0).collect();
            for other in meetings {
                let met = self.feeds[other];
                let is_twin =
                    met.from.is_some_and(|(_, upstream)| self.feeds[upstream].bus == near.bus);
                // The grid above the first device may be meshed, and is left out anyway.
                if !is_twin && (section.is_some() || met.section.is_some()) {
                    return Err(self.loop_in_words(branch, from, other));
                }
                let is_line = |(twin, _): (usize, usize)| self.elements[twin].class == Class::Line;
                if section.is_some()
                    && element.class == Class::Line
                    && met.from.is_some_and(is_line)
                {
                    notes.add(
                        "lines side by side on the same phase, each taken to interrupt the supply",
                        || element.to_string(),
                    );
                }
                phases &= !met.phases;
            }
            if phases != 0 {
                let is_secondary = kv.map_or(near.is_secondary, |kv| kv < HIGHEST_SECONDARY_KV);
                self.feeds_of_bus.entry(bus).or_default().push(self.feeds.len());
                self.feeds.push(Feed {
                    bus,
                    phases,
                    section,
                    is_secondary,
                    from: Some((branch, from)),
                });
            }
        }
        Ok(())
    }

    fn loop_in_words(&self, closer: usize, near: usize, far: usize) -> String {
        let path = |feed: usize| -> Vec<usize> {
            std::iter::successors(self.feeds[feed].from, |(_, feed)| self.feeds[*feed].from)
                .map(|(branch, _)| branch)
                .collect()
        };
        let (mut left, mut right) = (path(near), path(far));
        while !left.is_empty() && left.last() == right.last() {
            left.pop();
            right.pop();
        }
        let mut members: Vec<&Element> = left
            .iter()
            .rev()
            .chain([&closer])
            .chain(&right)
            .map(|branch| &self.elements[*branch])
            .collect();
        // In a long loop, the one to open is most likely a switch.
        members.sort_by_key(|element| !element.is_switch);
        let names: Vec<String> =
            members.iter().take(MOST_NAMED_IN_A_LOOP).map(ToString::to_string).collect();
        let more = match members.len() - names.len() {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        let closer = &self.elements[closer];
        format!(
            "{closer} ({}) closes a loop at bus {}, through {}{more}. A feeder must be radial: \
             open one with enabled=false",
            closer.place,
            self.feeds[far].bus,
            names.join(", ")
        )
    }
}
