//! A feeder from an OpenDSS model.
