//! Where a study gets its input, with a record of what it took.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result};
use crate::import::{ListRow, Names, read_list};
use crate::model::table::{Field, Named};
use crate::store::Store;
use crate::words::first_of;

/// Files named in settings are lists and schedules, and are kept with the run.
const LARGEST_FILE: u64 = 256 << 20;

pub struct Source<'a> {
    pub store: &'a Store,
    pub(super) files: RefCell<BTreeMap<String, Vec<u8>>>,
    pub(super) calibrations: RefCell<BTreeSet<i64>>,
    /// Names in lists, each with the known one that it was read as.
    respelt: RefCell<BTreeSet<[String; 2]>>,
}

impl<'a> Source<'a> {
    pub fn new(store: &'a Store) -> Self {
        Self::with_files(store, BTreeMap::new())
    }

    /// Serves an earlier run's files in place of those on disk.
    pub fn with_files(store: &'a Store, files: BTreeMap<String, Vec<u8>>) -> Self {
        Self {
            store,
            files: RefCell::new(files),
            calibrations: RefCell::default(),
            respelt: RefCell::default(),
        }
    }

    /// The content of a file that a setting names.
    pub fn file(&self, path: &Path) -> Result<Vec<u8>> {
        let name = path.to_string_lossy().into_owned();
        if let Some(content) = self.files.borrow().get(&name) {
            return Ok(content.clone());
        }
        let mut content = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut content))
            .map_err(|error| Error::input(format!("cannot read {name}: {error}")).value(&name))?;
        if content.len() as u64 > LARGEST_FILE {
            return Err(Error::input(format!("{name} is over {} MB", LARGEST_FILE >> 20))
                .hint("Check that it is the right file"));
        }
        self.files.borrow_mut().insert(name, content.clone());
        Ok(content)
    }

    /// The rows of a list that a setting names, with each name in its known spelling. `owner` is the
    /// feeder or system of rows that name none.
    pub fn list(&self, path: &Path, fields: &[Field], owner: &str) -> Result<Vec<ListRow>> {
        let mut rows = read_list(&path.to_string_lossy(), &self.file(path)?, fields)?;
        let stored = |named: Named, within: &str| match named {
            // A job does not say its asset's type.
            Named::Action if within.is_empty() => {
                let types = self.store.names("TYPE")?;
                Ok(types
                    .iter()
                    .map(|name| self.store.spellings(named, name))
                    .collect::<Result<Vec<_>>>()?
                    .concat())
            }
            _ => self.store.spellings(named, within),
        };
        let mut names = Names::new(Box::new(stored), false);
        for row in &mut rows {
            row.respell(|named, within, name| {
                let is_owned = matches!(named, Named::Equipment | Named::Unit);
                let known =
                    names.meet(named, within.unwrap_or(if is_owned { owner } else { "" }), name)?;
                self.respelt.borrow_mut().extend(known.clone().map(|known| [name.into(), known]));
                Ok(known)
            })?;
        }
        Ok(rows)
    }

    /// A note of the names that lists spelt in another letter case.
    pub(super) fn note_on_names(&self) -> Option<String> {
        let respelt = self.respelt.borrow();
        let pairs = respelt.iter().map(|[name, known]| format!("\"{name}\" as \"{known}\""));
        (!respelt.is_empty()).then(|| {
            format!("Names were read as known ones in another letter case: {}.", first_of(pairs, 4))
        })
    }

    /// Records that the input holds a value from this calibration run.
    pub fn note_calibration(&self, run: i64) {
        self.calibrations.borrow_mut().insert(run);
    }
}
