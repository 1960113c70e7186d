//! Reading the outage history.
