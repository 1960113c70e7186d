//! The methods by name, and their parameters.

use std::fmt;

use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};

use super::{corridor, genetic};
use crate::settings::{defaults, number, whole};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// The fastest, at any size, with a lower bound on every plan
    #[default]
    Exact,
    /// Martin's linear model, by a general solver. For a portfolio: one plan from each feeder's
    /// front
    Milp,
    /// Dynamic programming, for small feeders
    Dp,
    /// Dynamic programming in a corridor round a greedy plan
    Corridor,
    /// A genetic algorithm with local search
    Ga,
    /// The genetic algorithm, then the corridor round its best plan
    GaCorridor,
    /// The corridor on part of the first population, then the genetic algorithm
    CorridorGa,
    /// The corridor both before and after the genetic algorithm
    Hybrid,
    /// For a portfolio: the feeders' fronts, merged two at a time
    Compose,
}

impl Method {
    /// Whether the seed changes its result.
    pub fn is_random(self) -> bool {
        matches!(self, Self::Ga | Self::GaCorridor | Self::CorridorGa | Self::Hybrid)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| formatter.write_str(value.get_name()))
    }
}

/// Where a parameter is left out, each method takes the value that Bacalhau (2015, 8.4.2) gives it.
#[derive(Debug, Clone, Args, Serialize, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Published methods")]
#[non_exhaustive]
pub struct Tuning {
    /// dp, corridor: drop the dearer of two states this close; 0.01 is the median asset's effect
    /// [default: 0 in dp, 0.001 in the corridor, 0.00005 before the genetic algorithm]
    #[arg(long, value_name = "RHO", value_parser = number(0.0, 1.0))]
    pub merge: Option<f64>,
    /// Corridor: share of its width kept from one asset to the next
    /// [default: 0.999; 0.95 before the genetic algorithm, 0.995 after it]
    #[arg(long, value_name = "BETA", value_parser = number(0.0, 1.0))]
    pub opening: Option<f64>,
    /// Corridor: multiplies the opening after each pass [default: 0.98; 0.95 before the genetic
    /// algorithm]
    #[arg(long, value_name = "TAU", value_parser = number(0.0, 1.0))]
    pub narrowing: Option<f64>,
    /// Corridor: share of each asset's effect on SAIFI that widens it
    #[arg(long, value_name = "SHARE", default_value_t = 0.05, value_parser = number(0.0, 1.0))]
    pub corridor_width: f64,
    /// Corridor: states to keep for each asset [default: by the size of the feeder]
    #[arg(long, value_name = "N", value_parser = whole(2usize, 2000))]
    pub corridor_states: Option<usize>,
    /// Genetic algorithm: individuals [default: 200; 50 in ga-corridor, 100 in corridor-ga and
    /// hybrid]
    #[arg(long, value_name = "N", value_parser = whole(2usize, 2000))]
    pub population: Option<usize>,
    /// Genetic algorithm: children to breed [default: 500; 100 in ga-corridor]
    #[arg(long, value_name = "N", value_parser = whole(0usize, 10_000_000))]
    pub iterations: Option<usize>,
    /// Genetic algorithm: chance that a child mixes its two parents
    #[arg(long, value_name = "CHANCE", default_value_t = 0.5, value_parser = number(0.0, 1.0))]
    pub crossover_rate: f64,
    /// Genetic algorithm: chance that an asset's investment is disturbed
    #[arg(long, value_name = "CHANCE", default_value_t = 0.5, value_parser = number(0.0, 1.0))]
    pub mutation_rate: f64,
    /// Genetic algorithm: greatest disturbance, in steps between an asset's sequences of work
    /// [default: enough to move a few assets]
    #[arg(long, value_name = "STEPS", value_parser = number(0.0, 100.0))]
    pub mutation_width: Option<f64>,
    /// corridor-ga, hybrid: share of the first population that goes through the corridor
    #[arg(long, value_name = "SHARE", default_value_t = 0.1, value_parser = number(0.0, 1.0))]
    pub refined_share: f64,
    /// milp: most branch-and-bound nodes for one plan [default: by the size of the model]
    #[arg(long, value_name = "N", value_parser = whole(1u64, 10_000_000))]
    pub nodes: Option<u64>,
    /// Portfolio by milp or compose: the method that finds each feeder's front
    #[arg(long, value_name = "METHOD", default_value = "corridor", hide_possible_values = true,
          value_parser = Method::among(Method::FOR_ONE_FEEDER))]
    pub feeder_method: Method,
    /// Portfolio by milp or compose: points on each feeder's front
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = whole(2usize, 1000))]
    pub feeder_points: usize,
}

impl Method {
    /// The published methods that plan a single feeder.
    pub const FOR_ONE_FEEDER: &[Self] = &[
        Self::Milp,
        Self::Dp,
        Self::Corridor,
        Self::Ga,
        Self::GaCorridor,
        Self::CorridorGa,
        Self::Hybrid,
    ];

    /// A parser that offers only these.
    pub fn among(methods: &[Self]) -> impl clap::builder::TypedValueParser<Value = Self> + use<> {
        use clap::builder::{PossibleValuesParser, TypedValueParser};
        PossibleValuesParser::new(methods.iter().filter_map(Self::to_possible_value))
            .try_map(|name| Self::from_str(&name, false))
    }
}

impl Default for Tuning {
    fn default() -> Self {
        defaults()
    }
}

/// Where a corridor search stands in a method.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Alone,
    BeforeGenetic,
    AfterGenetic,
}

impl Tuning {
    pub(super) fn corridor(&self, place: Place, options: usize) -> corridor::Parameters {
        let (opening, narrowing, merge, effort) = match place {
            Place::Alone => (0.999, 0.98, 0.001, 400_000),
            Place::BeforeGenetic => (0.95, 0.95, 0.00005, 40_000),
            Place::AfterGenetic => (0.995, 0.98, 0.001, 400_000),
        };
        corridor::Parameters {
            opening: self.opening.unwrap_or(opening),
            narrowing: self.narrowing.unwrap_or(narrowing),
            merge: self.merge.unwrap_or(merge),
            width: self.corridor_width,
            states: self.corridor_states.unwrap_or((effort / options.max(1)).clamp(8, 400)),
        }
    }

    pub(super) fn genetic(&self, method: Method) -> genetic::Parameters {
        let (population, iterations) = match method {
            Method::GaCorridor => (50, 100),
            Method::CorridorGa | Method::Hybrid => (100, 500),
            _ => (200, 500),
        };
        genetic::Parameters {
            population: self.population.unwrap_or(population),
            iterations: self.iterations.unwrap_or(iterations),
            crossover_rate: self.crossover_rate,
            mutation_rate: self.mutation_rate,
            mutation_width: self.mutation_width,
        }
    }
}
