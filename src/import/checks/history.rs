//! Maintenance, line events and generator outages must agree with what they are about.

use std::collections::BTreeSet;

use super::{Checker, names, places};
use crate::import::draft::Standing;
use crate::import::read::spelling::some_of;
use crate::model::table::Kind;

impl Checker<'_> {
    /// History may come before the list of what it is about. Once that list is there, it must
    /// agree.
    pub(super) fn belonging(&mut self, kind: Kind, to: Kind, field: &str) {
        let (owner, name, all) = (kind.owner(), kind.position(field), names(self.draft, to));
        let owner_is = kind.fields()[owner].name;
        let mut unlisted = BTreeSet::new();
        for row in self.new_rows(kind) {
            match all.get(row.text(owner)) {
                None => drop(unlisted.insert(row.text(owner))),
                Some(known) if known.contains_key(row.text(name)) => {}
                Some(known) => {
                    let (within, hint) =
                        (row.text(owner), self.suggestion(row.text(name), known.keys()));
                    let reason = format!(
                        "unknown {field}: {owner_is} {within} has none of this name{hint}. Add it \
                         to the {} table, or correct this",
                        to.name()
                    );
                    self.refuse(kind, row, name, reason);
                }
            }
        }
        if !unlisted.is_empty() {
            self.warnings.insert(format!(
                "the {} table has nothing yet for {owner_is} {}. Check the name, or import it",
                to.name(),
                some_of(unlisted, 8)
            ));
        }
    }

    pub(super) fn maintenance(&mut self) {
        self.belonging(Kind::Maintenance, Kind::Equipment, "equipment");
        let [feeder, asset, action] = places(Kind::Maintenance, ["feeder", "equipment", "action"]);
        let [equipment, actions] =
            [Kind::Equipment, Kind::Actions].map(|kind| names(self.draft, kind));
        let own_type = Kind::Equipment.position("type");
        for row in self.new_rows(Kind::Maintenance) {
            let Some(asset) =
                equipment.get(row.text(feeder)).and_then(|known| known.get(row.text(asset)))
            else {
                continue;
            };
            if let Some(known) = actions
                .get(asset.text(own_type))
                .filter(|known| !known.contains_key(row.text(action)))
            {
                let known = some_of(known.keys().collect::<BTreeSet<_>>(), 12);
                let reason = format!(
                    "unknown action for type {}. Add it to the actions table, or give one of: \
                     {known}",
                    asset.text(own_type)
                );
                self.refuse(Kind::Maintenance, row, action, reason);
            }
        }
    }

    pub(super) fn line_events(&mut self) {
        let (lines, line) = (names(self.draft, Kind::Lines), Kind::LineEvents.owner());
        for (index, entry) in self.draft.entries(Kind::LineEvents).iter().enumerate() {
            let row = Standing { entry: Some(index), values: &entry.record.values };
            if lines.is_empty() {
                self.warnings.insert(
                    "there are no lines yet. Import the lines table before planning".into(),
                );
            } else if !lines.contains_key(row.text(line)) {
                let reason = format!(
                    "unknown line{}. Import it in the lines table first, or correct this",
                    self.suggestion(row.text(line), lines.keys())
                );
                self.refuse(Kind::LineEvents, row, line, reason);
            }
        }
    }
}
