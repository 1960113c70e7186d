//! The arrows of docs/architecture.md: which folder may use which, and no circles of files.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::support::repository;

type ModulePath = Vec<String>;

const EVERYWHERE: [&str; 6] = ["drafts", "error", "progress", "settings", "words", "row"];
const CORE: [(&str, &[&str]); 8] = [
    ("model", &[]),
    ("numerics", &[]),
    ("indices", &["model", "numerics"]),
    ("calibrate", &["model", "numerics"]),
    ("plan", &["model", "numerics"]),
    ("import", &["model"]),
    ("store", &["model"]),
    ("report", &["model"]),
];
/// Each may use the core, and those before it here.
const ABOVE: [&str; 6] = ["runs", "studies", "review", "operations", "tui", "cli"];

fn sources(folder: &Path, module: &[String], found: &mut BTreeMap<ModulePath, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let inner = if name == "mod" { module.to_vec() } else { [module, &[name]].concat() };
        if path.is_dir() {
            sources(&path, &inner, found);
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            found.insert(inner, fs::read_to_string(&path).unwrap());
        }
    }
}

/// Every path in the tokens, be it in a `use`, a group of them, an expression or a macro.
fn paths(tokens: TokenStream, prefix: &[String], found: &mut Vec<ModulePath>) {
    let (mut path, mut colons) = (Vec::new(), 0);
    for token in tokens {
        match token {
            TokenTree::Punct(mark) if mark.as_char() == ':' => {
                colons += 1;
                continue;
            }
            TokenTree::Ident(name) if colons == 2 => path.push(name.to_string()),
            TokenTree::Group(group) if colons == 2 && group.delimiter() == Delimiter::Brace => {
                paths(group.stream(), &std::mem::take(&mut path), found);
            }
            other => {
                found.push(std::mem::take(&mut path));
                match other {
                    TokenTree::Ident(name) => path = [prefix, &[name.to_string()]].concat(),
                    TokenTree::Group(group) => paths(group.stream(), &[], found),
                    _ => {}
                }
            }
        }
        colons = 0;
    }
    found.push(path);
}

/// The paths within the crate that this module's text names, from the crate's root.
fn named(module: &[String], text: &str) -> BTreeSet<ModulePath> {
    let mut found = Vec::new();
    paths(text.split("#[cfg(test)]").next().unwrap().parse().unwrap(), &[], &mut found);
    let from_root = |path: ModulePath| {
        let ups = path.iter().take_while(|part| *part == "super").count();
        match path.first()?.as_str() {
            _ if path.len() < 2 => None,
            "crate" => Some(path[1..].to_vec()),
            "super" => Some([&module[..module.len() - ups], &path[ups..]].concat()),
            "self" => Some([module, &path[1..]].concat()),
            child => text.contains(&format!("mod {child};")).then(|| [module, &path].concat()),
        }
    };
    found.into_iter().filter_map(from_root).collect()
}

fn modules() -> BTreeMap<ModulePath, String> {
    let mut found = BTreeMap::new();
    sources(&repository().join("src"), &[], &mut found);
    found.retain(|module, _| !["lib", "main"].contains(&module[0].as_str()));
    found
}

#[test]
fn every_way_of_naming_a_module_is_seen() {
    let text = "use crate::{a::X, b::{self, Y as Z}}; use super::super::c;
                fn f() { m!(crate::d::g()); } // crate::e";
    let seen = named(&["plan".into(), "front".into()], text);
    let folders: BTreeSet<&str> = seen.iter().map(|path| path[0].as_str()).collect();
    assert_eq!(folders, ["a", "b", "c", "d"].into());
}

#[test]
fn each_folder_uses_only_those_beneath_it() {
    for (module, text) in modules() {
        let folder = module[0].as_str();
        let allowed = match ABOVE.iter().position(|other| *other == folder) {
            Some(place) => [&CORE.map(|(name, _)| name), &ABOVE[..place]].concat(),
            None if EVERYWHERE.contains(&folder) => Vec::new(),
            None => CORE.iter().find(|(name, _)| *name == folder).expect(folder).1.to_vec(),
        };
        // A GeoPackage is an SQLite file too, and not ours.
        let may_hold_sql = folder == "store" || module.iter().any(|part| part == "geopackage");
        assert!(may_hold_sql || !text.contains("rusqlite"), "{module:?} holds SQL");
        for path in named(&module, &text) {
            let used = path[0].as_str();
            assert!(
                used == folder || allowed.contains(&used) || EVERYWHERE.contains(&used),
                "{module:?} uses {path:?}"
            );
            let names_a_study = used == "studies"
                && path
                    .get(1)
                    .is_some_and(|part| repository().join("src/studies").join(part).is_dir());
            assert!(
                !(names_a_study && ["tui", "cli", "review"].contains(&folder)),
                "{module:?} names {path:?}"
            );
        }
    }
}

/// A file may use what its folder's `mod.rs` defines. Any other circle is a fault.
#[test]
fn no_files_import_each_other() {
    let modules = modules();
    let names: BTreeMap<&ModulePath, _> =
        modules.iter().map(|(module, text)| (module, named(module, text))).collect();
    let file_of = |path: &ModulePath| {
        let mut path = path;
        loop {
            let length = (1..=path.len()).rfind(|length| modules.contains_key(&path[..*length]))?;
            let (file, item) = (&path[..length], path.get(length));
            // A folder may only pass on what one of its files defines.
            let passed_on = names[&file.to_vec()].iter().find(|inner| {
                inner.starts_with(file) && inner.len() > length + 1 && inner.last() == item
            });
            match passed_on {
                Some(inner) if inner != path => path = inner,
                _ => return Some(file.to_vec()),
            }
        }
    };
    let mut uses: BTreeMap<&ModulePath, Vec<ModulePath>> = BTreeMap::new();
    for (module, paths) in &names {
        uses.insert(
            module,
            paths.iter().filter_map(file_of).filter(|file| !module.starts_with(file)).collect(),
        );
    }
    // A file that uses none of those that are left is in no circle.
    loop {
        let left = uses.clone();
        uses.retain(|_, used| used.iter().any(|file| left.contains_key(file)));
        if uses.len() == left.len() {
            break;
        }
    }
    let circle_from = |start| {
        let mut way: Vec<&ModulePath> = vec![start];
        loop {
            let next =
                uses[way[way.len() - 1]].iter().find(|file| uses.contains_key(file)).unwrap();
            if let Some(place) = way.iter().position(|file| *file == next) {
                return way[place..].iter().map(|file| file.join("::")).collect::<BTreeSet<_>>();
            }
            way.push(next);
        }
    };
    let circles: BTreeSet<_> = uses.keys().copied().map(circle_from).collect();
    assert!(circles.is_empty(), "these import each other: {circles:?}");
}

#[test]
fn every_study_has_the_same_files() {
    let modules = modules();
    for (module, _) in modules
        .iter()
        .filter(|(module, text)| module[0] == "studies" && text.contains("Study for "))
    {
        for file in ["settings", "input", "compute", "report"] {
            assert!(
                modules.contains_key(&[module.clone(), vec![file.to_string()]].concat()),
                "{module:?} has no {file}"
            );
        }
    }
}
