//! The pages and the JSON of `calibrate zones`.

use super::compute::Summary;
use crate::calibrate::zones::{FeederFit, ZoneFit};
use crate::report::{Block, Chart, Column, Format, Report, Style, Table};
use crate::row;
use crate::studies::calibration::presentation::{RATE, interval, interval_column, value};

pub fn of(summary: &Summary) -> Report {
    let mut scaled: Vec<(&FeederFit, &ZoneFit)> = summary
        .feeders
        .iter()
        .flat_map(|feeder| feeder.zones.iter().map(move |zone| (feeder, zone)))
        .filter(|(_, zone)| zone.factor.is_some())
        .collect();
    let excess = |(feeder, zone): &(&FeederFit, &ZoneFit)| {
        zone.predicted
            * value(zone.factor).zip(value(feeder.factor)).map_or(0.0, |(own, level)| own - level)
    };
    scaled.sort_by(|left, right| excess(right).total_cmp(&excess(left)));
    let mut blocks = vec![zones(&scaled), feeders(&summary.feeders), chart(&scaled)];
    blocks.extend(summary.changes.block());
    blocks.push(Block::facts("Data", summary.counts.facts()).key("data"));
    Report { blocks, ..Report::default() }
}

fn zones(scaled: &[(&FeederFit, &ZoneFit)]) -> Block {
    let columns = vec![
        Column::text("feeder"),
        Column::text("zone"),
        Column::new("events", "failures", Format::Count),
        Column::new("predicted", "by rates", RATE),
        Column::new("factor", "factor", RATE),
        interval_column(),
        Column::new("low", "", RATE),
        Column::new("high", "", RATE),
    ];
    let row = |(feeder, zone): &(&FeederFit, &ZoneFit)| {
        let (low, high) = zone.factor.and_then(|factor| factor.interval).unzip();
        let (factor, shown) = (value(zone.factor), interval(zone.factor));
        row![&feeder.feeder, &zone.head, zone.failures, zone.predicted, factor, shown, low, high]
    };
    Block::table("Zones", Table::new(columns, scaled.iter().map(row).collect()))
        .caption("A factor for the rates behind each device. The worst against its feeder first.")
        .key("rows")
}

fn feeders(feeders: &[FeederFit]) -> Block {
    let columns = vec![
        Column::text("feeder"),
        Column::new("zones", "zones", Format::Count),
        Column::new("placed", "placed", Format::Count),
        Column::new("unplaced", "not placed", Format::Count),
        Column::new("factor", "factor", RATE),
        interval_column(),
    ];
    let row = |fit: &FeederFit| {
        row![
            &fit.feeder,
            fit.zones.len(),
            fit.placed,
            fit.unplaced,
            value(fit.factor),
            interval(fit.factor)
        ]
    };
    Block::table("Feeders", Table::new(columns, feeders.iter().map(row).collect()))
        .caption("The failures that name a place, and the factor of the feeder as a whole.")
        .key("feeders")
}

fn chart(scaled: &[(&FeederFit, &ZoneFit)]) -> Block {
    let points = scaled.iter().map(|(_, zone)| (zone.predicted, zone.failures as f64));
    let top = scaled.iter().fold(0.0, |top, (_, zone)| zone.predicted.max(top));
    let chart = Chart::new("failures by present rates", "failures on record")
        .with("agreement", Style::Line, [(0.0, 0.0), (top, top)])
        .with("zones", Style::Points, points);
    Block::chart("Fit", chart)
        .caption("A zone above the line fails more than its present rates say.")
}
