//! Times the exact evaluation of a system without maintenance, which is too quick to time as a
//! command.
//!
//! `generation.py` gives it the path of a system as JSON, and reads the JSON that it prints.

use std::hint::black_box;
use std::time::Instant;

use gridkeep::model::generator::System;
use gridkeep::plan::generation::evaluate::score;
use gridkeep::plan::generation::{Problem, Terms};

const REPEATS: usize = 501;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let Some(path) = std::env::args().skip(1).find(|argument| !argument.starts_with("--")) else {
        eprintln!("Run `python benches/generation.py`, which gives this its input.");
        return Ok(());
    };
    let system: System = serde_json::from_slice(&std::fs::read(path)?)?;
    let evaluate = || {
        let problem = Problem::new(black_box(&system), &Terms::default());
        problem.map(|problem| score(&problem, &problem.without_maintenance()))
    };
    let time = |_| {
        let started = Instant::now();
        drop(black_box(evaluate()));
        started.elapsed().as_secs_f64()
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let mut times: Vec<f64> = pool.install(|| (0..REPEATS).map(time).collect());
    times.sort_by(f64::total_cmp);
    println!("{}", serde_json::json!({ "seconds": times[REPEATS / 2], "score": evaluate()? }));
    Ok(())
}
