//! What to try when a column is missing, or seems to have been passed over.

use super::header::is_date;
use super::spelling::{brief, folded, nearest, some_of};
use super::{Header, Layout, Row, Wanted};
use crate::model::table::{Field, Form, Kind};

/// Columns that a message lists.
const MOST_COLUMNS: usize = 80;

/// Why the file cannot be read with this header, and what to try.
pub fn fault(header: &Header, wanted: &Wanted, first_row: Option<&Row>) -> Option<String> {
    if header.is_complete() {
        return None;
    }
    let columns = some_of(header.names.iter().filter(|name| !name.is_empty()), MOST_COLUMNS);
    if !header.faults.is_empty() {
        return Some(format!("{}\nThe file's columns are: {columns}", header.faults.join("\n")));
    }
    let all: Vec<&str> = wanted.fields.iter().map(|field| field.name).collect();
    let is_missing =
        |field: &&Field| header.missing.is_empty() || header.missing.contains(&field.name);
    let missing: Vec<&Field> = wanted.fields.iter().filter(is_missing).collect();
    let either = wanted.kind.and_then(Kind::either);
    let named = |field: &&Field| {
        either
            .filter(|pair| pair[0] == field.name)
            .map_or(field.name.into(), |pair| pair.join(" or "))
    };
    let is_value = |name: &String| is_date(name) || name.parse::<f64>().is_ok();
    let cure = match wanted.kind {
        _ if header.score() == 0 && header.names.iter().any(is_value) => {
            format!(
                "These look like values. Add a header row above them, with names from: {}",
                all.join(", ")
            )
        }
        Some(_) => flags_to_try(header, &missing, first_row),
        None => format!("Name them as these: {}", all.join(", ")),
    };
    let missing = some_of(missing.iter().map(named), 40);
    Some(format!("there is no column for {missing}.\nThe file's columns are: {columns}\n{cure}"))
}

fn flags_to_try(header: &Header, missing: &[&Field], first_row: Option<&Row>) -> String {
    let unused = header.unused();
    let cells =
        header.names.iter().zip(first_row.into_iter().flat_map(Row::cells)).take(MOST_COLUMNS);
    let mut dated = cells.filter(|(name, cell)| unused.contains(&name.as_str()) && is_date(cell));
    let map = |field: &&Field| {
        let by_name =
            || unused.iter().copied().find(|column| folded(column).contains(&folded(field.name)));
        let by_content = || {
            (field.form == Form::Moment)
                .then(|| dated.next())
                .flatten()
                .map(|(name, _)| name.as_str())
        };
        let column =
            nearest(field.name, unused.iter().copied()).or_else(by_name).or_else(by_content);
        format!("--map '{}={}'", field.name, column.map_or("COLUMN".into(), brief))
    };
    let maps = missing.iter().map(map).collect::<Vec<_>>().join(" ");
    match missing.iter().find(|field| field.form == Form::Text && !field.may_be_blank) {
        Some(field) => {
            format!("Try {maps}, or give every row one value with --set {}=NAME", field.name)
        }
        None => format!("Try {maps}"),
    }
}

/// For each optional field with no column, an unread one that may be it.
pub fn near_misses(header: &Header, fields: &[Field]) -> Vec<String> {
    let unused = header.unused();
    let miss = |field: &Field| {
        let name = field.name;
        let resembles = |column: &&str| match (name, folded(column)) {
            // No SAIFI can be had without it, and its headings are abbreviated in every way.
            ("customers", column) => {
                ["cust", "client", "consum"].iter().any(|stem| column.contains(stem))
            }
            (_, column) => name.len() > 4 && column.starts_with(&folded(name)),
        };
        let column = brief(
            nearest(name, unused.iter().copied())
                .or_else(|| unused.iter().copied().find(resembles))?,
        );
        Some(format!(
            "the column \"{column}\" was not read. If it is {name}, give --map '{name}={column}'"
        ))
    };
    let unread = fields
        .iter()
        .enumerate()
        .filter(|(place, _)| !header.has(*place) && !header.chosen[*place]);
    unread.filter(|_| !header.is_aneel).filter_map(|(_, field)| miss(field)).collect()
}

/// What a file of corrections lacks, if its rows are new ones.
pub fn for_new_rows(layout: &Layout) -> String {
    let header = Header { missing: layout.header.omitted.clone(), ..layout.header.clone() };
    let wanted =
        layout.kind.map_or(Wanted::list(&layout.fields), |kind| Wanted::table(kind, Vec::new()));
    fault(&header, &wanted, layout.sample.first()).unwrap_or_default()
}
