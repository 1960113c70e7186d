//! A feeder: a tree of sections, and the equipment in them.
