//! The hours that a system's load lacks.

use std::collections::BTreeMap;

use super::stamps::{CLOCK_HINT, HOUR, places, written};
use crate::import::draft::{Draft, Standing};
use crate::import::read::Fault;
use crate::model::table::Kind;

/// Each gap, with an entry beside it.
pub fn gaps(draft: &Draft) -> Vec<(usize, Fault)> {
    let [system, hour, start] = places();
    let mut systems: BTreeMap<&str, Vec<Standing>> = BTreeMap::new();
    for row in draft.standing(Kind::Load) {
        systems.entry(row.text(system)).or_default().push(row);
    }
    let mut gaps = Vec::new();
    for (name, mut rows) in systems {
        let Some(any_entry) = rows.iter().find_map(|row| row.entry) else { continue };
        rows.sort_by_key(|row| row.values[hour].whole());
        let mut before: Option<Standing> = None;
        for row in rows {
            let Some(number) = row.values[hour].whole() else {
                // Its own fault is reported, and it may be the hour that would seem to be missing.
                if draft.skip_bad {
                    gaps.push((
                        any_entry,
                        Fault {
                            place: None,
                            reason: format!("the hours of {name} cannot be numbered"),
                        },
                    ));
                }
                break;
            };
            let expected = before.and_then(|before| before.values[hour].whole()).unwrap_or(0) + 1;
            if number > expected {
                let index =
                    row.entry.or(before.and_then(|before| before.entry)).unwrap_or(any_entry);
                let is_timed = draft.entries(Kind::Load)[index].layout.header.has(start)
                    && row.values[start].whole().is_some();
                let reason = match (
                    before.and_then(|before| before.values[start].whole()).filter(|_| is_timed),
                    number - expected,
                ) {
                    (Some(last), 1) => format!(
                        "a gap: {name} has no load for {}. Add the missing hour. {CLOCK_HINT}",
                        written(last + HOUR)
                    ),
                    (Some(last), count) => format!(
                        "a gap: {name} has no load for the {count} hours from {}. Add the missing \
                         hours",
                        written(last + HOUR)
                    ),
                    (None, 1) => format!(
                        "a gap: {name} has no load for hour {expected}. Add the missing hour"
                    ),
                    (None, _) => format!(
                        "a gap: {name} has no load for hours {expected} to {}. Add the missing \
                         hours",
                        number - 1
                    ),
                };
                gaps.push((
                    index,
                    Fault { place: Some(if is_timed { start } else { hour }), reason },
                ));
            }
            before = Some(row);
        }
    }
    gaps
}
