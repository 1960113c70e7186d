//! What can be imported: one file, a folder, or tables held in memory.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::Args;

use super::job::{Handling, Job};
use crate::error::{Error, Result};
use crate::import::Options;
use crate::import::read::Input;
use crate::import::read::spelling::some_of;
use crate::model::table::Kind;
use crate::operations::{Context, Operation};
use crate::report::Report;

/// Of two files for one table, the earlier ending is taken.
const ENDINGS: &[&str] = &["csv", "csv.gz", "tsv", "tsv.gz", "xlsx", "xls", "ods"];

#[derive(Args)]
pub struct ImportFile {
    /// The kind of table
    #[arg(value_name = "KIND", ignore_case = true)]
    kind: Kind,
    /// CSV, TSV, XLSX, XLS or ODS, gzipped or not. `-` is standard input
    #[arg(value_name = "FILE")]
    file: PathBuf,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    handling: Handling,
}

impl Operation for ImportFile {
    const NAME: &'static str = "import";
    const ABOUT: &'static str =
        "Import a table, a folder of tables or a network: all of it or nothing";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep import outages export.csv --dry-run",
        "gridkeep import outages 2023.xlsx --sheet Outages --map start=FNL --skip-bad",
        "gridkeep import folder my-feeder/",
    ];

    fn run(self, context: &Context) -> Result<Report> {
        let input = Input::file(&self.file)?;
        let source = input.name.clone();
        Job { context, source: &source, options: &self.options, handling: &self.handling }
            .run(&[(self.kind, input)])
    }
}

#[derive(Args)]
pub struct ImportFolder {
    /// Holds files named after their tables, such as sections.csv
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    handling: Handling,
}

impl Operation for ImportFolder {
    const NAME: &'static str = "import folder";
    const ABOUT: &'static str = "Import every KIND.csv in a folder, all or nothing";
    const EXAMPLES: &'static [&'static str] =
        &["gridkeep import folder my-feeder/", "gridkeep import folder my-feeder/ --replace"];

    fn run(self, context: &Context) -> Result<Report> {
        let source = self.folder.display().to_string();
        let (tables, passed_over) = tables_in(&self.folder)?;
        if tables.is_empty() {
            let names = Kind::ALL.map(|kind| format!("{}.csv", kind.name())).join(", ");
            return Err(Error::input(format!("{source} holds no table"))
                .hint(format!("Name its files after their tables: {names}")));
        }
        let tables = tables
            .into_iter()
            .map(|(kind, path)| Ok((kind, Input::file(&path)?)))
            .collect::<Result<Vec<_>>>()?;
        let mut report =
            Job { context, source: &source, options: &self.options, handling: &self.handling }
                .run(&tables)?;
        if !passed_over.is_empty() {
            let names = some_of(passed_over, 12);
            report.warnings.push(format!(
                "not read: {names}. A folder gives one file for each table, named as in \
                 sections.csv"
            ));
        }
        Ok(report)
    }
}

/// The file of each table, and the names of other files that could hold one.
fn tables_in(folder: &Path) -> Result<(BTreeMap<Kind, PathBuf>, Vec<String>)> {
    let refused =
        |error| Error::input(format!("cannot read the folder {}: {error}", folder.display()));
    let mut files = Vec::new();
    for file in std::fs::read_dir(folder).map_err(refused)? {
        let name = file.map_err(refused)?.file_name().to_string_lossy().into_owned();
        let ending =
            name.split_once('.').map(|(_, ending)| ending.to_lowercase()).unwrap_or_default();
        files.extend(ENDINGS.iter().position(|known| *known == ending).map(|rank| (rank, name)));
    }
    files.sort();
    let (mut tables, mut passed_over) = (BTreeMap::new(), Vec::new());
    for (_, name) in files {
        match Kind::of_file(Path::new(&name)).filter(|kind| !tables.contains_key(kind)) {
            Some(kind) => drop(tables.insert(kind, folder.join(name))),
            None => passed_over.push(name),
        }
    }
    Ok((tables, passed_over))
}

/// Imports tables held in memory, all or nothing. Each is named after its kind, as in
/// `rbts/sections.csv`. Several may be of one kind: they are read as one table, in which the later
/// of two rows with one name holds.
pub fn import_tables(
    context: &Context,
    source: &str,
    tables: &[(&str, &[u8])],
    handling: &Handling,
) -> Result<Report> {
    let table = |(name, bytes): &(&str, &[u8])| {
        let kind = Kind::of_file(Path::new(name))
            .ok_or_else(|| Error::input(format!("{name} is not named after a table")))?;
        Ok((kind, Input::bytes(*name, bytes.to_vec())))
    };
    let tables = tables.iter().map(table).collect::<Result<Vec<_>>>()?;
    let report = Job { context, source, options: &Options::default(), handling }.run(&tables)?;
    report.failure.clone().map_or(Ok(report), Err)
}
