//! The settings of `plan distribution` and `plan portfolio`.

use std::path::PathBuf;

use clap::Args;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::draws::DrawSettings;
use super::objective::Objective;
use crate::error::{Error, Result};
use crate::model::feeder::Network;
use crate::model::switching::Momentary;
use crate::plan::distribution::published::{Method, Tuning};
use crate::plan::distribution::{Goal, Limits, Terms};
use crate::runs::{Stored, figures};
use crate::settings::{defaults, number, whole};

const POINTS: usize = 30;

/// Which feeders a command plans.
pub trait Scope: Args + Stored {
    const NAME: &'static str;
    const ABOUT: &'static str;
    const EXAMPLES: &'static [&'static str];
    const METHODS: &'static [Method];
    /// Whether each feeder's own limit holds.
    const IS_PORTFOLIO: bool;

    /// Empty for all.
    fn feeders(&self) -> &[String];
}

#[derive(Debug, Clone, Args, Serialize, Deserialize)]
pub struct OneFeeder {
    /// The feeder to plan
    #[arg(long, value_name = "FEEDER", required = true)]
    pub feeder: Option<String>,
}

impl Scope for OneFeeder {
    const NAME: &'static str = "plan distribution";
    const ABOUT: &'static str = "Choose which of a feeder's assets get which work in which year";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep plan distribution --feeder F1",
        "gridkeep plan distribution --feeder F1 --saifi-limit 0.3 --start 2027-01-01",
        "gridkeep plan distribution --feeder F1 --yearly-budget 3000,2500,2000",
    ];
    const METHODS: &'static [Method] = &[
        Method::Exact,
        Method::Milp,
        Method::Dp,
        Method::Corridor,
        Method::Ga,
        Method::GaCorridor,
        Method::CorridorGa,
        Method::Hybrid,
    ];
    const IS_PORTFOLIO: bool = false;

    fn feeders(&self) -> &[String] {
        self.feeder.as_slice()
    }
}

#[derive(Debug, Clone, Args, Serialize, Deserialize)]
pub struct Portfolio {
    /// Plan this feeder (repeatable) [default: all]
    #[arg(long, value_name = "FEEDER")]
    #[serde(default)]
    pub feeder: Vec<String>,
}

impl Scope for Portfolio {
    const NAME: &'static str = "plan portfolio";
    const ABOUT: &'static str = "Plan several feeders together, under one limit or budget";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep plan portfolio --saifi-limit 0.5",
        "gridkeep plan portfolio --feeder F1 --feeder F3 --yearly-budget 6000",
        "gridkeep plan portfolio --budget-front 5000,10000,20000 --objective interruptions",
    ];
    const METHODS: &'static [Method] = &[Method::Exact, Method::Milp, Method::Compose];
    const IS_PORTFOLIO: bool = true;

    fn feeders(&self) -> &[String] {
        &self.feeder
    }
}

#[derive(Debug, Clone, Args, Serialize, Deserialize)]
#[serde(remote = "Self", default, bound = "")]
#[non_exhaustive]
pub struct Settings<S: Scope> {
    #[command(flatten)]
    #[serde(flatten)]
    pub scope: S,
    #[command(flatten)]
    #[serde(flatten)]
    pub case: CaseSettings,

    /// Plans on a front of cost against SAIFI [default: 30, unless a limit or a budget is given]
    #[arg(long, value_name = "N", value_parser = whole(1usize, 1000))]
    pub points: Option<usize>,
    /// One plan for each of these yearly budgets, to see what each buys: 5000,10000,20000
    #[arg(long, value_name = "MONEY", value_delimiter = ',', value_parser = amount_in_a_list)]
    pub budget_front: Vec<f64>,
    /// How to search
    #[arg(long, value_name = "METHOD", default_value = "exact")]
    #[arg(value_parser = Method::among(S::METHODS))]
    pub method: Method,

    /// Hold each limit on SAIFI or SAIDI in this share of real years: 0.9 is nine in ten [default:
    /// hold it on average]
    #[arg(long, value_name = "FRACTION", value_parser = number(0.5, 0.999), help_heading = "Risk")]
    pub confidence: Option<f64>,
    #[command(flatten)]
    #[serde(flatten)]
    pub drawing: DrawSettings,

    /// Your own schedule, to compare each plan with. Columns: feeder, equipment, period, action
    #[arg(long, value_name = "FILE", help_heading = "Baselines")]
    pub schedule: Option<PathBuf>,
    /// Length of the fixed cycle that each plan is compared with
    #[arg(long, value_name = "YEARS", default_value_t = 3)]
    #[arg(value_parser = whole(1usize, 50), help_heading = "Baselines")]
    pub cycle_years: usize,

    /// Stop improving a plan once it is proved this close to the best
    #[arg(long, value_name = "FRACTION", default_value_t = 0.0001)]
    #[arg(value_parser = number(0.0, 1.0), help_heading = "Search")]
    pub gap: f64,
    /// exact: how many times the usual work to spend on a plan before settling for a wider gap
    #[arg(long, value_name = "TIMES", default_value_t = 1.0)]
    #[arg(value_parser = number(0.0, 1e6), help_heading = "Search")]
    pub effort: f64,

    #[command(flatten)]
    #[serde(flatten)]
    pub tuning: Tuning,
}

impl<S: Scope> Serialize for Settings<S> {
    /// An exact run is stored without the other methods' parameters, which would only puzzle its
    /// readers.
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        let mut stored = Self::serialize(self, serde_json::value::Serializer)
            .map_err(serde::ser::Error::custom)?;
        if let Some(fields) = stored.as_object_mut().filter(|_| self.method == Method::Exact) {
            let unused = figures(&self.tuning);
            fields.retain(|name, _| !unused.contains_key(name));
        }
        stored.serialize(serializer)
    }
}

impl<'de, S: Scope> Deserialize<'de> for Settings<S> {
    fn deserialize<R: Deserializer<'de>>(deserializer: R) -> Result<Self, R::Error> {
        Self::deserialize(deserializer)
    }
}

impl<S: Scope> Default for Settings<S> {
    fn default() -> Self {
        defaults()
    }
}

impl<S: Scope> Settings<S> {
    /// Of the plan's own years. A budget front has its highest budget.
    pub fn limits(&self, network: &Network, terms: &Terms) -> Limits {
        self.at_highest_budget().limits_with(network, terms, S::IS_PORTFOLIO)
    }

    pub fn goal(&self) -> Goal {
        let asked = self.at_highest_budget().goal();
        self.points.map(Goal::Front).or(asked).unwrap_or(Goal::Front(POINTS))
    }

    /// Those of the budget front, from the lowest and each once.
    pub fn budgets(&self) -> Vec<f64> {
        let mut budgets = self.budget_front.clone();
        budgets.sort_by(f64::total_cmp);
        budgets.dedup();
        budgets
    }

    /// The case, with the highest of a budget front as its yearly budget.
    pub fn at_highest_budget(&self) -> CaseSettings {
        let mut case = self.case.clone();
        case.yearly_budget.extend(self.budgets().pop());
        case
    }

    /// Refuses settings that ask for two things at once.
    pub(super) fn check(&self) -> Result<()> {
        let (is_front, has_budgets) = (self.points.is_some(), !self.budget_front.is_empty());
        let is_of_cost = self.case.objective.is_none_or(|objective| objective == Objective::Cost);
        let (message, other, flag) = if is_front && !self.case.saifi_limit.is_empty() {
            ("a front sets its own SAIFI limits", "saifi-limit", "points")
        } else if is_front && !is_of_cost {
            ("a front is of the least cost at each SAIFI limit", "objective", "points")
        } else if has_budgets && is_front {
            ("a run has one front", "points", "budget-front")
        } else if has_budgets && !self.case.yearly_budget.is_empty() {
            ("a budget front sets its own yearly budgets", "yearly-budget", "budget-front")
        } else {
            return Ok(());
        };
        Err(Error::input(message).hint(format!("Give either --{flag} or --{other}")).setting(flag))
    }
}

// What is asked, whichever method answers.
#[derive(Debug, Clone, Args, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct CaseSettings {
    /// Years to plan
    #[arg(long, value_name = "YEARS", default_value_t = 3, value_parser = whole(1usize, 30))]
    pub years: usize,
    /// The most interruptions that a customer may expect in a year. Or one for each year:
    /// 0.5,0.45,0.4
    #[arg(long, value_name = "SAIFI", value_delimiter = ',', value_parser = number(0.0, 1e6))]
    pub saifi_limit: Vec<f64>,
    /// The most to spend on preventive work in a year. Or one for each year: 9000,8000,8000
    #[arg(long, value_name = "MONEY", value_delimiter = ',', value_parser = amount_in_a_list)]
    pub yearly_budget: Vec<f64>,
    /// The most that work and repairs may cost over the whole plan, discounted to today
    #[arg(long, value_name = "MONEY", value_parser = number(0.0, 1e15))]
    pub budget: Option<f64>,
    /// What to make least [default: cost under a SAIFI limit, else worst-year under a budget]
    #[arg(long, value_name = "AIM")]
    pub objective: Option<Objective>,
    /// Plan this many more years under the last year's limits, so as not to run the network down.
    /// They are shown as an outlook
    #[arg(long, value_name = "YEARS", default_value_t = 0, value_parser = whole(0usize, 30))]
    pub look_ahead: usize,
    /// Yearly interest, which discounts later costs: 0.15 is 15%
    #[arg(long, value_name = "FRACTION", default_value_t = 0.15, value_parser = number(0.0, 1.0))]
    pub interest: f64,

    /// The most hours without supply that a customer may expect in a year. Or one for each year
    #[arg(long, value_name = "HOURS", value_delimiter = ',')]
    #[arg(value_parser = number(0.0, 1e6), help_heading = "More limits")]
    pub saidi_limit: Vec<f64>,
    /// The most crew hours that preventive work may take in a year. Or one for each year
    #[arg(long, value_name = "HOURS", value_delimiter = ',')]
    #[arg(value_parser = amount_in_a_list, help_heading = "More limits")]
    pub crew_hours: Vec<f64>,
    /// Do this job (repeatable): E12:2 for any work in period 2, or E12:2:full. In a portfolio,
    /// F1/E12:2
    #[arg(long, value_name = "JOB", help_heading = "More limits")]
    pub force_job: Vec<String>,
    /// Leave this job out (repeatable): E12 for all work, E12:2 for period 2, or E12::full for one
    /// action
    #[arg(long, value_name = "JOB", help_heading = "More limits")]
    pub forbid_job: Vec<String>,
    /// Jobs that must be done. Columns: feeder, equipment, period, action (empty for any work)
    #[arg(long, value_name = "FILE", help_heading = "More limits")]
    pub force: Option<PathBuf>,
    /// Jobs that must not be done. Columns: feeder, equipment, period and action (empty for all)
    #[arg(long, value_name = "FILE", help_heading = "More limits")]
    pub forbid: Option<PathBuf>,

    /// The cost of a kWh not supplied, in the sections that have none. It joins the plan's cost
    #[arg(long, value_name = "MONEY", value_parser = number(0.0, 1e13), help_heading = "Model")]
    pub interruption_cost: Option<f64>,
    /// Which switching is momentary, and so no part of SAIFI [default: ieee1366]
    #[arg(long, value_name = "RULES", help_heading = "Model")]
    pub rules: Option<Momentary>,
    /// 2 plans by half-years and 4 by quarters. Limits still apply to whole years
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = periods_in_a_year, help_heading = "Model")]
    pub periods_per_year: usize,
    /// Work takes no asset's rate below this multiple of today's. Renewal may
    #[arg(long, value_name = "TIMES", value_parser = number(0.0, 1.0), help_heading = "Model")]
    pub rate_floor: Option<f64>,
    /// Ageing takes no asset's rate above this multiple of today's
    #[arg(long, value_name = "TIMES", value_parser = number(1.0, 1e6), help_heading = "Model")]
    pub rate_cap: Option<f64>,
    /// Multipliers that change by year. Columns: type, action, year (from 1), multiplier
    #[arg(long, value_name = "FILE", help_heading = "Model")]
    pub multipliers: Option<PathBuf>,
}

impl Default for CaseSettings {
    fn default() -> Self {
        defaults()
    }
}

/// Commas part the years, so "1,000,000" must not pass for three budgets.
fn amount_in_a_list(text: &str) -> Result<f64, String> {
    match text.trim().as_bytes() {
        [b'0', b'0'..=b'9', ..] => {
            Err("write it without thousands marks: commas part one year from the next".to_string())
        }
        _ => number(0.0, 1e15)(text),
    }
}

fn periods_in_a_year(text: &str) -> Result<usize, String> {
    let periods = text.trim().parse().ok().filter(|periods| [1, 2, 4].contains(periods));
    periods.ok_or_else(|| "give 1 for years, 2 for half-years or 4 for quarters".to_string())
}

impl CaseSettings {
    pub(super) fn check(&self) -> Result<()> {
        if self.objective.is_some_and(|aim| aim != Objective::Cost) && !self.limits().has_budget() {
            return Err(Error::input(
                "without a budget, this --objective would call for every job",
            )
            .hint("Give --yearly-budget, --budget or --crew-hours")
            .setting("objective"));
        }
        if self.look_ahead > 0 && self.budget.is_some() {
            return Err(Error::input("--budget says nothing of the years that --look-ahead adds")
                .hint("Give a --yearly-budget instead, or plan more --years")
                .setting("look-ahead"));
        }
        let lists = [
            ("saifi-limit", &self.saifi_limit),
            ("saidi-limit", &self.saidi_limit),
            ("yearly-budget", &self.yearly_budget),
            ("crew-hours", &self.crew_hours),
        ];
        match lists.into_iter().find(|(_, values)| values.len() > 1 && values.len() != self.years) {
            Some((flag, values)) => Err(Error::input(format!(
                "--{flag} has {} values, and --years is {}",
                values.len(),
                self.years
            ))
            .hint(
                "Give one value, or one for each year. Write numbers with a decimal point and no \
                 thousands marks",
            )
            .setting(flag)),
            None => Ok(()),
        }
    }

    /// The limits that the settings give. Those of feeders and areas are left out.
    pub fn limits(&self) -> Limits {
        let yearly = |values: &[f64]| values.iter().copied().cycle().take(self.years).collect();
        Limits {
            saifi: yearly(&self.saifi_limit),
            saidi: yearly(&self.saidi_limit),
            yearly_budget: yearly(&self.yearly_budget),
            budget: self.budget,
            crew_hours: yearly(&self.crew_hours),
            ..Limits::default()
        }
    }

    /// The same limits, and those of feeders and areas too where there are several feeders, as in a
    /// portfolio.
    pub fn limits_on(&self, network: &Network, terms: &Terms) -> Limits {
        self.limits_with(network, terms, network.feeders.len() > 1)
    }

    fn limits_with(&self, network: &Network, terms: &Terms, is_portfolio: bool) -> Limits {
        let own = network.feeders.iter().map(|feeder| feeder.saifi_limit.filter(|_| is_portfolio));
        Limits {
            feeders: own.collect(),
            area_saifi: terms.areas.iter().map(|area| area.saifi_limit).collect(),
            area_saidi: terms.areas.iter().map(|area| area.saidi_limit).collect(),
            ..self.limits()
        }
    }

    /// Nothing if no objective, limit or budget is given.
    pub fn goal(&self) -> Option<Goal> {
        if let Some(objective) = self.objective {
            return Some(objective.goal());
        }
        match self.limits() {
            limits if limits.saifi.is_empty() && limits.has_budget() => Some(Goal::LeastSaifi),
            limits if limits.saifi.is_empty() && limits.saidi.is_empty() => None,
            _ => Some(Goal::LeastCost),
        }
    }
}
