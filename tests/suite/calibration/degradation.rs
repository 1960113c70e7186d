//! `calibrate degradation`.

use gridkeep::calibrate::degradation::{self, GivenAction};
use gridkeep::progress::Progress;

use super::generated::{day, decade, fleet, poisson, seeded};
use super::warnings;
use crate::support::{Scratch, assert_close, assert_mentions, number};

#[test]
fn the_generated_decade_gives_its_known_figures() {
    let scratch = Scratch::with_case("history");
    let result = scratch.json("calibrate degradation --from 2015-01-01 --to 2024-12-31");
    let fit = &result["rows"][0];
    assert_close(number(&fit["rate"]), 0.12024, 5e-5);
    // Without frailty these would be 1.108 and 0.942.
    assert_close(number(&fit["multipliers"]["none"]), 1.18083, 1e-5);
    assert_close(number(&fit["multipliers"]["full"]), 0.84370, 1e-5);
    assert_eq!(warnings(&result), "[]");
    let rates = result["changes"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|change| change["parameter"] == "asset_rate");
    assert_eq!(rates.count(), 1500);
}

#[test]
fn an_action_never_taken_keeps_its_multiplier() {
    let (mut history, _) = fleet(300, &mut seeded(10));
    history.actions.push(GivenAction {
        name: "light".to_string(),
        multiplier: 1.05,
        renews: false,
    });
    let (fit, _) = degradation::fit(&history, decade(), &Progress::default());
    assert!(fit.multipliers[1].fitted.is_some() && fit.multipliers[2].fitted.is_none());
    assert_eq!(fit.multipliers[2].value(), 1.05);
    assert_mentions(&fit.warnings.concat(), &["cannot identify", "`light`", "1.05"]);
}

#[test]
fn a_single_year_cannot_tell_ageing_from_the_rate() {
    let (history, _) = fleet(2000, &mut seeded(11));
    let (fit, _) =
        degradation::fit(&history, decade().before(day(2016, 1, 1)), &Progress::default());
    assert!(fit.rate.is_some() && fit.multipliers[0].fitted.is_none());
}

#[test]
fn a_present_rate_is_the_posterior_mean() {
    let (history, _) = fleet(300, &mut seeded(12));
    let (fit, present) = degradation::fit(&history, decade(), &Progress::default());
    let variance = fit.frailty_variance.unwrap().value;
    for (asset, present) in history.assets.iter().zip(present) {
        let (mut rate, mut expected) = (fit.rate.unwrap().value * asset.quantity, 0.0);
        for year in 2015..=2024 {
            rate *=
                fit.multipliers[usize::from(asset.work.contains(&(day(year, 1, 1), 1)))].value();
            expected += rate;
        }
        let frailty = (1.0 / variance + asset.failures.len() as f64) / (1.0 / variance + expected);
        assert_close(present.unwrap(), frailty * rate, 1e-9);
    }
}

#[test]
fn a_renewed_asset_starts_again_and_a_retired_one_gets_no_rate() {
    let mut random = seeded(13);
    let (mut history, _) = fleet(2000, &mut random);
    history.actions.push(GivenAction {
        name: "replace".to_string(),
        multiplier: 1.0,
        renews: true,
    });
    for asset in &mut history.assets[..1000] {
        asset.work.retain(|(done, _)| *done < day(2020, 1, 1));
        asset.failures.retain(|failed| *failed <= day(2020, 1, 1));
        asset.work.push((day(2020, 1, 1), 2));
        for year in 0..5 {
            let failures = poisson(0.04 * asset.quantity * 1.18_f64.powi(year), &mut random);
            asset.failures.extend(vec![day(2020 + year, 6, 1); failures]);
        }
    }
    history.assets[1999].retired = Some(day(2023, 1, 1));
    let (fit, present) = degradation::fit(&history, decade(), &Progress::default());
    assert!(fit.renewed_rate.unwrap().covers(0.04) && fit.rate.unwrap().covers(0.12), "{fit:?}");
    assert!(present[1998].is_some() && present[1999].is_none());
}
