//! Recorded beside predicted, in words and as a table.

use crate::calibrate::record::{Comparison, Pair, Record};
use crate::model::feeder::Network;
use crate::model::switching::Index;
use crate::report::{Block, Column, Format, Table};
use crate::row;
use crate::words::listed;
use crate::words::shell_word;

const ROUNDED: Format = Format::Significant(3);

/// Where the rates and the record differ by more than chance allows: how, and the cure.
pub fn warning(record: &Record, network: &Network) -> Option<String> {
    let differing = |index: Index| {
        let feeders = network.feeders.iter().zip(&record.feeders);
        feeders.filter(move |(_, own)| own.differs(index)).map(|(feeder, _)| &feeder.name)
    };
    let differs = |index: Index| record.whole.differs(index) || differing(index).next().is_some();
    let index = Index::BOTH.into_iter().find(|index| differs(*index))?;
    let name = index.name();
    let apart = listed("feeder", differing(index)).filter(|_| network.feeders.len() > 1);
    let finding = match record.whole.of(index) {
        Some(Pair { recorded, predicted: Some(predicted), differs: true }) => {
            let unit = if index == Index::Saidi { " hours" } else { "" };
            let [predicted, recorded] = [predicted, recorded].map(|figure| ROUNDED.number(figure));
            let compared = record.feeders.iter().filter(|own| own.of(index).is_some()).count();
            let among = if compared < network.feeders.len() {
                " on the feeders that have a record"
            } else {
                ""
            };
            let apart = apart.map(|feeders| format!(" It shows on {feeders}.")).unwrap_or_default();
            format!(
                "The rates predict a {name} of {predicted}{unit}{among}, but {recorded} is on record: \
                 too far apart for chance.{apart}"
            )
        }
        _ => format!(
            "The {name} on record is too far from the predicted one for chance, on {}.",
            apart?
        ),
    };
    let feeder = match network.feeders.as_slice() {
        [only] => format!(" --feeder {}", shell_word(&only.name)),
        _ => String::new(),
    };
    let is_timed = record.whole.saidi_hours.is_some_and(|pair| pair.predicted.is_some());
    let (what, flag) = match is_timed && differs(Index::Saidi) {
        true => ("rates and repair times", " --saidi"),
        false => ("rates", ""),
    };
    Some(format!(
        "{finding} Scale the {what} to the record with `gridkeep calibrate saifi{feeder}{flag} --apply`."
    ))
}

/// Nothing if neither index is on record.
pub fn block(record: &Record) -> Option<Block> {
    let columns = vec![
        Column::new("index", "", Format::Text),
        Column::new("", "index", Format::Text),
        Column::new("predicted", "predicted", ROUNDED),
        Column::new("recorded", "on record", ROUNDED),
        Column::new("differs", "", Format::Text),
        Column::new("", "apart by", Format::Text),
    ];
    let line = |index: Index| {
        let Pair { recorded, predicted, differs } = record.whole.of(index)?;
        let title = if index == Index::Saidi { "SAIDI (h)" } else { "SAIFI" };
        let verdict = predicted.map(|_| if differs { "more than chance" } else { "chance" });
        Some(row![index.name(), title, predicted, recorded, differs, verdict])
    };
    let rows: Vec<_> = Index::BOTH.into_iter().filter_map(line).collect();
    let caption = match record.window {
        Some(window) => format!("Today's rates, beside the unplanned outages of {window}."),
        None => "Today's rates, beside the figures of the feeders table.".to_string(),
    };
    (!rows.is_empty()).then(|| {
        Block::table("On record", Table::new(columns, rows)).key("record").caption(caption)
    })
}

/// The figure on record of each index.
pub fn recorded(comparison: Comparison) -> [Option<f64>; 2] {
    Index::BOTH.map(|index| Some(comparison.of(index)?.recorded))
}
