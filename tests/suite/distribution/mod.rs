//! Distribution plans.
