//! The published distribution methods.
