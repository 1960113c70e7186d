//! The bad rows of an import, and the files that they are set aside in.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::drafts;
use crate::error::{Error, Result};
use crate::import::read::{Layout, Record};
use crate::import::{Problems, Rejects};
use crate::model::table::{Counts, Kind};
use crate::operations::Context;

pub(super) struct Rejected {
    source: String,
    pub problems: Problems,
    /// The name of each table's file, and its bad rows.
    tables: BTreeMap<Kind, (String, Rejects)>,
    /// The flags with which each table's bad rows would be read as they were here.
    pub flags: BTreeMap<Kind, String>,
}

/// A file of bad rows, and the command that imports it once it is mended.
pub(super) struct RejectsFile {
    pub path: String,
    pub command: String,
}

fn unwritten(error: &io::Error) -> Error {
    Error::failed(format!("cannot write the bad rows ({error}), so nothing was imported"))
        .hint("Free some space, or give --rejects another place")
        .setting("rejects")
}

impl Rejected {
    pub fn new(source: &str) -> Self {
        Self {
            source: source.into(),
            problems: Problems::default(),
            tables: BTreeMap::new(),
            flags: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, kind: Kind, layout: &Arc<Layout>, record: &Record) -> Result<()> {
        let problems: Vec<_> =
            record.faults.iter().map(|fault| layout.problem(&record.row, fault)).collect();
        let (_, rejects) = self
            .tables
            .entry(kind)
            .or_insert_with(|| (layout.path.clone(), Rejects::new(layout.clone(), &self.source)));
        rejects.add(&record.row, &problems).map_err(|error| unwritten(&error))?;
        problems.into_iter().for_each(|problem| self.problems.add(problem));
        Ok(())
    }

    pub fn counts(&self) -> BTreeMap<Kind, Counts> {
        let counts =
            |rejects: &Rejects| Counts { rejected: rejects.count as i64, ..Counts::default() };
        self.tables.iter().map(|(kind, (_, rejects))| (*kind, counts(rejects))).collect()
    }

    pub fn save(
        &mut self,
        context: &Context,
        chosen: Option<&Path>,
    ) -> Result<BTreeMap<Kind, RejectsFile>> {
        let is_one = self.tables.len() == 1;
        let mut files = BTreeMap::new();
        for (kind, (source, rejects)) in std::mem::take(&mut self.tables) {
            let mut content = rejects.content().map_err(|error| unwritten(&error))?;
            let path = match chosen {
                Some(path) => {
                    let path = if is_one {
                        path.into()
                    } else {
                        path.with_extension(format!("{}.csv", kind.name()))
                    };
                    context.refuse_as_target(&path)?;
                    File::create(&path)
                        .and_then(|mut file| io::copy(&mut content, &mut file))
                        .map(|_| path)
                }
                None => {
                    let name = Path::new(&source)
                        .file_name()
                        .unwrap_or_default()
                        .to_string_lossy()
                        .replace(' ', "-");
                    let stem = name
                        .split('.')
                        .next()
                        .filter(|stem| !stem.is_empty())
                        .unwrap_or(kind.name());
                    let may_write_here =
                        rustix::fs::access(".", rustix::fs::Access::WRITE_OK).is_ok();
                    let folder = context
                        .database
                        .parent()
                        .filter(|_| !may_write_here)
                        .unwrap_or(Path::new(""));
                    save_new(&mut content, folder, stem)
                }
            };
            let path = path.map_err(|error| unwritten(&error))?.display().to_string();
            let flags = self.flags.get(&kind).map_or("", String::as_str);
            let quote = if path.contains(' ') { "'" } else { "" };
            files.insert(
                kind,
                RejectsFile {
                    command: format!("gridkeep import {} {quote}{path}{quote}{flags}", kind.name()),
                    path,
                },
            );
        }
        Ok(files)
    }
}

/// Never writes over an earlier file, which someone may be mending.
fn save_new(content: &mut dyn Read, folder: &Path, stem: &str) -> io::Result<PathBuf> {
    let mut draft = drafts::create_in(&folder.join("."), 0o600)?;
    io::copy(content, &mut draft)?;
    let bytes = |path: &Path| {
        File::open(path).map(|file| BufReader::new(file).bytes().map(|byte| byte.ok()))
    };
    let mut path = folder.join(format!("{stem}.rejected.csv"));
    for number in 2.. {
        if path.symlink_metadata().is_err() {
            draft.persist_noclobber(&path)?;
            break;
        }
        if bytes(&path).is_ok_and(|old| bytes(draft.path()).is_ok_and(|new| old.eq(new))) {
            break;
        }
        path = folder.join(format!("{stem}.rejected-{number}.csv"));
    }
    Ok(path)
}
