//! A plan's Risk page: its rates beside the record, and what real years may bring.

use super::phrases::shown_if;
use super::review::View;
use super::{confidence, draws};
use crate::model::switching::Index;
use crate::plan::distribution::Problem;
use crate::plan::distribution::risk::{Figure, Part, Risk, Spread};
use crate::report::{Block, Cell, Column, Format, Table};
use crate::row;
use crate::studies::calibration::record;

const INDEX: Format = Format::Decimals(3);
const CHANCE: Format = Format::Percent(0);
const PAGE: &str = "Risk";

pub fn blocks(view: &View, problem: &Problem, is_portfolio: bool) -> Vec<Block> {
    let mut blocks = Vec::from_iter(record::block(&view.input().record));
    let saifi = view.later("Risk", |view, problem| years(view, problem, Index::Saifi));
    blocks.push(saifi.key("risk").caption(caption(view, Index::Saifi)));
    if problem.has_repair_hours() {
        let saidi = view.later("SAIDI risk", |view, problem| years(view, problem, Index::Saidi));
        blocks.push(saidi.key("saidi_risk").caption(caption(view, Index::Saidi)));
    }
    blocks.extend(
        view.figures.confidence.as_ref().map(|own| confidence::block(own, view.figures.cost)),
    );
    blocks.extend(view.figures.draws.as_ref().map(draws::block));
    let of_parts = "Each one's riskiest year. The likeliest to pass its limit comes first.";
    if !problem.terms.areas.is_empty() {
        blocks.push(view.later("Area risk", areas).key("area_risk").caption(of_parts));
    }
    if is_portfolio {
        blocks.push(view.later("Feeder risk", feeders).key("feeder_risk").caption(of_parts));
    }
    blocks.into_iter().map(|block| block.on_page(PAGE)).collect()
}

fn caption(view: &View, index: Index) -> String {
    let what = if index == Index::Saidi { "SAIDI (h)" } else { "SAIFI" };
    match view.input().scatters.of(Part::Whole, index) {
        Some(_) => format!("The {what} of real years, which vary as your own outages have."),
        None => format!(
            "The {what} of independent failures, for want of history. Real years vary more."
        ),
    }
}

fn risk<'a>(view: &'a View, problem: &'a Problem<'a>) -> Risk<'a> {
    Risk::new(problem, view.schedule(), &view.input().scatters, view.seed)
}

/// An index without a limit is held against its own worst year.
fn years(view: &View, problem: &Problem, index: Index) -> Table {
    let (limits, key, limit_key) = match index {
        Index::Saifi => (&view.limits.saifi, "saifi", "saifi_limit"),
        Index::Saidi => (&view.limits.saidi, "saidi_hours", "saidi_limit"),
    };
    let columns = vec![
        Column::new("year", "", Format::Text),
        Column::new("when", "year", Format::Text),
        Column::new(key, "expected", INDEX),
        Column::new(limit_key, if limits.is_empty() { "planned worst" } else { "limit" }, INDEX),
        Column::new("chance", "chance over", CHANCE),
        Column::new("median", "median", INDEX),
        Column::new("p90", "1 year in 10", INDEX),
        Column::new("p99", "1 in 100", INDEX),
        Column::new("samples", "", Format::Count),
        Column::new("from_history", "", Format::Text),
    ];
    let risk = risk(view, problem);
    let spread = |year: usize| risk.of(Figure { part: Part::Whole, index, year });
    let worst = match index {
        Index::Saifi => view.figures.worst_saifi,
        Index::Saidi => (0..problem.years()).map(|year| spread(year).mean).fold(0.0, f64::max),
    };
    let line = |year: usize| {
        let (spread, limit) = (spread(year), limits.get(year).copied().unwrap_or(worst));
        let [median, bad, worse] = [0.5, 0.9, 0.99].map(|share| spread.quantile(share));
        row![
            year + 1,
            view.calendar.year(year),
            spread.mean,
            limit,
            spread.chance_over(limit),
            median,
            bad,
            worse,
            spread.samples(),
            view.input().scatters.of(Part::Whole, index).is_some(),
        ]
    };
    Table::new(columns, (0..problem.years()).map(line).collect())
}

/// An area or a feeder, with its limit on each index.
struct Limited<'a> {
    name: &'a String,
    part: Part,
    limits: [Option<f64>; 2],
}

fn areas(view: &View, problem: &Problem) -> Table {
    let areas = problem.terms.areas.iter().enumerate().map(|(place, area)| Limited {
        name: &area.area,
        part: Part::Area(place),
        limits: [area.saifi_limit, area.saidi_limit],
    });
    parts(view, problem, "area", areas.collect())
}

fn feeders(view: &View, problem: &Problem) -> Table {
    let feeders = problem.network.feeders.iter().enumerate().map(|(place, feeder)| Limited {
        name: &feeder.name,
        part: Part::Feeder(place),
        limits: [feeder.saifi_limit, None],
    });
    parts(view, problem, "feeder", feeders.collect())
}

fn parts(view: &View, problem: &Problem, noun: &str, parts: Vec<Limited>) -> Table {
    let (risk, input) = (risk(view, problem), view.input());
    let mut rows: Vec<(Option<f64>, Vec<Cell>)> = Vec::new();
    for Limited { name, part, limits } in parts {
        for (index, limit) in Index::BOTH.into_iter().zip(limits) {
            if index == Index::Saidi && !problem.has_repair_hours() && limit.is_none() {
                continue;
            }
            let years = (0..problem.years()).map(|year| {
                let spread = risk.of(Figure { part, index, year });
                (limit.map(|limit| spread.chance_over(limit)), year, spread)
            });
            let danger =
                |(chance, _, spread): &(Option<f64>, usize, Spread)| chance.unwrap_or(spread.mean);
            let Some((chance, year, spread)) =
                years.max_by(|one, other| danger(one).total_cmp(&danger(other)))
            else {
                continue;
            };
            let recorded = match part {
                Part::Feeder(feeder) => {
                    input.record.feeders.get(feeder).and_then(|own| own.of(index))
                }
                _ => None,
            };
            let cells = row![
                name,
                index.name(),
                year + 1,
                recorded.map(|pair| pair.recorded),
                recorded.and_then(|pair| pair.predicted),
                spread.mean,
                limit,
                chance,
                spread.quantile(0.9),
                input.scatters.of(part, index).is_some(),
            ];
            rows.push((chance, cells));
        }
    }
    rows.sort_by(|one, other| other.0.unwrap_or(-1.0).total_cmp(&one.0.unwrap_or(-1.0)));
    let rows: Vec<Vec<Cell>> = rows.into_iter().map(|(_, cells)| cells).collect();
    let has = |place: usize| rows.iter().any(|row| row[place] != Cell::Empty);
    let columns = vec![
        Column::text(noun),
        Column::text("index"),
        Column::new("year", "", Format::Text),
        shown_if(has(3), "recorded", "recorded", INDEX),
        shown_if(has(4), "predicted", "today", INDEX),
        Column::new("expected", "expected", INDEX),
        shown_if(has(6), "limit", "limit", INDEX),
        shown_if(has(7), "chance", "chance over", CHANCE),
        Column::new("p90", "1 year in 10", INDEX),
        Column::new("from_history", "", Format::Text),
    ];
    Table::new(columns, rows)
}
