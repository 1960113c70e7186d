//! The closed form against the general engine, and the searches against brute force.

use gridkeep::model::line::WorkPrices;
use gridkeep::numerics::markov::Description;
use gridkeep::numerics::minimise::{minimum, root, scanned_minimum};
use gridkeep::plan::inspection::equipment::BUILT_IN;
use gridkeep::plan::inspection::states::states;
use gridkeep::plan::inspection::{
    Bounds, LineModel, MeanHours, Objective, Penalties, best_interval,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::assert_close;

fn random_lines(count: usize) -> impl Iterator<Item = LineModel> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut about = move |size: f64| size * 10_f64.powf(random.random_range(-1.5..1.5));
    (0..count).map(move |_| LineModel {
        degradation_rate: about(1e-3),
        outage_share: about(0.03),
        hours: MeanHours {
            repair: about(3.0),
            inspection: about(30.0),
            live_job: about(20.0),
            outage_job: about(5.0),
            wait: about(300.0),
        },
        base_payment: about(1e6),
        prices: WorkPrices { inspection: about(2e3), live_job: about(1e3), outage_job: about(1e4) },
        penalties: Penalties {
            planned_factor: 10.0,
            forced_factor: 150.0,
            forced_minutes: 300.0,
            as_published: false,
        },
    })
}

#[test]
fn the_closed_form_is_the_steady_state_of_the_sixteen_states() {
    let chain = Description::parse("line", BUILT_IN[0].1).unwrap();
    for line in random_lines(50) {
        let values = [
            ("interval_days", 50.0),
            ("degradation_rate", line.degradation_rate),
            ("outage_share", line.outage_share),
            ("repair_hours", line.hours.repair),
            ("inspection_hours", line.hours.inspection),
            ("live_hours", line.hours.live_job),
            ("outage_hours", line.hours.outage_job),
            ("wait_hours", line.hours.wait),
            ("base_payment", line.base_payment),
            ("inspection_cost", line.prices.inspection),
            ("live_cost", line.prices.live_job),
            ("outage_cost", line.prices.outage_job),
        ];
        let solution = chain
            .solve(&values.map(|(name, value)| (chain.parameter(name).unwrap(), value)))
            .unwrap();
        assert_close(line.evaluate(50.0).monthly_cost, 730.0 * solution.cost, 1e-12);
        assert_close(line.evaluate(50.0).unavailability, solution.unavailability, 1e-12);
        for state in states(&line, 50.0) {
            let place = chain.state(&state.name).unwrap();
            assert_close(state.probability, solution.probabilities[place], 1e-12);
            assert_close(state.entries_a_year, 8760.0 * solution.frequencies[place], 1e-12);
        }
    }
}

#[test]
fn no_interval_on_a_fine_grid_beats_the_best() {
    let bounds = Bounds { shortest: 0.1, longest: 3000.0 };
    for line in random_lines(300) {
        for objective in [Objective::Cost, Objective::Unavailability] {
            let best = best_interval(&line, objective, bounds);
            assert!((bounds.shortest..=bounds.longest).contains(&best));
            let grid = (0..=1000)
                .map(|step| line.evaluate(bounds.at(f64::from(step) / 1000.0)).of(objective));
            assert!(
                line.evaluate(best).of(objective)
                    <= grid.fold(f64::INFINITY, f64::min) * (1.0 + 1e-12),
                "{line:?}"
            );
        }
    }
}

#[test]
fn searches_find_known_minima_and_roots() {
    assert_close(minimum(|x| x.exp() - 3.0 * x, 0.0, 5.0, 1e-9).at, 3.0_f64.ln(), 1e-7);
    assert_eq!(minimum(|x| x, 2.0, 5.0, 1e-9).at, 2.0);
    let two_dips = |x: f64| ((x - 1.0).powi(2) + 0.1).min(20.0 * (x - 8.3).powi(2));
    assert_close(scanned_minimum(two_dips, 0.0, 10.0, 20, 1e-9).at, 8.3, 1e-7);
    assert_close(root(|x| x.powi(3) - 2.0, 0.0, 9.0, 0.0).unwrap(), 2.0_f64.cbrt(), 1e-14);
    assert_eq!(root(|x| x * x + 1.0, -1.0, 1.0, 0.0), None);
}
