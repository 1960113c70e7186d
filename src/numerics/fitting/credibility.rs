//! Rates from weighted counts, each drawn towards its peers' by Bühlmann's credibility.
//!
//! Unlike `shrinkage`, this needs only moments, so the counts need not be whole.

/// One member's record, with each year's part multiplied by that year's weight.
#[derive(Debug, Clone, Copy)]
pub struct Experience {
    pub events: f64,
    pub years: f64,
    /// Above zero. Rates are for each unit of it.
    pub size: f64,
}

/// What the peers' rates say of any one member's.
#[derive(Debug, Clone, Copy)]
pub struct Collective {
    /// Events a year for each unit of size.
    pub mean: f64,
    /// The exposure that the mean is worth. Infinite if the rates differ no more than by chance.
    worth: f64,
    noise: f64,
}

impl Collective {
    /// `noise` is the variance of a weighted Poisson count over its mean: Σw² / Σw.
    pub fn fit(members: &[Experience], noise: f64) -> Self {
        let sum = |term: &dyn Fn(&Experience) -> f64| members.iter().map(term).sum::<f64>();
        let mean = sum(&|one| one.events) / sum(&|one| one.years * one.size);
        // Each counts by its size, or else one tiny member's noise would drown the rest.
        let beyond_chance = sum(&|one| {
            one.size * (one.events / (one.years * one.size) - mean).powi(2)
                - noise * mean / one.years
        });
        let variance = beyond_chance / sum(&|one| one.size);
        let worth = if variance > 0.0 { noise * mean / variance } else { f64::INFINITY };
        Self { mean, worth, noise }
    }

    /// The weight that the peers have in a member's rate, from 0 to 1.
    pub fn borrowed(self, own: Experience) -> f64 {
        1.0 / (1.0 + own.years * own.size / self.worth)
    }

    /// Events a year for each unit of its size.
    pub fn rate(self, own: Experience) -> f64 {
        let borrowed = self.borrowed(own);
        borrowed * self.mean + (1.0 - borrowed) * own.events / (own.years * own.size)
    }

    /// That of the true rate about [`Self::rate`], if the peers' mean is taken as known.
    pub fn variance(self, own: Experience) -> f64 {
        self.noise * self.rate(own) / (own.years * own.size + self.worth)
    }
}
