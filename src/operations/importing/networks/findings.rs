//! What an engineer would check after a network has been traced.

use rayon::prelude::*;

use crate::import::network::{Assumed, Feeder, Part, Traced, Unreached};
use crate::model::device::Device;
use crate::model::switching::Indices;
use crate::report::{Block, Cell, Column, Fact, Format, Report, Table};
use crate::row;
use crate::words::{and_list, counted, first_of, grouped, listed, some_of};

const INDEX: Format = Format::Decimals(3);
const KM: Format = Format::Decimals(1);
/// A longer table is left to `--full`.
const MOST_PRINTED: usize = 20;
/// A predicted SAIFI is implausible if it is this many times above or below the recorded one.
const FARTHEST_FROM_RECORD: f64 = 5.0;
/// The same if it is above this, and there is no record.
const HIGHEST_SAIFI: f64 = 20.0;

/// A feeder, and what its rates predict.
type Predicted<'a> = (&'a Feeder, Indices);

/// `report` tells which rows were written.
pub fn add_to(mut report: Report, network: &Traced, assumed: &Assumed, is_dry_run: bool) -> Report {
    let feeders: Vec<Predicted> =
        network.feeders.par_iter().map(|feeder| (feeder, assumed.predict(feeder))).collect();
    let sentences: Vec<String> =
        assumed.in_words().into_iter().chain(network.assumed.clone()).collect();
    let mut blocks = vec![totals(&feeders, &network.unreached), by_feeder(&feeders)];
    blocks.extend(ties(network).into_iter().chain(loops(network)));
    blocks.append(&mut report.blocks);
    blocks.extend((!sentences.is_empty()).then(|| Block::text("Assumed", sentences.join("\n"))));
    report.next = next_step(network, is_dry_run);
    report.blocks = blocks;

    let mut warnings = network.warnings.clone();
    warnings.extend(skipped(network).map(|why| format!("skipped: {why}")));
    warnings.extend(loops_in_words(network));
    warnings.extend(unreached_in_words(&network.unreached));
    warnings.extend(implausible(&feeders));
    let built_in = first_of(assumed.built_in(), 12);
    if !built_in.is_empty() {
        warnings.push(format!(
            "built-in prices and multipliers, from Brazilian studies, stand in for {built_in}. \
             Import your own types and actions to replace them"
        ));
    }
    report.warnings.splice(..0, warnings);
    if let [only] = &network.feeders[..] {
        report = report.with_json("feeder", only.name.as_str());
    }
    report
        .with_json("assumed", sentences)
        .with_json("skipped", [&network.unconnected[..], &network.unloaded].concat())
}

/// Why feeders were left out.
pub fn skipped(network: &Traced) -> impl Iterator<Item = String> {
    let reasons = [
        (&network.unconnected, "whose source touches nothing"),
        (&network.unloaded, "whose source reaches no customer"),
    ];
    reasons.into_iter().filter(|(names, _)| !names.is_empty()).map(|(names, why)| {
        format!("{} {why} ({})", counted(names.len(), "feeder"), first_of(names, MOST_PRINTED))
    })
}

fn devices(feeder: &Feeder, device: Device) -> usize {
    feeder.devices.iter().filter(|own| **own == device).count()
}

fn transformers(feeder: &Feeder) -> usize {
    feeder.assets.iter().filter(|asset| asset.part == Part::Transformer).count()
}

/// A switch between two of the feeders is one tie, though each of them has it.
fn tie_count(feeders: &[Predicted]) -> usize {
    let ties = feeders.iter().flat_map(|(feeder, _)| {
        feeder.ties.iter().map(|tie| {
            let (own, other) = (Some(&feeder.name), tie.to_feeder.as_ref());
            (&tie.switch, own.min(other), own.max(other))
        })
    });
    ties.collect::<std::collections::BTreeSet<_>>().len()
}

fn totals(feeders: &[Predicted], unreached: &Unreached) -> Block {
    let count = |label: &str, key, of: &dyn Fn(&Feeder) -> usize| {
        let sum: usize = feeders.iter().map(|(feeder, _)| of(feeder)).sum();
        Fact::new(label, sum, Format::Count).key(key)
    };
    let mean = |label: &str, key, figure: fn(&Predicted) -> Option<f64>| {
        let (mut sum, mut customers) = (0.0, 0.0);
        for (one, figure) in feeders.iter().filter_map(|one| Some((one.0, figure(one)?))) {
            let own = one.load().customers as f64;
            (sum, customers) = (sum + own * figure, customers + own);
        }
        Fact::new(label, sum / customers, INDEX).key(key)
    };
    let lines = [Part::Line, Part::SecondaryLine];
    let km: f64 = feeders.iter().map(|(feeder, _)| feeder.length_km(&lines)).sum();
    let mut facts = vec![
        count("feeders", "feeders", &|_| 1),
        Fact::new("lines (km)", km, KM).key("length_km"),
        count("customers", "customers", &|feeder| feeder.load().customers as usize),
        mean("SAIFI predicted", "saifi", |one| one.1.saifi),
        mean("SAIFI on record", "recorded_saifi", |one| one.0.record.saifi),
        mean("SAIDI predicted (h)", "saidi_hours", |one| one.1.saidi_hours),
        mean("SAIDI on record (h)", "recorded_saidi_hours", |one| one.0.record.saidi_hours),
        Fact::new("ties", tie_count(feeders), Format::Count).key("ties"),
        count("loops opened", "loops", &|feeder| feeder.loops.len()),
        Fact::new("km not reached", unreached.km, KM).key("unreached_km"),
        Fact::new("transformers not reached", unreached.transformers, Format::Count)
            .key("unreached_transformers"),
        Fact::new("customers not reached", unreached.customers, Format::Count)
            .key("unreached_customers"),
        count("sections", "sections", &|feeder| feeder.sections.len()),
        count("equipment", "equipment", &|feeder| feeder.assets.len()),
        count("transformers", "transformers", &transformers),
    ];
    let kinds = [
        ("breakers", Device::Breaker),
        ("reclosers", Device::Recloser),
        ("sectionalisers", Device::Sectionaliser),
        ("fuses", Device::Fuse),
        ("switches", Device::Switch),
    ];
    facts.extend(kinds.map(|(name, device)| count(name, name, &|one| devices(one, device))));
    Block::facts("Network", facts)
}

fn listing(title: &str, key: &'static str, columns: Vec<Column>, rows: Vec<Vec<Cell>>) -> Block {
    let is_long = rows.len() > MOST_PRINTED;
    let block = Block::table(title, Table::new(columns, rows)).key(key);
    if is_long { block.detail() } else { block }
}

fn by_feeder(feeders: &[Predicted]) -> Block {
    let line = |(feeder, indices): &Predicted| {
        row![
            &feeder.name,
            feeder.length_km(&[Part::Line]),
            feeder.load().customers,
            devices(feeder, Device::Fuse),
            feeder.ties.len(),
            feeder.loops.len(),
            indices.saifi,
            feeder.record.saifi,
            feeder.record.title.clone(),
            feeder.load().demand_kw,
            devices(feeder, Device::Recloser),
            transformers(feeder),
            indices.saidi_hours,
            feeder.record.saidi_hours,
        ]
    };
    let count = |name: &str| Column::new(name, name, Format::Count);
    let mut columns = vec![Column::text("feeder"), Column::new("length_km", "km", KM)];
    columns.extend(["customers", "fuses", "ties", "loops"].map(count));
    columns.push(Column::new("saifi", "SAIFI", INDEX));
    columns.push(Column::new("recorded_saifi", "on record", INDEX));
    // These are for scripts only, so that the table fits in 80 columns.
    let untitled = "name demand_kw reclosers transformers saidi_hours recorded_saidi_hours";
    columns.extend(untitled.split(' ').map(|key| Column::new(key, "", Format::Text)));
    listing("Feeders", "rows", columns, feeders.iter().map(line).collect())
        .caption("SAIFI as the network's rates predict it, before any calibration")
}

fn ties(network: &Traced) -> Option<Block> {
    let rows = network.feeders.iter().flat_map(|feeder| {
        feeder.ties.iter().map(|tie| {
            let section = &feeder.sections[tie.section].name;
            row![&tie.switch, &feeder.name, section, tie.to_feeder.clone()]
        })
    });
    let rows = Some(rows.collect::<Vec<_>>()).filter(|rows| !rows.is_empty())?;
    let columns = ["switch", "feeder", "section", "to_feeder"].map(Column::text).into();
    let caption =
        "Open switches that can bring supply. With no other feeder, it comes from outside";
    Some(listing("Ties", "tie_rows", columns, rows).caption(caption).detail())
}

fn loops(network: &Traced) -> Option<Block> {
    let rows = network.feeders.iter().flat_map(|feeder| {
        feeder.loops.iter().map(|ring| {
            let section = &feeder.sections[ring.section].name;
            row![&feeder.name, &ring.branch, &ring.nodes[0], &ring.nodes[1], section]
        })
    });
    let rows = Some(rows.collect::<Vec<_>>()).filter(|rows| !rows.is_empty())?;
    let columns = ["feeder", "branch", "from", "to", "section"].map(Column::text).into();
    Some(listing("Loops", "loop_rows", columns, rows).caption("Closed branches, taken as open"))
}

fn loops_in_words(network: &Traced) -> Option<String> {
    let loops = network.feeders.iter().flat_map(|feeder| &feeder.loops);
    listed("loop", loops.map(|ring| &ring.branch)).map(|loops| {
        format!("opened {loops}, each at the branch that closes it. Mark the real open points")
    })
}

fn unreached_in_words(unreached: &Unreached) -> Option<String> {
    let Unreached { km, transformers, customers, examples } = unreached;
    let parts = [
        (*km > 0.0).then(|| format!("{} km of line", grouped(*km, 3))),
        (*transformers > 0).then(|| counted(*transformers, "transformer")),
        (*customers > 0).then(|| counted(*customers as usize, "customer")),
    ];
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    let examples = match some_of(examples) {
        names if names.is_empty() => names,
        names => format!(" (see {names})"),
    };
    (!parts.is_empty()).then(|| {
        format!("not reached from any source, so left out: {}{examples}", and_list(&parts))
    })
}

fn implausible(feeders: &[Predicted]) -> Option<String> {
    let doubt = |(feeder, indices): &Predicted| {
        let (name, saifi) = (&feeder.name, indices.saifi?);
        let shown = INDEX.number(saifi);
        match feeder.record.saifi.filter(|recorded| *recorded > 0.0) {
            Some(recorded) => (f64::max(saifi / recorded, recorded / saifi) > FARTHEST_FROM_RECORD)
                .then(|| format!("{name} ({shown}, with {} on record)", INDEX.number(recorded))),
            None => (saifi > HIGHEST_SAIFI || saifi == 0.0).then(|| format!("{name} ({shown})")),
        }
    };
    let doubts = some_of(feeders.iter().filter_map(doubt));
    (!doubts.is_empty()).then(|| {
        format!(
            "the predicted SAIFI is implausible for {doubts}. Check the lengths, their units, the \
             rates and the protective devices"
        )
    })
}

fn next_step(network: &Traced, is_dry_run: bool) -> String {
    let has_record = network.feeders.iter().any(|feeder| feeder.record.saifi.is_some());
    let first = match (is_dry_run, has_record) {
        (true, true) => "Import it without --dry-run. Then scale",
        (true, false) => "Import it without --dry-run, and then your outages. Then scale",
        (false, true) => "Scale",
        (false, false) => "Import your outages. Then scale",
    };
    format!("{first} the rates to each feeder's record: `gridkeep calibrate saifi --apply`")
}
