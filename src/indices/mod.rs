//! Reliability indices from outage history.
