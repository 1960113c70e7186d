//! A network from two plain tables: its branches and its nodes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::feeder::{Traced, chosen};
use super::graph::{Branch, Given, Graph, Load, Part, Point, Source};
use super::tracer::trace;
use crate::error::{Error, Result};
use crate::import::read::Input;
use crate::import::read::spelling::folded;
use crate::import::{ListRow, Options, each_row};
use crate::model::device::Device;
use crate::model::table::{Field, Form, Kind};
use crate::progress::Progress;
use crate::words::{counted, some_of};

/// A column that one of the stored tables has too, with the same names, units and range.
fn like(kind: Kind, name: &str) -> Field {
    Field { required: false, may_be_blank: true, ..kind.fields()[kind.position(name)] }
}

/// The columns of the table of branches.
pub fn branch_fields() -> Vec<Field> {
    vec![
        Field::text("branch")
            .required()
            .or("branch id, branch name, id, name, ramo, trecho, código"),
        Field::text("from")
            .required()
            .or("from node, from bus, node 1, bus 1, start node, source node, de, origem, pac 1"),
        Field::text("to")
            .required()
            .or("to node, to bus, node 2, bus 2, end node, target node, para, destino, pac 2"),
        Field::text("kind").required().or("branch kind, branch type, element, class, espécie"),
        Field::flag("normally_open").or("open, is open, normalmente aberta, aberta"),
        like(Kind::Feeders, "length_km"),
        like(Kind::Equipment, "failure_rate"),
        like(Kind::Equipment, "repair_hours"),
        like(Kind::Sections, "switch_hours"),
        Field::flag("remote").or("remote control, scada, telecomando, telecomandada"),
        like(Kind::Ties, "capacity_kw"),
        like(Kind::Equipment, "type"),
        like(Kind::Equipment, "installed"),
    ]
}

/// The columns of the table of nodes.
pub fn node_fields() -> Vec<Field> {
    vec![
        Field::text("node")
            .required()
            .or("node id, node name, bus, bus id, id, name, nó, barra, pac"),
        Field::new("source", Form::Flag).required().or_blank().or("is source, slack, fonte"),
        like(Kind::Sections, "customers").required().or_blank(),
        like(Kind::Sections, "feeder"),
        like(Kind::Sections, "demand_kw"),
        like(Kind::Equipment, "x"),
        like(Kind::Equipment, "y"),
    ]
}

fn part_named(kind: &str) -> Option<(Part, Option<Device>)> {
    let part = match folded(kind).as_str() {
        "line" | "cable" | "overheadline" | "overhead" | "underground" | "undergroundcable"
        | "conductor" | "linha" | "cabo" | "trecho" | "segmento" => Part::Line,
        "transformer" | "distributiontransformer" | "trafo" | "xfmr" | "transformador" => {
            Part::Transformer
        }
        "regulator" | "voltageregulator" | "regulador" => Part::Regulator,
        _ => return Some((Part::Device, Some(Device::named(kind)?))),
    };
    Some((part, None))
}

#[derive(Default)]
struct Reader {
    graph: Graph,
    /// For each node that its table lists.
    points: Vec<Option<Point>>,
    feeders: FxHashSet<String>,
    branch_rows: FxHashMap<String, u64>,
    /// Lines that have neither a length nor a rate.
    unmeasured: Vec<String>,
}

/// Reads both tables and traces them. Only the `wanted` feeders are given, if any is named.
pub fn read(
    [branches, nodes]: [&Input; 2],
    options: &Options,
    wanted: &[String],
    stretch_km: f64,
    progress: &Progress,
) -> Result<Traced> {
    let [of_branches, of_nodes] = shared_out(options);
    let (branches, nodes) = ((branches, &of_branches), (nodes, &of_nodes));
    let mut reader = Reader::default();
    reader.graph.names_places = true;
    let mut warnings = each_row(nodes, &node_fields(), progress, |row| reader.node(row))?;
    if reader.graph.sources.is_empty() {
        return Err(Error::input(format!("no node of {} is a source", nodes.0.name))
            .hint("Put yes in the column `source` where each feeder starts"));
    }
    warnings.extend(each_row(branches, &branch_fields(), progress, |row| reader.branch(row))?);
    if !reader.unmeasured.is_empty() {
        warnings.push(format!(
            "{} without a length_km or a failure_rate will never fail: {}",
            counted(reader.unmeasured.len(), "line"),
            some_of(&reader.unmeasured)
        ));
    }
    progress.say("tracing");
    let mut network = trace(&reader.graph, stretch_km)?.network;
    let sources = reader.graph.sources.iter().map(|source| [source.feeder.as_deref(), None]);
    let sources: Vec<_> = sources.collect();
    let names = sources.iter().zip(chosen(wanted, &sources)?).filter(|(_, is_chosen)| *is_chosen);
    let names: FxHashSet<&str> = names.filter_map(|([name, _], _)| *name).collect();
    network.feeders.retain(|feeder| names.contains(&*feeder.name));
    network.unconnected.retain(|name| names.contains(&**name));
    network.unloaded.retain(|name| names.contains(&**name));
    if let unlisted @ 1.. = reader.graph.nodes.len() - reader.points.len() {
        let (unlisted, table) = (counted(unlisted, "node"), &nodes.0.name);
        network.assumed.push(format!("Nothing is served at {unlisted} that {table} lacks."));
    }
    Ok(Traced { warnings, is_partial: !wanted.is_empty(), ..network })
}

/// The options of the branches and of the nodes. Each `--map` and `--set` goes to the table that has
/// its field, and `--sheet` to the branches.
fn shared_out(options: &Options) -> [Options; 2] {
    let fields = node_fields();
    let is_of_nodes = |choice: &String| {
        let name = folded(choice.split('=').next().unwrap_or_default());
        fields.iter().any(|field| folded(field.name) == name)
    };
    let (mut branches, mut nodes) = (options.clone(), Options { sheet: None, ..options.clone() });
    (nodes.map, branches.map) = options.map.iter().cloned().partition(is_of_nodes);
    (nodes.set, branches.set) = options.set.iter().cloned().partition(is_of_nodes);
    [branches, nodes]
}

/// A field, and what is wrong with its value.
type Refusal = (&'static str, String);

impl Reader {
    fn node(&mut self, row: &ListRow) -> Result<(), Refusal> {
        let name = row.text("node").unwrap_or_default();
        if self.graph.find(name).is_some() {
            return Err(("node", "it is repeated. Remove or rename one".into()));
        }
        let node = self.graph.node(name);
        self.graph.nodes[node as usize].load = Load {
            customers: row.whole("customers").unwrap_or(0),
            demand_kw: row.number("demand_kw").unwrap_or(0.0),
        };
        self.points.push(row.number("x").zip(row.number("y")).map(Point::from));
        if row.flag("source") == Some(true) {
            let feeder = row.text("feeder").unwrap_or(name).to_string();
            if !self.feeders.insert(feeder.clone()) {
                return Err(("feeder", "another source has this feeder. Give each its own".into()));
            }
            self.graph.sources.push(Source { node, feeder: Some(feeder) });
        }
        Ok(())
    }

    fn branch(&mut self, row: &ListRow) -> Result<(), Refusal> {
        let text = |field| row.text(field).unwrap_or_default();
        let Some((part, device)) = part_named(text("kind")) else {
            let kinds =
                "line, transformer, regulator, breaker, recloser, sectionaliser, fuse or switch";
            return Err(("kind", format!("unknown kind. Give one of {kinds}")));
        };
        let name = text("branch");
        // A GIS numbers each of its layers by itself.
        let key = format!("{} {name}", part.type_name(device));
        if let Some(first) = self.branch_rows.insert(key, row.row()) {
            return Err(("branch", format!("it repeats row {first}. Remove or rename one")));
        }
        let ends = [text("from"), text("to")].map(|node| self.graph.node(node));
        let point = match ends.map(|end| self.points.get(end as usize).copied().flatten()) {
            [Some([x1, y1]), Some([x2, y2])] => Some([x1.midpoint(x2), y1.midpoint(y2)]),
            [one, other] => one.or(other),
        };
        let (length_km, failure_rate) = (row.number("length_km"), row.number("failure_rate"));
        if part == Part::Line && length_km.or(failure_rate).is_none() {
            self.unmeasured.push(name.into());
        }
        let given = Given {
            failure_rate,
            repair_hours: row.number("repair_hours"),
            switch_hours: row.number("switch_hours"),
            capacity_kw: row.number("capacity_kw"),
            type_name: row.text("type").map(str::to_string),
            ..Given::default()
        };
        self.graph.branches.push(Branch {
            name: name.into(),
            ends,
            part,
            device,
            is_open: row.flag("normally_open") == Some(true),
            is_remote: row.flag("remote") == Some(true),
            length_km: length_km.filter(|_| part == Part::Line).unwrap_or(0.0),
            installed: row.date("installed"),
            point,
            given: Some(Box::new(given)),
            ..Branch::default()
        });
        Ok(())
    }
}
