//! Reads and checks the TOML form of a chain.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Deserialize;
use toml::{Spanned, Value};

use super::description::{Located, error_at, find};
use super::formula::{Formula, Name, is_name};
use super::{Calibration, Choice, Description, State};
use crate::error::{Error, Result};

/// A solution takes up to states³ steps, and a search a few hundred solutions.
const MOST_STATES: usize = 300;
pub const LONGEST_FILE: usize = 1 << 20;

/// A number, or a formula in quotes.
type Amount = Spanned<Value>;
type Word = Spanned<String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    name: Option<String>,
    time_unit: Option<String>,
    states: Vec<StateEntry>,
    transitions: Vec<TransitionEntry>,
    #[serde(default)]
    parameters: BTreeMap<String, Amount>,
    choose: Option<Choose>,
    calibrate: Option<Calibrate>,
    #[serde(default)]
    deviations: BTreeMap<String, Amount>,
    #[serde(default)]
    figures: BTreeMap<String, Amount>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StateEntry {
    name: Word,
    #[serde(default)]
    down: bool,
    cost: Option<Amount>,
    entry_cost: Option<Amount>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TransitionEntry {
    from: Word,
    to: Word,
    rate: Amount,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Choose {
    parameter: Word,
    min: f64,
    max: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Calibrate {
    parameter: Word,
    states: Vec<Word>,
    probability: Amount,
}

impl Description {
    /// `origin` names the file in messages.
    pub fn parse(origin: &str, text: &str) -> Result<Self> {
        if text.len() > LONGEST_FILE {
            return Err(Error::input(format!("{origin} is over 1 MB"))
                .hint("Check that it is the right file"));
        }
        let line_ends = text.match_indices('\n').map(|(end, _)| end).collect();
        let mut reader = Reader { origin, line_ends, parameters: Vec::new(), states: Vec::new() };
        let file: File = toml::from_str(text)
            .map_err(|error| reader.error(error.span().unwrap_or_default(), error.message()))?;
        reader.learn_names(&file)?;
        let description = reader.description(&file)?;
        match description.chain(&description.values(&[])?)?.flaw() {
            None => Ok(description),
            flaw => Err(description.refusal(flaw)),
        }
    }
}

fn in_file_order(table: &BTreeMap<String, Amount>) -> Vec<(&String, &Amount)> {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(_, amount)| amount.span().start);
    entries
}

struct Reader<'a> {
    origin: &'a str,
    line_ends: Vec<usize>,
    parameters: Vec<String>,
    states: Vec<String>,
}

impl Reader<'_> {
    fn learn_names(&mut self, file: &File) -> Result<()> {
        if !(2..=MOST_STATES).contains(&file.states.len())
            || file.parameters.len() > 10 * MOST_STATES
        {
            let limits =
                format!("2 to {MOST_STATES} states, and at most {} parameters", 10 * MOST_STATES);
            return Err(Error::input(format!("{}: give {limits}", self.origin)));
        }
        for (name, amount) in in_file_order(&file.parameters) {
            if !is_name(name) {
                let reason = format!(
                    "a formula could not refer to \"{name}\". Use letters, digits and underscores"
                );
                return Err(self.error(amount.span(), &reason));
            }
            self.parameters.push(name.clone());
        }
        for StateEntry { name, .. } in &file.states {
            if self.states.contains(name.get_ref()) {
                return Err(self
                    .error(name.span(), &format!("there are two states \"{name}\". Rename one")));
            }
            self.states.push(name.get_ref().clone());
        }
        Ok(())
    }

    fn description(&self, file: &File) -> Result<Description> {
        let deviation = |(name, amount): (&String, &Amount)| {
            let parameter = find("parameter", name, &self.parameters);
            Ok((
                parameter.map_err(|reason| self.error(amount.span(), &reason))?,
                self.amount(amount)?,
            ))
        };
        let figure = |(name, amount): (&String, &Amount)| Ok((name.clone(), self.figure(amount)?));
        let unit = file.time_unit.as_deref().unwrap_or("hour").trim();
        Ok(Description {
            origin: self.origin.to_string(),
            name: file.name.clone().unwrap_or_else(|| self.origin.to_string()),
            time_unit: unit
                .strip_suffix('s')
                .filter(|stem| stem.len() > 1)
                .unwrap_or(unit)
                .to_string(),
            parameters: self.parameters.clone(),
            definitions: self.definitions(file)?,
            states: file.states.iter().map(|state| self.state(state)).collect::<Result<_>>()?,
            transitions: file
                .transitions
                .iter()
                .map(|step| self.transition(step))
                .collect::<Result<_>>()?,
            choice: file.choose.as_ref().map(|choose| self.choice(choose, file)).transpose()?,
            calibration: file
                .calibrate
                .as_ref()
                .map(|calibrate| self.calibration(calibrate))
                .transpose()?,
            deviations: in_file_order(&file.deviations)
                .into_iter()
                .map(deviation)
                .collect::<Result<_>>()?,
            figures: in_file_order(&file.figures).into_iter().map(figure).collect::<Result<_>>()?,
        })
    }

    /// Ordered so that each follows those that it uses.
    fn definitions(&self, file: &File) -> Result<Vec<(usize, Located)>> {
        let formulas = self.parameters.iter().map(|name| self.amount(&file.parameters[name]));
        let mut waiting: Vec<_> =
            formulas.collect::<Result<Vec<_>>>()?.into_iter().enumerate().collect();
        let (mut ordered, mut is_known) = (Vec::new(), vec![false; waiting.len()]);
        while let Some((first, Located { line, .. })) = waiting.first().cloned() {
            let before = ordered.len();
            ordered.extend(waiting.extract_if(.., |(parameter, located)| {
                is_known[*parameter] = located.formula.slots().iter().all(|slot| is_known[*slot]);
                is_known[*parameter]
            }));
            if ordered.len() == before {
                let reason = format!(
                    "the formulas behind {} go round in a circle. Give one a number",
                    self.parameters[first]
                );
                return Err(error_at(self.origin, line, &reason));
            }
        }
        Ok(ordered)
    }

    fn state(&self, entry: &StateEntry) -> Result<State> {
        let price =
            |amount: &Option<Amount>| amount.as_ref().map(|amount| self.amount(amount)).transpose();
        let name = entry.name.get_ref().clone();
        Ok(State {
            name,
            is_down: entry.down,
            cost: price(&entry.cost)?,
            entry_cost: price(&entry.entry_cost)?,
        })
    }

    fn transition(&self, entry: &TransitionEntry) -> Result<(usize, usize, Located)> {
        let (from, to) = (
            self.find("state", &entry.from, &self.states)?,
            self.find("state", &entry.to, &self.states)?,
        );
        if from == to {
            let reason = format!(
                "a transition from \"{}\" to itself changes nothing. Remove it",
                entry.from
            );
            return Err(self.error(entry.to.span(), &reason));
        }
        Ok((from, to, self.amount(&entry.rate)?))
    }

    fn choice(&self, Choose { parameter, min, max }: &Choose, file: &File) -> Result<Choice> {
        if !(min <= max && (max - min).is_finite()) {
            return Err(self.error(
                parameter.span(),
                "give [choose] a finite min that is no greater than its max",
            ));
        }
        if file
            .calibrate
            .as_ref()
            .is_some_and(|other| other.parameter.get_ref() == parameter.get_ref())
        {
            return Err(self.error(
                parameter.span(),
                &format!("{parameter} cannot be both chosen and calibrated"),
            ));
        }
        Ok(Choice {
            parameter: self.find("parameter", parameter, &self.parameters)?,
            least: *min,
            most: *max,
        })
    }

    fn calibration(&self, entry: &Calibrate) -> Result<Calibration> {
        let states = entry.states.iter().map(|state| self.find("state", state, &self.states));
        let mut states = states.collect::<Result<Vec<_>>>()?;
        states.sort_unstable();
        states.dedup();
        let parameter = self.find("parameter", &entry.parameter, &self.parameters)?;
        Ok(Calibration { parameter, states, probability: self.amount(&entry.probability)? })
    }

    fn amount(&self, amount: &Amount) -> Result<Located> {
        self.formula(amount, &|name| match name {
            Name::Plain(name) => find("parameter", name, &self.parameters),
            Name::Probability(_) => Err("P(state) can be used only under [figures]".to_string()),
        })
    }

    fn figure(&self, amount: &Amount) -> Result<Located> {
        let totals = self.parameters.len() + self.states.len();
        self.formula(amount, &|name| match name {
            Name::Plain(name) => find("parameter", name, &self.parameters).or_else(|unknown| {
                ["unavailability", "cost"]
                    .iter()
                    .position(|total| *total == name)
                    .map(|at| totals + at)
                    .ok_or(unknown)
            }),
            Name::Probability(state) => {
                Ok(self.parameters.len() + find("state", state, &self.states)?)
            }
        })
    }

    fn formula(
        &self,
        amount: &Amount,
        slot: &dyn Fn(Name) -> Result<usize, String>,
    ) -> Result<Located> {
        let formula = match amount.get_ref() {
            Value::Integer(number) => Ok(Formula::Number(*number as f64)),
            Value::Float(number) => Ok(Formula::Number(*number)),
            Value::String(text) => Formula::parse(text, slot),
            _ => Err("give a number, or a formula in quotes".to_string()),
        };
        Ok(Located {
            formula: formula.map_err(|reason| self.error(amount.span(), &reason))?,
            line: self.line(amount.span()),
        })
    }

    fn find(&self, what: &str, word: &Word, known: &[String]) -> Result<usize> {
        find(what, word.get_ref(), known).map_err(|reason| self.error(word.span(), &reason))
    }

    fn line(&self, span: Range<usize>) -> usize {
        1 + self.line_ends.partition_point(|end| *end < span.start)
    }

    fn error(&self, span: Range<usize>, reason: &str) -> Error {
        error_at(self.origin, self.line(span), reason)
    }
}
