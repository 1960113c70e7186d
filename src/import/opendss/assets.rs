//! A line or a transformer as the tracer takes it: its name, its length and its rate.

use rustc_hash::FxHashMap;

use super::element::{Element, LengthUnit};
use super::properties::Class;
use super::{Choices, Notes};

/// Each element's own name, with its class in front where another shares it. One that is marked as
/// yielding never makes an unmarked one change.
pub fn names(elements: &[Element], members: &[(usize, bool)]) -> FxHashMap<usize, String> {
    let key = |index: usize| elements[index].name.to_lowercase();
    let mut uses: FxHashMap<String, [usize; 2]> = FxHashMap::default();
    for &(index, yields) in members {
        uses.entry(key(index)).or_default()[usize::from(yields)] += 1;
    }
    let name = |&(index, yields): &(usize, bool)| {
        let ([firm, yielding], element) = (uses[&key(index)], &elements[index]);
        let is_shared = firm > 1 || (yields && firm + yielding > 1);
        (index, if is_shared { element.to_string() } else { element.name.clone() })
    };
    members.iter().map(name).collect()
}

pub fn kilometres(line: &Element, choices: &Choices, notes: &mut Notes) -> f64 {
    let unit = line.unit.or(choices.length_unit).unwrap_or_else(|| {
        if !line.is_switch {
            let kind = "length without units, priced as km unless --length-unit is given";
            notes.add(kind, || line.to_string());
        }
        LengthUnit::Km
    });
    line.length * unit.kilometres()
}

/// Whether the model leaves its rate to OpenDSS's defaults.
pub fn has_default_rate(element: &Element) -> bool {
    element.fault_rate.or(element.percent_permanent).is_none()
}

/// Permanent faults a year, as OpenDSS has them. Nothing if the user has set the rate instead.
pub fn failure_rate(element: &Element, choices: &Choices, notes: &mut Notes) -> Option<f64> {
    let (set, rate, percent, units) = match element.class {
        Class::Line => (choices.line_rate, 0.1, 20.0, rated_length(element, choices, notes)),
        Class::Transformer | Class::AutoTrans => (choices.transformer_rate, 0.007, 0.0, 1.0),
        _ => (None, 0.0, 100.0, 1.0),
    };
    if set.is_some() && has_default_rate(element) {
        return None;
    }
    if element.fault_rate > Some(0.0) && element.percent_permanent.is_none() && percent == 0.0 {
        let kind = "as in OpenDSS, a transformer with a faultrate but no pctperm never fails";
        notes.add(kind, || element.to_string());
    }
    let permanent = element.percent_permanent.unwrap_or(percent);
    Some(element.fault_rate.unwrap_or(rate) * permanent / 100.0 * units)
}

/// A rate is for each of a line's own units. The default one cannot be meant for each foot.
fn rated_length(line: &Element, choices: &Choices, notes: &mut Notes) -> f64 {
    let unit = line.unit.or(choices.length_unit.filter(|_| !line.is_switch));
    match unit.map(LengthUnit::kilometres) {
        Some(km) if km <= LengthUnit::M.kilometres() && line.fault_rate.is_none() => {
            if choices.line_rate.is_none() {
                let kind = "line in feet, metres or a smaller unit with no faultrate, so OpenDSS's \
                            default rate is taken for each km, and not for each unit";
                notes.add(kind, || line.to_string());
            }
            line.length * km
        }
        _ => line.length,
    }
}

/// The first of the loads that come in pairs, if most do: at one bus, with no `NumCust`, and with
/// names that differ only in a last 1 and 2, or a and b.
pub fn paired_load<'a>(loads: &[&'a Element]) -> Option<&'a Element> {
    let key = |load: &'a Element| {
        let mut stem = load.name.to_lowercase();
        let half = "12ab".find(stem.pop()?).filter(|_| load.customers.is_none())?;
        Some(((&load.terminals.first()?.bus, stem), 1_u8 << half))
    };
    let mut halves: FxHashMap<_, u8> = FxHashMap::default();
    for (key, half) in loads.iter().filter_map(|load| key(load)) {
        *halves.entry(key).or_default() |= half;
    }
    let is_paired = |load: &&&'a Element| {
        key(load).is_some_and(|(key, _)| matches!(halves[&key], 0b11 | 0b1100))
    };
    let paired: Vec<_> = loads.iter().filter(is_paired).collect();
    paired.first().filter(|_| 2 * paired.len() > loads.len()).map(|load| **load)
}
