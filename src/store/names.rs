//! Names, for pick lists.
