//! Generates `sample_db/lifetimes`: `cargo run --example sample_lifetimes`.
//!
//! A register kept for twenty years. Units already in service when it began enter late, and those
//! that had failed by then are never seen.

use std::fmt::Write;
use std::path::Path;

use gridkeep::numerics::fitting::Distribution;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const YEARS_KEPT: f64 = 20.0;

/// The type, its life, and how many units were installed.
const TYPES: [(&str, Distribution, usize); 2] = [
    ("primary_pole", Distribution::Gompertz { shape: 0.02, rate: 0.07 }, 400),
    ("transformer", Distribution::Weibull { shape: 2.8, scale: 42.0 }, 400),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut text = "group,age,failed,entry_age\n".to_string();
    for (group, life, installed) in TYPES {
        for _ in 0..installed {
            let (age_today, lasts) = (random.random_range(1.0..65.0_f64), life.sample(&mut random));
            let entry = (age_today - YEARS_KEPT).max(0.0);
            if lasts > entry + 0.1 {
                writeln!(
                    text,
                    "{group},{:.1},{},{entry:.1}",
                    lasts.min(age_today),
                    u8::from(lasts <= age_today)
                )?;
            }
        }
    }
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("sample_db/lifetimes");
    std::fs::create_dir_all(&folder)?;
    Ok(std::fs::write(folder.join("lifetimes.csv"), text)?)
}
