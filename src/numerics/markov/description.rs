//! A chain whose rates and costs are formulas of named parameters.

use super::formula::Formula;
use super::{Chain, Flaw, Transition};
use crate::error::{Error, Result};
use crate::numerics::minimise::root;

/// Keeps products and ratios of rates within the range of a double.
const FASTEST_RATE: f64 = 1e100;

#[derive(Debug, Clone)]
pub struct Description {
    /// The file, for messages.
    pub(super) origin: String,
    pub name: String,
    /// In the singular: "hour".
    pub time_unit: String,
    pub parameters: Vec<String>,
    /// Each parameter's formula, after those that it uses.
    pub(super) definitions: Vec<(usize, Located)>,
    pub states: Vec<State>,
    pub(super) transitions: Vec<(usize, usize, Located)>,
    pub choice: Option<Choice>,
    pub calibration: Option<Calibration>,
    /// The standard deviation of each uncertain parameter.
    pub(super) deviations: Vec<(usize, Located)>,
    /// These see the parameters, then the states' probabilities, the unavailability and the cost.
    pub(super) figures: Vec<(String, Located)>,
}

/// A formula and the line of the file that it stands on.
#[derive(Debug, Clone)]
pub(super) struct Located {
    pub formula: Formula,
    pub line: usize,
}

#[derive(Debug, Clone)]
pub struct State {
    pub name: String,
    pub is_down: bool,
    /// For each unit of time in it.
    pub(super) cost: Option<Located>,
    pub(super) entry_cost: Option<Located>,
}

/// The parameter that the planner chooses.
#[derive(Debug, Clone, Copy)]
pub struct Choice {
    pub parameter: usize,
    pub least: f64,
    pub most: f64,
}

/// The parameter that is set so that some states have their observed probability.
#[derive(Debug, Clone)]
pub struct Calibration {
    pub parameter: usize,
    pub(super) states: Vec<usize>,
    pub(super) probability: Located,
}

#[derive(Debug, Clone)]
pub struct Solution {
    /// Of the parameters.
    pub values: Vec<f64>,
    pub chain: Chain,
    pub probabilities: Vec<f64>,
    /// Entries in a unit of time.
    pub frequencies: Vec<f64>,
    /// What each state costs in a unit of time.
    pub costs: Vec<f64>,
    pub unavailability: f64,
    pub cost: f64,
}

/// Parameters and the values that replace their formulas. The last entry for a parameter wins.
type Fixed = [(usize, f64)];

impl Description {
    pub fn parameter(&self, name: &str) -> Result<usize> {
        find("parameter", name, &self.parameters).map_err(|reason| self.error(&reason))
    }

    pub fn state(&self, name: &str) -> Result<usize> {
        let names: Vec<String> = self.states.iter().map(|state| state.name.clone()).collect();
        find("state", name, &names).map_err(|reason| self.error(&reason))
    }

    pub fn has_costs(&self) -> bool {
        self.states.iter().any(|state| state.cost.is_some() || state.entry_cost.is_some())
    }

    pub fn values(&self, fixed: &Fixed) -> Result<Vec<f64>> {
        let mut values = vec![0.0; self.parameters.len()];
        for (parameter, definition) in &self.definitions {
            values[*parameter] = match fixed.iter().rfind(|(other, _)| other == parameter) {
                Some((_, value)) => *value,
                None => self.finite(definition, &values)?,
            };
        }
        Ok(values)
    }

    pub(super) fn chain(&self, values: &[f64]) -> Result<Chain> {
        let transition = |(from, to, located): &(usize, usize, Located)| {
            let rate = located.formula.value(values);
            if (0.0..=FASTEST_RATE).contains(&rate) {
                return Ok(Transition { from: *from, to: *to, rate });
            }
            let (from, to) = (&self.states[*from].name, &self.states[*to].name);
            let fault = if rate < 0.0 {
                format!("negative ({rate})")
            } else {
                "infinite or undefined".to_string()
            };
            let reason = format!(
                "the rate from \"{from}\" to \"{to}\" is {fault}. Give a rate from 0 to 1e100"
            );
            Err(error_at(&self.origin, located.line, &reason))
        };
        Ok(Chain {
            states: self.states.len(),
            transitions: self.transitions.iter().map(transition).collect::<Result<_>>()?,
        })
    }

    /// The steady state. A state that a fixed value has cut off gets no probability.
    pub fn solve(&self, fixed: &Fixed) -> Result<Solution> {
        let values = self.values(fixed)?;
        let chain = self.chain(&values)?;
        let probabilities = chain.steady_state().ok_or_else(|| self.refusal(chain.flaw()))?;
        let frequencies = chain.frequencies(&probabilities);
        let price = |price: &Option<Located>| {
            price.as_ref().map_or(Ok(0.0), |price| self.finite(price, &values))
        };
        let (mut costs, mut unavailability) = (Vec::new(), 0.0);
        for ((state, probability), frequency) in
            self.states.iter().zip(&probabilities).zip(&frequencies)
        {
            costs.push(price(&state.cost)? * probability + price(&state.entry_cost)? * frequency);
            unavailability += if state.is_down { *probability } else { 0.0 };
        }
        Ok(Solution {
            cost: costs.iter().sum(),
            values,
            chain,
            probabilities,
            frequencies,
            costs,
            unavailability,
        })
    }

    /// The file's own figures. One that is undefined is `None`.
    pub fn figures(&self, solution: &Solution) -> Vec<(String, Option<f64>)> {
        let values = [
            &solution.values[..],
            &solution.probabilities,
            &[solution.unavailability, solution.cost],
        ]
        .concat();
        let value = |figure: &Located| {
            Some(figure.formula.value(&values)).filter(|value| value.is_finite())
        };
        self.figures.iter().map(|(name, figure)| (name.clone(), value(figure))).collect()
    }

    /// Each uncertain parameter with its standard deviation.
    pub fn deviations(&self, values: &[f64]) -> Result<Vec<(usize, f64)>> {
        let deviation =
            |(parameter, located): &(usize, Located)| match self.finite(located, values)? {
                deviation if deviation >= 0.0 => Ok((*parameter, deviation)),
                _ => Err(error_at(
                    &self.origin,
                    located.line,
                    "the deviation is negative. Give zero or more",
                )),
            };
        self.deviations.iter().map(deviation).collect()
    }

    /// The value that gives the observed probability, sought outwards from the one in the file.
    pub fn calibrate(&self, calibration: &Calibration, fixed: &Fixed) -> Result<f64> {
        let values = self.solve(fixed)?.values;
        let target = self.finite(&calibration.probability, &values)?;
        let (name, guess) =
            (&self.parameters[calibration.parameter], values[calibration.parameter]);
        let refuse = |reason: String| error_at(&self.origin, calibration.probability.line, &reason);
        if target <= 0.0 || target >= 1.0 {
            return Err(refuse(format!(
                "the probability is {target}. Give one above 0 and below 1"
            )));
        }
        if guess <= 0.0 {
            return Err(refuse(format!("{name} is {guess}. Give it a first guess above zero")));
        }
        let excess = |decades: f64| {
            let fixed = [fixed, &[(calibration.parameter, guess * 10_f64.powf(decades))]].concat();
            let share = |found: Solution| {
                calibration.states.iter().map(|state| found.probabilities[*state]).sum()
            };
            self.solve(&fixed).map_or(f64::NAN, share) - target
        };
        let brackets = (0..60)
            .map(|step| f64::from(step) / 4.0)
            .flat_map(|near| [(near, near + 0.25), (-near - 0.25, -near)]);
        let found = brackets.into_iter().find_map(|(low, high)| root(excess, low, high, 1e-14));
        found.map(|decades| guess * 10_f64.powf(decades)).ok_or_else(|| {
            refuse(format!(
                "no value of {name} gives those states a probability of {target}. Check both, and \
                 the rates"
            ))
        })
    }

    pub(super) fn refusal(&self, flaw: Option<Flaw>) -> Error {
        let name = |state: usize| format!("\"{}\"", self.states[state].name);
        self.error(&match flaw {
            Some(Flaw::Absorbing(state)) => {
                format!(
                    "state {} is absorbing: nothing leaves it. Add a transition from it, such as \
                     a repair",
                    name(state)
                )
            }
            Some(Flaw::Unreachable(state)) => {
                format!(
                    "state {} is unreachable from {}. Add a transition to it, or remove it",
                    name(state),
                    name(0)
                )
            }
            Some(Flaw::NoReturn(state)) => format!(
                "nothing leads from state {} back to {}, so part of the chain is absorbing. Add a \
                 transition back",
                name(state),
                name(0)
            ),
            None => "some state is left too rarely to compute with. Check the smallest rates"
                .to_string(),
        })
    }

    fn finite(&self, located: &Located, values: &[f64]) -> Result<f64> {
        let reason = "the value is infinite or undefined. Look for a division by zero";
        let value = Some(located.formula.value(values)).filter(|value| value.is_finite());
        value.ok_or_else(|| error_at(&self.origin, located.line, reason))
    }

    fn error(&self, reason: &str) -> Error {
        Error::input(format!("{}: {reason}", self.origin))
    }
}

pub(super) fn error_at(origin: &str, line: usize, reason: &str) -> Error {
    Error::input(format!("{origin}, line {line}: {reason}"))
}

pub(super) fn find(what: &str, name: &str, known: &[String]) -> Result<usize, String> {
    known.iter().position(|other| other == name).ok_or_else(|| match known {
        [] => format!("there is no {what} \"{name}\". Add it under [{what}s]"),
        _ => Error::unknown(what, name, known).to_string(),
    })
}
