//! One asset's story: its rate with and without work, who is behind it, and its past.

use crate::error::Result;
use crate::model::feeder::{NO_WORK, Network};
use crate::model::outage::clock;
use crate::report::{Block, Chart, Column, Fact, Format, Report, Role, Style, Table};
use crate::row;
use crate::store::Store;
use crate::words::counted;

const RATE: Format = Format::Significant(3);

/// An asset, and what is to become of it.
pub struct Story<'a> {
    pub network: &'a Network,
    /// Positions in the network's feeders, and in that feeder's assets.
    pub feeder: usize,
    pub asset: usize,
    /// The customers that one of its failures interrupts.
    pub interrupted: f64,
    /// The work in question, as the subject of a sentence, and the rate in each period with it.
    pub work: Option<(String, Vec<f64>)>,
    /// The rate in each period with no work.
    pub idle: Vec<f64>,
    pub periods_per_year: usize,
}

impl Story<'_> {
    /// `store` gives its outages and its maintenance, as they stand today.
    pub fn report(&self, store: &Store) -> Result<Report> {
        let feeder = &self.network.feeders[self.feeder];
        let name = &feeder.assets.names[self.asset];
        let outages = store.outages_of_asset(&feeder.name, name)?;
        let work_done = store.work_done(&feeder.name, "")?;
        let last_work =
            work_done.iter().rfind(|work| work.equipment == *name && work.action != NO_WORK);
        let last_work = last_work.map_or("none on record".to_string(), |work| {
            format!("{} on {}", work.action, work.date)
        });
        let last_outage = match outages.first() {
            Some(last) => format!(
                "{}, the last on {}",
                counted(outages.len(), "outage"),
                clock(last.start).date()
            ),
            None => "none on record".to_string(),
        };
        let facts = vec![
            Fact::text("it cuts off", self.behind()),
            Fact::text("outages", last_outage),
            Fact::text("last maintenance", last_work),
        ];
        let columns = vec![
            Column::text("start"),
            Column::new("minutes", "minutes", Format::Count),
            Column::new("customers", "customers", Format::Count),
            Column::text("cause"),
        ];
        let rows = outages.iter().map(|outage| {
            row![
                clock(outage.start).format("%Y-%m-%d %H:%M").to_string(),
                outage.minutes,
                outage.customers,
                outage.cause.as_ref()
            ]
        });
        let mut report = Report::new(format!("{name} · feeder {}", feeder.name))
            .with_json("feeder", feeder.name.as_str())
            .with(Block::facts("Past", facts).role(Role::Summary))
            .with(Block::chart("Rate", self.chart()).role(Role::Summary))
            .with(
                Block::table("Outages", Table::new(columns, rows.collect()))
                    .key("outages")
                    .caption("The outages that name it, from the latest."),
            );
        report.summary = self.sentence();
        Ok(report)
    }

    fn sentence(&self) -> String {
        let assets = &self.network.feeders[self.feeder].assets;
        let kind = &self.network.types[assets.types[self.asset] as usize].name;
        let place = Some(&assets.locations[self.asset]).filter(|place| !place.is_empty());
        let place = place.map(|place| format!(" at {place}")).unwrap_or_default();
        let last = |rates: &[f64]| RATE.number(rates.last().copied().unwrap_or(0.0));
        let years = counted(self.idle.len() / self.periods_per_year, "year");
        let today = format!(
            "{} ({kind}{place}) fails {} times a year.",
            assets.names[self.asset],
            RATE.number(assets.rates[self.asset])
        );
        match &self.work {
            Some((work, rates)) => format!(
                "{today} In {years} that is {} with {work}, and {} with no work.",
                last(rates),
                last(&self.idle)
            ),
            None => format!("{today} In {years} that is {} with no work.", last(&self.idle)),
        }
    }

    /// "1,200 customers, 48% of the feeder, fed through S4".
    fn behind(&self) -> String {
        let feeder = &self.network.feeders[self.feeder];
        let sections = &feeder.sections;
        let mut tripped = feeder.assets.sections[self.asset] as usize;
        while let Some(parent) = sections.parents[tripped].filter(|_| !sections.protects(tripped)) {
            tripped = parent as usize;
        }
        let share = Format::Percent(0).number(self.interrupted / feeder.customers());
        format!(
            "{}, {share} of the feeder, fed through {}",
            counted(self.interrupted as usize, "customer"),
            sections.names[tripped]
        )
    }

    fn chart(&self) -> Chart {
        let today = self.network.feeders[self.feeder].assets.rates[self.asset];
        let from_today = |rates: &[f64]| {
            let years = (0..).map(|period| f64::from(period) / self.periods_per_year as f64);
            years.zip(std::iter::once(today).chain(rates.iter().copied())).collect::<Vec<_>>()
        };
        let chart = Chart { from_zero: true, ..Chart::new("years from today", "failures a year") };
        let chart = chart.with("no work", Style::Line, from_today(&self.idle));
        match &self.work {
            Some((_, rates)) => chart.with("with the work", Style::Line, from_today(rates)),
            None => chart,
        }
    }
}
