//! The feeders, their sections and their equipment.

mod pages;

use std::sync::Arc;

use clap::Args;
use rayon::prelude::*;

use super::{Context, Entry, Operation, entry};
use crate::error::Result;
use crate::model::feeder::{Feeder, RateSource};
use crate::model::switching::{Indices, Momentary, Reliability};
use crate::operations::Effect;
use crate::report::{Block, Cell, Column, Format, Report, Table};
use crate::row;
use crate::words::{counted, some_of};

const RATE: Format = Format::Significant(3);
const INDEX: Format = Format::Significant(4);

pub fn entries() -> Vec<Entry> {
    vec![entry::<Feeders>(), entry::<Assets>()]
}

#[derive(Args)]
struct Rules {
    /// Which switching is momentary, and so counts only in MAIFI
    #[arg(long, value_name = "RULES", default_value = "ieee1366")]
    rules: Momentary,
}

#[derive(Args)]
struct Feeders {
    #[command(flatten)]
    counting: Rules,
}

impl Operation for Feeders {
    const NAME: &'static str = "feeders";
    const EFFECT: Effect = Effect::Reads;
    const ABOUT: &'static str =
        "List each feeder's size, the indices that its rates predict, and those on record";
    const EXAMPLES: &'static [&'static str] = &["gridkeep feeders"];

    fn run(self, context: &Context) -> Result<Report> {
        let store = context.read()?;
        let ((network, _), bare, records) = store.consistently(|| {
            Ok((store.network(&[])?, store.feeders_without_sections()?, store.feeder_records()?))
        })?;
        let reliability = Reliability::new(&network, self.counting.rules);
        let predicted = |(place, feeder)| match lacks_rates(feeder) {
            true => Indices::default(),
            false => reliability.indices(place),
        };
        let indices: Vec<Indices> = network.feeders.par_iter().enumerate().map(predicted).collect();
        let line = |feeder: &Feeder, customers: Option<i64>, indices: &Indices| {
            let record = records.get(&feeder.name).cloned().unwrap_or_default();
            row![
                &feeder.name,
                feeder.sections.count(),
                feeder.assets.count(),
                customers,
                indices.saifi,
                record.saifi,
                feeder.saifi_limit,
                indices.saidi_hours,
                record.saidi_hours,
                indices.maifi,
                indices.ens_kwh,
                indices.interruption_cost,
                record.length_km,
                Some(sources(feeder)).filter(|sources| !sources.is_empty()),
                feeder.section_rates().into_iter().reduce(|sum, rate| sum + rate),
            ]
        };
        let mut rows: Vec<Vec<Cell>> = Vec::new();
        for (feeder, indices) in network.feeders.iter().zip(&indices) {
            rows.push(line(feeder, Some(feeder.customers() as i64), indices));
        }
        for (name, customers) in &bare {
            let feeder = Feeder { name: name.clone(), ..Feeder::default() };
            rows.push(line(&feeder, *customers, &Indices::default()));
        }
        let mut columns = vec![
            Column::text("feeder"),
            Column::new("sections", "sections", Format::Count),
            Column::new("equipment", "equipment", Format::Count),
            Column::new("customers", "customers", Format::Count),
            Column::new("saifi", "SAIFI", INDEX),
            Column::new("recorded_saifi", "on record", INDEX),
            Column::new("saifi_limit", "limit", INDEX),
            Column::new("saidi_hours", "SAIDI (h)", INDEX),
            Column::new("recorded_saidi_hours", "on record", INDEX),
            Column::new("maifi", "MAIFI", INDEX),
            Column::new("ens_kwh", "ENS (kWh)", Format::Count),
            Column::new("interruption_cost", "its cost", Format::Money),
            Column::new("length_km", "km", Format::Decimals(1)),
            Column::text("rates_from"),
            Column::new("failures", "failures a year", RATE),
        ];
        // Few utilities have all of the figures from the recorded SAIFI to the length.
        for (place, column) in columns.iter_mut().enumerate().take(13).skip(5) {
            if rows.iter().all(|row| row[place].number().is_none_or(|figure| figure == 0.0)) {
                column.title.clear();
            }
        }
        let counting = pages::Counting {
            momentary: self.counting.rules,
            base_repair_hours: Some(reliability.base_repair_hours),
        };
        let caption = match rows.len() {
            0 => "No feeders yet. Import sections and equipment, or try `gridkeep import sample`.",
            _ => "What today's rates predict: interruptions (SAIFI) and hours a customer a year.",
        };
        let mut report = Report::new(counted(rows.len(), "feeder"));
        report.warnings.extend(missing_rates(&network.feeders));
        let network = Arc::new(network);
        let table = Table::new(columns, rows).opening(move |place| {
            match place.checked_sub(network.feeders.len()) {
                None => pages::report(&network, place, counting),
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
    #[command(flatten)]
    counting: Rules,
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
        let momentary = self.counting.rules;
        // A base rate's repair time is a mean over all the feeders, as it is in their list.
        let has_base_rates = network.feeders[0].sections.base_rates.iter().any(|rate| *rate > 0.0);
        let all = has_base_rates.then(|| store.consistently(|| store.network(&[])).ok()).flatten();
        let base_repair_hours =
            all.map(|(all, _)| Reliability::new(&all, momentary).base_repair_hours);
        Ok(pages::report(&Arc::new(network), 0, pages::Counting { momentary, base_repair_hours })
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
