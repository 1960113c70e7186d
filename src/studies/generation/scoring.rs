//! A schedule's figures, whichever method or person made it.

use serde::{Deserialize, Serialize};

use super::Generation;
use crate::plan::generation::evaluate::{Score, broken_limits, score_weeks};
use crate::plan::generation::monte_carlo::{Estimate, estimate};
use crate::plan::generation::{Problem, Schedule};
use crate::progress::Progress;
use crate::runs::{Baseline, Case, figures};
use crate::words::counted;

/// A plan's JSON figures.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Scores {
    pub cost: f64,
    pub lower_bound: Option<f64>,
    pub gap: Option<f64>,
    pub production_cost: f64,
    pub unserved_cost: f64,
    pub eens_mwh: f64,
    pub lole_hours: f64,
    pub incidence: Option<f64>,
    pub broken_limits: Vec<String>,
    pub monte_carlo: Option<Estimate>,
}

impl Scores {
    fn new(problem: &Problem, score: Score) -> Self {
        let Score { cost, production_cost, eens_mwh, lole_hours } = score;
        let unserved_cost = problem.lost_load_cost * eens_mwh;
        Self { cost, production_cost, unserved_cost, eens_mwh, lole_hours, ..Self::default() }
    }
}

/// A plan as it is stored.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Plan {
    pub starts: Schedule,
    /// By convolution.
    pub weeks: Vec<Score>,
}

/// Simulation gives the figures only where the user asked it to score their own schedule. The plans
/// of a search differ by far less than its error, so they keep their exact figures.
pub fn is_simulated(case: &Case<Generation>) -> bool {
    case.input.to_score.is_some() && case.settings.sampling().is_some()
}

/// With `simulate`, it adds Monte Carlo's estimate if the settings ask for one.
pub fn score(
    case: &Case<Generation>,
    problem: &Problem,
    starts: Schedule,
    simulate: bool,
    progress: &Progress,
) -> (Scores, Plan) {
    let weeks = score_weeks(problem, &starts);
    let exact = Score::total(&weeks);
    let sampling = case.settings.sampling().filter(|_| simulate);
    let monte_carlo =
        sampling.map(|sampling| estimate(problem, &starts, sampling, case.run.seed, progress));
    let shown = monte_carlo.filter(|_| is_simulated(case)).map_or(exact, |estimate| estimate.mean);
    let broken_limits = broken_limits(problem, &starts, exact.lole_hours);
    (Scores { broken_limits, monte_carlo, ..Scores::new(problem, shown) }, Plan { starts, weeks })
}

pub fn baseline(
    name: &str,
    case: &Case<Generation>,
    problem: &Problem,
    starts: Schedule,
) -> Baseline {
    let skipped = problem.maintained().filter(|unit| starts[*unit].is_none()).count();
    let (scores, _) = score(case, problem, starts, is_simulated(case), &Progress::default());
    let mut remarks = Vec::new();
    remarks
        .extend((skipped > 0).then(|| format!("leaves {} unmaintained", counted(skipped, "unit"))));
    remarks.extend(breaches(&scores.broken_limits, 1).map(|limits| format!("breaks {limits}")));
    Baseline { name: name.to_string(), figures: figures(&scores), remark: remarks.join("; ") }
}

/// The first `most` of the broken limits, if there are any.
pub fn breaches(broken: &[String], most: usize) -> Option<String> {
    let named = broken[..broken.len().min(most)].join("; ");
    match broken.len() {
        0 => None,
        count if count > most => Some(format!("{named}; and {} more", count - most)),
        _ => Some(named),
    }
}
