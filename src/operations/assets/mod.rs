//! The feeders, their sections and their equipment.

mod feeder_page;
mod others;
mod pages;

use std::collections::BTreeSet;
use std::sync::Arc;

use clap::{Args, ValueEnum};
use rayon::prelude::*;

use super::perform;
use super::{Context, Entry, Operation, entry};
use crate::calibrate::record::Record;
use crate::error::Error;
use crate::error::Result;
use crate::model::feeder::{Feeder, RateSource};
use crate::model::switching::{Index, Indices, Momentary, Reliability};
use crate::operations::Effect;
use crate::report::Preview;
use crate::report::{Block, Cell, Column, Format, Report, Table};
use crate::row;
use crate::studies::calibration::{history, record};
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
        let ((network, _), mut bare, records) = store.consistently(|| {
            Ok((store.network(&[])?, store.feeders_without_sections()?, store.feeder_records()?))
        })?;
        let described: BTreeSet<String> = store.names("FEEDER")?.into_iter().collect();
        let in_outages =
            BTreeSet::from_iter(store.outage_summary(&context.progress)?.feeders.into_keys());
        bare.extend(in_outages.difference(&described).map(|name| (name.clone(), None)));
        let reliability = Reliability::new(&network, self.counting.rules);
        let predicted = |(place, feeder)| match lacks_rates(feeder) {
            true => Indices::default(),
            false => reliability.indices(place),
        };
        let indices: Vec<Indices> = network.feeders.par_iter().enumerate().map(predicted).collect();
        let history = history::read(&store, &context.progress)?;
        let record = Record::new(&network, self.counting.rules, &history);
        let line =
            |feeder: &Feeder, customers: Option<i64>, indices: &Indices, differs: Option<bool>| {
                let [saifi, saidi_hours] = history.levels(&feeder.name);
                row![
                    &feeder.name,
                    feeder.sections.count(),
                    feeder.assets.count(),
                    customers,
                    indices.saifi,
                    saifi,
                    feeder.saifi_limit,
                    indices.saidi_hours,
                    saidi_hours,
                    indices.maifi,
                    indices.ens_kwh,
                    indices.interruption_cost,
                    records.get(&feeder.name).and_then(|own| own.length_km),
                    Some(sources(feeder)).filter(|sources| !sources.is_empty()),
                    feeder.section_rates().into_iter().reduce(|sum, rate| sum + rate),
                    differs,
                ]
            };
        let mut rows: Vec<Vec<Cell>> = Vec::new();
        for ((feeder, indices), own) in network.feeders.iter().zip(&indices).zip(&record.feeders) {
            let pairs = Index::BOTH.into_iter().filter_map(|index| own.of(index));
            let differs = pairs.filter_map(|pair| pair.predicted.and(Some(pair.differs))).max();
            rows.push(line(feeder, Some(feeder.customers() as i64), indices, differs));
        }
        for (name, customers) in &bare {
            let feeder = Feeder { name: name.clone(), ..Feeder::default() };
            rows.push(line(&feeder, *customers, &Indices::default(), None));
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
            Column::new("differs", "", Format::Text),
        ];
        // Few utilities have all of the figures from the recorded SAIFI to the length.
        for (place, column) in columns.iter_mut().enumerate().take(13).skip(5) {
            if rows.iter().all(|row| row[place].number().is_none_or(|figure| figure == 0.0)) {
                column.title.clear();
            }
        }

        let caption = match rows.len() {
            0 => "No feeders yet. Import sections and equipment, or try `gridkeep import sample`.",
            _ => "What today's rates predict: interruptions (SAIFI) and hours a customer a year.",
        };
        let mut report = Report::new(counted(rows.len(), "feeder"));
        report.warnings.extend(record::warning(&record, &network));
        report.warnings.extend(missing_rates(&network.feeders));
        let names: Vec<String> = network
            .feeders
            .iter()
            .map(|feeder| feeder.name.clone())
            .chain(bare.into_iter().map(|(name, _)| name))
            .collect();
        let rules = self
            .counting
            .rules
            .to_possible_value()
            .map(|rules| rules.get_name().to_string())
            .unwrap_or_default();
        let opener = context.clone();
        let table = Table::new(columns, rows).previewed(Preview::WhenWide).opening(move |place| {
            let context = Context { progress: Arc::default(), ..opener.clone() };
            Report::or_error(perform(
                "assets",
                &[format!("--feeder={}", names[place]), format!("--rules={rules}")],
                &context,
            ))
        });
        let table = others::editable(table, "feeders", &["feeder"], None);
        report.blocks.push(Block::table("Feeders", table).key("rows").caption(caption));
        report.blocks.extend(others::blocks(&store)?);
        Ok(report)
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
        "Show one feeder: its record and causes, its sections and equipment, and its plans";
    const EXAMPLES: &'static [&'static str] = &["gridkeep assets --feeder F1"];

    fn run(self, context: &Context) -> Result<Report> {
        let store = context.read()?;
        let name = self.feeder;
        let history = history::read(&store, &context.progress)?;
        if !store.feeders_with_sections()?.contains(&name) {
            let mut known = store.names("FEEDER")?;
            known.extend(store.outage_summary(&context.progress)?.feeders.into_keys());
            if !known.contains(&name) {
                known.sort();
                known.dedup();
                return Err(Error::unknown("feeder", &name, &known));
            }
            let report = Report::new(format!("Feeder {name}")).with_json("feeder", name.as_str());
            return feeder_page::complete(report, &name, &history, &BTreeSet::new(), context);
        }
        let (network, calibrations) =
            store.consistently(|| store.network(std::slice::from_ref(&name)))?;
        let momentary = self.counting.rules;
        // A base rate's repair time is a mean over all the feeders, as it is in their list.
        let has_base_rates = network.feeders[0].sections.base_rates.iter().any(|rate| *rate > 0.0);
        let all = has_base_rates.then(|| store.consistently(|| store.network(&[])).ok()).flatten();
        let base_repair_hours =
            all.map(|(all, _)| Reliability::new(&all, momentary).base_repair_hours);
        let counting = pages::Counting { momentary, base_repair_hours };
        let (record, network) = (Record::new(&network, momentary, &history), Arc::new(network));
        let mut report = pages::report(&network, 0, counting, context)
            .with_json("calibrations", Vec::from_iter(calibrations.clone()));
        report.warnings.splice(0..0, record::warning(&record, &network));
        feeder_page::complete(report, &name, &history, &calibrations, context)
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
