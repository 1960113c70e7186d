//! What tracing gives.

use std::borrow::Cow;

use chrono::NaiveDate;

use super::graph::{Branch, Load, Part, Point};
use crate::error::{Error, Result};
use crate::model::device::Device;

/// A whole network, as any of the readers gives it.
#[derive(Debug, Default)]
pub struct Traced {
    pub feeders: Vec<Feeder>,
    /// Whether only some of its feeders were asked for.
    pub is_partial: bool,
    pub areas: Vec<Area>,
    pub unreached: Unreached,
    /// The feeders whose source touches nothing.
    pub unconnected: Vec<String>,
    /// The feeders that reach no customer.
    pub unloaded: Vec<String>,
    /// What the reader took for granted, in sentences.
    pub assumed: Vec<String>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Default)]
pub struct Feeder {
    pub name: String,
    /// A parent comes before all that lies below it.
    pub sections: Vec<Section>,
    pub assets: Vec<Asset>,
    /// Every closed one, whether or not it starts a section.
    pub devices: Vec<Device>,
    pub ties: Vec<Tie>,
    pub loops: Vec<Loop>,
    pub record: Record,
}

#[derive(Debug, Default)]
pub struct Section {
    pub name: String,
    pub parent: Option<usize>,
    /// There is none at a transformer, which protects all the same.
    pub device: Option<Device>,
    pub switching: Switching,
    pub load: Load,
    pub base_rate: Option<f64>,
}

/// How quickly a device can be worked.
#[derive(Debug, Clone, Copy, Default)]
pub struct Switching {
    pub hours: Option<f64>,
    pub is_remote: bool,
}

#[derive(Debug, Default)]
pub struct Asset {
    pub name: String,
    pub section: usize,
    pub part: Part,
    pub device: Option<Device>,
    pub type_name: Cow<'static, str>,
    /// Kilometres, or 1.
    pub quantity: f64,
    /// As the file gives it, like `repair_hours`.
    pub failure_rate: Option<f64>,
    pub repair_hours: Option<f64>,
    pub installed: Option<NaiveDate>,
    pub point: Option<Point>,
    /// The node on its source side.
    pub location: Option<String>,
    /// The names of its lines and switches, as the column `parts` has them.
    pub parts: String,
}

#[derive(Debug)]
pub struct Tie {
    pub section: usize,
    /// Outside the network, if there is none.
    pub to_feeder: Option<String>,
    /// The name of its switch.
    pub switch: String,
    pub switching: Switching,
    pub capacity_kw: Option<f64>,
}

/// A closed branch that was taken as open.
#[derive(Debug)]
pub struct Loop {
    pub branch: String,
    pub nodes: [String; 2],
    pub section: usize,
}

/// What a reader knows of a feeder beside its tree.
#[derive(Debug, Default)]
pub struct Record {
    /// A name that it goes by, beside its code.
    pub title: Option<String>,
    pub area: Option<String>,
    /// Residential, commercial and industrial, reached or not.
    pub customers: Option<[i64; 3]>,
    pub demand_kw: Option<f64>,
    pub saifi: Option<f64>,
    pub saidi_hours: Option<f64>,
}

#[derive(Debug)]
pub struct Area {
    pub code: String,
    pub name: Option<String>,
}

/// What no source reaches.
#[derive(Debug, Default)]
pub struct Unreached {
    pub km: f64,
    pub transformers: usize,
    pub customers: i64,
    /// The names of the first few branches.
    pub examples: Vec<String>,
}

/// Whether each feeder is among those `wanted`, by either of its names. All are, if none is named.
pub fn chosen(wanted: &[String], feeders: &[[Option<&str>; 2]]) -> Result<Vec<bool>> {
    let mut is_chosen = vec![wanted.is_empty(); feeders.len()];
    for name in wanted {
        let having = |is_same: &dyn Fn(&[Option<&str>; 2]) -> bool| {
            let places: Vec<usize> =
                (0..feeders.len()).filter(|&at| is_same(&feeders[at])).collect();
            Some(places).filter(|places| !places.is_empty())
        };
        let is_alike = |own: &&str| own.to_lowercase() == name.trim().to_lowercase();
        let places = having(&|names| names[0] == Some(name))
            .or_else(|| having(&|names| names.iter().flatten().any(is_alike)));
        let Some(places) = places else {
            let known: Vec<String> =
                feeders.iter().filter_map(|names| Some(names[0]?.into())).collect();
            return Err(Error::unknown("feeder", name, &known).setting("feeder"));
        };
        places.into_iter().for_each(|place| is_chosen[place] = true);
    }
    Ok(is_chosen)
}

impl Switching {
    pub fn of(branch: &Branch) -> Self {
        Self { hours: branch.given(|given| given.switch_hours), is_remote: branch.is_remote }
    }
}

impl Unreached {
    /// Counts a closed branch, and what it serves itself.
    pub fn add(&mut self, branch: &Branch) {
        self.km += branch.length_km;
        self.transformers += usize::from(branch.part == Part::Transformer);
        self.customers += branch.load.customers;
        if self.examples.len() < 3 && branch.part != Part::Link {
            self.examples.push(branch.name.to_string());
        }
    }
}

impl Traced {
    /// Takes in the feeders of another part of the network.
    pub fn append(&mut self, mut other: Self) {
        self.feeders.append(&mut other.feeders);
        self.unconnected.append(&mut other.unconnected);
        self.unloaded.append(&mut other.unloaded);
        self.unreached.km += other.unreached.km;
        self.unreached.transformers += other.unreached.transformers;
        self.unreached.customers += other.unreached.customers;
        self.unreached.examples.append(&mut other.unreached.examples);
        self.unreached.examples.truncate(3);
    }
}

impl Feeder {
    pub fn load(&self) -> Load {
        let mut load = Load::default();
        self.sections.iter().for_each(|section| load += section.load);
        load
    }

    /// The kilometres of its lines of these kinds.
    pub fn length_km(&self, parts: &[Part]) -> f64 {
        let lines = self.assets.iter().filter(|asset| parts.contains(&asset.part));
        lines.fold(0.0, |km, line| km + line.quantity)
    }

    /// Leaves out the source's section, so that those below it start at the source.
    pub fn drop_first_section(&mut self) {
        let moves_up =
            |section: &mut usize| section.checked_sub(1).map(|to| *section = to).is_some();
        self.sections.remove(0);
        for section in &mut self.sections {
            section.parent = section.parent.and_then(|parent| parent.checked_sub(1));
        }
        self.assets.retain_mut(|asset| moves_up(&mut asset.section));
        self.ties.retain_mut(|tie| moves_up(&mut tie.section));
        self.loops.retain_mut(|ring| moves_up(&mut ring.section));
    }
}
