//! One group's failures in time.

use crate::calibrate::incidents::Tally;
use crate::calibrate::{DAYS_A_YEAR, Window};
use crate::model::outage::{SECONDS_A_DAY, midnight};

/// Fewer groups of known size than this say nothing about the rate for each unit of size.
const FEWEST_SIZED_PEERS: usize = 3;

const SECONDS_A_YEAR: f64 = SECONDS_A_DAY as f64 * DAYS_A_YEAR;

/// A group's failures, watched from time 0.
#[derive(Debug, Clone, Default)]
pub struct Series {
    pub group: String,
    /// In years, the earliest first.
    pub times: Vec<f64>,
    /// Its length or quantity, if known and above zero.
    pub size: Option<f64>,
    pub restoration_hours: Tally,
    /// Only its peers' rates need it: it gets no fit of its own.
    pub is_peer_only: bool,
    /// It is a whole utility, whose rate drifts less than a feeder's.
    pub is_system: bool,
}

impl Series {
    /// `waits` are the seconds from the window's start to the first failure, and from each to the
    /// next.
    pub fn times_from(waits: &[i64]) -> Vec<f64> {
        let time = |offset: &mut i64, wait: &i64| {
            *offset += wait;
            Some(*offset as f64 / SECONDS_A_YEAR)
        };
        waits.iter().scan(0, time).collect()
    }

    /// The reverse, from starts on the local clock in rising order. It is the compact form.
    pub fn waits_from(window: Window, starts: impl IntoIterator<Item = i64>) -> Vec<i64> {
        let mut last = midnight(window.from);
        starts.into_iter().map(|start| start - std::mem::replace(&mut last, start)).collect()
    }

    /// Its failures on the local clock, in seconds.
    pub fn starts(&self, window: Window) -> impl Iterator<Item = i64> {
        let origin = midnight(window.from);
        self.times.iter().map(move |time| origin + (time * SECONDS_A_YEAR).round() as i64)
    }

    /// Whether those of known size are enough to give a rate for each unit of it.
    pub(super) fn can_pool_by_size(series: &[Self]) -> bool {
        let mut sized = series.iter().filter(|one| one.size.is_some());
        sized.clone().count() >= FEWEST_SIZED_PEERS.min(series.len())
            && sized.any(|one| !one.times.is_empty())
    }
}
