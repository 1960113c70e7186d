//! A plan's decisions.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// One action for each asset in each period, as a position in its type's actions.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Letters", try_from = "Letters")]
pub struct Schedule {
    periods: usize,
    actions: Vec<u8>,
}

/// The stored form: one character an action, counted from '0'.
#[derive(Serialize, Deserialize)]
struct Letters {
    periods: usize,
    actions: String,
}

impl Schedule {
    /// No work at all.
    pub fn idle(assets: usize, periods: usize) -> Self {
        Self { periods, actions: vec![0; assets * periods] }
    }

    pub fn of(&self, asset: usize) -> &[u8] {
        &self.actions[asset * self.periods..][..self.periods]
    }

    pub fn of_mut(&mut self, asset: usize) -> &mut [u8] {
        &mut self.actions[asset * self.periods..][..self.periods]
    }

    /// The actions of a run of assets, as a schedule of its own.
    pub fn part(&self, assets: Range<usize>) -> Self {
        Self {
            periods: self.periods,
            actions: self.actions[assets.start * self.periods..assets.end * self.periods].to_vec(),
        }
    }

    /// The assets of these schedules, one after another.
    pub fn joined(parts: impl Iterator<Item = Self>, periods: usize) -> Self {
        Self { periods, actions: parts.map(|part| part.actions).collect::<Vec<_>>().concat() }
    }

    /// Every asset's actions in its first periods.
    pub fn first_periods(&self, periods: usize) -> Self {
        let firsts = self.actions.chunks(self.periods).flat_map(|actions| &actions[..periods]);
        Self { periods, actions: firsts.copied().collect() }
    }

    /// Puts a part in, from the asset `first` on.
    pub fn set_part(&mut self, first: usize, part: &Self) {
        self.actions[first * self.periods..][..part.actions.len()].copy_from_slice(&part.actions);
    }

    /// The actions of so many assets at a time, for parallel work.
    pub fn batches_mut(&mut self, assets: usize) -> Vec<&mut [u8]> {
        self.actions.chunks_mut(assets * self.periods).collect()
    }

    /// The asset, period and action of everything but `none`.
    pub fn jobs(&self) -> impl Iterator<Item = (usize, usize, usize)> + '_ {
        let work = self.actions.iter().enumerate().filter(|(_, action)| **action != 0);
        work.map(|(place, &action)| (place / self.periods, place % self.periods, action.into()))
    }
}

impl From<Schedule> for Letters {
    fn from(schedule: Schedule) -> Self {
        let letters = schedule
            .actions
            .iter()
            .filter_map(|&action| char::from_u32(u32::from(action) + u32::from('0')));
        Self { periods: schedule.periods, actions: letters.collect() }
    }
}

impl TryFrom<Letters> for Schedule {
    type Error = &'static str;

    fn try_from(letters: Letters) -> Result<Self, Self::Error> {
        let action =
            |letter: char| u8::try_from(u32::from(letter).wrapping_sub(u32::from('0'))).ok();
        let actions = letters
            .actions
            .chars()
            .map(action)
            .collect::<Option<_>>()
            .ok_or("an unknown action")?;
        Ok(Self { periods: letters.periods, actions })
    }
}
