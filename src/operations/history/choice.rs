//! The flags that choose part of the history.

use chrono::NaiveDate;
use clap::Args;

use super::History;
use crate::error::{Error, Result};
use crate::indices::Scope;
use crate::model::cause::CauseClass;
use crate::model::outage::{OutageFilter, Period};
use crate::settings::date;
use crate::words::some_of;

#[derive(Debug, Clone, Args)]
pub struct Choice {
    /// First day, included [default: that of the first outage]
    #[arg(long, value_name = "DATE", value_parser = date)]
    pub from: Option<NaiveDate>,
    /// Last day, included [default: that of the last outage]
    #[arg(long, value_name = "DATE", value_parser = date)]
    pub to: Option<NaiveDate>,
    /// Only this feeder
    #[arg(long, value_name = "FEEDER")]
    pub feeder: Option<String>,
    /// Only this area, by its code or its name
    #[arg(long, value_name = "AREA")]
    pub area: Option<String>,
    /// Only this class of cause
    #[arg(long, value_name = "CLASS", ignore_case = true)]
    pub cause: Option<CauseClass>,
    /// The name of the area, where `area` is its code.
    #[arg(skip)]
    area_title: Option<String>,
}

impl Choice {
    /// Refuses a mistyped name, which would otherwise read as a feeder without outages.
    pub(super) fn filter(&mut self, history: &History) -> Result<OutageFilter> {
        if let Some((from, to)) = self.from.zip(self.to).filter(|(from, to)| from > to) {
            return Err(Error::input(format!("--from {from} is after --to {to}"))
                .hint("Swap them")
                .setting("from"));
        }
        let check = |what: &str, name: &String, known: Vec<String>| {
            if known.contains(name) { Ok(()) } else { Err(Error::unknown(what, name, &known)) }
        };
        self.feeder
            .iter()
            .try_for_each(|name| check("feeder", name, history.served.feeder_names()))?;
        self.find_area(history)?;
        self.area.iter().try_for_each(|name| check("area", name, history.served.area_names()))?;
        let Self { from, to, feeder, area, cause, .. } = self.clone();
        Ok(OutageFilter { from, to, feeder, area, cause })
    }

    /// Puts the code of an area in the place of its name.
    fn find_area(&mut self, history: &History) -> Result<()> {
        let Some(area) = &mut self.area else { return Ok(()) };
        let titles = history.store.area_titles()?;
        let is_meant =
            |(_, title): &(&String, &String)| title.to_lowercase() == area.to_lowercase();
        let codes: Vec<&String> = titles.iter().filter(is_meant).map(|(code, _)| code).collect();
        match codes[..] {
            _ if history.served.area_names().contains(area) => {}
            [] => {}
            [code] => area.clone_from(code),
            _ => {
                return Err(Error::input(format!("several areas are called {area}"))
                    .hint(format!("Give one of their codes: {}", some_of(codes)))
                    .setting("area"));
            }
        }
        self.area_title = titles.get(area).cloned();
        Ok(())
    }

    pub fn scope(&self) -> Scope<'_> {
        self.feeder
            .as_deref()
            .map(Scope::Feeder)
            .or(self.area.as_deref().map(Scope::Area))
            .unwrap_or(Scope::Whole)
    }

    /// `span` is that of the whole history.
    pub fn period(&self, span: Period) -> Period {
        let first = self.from.unwrap_or(span.first.min(self.to.unwrap_or(span.first)));
        Period { first, last: self.to.unwrap_or(span.last.max(first)) }
    }

    /// " · feeder F1 · vegetation", for a title.
    pub fn in_words(&self) -> String {
        let feeder = self.feeder.iter().map(|name| format!(" · feeder {name}"));
        let area = self.area.iter().map(|area| match &self.area_title {
            Some(title) => format!(" · area {title} ({area})"),
            None => format!(" · area {area}"),
        });
        feeder.chain(area).chain(self.cause.map(|class| format!(" · {class}"))).collect()
    }

    pub fn flags(&self) -> Vec<String> {
        let values = [
            ("from", self.from.map(|day| day.to_string())),
            ("to", self.to.map(|day| day.to_string())),
            ("feeder", self.feeder.clone()),
            ("area", self.area.clone()),
            ("cause", self.cause.map(|class| class.to_string())),
        ];
        values
            .into_iter()
            .filter_map(|(flag, value)| Some(format!("--{flag}={}", value?)))
            .collect()
    }
}
