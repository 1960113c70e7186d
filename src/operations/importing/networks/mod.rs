//! The commands that trace feeders from a network.
//!
//! Each reads its own format into a traced network. `storing` sets that against the database and
//! writes it as one import, and `findings` reports what an engineer would check.

mod findings;
mod opendss;
mod storing;

use std::path::PathBuf;

use clap::Args;
pub use opendss::ImportOpendss;

use crate::error::Result;
use crate::import::network::{Assumptions, Leftovers, branches};
use crate::import::read::Input;
use crate::import::{Options, bdgd};
use crate::operations::{Context, Operation};
use crate::report::Report;
use crate::settings::Layout;
use storing::NetworkImport;

/// What to do with the feeders once they are traced.
#[derive(Args)]
struct Handling {
    /// Show what would happen, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Also retire or remove whatever else these feeders have, whichever import brought it
    #[arg(long)]
    replace: bool,
    /// Keep apart names that differ only in letter case
    #[arg(long)]
    exact_names: bool,
}

#[derive(Args)]
pub struct ImportBdgd {
    /// A geodatabase (its folder or its zip), a GeoPackage, or a folder of CSV layers
    #[arg(value_name = "PATH")]
    path: PathBuf,
    #[command(flatten)]
    choices: bdgd::Choices,
    #[command(flatten)]
    handling: Handling,
    #[command(flatten)]
    assumptions: Assumptions,
}

impl Operation for ImportBdgd {
    const NAME: &'static str = "import bdgd";
    const ABOUT: &'static str =
        "Import a Brazilian distributor's feeders from its BDGD, as ANEEL publishes it";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep import bdgd Mux_Energia_401_2024.gdb.zip",
        "gridkeep import bdgd distributor.gpkg --feeder 1_TAP2_1 --dry-run",
    ];
    const LAYOUT: Layout = Layout { main: &["feeder", "low_voltage", "dry_run"], only_with: &[] };

    fn run(self, context: &Context) -> Result<Report> {
        let Self { path, choices, handling, assumptions } = self;
        let source = path.display().to_string();
        let (handling, assumptions, leftovers) = (&handling, &assumptions, Leftovers::Traced);
        NetworkImport { context, source, handling, assumptions, leftovers }
            .run(|| bdgd::read(&path, &choices, assumptions.stretch(), &context.progress))
    }
}

#[derive(Args)]
pub struct ImportNetwork {
    /// The table of branches: branch, from, to and kind
    #[arg(value_name = "FILE")]
    branches: PathBuf,
    /// The table of nodes: node, source and customers
    #[arg(long, value_name = "FILE")]
    nodes: PathBuf,
    /// Only this feeder; repeat it for more [default: all]
    #[arg(long, value_name = "NAME")]
    feeder: Vec<String>,
    #[command(flatten)]
    handling: Handling,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    assumptions: Assumptions,
}

impl Operation for ImportNetwork {
    const NAME: &'static str = "import network";
    const ABOUT: &'static str = "Import feeders from a GIS export: tables of branches and of nodes";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep import network branches.csv --nodes nodes.csv --dry-run",
        "gridkeep import network edges.xlsx --nodes buses.xlsx --map kind=CLASS --feeder North",
    ];
    const LAYOUT: Layout = Layout { main: &["feeder", "map", "dry_run"], only_with: &[] };

    fn run(self, context: &Context) -> Result<Report> {
        let source = self.branches.display().to_string();
        let (handling, assumptions) = (&self.handling, &self.assumptions);
        let leftovers = Leftovers::Traced;
        NetworkImport { context, source, handling, assumptions, leftovers }.run(|| {
            let tables = [&Input::file(&self.branches)?, &Input::file(&self.nodes)?];
            let stretch_km = assumptions.stretch();
            branches::read(tables, &self.options, &self.feeder, stretch_km, &context.progress)
        })
    }
}
