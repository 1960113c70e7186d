//! The kinds of table that can be imported. Reading, storing, templates and the manual all follow
//! this one declaration.
//!
//! Start at `kind`, which lists the tables and their keys. `fields` has each table's columns,
//! `field` says how one is declared, `names` which of them join the tables, and `rows` holds their
//! values.

mod field;
mod fields;
mod kind;
mod names;
mod rows;

pub use field::{Field, Form};
pub use kind::Kind;
pub use names::{NameColumn, Named, Role};
pub use rows::{Changes, Counts, StoredRow, Value};
