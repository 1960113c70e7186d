//! The pages and the JSON of `calibrate backtest`.

use chrono::Datelike;
use serde_json::json;

use super::compute::{Summary, best, name, verdict};
use crate::calibrate::failures::backtest::{Backtest, Forecaster, ScoredYear, Standing, Standings};
use crate::calibrate::{Window, swings};
use crate::report::{Block, Cell, Chart, Column, Format, Report, Role, Style, Table};
use crate::row;
use crate::studies::calibration::presentation::range;

const ERROR: Format = Format::Significant(4);
const SHARE: Format = Format::Percent(0);

pub fn of(summary: &Summary) -> Report {
    let failures = &summary.failures;
    let mut blocks = vec![forecasts(&failures.overall).role(Role::Summary), years(failures)];
    blocks.extend(risk(summary));
    blocks.extend([feeders(failures), chart(failures)]);
    blocks.push(Block::facts("Data", summary.counts.facts()).key("data").detail());
    Report { summary: verdict(failures) + ".", blocks, ..Report::default() }
}

fn forecasts(standings: &Standings) -> Block {
    let columns = vec![
        Column::new("forecast", "", Format::Text),
        Column::new("", "forecast", Format::Text),
        Column::new("deviance", "", ERROR),
        Column::new("", "deviance", ERROR),
        Column::new("mean_absolute_error", "abs. error", ERROR),
        Column::new("coverage", "in range", SHARE),
        Column::new("poisson_coverage", "in Poisson's", SHARE),
        Column::new("bias", "bias", SHARE),
        Column::new("root_mean_square_error", "", ERROR),
        Column::new("trials", "", Format::Count),
    ];
    let line = |standing: &Standing| {
        let score = standing.score;
        row![
            &json!(standing.forecaster),
            name(standing.forecaster),
            score.deviance,
            score.deviance.map_or(Cell::from("unbounded"), Cell::from),
            score.mean_absolute_error,
            standing.coverage,
            standing.poisson_coverage,
            score.total / standings.actual as f64 - 1.0,
            score.root_mean_square_error,
            standings.trials,
        ]
    };
    Block::table("Forecasts", Table::new(columns, standings.forecasters.iter().map(line).collect()))
        .caption("Errors in a feeder's yearly failures: less is better. Ranges should hold 95%.")
        .key("rows")
}

/// "2024", or "from 2024-07-01".
fn year_name(year: Window) -> String {
    match year.from.ordinal() {
        1 => year.from.year().to_string(),
        _ => format!("from {}", year.from),
    }
}

/// The columns that [`summed_up`] fills.
fn summed_up_columns() -> Vec<Column> {
    let mut columns = vec![
        Column::new("coverage", "in range", SHARE),
        Column::new("best", "best forecast", Format::Text),
    ];
    let deviance = |forecaster: Forecaster| {
        let key = format!("{}_deviance", json!(forecaster).as_str().unwrap_or_default());
        Column::new(key, "", ERROR)
    };
    columns.extend(Forecaster::ALL.map(deviance));
    columns
}

fn summed_up(standings: &Standings) -> Vec<Cell> {
    let winner = best(&standings.forecasters).map(|standing| name(standing.forecaster));
    let mut cells = row![standings.credibility().coverage, winner];
    cells.extend(standings.forecasters.iter().map(|standing| Cell::from(standing.score.deviance)));
    cells
}

/// Opens the forecasts of one row.
fn opening(table: Table, rows: Vec<(String, Standings)>) -> Table {
    table.opening(move |place| {
        let (title, standings) = &rows[place];
        Report::new(format!("Backtest of {title}")).with(forecasts(standings))
    })
}

fn years(backtest: &Backtest) -> Block {
    let mut columns = vec![
        Column::text("year"),
        Column::new("actual", "failures", Format::Count),
        Column::new("expected", "forecast", Format::Count),
        Column::new("", "95% range", Format::Text),
        Column::new("low", "", Format::Count),
        Column::new("high", "", Format::Count),
    ];
    columns.extend(summed_up_columns());
    let line = |scored: &ScoredYear| {
        let ScoredYear { year, standings, range: (low, high) } = scored;
        let (expected, shown) = (standings.credibility().score.total, range(Some(scored.range)));
        [
            row![year_name(*year), standings.actual, expected, shown, *low, *high],
            summed_up(standings),
        ]
        .concat()
    };
    let table = Table::new(columns, backtest.years.iter().map(line).collect());
    let named = backtest.years.iter().map(|one| (year_name(one.year), one.standings.clone()));
    Block::table("Years", opening(table, named.collect()))
        .caption("The default forecast for all feeders together, and the share of them in range.")
        .key("years")
}

fn feeders(backtest: &Backtest) -> Block {
    let mut columns = vec![
        Column::new("group", "feeder", Format::Text),
        Column::new("years", "years", Format::Count),
        Column::new("actual", "failures", Format::Count),
        Column::new("expected", "forecast", Format::Decimals(1)),
    ];
    columns.extend(summed_up_columns());
    let mut groups = backtest.groups.clone();
    let miss =
        |standings: &Standings| standings.credibility().score.deviance.unwrap_or(f64::INFINITY);
    groups.sort_by(|left, right| miss(&right.1).total_cmp(&miss(&left.1)));
    let line = |(group, standings): &(String, Standings)| {
        let expected = standings.credibility().score.total;
        [row![group, standings.trials, standings.actual, expected], summed_up(standings)].concat()
    };
    let table = Table::new(columns, groups.iter().map(line).collect());
    Block::table("Feeders", opening(table, groups))
        .caption("Over all the years scored, the worst forecast first.")
        .key("groups")
        .detail()
}

fn risk(summary: &Summary) -> Option<Block> {
    let columns = vec![
        Column::text("index"),
        Column::text("of"),
        Column::new("trials", "years", Format::Count),
        Column::new("within_90", "in 90% range", SHARE),
        Column::new("poisson_within_90", "Poisson's", SHARE),
        Column::new("over_p90", "over 1 in 10", SHARE),
        Column::new("poisson_over_p90", "Poisson's", SHARE),
    ];
    let mut rows = Vec::new();
    for (index, backtests) in ["SAIFI", "SAIDI"].into_iter().zip(&summary.swings) {
        for (scope, backtest) in ["feeders", "system"].into_iter().zip(backtests.iter().flatten()) {
            let swings::Backtest { trials, own_scatter, poisson } = *backtest;
            let [within, poisson_within, over, poisson_over] =
                [own_scatter.within, poisson.within, own_scatter.over, poisson.over]
                    .map(|hits| hits as f64 / trials as f64);
            if trials > 0 {
                rows.push(row![index, scope, trials, within, poisson_within, over, poisson_over]);
            }
        }
    }
    (!rows.is_empty()).then(|| {
        Block::table("Risk", Table::new(columns, rows))
            .caption("Real years against the scatter that plans assume. 90% and 10% are right.")
            .key("risk")
    })
}

fn chart(backtest: &Backtest) -> Block {
    let by_year = |figure: fn(&ScoredYear) -> f64| {
        backtest.years.iter().map(move |one| (f64::from(one.year.from.year()), figure(one)))
    };
    let chart = Chart::new("year", "failures")
        .with("high", Style::Line, by_year(|one| one.range.1 as f64))
        .with("forecast", Style::Line, by_year(|one| one.standings.credibility().score.total))
        .with("low", Style::Line, by_year(|one| one.range.0 as f64))
        .with("happened", Style::Marks, by_year(|one| one.standings.actual as f64));
    Block::chart("Ranges", chart)
        .caption("Each year's failures, within the 95% range forecast for it.")
}
