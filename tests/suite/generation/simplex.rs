//! The dual simplex method, against microlp.

use gridkeep::numerics::simplex::{Ending, Simplex};
use microlp::{ComparisonOp, OptimizationDirection, Problem};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[test]
fn it_agrees_with_a_peer_as_rows_are_added() {
    let (mut solved, mut infeasible) = (0, 0);
    for seed in 0..100 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut draw = |least: i32, most: i32| f64::from(random.random_range(least..=most));
        let (mut ours, mut peer) =
            (Simplex::default(), Problem::new(OptimizationDirection::Minimize));
        let mut columns = Vec::new();
        for _ in 0..8 {
            let (cost, upper) = (draw(-5, 5), draw(1, 4));
            columns
                .push((ours.add_column(cost, upper, Vec::new()), peer.add_var(cost, (0.0, upper))));
        }
        for _ in 0..7 {
            let (lower, entries): (_, Vec<_>) =
                (draw(-6, 6), columns.iter().map(|both| (both, draw(-3, 3))).collect());
            let upper = lower + draw(0, 5);
            ours.add_row(
                lower,
                upper,
                &entries.iter().map(|(both, entry)| (both.0, *entry)).collect::<Vec<_>>(),
            );
            for (side, bound) in [(ComparisonOp::Ge, lower), (ComparisonOp::Le, upper)] {
                peer.add_constraint(
                    entries.iter().map(|(both, entry)| (both.1, *entry)),
                    side,
                    bound,
                );
            }
            let ending = ours.solve(1000);
            let Ok(solution) = peer.solve() else {
                assert_eq!(ending, Ending::Infeasible, "seed {seed}");
                infeasible += 1;
                break;
            };
            assert_eq!(ending, Ending::Optimal, "seed {seed}");
            assert!(
                (ours.objective() - solution.solution().unwrap().objective()).abs() < 1e-6,
                "seed {seed}"
            );
            solved += 1;
        }
    }
    assert!(solved > 300 && infeasible > 10, "{solved} solved, {infeasible} infeasible");
}
