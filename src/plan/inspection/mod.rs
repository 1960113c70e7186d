//! How often to inspect a line.
