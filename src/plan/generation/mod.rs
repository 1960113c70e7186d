//! Which week each unit goes out.
