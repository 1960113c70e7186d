//! Each asset's possible sequences of actions, which is the form that the searches work on.

use std::ops::Range;

/// One option for each asset, as indices into [`Choices`].
pub type Picks = Vec<usize>;

/// One way to treat one asset over the whole horizon.
#[derive(Debug, Clone)]
pub struct Sequence {
    pub actions: Vec<u8>,
    pub cost: f64,
    /// What it adds to each limited figure: SAIFI in each year, then any others.
    pub loads: Vec<f64>,
}

/// The undominated sequences of every asset, cheapest first. An asset's last option is therefore
/// its most reliable one, in every row.
#[derive(Debug, Clone)]
pub struct Choices {
    pub rows: usize,
    periods: usize,
    first: Vec<usize>,
    costs: Vec<f64>,
    loads: Vec<f64>,
    actions: Vec<u8>,
}

impl Choices {
    pub fn new(rows: usize, periods: usize) -> Self {
        Self {
            rows,
            periods,
            first: vec![0],
            costs: Vec::new(),
            loads: Vec::new(),
            actions: Vec::new(),
        }
    }

    pub fn add_asset(&mut self, mut sequences: Vec<Sequence>) {
        let total = |sequence: &Sequence| sequence.loads.iter().sum::<f64>();
        sequences.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(total(a).total_cmp(&total(b))));
        let start = self.costs.len();
        for sequence in sequences {
            if !(start..self.costs.len()).rev().any(|kept| within(self.load(kept), &sequence.loads))
            {
                self.costs.push(sequence.cost);
                self.loads.extend(sequence.loads);
                self.actions.extend(sequence.actions);
            }
        }
        self.first.push(self.costs.len());
    }

    pub fn assets(&self) -> usize {
        self.first.len() - 1
    }

    /// The options of all the assets together.
    pub fn count(&self) -> usize {
        self.costs.len()
    }

    pub fn options(&self, asset: usize) -> Range<usize> {
        self.first[asset]..self.first[asset + 1]
    }

    pub fn cost(&self, option: usize) -> f64 {
        self.costs[option]
    }

    pub fn load(&self, option: usize) -> &[f64] {
        &self.loads[option * self.rows..][..self.rows]
    }

    pub fn actions(&self, option: usize) -> &[u8] {
        &self.actions[option * self.periods..][..self.periods]
    }

    pub fn cheapest(&self) -> Picks {
        self.first[..self.assets()].to_vec()
    }

    pub fn most_reliable(&self) -> Picks {
        self.first[1..].iter().map(|end| end - 1).collect()
    }

    pub fn total_cost(&self, picks: &[usize]) -> f64 {
        picks.iter().map(|&option| self.costs[option]).sum()
    }

    /// What the picks leave of each row's `room`. Negative where they break a limit.
    pub fn slack(&self, picks: &[usize], room: &[f64]) -> Vec<f64> {
        let mut slack = room.to_vec();
        for &option in picks {
            slack.iter_mut().zip(self.load(option)).for_each(|(slack, load)| *slack -= load);
        }
        slack
    }

    /// Replaces a pick, and keeps `slack` true.
    pub fn change(&self, pick: &mut usize, option: usize, slack: &mut [f64]) {
        for ((slack, old), new) in slack.iter_mut().zip(self.load(*pick)).zip(self.load(option)) {
            *slack += old - new;
        }
        *pick = option;
    }

    /// The most that an asset adds to a row.
    pub fn heaviest(&self, asset: usize, row: usize) -> f64 {
        self.options(asset).map(|option| self.load(option)[row]).fold(0.0, f64::max)
    }

    /// How far work on an asset can move any one row.
    pub fn effect(&self, asset: usize) -> f64 {
        let lightest = self.load(self.options(asset).end - 1);
        (0..self.rows).map(|row| self.heaviest(asset, row) - lightest[row]).fold(0.0, f64::max)
    }
}

/// Whether no value is above its bound.
pub fn within(values: &[f64], bounds: &[f64]) -> bool {
    values.iter().zip(bounds).all(|(value, bound)| value <= bound)
}
