//! What trimming needs to know of each feeder.
