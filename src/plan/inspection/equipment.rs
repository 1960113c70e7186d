//! Any equipment that a chain describes: calibrates one parameter, then chooses another.

use super::Objective;
use crate::error::{Error, Result};
use crate::numerics::markov::{Choice, Description, Solution};
use crate::numerics::minimise::scanned_minimum;
use crate::numerics::uncertainty::{Method, Propagation, Spread, Uncertain};
use crate::progress::Progress;

/// Each built-in chain's name and TOML.
pub const BUILT_IN: [(&str, &str); 4] = [
    ("line", include_str!("chains/line.toml")),
    ("unmaintained-line", include_str!("chains/unmaintained-line.toml")),
    ("transformer", include_str!("chains/transformer.toml")),
    ("simple-rule", include_str!("chains/simple-rule.toml")),
];

const SCAN_STEPS: usize = 40;
const CURVE_STEPS: usize = 80;

#[derive(Debug, Clone, Default)]
pub struct Question {
    /// Parameters and their values. One that is set is neither calibrated nor chosen.
    pub set: Vec<(usize, f64)>,
    /// Cost if the chain has any, when not given.
    pub objective: Option<Objective>,
    /// With the number of samples and the seed.
    pub uncertainty: Option<(Method, usize, u64)>,
}

pub struct ChainStudy {
    pub objective: Objective,
    pub solution: Solution,
    pub calibrated: Option<usize>,
    pub chosen: Option<Choice>,
    /// The objective against the chosen parameter.
    pub curve: Vec<(f64, f64)>,
    /// Of the objective.
    pub spread: Option<Spread>,
}

impl Objective {
    pub fn of_solution(self, solution: &Solution) -> f64 {
        if self == Self::Cost { solution.cost } else { solution.unavailability }
    }
}

pub fn solve(chain: &Description, question: &Question, progress: &Progress) -> Result<ChainStudy> {
    let usual = if chain.has_costs() { Objective::Cost } else { Objective::Unavailability };
    let objective = question.objective.unwrap_or(usual);
    let is_free = |parameter: usize| question.set.iter().all(|(other, _)| *other != parameter);
    let chosen = chain.choice.filter(|choice| is_free(choice.parameter));
    if objective == Objective::Cost && !chain.has_costs() {
        return Err(Error::input("no state of this chain has a cost")
            .hint("Add one, or use --objective unavailability")
            .setting("objective"));
    }
    if chosen.is_some()
        && objective == Objective::Unavailability
        && !chain.states.iter().any(|state| state.is_down)
    {
        return Err(Error::input(
            "no state of this chain is down, so there is nothing to minimise",
        )
        .hint("Add `down = true`"));
    }

    let mut fixed = question.set.clone();
    let calibration =
        chain.calibration.as_ref().filter(|calibration| is_free(calibration.parameter));
    if let Some(calibration) = calibration {
        // The record was made under the file's own value of the chosen parameter.
        let mut as_observed = fixed.clone();
        as_observed.retain(|(parameter, _)| {
            chain.choice.is_none_or(|choice| choice.parameter != *parameter)
        });
        fixed.push((calibration.parameter, chain.calibrate(calibration, &as_observed)?));
    }

    let loss = |fixed: &[(usize, f64)]| match progress.stopped() {
        true => f64::NAN,
        false => chain.solve(fixed).map_or(f64::NAN, |solution| objective.of_solution(&solution)),
    };
    let doubt = question
        .uncertainty
        .map(|how| Doubt::new(chain, &fixed, chosen, how, progress))
        .transpose()?;
    let mut curve = Vec::new();
    if let Some(choice) = chosen {
        let with = |value: f64| [&fixed[..], &[(choice.parameter, value)]].concat();
        let mean_loss = |value: f64| match &doubt {
            Some(doubt) => doubt.propagation.mean(&|point| loss(&doubt.fix(&with(value), point))),
            None => loss(&with(value)),
        };
        let best = search(mean_loss, choice);
        let values = (0..=CURVE_STEPS)
            .map(|step| between(choice.least, choice.most, step as f64 / CURVE_STEPS as f64));
        curve = values.map(|value| (value, loss(&with(value)))).collect();
        fixed.push((choice.parameter, best));
    }
    let spread =
        doubt.map(|doubt| doubt.propagation.spread(&|point| loss(&doubt.fix(&fixed, point))));
    if progress.stopped() {
        return Err(Error::failed("stopped before the chain was solved"));
    }
    let solution = chain.solve(&fixed)?;
    if spread.as_ref().is_some_and(|spread| !(spread.mean + spread.low + spread.high).is_finite()) {
        return Err(Error::input(
            "within their deviations, the parameters can make a rate negative or undefined. \
             Narrow the [deviations]",
        ));
    }
    Ok(ChainStudy {
        objective,
        solution,
        calibrated: calibration.map(|entry| entry.parameter),
        chosen,
        curve,
        spread,
    })
}

/// In equal ratios where both ends are above zero, else in equal steps.
fn between(least: f64, most: f64, share: f64) -> f64 {
    match share {
        1.0.. => most,
        _ if least > 0.0 => least * (most / least).powf(share),
        _ => least + (most - least) * share,
    }
}

fn search(loss: impl Fn(f64) -> f64, Choice { least, most, .. }: Choice) -> f64 {
    let from = |least: f64| {
        let found =
            scanned_minimum(|share| loss(between(least, most, share)), 0.0, 1.0, SCAN_STEPS, 1e-9);
        (between(least, most, found.at), found.value)
    };
    let whole = from(least);
    // A rate whose range starts at zero may be best many orders of magnitude below its top.
    let small = (least <= 0.0 && most > 0.0).then(|| from(1e-12 * most));
    small.filter(|small| small.1 < whole.1).unwrap_or(whole).0
}

/// The parameters that have a deviation, each normal and keeping its sign if it is above zero.
struct Doubt<'a> {
    parameters: Vec<usize>,
    propagation: Propagation<'a>,
}

impl<'a> Doubt<'a> {
    fn new(
        chain: &Description,
        fixed: &[(usize, f64)],
        chosen: Option<Choice>,
        (method, samples, seed): (Method, usize, u64),
        progress: &'a Progress,
    ) -> Result<Self> {
        let values = chain.values(fixed)?;
        let deviations = chain.deviations(&values)?;
        if deviations.is_empty() {
            return Err(Error::input(
                "no parameter of this chain is uncertain. List some under [deviations]",
            ));
        }
        if let Some(choice) =
            chosen.filter(|choice| deviations.iter().any(|(other, _)| *other == choice.parameter))
        {
            let name = &chain.parameters[choice.parameter];
            return Err(Error::input(format!("{name} cannot be both chosen and uncertain"))
                .hint("Take it out of [deviations]"));
        }
        let input = |(parameter, deviation): &(usize, f64)| {
            Uncertain::normal(values[*parameter], *deviation).positive()
        };
        let inputs: Vec<Uncertain> = deviations.iter().map(input).collect();
        Ok(Self {
            parameters: deviations.iter().map(|(parameter, _)| *parameter).collect(),
            propagation: Propagation::new(method, &inputs, samples, seed, progress)?,
        })
    }

    fn fix(&self, fixed: &[(usize, f64)], point: &[f64]) -> Vec<(usize, f64)> {
        fixed
            .iter()
            .copied()
            .chain(self.parameters.iter().copied().zip(point.iter().copied()))
            .collect()
    }
}
