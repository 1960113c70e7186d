//! Generator schedules.
