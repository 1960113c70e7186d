//! One feeder's pages.

use std::sync::Arc;

use super::others::editable;
use super::{RATE, lacks_rates, missing_rates};
use crate::model::device::Device;
use crate::model::feeder::USUAL_SWITCH_HOURS;
use crate::model::feeder::{Feeder, Network, RateSource};
use crate::model::switching::{Indices, Momentary, Reliability};
use crate::operations::Context;
use crate::report::{Block, Column, Format, Report, Table};
use crate::report::{Body, Preview};
use crate::row;
use crate::studies::distribution::Story;
use crate::words::counted;

/// A deeper section is indented no further, and shows its depth instead.
const DEEPEST: usize = 8;

/// How interruptions are counted.
#[derive(Clone, Copy)]
pub struct Counting {
    pub momentary: Momentary,
    /// The mean over all the feeders, if it may differ from this feeder's own.
    pub base_repair_hours: Option<f64>,
}

/// One feeder of a network, with what its pages share.
struct Shown {
    network: Arc<Network>,
    place: usize,
    /// For each section: the customers that a failure in it interrupts.
    interrupted: Vec<f64>,
    /// What each section itself suffers in a year.
    interruptions: Vec<f64>,
    hours: Option<Vec<f64>>,
    customers: f64,
    context: Context,
}

impl Shown {
    fn feeder(&self) -> &Feeder {
        &self.network.feeders[self.place]
    }

    /// What a failure in this section adds to SAIFI.
    fn weight(&self, section: usize) -> f64 {
        self.interrupted[section] / self.customers
    }
}

pub fn report(
    network: &Arc<Network>,
    place: usize,
    counting: Counting,
    context: &Context,
) -> Report {
    let feeder = &network.feeders[place];
    let alone = Network { types: network.types.clone(), feeders: vec![feeder.clone()] };
    let mut reliability = Reliability::new(&alone, counting.momentary);
    reliability.base_repair_hours =
        counting.base_repair_hours.unwrap_or(reliability.base_repair_hours);
    let shown = Arc::new(Shown {
        network: network.clone(),
        place,
        interrupted: reliability.interrupted[0].clone(),
        interruptions: reliability.interruptions_of_sections(0),
        hours: reliability.hours_of_sections(0),
        customers: feeder.customers(),
        context: context.clone(),
    });
    let warning = missing_rates(std::slice::from_ref(feeder));
    let Indices { saifi, saidi_hours, .. } =
        if warning.is_none() { reliability.indices(0) } else { Indices::default() };
    let words = saifi
        .map(|saifi| format!(" · SAIFI {}", Format::Significant(4).number(saifi)))
        .unwrap_or_default();
    let title = format!(
        "Feeder {} · {}{words}",
        feeder.name,
        counted(shown.customers as usize, "customer")
    );
    let sections = tree(&shown);
    let worst = worst_sections(&sections);
    let mut blocks = vec![
        sections,
        worst,
        equipment(&shown, (0..feeder.assets.count()).collect()),
        types(&shown).on_page("Prices"),
        actions(&shown).on_page("Prices"),
    ];
    blocks.extend(ties(feeder));
    Report { blocks, warnings: Vec::from_iter(warning), ..Report::new(title) }
        .with_json("feeder", feeder.name.as_str())
        .with_json("saifi", saifi)
        .with_json("saidi_hours", saidi_hours)
}

fn tree(shown: &Arc<Shown>) -> Block {
    let Feeder { sections, assets, .. } = shown.feeder();
    let demands = shown.feeder().demands();
    let has_rates = !lacks_rates(shown.feeder());
    let columns = vec![
        Column::new("section", "", Format::Text),
        Column::new("parent", "", Format::Text),
        Column::new("", "section", Format::Text),
        Column::new(
            "device_type",
            if sections.devices.is_empty() { "" } else { "device" },
            Format::Text,
        ),
        Column::new("customers", "customers", Format::Count),
        Column::new("interrupted", "cuts off", Format::Count),
        Column::new("equipment", "assets", Format::Count),
        Column::new("failure_rate", "rate", RATE),
        Column::new("saifi", "SAIFI", Format::Decimals(4)),
        Column::new("interruptions", "times off", RATE),
        Column::new("hours", "hours off", RATE),
        Column::new("base_rate", "base rate", RATE),
        Column::new(
            "switch_hours",
            if sections.switch_hours.is_empty() { "" } else { "switch (h)" },
            Format::Decimals(2),
        ),
        Column::new("demand_kw", if demands.is_some() { "kW" } else { "" }, Format::Decimals(1)),
    ];
    let mut depths: Vec<usize> = Vec::with_capacity(sections.count());
    sections
        .parents
        .iter()
        .for_each(|parent| depths.push(parent.map_or(0, |parent| depths[parent as usize] + 1)));
    let mut counts = vec![0_usize; sections.count()];
    assets.sections.iter().for_each(|&section| counts[section as usize] += 1);
    let branches: Arc<[usize]> = depths.as_slice().into();
    let (rates, listed, opened) = (shown.feeder().section_rates(), shown.clone(), shown.clone());
    let table = Table::computed(columns, sections.count(), move |section| {
        let (sections, depth) = (&listed.feeder().sections, depths[section]);
        let indent = if depth > DEEPEST {
            format!("{}{depth:<3} ", "· ".repeat(DEEPEST - 2))
        } else {
            "· ".repeat(depth)
        };
        row![
            &sections.names[section],
            sections.parents[section].map(|parent| &sections.names[parent as usize]),
            indent + &sections.names[section],
            sections.device(section).map(Device::name),
            sections.customers[section],
            listed.interrupted[section] as u64,
            counts[section],
            rates[section],
            rates[section] * listed.weight(section),
            has_rates.then(|| listed.interruptions[section]),
            listed.hours.as_ref().filter(|_| has_rates).map(|hours| hours[section]),
            sections.base_rates[section],
            sections.hours_to_open(section),
            demands.as_ref().map(|demands| demands[section]),
        ]
    });
    let table = table.opening(move |section| {
        let Feeder { name, sections, assets, .. } = opened.feeder();
        let members = (0..assets.count())
            .filter(|&asset| assets.sections[asset] as usize == section)
            .collect();
        Report::new(format!("Feeder {name} · section {}", sections.names[section]))
            .with(equipment(&opened, members))
    });
    let table = editable(
        table,
        "sections",
        &["section"],
        Some(format!("--where=feeder={}", shown.feeder().name)),
    );
    Block::table("Sections", Table { depths: Some(branches), ..table.previewed(Preview::WhenWide) })
        .key("sections")
        .caption("A year's failures in each section, whom they cut off, and its own outages.")
}

/// The same rows as the tree has, without its indents, from the one that adds the most to SAIFI.
fn worst_sections(tree: &Block) -> Block {
    let tree = tree.clone();
    let ranked = move || {
        let Body::Table(table) = tree.body() else { return tree.body().clone() };
        let mut table = table.greatest_first("saifi");
        for column in &mut table.columns {
            match column.key.as_str() {
                "section" => column.title = "section".to_string(),
                "" => column.title.clear(),
                _ => {}
            }
        }
        Body::Table(table)
    };
    Block::later("Worst sections", ranked)
        .detail()
        .caption("From the section whose failures add the most to SAIFI.")
}

/// An asset's story, with what a few years without work would do to it.
fn story(shown: &Shown, asset: usize) -> Report {
    const YEARS: i32 = 5;
    let assets = &shown.feeder().assets;
    let idle = &shown.network.types[assets.types[asset] as usize].actions;
    let ageing = assets.ageing[asset].or(idle.first().map(|none| none.multiplier)).unwrap_or(1.0);
    let story = Story {
        network: &shown.network,
        feeder: shown.place,
        asset,
        interrupted: shown.interrupted[assets.sections[asset] as usize],
        work: None,
        idle: (1..=YEARS).map(|year| assets.rates[asset] * ageing.powi(year)).collect(),
        periods_per_year: 1,
    };
    Report::or_error(shown.context.read().and_then(|store| story.report(&store)))
}

fn equipment(shown: &Arc<Shown>, mut members: Vec<usize>) -> Block {
    let columns = vec![
        Column::text("equipment"),
        Column::text("type"),
        Column::new("failure_rate", "rate", RATE),
        Column::text("rate_from"),
        Column::new("saifi", "SAIFI", Format::Decimals(5)),
        Column::text("section"),
        Column::text("location"),
        Column::new("quantity", "quantity", Format::Significant(3)),
        Column::new("ageing", "own ageing", Format::Decimals(3)),
        Column::text("description"),
        Column::new("repair_hours", "", Format::Decimals(1)),
        Column::new("x", "", Format::Decimals(6)),
        Column::new("y", "", Format::Decimals(6)),
    ];
    let assets = &shown.feeder().assets;
    let harm =
        |asset: &usize| assets.rates[*asset] * shown.interrupted[assets.sections[*asset] as usize];
    members.sort_by(|a, b| harm(b).total_cmp(&harm(a)));
    let (opened, openable) = (shown.clone(), members.clone());
    let of_feeder = format!("--where=feeder={}", shown.feeder().name);
    let shown = shown.clone();
    let table = Table::computed(columns, members.len(), move |index| {
        let (Feeder { sections, assets, .. }, asset) = (shown.feeder(), members[index]);
        let section = assets.sections[asset] as usize;
        let rate =
            Some(assets.rates[asset]).filter(|_| assets.sources[asset] != RateSource::Missing);
        row![
            &assets.names[asset],
            &shown.network.types[assets.types[asset] as usize].name,
            rate,
            assets.sources[asset].words(),
            rate.map(|rate| rate * shown.weight(section)),
            &sections.names[section],
            Some(&assets.locations[asset]).filter(|text| !text.is_empty()),
            assets.quantities[asset],
            assets.ageing[asset],
            Some(&assets.descriptions[asset]).filter(|text| !text.is_empty()),
            assets.hours_to_repair(asset, &shown.network.types),
            assets.point(asset).map(|[x, _]| x),
            assets.point(asset).map(|[_, y]| y),
        ]
    });
    let table =
        table.opening(move |index| story(&opened, openable[index])).previewed(Preview::WhenWide);
    Block::table("Equipment", editable(table, "equipment", &["equipment"], Some(of_feeder)))
        .key("equipment")
        .caption("From the asset that adds the most to SAIFI. Rates are failures a year.")
}

fn types(shown: &Shown) -> Block {
    let columns = vec![
        Column::text("type"),
        Column::new("equipment", "assets", Format::Count),
        Column::new("failures", "rate", RATE),
        Column::new("saifi", "SAIFI", Format::Decimals(4)),
        Column::new("corrective_cost", "a repair", Format::Money),
        Column::new("repair_hours", "hours", Format::Decimals(1)),
        Column::text("prices"),
        Column::new("failure_rate", "unit rate", RATE),
        Column::new("new_rate", "when new", RATE),
    ];
    let assets = &shown.feeder().assets;
    let mut sums = vec![(0_usize, 0.0, 0.0); shown.network.types.len()];
    for (asset, rate) in assets.rates.iter().enumerate() {
        let (count, failures, saifi) = &mut sums[assets.types[asset] as usize];
        *count += 1;
        *failures += rate;
        *saifi += rate * shown.weight(assets.sections[asset] as usize);
    }
    let mut rows = Vec::new();
    for (kind, (count, failures, saifi)) in
        shown.network.types.iter().zip(sums).filter(|(_, sums)| sums.0 > 0)
    {
        let prices = if kind.is_built_in { "built-in" } else { "imported" };
        rows.push(row![
            &kind.name,
            count,
            failures,
            saifi,
            kind.corrective_cost,
            kind.repair_hours,
            prices,
            kind.failure_rate,
            kind.new_rate
        ]);
    }
    Block::table("Types", editable(Table::new(columns, rows), "types", &["type"], None))
        .key("types")
        .caption("Each type's assets together, and the cost and length of a repair.")
}

fn actions(shown: &Shown) -> Block {
    let columns = vec![
        Column::text("type"),
        Column::text("action"),
        Column::new("cost", "unit cost", Format::Money),
        Column::new("multiplier", "multiplier", Format::Decimals(3)),
        Column::text("multiplier_from"),
        Column::text("renews"),
    ];
    let mut rows = Vec::new();
    for (_, kind) in (0..)
        .zip(&shown.network.types)
        .filter(|(place, _)| shown.feeder().assets.types.contains(place))
    {
        for action in &kind.actions {
            let source = if action.is_calibrated { "calibration" } else { "actions table" };
            let multiplier = (!action.renews).then_some(action.multiplier);
            rows.push(row![
                &kind.name,
                &action.name,
                action.cost,
                multiplier,
                multiplier.map(|_| source),
                action.renews
            ]);
        }
    }
    Block::table(
        "Actions",
        editable(Table::new(columns, rows), "actions", &["type", "action"], None),
    )
    .key("actions")
    .caption("Each year an action multiplies the asset's rate, or renews the asset.")
}

fn ties(feeder: &Feeder) -> Option<Block> {
    let columns = vec![
        Column::text("section"),
        Column::new("to_feeder", "from feeder", Format::Text),
        Column::new("switch_hours", "switch (h)", Format::Decimals(2)),
        Column::new("capacity_kw", "capacity (kW)", Format::Count),
    ];
    let rows = feeder.ties.iter().map(|tie| {
        row![
            &feeder.sections.names[tie.section as usize],
            Some(&tie.to_feeder).filter(|name| !name.is_empty()),
            tie.switch_hours.unwrap_or(USUAL_SWITCH_HOURS),
            tie.capacity_kw,
        ]
    });
    let block = Block::table("Ties", Table::new(columns, rows.collect()))
        .key("ties")
        .caption("Open switches that can bring supply. A blank feeder is outside the network.");
    (!feeder.ties.is_empty()).then_some(block)
}
