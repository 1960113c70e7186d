//! `Reconductor`, which edits every line on the way from one line to another.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::circuit::Circuit;
use super::properties::Class;
use super::tokens::Parameter;
use super::{brief, tokens};

const PROPERTIES: &str = "line1 line2 linecode geometry editstring nphases";

pub fn run(circuit: &mut Circuit, parameters: &[Parameter], place: &str) -> Result<(), String> {
    let (mut values, mut next) = ([""; 6], 0);
    for Parameter { name, value } in parameters {
        next =
            name.map_or(Some(next), |name| tokens::find(PROPERTIES, name)).unwrap_or(values.len());
        values.get_mut(next).into_iter().for_each(|slot| *slot = value);
        next += 1;
    }
    let [first, last, code, _, edits, phases] = values;
    if !matches!(phases, "" | "0") {
        return Err("gridkeep cannot follow `Reconductor` with nphases. Run `Save Circuit` in \
                    OpenDSS, and import what that writes"
            .into());
    }
    let line = |name: &str| {
        let line = circuit.find(Class::Line, name).or_else(|| circuit.find_qualified(name));
        line.ok_or_else(|| format!("`Reconductor` names no line \"{}\"", brief(name)))
    };
    let (first, last, parents) = (line(first)?, line(last)?, parents(circuit));
    let way = |from: usize, to: usize| {
        let mut way: Vec<usize> =
            std::iter::successors(Some(from), |at| *parents.get(at)?).collect();
        way.truncate(way.iter().position(|at| *at == to)? + 1);
        Some(way)
    };
    let way = way(first, last).or_else(|| way(last, first));
    let way = way.ok_or("neither line of `Reconductor` lies between the other and the source")?;
    let mut changes = vec![Parameter { name: Some("linecode"), value: code }];
    changes.extend(tokens::parameters(edits));
    for index in way {
        if circuit.elements[index].class == Class::Line {
            circuit.edit(index, &changes, place)?;
        }
    }
    Ok(())
}

/// For each branch that the source reaches, the one before it.
fn parents(circuit: &Circuit) -> FxHashMap<usize, Option<usize>> {
    let mut at_bus: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, element) in circuit.elements.iter().enumerate() {
        if element.class.conducts() && element.is_enabled && !element.is_open {
            element
                .buses()
                .into_iter()
                .for_each(|(bus, ..)| at_bus.entry(bus).or_default().push(index));
        }
    }
    let source = circuit.find(Class::Vsource, "source");
    let (mut parents, mut waiting) = (FxHashMap::default(), VecDeque::from_iter(source));
    while let Some(parent) = waiting.pop_front() {
        for (bus, ..) in circuit.elements[parent].buses() {
            for branch in at_bus.remove(bus).unwrap_or_default() {
                parents.entry(branch).or_insert_with(|| {
                    waiting.push_back(branch);
                    Some(parent).filter(|_| Some(parent) != source)
                });
            }
        }
    }
    parents
}
