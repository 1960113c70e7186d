//! The five methods on functions whose answers are known.

use gridkeep::numerics::uncertainty::{Function, Method, Propagation, Spread, Uncertain};
use gridkeep::progress::Progress;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::support::assert_close;

const Z: f64 = 1.959_963_984_540_054;

fn spread(method: Method, inputs: &[Uncertain], function: Function) -> Spread {
    Propagation::new(method, inputs, 40_000, 1, &Progress::default()).unwrap().spread(function)
}

fn probabilistic() -> impl Iterator<Item = Method> {
    Method::ALL.into_iter().filter(|method| *method != Method::Fuzzy)
}

#[test]
fn the_current_through_three_resistors() {
    let inputs = [(24.0, 2.0), (10.0, 1.0), (47.0, 3.0), (100.0, 5.0)]
        .map(|(mean, sd)| Uncertain::normal(mean, sd));
    let current = |x: &[f64]| x[0] * (1.0 / x[1] + 1.0 / x[2] + 1.0 / x[3]);
    for method in probabilistic() {
        let found = spread(method, &inputs, &current);
        assert_close(found.mean, 3.178, 0.002);
        assert_close(found.deviation.unwrap(), 0.367, 0.01);
    }
    let fuzzy = spread(Method::Fuzzy, &inputs, &current);
    assert_close(
        fuzzy.low,
        current(&[24.0 - 2.0 * Z, 10.0 + Z, 47.0 + 3.0 * Z, 100.0 + 5.0 * Z]),
        1e-9,
    );
    assert_close(
        fuzzy.high,
        current(&[24.0 + 2.0 * Z, 10.0 - Z, 47.0 - 3.0 * Z, 100.0 - 5.0 * Z]),
        1e-9,
    );
    assert_eq!(fuzzy.deviation, None);
}

#[test]
fn a_sum_of_normals_has_the_normal_interval_and_density() {
    let inputs = [Uncertain::normal(10.0, 3.0), Uncertain::normal(20.0, 4.0)];
    for method in probabilistic() {
        let found = spread(method, &inputs, &|x| x[0] + x[1]);
        assert_close(found.low, 30.0 - 5.0 * Z, 0.01);
        assert_close(found.high, 30.0 + 5.0 * Z, 0.01);
        assert_close(found.density.at(30.0), 1.0 / (5.0 * std::f64::consts::TAU.sqrt()), 0.03);
        let shifted = spread(method, &inputs, &|x| x[0] + x[1] + 10.0);
        assert_close(found.safety_margin(&shifted).unwrap(), 10.0 / 50.0_f64.sqrt(), 0.01);
        assert_close(
            found.density.overlap(&shifted.density).unwrap(),
            2.0 * Normal::standard().cdf(-1.0),
            0.03,
        );
    }
}

#[test]
fn a_fuzzy_cut_finds_an_extreme_that_is_at_no_corner() {
    let inputs = [Uncertain::normal(0.0, 1.0); 2];
    let found =
        spread(Method::Fuzzy, &inputs, &|x| 1.0 + (x[0] - 0.7).powi(2) + (x[1] + 0.4).powi(2));
    assert_close(found.low, 1.0, 1e-6);
    assert_close(found.high, 1.0 + (Z + 0.7).powi(2) + (Z + 0.4).powi(2), 1e-9);
}

#[test]
fn a_mean_of_few_observations_is_students_t() {
    let deviation = |count: u64, method| {
        let input = Uncertain::sample_mean(100.0, (count as f64).sqrt(), count).unwrap();
        spread(method, &[input], &|x| x[0]).deviation.unwrap()
    };
    for method in probabilistic() {
        assert_close(deviation(10, method), (9.0_f64 / 7.0).sqrt(), 0.015);
    }
    assert_close(deviation(30, Method::ThreePoint), 1.0, 1e-9);
    let too_few = [Uncertain::sample_mean(1.0, 1.0, 5).unwrap()];
    assert!(Propagation::new(Method::TwoPoint, &too_few, 10, 1, &Progress::default()).is_err());
}

#[test]
fn every_method_sees_the_same_input_kept_above_zero() {
    let inputs = [Uncertain::sample_mean(1.0, 3.0, 12).unwrap().positive()];
    let exact = spread(Method::ThreePoint, &inputs, &|x| x[0]);
    assert!(exact.mean > 1.2);
    for method in probabilistic() {
        let found = spread(method, &inputs, &|x| if x[0] > 0.0 { x[0] } else { f64::NAN });
        assert_close(found.mean, exact.mean, 0.01);
        assert_close(found.deviation.unwrap(), exact.deviation.unwrap(), 0.02);
    }
}

#[test]
fn a_latin_hypercube_takes_one_value_from_each_stratum() {
    let (inputs, progress) = ([Uncertain::normal(0.0, 1.0); 2], Progress::default());
    let design = Propagation::new(Method::LatinHypercube, &inputs, 50, 1, &progress).unwrap();
    for input in 0..2 {
        let mut strata = design
            .samples()
            .unwrap()
            .values(&|x| (50.0 * Normal::standard().cdf(x[input])).floor(), &progress);
        strata.sort_by(f64::total_cmp);
        assert_eq!(strata, (0..50).map(f64::from).collect::<Vec<_>>());
    }
}
