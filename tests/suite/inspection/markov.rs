//! The engine against chains whose answers are known.

use gridkeep::numerics::markov::{Chain, Transition};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::assert_close;

fn chain(states: usize, steps: impl IntoIterator<Item = (usize, usize, f64)>) -> Chain {
    Chain {
        states,
        transitions: steps
            .into_iter()
            .map(|(from, to, rate)| Transition { from, to, rate })
            .collect(),
    }
}

#[test]
fn tiny_probabilities_keep_their_digits() {
    let ladder =
        chain(12, (0..11).flat_map(|state| [(state, state + 1, 1e-9), (state + 1, state, 1e9)]));
    let steady = ladder.steady_state().unwrap();
    for (state, probability) in (0..).zip(&steady) {
        assert_close(*probability, 1e-18_f64.powi(state), 1e-12);
    }
    assert_close(ladder.over_time(0, 1.0, 1)[1][11], steady[11], 1e-9);
}

#[test]
fn random_stiff_chains_balance_in_every_state() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..100 {
        let states = random.random_range(2..15);
        let mut steps = Vec::new();
        for from in 0..states {
            for onward in [1, random.random_range(1..states)] {
                steps.push((
                    from,
                    (from + onward) % states,
                    10_f64.powf(random.random_range(-8.0..8.0)),
                ));
            }
        }
        let chain = chain(states, steps);
        let steady = chain.steady_state().unwrap();
        assert_close(steady.iter().sum(), 1.0, 1e-14);
        for (state, frequency) in chain.frequencies(&steady).into_iter().enumerate() {
            let entering = chain.transitions.iter().filter(|step| step.to == state);
            assert_close(
                entering.map(|step| steady[step.from] * step.rate).sum(),
                frequency,
                1e-12,
            );
        }
    }
}

#[test]
fn a_repairable_unit_follows_its_closed_form_over_time() {
    for (fails, mends, horizon) in [(0.01, 0.5, 20.0), (1e-9, 1e4, 1e-3), (1e-9, 1e6, 1e9)] {
        let history = chain(2, [(0, 1, fails), (1, 0, mends)]).over_time(0, horizon, 10);
        for (step, now) in (0..).zip(history) {
            let time = horizon * f64::from(step) / 10.0;
            assert_close(
                now[1],
                -fails / (fails + mends) * (-(fails + mends) * time).exp_m1(),
                1e-12,
            );
        }
    }
}

#[test]
fn slow_wear_is_not_lost_beside_a_fast_flicker() {
    let chain = chain(3, [(0, 1, 1e8), (1, 0, 1e8), (0, 2, 1e-8), (1, 2, 1e-8)]);
    assert_close(chain.over_time(0, 1e8, 1)[1][2], 1.0 - (-1.0_f64).exp(), 1e-9);
}
