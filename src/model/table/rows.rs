//! Rows on their way into the store.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};

/// Flags are 0 or 1, dates are text, and stored moments are whole seconds on the local clock.
#[derive(Debug, Clone, Default, PartialEq)]
pub enum Value {
    #[default]
    Empty,
    Whole(i64),
    /// Always finite.
    Number(f64),
    Text(String),
    /// As read, with its seconds east of UTC if the file gives them.
    Moment {
        local: i64,
        offset: Option<i32>,
    },
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Empty => state.write_u8(0),
            Self::Whole(whole) | Self::Moment { local: whole, .. } => state.write_i64(*whole),
            // Adding zero makes -0.0 hash as 0.0, which it equals.
            Self::Number(number) => state.write_u64((number + 0.0).to_bits()),
            Self::Text(text) => text.hash(state),
        }
    }
}

impl Value {
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Empty)
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub fn whole(&self) -> Option<i64> {
        if let Self::Whole(whole) | Self::Moment { local: whole, .. } = self {
            Some(*whole)
        } else {
            None
        }
    }

    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self {
            Some(*number)
        } else {
            self.whole().map(|whole| whole as f64)
        }
    }
}

/// A row in the store, with one value for each field of its kind.
#[derive(Debug, Clone)]
pub struct StoredRow {
    pub row_id: i64,
    pub import_id: i64,
    pub values: Vec<Value>,
}

/// What to write to one table. An update is a new row and a superseded one.
#[derive(Debug, Default)]
pub struct Changes {
    pub new_rows: Vec<Vec<Value>>,
    /// The places of those new rows that update none.
    pub added: Vec<usize>,
    pub superseded: Vec<i64>,
    /// The imports whose rows this one repeats or corrects.
    pub rests_on: BTreeSet<i64>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Counts {
    pub added: i64,
    pub updated: i64,
    pub unchanged: i64,
    pub removed: i64,
    pub rejected: i64,
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.added += other.added;
        self.updated += other.updated;
        self.unchanged += other.unchanged;
        self.removed += other.removed;
        self.rejected += other.rejected;
    }
}
