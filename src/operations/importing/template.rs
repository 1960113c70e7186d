//! A file of each table to start from.

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;

use crate::error::{Error, Result};
use crate::model::table::Kind;
use crate::operations::{Context, Operation};
use crate::report::{Block, Column, Report, Table};
use crate::row;

#[derive(Args)]
pub struct Template {
    /// The tables [default: all of them]
    #[arg(value_name = "KIND", ignore_case = true)]
    kinds: Vec<Kind>,
    /// The folder to write KIND.csv in
    #[arg(long, value_name = "DIR", default_value = ".")]
    to: PathBuf,
    /// Write the headers only, without example rows
    #[arg(long)]
    empty: bool,
}

/// Made-up rows that agree with each other, so that the whole set can be imported as it is.
fn examples(kind: Kind) -> &'static str {
    match kind {
        Kind::Types => "primary_line,2050,0.065,5,0.04\ntransformer,826,0.015,10,0.01\n",
        Kind::Actions => {
            "primary_line,none,0,1.51,no,\n\
             primary_line,full,1025,0.95,no,\n\
             transformer,none,0,1.51,no,\n\
             transformer,full,423,0.95,no,\n\
             transformer,replace,3000,1,yes,\n"
        }
        Kind::Sections => {
            "EXAMPLE,trunk,,40,0.01,breaker,,150,\n\
             EXAMPLE,branch,trunk,120,,fuse,1,300,\n"
        }
        Kind::Equipment => {
            "EXAMPLE,L1,trunk,primary_line,,2.5,1998-06-01,,Mill Road,,,,,\n\
             EXAMPLE,T1,branch,transformer,0.02,1,2010-03-15,,Pole 17,75 kVA,8,,,\n"
        }
        Kind::Ties => "EXAMPLE,branch,,1,500\n",
        Kind::Areas => "North,North district,8,12,\n",
        Kind::Maintenance => "EXAMPLE,T1,2023-09-20,full\n",
        Kind::Feeders => "EXAMPLE,North,160,1.5,2.5,450,150,9,1,1040,0.4,2.5,2023-05-10,,\n",
        Kind::Outages => {
            "2024-01-31 14:05,2024-01-31 15:35,,1001,120,,EXAMPLE,T1,North,160,equipment \
             failure,no,no\n2024-02-17 03:40,,45,1002,160,5400,EXAMPLE,L1,North,160,tree on \
             line,no,no\n"
        }
        Kind::Lifetimes => {
            "31.5,yes,10,transformer,,\n\
             24,no,0,transformer,,\n"
        }
        Kind::Lines => "EXAMPLE,2000000,5,365,720,1000,5000,20000\n",
        Kind::LineEvents => {
            "EXAMPLE,failure,5,10,\nEXAMPLE,inspection,200,5,\nEXAMPLE,live_maintenance,30,3,\nEXAMPLE,outage_maintenance,8,1,2024-03-09 07:00\n"
        }
        Kind::Generators => {
            "EXAMPLE,U1,100,0.04,22,3,Riverside,1,10,40,\nEXAMPLE,U2,50,0.02,35,2,Riverside,1,,,U1\n"
        }
        Kind::GeneratorOutages => "EXAMPLE,U1,2024-04-02 06:30,2024-04-05 18:00\n",
        Kind::Load => "EXAMPLE,1,82.5,\nEXAMPLE,2,79.1,\n",
    }
}

impl Template {
    fn write(&self, kind: Kind, path: &Path) -> std::io::Result<()> {
        let names: Vec<&str> = kind
            .fields()
            .iter()
            .map(|field| field.name)
            .filter(|name| *name != "built_in")
            .collect();
        fs::create_dir_all(&self.to)?;
        let mut file = OpenOptions::new().write(true).create_new(true).open(path)?;
        write!(file, "{}\n{}", names.join(","), if self.empty { "" } else { examples(kind) })
    }
}

impl Operation for Template {
    const NAME: &'static str = "template";
    const ABOUT: &'static str =
        "Write a CSV file of each table to fill in, and explain its columns";
    const EXAMPLES: &'static [&'static str] =
        &["gridkeep template --to my-feeder/", "gridkeep template outages"];

    fn run(self, _context: &Context) -> Result<Report> {
        let kinds =
            Kind::ALL.into_iter().filter(|kind| self.kinds.is_empty() || self.kinds.contains(kind));
        let files: Vec<(Kind, PathBuf)> =
            kinds.map(|kind| (kind, self.to.join(format!("{}.csv", kind.name())))).collect();
        if let Some((_, path)) = files.iter().find(|(_, path)| path.exists()) {
            return Err(Error::input(format!("{} exists, so nothing was written", path.display()))
                .hint("Give --to another folder")
                .setting("to"));
        }
        let (mut written, mut columns) = (Vec::new(), Vec::new());
        for (kind, path) in &files {
            self.write(*kind, path).map_err(|error| {
                Error::input(format!("cannot write {}: {error}", path.display()))
            })?;
            written.push(row![kind.name(), path.display().to_string(), kind.about()]);
            let fields = kind.fields().iter().filter(|field| field.name != "built_in");
            columns.extend(fields.map(|field| {
                row![kind.name(), field.name, field.required, field.about, field.expected()]
            }));
        }
        let written = Table::new(["table", "file", "holds"].map(Column::text).into(), written);
        let columns = Table::new(
            ["table", "column", "required", "meaning", "takes"].map(Column::text).into(),
            columns,
        );
        let columns = Block::table("Columns", columns).key("columns");
        Ok(Report::new("Templates")
            .with(Block::table("Files", written).key("rows"))
            .with(if files.len() > 1 { columns.detail() } else { columns }))
    }
}
