//! A section's device must be one that can stand there, and a tie must lead somewhere.

use std::collections::BTreeSet;

use super::{Checker, names, places};
use crate::import::read::spelling::brief;
use crate::model::device::Device;
use crate::model::table::Kind;
use crate::words::some_of;

impl Checker<'_> {
    pub(super) fn devices(&mut self) {
        let [parent, device] = places(Kind::Sections, ["parent", "device_type"]);
        let mut unknown = BTreeSet::new();
        for row in
            self.new_rows(Kind::Sections).into_iter().filter(|row| !row.text(device).is_empty())
        {
            match Device::named(row.text(device)) {
                Some(Device::Switch) if row.text(parent).is_empty() => {
                    let reason = "a switch cannot be at the source, since nothing would trip for a \
                                  failure. Make it a breaker, or give it a parent";
                    self.refuse(Kind::Sections, row, device, reason.into());
                }
                Some(_) => {}
                None => drop(unknown.insert(brief(row.text(device)))),
            }
        }
        if !unknown.is_empty() {
            self.warnings.insert(format!(
                "unknown device_type, taken to protect: {}. Known ones are breaker, recloser, \
                 sectionaliser, fuse and switch",
                some_of(unknown)
            ));
        }
    }

    pub(super) fn ties(&mut self) {
        let [feeder, section, other] = places(Kind::Ties, ["feeder", "section", "to_feeder"]);
        let rows = self.new_rows(Kind::Ties);
        if rows.is_empty() {
            return;
        }
        let (sections, mut own) = (names(self.draft, Kind::Sections), BTreeSet::new());
        for row in rows {
            let (within, name) = (row.text(feeder), row.text(section));
            self.known_section(Kind::Ties, row, &sections);
            if row.text(other) == within {
                own.insert(format!("{} of {}", brief(name), brief(within)));
            }
        }
        if !own.is_empty() {
            self.warnings.insert(format!(
                "a tie to its own feeder fails with it, so is left out of every figure: {}",
                some_of(own)
            ));
        }
    }
}
