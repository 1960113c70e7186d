//! The multiple-choice knapsack with several rows.
