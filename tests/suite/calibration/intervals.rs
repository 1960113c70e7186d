//! Lifetimes that are grouped, or known only to lie between two inspections.

use gridkeep::calibrate::lifetimes;
use gridkeep::numerics::fitting::censored::{Lifetime, Sample};
use gridkeep::numerics::fitting::{Distribution, Family, kaplan_meier, turnbull};
use gridkeep::progress::Progress;
use rand::RngExt;

use super::generated::{register, seeded};
use super::{names, row, warnings};
use crate::support::{Scratch, assert_close, assert_mentions, number};

const LIFE: Distribution = Distribution::Weibull { shape: 3.0, scale: 45.0 };

fn fitted(rows: &str) -> serde_json::Value {
    let scratch = Scratch::new();
    scratch.write("ages.csv", format!("last_good_age,age,failed,count\n{rows}"));
    scratch.ok("import lifetimes ages.csv");
    scratch.json("calibrate lifetimes")["rows"][0].clone()
}

/// As inspections every so many years from each unit's entry would find them.
fn inspected(units: Vec<Lifetime>, every: f64) -> Vec<Lifetime> {
    let found = |unit: Lifetime| {
        let before = unit.entry + ((unit.age - unit.entry) / every).floor() * every;
        if unit.failed {
            Lifetime { age: before + every, last_good: Some(before), ..unit }
        } else {
            unit
        }
    };
    units.into_iter().map(found).collect()
}

/// The figures are those of SciPy 1.17's `fit` on `CensoredData`.
#[test]
fn all_six_families_agree_with_scipy() {
    let fit = fitted(
        "0,4,1,2\n4,8,1,7\n8,12,1,15\n12,16,1,21\n16,20,1,17\n6,14,1,3\n,9.5,1,\n17.25,17.25,1,1\n,20,0,30\n,10,0,5\n,99,1,0\n",
    );
    assert_eq!([&fit["units"], &fit["events"], &fit["interval_censored"]], [102, 67, 65]);
    type Parameters<'a> = &'a [(&'a str, f64)];
    let expected: [(&str, f64, Parameters); 6] = [
        ("exponential", -183.107_191_28, &[("rate", 1.0 / 22.363_305_6)]),
        ("weibull", -157.070_339_88, &[("shape", 2.588_969_9), ("scale", 18.762_810_8)]),
        ("gamma", -157.290_610_07, &[("shape", 4.427_463_8), ("scale", 3.906_520_5)]),
        ("lognormal", -158.627_830_46, &[("sigma", 0.542_210_9), ("mu", 15.817_039_7_f64.ln())]),
        ("normal", -158.209_831_21, &[("mean", 16.436_168_0), ("sd", 6.518_409_9)]),
        ("gompertz", -159.405_305_31, &[("shape", 0.049_909_83), ("rate", 1.0 / 6.198_815_1)]),
    ];
    for (family, log_likelihood, parameters) in expected {
        let found = row(&fit["fits"], "family", family);
        assert_close(number(&found["log_likelihood"]), log_likelihood, 1e-9);
        for (name, value) in parameters {
            assert_close(number(&found["parameters"][name]), *value, 1e-5);
        }
    }
}

#[test]
fn a_count_is_the_same_as_repeated_rows() {
    let units = inspected(register(LIFE, 60, &mut seeded(1)), 5.0);
    let grouped: Vec<Lifetime> =
        units.iter().map(|unit| Lifetime { count: Some(3), ..*unit }).collect();
    let [one, other] = [grouped, units.repeat(3)].map(|units| {
        serde_json::to_value(lifetimes::fit("", &units, None, &Progress::default())).unwrap()
    });
    assert_eq!(one, other);
}

#[test]
fn intervals_cover_the_true_shape_of_inspected_units_that_entered_late() {
    let covers = |seed: &u64| {
        let sample = Sample::new(&inspected(register(LIFE, 200, &mut seeded(*seed)), 12.5));
        sample.fit(Family::Weibull, &|| false).unwrap().parameters()[0].covers(3.0)
    };
    assert!((181..=198).contains(&(0..200).filter(covers).count()));
}

#[test]
fn data_that_hold_no_spread_give_the_exponential_or_nothing() {
    let overlapping = fitted("2,10,1,5\n6,14,1,5\n,4,0,3\n");
    assert_eq!(names(&overlapping["fits"], "family"), ["exponential"]);
    assert_mentions(&warnings(&overlapping), &["may be at one age"]);
    assert_mentions(&warnings(&fitted("0,10,1,5\n0,14,1,5\n")), &["no fit exists"]);
    // Fewer have failed at the later inspection, which no distribution of positive ages can follow.
    let falling = fitted("0,5,1,8\n,5,0,2\n0,10,1,2\n,10,0,8\n");
    assert_eq!(names(&falling["fits"], "family"), ["exponential", "normal"]);
}

fn surviving(curve: &[(f64, f64)], age: f64) -> f64 {
    curve.iter().rfind(|(end, _)| *end <= age).map_or(1.0, |(_, share)| *share)
}

#[test]
fn turnbull_is_kaplan_meier_where_every_age_is_exact() {
    let sample = Sample::new(&register(LIFE, 200, &mut seeded(2)));
    let curve = turnbull::survival_curve(&sample);
    for (age, share) in kaplan_meier::survival_curve(&sample) {
        assert!((surviving(&curve, age) - share.value).abs() < 1e-9);
    }
}

/// With one inspection of each unit, the curve is the isotonic regression of what was found.
#[test]
fn turnbull_is_the_isotonic_regression_of_single_inspections() {
    let mut random = seeded(3);
    let found: Vec<bool> =
        (1..=60).map(|age| LIFE.sample(&mut random) <= f64::from(age) + 10.0).collect();
    let unit = |(index, failed): (usize, &bool)| Lifetime {
        last_good: Some(0.0),
        ..Lifetime::new(index as f64 + 11.0, *failed, 0.0)
    };
    let curve = turnbull::survival_curve(&Sample::new(
        &found.iter().enumerate().map(unit).collect::<Vec<_>>(),
    ));
    let mean = |from: usize, to: usize| {
        found[from..=to].iter().filter(|failed| **failed).count() as f64 / (to + 1 - from) as f64
    };
    for at in 0..60 {
        let failed = (0..=at)
            .map(|from| (at..60).map(|to| mean(from, to)).fold(1.0, f64::min))
            .fold(0.0, f64::max);
        assert!((1.0 - surviving(&curve, at as f64 + 11.0) - failed).abs() < 1e-3, "{at}");
    }
}

#[test]
fn no_curve_nearby_is_likelier_than_turnbulls_with_late_entry() {
    let mut random = seeded(4);
    let whole = |unit: Lifetime| Lifetime {
        entry: unit.entry.floor(),
        age: unit.age.floor() + 0.5,
        ..unit
    };
    let units = inspected(register(LIFE, 150, &mut random).into_iter().map(whole).collect(), 5.0);
    let curve = turnbull::survival_curve(&Sample::new(&units));
    let yearly: Vec<f64> = (0..80)
        .map(|age| surviving(&curve, f64::from(age + 1)) / surviving(&curve, f64::from(age)))
        .collect();
    let likelihood = |yearly: &[f64]| -> f64 {
        let lasts = |from: f64, to: f64| yearly[from as usize..to as usize].iter().product::<f64>();
        let chance = |unit: &Lifetime| {
            lasts(unit.entry, unit.last_good.unwrap_or(unit.age))
                * unit.last_good.map_or(1.0, |good| 1.0 - lasts(good, unit.age))
        };
        units.iter().map(|unit| chance(unit).ln()).sum()
    };
    let best = likelihood(&yearly);
    assert!(best.is_finite());
    for _ in 0..1000 {
        let (mut other, age) = (yearly.clone(), random.random_range(0..80));
        other[age] = (other[age] + random.random_range(-0.02..0.02)).clamp(0.0, 1.0);
        assert!(likelihood(&other) < best + 1e-4, "age {age}");
    }
}
