//! Whether a run's inputs still hold.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::opening::{identity, today};
use crate::error::{Error, ErrorKind, Result};
use crate::store::Store;
use crate::store::runs::RunRecord;
use crate::studies;

#[derive(Debug, Clone)]
pub(super) enum Freshness {
    Current,
    /// The same settings read other inputs today.
    Changed,
    /// The same settings are refused today, as when the feeder is gone.
    Refused(Error),
    /// Today's inputs could not be read, which says nothing of whether they changed.
    Unknown(Error),
}

impl Freshness {
    pub fn of(store: &Store, run: &RunRecord) -> Result<Self> {
        /// Each run's last verdict, with the state of the records that it was reached on.
        static VERDICTS: Mutex<BTreeMap<String, (String, Freshness)>> = Mutex::new(BTreeMap::new());
        let verdicts = || VERDICTS.lock().unwrap_or_else(PoisonError::into_inner);
        let (stamp, key) = (store.data_stamp()?, identity(store, run));
        if stamp == run.data_stamp {
            return Ok(Self::Current);
        }
        if let Some((_, verdict)) = verdicts().get(&key).filter(|(then, _)| *then == stamp) {
            return Ok(verdict.clone());
        }
        let study = studies::of(run)?.study;
        let verdict = match store.consistently(|| study.has_same_input(&today(store, run)?, run)) {
            Ok(true) => Self::Current,
            Ok(false) => Self::Changed,
            Err(error) if error.is_input() => Self::Refused(error),
            Err(error) if error.kind == ErrorKind::Disturbed => return Err(error),
            Err(error) => return Ok(Self::Unknown(error)),
        };
        verdicts().insert(key, (stamp, verdict.clone()));
        Ok(verdict)
    }

    pub fn is_out_of_date(&self) -> Option<bool> {
        match self {
            Self::Current => Some(false),
            Self::Changed | Self::Refused(_) => Some(true),
            Self::Unknown(_) => None,
        }
    }

    /// For a fact labelled "inputs".
    pub fn in_words(&self) -> &'static str {
        match self.is_out_of_date() {
            Some(false) => "as they are today",
            Some(true) => "changed since",
            None => "could not be checked",
        }
    }

    /// What to tell the reader. `cure` is the advice for inputs that have simply changed.
    pub fn warning(&self, cure: &str) -> Option<String> {
        match self {
            Self::Current => None,
            Self::Changed => Some(format!("Out of date: the inputs have changed since. {cure}")),
            Self::Refused(error) => {
                Some(format!("Out of date: today's records cannot be planned with, since {error}."))
            }
            Self::Unknown(error) => {
                Some(format!("Whether it is up to date could not be checked: {error}."))
            }
        }
    }
}
