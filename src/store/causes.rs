//! The user's rules for classing causes.
