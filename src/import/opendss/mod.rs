//! A feeder from an OpenDSS model: its protection devices make the sections, and its lines and
//! transformers the equipment.

mod circuit;
mod commands;
mod element;
mod feeder;
mod files;
mod pattern;
mod properties;
mod tokens;
mod topology;

use std::path::Path;

pub use element::LengthUnit;
pub use feeder::{Asset, Feeder, Section};

use crate::error::Result;
use crate::progress::Progress;

/// `unit` is that of the lengths for which the model states none.
pub fn read(path: &Path, unit: Option<LengthUnit>, progress: &Progress) -> Result<Feeder> {
    let circuit = commands::run(path, progress)?;
    Feeder::of(circuit, unit)
        .map_err(|problem| crate::error::Error::input(format!("{}: {problem}", path.display())))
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
