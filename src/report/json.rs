//! A report as one JSON object, written as it is made.

use std::io::{self, Write};

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{Block, Body, Fact, Figures, Report, Table};

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer(&mut *out, report)?;
    writeln!(out)
}

fn keyed(facts: &[Fact]) -> Figures {
    facts.iter().filter_map(|fact| Some((fact.key?.to_string(), fact.value.to_json()))).collect()
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut top = self.json.clone();
        for block in self.blocks.iter().filter(|block| block.key.is_none()) {
            if let Some(Body::Facts(facts)) = block.built() {
                for (key, value) in keyed(facts) {
                    top.entry(key).or_insert(value);
                }
            }
        }
        if !self.summary.is_empty() {
            top.entry("summary").or_insert(self.summary.as_str().into());
        }
        top.entry("warnings").or_insert(self.warnings.clone().into());
        let mut object = serializer.serialize_map(None)?;
        for (key, value) in &top {
            object.serialize_entry(key, value)?;
        }
        for block in &self.blocks {
            if let Some(key) = block.key.filter(|key| !top.contains_key(*key)) {
                object.serialize_entry(key, block)?;
            }
        }
        object.end()
    }
}

impl Serialize for Block {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.body() {
            Body::Facts(facts) => keyed(facts).serialize(serializer),
            Body::Table(table) => table.serialize(serializer),
            Body::Chart(chart) => serializer
                .collect_map(chart.series.iter().map(|series| (&series.name, &series.points))),
            Body::Text(text) => text.serialize(serializer),
        }
    }
}

impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let keyed = self.keyed();
        serializer.collect_seq(self.iter().map(|row| {
            let entry = |index: &usize| (self.columns[*index].key.clone(), row[*index].to_json());
            keyed.iter().map(entry).collect::<Figures>()
        }))
    }
}
