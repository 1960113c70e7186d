//! What a model's devices and controls do to its branches.

use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::Circuit;
use super::element::Element;
use super::properties::Class;
use super::{Notes, brief};

/// Elements by their places in the circuit.
#[derive(Default)]
pub struct Controls {
    /// For each branch, the protective device that opens it.
    pub devices: FxHashMap<usize, usize>,
    /// The branches that a `SwtControl` works.
    pub switches: FxHashSet<usize>,
    pub regulators: FxHashSet<usize>,
    held_open: FxHashSet<usize>,
}

impl Controls {
    pub fn of(circuit: &Circuit, notes: &mut Notes) -> Result<Self, String> {
        let mut controls = Self::default();
        let all = || circuit.elements.iter().enumerate();
        for (index, control) in all().filter(|(_, element)| element.is_enabled) {
            let find = |name: &Option<String>| circuit.find_qualified(name.as_ref()?);
            if control.class == Class::RegControl {
                controls.regulators.extend(find(&control.monitored));
            }
            if !control.class.protects() && control.class != Class::SwtControl {
                continue;
            }
            check_target(circuit, control)?;
            match branch_of(circuit, control) {
                Some(branch) if control.class.protects() => {
                    controls.devices.entry(branch).or_insert(index);
                }
                Some(branch) => drop(controls.switches.insert(branch)),
                None => notes.add("device that is on no line or transformer, left out", || {
                    control.to_string()
                }),
            }
            if control.holds_open() {
                controls
                    .held_open
                    .extend(find(&control.switched.clone().or(control.monitored.clone())));
            }
        }
        for (index, device) in all().filter(|(_, one)| !one.is_enabled && one.class.protects()) {
            if let Some(branch) = branch_of(circuit, device)
                && *controls.devices.entry(branch).or_insert(index) == index
            {
                let kind = "disabled fuse, recloser or relay, taken to protect all the same, since \
                            models disable them so that a power flow does not trip them";
                notes.add(kind, || device.to_string());
            }
        }
        Ok(controls)
    }

    /// Whether a branch conducts, or a load or a source is connected.
    pub fn is_closed(&self, index: usize, element: &Element) -> bool {
        element.is_enabled && !element.is_open && !self.held_open.contains(&index)
    }
}

/// The branch that a device opens, or else the one that it watches.
fn branch_of(circuit: &Circuit, device: &Element) -> Option<usize> {
    let named = [&device.switched, &device.monitored].into_iter().flatten();
    let mut targets = named.filter_map(|name| circuit.find_qualified(name));
    targets.find(|target| circuit.elements[*target].class.conducts())
}

fn check_target(circuit: &Circuit, device: &Element) -> Result<(), String> {
    let place = &device.place;
    let Some(name) = device.monitored.as_ref().or(device.switched.as_ref()) else {
        return Err(format!("{device} ({place}) names no element. Give it one, as in Line.L1"));
    };
    let is_checkable = name.split_once('.').is_none_or(|(class, _)| Class::named(class).is_some());
    if is_checkable && circuit.find_qualified(name).is_none() {
        let name = brief(name);
        return Err(format!(
            "{device} ({place}) is on \"{name}\", which is not defined. Mend that name"
        ));
    }
    Ok(())
}
