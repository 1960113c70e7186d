//! The one error type. Its variant decides the exit status.

/// Why something was not done, in words for the user: the place, and the cure.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// Wrong usage or bad input: exit status 2.
    #[error("{0}")]
    Input(String),
    /// The work itself failed: exit status 1.
    #[error("{0}")]
    Failed(String),
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub fn input(message: impl Into<String>) -> Self {
        Self::Input(message.into())
    }

    pub fn failed(message: impl Into<String>) -> Self {
        Self::Failed(message.into())
    }

    pub fn from_panic(panic: &(dyn std::any::Any + Send)) -> Self {
        let words = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or_else(|| panic.downcast_ref::<&str>().copied());
        Self::failed(format!(
            "gridkeep met a fault of its own: {}. Please report it",
            words.unwrap_or("no message")
        ))
    }

    /// For a name that is not among `known`: offers the nearest ones.
    pub fn unknown(what: &str, name: &str, known: &[String]) -> Self {
        if known.is_empty() {
            return Self::input(format!(
                "there is no {what} \"{name}\": the database has none. Import one with `gridkeep \
                 import`"
            ));
        }
        let mut nearest: Vec<&str> = known.iter().map(String::as_str).collect();
        nearest.sort_by_cached_key(|other| {
            strsim::levenshtein(&other.to_lowercase(), &name.to_lowercase())
        });
        let more = if nearest.len() > 8 { ", ..." } else { "" };
        nearest.truncate(8);
        Self::input(format!(
            "there is no {what} \"{name}\". Choose one of: {}{more}",
            nearest.join(", ")
        ))
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::failed(format!("a stored record cannot be read ({error}). Run `gridkeep check`"))
    }
}
