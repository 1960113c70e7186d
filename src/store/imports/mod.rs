//! Writing imports in batches, and undoing them.
