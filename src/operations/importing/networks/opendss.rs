//! `import opendss`: one feeder, from a model of it.

use std::path::PathBuf;

use clap::Args;

use super::Handling;
use super::storing::NetworkImport;
use crate::error::Result;
use crate::import::network::Leftovers;
use crate::import::opendss::{self, Choices};
use crate::operations::{Context, Operation};
use crate::report::Report;
use crate::settings::{FeederList, Layout};

#[derive(Args)]
pub struct ImportOpendss {
    /// The model's master file, such as Master.dss
    #[arg(value_name = "FILE")]
    file: PathBuf,
    #[command(flatten)]
    handling: Handling,
    #[command(flatten)]
    choices: Choices,
}

impl Operation for ImportOpendss {
    const NAME: &'static str = "import opendss";
    const FEEDERS: FeederList = FeederList::New;
    const ABOUT: &'static str = "Import a feeder from an OpenDSS model, as sections and equipment";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep import opendss Master.dss --feeder North --dry-run",
        "gridkeep import opendss Master.dss --feeder North --replace",
    ];
    const LAYOUT: Layout = Layout { main: &["length_unit", "dry_run", "replace"], only_with: &[] };

    fn run(self, context: &Context) -> Result<Report> {
        let source = self.file.display().to_string();
        let (handling, assumptions) = (&self.handling, &self.choices.assumptions());
        NetworkImport { context, source, handling, assumptions, leftovers: Leftovers::None }
            .run(|| opendss::read(&self.file, &self.choices, &context.progress))
    }
}
