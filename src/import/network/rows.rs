//! A traced network as the rows that a user could have written.

use std::collections::BTreeMap;

use super::assumed::{Assumed, Figure};
use super::feeder::{Area, Feeder, Record};
use super::graph::Part;
use super::merging::Tables;
use crate::import::built_in;
use crate::model::feeder::USUAL_SWITCH_HOURS;
use crate::model::table::{Kind, Value};

type Row = Vec<Value>;

/// Makes whole rows of a table from the values of some of its fields, named with spaces between.
fn filler<const N: usize>(kind: Kind, fields: &str) -> impl Fn([Value; N]) -> Row + use<N> {
    let places: Vec<usize> = fields.split(' ').map(|field| kind.position(field)).collect();
    assert_eq!(places.len(), N, "each field has a value");
    move |values| {
        let mut row = vec![Value::Empty; kind.fields().len()];
        places.iter().zip(values).for_each(|(place, value)| row[*place] = value);
        row
    }
}

fn text(text: &str) -> Value {
    if text.is_empty() { Value::Empty } else { Value::Text(text.into()) }
}

fn maybe_text(known: Option<&str>) -> Value {
    text(known.unwrap_or_default())
}

fn number(number: impl Into<Option<f64>>) -> Value {
    number.into().filter(|number| number.is_finite()).map_or(Value::Empty, Value::Number)
}

/// Sums and coordinates differ in their last digits between the forms of one network, which is no
/// reason to update a row.
fn rounded(value: impl Into<Option<f64>>, decimals: i32) -> Value {
    let scale = 10_f64.powi(decimals);
    number(value.into().map(|value| (value * scale).round() / scale))
}

/// One feeder's rows of `sections`, `ties`, `equipment` and `feeders`.
pub fn feeder_rows(feeder: &Feeder, assumed: &Assumed) -> Tables {
    Tables {
        sections: sections(feeder, assumed),
        ties: ties(feeder, assumed),
        equipment: equipment(feeder, assumed),
        feeders: vec![facts(feeder)],
    }
}

fn sections(feeder: &Feeder, assumed: &Assumed) -> Vec<Row> {
    let fields = "feeder section parent customers base_rate device_type switch_hours demand_kw";
    let (fill, has_demand) = (filler(Kind::Sections, fields), feeder.load().demand_kw > 0.0);
    let rows = feeder.sections.iter().map(|section| {
        fill([
            text(&feeder.name),
            text(&section.name),
            maybe_text(section.parent.map(|parent| &*feeder.sections[parent].name)),
            Value::Whole(section.load.customers),
            number(section.base_rate),
            maybe_text(section.device.map(|device| device.name())),
            number(assumed.switch_hours(section.switching)),
            rounded(has_demand.then_some(section.load.demand_kw.max(0.0)), 9),
        ])
    });
    rows.collect()
}

/// The table has one tie for each section and other feeder: the quickest.
fn ties(feeder: &Feeder, assumed: &Assumed) -> Vec<Row> {
    let fill = filler(Kind::Ties, "feeder section to_feeder switch_hours capacity_kw");
    let hours = |tie: &super::feeder::Tie| assumed.switch_hours(tie.switching);
    let mut ties: Vec<_> = feeder.ties.iter().collect();
    ties.sort_by(|a, b| {
        let [first, second] = [a, b].map(|tie| hours(tie).unwrap_or(USUAL_SWITCH_HOURS));
        first.total_cmp(&second)
    });
    let mut rows = BTreeMap::new();
    for tie in ties {
        rows.entry((tie.section, &tie.to_feeder)).or_insert_with(|| {
            fill([
                text(&feeder.name),
                text(&feeder.sections[tie.section].name),
                maybe_text(tie.to_feeder.as_deref()),
                number(hours(tie)),
                number(tie.capacity_kw),
            ])
        });
    }
    rows.into_values().collect()
}

fn equipment(feeder: &Feeder, assumed: &Assumed) -> Vec<Row> {
    let fill = filler(
        Kind::Equipment,
        "feeder equipment section type quantity failure_rate repair_hours installed location x y \
         parts",
    );
    let unless_on_type = |figure: Figure| (!figure.is_on_type).then_some(figure.value);
    let rows = feeder.assets.iter().map(|asset| {
        let usual = &assumed.types[&*asset.type_name];
        let rate = unless_on_type(usual.rate).map(|rate| rate * asset.quantity);
        fill([
            text(&feeder.name),
            text(&asset.name),
            text(&feeder.sections[asset.section].name),
            text(&asset.type_name),
            rounded(asset.quantity, 12),
            number(asset.failure_rate.or(rate)),
            number(asset.repair_hours.or(unless_on_type(usual.repair))),
            asset.installed.map_or(Value::Empty, |date| Value::Text(date.to_string())),
            maybe_text(asset.location.as_deref()),
            rounded(asset.point.map(|[x, _]| x), 7),
            rounded(asset.point.map(|[_, y]| y), 7),
            text(if asset.parts == asset.name { "" } else { &asset.parts }),
        ])
    });
    rows.collect()
}

fn facts(feeder: &Feeder) -> Row {
    let fill = filler(
        Kind::Feeders,
        "feeder area length_km demand_kw customers residential commercial industrial \
         recorded_saifi recorded_saidi_hours",
    );
    let Record { area, customers, demand_kw, saifi, saidi_hours, .. } = &feeder.record;
    let class = |class: usize| number(customers.map(|counts| counts[class] as f64));
    let served = customers.map(|counts| counts.iter().sum()).filter(|count: &i64| *count > 0);
    fill([
        text(&feeder.name),
        maybe_text(area.as_deref()),
        rounded(Some(feeder.length_km(&[Part::Line])).filter(|km| *km > 0.0), 9),
        rounded(demand_kw.or(Some(feeder.load().demand_kw)).filter(|kw| *kw > 0.0), 6),
        served.map_or(Value::Empty, Value::Whole),
        class(0),
        class(1),
        class(2),
        rounded(*saifi, 9),
        rounded(*saidi_hours, 9),
    ])
}

/// The rows of `areas`.
pub fn area_rows(areas: &[Area]) -> Vec<Row> {
    let fill = filler(Kind::Areas, "area name");
    areas.iter().map(|area| fill([text(&area.code), maybe_text(area.name.as_deref())])).collect()
}

impl Assumed {
    /// The rows of `types` and of `actions` that the database lacks, at built-in prices.
    pub fn type_rows(&self) -> [Vec<Row>; 2] {
        let fill_type =
            filler(Kind::Types, "type corrective_cost failure_rate repair_hours built_in");
        let fill_action = filler(Kind::Actions, "type action cost multiplier built_in");
        let figure = |cell: &str| number(cell.parse::<f64>().ok());
        let (mut types, mut actions) = (Vec::new(), Vec::new());
        for (name, usual) in &self.types {
            let is_built_in = built_in::type_names().any(|known| known == name);
            let like = if is_built_in { name } else { usual.like };
            let lines = |table: &'static str| {
                let cells = table.lines().map(|line| line.split(',').collect::<Vec<_>>());
                cells.filter(move |cells| cells[0] == like)
            };
            if usual.known.is_none() {
                types.extend(lines(built_in::TYPES).map(|cells| {
                    let rate = number(usual.rate.is_used.then_some(usual.rate.value));
                    let hours = number(usual.repair.value);
                    fill_type([text(name), figure(cells[1]), rate, hours, Value::Whole(1)])
                }));
            }
            if usual.known.is_none_or(|known| !known.has_actions) {
                actions.extend(lines(built_in::ACTIONS).map(|cells| {
                    let [cost, multiplier] = [cells[2], cells[3]].map(figure);
                    fill_action([text(name), text(cells[1]), cost, multiplier, Value::Whole(1)])
                }));
            }
        }
        [types, actions]
    }
}
