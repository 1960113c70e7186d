//! A set of quarters.

use serde::{Deserialize, Serialize};

/// Quarters count from 0 here, and from 1 wherever a person sees them.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(transparent)]
pub struct Quarters(u64);

impl Quarters {
    pub const NONE: Self = Self(0);
    /// The longest horizon: ten years.
    pub const MOST: usize = 40;

    pub fn only(quarter: usize) -> Self {
        Self(1 << quarter)
    }

    pub fn first(count: usize) -> Self {
        Self((1 << count) - 1)
    }

    pub fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    pub fn bits(self) -> u64 {
        self.0
    }

    pub fn has(self, quarter: usize) -> bool {
        self.0 >> quarter & 1 == 1
    }

    pub fn with(self, quarter: usize) -> Self {
        Self(self.0 | 1 << quarter)
    }

    pub fn without(self, quarter: usize) -> Self {
        Self(self.0 & !(1 << quarter))
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn except(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn shared(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Earliest first.
    pub fn iter(self) -> impl Iterator<Item = usize> {
        set_bits(self.0)
    }

    /// The latest one before `quarter`.
    pub fn before(self, quarter: usize) -> Option<usize> {
        self.shared(Self::first(quarter)).0.checked_ilog2().map(|latest| latest as usize)
    }

    /// Every subset, the empty one first.
    pub fn subsets(self) -> impl Iterator<Item = Self> {
        let next = move |last: &u64| (*last != self.0).then(|| last.wrapping_sub(self.0) & self.0);
        std::iter::successors(Some(0), next).map(Self)
    }
}

impl FromIterator<usize> for Quarters {
    fn from_iter<I: IntoIterator<Item = usize>>(quarters: I) -> Self {
        quarters.into_iter().fold(Self::NONE, Self::with)
    }
}

pub(super) fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then_some(word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(lowest)
    })
}
