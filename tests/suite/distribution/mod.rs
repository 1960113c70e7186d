mod brute_force;
mod command;
mod figures;
mod knapsack;
mod questions;
mod review;
