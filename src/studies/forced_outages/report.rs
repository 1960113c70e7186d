//! Forced outage rates, with the records behind them.

use serde_json::{Value, json};

use super::compute::{DOUBTS, UnitRate};
use crate::numerics::fitting::Estimate;
use crate::report::{Block, Cell, Chart, Column, Format, Report, Style, Table};
use crate::row;

const RATE: Format = Format::Percent(2);

pub fn report(rates: &[UnitRate]) -> Report {
    let has_many_systems = rates.iter().any(|rate| rate.system != rates[0].system);
    let table = |own: &[(&str, Format)], cells: &dyn Fn(&UnitRate) -> Vec<Cell>| {
        let mut columns =
            vec![Column::new("system", if has_many_systems { "system" } else { "" }, Format::Text)];
        columns.push(Column::text("unit"));
        columns.extend(
            own.iter().map(|(title, format)| Column::new(title.replace(' ', "_"), *title, *format)),
        );
        Table::new(
            columns,
            rates
                .iter()
                .map(|rate| [row![&rate.system, &rate.unit], cells(rate)].concat())
                .collect(),
        )
    };
    let columns = [
        ("outages", Format::Count),
        ("rate", RATE),
        ("low", RATE),
        ("high", RATE),
        ("given", RATE),
        ("note", Format::Text),
    ];
    let main = table(&columns, &|rate| {
        let (found, note) = (&rate.found, doubts(rate).join(", "));
        row![
            found.failures,
            found.rate.value,
            found.rate.low(),
            found.rate.high(),
            rate.given_rate,
            note
        ]
    });
    let columns =
        ["forced h", "MTTF h", "MTTF low", "MTTF high", "MTTR h", "MTTR low", "MTTR high"];
    let times = table(&columns.map(|title| (title, Format::Significant(3))), &|rate| {
        let mut cells = row![rate.found.forced_hours];
        for time in [rate.found.mttf_hours, rate.found.mttr_hours] {
            cells.extend(row![
                time.map(|time| time.value),
                time.and_then(Estimate::low),
                time.and_then(Estimate::high)
            ]);
        }
        cells
    });
    let history = table(&[("share of the time out", Format::Timeline), ("rate", RATE)], &|rate| {
        row![rate.found.history.clone(), rate.found.rate.value]
    });
    Report::default()
        .with(
            Block::table("Rates", main)
                .caption("Forced hours over observed hours, with a 95% interval."),
        )
        .with(
            Block::table("Times", times)
                .caption("Mean times to failure and to repair, with 95% intervals."),
        )
        .with(
            Block::table("History", history)
                .caption("When each unit was out, from the window's start to its end.")
                .detail(),
        )
        .with(against_given(rates))
        .with_json("rows", rates.iter().map(in_json).collect::<Vec<_>>())
}

fn doubts(rate: &UnitRate) -> Vec<&'static str> {
    DOUBTS.iter().filter(|(applies, ..)| applies(rate)).map(|(_, word, _)| *word).collect()
}

fn against_given(rates: &[UnitRate]) -> Block {
    let point = |rate: &UnitRate| (100.0 * rate.given_rate, 100.0 * rate.found.rate.value);
    let (apart, agreeing): (Vec<_>, Vec<_>) = rates
        .iter()
        .partition(|rate| rate.found.failures > 0 && !rate.found.rate.covers(rate.given_rate));
    let most =
        rates.iter().map(point).fold(0.0, |most: f64, (given, found)| most.max(given).max(found));
    let chart = Chart::new("given rate (%)", "rate found (%)")
        .with("equal", Style::Line, [(0.0, 0.0), (most, most)])
        .with("units", Style::Points, agreeing.into_iter().map(point))
        .with("given rate outside the interval", Style::Marks, apart.into_iter().map(point));
    Block::chart("Given", chart)
        .caption("Each unit's rate in the history, against that in the generators table.")
}

fn in_json(rate: &UnitRate) -> Value {
    let found = &rate.found;
    json!({
        "system": rate.system,
        "unit": rate.unit,
        "from": rate.window.from,
        "to": rate.window.to,
        "events": found.failures,
        "forced_hours": found.forced_hours,
        "observed_hours": found.observed_hours,
        "forced_outage_rate": found.rate.value,
        "given_rate": rate.given_rate,
        "mttf_hours": found.mttf_hours.map(|time| time.value),
        "mttr_hours": found.mttr_hours.map(|time| time.value),
        "intervals": {
            "forced_outage_rate": found.rate.interval,
            "mttf_hours": found.mttf_hours.and_then(|time| time.interval),
            "mttr_hours": found.mttr_hours.and_then(|time| time.interval),
        },
        "warnings": doubts(rate),
    })
}
