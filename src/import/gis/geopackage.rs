//! The tables of a GeoPackage, which is an SQLite file.

use std::path::Path;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags, OptionalExtension};

use super::layer::{Cell, Feature, Layer, Rows, Visit, Wanted, damaged};
use super::shape::Shape;
use crate::error::Result;

struct Table {
    connection: Connection,
    name: String,
    title: String,
    columns: Vec<String>,
    geometry: Option<usize>,
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// Only a stored table is read. A view or a computed column could take any time.
pub fn layer(path: &Path, name: &str) -> Result<Option<Layer<'static>>> {
    let open = || -> rusqlite::Result<Option<Table>> {
        let connection = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        connection.execute_batch("PRAGMA trusted_schema = off; PRAGMA cell_size_check = on")?;
        let sql = "SELECT name FROM sqlite_schema
                   WHERE type = 'table' AND rootpage > 0 AND name = ?1 COLLATE NOCASE";
        let Some(name) =
            connection.query_row(sql, [name], |row| row.get::<_, String>(0)).optional()?
        else {
            return Ok(None);
        };
        let columns: Vec<(String, String)> = connection
            .prepare("SELECT name, upper(type) FROM pragma_table_info(?1)")?
            .query_map([&name], |row| Ok((row.get(0)?, row.get(1)?)))?
            .collect::<rusqlite::Result<_>>()?;
        let geometry = columns.iter().position(|(_, form)| {
            ["GEOMETRY", "POINT", "LINESTRING", "CURVE"].iter().any(|shape| form.contains(shape))
        });
        let title = format!("{}, layer {name}", path.display());
        let columns = columns.into_iter().map(|(name, _)| name).collect();
        Ok(Some(Table { connection, name, title, columns, geometry }))
    };
    let table = open().map_err(|error| damaged(&path.display().to_string(), error))?;
    Ok(table.map(|table| Layer::new(table.title.clone(), table.columns.clone(), table)))
}

impl Rows for Table {
    fn each(&self, wanted: &Wanted, feature: &mut Feature, visit: &mut Visit) -> Result<()> {
        let broken = |error: rusqlite::Error| damaged(&self.title, error);
        let geometry = self.geometry.filter(|_| wanted.shape);
        let places = (0..self.columns.len()).filter(|&place| wanted.columns[place]);
        let places: Vec<usize> = places.chain(geometry).collect();
        let list: String =
            places.iter().map(|&place| quoted(&self.columns[place]) + ", ").collect();
        let table = quoted(&self.name);
        let highest = format!("SELECT max(rowid) FROM {table}");
        let highest: f64 = self.connection.query_row(&highest, [], |row| row.get(0)).unwrap_or(1.0);
        let sql = format!("SELECT {list} rowid FROM {table} NOT INDEXED");
        let mut statement = self.connection.prepare(&sql).map_err(broken)?;
        let (mut rows, mut last) = (statement.query([]).map_err(broken)?, None);
        while let Some(row) = rows.next().map_err(broken)? {
            let number: i64 = row.get(places.len()).map_err(broken)?;
            // Pages that point back to earlier ones would be read without end.
            if last.replace(number) >= Some(number) {
                return Err(damaged(&self.title, format!("row {number} is out of order")));
            }
            feature.start(number.unsigned_abs());
            for (column, &place) in places.iter().enumerate() {
                match row.get_ref(column).map_err(broken)? {
                    ValueRef::Blob(blob) if Some(place) == geometry => {
                        feature.shape = Shape::of_geopackage(blob);
                    }
                    ValueRef::Null | ValueRef::Blob(_) => feature.cells[place] = Cell::Empty,
                    ValueRef::Real(number) => feature.cells[place] = Cell::Number(number),
                    ValueRef::Integer(whole) => match i32::try_from(whole) {
                        Ok(small) => feature.cells[place] = Cell::Number(small.into()),
                        Err(_) => feature.set_text(place, &whole.to_string()),
                    },
                    ValueRef::Text(text) => feature.set_text(place, &String::from_utf8_lossy(text)),
                }
            }
            visit(feature, number as f64 / highest)?;
        }
        Ok(())
    }
}
