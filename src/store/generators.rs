//! Generating systems and their load.
