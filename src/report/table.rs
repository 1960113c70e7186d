//! Tables whose rows are made on demand, so that a million of them cost nothing until read.

use std::ops::Range;
use std::sync::Arc;

use super::{Cell, Format, Report};

#[derive(Debug, Clone)]
pub struct Column {
    /// Its name in JSON and CSV. A column with an empty key is for people only.
    pub key: String,
    /// Its heading, with the unit. A column with an empty title is for JSON and CSV only.
    pub title: String,
    pub format: Format,
}

impl Column {
    pub fn new(key: impl Into<String>, title: impl Into<String>, format: Format) -> Self {
        Self { key: key.into(), title: title.into(), format }
    }

    /// A column of text whose heading is its key.
    pub fn text(key: &str) -> Self {
        Self::new(key, key.replace('_', " "), Format::Text)
    }
}

pub trait Rows: Send + Sync {
    fn count(&self) -> usize;

    fn row(&self, index: usize) -> Vec<Cell>;

    fn range(&self, range: Range<usize>) -> Vec<Vec<Cell>> {
        range.map(|index| self.row(index)).collect()
    }

    /// These rows filtered (every word must occur in the row) and sorted by a column, descending
    /// if the flag is set. Only a source that can do better than a scan provides it.
    fn arranged(&self, _filter: &str, _sort: Option<(usize, bool)>) -> Option<Arc<dyn Rows>> {
        None
    }
}

impl Rows for Vec<Vec<Cell>> {
    fn count(&self) -> usize {
        self.len()
    }

    fn row(&self, index: usize) -> Vec<Cell> {
        self[index].clone()
    }
}

struct Computed<F>(usize, F);

impl<F: Fn(usize) -> Vec<Cell> + Send + Sync> Rows for Computed<F> {
    fn count(&self) -> usize {
        self.0
    }

    fn row(&self, index: usize) -> Vec<Cell> {
        self.1(index)
    }
}

/// Something that a key can do to the row in hand.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Deed {
    /// Plan again with this job. Its words are added to the run's settings, like those of `Forbid`.
    Force,
    Forbid,
    /// Record the job as done. Its words are those of `done`.
    Done,
    /// Change the stored row. Its words are the table and the key, as `edit` takes them.
    Edit,
}

/// When the screens show what a row opens, beside the table.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Preview {
    /// It costs too much to make at every move, so a wide window shows only the row itself.
    #[default]
    Never,
    WhenWide,
    Always,
}

type Deeds = dyn Fn(usize, Deed) -> Option<Vec<String>> + Send + Sync;

/// Put the columns in order of importance: a narrow screen shows the first ones.
#[derive(Clone)]
pub struct Table {
    pub columns: Vec<Column>,
    pub rows: Arc<dyn Rows>,
    /// What opening a row shows.
    pub details: Option<Arc<dyn Fn(usize) -> Report + Send + Sync>>,
    pub preview: Preview,
    /// The words that do a deed to a row, if it applies there.
    pub deeds: Option<Arc<Deeds>>,
    /// For a tree that can be folded: each row's depth. Those below a row follow it.
    pub depths: Option<Arc<[usize]>>,
}

impl Table {
    pub fn new(columns: Vec<Column>, rows: Vec<Vec<Cell>>) -> Self {
        Self::over(columns, Arc::new(rows))
    }

    pub fn over(columns: Vec<Column>, rows: Arc<dyn Rows>) -> Self {
        Self { columns, rows, details: None, preview: Preview::Never, deeds: None, depths: None }
    }

    pub fn computed(
        columns: Vec<Column>,
        count: usize,
        row: impl Fn(usize) -> Vec<Cell> + Send + Sync + 'static,
    ) -> Self {
        Self::over(columns, Arc::new(Computed(count, row)))
    }

    pub fn opening(mut self, details: impl Fn(usize) -> Report + Send + Sync + 'static) -> Self {
        self.details = Some(Arc::new(details));
        self
    }

    pub fn previewed(self, preview: Preview) -> Self {
        Self { preview, ..self }
    }

    pub fn with_deeds(
        self,
        deeds: impl Fn(usize, Deed) -> Option<Vec<String>> + Send + Sync + 'static,
    ) -> Self {
        Self { deeds: Some(Arc::new(deeds)), ..self }
    }

    /// The rows in falling order of the column with this key.
    pub fn greatest_first(&self, key: &str) -> Self {
        let Some(column) = self.position(key) else { return self.clone() };
        let mut rows: Vec<(usize, Vec<Cell>)> = self.iter().enumerate().collect();
        rows.sort_by(|(_, one), (_, other)| other[column].compare(&one[column]));
        self.picking(rows.into_iter().map(|(place, _)| place).collect())
    }

    /// These rows, in this order. Each still opens what it did.
    pub fn picking(&self, picked: Vec<usize>) -> Self {
        let (picked, rows): (Arc<[usize]>, _) = (picked.into(), self.rows.clone());
        let places = picked.clone();
        let mut table = Self::computed(self.columns.clone(), picked.len(), move |index| {
            rows.row(places[index])
        });
        if let Some(details) = self.details.clone() {
            let places = picked.clone();
            table = table.opening(move |index| details(places[index]));
        }
        if let Some(deeds) = self.deeds.clone() {
            table = table.with_deeds(move |index, deed| deeds(picked[index], deed));
        }
        table.previewed(self.preview)
    }

    pub fn count(&self) -> usize {
        self.rows.count()
    }

    /// Every row, fetched a few thousand at a time.
    pub fn iter(&self) -> impl Iterator<Item = Vec<Cell>> + '_ {
        const BATCH: usize = 4096;
        let count = self.count();
        (0..count)
            .step_by(BATCH)
            .flat_map(move |first| self.rows.range(first..count.min(first + BATCH)))
    }

    /// The positions of the columns that people see.
    pub fn shown(&self) -> Vec<usize> {
        (0..self.columns.len()).filter(|index| !self.columns[*index].title.is_empty()).collect()
    }

    /// The positions of the columns that programs see.
    pub fn keyed(&self) -> Vec<usize> {
        (0..self.columns.len()).filter(|index| !self.columns[*index].key.is_empty()).collect()
    }

    pub fn position(&self, key: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.key == key)
    }
}
