//! Small dense algebra on slices, in place, since the search does it at every node. Matrices are
//! square and stored row by row.

use crate::numerics::vectors::dot;

/// Updates a matrix's inverse after its column `slot` is replaced by one whose product with the
/// old inverse is `image`.
pub fn replace_column(inverse: &mut [f64], slot: usize, image: &[f64]) {
    let size = image.len();
    inverse[slot * size..][..size].iter_mut().for_each(|entry| *entry /= image[slot]);
    for row in (0..size).filter(|&row| row != slot && image[row] != 0.0) {
        add_row(inverse, size, row, -image[row], slot);
    }
}

/// Adds a multiple of the row `from` to another.
pub fn add_row(matrix: &mut [f64], size: usize, row: usize, factor: f64, from: usize) {
    for column in 0..size {
        matrix[row * size + column] += factor * matrix[from * size + column];
    }
}

/// Replaces the lower triangle of a covariance by its Cholesky factor.
pub fn factor(matrix: &mut [f64], size: usize) {
    for row in 0..size {
        let variance = matrix[row * size + row];
        for column in 0..=row {
            let rest = matrix[row * size + column]
                - dot(&matrix[row * size..][..column], &matrix[column * size..][..column]);
            matrix[row * size + column] = match column == row {
                true => rest.max(variance * 1e-12).max(1e-200).sqrt(),
                false => rest / matrix[column * size + column],
            };
        }
    }
}

/// Divides `values` by a Cholesky factor, which leaves them in independent units of one deviation.
#[inline]
pub fn whiten(factor: &[f64], values: &mut [f64]) {
    let size = values.len();
    for row in 0..size {
        values[row] = (values[row] - dot(&factor[row * size..][..row], &values[..row]))
            / factor[row * size + row];
    }
}
