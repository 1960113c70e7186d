//! Generates the sample's distribution utility: `cargo run --example sample`.
//!
//! `network` lays out the feeders, and `history` lets them fail for ten years at the very rates
//! that the tables give, so that the record and the prediction agree. The types and their prices
//! are read from `sample_db/feeders`, and the published feeders from `tests/cases`.

mod chance;
mod history;
mod network;
mod tables;
mod utility;

use std::error::Error;
use std::path::Path;

use chance::Chance;

fn main() -> Result<(), Box<dyn Error>> {
    let repository = Path::new(env!("CARGO_MANIFEST_DIR"));
    let sample = repository.join("sample_db");
    let types = tables::read_types(&sample.join("feeders/types.csv"))?;
    let mut chance = Chance::new(1);

    let mut feeders = tables::read_feeders(&repository.join("tests/cases/rbts-bus2"))?;
    feeders.extend(network::lay_out(&types, &mut chance));
    tables::write_network(&sample.join("feeders"), &feeders)?;

    let history = history::live(&feeders, &types, &mut chance);
    tables::write_history(&sample.join("history"), history)
}
