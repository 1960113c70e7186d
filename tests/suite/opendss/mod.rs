//! OpenDSS models.
