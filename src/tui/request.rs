//! What a screen or a dialog asks the application to do.

use std::path::PathBuf;

use super::dialogs::Dialog;
use super::screens::Screen;
use crate::runs::studies;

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
        self.name == "runs rerun" || studies::all().iter().any(|study| study.name == self.name)
    }

    /// Whether it only reads, so that its page can be loaded again when the database changes.
    pub fn is_query(&self) -> bool {
        const QUERIES: [&str; 8] =
            ["overview", "outages", "indices", "feeders", "assets", "plans", "show", "rescore"];
        QUERIES.contains(&self.name) || self.name.ends_with(" list") || self.name.ends_with(" show")
    }
}

pub enum Request {
    /// Opens a command's form, filled in with these words.
    Form(Call),
    Perform(Call),
    /// Like `Perform`, but the result takes the place of the page that is shown.
    Replace(Call),
    Export(PathBuf),
    Sort(usize),
    Push(Box<dyn Screen>),
    Dialog(Box<dyn Dialog>),
    Say(String),
    /// Leaves this database for the sample, in a scratch one.
    Demo,
}
