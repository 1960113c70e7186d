//! `overview`: the latest year at a glance. It reads the summary only, never the outages.

use std::collections::BTreeMap;

use chrono::Datelike;
use clap::Args;

use super::{History, NO_OUTAGES, notes, opener};
use crate::error::{Error, Result};
use crate::indices::{Indices, MajorEvents, Scope};
use crate::model::cause::CauseClass;
use crate::model::outage::{Month, Period, Tally, Years};
use crate::operations::{Context, Effect, Operation, perform};
use crate::report::{Block, Body, Cell, Column, Format, Report, Role, Table};
use crate::row;
use crate::settings::{FeederList, whole};

/// As many as fit beside the figures at 80 columns.
const MONTHS_DRAWN: i32 = 36;
const FEEDERS_LISTED: usize = 20;

/// Until the year has this many months, feeders and causes are ranked over the year before it too.
const FEWEST_MONTHS_RANKED: u32 = 4;

#[derive(Args)]
pub struct Overview {
    /// The year to show [default: that of the last outage]
    #[arg(long, value_name = "YEAR", value_parser = whole(1800, 2200))]
    year: Option<i32>,
}

impl Operation for Overview {
    const NAME: &'static str = "overview";
    const EFFECT: Effect = Effect::Reads;
    const FEEDERS: FeederList = FeederList::Any;
    const ABOUT: &'static str = "The latest year's indices, worst feeders and causes";
    const EXAMPLES: &'static [&'static str] =
        &["gridkeep overview", "gridkeep overview --year 2023"];

    fn run(self, context: &Context) -> Result<Report> {
        let history = History::open(context)?;
        let Some(span) = history.summary.span() else { return without_outages(&history, context) };
        let year = self.year.unwrap_or(span.last.year());
        if !(span.first.year()..=span.last.year()).contains(&year) {
            return Err(Error::input(format!("the history runs from {span}"))
                .hint("Give --year one of those years")
                .setting("year"));
        }
        let shown = Period::of_years(year, 1).within(span);
        let is_young = shown.last.month() < FEWEST_MONTHS_RANKED;
        let ranked = if is_young { Period::of_years(year - 1, 2).within(span) } else { shown };
        let mut report = Report::new(format!("Overview · {shown}"))
            .with_json("year", year)
            .with(indices(&history, shown, span))
            .with(worst_feeders(&history, ranked, context))
            .with(causes(&history, ranked, context)?);
        report.warnings.extend(notes::on_customers_served(
            history.served.count(Scope::Whole, shown).err().as_ref(),
        ));
        report.warnings.extend(notes::on_rows(&history.summary.total(shown)));
        Ok(report)
    }
}

struct Figures {
    tally: Tally,
    indices: Indices,
    major_event_days: usize,
}

type Measure = (&'static str, &'static str, Format, fn(&Figures) -> Option<f64>);

const WITH_COUNTS: [Measure; 4] = [
    ("saifi", "SAIFI", Format::Decimals(3), |figures| figures.indices.saifi),
    ("saidi_minutes", "SAIDI (min)", Format::Decimals(1), |figures| figures.indices.saidi),
    ("maifi", "MAIFI", Format::Decimals(3), |figures| figures.indices.maifi),
    ("asai", "ASAI", Format::Percent(4), |figures| figures.indices.asai),
];

const WITHOUT_COUNTS: [Measure; 2] = [
    ("customers", "customers", Format::Count, |figures| figures.tally.known_customers()),
    ("customer_hours", "customer h", Format::Count, |figures| {
        Some(figures.tally.known_customer_minutes()? / 60.0)
    }),
];

const ALWAYS: [Measure; 3] = [
    ("caidi_minutes", "CAIDI (min)", Format::Decimals(1), |figures| figures.indices.caidi),
    ("outages", "outages", Format::Count, |figures| Some(figures.tally.outages as f64)),
    ("major_event_days", "major events", Format::Count, |figures| {
        Some(figures.major_event_days as f64)
    }),
];

fn indices(History { summary, served, .. }: &History, shown: Period, span: Period) -> Block {
    let events = MajorEvents::find(summary, served);
    let has_counts = served.count(Scope::Whole, shown).is_ok();
    let figures = |period: Period| {
        let tally = summary.total(period);
        let customers = has_counts.then(|| served.count(Scope::Whole, period).ok()).flatten();
        let major_event_days = events.days.range(period.first..=period.last).count();
        Figures { tally, indices: Indices::new(&tally, customers, period), major_event_days }
    };
    let year = shown.last.year();
    let (now, before) = (
        figures(shown),
        (span.first.year() < year).then(|| figures(Period::of_years(year - 1, 1).within(span))),
    );
    let last = Month::of(shown.last);
    let first = Month::of(span.first).max(Month(last.0 + 1 - MONTHS_DRAWN));
    let months: Vec<Figures> =
        (first.0..=last.0).map(|month| figures(Month(month).period().within(span))).collect();

    let measures = match has_counts {
        true => [&WITH_COUNTS[..2], &ALWAYS[..1], &WITH_COUNTS[2..], &ALWAYS[1..]].concat(),
        false => [&WITHOUT_COUNTS[..], &ALWAYS[..]].concat(),
    };
    // Each row has a format of its own, so people get text and programs get the numbers.
    let row = |(key, label, format, value): &Measure| {
        let (latest, earlier) = (value(&now), before.as_ref().and_then(value));
        let monthly: Vec<f64> = months.iter().map(|month| value(month).unwrap_or(0.0)).collect();
        // Drawn from zero, ASAI would be a flat line.
        let drawn = (*key != "asai" && latest.is_some()).then(|| monthly.clone());
        let text = |value: Option<f64>| value.map(|value| format.number(value));
        row![
            *label,
            text(latest),
            text(earlier),
            drawn,
            *key,
            latest,
            earlier,
            latest.map(|_| monthly)
        ]
    };
    let columns = vec![
        Column::new("", "index", Format::Text),
        Column::new("", year.to_string(), Format::Count),
        Column::new(
            "",
            before.as_ref().map(|_| (year - 1).to_string()).unwrap_or_default(),
            Format::Count,
        ),
        Column::new("", format!("by month, {first} to {last}"), Format::Sparkline),
        Column::new("index", "", Format::Text),
        Column::new("value", "", Format::Significant(4)),
        Column::new("year_before", "", Format::Significant(4)),
        Column::new("months", "", Format::Sparkline),
    ];
    let part = if shown == Period::of_years(year, 1) {
        String::new()
    } else {
        format!(". {year} is {shown}")
    };
    Block::table("Indices", Table::new(columns, measures.iter().map(row).collect()))
        .role(Role::Headline)
        .key("rows")
        .caption(format!("IEEE 1366, with major event days{part}"))
}

fn within(years: &Years, period: Period) -> Tally {
    years.range(period.first.year()..=period.last.year()).map(|(_, tally)| tally).sum()
}

fn years_of(period: Period) -> String {
    let (first, last) = (period.first.year(), period.last.year());
    if first == last { last.to_string() } else { format!("{first} and {last}") }
}

fn period_flags(period: Period) -> [String; 2] {
    [format!("--from={}", period.first), format!("--to={}", period.last)]
}

fn worst_feeders(
    History { summary, served, .. }: &History,
    period: Period,
    context: &Context,
) -> Block {
    let tallies =
        summary.feeders.iter().map(|(name, history)| (name, within(&history.years, period)));
    let mut feeders: Vec<(&String, Tally, Indices)> = tallies
        .filter(|(_, tally)| tally.outages > 0)
        .map(|(name, tally)| {
            (
                name,
                tally,
                Indices::new(&tally, served.count(Scope::Feeder(name), period).ok(), period),
            )
        })
        .collect();
    let has_saidi = feeders.iter().all(|(.., indices)| indices.saidi.is_some());
    let harm = |(_, tally, indices): &(&String, Tally, Indices)| {
        (indices.saidi.filter(|_| has_saidi).unwrap_or(tally.customer_minutes), tally.outages)
    };
    feeders.sort_by(|left, right| {
        let (mild, bad) = (harm(left), harm(right));
        bad.0.total_cmp(&mild.0).then(bad.1.cmp(&mild.1)).then(left.0.cmp(right.0))
    });
    feeders.truncate(FEEDERS_LISTED);
    let title = |is_shown: bool, title: &'static str| if is_shown { title } else { "" };
    let columns = vec![
        Column::text("feeder"),
        Column::new("saidi_minutes", title(has_saidi, "SAIDI (min)"), Format::Decimals(1)),
        Column::new("saifi", title(has_saidi, "SAIFI"), Format::Decimals(2)),
        Column::new("customer_minutes", title(!has_saidi, "customer min"), Format::Count),
        Column::new("outages", "outages", Format::Count),
    ];
    let rows = feeders.iter().map(|(name, tally, indices)| {
        row![*name, indices.saidi, indices.saifi, tally.known_customer_minutes(), tally.outages]
    });
    let names: Vec<String> = feeders.iter().map(|(name, ..)| format!("--feeder={name}")).collect();
    let table =
        Table::new(columns, rows.collect())
            .opening(opener(context, "assets", move |row| vec![names[row].clone()]));
    let caption = if summary.feeders.is_empty() {
        "No outage names a feeder".into()
    } else {
        format!("In {}", years_of(period))
    };
    Block::table("Worst feeders", table).role(Role::Panel).key("feeders").caption(caption)
}

fn causes(history: &History, period: Period, context: &Context) -> Result<Block> {
    let mut classifier = history.store.classifier()?;
    let mut classes: BTreeMap<CauseClass, Tally> = BTreeMap::new();
    let listed = history
        .summary
        .each_cause()
        .map(|(cause, planned, years)| (classifier.class(Some(cause), planned), years));
    for (class, years) in
        listed.chain(history.summary.further_causes.iter().map(|(class, years)| (*class, years)))
    {
        *classes.entry(class).or_default() += within(years, period);
    }
    classes.retain(|_, tally| tally.outages > 0);
    let total: Tally = classes.values().sum();
    let mut classes: Vec<(CauseClass, Tally)> = classes.into_iter().collect();
    classes.sort_by(|(_, left), (_, right)| {
        right
            .customer_minutes
            .total_cmp(&left.customer_minutes)
            .then(right.outages.cmp(&left.outages))
    });
    let columns = vec![
        Column::text("cause"),
        Column::new("share_of_minutes", "of SAIDI", Format::Percent(1)),
        Column::new("outages", "outages", Format::Count),
    ];
    let row = |(class, tally): &(CauseClass, Tally)| {
        row![class.name(), tally.customer_minutes / total.customer_minutes, tally.outages]
    };
    let (table, context) =
        (Table::new(columns, classes.iter().map(row).collect()), context.clone());
    let table = table
        .opening(move |row| Report::or_error(worst_of_cause(classes[row].0, period, &context)));
    Ok(Block::table("Causes", table)
        .role(Role::Panel)
        .key("causes")
        .caption(format!("In {}", years_of(period))))
}

/// What the feeders' own rates predict, and what to do next.
fn without_outages(history: &History, context: &Context) -> Result<Report> {
    let report = Report::new("Overview").with_json("rows", Vec::<i64>::new());
    let feeders = history.store.known_feeders()?;
    if feeders.is_empty() {
        return Ok(report.with(Block::text(
            "Start",
            format!("{NO_OUTAGES},\nor a feeder with `gridkeep import folder DIR`"),
        )));
    }
    let mut predicted: Vec<(Cell, Cell, f64)> = Vec::new();
    let listed = perform("feeders", &[] as &[&str], context)?;
    if let Some(Body::Table(table)) = listed.blocks.first().map(Block::body)
        && let [Some(name), Some(customers), Some(saifi)] =
            ["feeder", "customers", "saifi"].map(|key| table.position(key))
    {
        predicted.extend(table.iter().filter_map(|row| {
            Some((row[name].clone(), row[customers].clone(), row[saifi].number()?))
        }));
    }
    predicted.sort_by(|left, right| right.2.total_cmp(&left.2));
    let weights = || {
        predicted.iter().map(|(_, customers, saifi)| (customers.number().unwrap_or(0.0), *saifi))
    };
    let mean = weights().map(|(weight, saifi)| weight * saifi).sum::<f64>()
        / weights().map(|(weight, _)| weight).sum::<f64>();
    let customers: i64 = feeders.iter().filter_map(|feeder| feeder.customers).sum();
    let totals = vec![
        row!["feeders", feeders.len()],
        row!["customers", (customers > 0).then_some(customers)],
        row!["SAIFI that present rates predict", Format::Decimals(3).number(mean)],
    ];
    let totals = Table::new(
        vec![Column::text("network"), Column::new("value", "now", Format::Count)],
        totals,
    );
    let columns = vec![
        Column::text("feeder"),
        Column::new("saifi", "SAIFI", Format::Decimals(3)),
        Column::new("customers", "customers", Format::Count),
    ];
    let worst = predicted
        .into_iter()
        .take(FEEDERS_LISTED)
        .map(|(name, customers, saifi)| row![name, saifi, customers]);
    let steps = vec![
        row!["import outages", "for real indices"],
        row!["calibrate saifi", "to fit the record"],
        row!["plan portfolio", "for a work list"],
        row!["plan vegetation", "for trimming"],
    ];
    Ok(report
        .with(Block::table("Network", totals).role(Role::Headline).caption(NO_OUTAGES))
        .with(
            Block::table("Worst feeders", Table::new(columns, worst.collect()))
                .role(Role::Panel)
                .key("feeders")
                .caption("As present rates predict"),
        )
        .with(
            Block::table(
                "Next",
                Table::new(vec![Column::text("command"), Column::text("purpose")], steps),
            )
            .role(Role::Panel),
        ))
}

/// The feeders that suffer most from one cause, and then its outages.
fn worst_of_cause(cause: CauseClass, period: Period, context: &Context) -> Result<Report> {
    let context = Context { progress: Default::default(), ..context.clone() };
    let flags: Vec<String> =
        period_flags(period).into_iter().chain([format!("--cause={cause}")]).collect();
    let by_feeder =
        perform("indices", &[flags.as_slice(), &["--by=feeder".to_string()]].concat(), &context)?;
    let mut report = Report::new(format!("Worst feeders · {cause} · {period}"));
    if let Some(feeders) =
        by_feeder.main_table().map(|table| table.greatest_first("customer_minutes"))
    {
        let names: Vec<String> = feeders
            .iter()
            .map(|row| format!("--feeder={}", row[0].display(Format::Text, false)))
            .collect();
        let feeders =
            feeders.opening(opener(&context, "assets", move |row| vec![names[row].clone()]));
        report.blocks.push(
            Block::table("Feeders", feeders)
                .key("rows")
                .caption("From the one that lost the most customer minutes to this cause."),
        );
    }
    let outages = perform("outages", &flags, &context)?;
    report.blocks.extend(outages.main_table().map(|table| Block::table("Outages", table.clone())));
    Ok(report)
}
