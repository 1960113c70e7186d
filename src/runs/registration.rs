//! A study, whatever its types.

use super::Study;

#[derive(Clone)]
pub struct Registration {
    pub name: &'static str,
}

pub fn register<S: Study>() -> Registration {
    Registration { name: S::NAME }
}
