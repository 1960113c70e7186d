//! The tables, and what identifies a row of each.

use super::{Field, fields};

/// In an order in which each refers only to earlier ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Types,
    Actions,
    Sections,
    Ties,
    Equipment,
    Maintenance,
    Feeders,
    Areas,
    Outages,
    Lifetimes,
    Lines,
    LineEvents,
    Generators,
    GeneratorOutages,
    Load,
}

struct Declaration {
    name: &'static str,
    about: &'static str,
    fields: &'static [Field],
    key: &'static [&'static str],
    owner: &'static str,
}

impl Kind {
    pub const ALL: [Self; 15] = [
        Self::Types,
        Self::Actions,
        Self::Sections,
        Self::Ties,
        Self::Equipment,
        Self::Maintenance,
        Self::Feeders,
        Self::Areas,
        Self::Outages,
        Self::Lifetimes,
        Self::Lines,
        Self::LineEvents,
        Self::Generators,
        Self::GeneratorOutages,
        Self::Load,
    ];

    fn declaration(self) -> Declaration {
        let (name, fields, key, owner, about): (_, _, &[&str], _, _) = match self {
            Self::Types => (
                "types",
                fields::TYPES,
                &["type"],
                "type",
                "Kinds of equipment, and what a failure costs",
            ),
            Self::Actions => (
                "actions",
                fields::ACTIONS,
                &["type", "action"],
                "type",
                "The work that can be done on each type",
            ),
            Self::Sections => (
                "sections",
                fields::SECTIONS,
                &["feeder", "section"],
                "feeder",
                "Each feeder's tree of protection",
            ),
            Self::Ties => (
                "ties",
                fields::TIES,
                &["feeder", "section", "to_feeder"],
                "feeder",
                "Open switches that can bring supply from elsewhere",
            ),
            Self::Areas => {
                ("areas", fields::AREAS, &["area"], "area", "Service areas and their limits")
            }
            Self::Equipment => (
                "equipment",
                fields::EQUIPMENT,
                &["feeder", "equipment"],
                "feeder",
                "The assets in each section",
            ),
            Self::Maintenance => {
                let key = &["feeder", "equipment", "date", "action"];
                ("maintenance", fields::MAINTENANCE, key, "feeder", "Work that has been done")
            }
            Self::Feeders => {
                ("feeders", fields::FEEDERS, &["feeder"], "feeder", "Facts about whole feeders")
            }
            Self::Outages => (
                "outages",
                fields::OUTAGES,
                &["id", "feeder", "start"],
                "feeder",
                "The outage history",
            ),
            Self::Lifetimes => {
                ("lifetimes", fields::LIFETIMES, &[], "group", "Ages at failure or when last seen")
            }
            Self::Lines => (
                "lines",
                fields::LINES,
                &["line"],
                "line",
                "Transmission lines and their contracts",
            ),
            Self::LineEvents => (
                "line_events",
                fields::LINE_EVENTS,
                &[],
                "line",
                "Failures, inspections and maintenance of lines",
            ),
            Self::Generators => (
                "generators",
                fields::GENERATORS,
                &["system", "unit"],
                "system",
                "Generating units",
            ),
            Self::GeneratorOutages => {
                let key = &["system", "unit", "start"];
                (
                    "generator_outages",
                    fields::GENERATOR_OUTAGES,
                    key,
                    "system",
                    "Forced outages of generating units",
                )
            }
            Self::Load => {
                ("load", fields::LOAD, &["system", "hour"], "system", "A system's hourly load")
            }
        };
        Declaration { name, about, fields, key, owner }
    }

    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_lowercase().replace(['-', ' '], "_");
        Self::ALL
            .into_iter()
            .find(|kind| kind.name().trim_end_matches('s') == name.trim_end_matches('s'))
    }

    /// The kind of table that a file is named after.
    pub fn of_file(path: &std::path::Path) -> Option<Self> {
        Self::named(path.file_name()?.to_str()?.split('.').next()?)
    }

    pub fn name(self) -> &'static str {
        self.declaration().name
    }

    pub fn about(self) -> &'static str {
        self.declaration().about
    }

    pub fn fields(self) -> &'static [Field] {
        self.declaration().fields
    }

    /// The place of one of its own fields.
    pub fn position(self, field: &str) -> usize {
        self.fields().iter().position(|other| other.name == field).expect("the field is declared")
    }

    /// The fields on which a later import finds the row that it updates. With none, rows are
    /// matched on their whole content.
    pub fn key(self) -> Vec<usize> {
        self.declaration().key.iter().map(|field| self.position(field)).collect()
    }

    /// Whether it records what happened, and not what the utility owns.
    pub fn is_history(self) -> bool {
        matches!(
            self,
            Self::Maintenance
                | Self::Outages
                | Self::Lifetimes
                | Self::LineEvents
                | Self::GeneratorOutages
        )
    }

    /// Whether a key may occur only once in a file.
    pub fn has_names(self) -> bool {
        !matches!(self, Self::Outages | Self::Lifetimes | Self::LineEvents)
    }

    /// The field that says whose row it is. `--replace` acts within the owners that a file names.
    pub fn owner(self) -> usize {
        self.position(self.declaration().owner)
    }

    /// A file needs one of these two columns.
    pub fn either(self) -> Option<[&'static str; 2]> {
        match self {
            Self::Outages => Some(["end", "minutes"]),
            Self::Load => Some(["hour", "start"]),
            _ => None,
        }
    }

    /// Kinds that refer to each other share a family. Imports into one family take turns.
    pub fn family(self) -> &'static str {
        match self {
            Self::Types
            | Self::Actions
            | Self::Sections
            | Self::Ties
            | Self::Equipment
            | Self::Maintenance => "assets",
            Self::Lines | Self::LineEvents => "lines",
            Self::Generators | Self::GeneratorOutages | Self::Load => "generation",
            Self::Feeders | Self::Areas | Self::Outages | Self::Lifetimes => self.name(),
        }
    }
}

impl clap::ValueEnum for Kind {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        let aliases =
            [self.name().replace('_', "-"), self.name().trim_end_matches('s').to_string()];
        Some(clap::builder::PossibleValue::new(self.name()).aliases(aliases))
    }
}
