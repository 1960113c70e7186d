//! The layers that make the network: feeders, switches, lines, regulators and transformers.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Choices;
use super::ties::OpenSwitches;
use crate::error::{Error, Result};
use crate::import::gis::{Column, Feature, Layer, Layers};
use crate::import::network::{Branch, Graph, Part, Source, Traced, chosen};
use crate::model::device::Device;
use crate::progress::Progress;
use crate::words::{counted, some_of};

/// The least and the most metres of one line.
const METRES: [f64; 2] = [0.0, 1e6];
/// The codes of `TIP_UNID` that are known to be plain switches: blades, oil and tie switches.
const PLAIN_SWITCHES: [u32; 10] = [16, 17, 18, 19, 20, 21, 26, 28, 33, 34];
/// A transformer between two medium voltages.
const COUPLER: u32 = 54;

pub struct Circuit {
    pub code: String,
    pub title: Option<String>,
    pub is_wanted: bool,
    pub graph: Graph,
}

/// A feeder, and a branch of its graph.
pub type Unit = (usize, usize);

#[derive(Default)]
pub struct Distributor {
    pub feeders: Vec<Circuit>,
    feeder_places: FxHashMap<String, usize>,
    /// By code. Some files give one code to transformers of several feeders.
    transformers: FxHashMap<Box<str>, Vec<Unit>>,
    pub open_switches: OpenSwitches,
    pub area_names: BTreeMap<String, Option<String>>,
    /// The warnings, and what belongs to no feeder.
    pub network: Traced,
    /// How many branches name a feeder that is not listed, and the first such name.
    strays: (usize, String),
}

/// The columns that every line and unit has.
struct Common {
    code: Column,
    feeder: Column,
    nodes: [Column; 2],
    state: Column,
    connected: Column,
}

impl Common {
    fn of(layer: &mut Layer) -> Result<Self> {
        Ok(Self {
            code: layer.require(&["COD_ID"])?,
            feeder: layer.require(&["CTMT"])?,
            nodes: [layer.require(&["PAC_1"])?, layer.require(&["PAC_2"])?],
            state: layer.column(&["SIT_ATIV"]),
            connected: layer.column(&["DAT_CON"]),
        })
    }
}

/// Whether a unit or a customer is in service, by its `SIT_ATIV`.
pub fn is_active(row: &Feature, state: Column) -> bool {
    !row.text(state).eq_ignore_ascii_case("DS")
}

/// A layer without which there is no network.
pub fn needed<'a>(layers: &'a Layers, names: &[&str], holds: &str) -> Result<Layer<'a>> {
    layers.find(names)?.ok_or_else(|| {
        let names = names.join(" or ");
        Error::input(format!("{} has no layer {names}, which holds a BDGD's {holds}", layers.name))
            .hint("Get the whole BDGD. For another GIS export, use `gridkeep import network`")
    })
}

fn unit_type(row: &Feature, column: Column) -> Option<u32> {
    row.text(column).trim_end_matches(".0").parse().ok()
}

impl Distributor {
    pub fn read(layers: &Layers, choices: &Choices, progress: &Progress) -> Result<Self> {
        let mut distributor = Self::default();
        distributor.read_feeders(layers, progress)?;
        distributor.choose(choices)?;
        distributor.read_areas(layers, progress)?;
        // The open switches come first, so that no line's ends need be kept.
        distributor.read_switches(layers, progress)?;
        distributor.read_lines(layers, progress)?;
        distributor.read_regulators(layers, progress)?;
        distributor.read_transformers(layers, progress)?;
        if let (count @ 1.., example) = &distributor.strays {
            let rows = counted(*count, "row");
            distributor
                .warn(format!("left out {rows} of feeders that CTMT lacks, such as \"{example}\""));
        }
        Ok(distributor)
    }

    pub fn warn(&mut self, warning: String) {
        self.network.warnings.push(warning);
    }

    /// The place of the feeder with this code.
    pub fn feeder(&self, code: &str) -> Option<usize> {
        self.feeder_places.get(code).copied()
    }

    /// The transformer with this code: that of `feeder`, if several have it.
    pub fn transformer(&self, code: &str, feeder: impl FnOnce() -> Option<usize>) -> Option<Unit> {
        match self.transformers.get(code)?.as_slice() {
            [only] => Some(*only),
            several => {
                let place =
                    feeder().and_then(|own| several.binary_search_by_key(&own, |unit| unit.0).ok());
                several.get(place.unwrap_or(0)).copied()
            }
        }
    }

    fn read_feeders(&mut self, layers: &Layers, progress: &Progress) -> Result<()> {
        let mut layer = needed(layers, &["CTMT"], "feeders")?;
        let (code, source) = (layer.require(&["COD_ID"])?, layer.require(&["PAC_INI", "PAC"])?);
        let title = layer.column(&["NOME", "NOM"]);
        layer.each(progress, |row| {
            let code = row.code(code)?.into_owned();
            if code.is_empty() || self.feeder_places.contains_key(&code) {
                return Ok(());
            }
            self.feeder_places.insert(code.clone(), self.feeders.len());
            let mut graph = Graph::default();
            let node = graph.node(&row.code(source)?);
            graph.sources.push(Source { node, feeder: Some(code.clone()) });
            let title = Some(row.code(title)?.into_owned()).filter(|title| !title.is_empty());
            self.feeders.push(Circuit { code, title, is_wanted: true, graph });
            Ok(())
        })
    }

    /// Marks the feeders that are wanted. The others are still traced, to find the ties.
    fn choose(&mut self, choices: &Choices) -> Result<()> {
        let names = self.feeders.iter().map(|one| [Some(&*one.code), one.title.as_deref()]);
        let wanted = chosen(&choices.feeder, &names.collect::<Vec<_>>())?;
        self.feeders.iter_mut().zip(wanted).for_each(|(one, is_wanted)| one.is_wanted = is_wanted);
        let mut titles = FxHashMap::default();
        for Circuit { code, title, graph, .. } in
            self.feeders.iter_mut().filter(|_| choices.by_name)
        {
            let name = title.clone().unwrap_or_else(|| code.clone());
            if let Some(other) = titles.insert(name.clone(), code.clone()) {
                return Err(Error::input(format!(
                    "feeders {other} and {code} are both called {name}"
                ))
                .hint("Leave out --by-name")
                .setting("by-name"));
            }
            graph.sources[0].feeder = Some(name);
        }
        Ok(())
    }

    fn read_areas(&mut self, layers: &Layers, progress: &Progress) -> Result<()> {
        let Some(mut layer) = layers.find(&["CONJ"])? else { return Ok(()) };
        let (code, name) = (layer.require(&["COD_ID"])?, layer.column(&["NOME", "NOM"]));
        layer.each(progress, |row| {
            let [code, name] = [row.code(code)?, row.code(name)?]
                .map(|text| Some(text.into_owned()).filter(|text| !text.is_empty()));
            self.area_names.extend(code.map(|code| (code, name)));
            Ok(())
        })
    }

    /// Adds a row to its feeder's graph, unless it is out of service or has no feeder.
    fn add(&mut self, row: &Feature, columns: &Common, branch: Branch) -> Result<Option<Unit>> {
        if !is_active(row, columns.state) {
            return Ok(None);
        }
        let code = row.code(columns.code)?;
        let mut branch = Branch {
            name: if code.is_empty() { format!("row {}", row.number).into() } else { code.into() },
            installed: row.date(columns.connected),
            point: row.shape.map(|shape| shape.middle()),
            ..branch
        };
        let feeder = row.code(columns.feeder)?;
        let Some(place) = self.feeder(&feeder) else {
            // Substations' own switches and transformers belong to no feeder.
            if !matches!(&*feeder, "" | "0") {
                self.strays.0 += 1;
                if self.strays.1.is_empty() {
                    self.strays.1 = feeder.into_owned();
                }
            }
            if branch.part != Part::Device {
                self.network.unreached.add(&branch);
            }
            return Ok(None);
        };
        let graph = &mut self.feeders[place].graph;
        branch.ends =
            [graph.node(&row.code(columns.nodes[0])?), graph.node(&row.code(columns.nodes[1])?)];
        graph.branches.push(branch);
        Ok(Some((place, graph.branches.len() - 1)))
    }

    fn read_switches(&mut self, layers: &Layers, progress: &Progress) -> Result<()> {
        let mut layer = needed(layers, &["UNSEMT"], "switches")?;
        let columns = Common::of(&mut layer)?;
        let (kind, position) = (layer.require(&["TIP_UNID"])?, layer.require(&["P_N_OPE"])?);
        let (link, remote) = (layer.column(&["CAP_ELO"]), layer.column(&["TLCD"]));
        let mut unknown = BTreeMap::<Option<u32>, usize>::new();
        let (mut unplaced, mut unstated) = (0, 0);
        layer.with_shapes().each(progress, |row| {
            if !is_active(row, columns.state) {
                return Ok(());
            }
            let is_solid =
                ["LAM", "DIR"].iter().any(|solid| row.text(link).eq_ignore_ascii_case(solid));
            let device = match unit_type(row, kind) {
                Some(22..=25 | 27 | 46) if !is_solid => Device::Fuse,
                Some(22..=25 | 27 | 46) => Device::Switch,
                Some(29 | 30 | 53) => Device::Breaker,
                Some(32) => Device::Recloser,
                Some(35 | 36) => Device::Sectionaliser,
                Some(code) if PLAIN_SWITCHES.contains(&code) => Device::Switch,
                other => {
                    *unknown.entry(other).or_default() += 1;
                    Device::Switch
                }
            };
            let is_open = row.text(position).eq_ignore_ascii_case("A");
            unstated += usize::from(!is_open && !row.text(position).eq_ignore_ascii_case("F"));
            let is_remote = unit_type(row, remote) == Some(1);
            match row.shape.filter(|_| is_open) {
                Some(shape) => {
                    self.open_switches.add(&row.code(columns.code)?, shape.middle(), is_remote)
                }
                None => unplaced += usize::from(is_open),
            }
            let switch = Branch {
                part: Part::Device,
                device: Some(device),
                is_open,
                is_remote,
                ..Branch::default()
            };
            self.add(row, &columns, switch).map(drop)
        })?;
        if !unknown.is_empty() {
            let codes = some_of(unknown.into_iter().map(|(code, count)| {
                let code = code.map_or("no number".into(), |code| code.to_string());
                format!("{code} ({})", counted(count, "unit"))
            }));
            self.warn(format!("unknown TIP_UNID in UNSEMT, taken as plain switches: {codes}"));
        }
        if unstated > 0 {
            let units = counted(unstated, "unit");
            self.warn(format!(
                "UNSEMT has {units} whose P_N_OPE is neither A nor F, taken as closed"
            ));
        }
        if unplaced > 0 {
            self.warn(format!(
                "UNSEMT has {} open and without a position, so no tie is found there. Export the \
                 layers with their geometry",
                counted(unplaced, "unit")
            ));
        }
        Ok(())
    }

    fn read_lines(&mut self, layers: &Layers, progress: &Progress) -> Result<()> {
        let mut layer = needed(layers, &["SSDMT"], "lines")?;
        let (columns, length) = (Common::of(&mut layer)?, layer.require(&["COMP"])?);
        let (mut unmeasured, mut has_shapes) = (0, false);
        layer.with_shapes().each(progress, |row| {
            let metres = row.number(length, METRES)?;
            unmeasured += usize::from(metres.is_none());
            let length_km = metres.unwrap_or(0.0) / 1000.0;
            let line = Branch { part: Part::Line, length_km, ..Branch::default() };
            if let (Some(unit), Some(shape)) = (self.add(row, &columns, line)?, row.shape) {
                has_shapes = true;
                shape.ends.into_iter().for_each(|end| self.open_switches.meet(end, unit));
            }
            Ok(())
        })?;
        if unmeasured > 0 {
            self.warn(format!(
                "SSDMT has {} without a COMP, taken as 0 m",
                counted(unmeasured, "line")
            ));
        }
        if !has_shapes && !self.open_switches.is_empty() {
            self.warn(
                "the lines of SSDMT have no geometry, so no tie is found. Export it too".into(),
            );
        }
        Ok(())
    }

    fn read_regulators(&mut self, layers: &Layers, progress: &Progress) -> Result<()> {
        let Some(mut layer) = layers.find(&["UNREMT"])? else { return Ok(()) };
        let columns = Common::of(&mut layer)?;
        layer.with_shapes().each(progress, |row| {
            self.add(row, &columns, Branch { part: Part::Regulator, ..Branch::default() }).map(drop)
        })
    }

    fn read_transformers(&mut self, layers: &Layers, progress: &Progress) -> Result<()> {
        let mut layer = needed(layers, &["UNTRMT", "UNTRD"], "transformers")?;
        let (columns, kind) = (Common::of(&mut layer)?, layer.column(&["TIP_UNID"]));
        layer.with_shapes().each(progress, |row| {
            let is_last = unit_type(row, kind) != Some(COUPLER);
            let part = if is_last { Part::Transformer } else { Part::Coupler };
            if let Some(unit) =
                self.add(row, &columns, Branch { part, is_last, ..Branch::default() })?
            {
                self.transformers.entry(row.text(columns.code).into()).or_default().push(unit);
            }
            Ok(())
        })?;
        self.transformers.remove("");
        self.transformers.values_mut().for_each(|units| units.sort_unstable());
        Ok(())
    }

    /// Gives each transformer the length of its low-voltage lines.
    pub fn read_secondary_lines(&mut self, layers: &Layers, progress: &Progress) -> Result<()> {
        let mut layer = needed(layers, &["SSDBT"], "low-voltage lines")?;
        let (code, length) =
            (layer.require(&["UNI_TR_MT", "UNI_TR_D"])?, layer.require(&["COMP"])?);
        let feeder = layer.column(&["CTMT"]);
        layer.each(progress, |row| {
            let km = row.number(length, METRES)?.unwrap_or(0.0) / 1000.0;
            match self.transformer(&row.text(code), || self.feeder(&row.text(feeder))) {
                Some((feeder, branch)) => {
                    let given =
                        self.feeders[feeder].graph.branches[branch].given.get_or_insert_default();
                    *given.secondary_km.get_or_insert(0.0) += km;
                }
                None => self.network.unreached.km += km,
            }
            Ok(())
        })
    }
}
