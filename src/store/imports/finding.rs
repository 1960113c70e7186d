//! Finding stored rows and names by their values.

use std::ops::RangeInclusive;

use rusqlite::{params, params_from_iter};

use super::{selection, stored_row};
use crate::error::Result;
use crate::model::table::{Kind, NameColumn, Named, Role, StoredRow, Value};
use crate::store::Store;

/// A history longer than this is not read through for the assets that it names.
const MOST_OUTAGES_SEARCHED: i64 = 500_000;

impl Store {
    /// At most `most` rows that have these values, by the places of their fields. With
    /// `ignores_case`, plain letters match in either case.
    pub fn rows_where(
        &self,
        kind: Kind,
        values: &[(usize, Value)],
        ignores_case: bool,
        most: usize,
    ) -> Result<Vec<StoredRow>> {
        let collation = if ignores_case { " COLLATE NOCASE" } else { "" };
        let test = |(place, _): &(usize, Value)| {
            format!(" AND \"{}\" IS ?{collation}", kind.fields()[*place].name)
        };
        let tests: String = values.iter().map(test).collect();
        let sql = format!("{} WHERE true{tests} LIMIT {most}", selection(kind));
        let values = params_from_iter(values.iter().map(|(_, value)| value));
        let mut rows = self.rows(&sql, values, |row| stored_row(kind, row))?;
        rows.sort_unstable_by_key(|row| row.row_id);
        Ok(rows)
    }

    /// The rows that have any of these values in one field, in one pass.
    pub fn rows_with_any(
        &self,
        kind: Kind,
        place: usize,
        any: &[&Value],
    ) -> Result<Vec<StoredRow>> {
        let as_json = |value: &&Value| match value.text() {
            Some(text) => serde_json::Value::from(text),
            None => value.whole().into(),
        };
        let sql = format!(
            "{} WHERE \"{}\" IN (SELECT value FROM json_each(?1)) ORDER BY row_id",
            selection(kind),
            kind.fields()[place].name
        );
        let any = serde_json::Value::from_iter(any.iter().map(as_json)).to_string();
        self.rows(&sql, [any], |row| stored_row(kind, row))
    }

    /// The outages that start in this time, with these customers and about these minutes.
    pub fn outages_of_size(
        &self,
        starts: RangeInclusive<i64>,
        minutes: &Value,
        customers: &Value,
    ) -> Result<Vec<StoredRow>> {
        let sql = format!(
            "{} WHERE start BETWEEN ?1 AND ?2 AND abs(minutes - ?3) <= 1 AND customers IS ?4",
            selection(Kind::Outages)
        );
        self.rows(&sql, params![starts.start(), starts.end(), minutes, customers], |row| {
            stored_row(Kind::Outages, row)
        })
    }

    /// Whether the table holds anything.
    pub fn has_rows(&self, kind: Kind) -> Result<bool> {
        let sql = format!("SELECT EXISTS (SELECT 1 FROM {})", kind.name());
        Ok(self.connection.query_row(&sql, [], |row| row.get(0))?)
    }

    /// The names of one sort in every table but the outages. `within` is their feeder, type or
    /// system, for those that have one.
    pub fn spellings(&self, named: Named, within: &str) -> Result<Vec<String>> {
        self.names_in(|column| column.named == named && column.kind != Kind::Outages, within)
    }

    /// The names of one sort in the tables that define them.
    pub fn defined_names(&self, named: Named) -> Result<Vec<String>> {
        self.names_in(|column| column.named == named && column.role == Role::Defines, "")
    }

    fn names_in(&self, is_read: impl Fn(&NameColumn) -> bool, within: &str) -> Result<Vec<String>> {
        let query = |column: NameColumn| {
            let name = |place: usize| column.kind.fields()[place].name;
            let owner = column.within.map_or("''".into(), |place| format!("\"{}\"", name(place)));
            let (field, table) = (name(column.place), column.kind.name());
            format!(
                "SELECT DISTINCT \"{field}\" FROM {table} WHERE \"{field}\" NOT NULL AND {owner} = ?1"
            )
        };
        let queries: Vec<String> = NameColumn::all().filter(is_read).map(query).collect();
        self.rows(&queries.join(" UNION "), [within], |row| row.get(0))
    }

    /// The feeder and name of each asset that an outage names, unless the history is very long.
    pub fn assets_in_outages(&self) -> Result<Vec<(String, String)>> {
        let sql = "SELECT DISTINCT coalesce(feeder, ''), equipment FROM outages
                   WHERE equipment NOT NULL";
        let last = "SELECT coalesce(max(row_id), 0) FROM outage_rows";
        if self.connection.query_row(last, [], |row| row.get::<_, i64>(0))? > MOST_OUTAGES_SEARCHED
        {
            return Ok(Vec::new());
        }
        self.rows(sql, [], |row| Ok((row.get(0)?, row.get(1)?)))
    }
}
