//! The columns that hold names, by which one table refers to another.

use super::Kind;

/// What a name is the name of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Named {
    Feeder,
    Area,
    Type,
    Action,
    Section,
    Equipment,
    Line,
    System,
    Unit,
    Plant,
}

/// Whether a column brings its names into being, or only refers to them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Defines,
    Refers,
}

use Role::{Defines, Refers};

/// Within a table, a name comes after the one within which it is unique.
const COLUMNS: &[(Kind, &str, Named, Role)] = &[
    (Kind::Types, "type", Named::Type, Defines),
    (Kind::Actions, "type", Named::Type, Refers),
    (Kind::Actions, "action", Named::Action, Defines),
    (Kind::Sections, "feeder", Named::Feeder, Defines),
    (Kind::Sections, "section", Named::Section, Defines),
    (Kind::Sections, "parent", Named::Section, Refers),
    (Kind::Ties, "feeder", Named::Feeder, Refers),
    (Kind::Ties, "section", Named::Section, Refers),
    (Kind::Ties, "to_feeder", Named::Feeder, Refers),
    (Kind::Equipment, "feeder", Named::Feeder, Refers),
    (Kind::Equipment, "equipment", Named::Equipment, Defines),
    (Kind::Equipment, "section", Named::Section, Refers),
    (Kind::Equipment, "type", Named::Type, Refers),
    (Kind::Maintenance, "feeder", Named::Feeder, Refers),
    (Kind::Maintenance, "equipment", Named::Equipment, Refers),
    (Kind::Feeders, "feeder", Named::Feeder, Defines),
    (Kind::Feeders, "area", Named::Area, Refers),
    (Kind::Areas, "area", Named::Area, Defines),
    (Kind::Outages, "feeder", Named::Feeder, Refers),
    (Kind::Outages, "equipment", Named::Equipment, Refers),
    (Kind::Outages, "area", Named::Area, Refers),
    (Kind::Lifetimes, "group", Named::Type, Refers),
    (Kind::Lines, "line", Named::Line, Defines),
    (Kind::LineEvents, "line", Named::Line, Refers),
    (Kind::Generators, "system", Named::System, Defines),
    (Kind::Generators, "unit", Named::Unit, Defines),
    (Kind::Generators, "plant", Named::Plant, Refers),
    (Kind::Generators, "after", Named::Unit, Refers),
    (Kind::GeneratorOutages, "system", Named::System, Refers),
    (Kind::GeneratorOutages, "unit", Named::Unit, Refers),
    (Kind::Load, "system", Named::System, Refers),
];

/// One column of names.
#[derive(Debug, Clone, Copy)]
pub struct NameColumn {
    pub kind: Kind,
    pub place: usize,
    /// The place of the name within which these are unique, such as a section's feeder.
    pub within: Option<usize>,
    pub named: Named,
    pub role: Role,
}

impl NameColumn {
    /// Every one, table by table.
    pub fn all() -> impl Iterator<Item = Self> {
        COLUMNS.iter().map(|&(kind, field, named, role)| Self {
            kind,
            place: kind.position(field),
            within: named.within().map(|owner| kind.position(owner.noun())),
            named,
            role,
        })
    }

    /// Those of one table.
    pub fn of(kind: Kind) -> Vec<Self> {
        Self::all().filter(|column| column.kind == kind).collect()
    }
}

impl Named {
    /// As in "the feeder North".
    pub fn noun(self) -> &'static str {
        match self {
            Self::Feeder => "feeder",
            Self::Area => "area",
            Self::Type => "type",
            Self::Action => "action",
            Self::Section => "section",
            Self::Equipment => "equipment",
            Self::Line => "line",
            Self::System => "system",
            Self::Unit => "unit",
            Self::Plant => "plant",
        }
    }

    /// What such names are unique within, if not the whole database.
    pub fn within(self) -> Option<Self> {
        match self {
            Self::Action => Some(Self::Type),
            Self::Section | Self::Equipment => Some(Self::Feeder),
            Self::Unit | Self::Plant => Some(Self::System),
            Self::Feeder | Self::Area | Self::Type | Self::Line | Self::System => None,
        }
    }
}
