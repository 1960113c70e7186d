//! The fast weights against a walk of each failure, as the manual defines it.

use gridkeep::model::device::Device;
use gridkeep::model::feeder::{Feeder, SectionRecord, Sections, Tie};
use gridkeep::model::switching::{Failure, Momentary, Restoration};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng as Random;

/// Often one of a few values, so that times are equal and lie on the edges of the rules.
fn random_hours(random: &mut Random) -> f64 {
    match random.random_bool(0.6) {
        true => *[0.0, 179.0, 180.0, 300.0, 301.0, 1800.0, 3600.0].choose(random).unwrap() / 3600.0,
        false => random.random_range(0.0..4.0),
    }
}

/// `reach` is how far back a section's parent may lie: 1 makes a chain.
pub fn random_feeder(random: &mut Random, count: usize, reach: usize) -> Feeder {
    let mut record = |place: usize| SectionRecord {
        name: format!("S{place}"),
        parent: (place > 0)
            .then(|| format!("S{}", random.random_range(place.saturating_sub(reach)..place))),
        customers: random.random_range(u64::from(place == 0)..50),
        base_rate: *[0.0, 0.0, 0.02].choose(random).unwrap(),
        device: Some(if random.random_bool(0.75) { Device::Switch } else { Device::Fuse }),
        switch_hours: Some(random_hours(random)),
        demand_kw: Some(random.random_range(0..100).into()),
        interruption_cost: Some(random.random_range(0.0..9.0)),
    };
    let records: Vec<_> = (0..count).map(&mut record).collect();
    let ties = (0..random.random_range(0..count / 3 + 2))
        .map(|_| Tie {
            section: random.random_range(0..count as u32),
            switch_hours: Some(random_hours(random)),
            capacity_kw: random.random_bool(0.6).then(|| random.random_range(0..600).into()),
            ..Tie::default()
        })
        .collect();
    Feeder { sections: Sections::from_records(&records).unwrap(), ties, ..Feeder::default() }
}

/// A section and all above it.
fn path(feeder: &Feeder, section: usize) -> Vec<usize> {
    let parent = |section: &usize| feeder.sections.parents[*section].map(|up| up as usize);
    std::iter::successors(Some(section), parent).collect()
}

/// When switching brings `section` back after a failure in `failed`. Nothing if it stays on.
fn switched_back(feeder: &Feeder, failed: usize, section: usize) -> Option<f64> {
    let sections = &feeder.sections;
    let (above_failure, above) = (path(feeder, failed), path(feeder, section));
    let tripped = above_failure.iter().find(|&&up| sections.protects(up)).unwrap();
    let transfer = |head: usize| {
        let is_below = |other: usize| path(feeder, other).contains(&head);
        let below = (0..sections.count()).filter(|&other| is_below(other));
        let demand: f64 = below.map(|other| sections.demands_kw[other].unwrap()).sum();
        let ties = feeder.ties.iter().filter(|tie| {
            is_below(tie.section as usize) && tie.capacity_kw.is_none_or(|kw| kw >= demand)
        });
        let quickest = ties.map(|tie| tie.switch_hours.unwrap()).fold(f64::INFINITY, f64::min);
        quickest.max(sections.hours_to_open(head))
    };
    above.contains(tripped).then(|| {
        let isolations = above_failure.iter().filter(|up| !above.contains(up));
        let transfers = above.iter().filter(|up| !above_failure.contains(up));
        let isolations = isolations.map(|&up| sections.hours_to_open(up));
        isolations.chain(transfers.map(|&up| transfer(up))).fold(f64::INFINITY, f64::min)
    })
}

#[track_caller]
fn assert_same(fast: &[f64], slow: &[f64], seed: u64) {
    assert_eq!(fast.len(), slow.len());
    for (fast, slow) in fast.iter().zip(slow) {
        assert!((fast - slow).abs() <= 1e-9 * (1.0 + slow), "seed {seed}: {fast} for {slow}");
    }
}

#[test]
fn the_weights_equal_a_walk_of_each_failure() {
    let rules = [(Momentary::All, 0.0), (Momentary::Prodist, 179.0), (Momentary::Ieee1366, 300.0)];
    for seed in 0..400 {
        let random = &mut Random::seed_from_u64(seed);
        let count = random.random_range(1..22);
        let feeder = random_feeder(random, count, [1, 3, 30][seed as usize % 3]);
        let (momentary, longest) = *rules.choose(random).unwrap();
        let failures: Vec<_> = (0..count)
            .map(|section| Failure { section, repair_hours: random_hours(random) })
            .collect();
        let rates: Vec<f64> = (0..count).map(|_| random.random_range(0.0..1.0)).collect();
        let sizes = feeder.sections.own_customers();
        let [mut tripped, mut sustained, mut lost, mut times, mut hours] =
            [(); 5].map(|()| vec![0.0; count]);
        for (failed, section) in (0..count).flat_map(|a| (0..count).map(move |b| (a, b))) {
            let Some(back) = switched_back(&feeder, failed, section) else { continue };
            tripped[failed] += sizes[section];
            if (back * 3600.0).round() > longest {
                let out = back.min(failures[failed].repair_hours);
                sustained[failed] += sizes[section];
                lost[failed] += sizes[section] * out;
                times[section] += rates[failed];
                hours[section] += rates[failed] * out;
            }
        }
        let fast = Restoration::new(&feeder, momentary);
        assert_same(&fast.tripped(&sizes), &tripped, seed);
        assert_same(&fast.sustained(&sizes), &sustained, seed);
        assert_same(&fast.hours_lost(&sizes, &failures), &lost, seed);
        assert_same(&fast.interruptions_of_sections(&rates), &times, seed);
        assert_same(&fast.hours_of_sections(&failures, &rates), &hours, seed);
    }
}

/// A walk of each failure would take 10 billion steps here.
#[test]
fn on_a_long_chain_the_hours_by_failure_and_by_section_add_up_alike() {
    let (random, count) = (&mut Random::seed_from_u64(1), 100_000);
    let mut feeder = random_feeder(random, count, 1);
    feeder.sections.devices.fill(Some(Device::Switch));
    feeder.sections.switch_hours = (0..count).map(|at| Some(1.0 + at as f64 * 1e-5)).collect();
    let failures: Vec<_> = (0..count)
        .map(|section| Failure { section, repair_hours: random.random_range(0.5..3.0) })
        .collect();
    let (sizes, fast) =
        (feeder.sections.own_customers(), Restoration::new(&feeder, Momentary::All));
    let by_failure: f64 = fast.hours_lost(&sizes, &failures).iter().sum();
    let hours = fast.hours_of_sections(&failures, &vec![1.0; count]);
    let by_section = hours.iter().zip(&sizes).map(|(hours, size)| hours * size).sum();
    assert_same(&[by_failure], &[by_section], 1);
}
