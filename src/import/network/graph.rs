//! A network as a utility holds it: nodes, and the branches between them.

use std::ops::AddAssign;
use std::sync::Arc;

use chrono::NaiveDate;
use rustc_hash::FxHashMap;

use crate::model::device::Device;

/// Longitude and latitude, or easting and northing.
pub type Point = [f64; 2];

#[derive(Debug, Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub branches: Vec<Branch>,
    pub sources: Vec<Source>,
    /// Whether the names of its nodes mean something to a crew, and so serve as locations.
    pub names_places: bool,
    by_name: FxHashMap<Arc<str>, u32>,
    nowhere: Option<u32>,
}

#[derive(Debug)]
pub struct Node {
    pub name: Arc<str>,
    pub load: Load,
}

/// What is served at one place.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Load {
    pub customers: i64,
    pub demand_kw: f64,
}

#[derive(Debug)]
pub struct Source {
    pub node: u32,
    /// Without one, it only stands for the supply outside the network.
    pub feeder: Option<String>,
}

/// What a branch is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// A device and nothing more.
    Device,
    /// A distribution transformer, which is a protected section of its own.
    Transformer,
    /// A transformer between two medium or high voltages, which only conducts.
    Coupler,
    Regulator,
    Line,
    SecondaryLine,
    /// It conducts, and is no equipment. A rate that it is given joins its section's base rate.
    #[default]
    Link,
}

#[derive(Debug, Default)]
pub struct Branch {
    pub name: Box<str>,
    pub ends: [u32; 2],
    pub part: Part,
    /// The device that it is, or that stands at its source end.
    pub device: Option<Device>,
    pub is_open: bool,
    pub is_remote: bool,
    /// Nothing is traced beyond it. It hangs from whichever of its ends is reached.
    pub is_last: bool,
    pub length_km: f64,
    pub installed: Option<NaiveDate>,
    pub point: Option<Point>,
    /// What it serves itself, and not through a node.
    pub load: Load,
    /// Boxed, since the largest networks give none of it.
    pub given: Option<Box<Given>>,
}

/// What a file may say of a branch.
#[derive(Debug, Clone, Default)]
pub struct Given {
    /// Failures a year of the whole branch.
    pub failure_rate: Option<f64>,
    pub repair_hours: Option<f64>,
    pub switch_hours: Option<f64>,
    /// The demand that it can take as a tie.
    pub capacity_kw: Option<f64>,
    pub type_name: Option<String>,
    /// That of its device, if it is not the branch's own.
    pub device_name: Option<String>,
    /// Where it is, if not at the node that the walk comes from.
    pub location: Option<String>,
    /// The low-voltage lines that a transformer feeds, where they are not traced.
    pub secondary_km: Option<f64>,
}

impl Graph {
    /// The node of this name, which is added if it is new. A blank name joins nothing.
    pub fn node(&mut self, name: &str) -> u32 {
        if let Some(node) = self.find(name) {
            return node;
        }
        let node = self.add_node(name);
        if !name.is_empty() {
            self.by_name.insert(self.nodes[node as usize].name.clone(), node);
        }
        node
    }

    /// Adds a node that cannot be found by its name.
    pub fn add_node(&mut self, name: &str) -> u32 {
        self.nodes.push(Node { name: name.into(), load: Load::default() });
        self.nodes.len() as u32 - 1
    }

    /// A node that no branch touches, for load whose place is not known.
    pub fn nowhere(&mut self) -> u32 {
        let node = self.nowhere.unwrap_or_else(|| self.add_node(""));
        *self.nowhere.insert(node)
    }

    /// The node of this name, if there is one.
    pub fn find(&self, name: &str) -> Option<u32> {
        self.by_name.get(name).copied()
    }
}

impl Branch {
    /// One of the things that its file says of it.
    pub fn given<'a, T>(&'a self, field: impl FnOnce(&'a Given) -> Option<T>) -> Option<T> {
        self.given.as_deref().and_then(field)
    }
}

impl Part {
    pub fn is_line(self) -> bool {
        matches!(self, Self::Line | Self::SecondaryLine)
    }

    /// The type of its equipment, unless a file names another.
    pub fn type_name(self, device: Option<Device>) -> &'static str {
        match self {
            Self::Line => "primary_line",
            Self::SecondaryLine => "secondary_line",
            Self::Transformer | Self::Coupler => "transformer",
            Self::Regulator => "regulator",
            Self::Device | Self::Link => device.unwrap_or(Device::Switch).name(),
        }
    }
}

impl AddAssign for Load {
    fn add_assign(&mut self, other: Self) {
        self.customers += other.customers;
        self.demand_kw += other.demand_kw;
    }
}
