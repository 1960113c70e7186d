//! The one error type.
//!
//! An error says what went wrong in its message, and what to do about it in its hint. Code that
//! must tell errors apart reads the kind, and a form finds the field by the setting or the value.
//! Nothing reads the message.
//!
//! A hint is written for the command line: a setting as `--name`, and a command in backticks after
//! `gridkeep`. The screens show those as a form's field and as a key.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ErrorKind {
    /// Wrong usage or bad input.
    Input,
    /// The database, or something stored in it, cannot be read.
    Damaged,
    /// The database changed under a reader who cannot lock it. Trying again may succeed.
    Disturbed,
    /// The user asked for the work to stop.
    Stopped,
    /// The work itself failed.
    Failed,
}

/// Why something was not done, in words for the user.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    pub kind: ErrorKind,
    /// What went wrong, and where.
    pub message: String,
    /// The cure, as a sentence.
    pub hint: Option<String>,
    /// The setting to change, by the name of its flag without the dashes.
    pub setting: Option<String>,
    /// The name or path that was refused, where the code cannot know which setting gave it.
    pub value: Option<String>,
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), hint: None, setting: None, value: None }
    }

    pub fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub fn failed(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Failed, message)
    }

    /// Something in the database cannot be read. The operation that met it adds the file's name.
    pub fn damaged(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Damaged, message).hint("Run `gridkeep check`, and restore a backup")
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn setting(self, setting: impl Into<String>) -> Self {
        Self { setting: Some(setting.into()), ..self }
    }

    pub fn value(self, value: impl Into<String>) -> Self {
        Self { value: Some(value.into()), ..self }
    }

    pub fn is_input(&self) -> bool {
        self.kind == ErrorKind::Input
    }

    pub fn exit_status(&self) -> u8 {
        match self.kind {
            ErrorKind::Input | ErrorKind::Damaged => 2,
            ErrorKind::Disturbed | ErrorKind::Stopped | ErrorKind::Failed => 1,
        }
    }

    pub fn from_panic(panic: &(dyn std::any::Any + Send)) -> Self {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Self::failed(format!("gridkeep met a fault of its own: {text}")).hint("Please report it")
    }

    /// For a name that is not among `known`: offers the nearest ones.
    pub fn unknown(what: &str, name: &str, known: &[String]) -> Self {
        if known.is_empty() {
            return Self::input(format!("there is no {what} \"{name}\": the database has none"))
                .hint("Import one with `gridkeep import`")
                .value(name);
        }
        let mut nearest: Vec<&str> = known.iter().map(String::as_str).collect();
        nearest.sort_by_cached_key(|other| {
            strsim::levenshtein(&other.to_lowercase(), &name.to_lowercase())
        });
        let more = if nearest.len() > 8 { ", ..." } else { "" };
        nearest.truncate(8);
        Self::input(format!("there is no {what} \"{name}\""))
            .hint(format!("Choose one of: {}{more}", nearest.join(", ")))
            .value(name)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.hint {
            None => write!(out, "{}", self.message),
            // A list of problems ends with a new line, and its cure stands beneath it.
            Some(hint) if self.message.ends_with('\n') => write!(out, "{}{hint}", self.message),
            Some(hint) => write!(out, "{}. {hint}", self.message),
        }
    }
}

impl std::error::Error for Error {}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::failed(format!("a stored record cannot be read ({error})"))
            .hint("Run `gridkeep check`")
    }
}
