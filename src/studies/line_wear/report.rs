//! The pages and the JSON of `calibrate lines`.

use super::Wear;
use crate::error::Result;
use crate::plan::inspection::calibration::Calibrated;
use crate::report::{Block, Column, Format, Report, Table};
use crate::row;
use crate::runs::RunView;
use crate::studies::inspection::charts::wear_fit;
use crate::studies::inspection::pages::state_table;

pub fn of_run(run: &RunView<Wear>) -> Result<Report> {
    let lines = run.summary.clone();
    let rates = rates(&lines).opening(move |index| Report {
        blocks: line_blocks(&lines[index]),
        warnings: lines[index].assumptions.clone(),
        ..Report::new(format!("Line {}", lines[index].line.name))
    });
    let caption = "A line fails after three steps of wear. Low to high is the 95% interval.";
    let mut report =
        Report::default().with(Block::table("Wear", rates).key("rows").caption(caption)).with(
            Block::table("Times", times(&run.summary))
                .key("times")
                .caption("Mean hours of each kind of event."),
        );
    if let [only] = &run.summary[..] {
        report.blocks.extend(line_blocks(only));
    }
    Ok(report)
}

fn line_blocks(line: &Calibrated) -> Vec<Block> {
    let states = state_table(&line.model, line.line.inspection_days);
    vec![wear_fit(line), Block::table("States", states).caption("At today's interval.").detail()]
}

fn rates(lines: &[Calibrated]) -> Table {
    let columns = vec![
        Column::text("line"),
        Column::new("degradation_rate", "steps an hour", Format::Significant(5)),
        Column::new("degradation_rate_low", "low", Format::Significant(3)),
        Column::new("degradation_rate_high", "high", Format::Significant(3)),
        Column::new("unmaintained_life_days", "life (days)", Format::Significant(4)),
        Column::new("failures", "failures", Format::Count),
        Column::new("observed_years", "years", Format::Significant(3)),
    ];
    let row = |fit: &Calibrated| {
        let ([low, high], rate) = (fit.rate_interval(), fit.model.degradation_rate);
        row![
            &fit.line.name,
            rate,
            low,
            high,
            3.0 / rate / 24.0,
            fit.line.failures.count,
            fit.line.observed_years
        ]
    };
    Table::new(columns, lines.iter().map(row).collect())
}

fn times(lines: &[Calibrated]) -> Table {
    let hours = |key: &str, title: &str| Column::new(key, title, Format::Significant(4));
    let columns = vec![
        Column::text("line"),
        hours("repair_hours", "repair"),
        hours("inspection_hours", "inspection"),
        hours("live_hours", "live job"),
        hours("outage_hours", "outage job"),
        hours("wait_hours", "wait"),
        Column::new("outage_share", "jobs with outage", Format::Percent(1)),
    ];
    let row = |Calibrated { line, model, .. }: &Calibrated| {
        let hours = model.hours;
        row![
            &line.name,
            hours.repair,
            hours.inspection,
            hours.live_job,
            hours.outage_job,
            hours.wait,
            model.outage_share
        ]
    };
    Table::new(columns, lines.iter().map(row).collect())
}
