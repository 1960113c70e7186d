//! A mixed-integer linear model, in the one form that the solvers and the file writers read.

/// Minimises the sum of each column's value times its `objective`.
#[derive(Debug, Clone, Default)]
pub struct Model {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

/// A variable that is at least zero.
#[derive(Debug, Clone)]
pub struct Column {
    pub name: String,
    pub objective: f64,
    pub is_binary: bool,
}

#[derive(Debug, Clone)]
pub struct Row {
    pub name: String,
    /// Each column at most once.
    pub terms: Terms,
    pub sense: Sense,
    pub bound: f64,
}

/// Columns and their coefficients.
pub type Terms = Vec<(usize, f64)>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sense {
    AtMost,
    Equal,
}

impl Model {
    pub fn binary(&mut self, name: String) -> usize {
        self.columns.push(Column { name, objective: 0.0, is_binary: true });
        self.columns.len() - 1
    }

    pub fn continuous(&mut self, name: String) -> usize {
        self.columns.push(Column { name, objective: 0.0, is_binary: false });
        self.columns.len() - 1
    }

    /// Adds up the terms of a column that is named more than once.
    pub fn require(&mut self, name: String, mut terms: Terms, sense: Sense, bound: f64) {
        terms.sort_by_key(|(column, _)| *column);
        terms.dedup_by(|later, first| {
            let is_same = later.0 == first.0;
            if is_same {
                first.1 += later.1;
            }
            is_same
        });
        terms.retain(|(_, coefficient)| *coefficient != 0.0);
        self.rows.push(Row { name, terms, sense, bound });
    }

    /// Requires exactly one of these binaries.
    pub fn choose_one(&mut self, name: String, binaries: impl IntoIterator<Item = usize>) {
        self.require(
            name,
            binaries.into_iter().map(|column| (column, 1.0)).collect(),
            Sense::Equal,
            1.0,
        );
    }

    pub fn minimise(&mut self, terms: &[(usize, f64)]) {
        self.columns.iter_mut().for_each(|column| column.objective = 0.0);
        for &(column, coefficient) in terms {
            self.columns[column].objective += coefficient;
        }
    }

    pub fn objective(&self, values: &[f64]) -> f64 {
        self.columns.iter().zip(values).map(|(column, value)| column.objective * value).sum()
    }

    pub fn binaries(&self) -> usize {
        self.columns.iter().filter(|column| column.is_binary).count()
    }
}
