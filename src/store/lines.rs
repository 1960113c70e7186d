//! Transmission lines and their events.
