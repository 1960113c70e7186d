//! The kinds of table that can be imported. Reading, storing, templates and the manual all follow
//! this one declaration.

mod field;
mod fields;
mod kind;
mod rows;

pub use field::{Field, Form};
pub use kind::Kind;
pub use rows::{Changes, Counts, StoredRow, Value};
