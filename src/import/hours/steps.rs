//! Steps shorter than an hour, folded into the mean load of their hour.

use super::stamps::{CLOCK_HINT, HOUR, Reading, Series, places, written};
use crate::import::draft::Entry;
use crate::model::table::{Kind, Value};
use crate::words::counted;

/// Leaves one reading for each hour, whose entry holds its load. Returns for each entry whether it
/// was folded into another.
pub fn fold(series: &mut Series, entries: &mut [Entry], say: &mut impl FnMut(&str)) -> Vec<bool> {
    let mut is_folded = vec![false; entries.len()];
    let Some(first) = entries.first().filter(|_| series.step < HOUR) else { return is_folded };
    let ([.., start], mw) = (places(), Kind::Load.position("mw"));
    // The second of the field's units is MWh.
    let is_energy = first.layout.header.scales[mw].as_ref().is_some_and(|scale| scale.choice == 1);
    let on_the_hour = |reading: &Reading| {
        let past = reading.local.rem_euclid(HOUR);
        Reading { instant: reading.instant - past, local: reading.local - past, ..*reading }
    };
    let (whole, mut hours, mut partial) = ((HOUR / series.step) as usize, Vec::new(), Vec::new());
    for steps in
        series.readings.chunk_by(|one, next| on_the_hour(one).instant == on_the_hour(next).instant)
    {
        for pair in steps.windows(2).filter(|pair| pair[0].instant == pair[1].instant) {
            let first = entries[pair[0].entry].record.row.number;
            let reason =
                format!("it is repeated: row {first} has the same time. Remove one. {CLOCK_HINT}");
            entries[pair[1].entry].record.refuse(start, reason);
        }
        if steps.len() < whole && is_energy {
            let reason = format!(
                "its hour has {} of {whole} steps, so its energy is not known. Add the others",
                steps.len()
            );
            entries[steps[0].entry].record.refuse(start, reason);
        }
        // A bad row stands for its hour, which so cannot be taken without it.
        let is_bad = |step: &&Reading| !entries[step.entry].record.faults.is_empty();
        let hour = on_the_hour(steps.iter().find(is_bad).unwrap_or(&steps[0]));
        for step in steps.iter().filter(|step| step.entry != hour.entry && !is_bad(step)) {
            is_folded[step.entry] = true;
        }
        let sum: f64 =
            steps.iter().filter_map(|step| entries[step.entry].record.values[mw].number()).sum();
        entries[hour.entry].record.values[mw] =
            Value::Number(if is_energy { sum } else { sum / steps.len() as f64 });
        partial.extend((steps.len() < whole).then_some(hour.local));
        hours.push(hour);
    }
    let length = match series.step {
        ..60 => counted(series.step as usize, "second"),
        step => counted(step as usize / 60, "minute"),
    };
    let taken = if is_energy { "total energy" } else { "mean" };
    say(&format!("comes in steps of {length}, and each hour was given their {taken}"));
    if let Some(first) = partial.first().filter(|_| !is_energy) {
        say(&format!(
            "lacks some steps in {}, first at {}. The mean is of those that are there",
            counted(partial.len(), "hour"),
            written(*first)
        ));
    }
    series.readings = hours;
    is_folded
}
