//! Maintenance, line events and generator outages must agree with what they are about.

use std::collections::BTreeSet;

use super::{Checker, names, places};
use crate::import::draft::{Entry, Standing};
use crate::import::read::spelling::some_of;
use crate::import::{Draft, Names};
use crate::model::table::{Kind, Named, Value};

/// Gives the action of each piece of work the spelling that its asset's type has for it.
pub(super) fn settle_actions(draft: &mut Draft, spellings: &mut Names) {
    if spellings.is_exact() || draft.entries(Kind::Maintenance).is_empty() {
        return;
    }
    let [feeder, asset, action] = places(Kind::Maintenance, ["feeder", "equipment", "action"]);
    let [equipment, actions] = [Kind::Equipment, Kind::Actions].map(|kind| names(draft, kind));
    let own_type = Kind::Equipment.position("type");
    let meant = |entry: &Entry| {
        let text = |place: usize| entry.record.values[place].text();
        let known = actions.get(equipment.get(text(feeder)?)?.get(text(asset)?)?.text(own_type))?;
        let name = text(action).filter(|name| !known.contains_key(name))?;
        let mut alike = known.keys().filter(|known| known.to_lowercase() == name.to_lowercase());
        let only = alike.next().filter(|_| alike.next().is_none())?;
        spellings.respelt(Named::Action, name, only);
        Some(Value::Text(only.to_string()))
    };
    let meant: Vec<Option<Value>> = draft.entries(Kind::Maintenance).iter().map(meant).collect();
    for (entry, meant) in draft.entries.entry(Kind::Maintenance).or_default().iter_mut().zip(meant)
    {
        if let Some(meant) = meant {
            entry.record.values[action] = meant;
        }
    }
}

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
