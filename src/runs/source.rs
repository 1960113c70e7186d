//! Where a study gets its input, with a record of what it took.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result};
use crate::store::Store;

/// Files named in settings are lists and schedules, and are kept with the run.
const LARGEST_FILE: u64 = 256 << 20;

pub struct Source<'a> {
    pub store: &'a Store,
    pub(super) files: RefCell<BTreeMap<String, Vec<u8>>>,
    pub(super) calibrations: RefCell<BTreeSet<i64>>,
}

impl<'a> Source<'a> {
    pub fn new(store: &'a Store) -> Self {
        Self::with_files(store, BTreeMap::new())
    }

    /// Serves an earlier run's files in place of those on disk.
    pub fn with_files(store: &'a Store, files: BTreeMap<String, Vec<u8>>) -> Self {
        Self { store, files: RefCell::new(files), calibrations: RefCell::default() }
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

    /// Records that the input holds a value from this calibration run.
    pub fn note_calibration(&self, run: i64) {
        self.calibrations.borrow_mut().insert(run);
    }
}
