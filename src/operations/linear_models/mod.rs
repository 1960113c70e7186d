//! Writing a linear model for another solver.

mod formats;
mod legend;

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::{Context, Entry, Operation, entry};
use crate::error::{Error, Result};
use crate::plan::distribution::published::linear::{BigM, Model, big_m_binaries, sequence_model};
use crate::plan::distribution::{Goal, Limits, Problem};
use crate::report::{Block, Fact, Format, Report, export};
use crate::runs::Source;
use crate::studies::distribution::{CaseSettings, Input};

/// A model is built in memory, where these keep it under a gigabyte.
const MOST_BIG_M_BINARIES: usize = 1_000_000;
const MOST_SEQUENCE_STEPS: usize = 4_000_000;

pub fn entries() -> Vec<Entry> {
    vec![entry::<LinearModel>()]
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Form {
    /// A binary for each asset and sequence of actions. Quicker to solve
    Sequences,
    /// Martin's: a binary for each asset, period and action. Smaller over many periods
    BigM,
}

#[derive(Args)]
struct LinearModel {
    /// The feeder to plan. Repeat it for a portfolio [default: all]
    #[arg(long, value_name = "FEEDER")]
    feeder: Vec<String>,
    /// The file to write. Its ending gives the format: mps or lp
    #[arg(long, value_name = "FILE")]
    to: PathBuf,
    /// Which of the two models. They have the same optimum
    #[arg(long, value_name = "FORM", default_value = "sequences")]
    form: Form,
    #[command(flatten)]
    case: CaseSettings,
}

impl Operation for LinearModel {
    const NAME: &'static str = "linear-model";
    const ABOUT: &'static str =
        "Write a distribution problem as an MPS or LP file, for another solver";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep linear-model --feeder F1 --saifi-limit 0.3 --to f1.mps",
        "gridkeep linear-model --feeder F1 --budget 9000 --form big-m --to f1.lp",
    ];

    fn run(self, context: &Context) -> Result<Report> {
        let path = self.to.display();
        let write =
            match self.to.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str()
            {
                "mps" => formats::write_mps,
                "lp" => formats::write_lp,
                _ => {
                    return Err(Error::input(format!("cannot tell the format of {path}"))
                        .hint("End its name with .mps or .lp"));
                }
            };
        let goal = self.case.goal().ok_or_else(|| {
            Error::input("a model needs a limit")
                .hint("Give --saifi-limit, --saidi-limit, a budget or --objective cost")
                .setting("saifi-limit")
        })?;

        let store = context.read()?;
        let source = Source::new(&store);
        let mut input = Input::load(&source, &self.feeder, &self.case)?;
        if input.network.feeders.len() > 1 {
            input.add_areas(&source)?;
        }
        let terms = input.terms.longer(self.case.look_ahead);
        let problem = Problem::new(&input.network, &terms)?;
        let limits = self.case.limits_on(&input.network, &terms).over(terms.years);
        context.progress.say("building the model");
        let model = self.form.build(&problem, goal, &limits)?;
        let notes = legend::notes(&problem, goal, self.form);
        export::write_whole(&self.to, &context.progress, |out| write(&model, &notes, out))?;

        let count = |key, count: usize| Fact::new(key, count, Format::Count).key(key);
        let facts = vec![
            Fact::text("minimises", legend::objective(goal)),
            count("variables", model.columns.len()),
            count("binaries", model.binaries()),
            count("constraints", model.rows.len()),
        ];
        let report =
            Report { warnings: input.warnings.clone(), ..Report::new(format!("Wrote {path}")) };
        Ok(report.with(Block::facts("Model", facts)).with_json("file", self.to.to_string_lossy()))
    }
}

impl Form {
    fn build(self, problem: &Problem, goal: Goal, limits: &Limits) -> Result<Model> {
        let sequences: f64 =
            (0..problem.assets.len()).map(|asset| problem.sequence_count(asset)).sum();
        let big_m_fits = big_m_binaries(problem) <= MOST_BIG_M_BINARIES;
        let cure = match self {
            _ if problem.assets.is_empty() => {
                return Err(Error::input(
                    "there is no equipment in service, and so nothing to model",
                )
                .hint("Import some"));
            }
            Self::Sequences
                if sequences * problem.periods() as f64 <= MOST_SEQUENCE_STEPS as f64 =>
            {
                return Ok(sequence_model(problem, goal, limits));
            }
            Self::BigM if big_m_fits => return Ok(BigM::new(problem, goal, limits).model),
            _ if big_m_fits => "Use --form big-m",
            _ => "Give fewer feeders or years",
        };
        Err(Error::input("this model is too large to write")
            .hint(format!("{cure}, or plan with --method exact"))
            .setting("method"))
    }
}
