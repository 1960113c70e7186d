//! Feeders from a BDGD, the geographic database that each Brazilian distributor files with ANEEL.
//!
//! `layers` reads each feeder's own lines and units into a graph, and `customers` adds what they
//! serve and what they suffered. Each graph is traced alone. The names of nodes do not show where
//! feeders meet, so `ties` finds that from positions. No customer's identifier or address is read.

mod customers;
mod layers;
mod ties;

use std::path::Path;

use clap::Args;
use rayon::prelude::*;

use super::gis::Layers;
use super::network::{Area, Trace, Traced, Unreached, trace};
use crate::error::Result;
use crate::progress::Progress;
use layers::Distributor;

/// What to take from a BDGD.
#[derive(Debug, Clone, Default, Args)]
pub struct Choices {
    /// Only this feeder, by its code or its name; repeat it for more [default: all]
    #[arg(long, value_name = "NAME")]
    pub feeder: Vec<String>,
    /// Call each feeder by its name (NOME), and not by its code (COD_ID)
    #[arg(long)]
    pub by_name: bool,
    /// Take each transformer's low-voltage lines too, as one more asset
    #[arg(long)]
    pub low_voltage: bool,
}

/// Lines are joined into stretches of up to `stretch_km`.
pub fn read(
    path: &Path,
    choices: &Choices,
    stretch_km: f64,
    progress: &Progress,
) -> Result<Traced> {
    let layers = Layers::open(path)?;
    let mut distributor = Distributor::read(&layers, choices, progress)?;
    if choices.low_voltage {
        distributor.read_secondary_lines(&layers, progress)?;
    } else {
        distributor.network.assumed.push("Low-voltage lines are left out.".into());
    }
    let records = customers::read(&mut distributor, &layers, progress)?;
    let Distributor { feeders, open_switches, area_names, mut network, .. } = distributor;

    progress.say("tracing");
    let (labels, graphs): (Vec<_>, Vec<_>) =
        feeders.into_iter().map(|one| ((one.title, one.is_wanted), one.graph)).unzip();
    let traces = graphs.into_par_iter().map(|graph| trace(&graph, stretch_km));
    let mut traces: Vec<Trace> = traces.collect::<Result<_>>()?;
    open_switches.add_ties(&mut traces);
    network.is_partial = !choices.feeder.is_empty();
    if network.is_partial {
        network.unreached = Unreached::default();
    }
    let all = traces.into_iter().zip(records).zip(labels);
    for ((mut trace, record), (title, _)) in all.filter(|(_, (_, is_wanted))| *is_wanted) {
        if let Some(feeder) = trace.network.feeders.first_mut() {
            feeder.record = record;
            feeder.record.title = title;
        }
        network.append(trace.network);
    }
    let mut areas = area_names;
    for code in network.feeders.iter().filter_map(|feeder| feeder.record.area.as_ref()) {
        areas.entry(code.clone()).or_default();
    }
    network.areas = areas.into_iter().map(|(code, name)| Area { code, name }).collect();
    Ok(network)
}
