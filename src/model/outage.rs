//! An interruption of supply.
