//! The sixteen states of a line.

use super::{HOURS_A_YEAR, LineModel};

pub struct State {
    pub name: String,
    pub is_down: bool,
    pub probability: f64,
    pub entries_a_year: f64,
}

/// In the order of the built-in `line` chain.
pub fn states(model: &LineModel, interval_days: f64) -> Vec<State> {
    let (stages, inspections, failures) = model.steady_state(interval_days);
    let (live, outage) = model.job_chances();
    let state = |name: String, is_down: bool, entries: f64, hours: f64| State {
        name,
        is_down,
        probability: entries * hours,
        entries_a_year: entries * HOURS_A_YEAR,
    };
    let in_service: f64 = stages.iter().sum();
    let leaving = model.degradation_rate + inspections / in_service;
    let wearing = |stage: usize| {
        state(format!("stage {}", stage + 1), false, stages[stage] * leaving, leaving.recip())
    };
    let mut all: Vec<State> = (0..3).map(wearing).collect();
    all.push(state("failed".to_string(), true, failures, model.hours.repair));
    for (name, is_down, chance, hours) in [
        ("inspection", false, 1.0, model.hours.inspection),
        ("live job", false, live, model.hours.live_job),
        ("waiting", false, outage, model.hours.wait),
        ("outage job", true, outage, model.hours.outage_job),
    ] {
        for (stage, probability) in stages.iter().enumerate() {
            let entries = chance * inspections * probability / in_service;
            all.push(state(format!("{name} {}", stage + 1), is_down, entries, hours));
        }
    }
    all
}
