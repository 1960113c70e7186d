//! Generating units and their load.
