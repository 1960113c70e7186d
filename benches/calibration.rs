//! Times the Weibull fit alone on a CSV of age, failed and entry age, for `calibration.py`.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use gridkeep::numerics::fitting::Family;
use gridkeep::numerics::fitting::censored::{Lifetime, Sample};
use rustix::time::{ClockId, clock_gettime};

fn cpu_seconds() -> f64 {
    let time = clock_gettime(ClockId::ProcessCPUTime);
    time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9
}

fn main() -> Result<(), Box<dyn Error>> {
    let Some(path) = std::env::args().find(|argument| argument.ends_with(".csv")) else {
        println!("run this through benches/calibration.py");
        return Ok(());
    };
    let unit = |(age, failed, entry): (f64, f64, f64)| Lifetime::new(age, failed > 0.0, entry);
    let units: Vec<Lifetime> = csv::Reader::from_path(path)?
        .deserialize()
        .map(|row| row.map(unit))
        .collect::<Result<_, _>>()?;
    let (started, cpu, mut repeats) = (Instant::now(), cpu_seconds(), 0.0);
    let parameters = loop {
        // From the rows as they were read to the parameters with their intervals, as the peer does.
        let fit = Sample::new(black_box(&units))
            .fit(Family::Weibull, &|| false)
            .ok_or("there is no fit")?;
        let parameters = black_box(fit.parameters());
        repeats += 1.0;
        if started.elapsed().as_secs() >= 1 {
            break parameters;
        }
    };
    let (wall, cpu) = (started.elapsed().as_secs_f64() / repeats, (cpu_seconds() - cpu) / repeats);
    println!(
        "{}",
        serde_json::json!({"wall": wall, "cpu": cpu, "shape": parameters[0], "scale": parameters[1]})
    );
    Ok(())
}
