//! A command, as the screens ask for it.

use crate::operations::{self, Effect};

/// A command and its words, as they would follow it on the command line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Call {
    pub name: &'static str,
    pub words: Vec<String>,
}

impl Call {
    pub fn new(name: &'static str) -> Self {
        Self { name, words: Vec::new() }
    }

    pub fn with(mut self, word: impl ToString) -> Self {
        self.words.push(word.to_string());
        self
    }

    pub fn has_flag(&self, flag: &str) -> bool {
        self.words.iter().any(|word| word.split('=').next() == Some(flag))
    }

    pub fn starts_a_run(&self) -> bool {
        self.has_effect(Effect::StartsRun)
    }

    /// Whether it only reads, so that its page can be loaded again when the database changes.
    pub fn is_query(&self) -> bool {
        self.has_effect(Effect::Reads)
    }

    fn has_effect(&self, effect: Effect) -> bool {
        operations::find(self.name).is_ok_and(|entry| entry.effect == effect)
    }
}
