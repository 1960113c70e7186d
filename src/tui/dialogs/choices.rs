//! Where pick lists come from: the database, and the folders on disk.

use std::collections::BTreeSet;
use std::path::Path;

use crate::error::Result;
use crate::report::Format;
use crate::review::{plan_choices, run_title};
use crate::settings::FeederList;
use crate::store::Store;

/// The values of a setting with this `value_name`.
pub fn named(store: &Store, feeders: FeederList, value_name: &str) -> Result<Vec<Choice>> {
    let plain = |names: Vec<String>| names.into_iter().map(|name| Choice::new(name, "")).collect();
    Ok(match value_name {
        "RUN" => store
            .runs()?
            .iter()
            .map(|run| Choice::new(run.id.to_string(), run_title(run)))
            .collect(),
        "PLAN" => plan_choices(store)?
            .into_iter()
            .map(|(plan, about)| Choice::new(plan.to_string(), about))
            .collect(),
        "FEEDER" if feeders == FeederList::WithSections => plain(store.feeders_with_sections()?),
        "FEEDER" | "AREA" if feeders != FeederList::Described => {
            let [feeders, areas] = store.places_in_outages()?;
            let mut names = if value_name == "AREA" { areas } else { feeders };
            names.extend(store.names(value_name)?);
            plain(BTreeSet::from_iter(names).into_iter().filter(|name| !name.is_empty()).collect())
        }
        _ => plain(store.names(value_name)?),
    })
}

/// A shell would do this for a path on the command line.
pub fn with_home(path: &str) -> String {
    match (path.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => format!("{}/{rest}", home.display()),
        _ => path.to_string(),
    }
}

/// "b.csv" of "a/b.csv", and "b/" of "a/b/".
pub fn last_part(path: &str) -> &str {
    &path[path.trim_end_matches('/').rfind('/').map_or(0, |slash| slash + 1)..]
}

/// What a path may name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sought {
    File,
    Folder,
    Either,
}

/// What could complete a path that is being typed. A folder to go into ends with a slash.
pub fn paths(typed: &str, sought: Sought) -> Vec<Choice> {
    let typed = with_home(typed);
    let (folder, start) = typed.split_at(typed.rfind('/').map_or(0, |slash| slash + 1));
    let entries = std::fs::read_dir(if folder.is_empty() { "." } else { folder })
        .into_iter()
        .flatten()
        .flatten();
    let mut found: Vec<(bool, bool, Choice)> = Vec::new();
    for name in entries.filter_map(|entry| entry.file_name().into_string().ok()) {
        let is_hidden = name.starts_with('.') && !start.starts_with('.');
        if is_hidden || !name.to_lowercase().contains(&start.to_lowercase()) {
            continue;
        }
        let path = format!("{folder}{name}");
        let Ok(file) = Path::new(&path).metadata() else { continue };
        if file.is_dir() {
            found.push((name != start, true, Choice::new(path + "/", "")));
        } else if sought != Sought::Folder {
            let size = format!("{} kB", Format::Count.number((file.len() as f64 / 1000.0).ceil()));
            found.push((name != start, false, Choice::new(path, size)));
        }
    }
    found.sort_by(|left, right| {
        (left.0, left.1, &left.2.value).cmp(&(right.0, right.1, &right.2.value))
    });
    let mut choices: Vec<Choice> = found.into_iter().map(|(_, _, choice)| choice).collect();
    if start.is_empty() {
        choices.push(Choice::new(format!("{folder}../"), "the folder above"));
        if sought != Sought::File {
            choices.insert(0, Choice::new(format!("{folder}."), "this folder"));
        }
    }
    choices
}

#[derive(Debug, Clone)]
pub struct Choice {
    pub value: String,
    pub about: String,
}

impl Choice {
    pub fn new(value: impl Into<String>, about: impl Into<String>) -> Self {
        Self { value: value.into(), about: about.into() }
    }
}
