//! Names that are unique within a feeder, though a file may give one code to a switch, a
//! transformer and a line.

use rustc_hash::{FxHashMap, FxHashSet};

use super::feeder::Feeder;
use super::graph::Part;

/// Of those that share a name, a device keeps it before a transformer, and that before a line. The
/// others have their kind put in front. `heads` are what each section starts at.
pub fn settle(feeder: &mut Feeder, heads: &[Part]) {
    let sections = feeder.sections.iter_mut().zip(heads);
    make_unique(sections.map(|(section, part)| (*part, &mut section.name)).collect());
    make_unique(feeder.assets.iter_mut().map(|asset| (asset.part, &mut asset.name)).collect());
}

fn make_unique(mut names: Vec<(Part, &mut String)>) {
    names.sort_by_key(|(part, _)| *part);
    let mut taken: FxHashSet<&str> = FxHashSet::default();
    let repeats: Vec<usize> =
        (0..names.len()).filter(|&at| !taken.insert(&**names[at].1)).collect();
    // How often each new name has been tried, so that many repeats cost no more than a few.
    let mut tries: FxHashMap<String, usize> = FxHashMap::default();
    let mut made: FxHashSet<String> = FxHashSet::default();
    let mut renamed = Vec::new();
    for at in repeats {
        let kind = match names[at].0 {
            Part::Device => "device",
            Part::Transformer | Part::Coupler => "transformer",
            Part::Regulator => "regulator",
            Part::Line | Part::SecondaryLine => "line",
            Part::Link => "node",
        };
        let stem = format!("{kind}.{}", names[at].1);
        let count = tries.entry(stem.clone()).or_default();
        let name = loop {
            *count += 1;
            let name = if *count == 1 { stem.clone() } else { format!("{stem}.{count}") };
            if !taken.contains(name.as_str()) && made.insert(name.clone()) {
                break name;
            }
        };
        renamed.push((at, name));
    }
    renamed.into_iter().for_each(|(at, name)| *names[at].1 = name);
}
