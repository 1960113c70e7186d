//! `import opendss`: a feeder model, brought in as the tables that a user could have written.

use std::path::PathBuf;

use clap::Args;

use super::job::{Handling, Job};
use crate::error::{Error, Result};
use crate::import::opendss::{self, Feeder, LengthUnit};
use crate::import::read::Input;
use crate::import::read::numbers::DecimalMark;
use crate::import::{Options, built_in};
use crate::model::table::Kind;
use crate::operations::{Context, Operation};
use crate::report::{Block, Fact, Format, Report};
use crate::settings::FeederList;

#[derive(Args)]
pub struct ImportOpendss {
    /// The model's master file, such as Master.dss
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// The feeder to create or update
    #[arg(long, value_name = "NAME", value_parser = name)]
    feeder: String,
    /// The unit of lengths for which the model states none [default: km]
    #[arg(long, value_name = "UNIT", ignore_case = true)]
    length_unit: Option<LengthUnit>,
    /// Show what would happen, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Retire or remove what the feeder has and the model no longer does
    #[arg(long)]
    replace: bool,
}

fn name(text: &str) -> Result<String, &'static str> {
    Some(text.trim())
        .filter(|name| !name.is_empty())
        .map(str::to_string)
        .ok_or("give the feeder a name")
}

impl Operation for ImportOpendss {
    const NAME: &'static str = "import opendss";
    const FEEDERS: FeederList = FeederList::New;
    const ABOUT: &'static str = "Import a feeder from an OpenDSS model, as sections and equipment";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep import opendss Master.dss --feeder North --dry-run",
        "gridkeep import opendss Master.dss --feeder North --replace",
    ];

    fn run(self, context: &Context) -> Result<Report> {
        let feeder = opendss::read(&self.file, self.length_unit, &context.progress)?;
        let source = self.file.display().to_string();
        let tables = [
            (Kind::Types, new_types(&feeder, &context.read()?.names("TYPE")?)),
            (Kind::Sections, sections(&feeder, &self.feeder)),
            (Kind::Equipment, equipment(&feeder, &self.feeder)),
        ];
        let tables =
            tables.into_iter().filter(|(_, lines)| lines.len() > 1).map(|(kind, lines)| {
                Ok((
                    kind,
                    Input::bytes(format!("the {} of {source}", kind.name()), as_csv(&lines)?),
                ))
            });
        let options = Options {
            decimal: Some(DecimalMark::Point),
            encoding: Some(encoding_rs::UTF_8),
            ..Options::default()
        };
        let handling = Handling {
            dry_run: self.dry_run,
            replace: self.replace,
            built_in: true,
            ..Handling::default()
        };
        let job = Job { context, source: &source, options: &options, handling: &handling };
        let mut report = job.run(&tables.collect::<Result<Vec<_>>>()?)?;
        // The user wrote no columns, so there are none to explain.
        report.blocks.retain(|block| block.key != Some("columns"));
        report.blocks.insert(0, facts(&feeder, &self.feeder));
        report.warnings.splice(..0, feeder.warnings);
        Ok(report)
    }
}

fn facts(feeder: &Feeder, name: &str) -> Block {
    let lines = feeder.assets.iter().filter(|asset| asset.type_name.ends_with("_line"));
    let facts = vec![
        Fact::text("feeder", name).key("feeder"),
        Fact::new("sections", feeder.sections.len(), Format::Count).key("sections"),
        Fact::new("equipment", feeder.assets.len(), Format::Count).key("equipment"),
        Fact::new("lines (km)", lines.map(|line| line.quantity).sum::<f64>(), Format::Decimals(1))
            .key("length_km"),
        Fact::new("customers", feeder.customers(), Format::Count).key("customers"),
        Fact::new("SAIFI", feeder.saifi(), Format::Decimals(3)).key("saifi"),
    ];
    Block::facts("Model", facts)
}

/// A header, then rows.
type Lines = Vec<Vec<String>>;

fn lines(header: &str, rows: impl Iterator<Item = Vec<String>>) -> Lines {
    std::iter::once(header.split(' ').map(str::to_string).collect()).chain(rows).collect()
}

fn as_csv(lines: &Lines) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let written = lines.iter().try_for_each(|line| writer.write_record(line)).ok();
    written
        .and(writer.into_inner().ok())
        .ok_or_else(|| Error::failed("the model could not be put into tables"))
}

/// Built-in prices, with the model's own repair times.
fn new_types(feeder: &Feeder, known: &[String]) -> Lines {
    let is_new = |name: &str| {
        !known.iter().any(|known| known == name)
            && feeder.assets.iter().any(|asset| asset.type_name == name)
    };
    let rows = built_in::corrective_costs().filter(|(name, _)| is_new(name)).map(|(name, cost)| {
        let hours = feeder.repair_hours(name).map(|hours| hours.to_string());
        vec![name.into(), cost.into(), hours.unwrap_or_default(), "yes".into()]
    });
    lines("type corrective_cost repair_hours built_in", rows)
}

fn sections(feeder: &Feeder, name: &str) -> Lines {
    let rows = feeder.sections.iter().map(|section| {
        let parent =
            section.parent.map(|parent| feeder.sections[parent].name.clone()).unwrap_or_default();
        vec![
            name.into(),
            section.name.clone(),
            parent,
            section.customers.to_string(),
            section.base_rate.to_string(),
        ]
    });
    lines("feeder section parent customers base_rate", rows)
}

fn equipment(feeder: &Feeder, name: &str) -> Lines {
    let rows = feeder.assets.iter().map(|asset| {
        let (quantity, rate) = (asset.quantity.to_string(), asset.failure_rate.to_string());
        let section = feeder.sections[asset.section].name.clone();
        vec![
            name.into(),
            asset.name.clone(),
            section,
            asset.type_name.into(),
            quantity,
            rate,
            asset.location.clone(),
        ]
    });
    lines("feeder equipment section type quantity failure_rate location", rows)
}
