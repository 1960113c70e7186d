//! The survival curve of greatest likelihood where failures are known only to lie between two
//! ages (Turnbull), allowing for late entry (Frydman).
//!
//! The curve can fall only within the innermost intervals, here called cells. Each round shares
//! every failure among its cells by their present chances, and takes the product-limit hazards of
//! the result. That is an EM algorithm, so the likelihood never falls.

use std::ops::Range;

use super::censored::Sample;

/// A round that moves no hazard by more than this is the last.
const TOLERANCE: f64 = 1e-10;
const MOST_ROUNDS: usize = 100_000;
/// Rounds times the terms in each. Huge samples stop here, when the curve has long looked still.
const MOST_WORK: usize = 100_000_000;

/// In the order in which those of one age are met.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Edge {
    OpensJustBefore,
    Closes,
    Opens,
}

/// The age at which each cell ends.
fn cells(sample: &Sample) -> Vec<f64> {
    let mut edges = Vec::new();
    edges.extend(
        sample
            .failures
            .iter()
            .flat_map(|(age, _)| [(*age, Edge::OpensJustBefore), (*age, Edge::Closes)]),
    );
    edges.extend(
        sample
            .intervals
            .iter()
            .flat_map(|interval| [(interval.after, Edge::Opens), (interval.by, Edge::Closes)]),
    );
    edges.extend(sample.survivors.iter().map(|(age, _)| (*age, Edge::Opens)));
    edges.extend(sample.entries.iter().map(|(age, _)| (*age, Edge::Closes)));
    edges.sort_by(|left, right| left.0.total_cmp(&right.0).then(left.1.cmp(&right.1)));
    let innermost =
        edges.windows(2).filter(|pair| pair[0].1 != Edge::Closes && pair[1].1 == Edge::Closes);
    innermost.map(|pair| pair[1].0).collect()
}

/// The share surviving at the end of each cell in which the curve falls.
pub fn survival_curve(sample: &Sample) -> Vec<(f64, f64)> {
    let ends = cells(sample);
    let beyond = |age: f64| ends.partition_point(|end| *end <= age);
    let exact = sample.failures.iter().map(|(age, count)| (beyond(*age) - 1..beyond(*age), *count));
    let between = sample
        .intervals
        .iter()
        .map(|interval| (beyond(interval.after)..beyond(interval.by), interval.count));
    let failures: Vec<(Range<usize>, f64)> = exact.chain(between).collect();
    // The units that come under watch before each cell, less those that leave it working.
    let mut joining = vec![0.0; ends.len() + 1];
    joining[0] = sample.units() - sample.late_entries();
    sample.entries.iter().for_each(|(age, count)| joining[beyond(*age)] += count);
    sample.survivors.iter().for_each(|(age, count)| joining[beyond(*age)] -= count);

    let mut hazards: Vec<f64> =
        (0..ends.len()).map(|cell| 1.0 / (ends.len() + 1 - cell) as f64).collect();
    for _ in 0..MOST_ROUNDS.min(MOST_WORK / (ends.len() + failures.len()).max(1)).max(100) {
        if improve(&mut hazards, &failures, &joining) < TOLERANCE {
            break;
        }
    }
    let mut surviving = 1.0;
    let fall = |(end, hazard): (f64, f64)| {
        surviving *= 1.0 - hazard;
        (hazard > 1e-7).then_some((end, surviving))
    };
    ends.into_iter().zip(hazards).filter_map(fall).collect()
}

/// One round. Returns the greatest change in a hazard.
fn improve(hazards: &mut [f64], failures: &[(Range<usize>, f64)], joining: &[f64]) -> f64 {
    let mut ln_survival = vec![0.0];
    for (cell, hazard) in hazards.iter().enumerate() {
        ln_survival.push(ln_survival[cell] + (-hazard).ln_1p());
    }
    // Each failure enters its first cell with the weight from which just its own count fails by
    // the last, and what is left of that weight then goes.
    let mut weights = vec![0.0; hazards.len() + 1];
    for (cells, count) in failures {
        let weight = count / -(ln_survival[cells.end] - ln_survival[cells.start]).exp_m1();
        weights[cells.start] += weight;
        weights[cells.end] -= weight - count;
    }
    let (mut weight, mut at_risk, mut change) = (0.0_f64, 0.0, 0.0_f64);
    for (cell, hazard) in hazards.iter_mut().enumerate() {
        (weight, at_risk) = (weight + weights[cell], at_risk + joining[cell]);
        let failed = weight.max(0.0) * *hazard;
        // Short of 1, so that units that enter later keep their chances.
        let next = if failed > 1e-30 && at_risk > 1e-9 {
            (failed / at_risk.max(failed)).min(1.0 - 1e-12)
        } else {
            0.0
        };
        (weight, at_risk) = (weight - failed, at_risk - failed);
        change = change.max((next - std::mem::replace(hazard, next)).abs());
    }
    change
}
