//! A report's main table as GeoJSON (RFC 7946): one feature for each row, at its `x` and `y`.

use std::io::{self, Write};

use serde_json::json;

use crate::report::{Cell, Figures, Report, Table};
use crate::words::counted;

fn position(table: &Table, row: &[Cell]) -> Option<[f64; 2]> {
    Some([row[table.position("x")?].number()?, row[table.position("y")?].number()?])
}

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    write!(out, r#"{{"type":"FeatureCollection","name":{},"features":["#, json!(report.title))?;
    if let Some(table) = report.main_table() {
        // A GIS has no column for a series.
        let keyed = table.keyed();
        for (index, row) in table.iter().enumerate() {
            let plain = keyed.iter().filter(|column| !matches!(row[**column], Cell::Series(_)));
            let properties: Figures = plain
                .map(|column| (table.columns[*column].key.clone(), row[*column].to_json()))
                .collect();
            let geometry =
                position(table, &row).map(|at| json!({ "type": "Point", "coordinates": at }));
            let feature =
                json!({ "type": "Feature", "geometry": geometry, "properties": properties });
            write!(out, "{}\n{feature}", if index == 0 { "" } else { "," })?;
        }
    }
    writeln!(out, "\n]}}")
}

/// What a GIS will not show as the user may expect.
pub fn omissions(report: &Report) -> Vec<String> {
    let Some(table) = report.main_table() else { return Vec::new() };
    let (mut unplaced, mut is_projected) = (0, false);
    for row in table.iter() {
        match position(table, &row) {
            Some([x, y]) => is_projected |= x.abs() > 180.0 || y.abs() > 90.0,
            None => unplaced += 1,
        }
    }
    let unplaced = (unplaced > 0).then(|| {
        format!("No position is known for {}, so those have no geometry", counted(unplaced, "row"))
    });
    let projected = is_projected.then(|| {
        "The positions are not degrees, so tell your GIS which projection they are in".to_string()
    });
    unplaced.into_iter().chain(projected).collect()
}
