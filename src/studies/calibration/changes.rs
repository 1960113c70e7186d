//! What applying a calibration would change: each new value beside the one in force.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::records::Selection;
use crate::calibrate::scaling::FeederRates;
use crate::model::rates::{CalibratedValue, Parameter};
use crate::numerics::fitting::Estimate;
use crate::report::{Block, Column, Format, Table};
use crate::row;

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Change {
    parameter: Parameter,
    owner: String,
    name: String,
    old: Option<f64>,
    new: f64,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Changes(Arc<Vec<Change>>);

impl Changes {
    /// A value that no planner could use is dropped, and the old one stays in force.
    pub fn add(
        &mut self,
        parameter: Parameter,
        owner: &str,
        name: &str,
        old: Option<f64>,
        new: f64,
    ) {
        if new.is_finite() && new >= 0.0 {
            let change =
                Change { parameter, owner: owner.to_string(), name: name.to_string(), old, new };
            Arc::make_mut(&mut self.0).push(change);
        }
    }

    /// Every rate of a feeder, times one factor.
    pub fn scale(&mut self, feeder: &FeederRates, factor: f64) {
        for (parameter, rates) in
            [(Parameter::AssetRate, &feeder.assets), (Parameter::SectionRate, &feeder.sections)]
        {
            for (name, rate) in rates.iter().filter(|(_, rate)| *rate > 0.0) {
                self.add(parameter, &feeder.feeder, name, Some(*rate), rate * factor);
            }
        }
    }

    /// Notes how sure a value is, if it has an interval.
    pub fn spread(&mut self, parameter: Parameter, owner: &str, name: &str, estimate: Estimate) {
        estimate.log_error().inspect(|error| self.add(parameter, owner, name, None, *error));
    }

    /// Notes how sure the level of a feeder's rates is, and which outages it leaves out. The
    /// feeder's record is then read in the same way.
    pub fn level(&mut self, feeder: &str, level: Estimate, outages: &Selection) {
        self.spread(Parameter::FeederSpread, feeder, "", level);
        self.add(
            Parameter::WithoutMajorEvents,
            feeder,
            "",
            None,
            outages.without_major_events.into(),
        );
        self.add(Parameter::WithoutExcluded, feeder, "", None, outages.without_excluded.into());
    }

    pub fn values(&self) -> Vec<CalibratedValue> {
        let value = |change: &Change| CalibratedValue {
            parameter: change.parameter,
            owner: change.owner.clone(),
            name: change.name.clone(),
            value: change.new,
        };
        self.0.iter().map(value).collect()
    }

    /// None if nothing would change.
    pub fn block(&self) -> Option<Block> {
        let columns = vec![
            Column::new("owner", "of", Format::Text),
            Column::text("name"),
            Column::new("parameter", "", Format::Text),
            Column::new("", "figure", Format::Text),
            Column::new("old", "old", Format::Significant(4)),
            Column::new("new", "new", Format::Significant(4)),
            Column::new("", "change", Format::Percent(0)),
        ];
        let changes = self.0.clone();
        let shown: Vec<usize> = (0..changes.len())
            .filter(|place| !changes[*place].parameter.is_descriptive())
            .collect();
        let table = Table::computed(columns, shown.len(), move |index| {
            let Change { parameter, owner, name, old, new } = &changes[shown[index]];
            row![
                owner,
                name,
                &json!(parameter),
                in_words(*parameter),
                *old,
                *new,
                old.map(|old| new / old - 1.0)
            ]
        });
        let block = Block::table("Rates", table)
            .caption("What applying it changes. Rates are failures a year.");
        (!self.0.is_empty()).then(|| block.key("changes").detail())
    }
}

fn in_words(parameter: Parameter) -> &'static str {
    match parameter {
        Parameter::AssetRate => "asset rate",
        Parameter::AssetAgeing => "asset ageing",
        Parameter::SectionRate => "section rate",
        Parameter::AssetRepairHours => "repair hours",
        Parameter::BaseRepairHours => "base repair hours",
        Parameter::TypeRate => "type rate",
        Parameter::TypeNewRate => "rate when new",
        Parameter::ActionMultiplier => "multiplier",
        _ => "forecast",
    }
}
