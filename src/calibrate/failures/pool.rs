//! The shrunk rate: what everyone's failures say about any one's.

use super::Series;
use crate::numerics::fitting::shrinkage::{Count, Peers, Shrunk};

pub(super) struct Pool {
    years: f64,
    by_group: Peers,
    by_size: Option<Peers>,
}

impl Pool {
    pub fn new(series: &[Series], years: f64) -> Self {
        let count = |one: &Series, size: f64| Count {
            events: one.times.len() as f64,
            exposure: size * years,
        };
        let sized: Vec<Count> =
            series.iter().filter_map(|one| Some(count(one, one.size?))).collect();
        let by_group = Peers::fit(&series.iter().map(|one| count(one, 1.0)).collect::<Vec<_>>());
        let by_size = Series::can_pool_by_size(series).then(|| Peers::fit(&sized));
        Self { years, by_group, by_size }
    }

    /// The yearly rate of the whole group.
    pub fn shrunk(&self, one: &Series) -> Shrunk {
        let (peers, size) = self.by_size.as_ref().zip(one.size).unwrap_or((&self.by_group, 1.0));
        let unit =
            peers.shrink(Count { events: one.times.len() as f64, exposure: size * self.years });
        Shrunk { rate: unit.rate * size, variance: unit.variance * size * size, ..unit }
    }
}
