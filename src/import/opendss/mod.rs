//! A feeder from an OpenDSS model.
//!
//! `commands` runs the script, cut into `tokens`, as far as it builds a `circuit` of `element`s.
//! `controls` finds what its devices do, and `phases` its nodes. `network` puts those into a graph
//! for the tracer, with the names and rates that `assets` gives.

mod assets;
mod circuit;
mod commands;
mod controls;
mod element;
mod files;
mod network;
mod pattern;
mod phases;
mod properties;
mod reconductor;
mod tokens;

use std::path::Path;

use clap::Args;
pub use element::LengthUnit;

use super::network::{Assumptions, Traced};
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::settings::number;

/// OpenDSS's default for a line.
const REPAIR_HOURS: f64 = 3.0;

/// How to read a model.
#[derive(Debug, Clone, Default, Args)]
pub struct Choices {
    /// The feeder to create or update
    #[arg(long, value_name = "NAME", value_parser = name)]
    pub feeder: String,
    /// The unit of lengths for which the model states none [default: km]
    #[arg(long, value_name = "UNIT", ignore_case = true)]
    pub length_unit: Option<LengthUnit>,
    /// Failures a year of a km of line that the model gives no rate [default: OpenDSS's]
    #[arg(long, value_name = "RATE", value_parser = number(0.0, 100.0))]
    pub line_rate: Option<f64>,
    /// Failures a year of a transformer that the model gives no rate [default: 0]
    #[arg(long, value_name = "RATE", value_parser = number(0.0, 100.0))]
    pub transformer_rate: Option<f64>,
    /// Hours from a failure until a switch has been worked [default: 1]
    #[arg(long, value_name = "HOURS", value_parser = number(0.0, 1e5))]
    pub switch_hours: Option<f64>,
    /// Join lines into assets of up to this length. 0 keeps each line apart
    #[arg(long, value_name = "KM", default_value_t = 0.0, value_parser = number(0.0, 1e5))]
    pub stretch_km: f64,
    /// A failure at or below a transformer trips the device above it, as in OpenDSS's RelCalc
    #[arg(long)]
    pub unfused_transformers: bool,
}

fn name(text: &str) -> Result<String, &'static str> {
    let name = Some(text.trim()).filter(|name| !name.is_empty());
    name.map(str::to_string).ok_or("give the feeder a name")
}

impl Choices {
    /// What stands in for what the model does not say.
    pub fn assumptions(&self) -> Assumptions {
        Assumptions {
            line_rate: self.line_rate,
            transformer_rate: self.transformer_rate,
            switch_hours: self.switch_hours,
            usual_line_repair: Some(REPAIR_HOURS),
            ..Assumptions::default()
        }
    }
}

/// Gives exactly one feeder.
pub fn read(path: &Path, choices: &Choices, progress: &Progress) -> Result<Traced> {
    let circuit = commands::run(path, progress)?;
    network::feeder(circuit, choices).map_err(|error| Error {
        message: format!("{}: {}", path.display(), error.message),
        ..error
    })
}

/// Warnings, of which a model may earn thousands of one kind: each kind is told once, with a count.
#[derive(Debug, Default)]
struct Notes(Vec<(&'static str, String, usize)>);

impl Notes {
    fn add(&mut self, kind: &'static str, example: impl FnOnce() -> String) {
        match self.0.iter_mut().find(|(known, ..)| *known == kind) {
            Some((.., count)) => *count += 1,
            None => self.0.push((kind, example(), 1)),
        }
    }

    fn in_words(self) -> Vec<String> {
        let tell = |(kind, example, count)| match count {
            1 => format!("{kind}: {example}"),
            _ => format!("{kind}: {example}, and {} more", count - 1),
        };
        self.0.into_iter().map(tell).collect()
    }
}

/// The start of a word from the file, which may be megabytes long.
fn brief(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_string(),
    }
}
