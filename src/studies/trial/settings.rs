//! The settings of `trial`.

use clap::Args;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::plan::distribution::published::{Method, Tuning};
use crate::plan::distribution::{Goal, Limits, Problem, front};
use crate::settings::{defaults, number, whole};
use crate::studies::distribution::CaseSettings;

const HALFWAY: f64 = 0.5;

#[derive(Debug, Clone, Args, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// The feeder to plan. Repeat it for a portfolio
    #[arg(long, value_name = "FEEDER", required = true)]
    pub feeder: Vec<String>,
    /// The methods to try beside exact, such as corridor,ga [default: all that can take the case]
    #[arg(long, value_name = "METHODS", value_delimiter = ',', hide_possible_values = true)]
    pub methods: Vec<Method>,
    /// Runs of each method that draws random numbers, with seeds counted from --seed
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = whole(1u64, 1000))]
    pub seeds: u64,
    /// A run hits the target when its plan is this close to the lower bound: 0.001 is 0.1%
    #[arg(long, value_name = "FRACTION", default_value_t = 0.001, value_parser = number(0.0, 10.0))]
    pub target: f64,
    /// Put the SAIFI limit this far along the front, from 0 (the lowest) to 1 [default: 0.5,
    /// unless a limit or a budget is given]
    #[arg(long, value_name = "FRACTION", conflicts_with = "saifi_limit")]
    #[arg(value_parser = number(0.0, 1.0))]
    pub along: Option<f64>,
    #[command(flatten)]
    #[serde(flatten)]
    pub case: CaseSettings,
    /// exact, milp: stop once the plan is proved this close to the best
    #[arg(long, value_name = "FRACTION", default_value_t = 0.0001, value_parser = number(0.0, 1.0),
          help_heading = "Search")]
    pub gap: f64,
    #[command(flatten)]
    #[serde(flatten)]
    pub tuning: Tuning,
}

impl Default for Settings {
    fn default() -> Self {
        defaults()
    }
}

impl Settings {
    /// Refuses what a trial has no way to compare.
    pub fn check(&self) -> Result<()> {
        if self.case.look_ahead > 0 {
            return Err(Error::input("a trial has no outlook, so it takes no --look-ahead")
                .hint("Add those years to --years")
                .setting("look-ahead"));
        }
        if matches!(self.case.goal(), Some(Goal::LeastInterruptions | Goal::LeastMinutes)) {
            return Err(Error::input(
                "a trial compares cost or the worst year, and no other --objective",
            )
            .hint("Run `gridkeep plan` with each --method, and compare the plans")
            .setting("objective"));
        }
        Ok(())
    }

    /// What every method is asked.
    pub fn question(&self, problem: &Problem) -> (Goal, Limits) {
        let limits = self.case.limits_on(problem.network, problem.terms);
        match (self.along, self.case.goal()) {
            (None, Some(goal)) => (goal, limits),
            (along, _) => {
                let (lowest, highest) = front::span(problem);
                let limit = lowest + along.unwrap_or(HALFWAY) * (highest - lowest);
                (Goal::LeastCost, limits.with_saifi(limit, problem.years()))
            }
        }
    }

    /// `exact` first, and none twice.
    pub fn methods(&self, problem: &Problem) -> Vec<Method> {
        let others = match problem.network.feeders.len() {
            _ if !self.methods.is_empty() => &self.methods,
            1 => Method::FOR_ONE_FEEDER,
            _ => &[Method::Milp, Method::Compose],
        };
        let mut methods = vec![Method::Exact];
        for method in others {
            if !methods.contains(method) {
                methods.push(*method);
            }
        }
        methods
    }
}
