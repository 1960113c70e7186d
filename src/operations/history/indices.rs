//! `indices`: SAIFI, SAIDI, CAIDI, ASAI and MAIFI.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use clap::{Args, ValueEnum};

use super::choice::Choice;
use super::{History, NO_OUTAGES, notes, opener};
use crate::error::Result;
use crate::indices::{By, Group, Indices, Ledger, MajorEvents, Question, UNNAMED};
use crate::model::cause::CauseClass;
use crate::model::outage::{Month, Period, Rules, Tally};
use crate::operations::{Context, Effect, Operation};
use crate::report::{Block, Cell, Chart, Column, Format, Report, Style, Table};
use crate::row;
use crate::settings::FeederList;
use crate::words::counted;

/// The names of areas, by their codes.
type Titles = BTreeMap<String, String>;

#[derive(Args)]
pub struct ShowIndices {
    /// One row for each of these
    #[arg(long, value_name = "GROUP", default_value = "all", ignore_case = true)]
    by: By,
    /// Which outages count
    #[arg(long, value_name = "RULES", default_value = "ieee1366", ignore_case = true)]
    rules: Rules,
    #[command(flatten)]
    choice: Choice,
}

impl Operation for ShowIndices {
    const NAME: &'static str = "indices";
    const EFFECT: Effect = Effect::Reads;
    const FEEDERS: FeederList = FeederList::Any;
    const ABOUT: &'static str = "SAIFI, SAIDI, CAIDI, ASAI and MAIFI from the outage history";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep indices --by year",
        "gridkeep indices --by feeder --cause vegetation --from 2024-01-01 --to 2024-12-31",
        "gridkeep indices --by area --rules prodist",
    ];

    fn run(mut self, context: &Context) -> Result<Report> {
        let history = History::open(context)?;
        let History { store, summary, served } = &history;
        let filter = self.choice.filter(&history)?;
        let Some(span) = summary.span() else {
            let block = Block::table("Indices", self.table(&[], "", &Titles::new()))
                .key("rows")
                .caption(NO_OUTAGES);
            return Ok(Report::new("Indices").with(block));
        };
        let (by, rules, scope, period) =
            (self.by, self.rules, self.choice.scope(), self.choice.period(span));
        let events = if rules == Rules::Ieee1366 {
            MajorEvents::find(summary, served)
        } else {
            MajorEvents::default()
        };
        let question =
            Question { by, rules, scope, period, served, major_event_days: &events.days };
        let ledger = match Ledger::from_summary(question, &filter, summary) {
            Some(ledger) => ledger,
            None => {
                let (empty, mut whole) = (|| Ledger::new(question), Ledger::new(question));
                let parts =
                    store.fold_outages(&filter, &context.progress, empty, |part, _, outage| {
                        part.add(outage)
                    })?;
                parts.into_iter().for_each(|part| whole.absorb(part));
                whole
            }
        };
        let (days, groups) = (ledger.days(), ledger.groups());
        let total: Tally = days.values().sum();

        let titles = if by == By::Area { store.area_titles()? } else { Titles::new() };
        let mut table = self.table(&groups, &trend_title(question.trend_months()), &titles);
        if groups.iter().all(|group| group.name != UNNAMED) {
            let flags: Vec<Vec<String>> =
                groups.iter().map(|group| self.narrowed_to(group).flags()).collect();
            table = table.opening(opener(context, "outages", move |row| flags[row].clone()));
        }
        let caption = match groups.is_empty() {
            true => format!("No outage matches. The history runs from {span}"),
            false => self.caption(&total),
        };
        let mut report = Report::new(format!("Indices{} · {period}", self.choice.in_words()))
            .with_json("rules", name_of(rules))
            .with_json("from", period.first.to_string())
            .with_json("to", period.last.to_string())
            .with(Block::table("All days", table).key("rows").caption(caption));
        if rules == Rules::Ieee1366 && !groups.is_empty() {
            report.blocks.extend(self.major_event_blocks(&groups, &events, period, &titles));
        }
        report.blocks.extend(charts(&question, &days));
        report.warnings.extend(notes::on_customers_served(
            groups.iter().filter_map(|group| group.served.as_ref().err()),
        ));
        report.warnings.extend(notes::on_rows(&total));
        if self.choice.feeder.is_none() && by != By::Feeder {
            report.warnings.extend(notes::on_unsteady_counts(
                summary,
                self.choice.area.as_deref(),
                period,
            ));
        }
        Ok(report)
    }
}

fn name_of(value: impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_string()).unwrap_or_default()
}

fn trend_title(months: i32) -> String {
    match months {
        1 => "by month".into(),
        3 => "by quarter".into(),
        12 => "by year".into(),
        _ => format!("by {} years", months / 12),
    }
}

impl ShowIndices {
    fn group_column(&self) -> Column {
        Column::new(
            "group",
            if self.by == By::All { "group".into() } else { name_of(self.by) },
            Format::Text,
        )
    }

    fn caption(&self, total: &Tally) -> String {
        let count = |count: u64| Format::Count.number(count as f64);
        match self.rules {
            Rules::All => "Every row counts, however short".into(),
            Rules::Ieee1366 => {
                format!(
                    "IEEE 1366, with major event days. {} of 5 min or less go to MAIFI",
                    count(total.momentary)
                )
            }
            Rules::Prodist => {
                format!(
                    "PRODIST. Left out: {} under 3 min, and {} excluded",
                    count(total.momentary),
                    count(total.excluded)
                )
            }
        }
    }

    /// JSON has the same keys under all rules. People see those of the rules that they chose.
    fn table(&self, groups: &[Group], trend: &str, titles: &Titles) -> Table {
        let is = |rules: Rules| self.rules == rules;
        let when =
            |is_shown: bool, title: &str| if is_shown { title.to_string() } else { String::new() };
        let has_trend =
            groups.iter().any(|group| group.trend.len() > 1 && group.tally.customer_minutes > 0.0);
        let hidden = |key: &str| Column::new(key, "", Format::Decimals(3));
        let columns = vec![
            self.group_column(),
            Column::new("outages", "outages", Format::Count),
            Column::new("customers", "customers", Format::Count),
            Column::new(
                "saifi",
                if is(Rules::Prodist) { "FEC" } else { "SAIFI" },
                Format::Decimals(3),
            ),
            Column::new(
                "saidi_minutes",
                when(!is(Rules::Prodist), "SAIDI (min)"),
                Format::Decimals(1),
            ),
            Column::new("saidi_hours", when(is(Rules::Prodist), "DEC (h)"), Format::Decimals(3)),
            Column::new("caidi_minutes", "CAIDI (min)", Format::Decimals(1)),
            Column::new("", when(has_trend, trend), Format::Sparkline),
            Column::new("asai", "ASAI", Format::Percent(4)),
            Column::new("maifi", when(!is(Rules::All), "MAIFI"), Format::Decimals(3)),
            Column::new("customer_minutes", "customer min", Format::Count),
            Column::new("served", "served", Format::Count),
            hidden("open"),
            hidden("momentary"),
            hidden("excluded"),
            hidden("saifi_without_major_events"),
            hidden("saidi_minutes_without_major_events"),
            hidden("caidi_minutes_without_major_events"),
            hidden("asai_without_major_events"),
        ];
        let row = |group: &Group| {
            let (tally, indices) = (&group.tally, group.indices(&group.tally));
            let ordinary = Some(group.indices(&group.ordinary)).filter(|_| is(Rules::Ieee1366));
            row![
                &group.name,
                tally.outages,
                customers(tally),
                indices.saifi,
                indices.saidi,
                indices.saidi.map(|minutes| minutes / 60.0),
                indices.caidi,
                group.trend.clone(),
                indices.asai,
                indices.maifi.filter(|_| !is(Rules::All)),
                tally.known_customer_minutes(),
                group.served.as_ref().ok().copied(),
                tally.open,
                tally.momentary,
                tally.excluded,
                ordinary.and_then(|indices| indices.saifi),
                ordinary.and_then(|indices| indices.saidi),
                ordinary.and_then(|indices| indices.caidi),
                ordinary.and_then(|indices| indices.asai),
            ]
        };
        titled(columns, groups, row, titles)
    }

    fn narrowed_to(&self, group: &Group) -> Choice {
        let mut choice = self.choice.clone();
        match self.by {
            By::All => {}
            By::Year | By::Month => {
                (choice.from, choice.to) = (Some(group.period.first), Some(group.period.last))
            }
            By::Feeder => choice.feeder = Some(group.name.clone()),
            By::Area => choice.area = Some(group.name.clone()),
            By::Cause => choice.cause = CauseClass::from_name(&group.name),
        }
        choice
    }

    fn major_event_blocks(
        &self,
        groups: &[Group],
        events: &MajorEvents,
        period: Period,
        titles: &Titles,
    ) -> [Block; 2] {
        let days: Vec<&NaiveDate> = events.days.range(period.first..=period.last).collect();
        let columns = vec![
            self.group_column(),
            Column::new("outages", "outages", Format::Count),
            Column::new("customers", "customers", Format::Count),
            Column::new("saifi", "SAIFI", Format::Decimals(3)),
            Column::new("saidi_minutes", "SAIDI (min)", Format::Decimals(1)),
            Column::new("caidi_minutes", "CAIDI (min)", Format::Decimals(1)),
            Column::new("asai", "ASAI", Format::Percent(4)),
            Column::new("maifi", "MAIFI", Format::Decimals(3)),
        ];
        let row = |group: &Group| {
            let (tally, Indices { saifi, saidi, caidi, asai, maifi }) =
                (&group.ordinary, group.indices(&group.ordinary));
            row![&group.name, tally.outages, customers(tally), saifi, saidi, caidi, asai, maifi]
        };
        let ordinary = Block::table("Ordinary days", titled(columns, groups, row, titles))
            .caption(format!("The same without {}", counted(days.len(), "major event day")));

        let (key, unit) = match events.has_customer_counts {
            true => ("saidi_minutes", "SAIDI (min)"),
            false => ("customer_minutes", "customer min"),
        };
        let columns = vec![
            Column::text("date"),
            Column::new(key, unit, Format::Decimals(2)),
            Column::new("threshold", "threshold", Format::Decimals(2)),
        ];
        let row = |day: &&NaiveDate| {
            row![day.to_string(), events.daily[*day], events.thresholds[&Month::of(**day).year()]]
        };
        let listed =
            Block::table("Major events", Table::new(columns, days.iter().map(row).collect()))
                .key("major_event_days")
                .caption("Days on which the whole system passed its year's 2.5 beta threshold");
        [if days.is_empty() { ordinary.detail() } else { ordinary }, listed.detail()]
    }
}

/// A row for each group, with its name beside its code if any has one.
fn titled(
    mut columns: Vec<Column>,
    groups: &[Group],
    row: impl Fn(&Group) -> Vec<Cell>,
    titles: &Titles,
) -> Table {
    let mut rows: Vec<Vec<Cell>> = groups.iter().map(row).collect();
    if groups.iter().any(|group| titles.contains_key(&group.name)) {
        columns.insert(1, Column::text("name"));
        for (row, group) in rows.iter_mut().zip(groups) {
            row.insert(1, titles.get(&group.name).cloned().into());
        }
    }
    Table::new(columns, rows)
}

fn customers(tally: &Tally) -> Cell {
    tally.known_customers().map(|customers| customers as i64).into()
}

/// All the chosen outages through time: by year if that was asked for, and otherwise by month.
fn charts(question: &Question, days: &BTreeMap<NaiveDate, Tally>) -> Vec<Block> {
    let (step, length) = if question.by == By::Year { ("year", 12) } else { ("month", 1) };
    let mut steps: BTreeMap<Month, Tally> = BTreeMap::new();
    for (day, tally) in days {
        *steps.entry(Month(Month::of(*day).0 / length * length)).or_default() += *tally;
    }
    if steps.len() < 2 {
        return Vec::new();
    }
    let has_counts = question.served.count(question.scope, question.period).is_ok();
    let measure = |(first, tally): (&Month, &Tally)| {
        let period = Period::of_months(*first, length).within(question.period);
        let served =
            has_counts.then(|| question.served.count(question.scope, period).ok()).flatten();
        (f64::from(first.0) / 12.0, *tally, Indices::new(tally, served, period))
    };
    let steps: Vec<(f64, Tally, Indices)> = steps.iter().map(measure).collect();
    type Measure = fn(&Tally, &Indices) -> Option<f64>;
    let measures: [(&str, &str, Measure); 2] = match question.rules {
        _ if !has_counts => [
            ("Outages", "outages", |tally, _| Some(tally.outages as f64)),
            ("Minutes", "customer min", |tally, _| tally.known_customer_minutes()),
        ],
        Rules::Prodist => [
            ("FEC", "FEC", |_, indices| indices.saifi),
            ("DEC", "DEC (h)", |_, indices| Some(indices.saidi? / 60.0)),
        ],
        _ => [
            ("SAIFI", "SAIFI", |_, indices| indices.saifi),
            ("SAIDI", "SAIDI (min)", |_, indices| indices.saidi),
        ],
    };
    let chart = |(title, label, value): (&str, &str, Measure)| {
        let points: Vec<_> = steps
            .iter()
            .filter_map(|(x, tally, indices)| Some((*x, value(tally, indices)?)))
            .collect();
        let caption = format!("{label} in each {step}, of all the chosen outages together");
        (!points.is_empty()).then(|| {
            Block::chart(title, Chart::new("year", label).with(label, Style::Bars, points))
                .caption(caption)
        })
    };
    measures.into_iter().filter_map(chart).collect()
}
