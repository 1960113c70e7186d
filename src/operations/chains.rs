//! `chain`: solves a built-in Markov chain, or one from a TOML file.

use std::io::Read;

use clap::Args;

use super::{Context, Entry, Operation, entry};
use crate::error::{Error, Result};
use crate::numerics::markov::{Description, LONGEST_FILE, Solution};
use crate::numerics::uncertainty::{Method, Spread};
use crate::plan::inspection::Objective;
use crate::plan::inspection::equipment::{BUILT_IN, ChainStudy, Question, solve};
use crate::report::{Block, Chart, Column, Fact, Figures, Format, Report, Style, Table};
use crate::row;
use crate::settings::{number, whole};
use crate::studies::inspection::settings::MOST_SAMPLES;

const FIGURE: Format = Format::Significant(6);
/// A chart of more states than this cannot be read.
const MOST_CURVES: usize = 6;

pub fn entries() -> Vec<Entry> {
    vec![entry::<SolveChain>()]
}

#[derive(Args)]
struct SolveChain {
    /// A TOML file, or one of: line, unmaintained-line, transformer, simple-rule
    #[arg(value_name = "FILE")]
    chain: String,
    /// Fix a parameter, which is then neither calibrated nor chosen (repeatable)
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, f64)>,
    /// What to make least [default: cost, if a state has one]
    #[arg(long, value_enum)]
    objective: Option<Objective>,
    /// Also give the probabilities over this long, in the chain's unit of time
    #[arg(long, value_name = "TIME", value_parser = number(1e-12, 1e15))]
    horizon: Option<f64>,
    /// Equal steps up to the horizon
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = whole(1usize, 10_000))]
    steps: usize,
    /// The state at time zero [default: the first]
    #[arg(long, value_name = "STATE", requires = "horizon")]
    from_state: Option<String>,
    /// Print the chain's TOML, to start a file of your own
    #[arg(long)]
    print: bool,
    /// Allow for the chain's [deviations], and choose what is best on average
    #[arg(long, value_name = "METHOD", value_enum, help_heading = "Uncertainty")]
    uncertainty: Option<Method>,
    /// Samples for monte-carlo and latin-hypercube
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = whole(2, MOST_SAMPLES))]
    #[arg(help_heading = "Uncertainty")]
    samples: usize,
    /// Seed of the random numbers: the same seed gives the same result
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = whole(0, u64::MAX), help_heading = "Uncertainty")]
    seed: u64,
}

fn assignment(text: &str) -> Result<(String, f64), String> {
    let (name, value) =
        text.split_once('=').ok_or("give a name and a number, as in repair_hours=8")?;
    Ok((name.trim().to_string(), number(-1e100, 1e100)(value)?))
}

impl Operation for SolveChain {
    const NAME: &'static str = "chain";
    const ABOUT: &'static str =
        "Solve a Markov chain of any equipment, and find its best rate of maintenance";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep chain transformer --horizon 2000",
        "gridkeep chain transformer --print > breaker.toml",
        "gridkeep chain breaker.toml --set maintenance_days=2 --uncertainty three-point",
    ];

    fn run(self, context: &Context) -> Result<Report> {
        let text = read(&self.chain)?;
        let chain = Description::parse(&self.chain, &text)?;
        if self.print {
            return Ok(Report::default().with(Block::text("TOML", text).key("toml")));
        }
        let set = self.set.iter().map(|(name, value)| Ok((chain.parameter(name)?, *value)));
        let question = Question {
            set: set.collect::<Result<_>>()?,
            objective: self.objective,
            uncertainty: self.uncertainty.map(|method| (method, self.samples, self.seed)),
        };
        let start = self.from_state.as_ref().map_or(Ok(0), |name| chain.state(name))?;
        context.progress.say("solving the chain");
        let answer = solve(&chain, &question, &context.progress)?;
        let mut report = report(&chain, &answer);
        if let Some(horizon) = self.horizon {
            report.blocks.extend(over_time(&chain, &answer.solution, start, horizon, self.steps));
        }
        Ok(report)
    }
}

fn read(name: &str) -> Result<String> {
    if let Some((_, text)) = BUILT_IN.iter().find(|(built_in, _)| *built_in == name) {
        return Ok(text.to_string());
    }
    let mut bytes = Vec::new();
    std::fs::File::open(name)
        .and_then(|file| file.take(LONGEST_FILE as u64 + 4).read_to_end(&mut bytes))
        .map_err(|error| {
            let names = BUILT_IN.map(|(name, _)| name).join(", ");
            Error::input(format!("cannot read {name}: {error}"))
                .hint(format!("Name a TOML file, or one of: {names}"))
        })?;
    let (text, _, is_garbled) = encoding_rs::UTF_8.decode(&bytes);
    match is_garbled && bytes.len() <= LONGEST_FILE {
        true => Err(Error::input(format!("{name} is not UTF-8 text")).hint("Save it as UTF-8")),
        false => Ok(text.into_owned()),
    }
}

fn report(chain: &Description, answer: &ChainStudy) -> Report {
    let ChainStudy { solution, objective, .. } = answer;
    let parameter = |role: &str, parameter: usize| {
        Fact::new(
            format!("{role} {}", chain.parameters[parameter]),
            solution.values[parameter],
            FIGURE,
        )
    };
    let mut facts = Vec::new();
    facts.extend(answer.chosen.map(|choice| parameter("best", choice.parameter).key("chosen")));
    facts.extend(
        answer.calibrated.map(|calibrated| parameter("calibrated", calibrated).key("calibrated")),
    );
    facts.push(Fact::new("unavailability", solution.unavailability, FIGURE).key("unavailability"));
    if chain.has_costs() {
        facts.push(
            Fact::new(format!("cost per {}", chain.time_unit), solution.cost, FIGURE).key("cost"),
        );
    }
    let own = chain.figures(solution);
    facts
        .extend(own.iter().map(|(name, value)| {
            Fact::new(name.replace('_', " "), *value, Format::Significant(7))
        }));
    let values = || chain.parameters.iter().zip(&solution.values);
    let parameters = Table::new(
        vec![Column::text("parameter"), Column::new("value", "value", FIGURE)],
        values().map(|(name, value)| row![name, *value]).collect(),
    );
    let mut report = Report::new(format!("Chain · {}", chain.name))
        .with(Block::facts("Result", facts))
        .with(
            Block::table("States", states(chain, solution)).key("rows").caption("In the long run."),
        )
        .with(Block::table("Parameters", parameters).detail())
        .with_json("time_unit", chain.time_unit.as_str())
        .with_json(
            "parameters",
            values().map(|(name, value)| (name.clone(), (*value).into())).collect::<Figures>(),
        )
        .with_json(
            "figures",
            own.into_iter().map(|(name, value)| (name, value.into())).collect::<Figures>(),
        );
    if let Some(choice) = answer.chosen {
        let (name, best) = (&chain.parameters[choice.parameter], solution.values[choice.parameter]);
        let chart = Chart { log_x: choice.least > 0.0, ..Chart::new(name, objective.name()) }
            .with(objective.name(), Style::Line, answer.curve.iter().copied())
            .with("best", Style::Marks, [(best, objective.of_solution(solution))]);
        report.blocks.push(Block::chart("Curve", chart));
        if choice.least < choice.most && [choice.least, choice.most].contains(&best) {
            report.warnings.push(format!(
                "The best {name} is at its bound, {best}. One beyond may be better still."
            ));
        }
    }
    report.blocks.extend(answer.spread.iter().flat_map(|spread| uncertainty(spread, *objective)));
    report
}

fn states(chain: &Description, solution: &Solution) -> Table {
    let unit = &chain.time_unit;
    let columns = vec![
        Column::text("state"),
        Column::new("probability", "probability", FIGURE),
        Column::new("frequency", format!("entries/{unit}"), Format::Significant(4)),
        Column::new("mean_stay", format!("stay ({unit}s)"), Format::Significant(4)),
        Column::text("down"),
        Column::new(
            "cost",
            if chain.has_costs() { format!("cost/{unit}") } else { String::new() },
            Format::Significant(4),
        ),
    ];
    let exit_rates = solution.chain.exit_rates();
    let rows = chain.states.iter().enumerate().map(|(at, state)| {
        let Solution { probabilities, frequencies, costs, .. } = solution;
        row![
            &state.name,
            probabilities[at],
            frequencies[at],
            exit_rates[at].recip(),
            state.is_down,
            costs[at]
        ]
    });
    Table::new(columns, rows.collect())
}

fn uncertainty(spread: &Spread, objective: Objective) -> [Block; 2] {
    let facts = vec![
        Fact::new("mean", spread.mean, FIGURE).key("mean"),
        Fact::new("deviation", spread.deviation, FIGURE).key("sd"),
        Fact::new("95% interval from", spread.low, FIGURE).key("low"),
        Fact::new("95% interval to", spread.high, FIGURE).key("high"),
        Fact::new("its width over the mean", spread.dispersion(), Format::Percent(1))
            .key("dispersion"),
    ];
    let density = Chart::new(objective.name(), "density").with(
        "density",
        Style::Line,
        spread.density.0.iter().copied(),
    );
    let caption = format!("Of the {}.", objective.name());
    [
        Block::facts("Uncertainty", facts).key("uncertainty").caption(caption),
        Block::chart("Density", density),
    ]
}

fn over_time(
    chain: &Description,
    solution: &Solution,
    start: usize,
    horizon: f64,
    steps: usize,
) -> [Block; 2] {
    let history = solution.chain.over_time(start, horizon, steps);
    let time = |step: usize| horizon * step as f64 / steps as f64;
    let time_label = format!("time ({}s)", chain.time_unit);
    let mut columns = vec![
        Column::new("time", &time_label, Format::Significant(4)),
        Column::new("unavailability", "unavailability", Format::Significant(4)),
    ];
    // The brackets keep a state named "time" apart from the time.
    columns.extend(chain.states.iter().map(|state| {
        Column::new(format!("P({})", state.name), &state.name, Format::Significant(4))
    }));
    let rows = history.iter().enumerate().map(|(step, now)| {
        let down: f64 = chain
            .states
            .iter()
            .zip(now)
            .filter(|(state, _)| state.is_down)
            .map(|(_, chance)| chance)
            .sum();
        [time(step), down].iter().chain(now).map(|value| (*value).into()).collect()
    });
    let mut likeliest: Vec<usize> = (0..chain.states.len()).collect();
    let peak = |state: usize| history.iter().map(|now| now[state]).fold(0.0, f64::max);
    likeliest.sort_by(|left, right| peak(*right).total_cmp(&peak(*left)));
    let chart = likeliest.into_iter().take(MOST_CURVES).fold(
        Chart::new(time_label, "probability"),
        |chart, state| {
            let points = history.iter().enumerate().map(|(step, now)| (time(step), now[state]));
            chart.with(&chain.states[state].name, Style::Line, points)
        },
    );
    let caption = format!("Probabilities, starting in {}.", chain.states[start].name);
    [
        Block::table("Over time", Table::new(columns, rows.collect()))
            .key("over_time")
            .caption(caption),
        Block::chart("Course", chart).caption("The likeliest states."),
    ]
}
