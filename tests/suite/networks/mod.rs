//! Feeders traced from a network: the tracer, the BDGD in each of its forms, and plain tables.

mod bdgd;
mod branches;
mod damage;
mod next_year;
mod public;
mod tracer;

use std::fs::{self, File};

use gridkeep::import::network::{Assumed, Assumptions, Traced};
use gridkeep::model::switching::Indices;
use serde_json::Value;

use crate::support::{Scratch, assert_close, case, number};

/// With the made-up distributor as `layers`, `made-up.gdb`, `made-up.gdb.zip` and `made-up.gpkg`.
fn with_every_form() -> Scratch {
    let scratch = Scratch::new();
    for file in fs::read_dir(case("bdgd/layers")).unwrap().map(Result::unwrap) {
        let name = format!("layers/{}", file.file_name().display());
        scratch.write(&name, fs::read(file.path()).unwrap());
    }
    scratch.write("made-up.gdb.zip", fs::read(case("bdgd/made-up.gdb.zip")).unwrap());
    let packed = File::open(case("bdgd/made-up.gdb.zip")).unwrap();
    zip::ZipArchive::new(packed).unwrap().extract(scratch.path("")).unwrap();
    let packed = File::open(case("bdgd/made-up.gpkg.gz")).unwrap();
    let mut package = File::create(scratch.path("made-up.gpkg")).unwrap();
    std::io::copy(&mut flate2::read::GzDecoder::new(packed), &mut package).unwrap();
    scratch
}

/// Replaces text that a layer must hold.
#[track_caller]
fn change(scratch: &Scratch, layer: &str, old: &str, new: &str) {
    let file = format!("layers/{layer}.csv");
    assert!(scratch.read(&file).contains(old), "no {old:?} in {file}");
    scratch.write(&file, scratch.read(&file).replace(old, new));
}

/// Each figure is named by its key, with spaces between.
#[track_caller]
pub fn assert_figures(object: &Value, keys: &str, expected: &[f64], relative: f64) {
    assert_eq!(keys.split(' ').count(), expected.len());
    for (key, expected) in keys.split(' ').zip(expected) {
        println!("{key}");
        assert_close(number(&object[key]), *expected, relative);
    }
}

/// What the first feeder's rates predict, in an empty database.
pub fn predicted(network: &Traced) -> Indices {
    let assumed = Assumed::new(&Assumptions::default(), &network.feeders, &Default::default());
    assumed.predict(&network.feeders[0])
}
