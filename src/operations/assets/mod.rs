//! The feeders, their sections and their equipment.

mod pages;

use std::sync::Arc;

use clap::Args;

use super::{Context, Entry, Operation, entry};
use crate::error::Result;
use crate::model::feeder::{Feeder, RateSource};
use crate::operations::Effect;
use crate::report::{Block, Cell, Column, Format, Report, Table};
use crate::row;
use crate::words::{counted, some_of};

const RATE: Format = Format::Significant(3);

pub fn entries() -> Vec<Entry> {
    vec![entry::<Feeders>(), entry::<Assets>()]
}

#[derive(Args)]
struct Feeders {}

impl Operation for Feeders {
    const NAME: &'static str = "feeders";
    const EFFECT: Effect = Effect::Reads;
    const ABOUT: &'static str =
        "List each feeder's size, and the SAIFI that its present rates predict";
    const EXAMPLES: &'static [&'static str] = &["gridkeep feeders"];

    fn run(self, context: &Context) -> Result<Report> {
        let store = context.read()?;
        let ((network, _), bare) =
            store.consistently(|| Ok((store.network(&[])?, store.feeders_without_sections()?)))?;
        let columns = vec![
            Column::text("feeder"),
            Column::new("sections", "sections", Format::Count),
            Column::new("equipment", "equipment", Format::Count),
            Column::new("customers", "customers", Format::Count),
            Column::new("saifi", "SAIFI", Format::Significant(4)),
            Column::new("saifi_limit", "limit", Format::Significant(4)),
            Column::text("rates_from"),
            Column::new("failures", "failures a year", RATE),
        ];
        let line = |feeder: &Feeder| {
            row![
                &feeder.name,
                feeder.sections.count(),
                feeder.assets.count(),
                feeder.customers() as u64,
                feeder.saifi().filter(|_| !lacks_rates(feeder)),
                feeder.saifi_limit,
                Some(sources(feeder)).filter(|sources| !sources.is_empty()),
                feeder.section_rates().iter().sum::<f64>(),
            ]
        };
        let mut rows: Vec<Vec<Cell>> = network.feeders.iter().map(line).collect();
        let unknown = || Cell::Empty;
        rows.extend(bare.iter().map(|(name, customers)| {
            row![name, 0, 0, *customers, unknown(), unknown(), unknown(), unknown()]
        }));
        let caption = match rows.len() {
            0 => "No feeders yet. Import sections and equipment, or try `gridkeep import sample`.",
            _ => "SAIFI is the interruptions a customer a year that today's rates predict.",
        };
        let mut report = Report::new(counted(rows.len(), "feeder"));
        report.warnings.extend(missing_rates(&network.feeders));
        let network = Arc::new(network);
        let table = Table::new(columns, rows).opening(move |place| {
            match place.checked_sub(network.feeders.len()) {
                None => pages::report(&network, place),
                Some(other) => Report::new(format!("Feeder {}", bare[other].0)).with(Block::text(
                    "Sections",
                    "This feeder has no sections yet. Import its sections and equipment to plan \
                     its maintenance.",
                )),
            }
        });
        Ok(report.with(Block::table("Feeders", table).key("rows").caption(caption)))
    }
}

#[derive(Args)]
struct Assets {
    /// The feeder to show
    #[arg(long, value_name = "FEEDER")]
    feeder: String,
}

impl Operation for Assets {
    const NAME: &'static str = "assets";
    const EFFECT: Effect = Effect::Reads;
    const ABOUT: &'static str =
        "Show a feeder's section tree, equipment and types, with their rates";
    const EXAMPLES: &'static [&'static str] = &["gridkeep assets --feeder F1"];

    fn run(self, context: &Context) -> Result<Report> {
        let store = context.read()?;
        let (network, calibrations) = store.consistently(|| store.network(&[self.feeder]))?;
        Ok(pages::report(&Arc::new(network), 0)
            .with_json("calibrations", Vec::from_iter(calibrations)))
    }
}

fn lacks_rates(feeder: &Feeder) -> bool {
    feeder.assets.sources.contains(&RateSource::Missing)
}

fn missing_rates(feeders: &[Feeder]) -> Option<String> {
    let names =
        some_of(feeders.iter().filter(|feeder| lacks_rates(feeder)).map(|feeder| &feeder.name));
    (!names.is_empty()).then(|| {
        format!(
            "Some equipment of {names} has no failure rate. Give it or its type a failure_rate, \
             or apply a calibration."
        )
    })
}

/// Where a feeder's rates come from, the commonest source first.
fn sources(feeder: &Feeder) -> String {
    let mut counts: Vec<_> = RateSource::ALL
        .into_iter()
        .zip(feeder.rate_sources())
        .filter(|(_, count)| *count > 0)
        .collect();
    counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    counts.iter().map(|(source, _)| source.words()).collect::<Vec<_>>().join(", ")
}
