//! The pages and the JSON of `calibrate saifi`.

use serde_json::json;

use super::Saifi;
use crate::calibrate::repairs::RepairScaling;
use crate::calibrate::scaling::Scaling;
use crate::error::Result;
use crate::report::{Block, Chart, Column, Format, Report, Style, Table};
use crate::row;
use crate::runs::RunView;
use crate::studies::calibration::presentation::{
    RATE, bounds_json, interval, interval_column, value,
};

pub fn of_run(run: &RunView<Saifi>) -> Result<Report> {
    let feeders = &run.summary.feeders;
    let json = |feeder: &Scaling| {
        json!({
            "feeder": feeder.feeder,
            "events": feeder.failures,
            "predicted_saifi": feeder.predicted_saifi,
            "observed_saifi": value(feeder.observed_saifi),
            "observed_saifi_interval": bounds_json(feeder.observed_saifi),
            "source": if feeder.is_stated { "recorded_saifi" } else { "outages" }, "factor": value(feeder.factor),
            "factor_interval": bounds_json(feeder.factor),
            "warnings": feeder.warnings,
        })
    };
    let mut report =
        Report::default().with_json("rows", feeders.iter().map(json).collect::<Vec<_>>());
    report.blocks.push(table(feeders));
    report.blocks.extend(repairs(&run.summary.repairs));
    report.blocks.push(chart(feeders));
    report.blocks.extend(run.summary.changes.block());
    let counts = run.summary.counts.as_ref();
    report.blocks.extend(counts.map(|counts| Block::facts("Data", counts.facts()).key("data")));
    Ok(report)
}

fn table(feeders: &[Scaling]) -> Block {
    let columns = vec![
        Column::text("feeder"),
        Column::new("events", "failures", Format::Count),
        Column::new("predicted_saifi", "SAIFI by rates", RATE),
        Column::new("observed_saifi", "on record", RATE),
        Column::new("factor", "factor", RATE),
        interval_column(),
    ];
    let row = |one: &Scaling| {
        let (observed, factor) = (value(one.observed_saifi), value(one.factor));
        row![&one.feeder, one.failures, one.predicted_saifi, observed, factor, interval(one.factor)]
    };
    Block::table("Feeders", Table::new(columns, feeders.iter().map(row).collect()))
        .caption("SAIFI a year. Applying it multiplies all of a feeder's rates by its factor.")
        .key("rows")
}

fn repairs(feeders: &[RepairScaling]) -> Option<Block> {
    let columns = vec![
        Column::text("feeder"),
        Column::new("predicted_saidi_hours", "SAIDI by rates (h)", RATE),
        Column::new("observed_saidi_hours", "on record (h)", RATE),
        Column::new("repair_factor", "factor", RATE),
    ];
    let row = |one: &RepairScaling| {
        row![&one.feeder, one.predicted_saidi, one.observed_saidi, one.factor]
    };
    let block = Block::table("Repairs", Table::new(columns, feeders.iter().map(row).collect()))
        .caption("The factor on repair times that gives the SAIDI, once the rates are scaled.");
    (!feeders.is_empty()).then(|| block.key("repairs"))
}

fn chart(feeders: &[Scaling]) -> Block {
    let points: Vec<(f64, f64)> = feeders
        .iter()
        .filter_map(|one| Some((one.predicted_saifi, value(one.observed_saifi)?)))
        .collect();
    let top =
        points.iter().fold(0.0, |top, (predicted, observed)| predicted.max(*observed).max(top));
    let chart = Chart::new("SAIFI by present rates", "SAIFI by history")
        .with("agreement", Style::Line, [(0.0, 0.0), (top, top)])
        .with("feeders", Style::Points, points);
    Block::chart("Fit", chart)
        .caption("A feeder above the line fails more than its present rates say.")
}
