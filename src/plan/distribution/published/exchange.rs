//! The genetic algorithm's local search: moving investment between pairs of assets (Bacalhau 2015,
//! 3.4).

use rand::{Rng, RngExt};

use super::choices::Choices;

/// The search is partial: it pairs only this many of the most promising moves of each kind.
const SHORTLIST: usize = 96;
const MOST_ROUNDS: usize = 4;

#[derive(Clone, Copy)]
struct Move {
    asset: usize,
    from: usize,
    to: usize,
    cost: f64,
    /// The load that it adds for each unit of money that it moves. Less is better.
    harm: f64,
}

/// Lowers the cost of a plan that meets the limits, by changing only `assets`.
pub fn improve(
    choices: &Choices,
    room: &[f64],
    picks: &mut [usize],
    assets: &[usize],
    random: &mut impl Rng,
) {
    let mut slack = choices.slack(picks, room);
    let mut after = slack.clone();
    for _ in 0..MOST_ROUNDS {
        let (cuts, additions) = shortlists(choices, picks, assets, &weights(&slack, room, random));
        let mut improved = false;
        for cut in &cuts {
            if picks[cut.asset] != cut.from {
                continue;
            }
            after.copy_from_slice(&slack);
            choices.change(&mut { cut.from }, cut.to, &mut after);
            if after.iter().any(|slack| *slack < 0.0) {
                let Some(addition) = additions.iter().find(|addition| {
                    addition.cost + cut.cost < 0.0
                        && addition.asset != cut.asset
                        && picks[addition.asset] == addition.from
                        && restores(choices, addition, &after)
                }) else {
                    continue;
                };
                choices.change(&mut picks[addition.asset], addition.to, &mut after);
            }
            picks[cut.asset] = cut.to;
            slack.copy_from_slice(&after);
            improved = true;
        }
        if !improved {
            return;
        }
    }
}

fn restores(choices: &Choices, addition: &Move, slack: &[f64]) -> bool {
    let changes = choices.load(addition.from).iter().zip(choices.load(addition.to));
    changes.zip(slack).all(|((old, new), slack)| slack + (old - new) >= 0.0)
}

/// Rows count by how tight they are, with some chance, so that rounds try different moves.
fn weights(slack: &[f64], room: &[f64], random: &mut impl Rng) -> Vec<f64> {
    let weight = |(slack, room): (&f64, &f64)| {
        random.random::<f64>() / (slack.max(0.0) + 0.01 * room + 1e-12)
    };
    slack.iter().zip(room).map(weight).collect()
}

/// The moves that save money and those that spend it, best first.
fn shortlists(
    choices: &Choices,
    picks: &[usize],
    assets: &[usize],
    weights: &[f64],
) -> (Vec<Move>, Vec<Move>) {
    let weighted = |option: usize| {
        choices.load(option).iter().zip(weights).map(|(load, weight)| load * weight).sum()
    };
    let (mut cuts, mut additions) = (Vec::new(), Vec::new());
    for &asset in assets {
        let from = picks[asset];
        let load: f64 = weighted(from);
        for to in choices.options(asset) {
            let cost = choices.cost(to) - choices.cost(from);
            let step = Move { asset, from, to, cost, harm: (weighted(to) - load) / cost.abs() };
            if cost < 0.0 {
                cuts.push(step);
            } else if cost > 0.0 && step.harm < 0.0 {
                additions.push(step);
            }
        }
    }
    for moves in [&mut cuts, &mut additions] {
        if moves.len() > SHORTLIST {
            moves.select_nth_unstable_by(SHORTLIST, |a, b| a.harm.total_cmp(&b.harm));
            moves.truncate(SHORTLIST);
        }
        moves.sort_by(|a, b| a.harm.total_cmp(&b.harm));
    }
    (cuts, additions)
}
