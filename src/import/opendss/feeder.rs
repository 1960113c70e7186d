//! A circuit as sections and equipment.

use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::Circuit;
use super::element::{Element, LengthUnit};
use super::properties::Class;
use super::topology::{Feed, Topology};
use super::{Notes, brief};

#[derive(Debug, Clone, PartialEq)]
pub struct Section {
    /// That of its device.
    pub name: String,
    /// An earlier section.
    pub parent: Option<usize>,
    pub customers: i64,
    /// From series reactors and capacitors that are given a fault rate.
    pub base_rate: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Asset {
    pub name: String,
    pub section: usize,
    pub type_name: &'static str,
    /// Kilometres, or 1.
    pub quantity: f64,
    pub failure_rate: f64,
    pub repair_hours: Option<f64>,
    /// The bus on its source side.
    pub location: String,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Feeder {
    pub sections: Vec<Section>,
    pub assets: Vec<Asset>,
    pub warnings: Vec<String>,
}

/// OpenDSS's default for a line.
const REPAIR_HOURS: f64 = 3.0;

/// A millimetre. A line of no length still needs a quantity.
const SHORTEST_KM: f64 = 1e-6;

/// What the devices and controls do to the branches.
#[derive(Default)]
struct Controls {
    devices: FxHashMap<usize, usize>,
    held_open: FxHashSet<usize>,
    regulators: FxHashSet<usize>,
}

impl Controls {
    fn of(circuit: &Circuit, notes: &mut Notes) -> Result<Self, String> {
        let mut controls = Self::default();
        for (index, control) in
            circuit.elements.iter().enumerate().filter(|(_, element)| element.is_enabled)
        {
            let target = |name: &String| circuit.find_qualified(name);
            if control.class == Class::RegControl {
                controls.regulators.extend(control.monitored.as_ref().and_then(target));
            }
            if !control.class.protects() && control.class != Class::SwtControl {
                continue;
            }
            let Some(name) = control.monitored.as_ref().or(control.switched.as_ref()) else {
                return Err(format!(
                    "{control} ({}) names no element. Give it one, as in Line.L1",
                    control.place
                ));
            };
            let is_checkable =
                name.split_once('.').is_none_or(|(class, _)| Class::named(class).is_some());
            match target(name).filter(|branch| circuit.elements[*branch].class.conducts()) {
                Some(branch) if control.class.protects() => {
                    controls.devices.entry(branch).or_insert(index);
                }
                Some(_) => {}
                None if is_checkable && target(name).is_none() => {
                    let (place, name) = (&control.place, brief(name));
                    return Err(format!(
                        "{control} ({place}) is on \"{name}\", which is not defined. Mend that \
                         name"
                    ));
                }
                None => notes.add("device that is on no line or transformer, left out", || {
                    control.to_string()
                }),
            }
            if control.is_open {
                controls.held_open.extend(target(control.switched.as_ref().unwrap_or(name)));
            }
        }
        Ok(controls)
    }
}

/// Each by its own name, with its class in front where two share one.
fn names<'a>(elements: impl Iterator<Item = &'a Element> + Clone) -> impl Iterator<Item = String> {
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    elements.clone().for_each(|element| *uses.entry(element.name.to_lowercase()).or_default() += 1);
    elements.map(move |element| {
        if uses[&element.name.to_lowercase()] > 1 {
            element.to_string()
        } else {
            element.name.clone()
        }
    })
}

impl Feeder {
    pub(super) fn of(mut circuit: Circuit, unit: Option<LengthUnit>) -> Result<Self, String> {
        let mut notes = std::mem::take(&mut circuit.notes);
        let elements = &circuit.elements;
        let source = circuit
            .find(Class::Vsource, "source")
            .and_then(|source| elements[source].terminals.first());
        let source = source
            .ok_or("it has no `New Circuit`. Name the model's master file, such as Master.dss")?;
        let controls = Controls::of(&circuit, &mut notes)?;
        let is_live = |index: &usize| {
            elements[*index].is_enabled
                && !elements[*index].is_open
                && !controls.held_open.contains(index)
        };
        let closed: Vec<usize> = (0..elements.len())
            .filter(|index| elements[*index].class.conducts())
            .filter(is_live)
            .collect();
        let topology =
            Topology::trace(elements, &source.bus, closed.clone(), &controls.devices, &mut notes)?;
        if topology.zones.is_empty() {
            return Err(format!(
                "no Fuse, Recloser or Relay monitors a line that the source bus \"{}\" feeds, so \
                 there are no sections. Add one at the feeder's head, as in `New Relay.Breaker \
                 MonitoredObj=Line.NAME`",
                brief(&source.bus)
            ));
        }

        let named =
            names(topology.zones.iter().map(|zone| &elements[zone.device])).zip(&topology.zones);
        let mut sections: Vec<Section> = named
            .map(|(name, zone)| Section { name, parent: zone.parent, customers: 0, base_rate: 0.0 })
            .collect();
        for load in circuit.of_class(Class::Load).filter(is_live).map(|load| &elements[load]) {
            let feed = load
                .terminals
                .first()
                .and_then(|terminal| topology.feed(&terminal.bus, terminal.phases));
            match feed.map(|feed| feed.section) {
                Some(Some(section)) => sections[section].customers += load.customers,
                Some(None) => {
                    notes.add("load above the first device, left out", || load.to_string())
                }
                None => {
                    notes.add("load that the source does not reach, left out", || load.to_string())
                }
            }
        }
        if sections.iter().all(|section| section.customers == 0) {
            return Err("no load lies below a Fuse, Recloser or Relay, so the feeder has no \
                        customers. Check that the master file redirects to the loads"
                .into());
        }

        let mut fed: Vec<(usize, usize, Feed)> = Vec::new();
        for branch in closed {
            let element = &elements[branch];
            let is_asset = element.class == Class::Line || element.class.is_transformer();
            match topology.branches.get(&branch).map(|feed| (feed.section, *feed)) {
                Some((Some(section), feed)) if is_asset => fed.push((branch, section, feed)),
                Some((Some(section), feed)) if is_in_series(element, &feed) => {
                    sections[section].base_rate += element.failure_rate()
                }
                None if is_asset => notes
                    .add("branch that the source does not reach, left out", || element.to_string()),
                _ => {}
            }
        }
        let asset = |(name, (branch, section, feed)): (String, &(usize, usize, Feed))| {
            let element = &elements[*branch];
            let (type_name, quantity, repair_hours) = match element.class {
                Class::Line if feed.is_secondary => {
                    ("secondary_line", kilometres(element, unit, &mut notes), Some(REPAIR_HOURS))
                }
                Class::Line => {
                    ("primary_line", kilometres(element, unit, &mut notes), Some(REPAIR_HOURS))
                }
                _ if controls.regulators.contains(branch) => ("regulator", 1.0, None),
                _ => ("transformer", 1.0, None),
            };
            if element.class.is_transformer()
                && element.fault_rate > Some(0.0)
                && element.percent_permanent.is_none()
            {
                notes.add(
                    "as in OpenDSS, a transformer with a faultrate but no pctperm never fails",
                    || element.to_string(),
                );
            }
            let (failure_rate, repair_hours) =
                (element.failure_rate(), element.repair_hours.or(repair_hours));
            Asset {
                name,
                section: *section,
                type_name,
                quantity,
                failure_rate,
                repair_hours,
                location: brief(feed.bus),
            }
        };
        let assets =
            names(fed.iter().map(|(branch, ..)| &elements[*branch])).zip(&fed).map(asset).collect();
        Ok(Self { sections, assets, warnings: notes.in_words() })
    }

    pub fn customers(&self) -> i64 {
        self.sections.iter().map(|section| section.customers).sum()
    }

    pub fn saifi(&self) -> f64 {
        let mut below: Vec<i64> = self.sections.iter().map(|section| section.customers).collect();
        for (index, section) in self.sections.iter().enumerate().rev() {
            if let Some(parent) = section.parent {
                below[parent] += below[index];
            }
        }
        let base_rates = self.sections.iter().map(|section| section.base_rate).enumerate();
        let rates =
            base_rates.chain(self.assets.iter().map(|asset| (asset.section, asset.failure_rate)));
        rates.map(|(section, rate)| rate * below[section] as f64).sum::<f64>()
            / self.customers() as f64
    }

    /// The mean for a type, weighted by how often each asset fails.
    pub fn repair_hours(&self, type_name: &str) -> Option<f64> {
        let of_type = self.assets.iter().filter(|asset| asset.type_name == type_name);
        let timed =
            of_type.filter_map(|asset| Some((asset.repair_hours?, asset.failure_rate.max(1e-12))));
        let (hours, weight) = timed.fold((0.0, 0.0), |(sum, total), (hours, weight)| {
            (sum + hours * weight, total + weight)
        });
        (weight > 0.0).then(|| (hours / weight * 1e6).round() / 1e6)
    }
}

fn is_in_series(element: &Element, feed: &Feed) -> bool {
    element.terminals.iter().any(|terminal| !terminal.bus.is_empty() && terminal.bus != feed.bus)
}

fn kilometres(line: &Element, unit: Option<LengthUnit>, notes: &mut Notes) -> f64 {
    let unit = line.unit.or(unit).unwrap_or_else(|| {
        if !line.is_switch {
            notes.add("length without units, priced as km unless --length-unit is given", || {
                line.to_string()
            });
        }
        LengthUnit::Km
    });
    (line.length * unit.kilometres()).max(SHORTEST_KM)
}
