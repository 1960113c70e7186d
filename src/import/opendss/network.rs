//! A circuit as the graph that the tracer walks.

use rustc_hash::FxHashMap;

use super::circuit::Circuit;
use super::controls::Controls;
use super::element::{ALL_PHASES, Element};
use super::phases::{Crossing, Phases};
use super::properties::Class;
use super::{Choices, Notes, assets, brief};
use crate::error::{Error, Result};
use crate::import::network::{Branch, Given, Graph, Part, Point, Source, Traced, trace};
use crate::model::device::Device;

/// Relays and reclosers that serve this share of the customers stand at the feeder's head.
const SHARE_BELOW_A_HEAD: f64 = 0.9;

struct Builder<'a> {
    circuit: &'a Circuit,
    choices: &'a Choices,
    controls: &'a Controls,
    phases: Phases<'a>,
    /// Whether what lies above the first devices is the substation, and so is left out.
    has_head: bool,
    graph: Graph,
    notes: Notes,
}

/// The one feeder of a circuit, and the ties that its other sources give it.
pub fn feeder(mut circuit: Circuit, choices: &Choices) -> Result<Traced> {
    let mut notes = std::mem::take(&mut circuit.notes);
    let source = circuit.find(Class::Vsource, "source");
    let Some(source) = source.and_then(|source| circuit.elements[source].terminals.first()) else {
        return Err(Error::input("it has no `New Circuit`")
            .hint("Name the model's master file, such as Master.dss"));
    };
    let controls = Controls::of(&circuit, &mut notes).map_err(Error::input)?;
    let mut phases = Phases::new(&circuit.elements, &controls);
    phases.supply(&source.bus, &mut notes);
    let (circuit, controls, graph) = (&circuit, &controls, Graph::default());
    let mut builder = Builder { circuit, choices, controls, phases, has_head: false, graph, notes };
    builder.add_sources();
    builder.add_loads();
    builder.add_branches();

    let mut network = trace(&builder.graph, choices.stretch_km)?.network;
    let Some(feeder) = network.feeders.first_mut() else {
        let bus = brief(&source.bus);
        return Err(Error::input(format!(
            "the source bus \"{bus}\" reaches no load through a line, so the feeder has no customers"
        ))
        .hint("Check that the master file redirects to the lines and the loads"));
    };
    if builder.has_head && feeder.sections[0].load.customers == 0 {
        feeder.drop_first_section();
    } else {
        let bus = brief(&source.bus);
        network.assumed.push(format!("A breaker stands at the source bus, {bus}."));
    }
    // The model says all that there is of base rates, so an earlier one is not to be kept.
    feeder.sections.iter_mut().for_each(|section| _ = section.base_rate.get_or_insert(0.0));
    network.assumed.extend(builder.default_rates());
    network.warnings = builder.notes.in_words();
    Ok(network)
}

impl<'a> Builder<'a> {
    fn connected(&self, class: Class) -> Vec<&'a Element> {
        let all = self.circuit.of_class(class).map(|index| (index, &self.circuit.elements[index]));
        all.filter(|(index, one)| self.controls.is_closed(*index, one))
            .map(|(_, one)| one)
            .collect()
    }

    /// Another source can only stand behind a tie.
    fn add_sources(&mut self) {
        for source in self.connected(Class::Vsource) {
            match source.terminals.first().filter(|_| !source.name.eq_ignore_ascii_case("source")) {
                Some(end) if self.phases.node(&end.bus, ALL_PHASES).is_some() => {
                    let kind = "second source that no open switch parts from the first, left out";
                    self.notes.add(kind, || source.to_string());
                }
                Some(end) => self.phases.supply(&end.bus, &mut self.notes),
                None => {}
            }
        }
        self.phases.nodes.iter().for_each(|node| _ = self.graph.add_node(node.bus));
        for (place, &node) in self.phases.sources.iter().enumerate() {
            let feeder = (place == 0).then(|| self.choices.feeder.clone());
            self.graph.sources.push(Source { node: node as u32, feeder });
        }
    }

    fn add_loads(&mut self) {
        let loads = self.connected(Class::Load);
        if let Some(load) = assets::paired_load(&loads) {
            let kind = "the loads come in pairs, as BDGD converters write them, so each customer \
                        may count twice, and street lamps as well. If the model was made from a \
                        BDGD, import that with `gridkeep import bdgd`. The first pair";
            self.notes.add(kind, || load.to_string());
        }
        let node_of = |load: &Element| {
            load.terminals.first().and_then(|end| self.phases.node(&end.bus, end.phases))
        };
        let loads: Vec<_> = loads.into_iter().map(|load| (load, node_of(load))).collect();
        let (mut all, mut below, mut has_bare_fuse) = (0, 0, false);
        for (load, node) in &loads {
            if let Some(node) =
                node.map(|node| self.phases.nodes[node]).filter(|node| node.source == 0)
            {
                let head = node.head.map(|device| self.circuit.elements[device].class);
                has_bare_fuse |= head == Some(Class::Fuse);
                all += load.customer_count();
                below += head.map_or(0, |_| load.customer_count());
            }
        }
        self.has_head = !has_bare_fuse && below as f64 >= SHARE_BELOW_A_HEAD * all as f64;
        for (load, node) in loads {
            let left_out = match node {
                None => Some("load that the source does not reach"),
                Some(node) if self.is_above(node) => Some("load above the first device, left out"),
                Some(node) if self.phases.nodes[node].source > 0 => {
                    Some("load of another source, left out")
                }
                Some(_) => None,
            };
            left_out.inspect(|kind| self.notes.add(kind, || load.to_string()));
            if left_out.is_none() || node.is_none() {
                let node = node.unwrap_or_else(|| self.graph.nowhere() as usize);
                self.graph.nodes[node].load.customers += load.customer_count();
            }
        }
    }

    /// Whether a node is in the substation.
    fn is_above(&self, node: usize) -> bool {
        let node = &self.phases.nodes[node];
        self.has_head && node.source == 0 && node.head.is_none()
    }

    /// The whole substation is one node, that of the source.
    fn graph_node(&self, node: usize) -> u32 {
        (if self.is_above(node) { self.phases.sources[0] } else { node }) as u32
    }

    /// The names of the assets, and those of the devices. What the protection of the model does not
    /// cover gives way, so that adding a device above renames nothing below.
    fn names(&self) -> [FxHashMap<usize, String>; 2] {
        let elements = &self.circuit.elements;
        let (mut assets, mut devices) = (Vec::new(), Vec::new());
        for (&index, crossing) in &self.phases.crossings {
            let (class, far) = (elements[index].class, self.phases.nodes[crossing.nodes[1]]);
            if class == Class::Line || class.is_transformer() {
                assets.push((index, far.head.is_none() || far.source > 0));
            }
            if let Some(&device) = self.controls.devices.get(&index).filter(|_| !crossing.is_twin) {
                devices.push((device, !elements[device].is_enabled || far.source > 0));
            }
        }
        [assets, devices].map(|members| assets::names(elements, &members))
    }

    fn add_branches(&mut self) {
        let ([mut names, mut device_names], circuit) = (self.names(), self.circuit);
        for (index, element) in circuit.elements.iter().enumerate() {
            let buses = element.buses();
            let is_asset = element.class == Class::Line || element.class.is_transformer();
            if !element.class.conducts() || (buses.len() < 2 && !is_asset) {
                continue;
            }
            let mut branch = match self.phases.crossings.get(&index).copied() {
                Some(crossing) if crossing.nodes.iter().all(|node| self.is_above(*node)) => {
                    continue;
                }
                Some(crossing) => self.live_branch(index, crossing, &mut device_names),
                None if self.controls.is_closed(index, element) => self.dead_branch(element),
                None => match self.tie(element) {
                    Some(tie) => tie,
                    None => continue,
                },
            };
            branch.name = names.remove(&index).unwrap_or_else(|| element.name.clone()).into();
            let points = buses.iter().filter_map(|(bus, ..)| circuit.points.get(*bus).copied());
            branch.point = points.reduce(|a: Point, b| [a[0].midpoint(b[0]), a[1].midpoint(b[1])]);
            self.graph.branches.push(branch);
        }
    }

    fn live_branch(
        &mut self,
        index: usize,
        crossing: Crossing,
        device_names: &mut FxHashMap<usize, String>,
    ) -> Branch {
        let (elements, controls) = (&self.circuit.elements, self.controls);
        let element = &elements[index];
        let is_protected =
            crossing.steps_down && !crossing.is_twin && !self.choices.unfused_transformers;
        let part = match element.class {
            Class::Line if crossing.is_secondary => Part::SecondaryLine,
            Class::Line => Part::Line,
            class if !class.is_transformer() => Part::Link,
            _ if controls.regulators.contains(&index) => Part::Regulator,
            _ if is_protected => Part::Transformer,
            _ => Part::Coupler,
        };
        let protection = controls.devices.get(&index).filter(|_| !crossing.is_twin);
        let is_switch = element.is_switch || controls.switches.contains(&index);
        let device = match protection.map(|device| elements[*device].class) {
            Some(Class::Fuse) => Some(Device::Fuse),
            Some(Class::Recloser) => Some(Device::Recloser),
            Some(_) => Some(Device::Breaker),
            None => (is_switch && !crossing.is_twin && part != Part::Transformer)
                .then_some(Device::Switch),
        };
        let given = Given {
            failure_rate: assets::failure_rate(element, self.choices, &mut self.notes),
            repair_hours: element.repair_hours,
            device_name: protection.and_then(|device| device_names.remove(device)),
            location: Some(brief(crossing.near_bus)),
            ..Given::default()
        };
        Branch {
            ends: crossing.nodes.map(|node| self.graph_node(node)),
            part,
            device,
            length_km: self.kilometres(element),
            given: Some(Box::new(given)),
            ..Branch::default()
        }
    }

    fn kilometres(&mut self, element: &Element) -> f64 {
        match element.class {
            Class::Line => assets::kilometres(element, self.choices, &mut self.notes),
            _ => 0.0,
        }
    }

    /// One that no source reaches, for the tracer to count.
    fn dead_branch(&mut self, element: &Element) -> Branch {
        let part = match element.class {
            Class::Line => Part::Line,
            class if class.is_transformer() => Part::Transformer,
            _ => Part::Link,
        };
        let (ends, length_km) = ([self.graph.nowhere(); 2], self.kilometres(element));
        Branch { ends, part, length_km, ..Branch::default() }
    }

    /// An open branch, if it stands between two sources.
    fn tie(&mut self, element: &Element) -> Option<Branch> {
        let ends =
            element.buses().into_iter().filter_map(|(bus, own, _)| self.phases.node(bus, own));
        let ends: Vec<usize> = ends.collect();
        match ends[..] {
            [one, other] if self.phases.nodes[one].source != self.phases.nodes[other].source => {
                let ends = [one, other].map(|node| self.graph_node(node));
                let device = Some(Device::Switch);
                return Some(Branch {
                    ends,
                    part: Part::Device,
                    device,
                    is_open: true,
                    ..Branch::default()
                });
            }
            [_, ..] if element.class == Class::Line => {
                let kind = "open line that leads to no other source, so is no tie. If another \
                            feeder stands behind it, add a row to `ties`";
                self.notes.add(kind, || element.to_string());
            }
            _ => {}
        }
        None
    }

    /// What OpenDSS's defaults gave, in sentences.
    fn default_rates(&self) -> impl Iterator<Item = String> + use<> {
        let any = |is_of_kind: fn(Class) -> bool| {
            let mut live = self.phases.crossings.keys().map(|index| &self.circuit.elements[*index]);
            live.any(|one| is_of_kind(one.class) && assets::has_default_rate(one))
        };
        let lines = "A line with no faultrate fails 0.02 times a year for each km, mile or kft, \
                     whichever it is given in. Set that with --line-rate.";
        let transformers =
            "A transformer with no faultrate never fails. Set that with --transformer-rate.";
        let sentences = [
            (self.choices.line_rate.is_none() && any(|class| class == Class::Line), lines),
            (self.choices.transformer_rate.is_none() && any(Class::is_transformer), transformers),
        ];
        sentences.into_iter().filter(|(holds, _)| *holds).map(|(_, sentence)| sentence.to_string())
    }
}
