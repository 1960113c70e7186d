//! Small linear programs, with their duals.
