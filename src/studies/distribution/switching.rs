//! Whether the feeders have what a SAIDI limit and a price on interruptions need.

use std::collections::BTreeSet;

use super::objective::Objective;
use super::settings::CaseSettings;
use crate::error::{Error, Result};
use crate::model::feeder::{Feeder, Network};
use crate::words::some_of;

/// Checks the network against the settings, and gives the warnings.
pub fn prepare(network: &mut Network, case: &CaseSettings) -> Result<Vec<String>> {
    let has_price = |feeder: &Feeder| {
        let own = feeder.sections.interruption_costs.iter().flatten();
        own.chain(&case.interruption_cost).any(|price| *price > 0.0)
    };
    for feeder in &mut network.feeders {
        // A demand that bears on nothing is forgotten, so that a change to it dates no plan.
        if !has_price(feeder) && feeder.ties.iter().all(|tie| tie.capacity_kw.is_none()) {
            feeder.demand_kw = None;
        }
    }
    let (priced, without_demand): (Vec<&Feeder>, Vec<&Feeder>) = network
        .feeders
        .iter()
        .filter(|feeder| has_price(feeder))
        .partition(|feeder| feeder.demands().is_some());
    if !case.saidi_limit.is_empty() {
        need_repair_hours(network, &network.feeders, "a SAIDI limit")?;
    }
    if case.objective == Some(Objective::Minutes) {
        need_repair_hours(network, &network.feeders, "--objective minutes")?;
    }
    need_repair_hours(network, priced.iter().copied(), "a price on interruptions")?;
    let names = some_of(without_demand.iter().map(|feeder| &feeder.name));
    if names.is_empty() {
        Ok(Vec::new())
    } else if priced.is_empty() && case.interruption_cost.is_some() {
        Err(Error::input(format!("no energy can be priced, since no demand is known for {names}"))
            .hint("Import a demand_kw for the sections, or for the feeders")
            .setting("interruption-cost"))
    } else {
        Ok(vec![format!(
            "Interruptions cost nothing on {names}, for want of a demand_kw in sections or feeders."
        )])
    }
}

/// `what` is the thing that needs them.
pub fn need_repair_hours<'a>(
    network: &Network,
    feeders: impl IntoIterator<Item = &'a Feeder>,
    what: &str,
) -> Result<()> {
    let mut lacking = BTreeSet::new();
    for Feeder { assets, .. } in feeders {
        let untimed = (0..assets.count())
            .filter(|&asset| assets.hours_to_repair(asset, &network.types).is_none());
        lacking.extend(untimed.map(|asset| &network.types[assets.types[asset] as usize].name));
    }
    if lacking.is_empty() {
        return Ok(());
    }
    let types = some_of(lacking);
    Err(Error::input(format!("{what} needs repair_hours, which these types lack: {types}"))
        .hint("Give them with `gridkeep import types FILE`"))
}
