//! What `trial` reads, and keeps with its run.

use super::settings::Settings;
use crate::error::Result;
use crate::plan::distribution::{exact, published};
use crate::runs::Source;
use crate::studies::distribution::Input;

pub fn load(source: &Source, settings: &Settings) -> Result<Input> {
    settings.check()?;
    let mut input = Input::load(source, &settings.feeder, &settings.case)?;
    if input.network.feeders.len() > 1 {
        input.add_areas(source)?;
    }
    let problem = input.problem()?;
    exact::check(&problem)?;
    let (goal, limits) = settings.question(&problem);
    // Methods that nobody named are left out instead, with the reason.
    settings
        .methods
        .iter()
        .try_for_each(|&method| published::check(&problem, goal, &limits, method))?;
    Ok(input)
}
