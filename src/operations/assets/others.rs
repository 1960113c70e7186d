//! The transmission lines and generating units, which are assets too.

use crate::error::Result;
use crate::report::{Block, Cell, Column, Deed, Format, Table};
use crate::row;
use crate::store::Store;

/// A table for each of the two, if the database has any.
pub fn blocks(store: &Store) -> Result<Vec<Block>> {
    let mut blocks = vec![lines(store)?, generators(store)?];
    blocks.retain(|(count, _)| *count > 0);
    Ok(blocks.into_iter().map(|(_, block)| block).collect())
}

/// Lets each row be edited. `key` names the columns that tell a row of the stored table `kind`.
pub fn editable(
    table: Table,
    kind: &'static str,
    key: &'static [&'static str],
    fixed: Option<String>,
) -> Table {
    let listed = table.clone();
    table.with_deeds(move |row, deed| {
        let cells = listed.rows.row(row);
        let part = |field: &&str| match &cells[listed.position(field)?] {
            Cell::Text(name) => Some(format!("--where={field}={name}")),
            _ => None,
        };
        let key =
            key.iter().map(part).collect::<Option<Vec<_>>>().filter(|_| deed == Deed::Edit)?;
        Some([kind.to_string()].into_iter().chain(fixed.clone()).chain(key).collect())
    })
}

fn lines(store: &Store) -> Result<(usize, Block)> {
    let columns = vec![
        Column::text("line"),
        Column::new("failures", "faults", Format::Count),
        Column::new("observed_years", "in years", Format::Significant(3)),
        Column::new("inspection_days", "inspected every (days)", Format::Count),
        Column::new("base_payment", "paid a month", Format::Money),
    ];
    let rows = store.lines(None)?.into_iter().map(|line| {
        row![
            line.name,
            line.failures.count,
            line.observed_years,
            line.inspection_days,
            line.base_payment
        ]
    });
    let table = editable(Table::new(columns, rows.collect()), "lines", &["line"], None);
    Ok((table.count(), Block::table("Lines", table).key("lines")))
}

fn generators(store: &Store) -> Result<(usize, Block)> {
    let columns = vec![
        Column::text("system"),
        Column::text("unit"),
        Column::new("capacity_mw", "MW", Format::Count),
        Column::new("forced_outage_rate", "forced out", Format::Percent(1)),
        Column::new("cost_per_mwh", "a MWh", Format::Decimals(2)),
        Column::new("maintenance_weeks", "weeks of work", Format::Count),
        Column::text("plant"),
    ];
    let mut rows = Vec::new();
    for system in store.names("SYSTEM")? {
        rows.extend(store.units(&system)?.into_iter().map(|unit| {
            row![
                &system,
                unit.name,
                unit.capacity_mw,
                unit.forced_outage_rate,
                unit.cost_per_mwh,
                unit.maintenance_weeks,
                unit.plant
            ]
        }));
    }
    let table = editable(Table::new(columns, rows), "generators", &["system", "unit"], None);
    Ok((table.count(), Block::table("Generators", table).key("generators")))
}
