mod brute_force;
mod figures;
