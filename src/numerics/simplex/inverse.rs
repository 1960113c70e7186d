//! The inverse of a basis, held in full. Its many zeros are skipped, not stored apart.

use super::{product, sparse};

/// Entries smaller than this are rounding.
const NOISE: f64 = 1e-13;

#[derive(Debug, Default)]
pub struct Inverse {
    rows: Vec<Vec<f64>>,
    /// Each row's squared length.
    weights: Vec<f64>,
}

impl Inverse {
    pub fn row(&self, position: usize) -> &[f64] {
        &self.rows[position]
    }

    pub fn weight(&self, position: usize) -> f64 {
        self.weights[position]
    }

    /// For the basis of the rows' activities, which is minus the identity.
    pub fn reset(&mut self) {
        for (position, row) in self.rows.iter_mut().enumerate() {
            row.fill(0.0);
            row[position] = -1.0;
        }
        self.weights.fill(1.0);
    }

    /// Takes in a new row, with these coefficients on the basic variables, and its activity.
    pub fn border(&mut self, coefficients: &[f64]) {
        let mut row = self.combine_rows(coefficients);
        row.push(-1.0);
        self.rows.iter_mut().for_each(|row| row.push(0.0));
        self.weights.push(row.iter().map(|entry| entry * entry).sum());
        self.rows.push(row);
    }

    pub fn combine_rows(&self, factors: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.rows.len()];
        for (row, factor) in self.rows.iter().zip(factors).filter(|(_, factor)| **factor != 0.0) {
            sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum += factor * entry);
        }
        sum
    }

    pub fn times(&self, column: &[(usize, f64)]) -> Vec<f64> {
        self.rows.iter().map(|row| product(column, row)).collect()
    }

    /// Puts in the basis the column whose product with the inverse is `direction`. Returns the work
    /// done.
    pub fn replace(&mut self, position: usize, direction: &[f64]) -> u64 {
        let scale = 1.0 / direction[position];
        self.rows[position]
            .iter_mut()
            .for_each(|entry| *entry = if entry.abs() < NOISE { 0.0 } else { *entry * scale });
        let pivot = sparse(&self.rows[position]);
        let length: f64 = pivot.iter().map(|(_, entry)| entry * entry).sum();
        let mut work = 0;
        for (index, (row, factor)) in self.rows.iter_mut().zip(direction).enumerate() {
            if index != position && factor.abs() > NOISE {
                let mut overlap = 0.0;
                for (column, entry) in &pivot {
                    overlap += row[*column] * entry;
                    row[*column] -= factor * entry;
                }
                self.weights[index] =
                    (self.weights[index] + factor * (factor * length - 2.0 * overlap)).max(1e-4);
                work += 4 * pivot.len() as u64;
            }
        }
        self.weights[position] = length;
        work
    }
}
