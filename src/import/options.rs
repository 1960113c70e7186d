//! What the user can say about how a file is to be read.

use clap::{Args, ValueEnum};
use encoding_rs::Encoding;

use super::read::Zone;
use super::read::dates::DateOrder;
use super::read::numbers::DecimalMark;

/// Which end of its hour, or shorter step, a time of load gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Stamp {
    Start,
    End,
}

#[derive(Debug, Clone, Default, Args)]
pub struct Options {
    /// Read a field from this column. It is remembered for files with the same header
    #[arg(long, value_name = "FIELD=COLUMN")]
    pub map: Vec<String>,
    /// Give every row this value, for a column that the file lacks
    #[arg(long, value_name = "FIELD=VALUE")]
    pub set: Vec<String>,
    /// The unit of a field's column, such as length_km=mi, where its heading does not say
    #[arg(long, value_name = "FIELD=UNIT")]
    pub unit: Vec<String>,
    /// The sheet of a workbook [default: the one that has the columns]
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// How to read 01/02/2024, if no date in the file shows it
    #[arg(long, value_name = "ORDER", ignore_case = true)]
    pub date_order: Option<DateOrder>,
    /// The zone of the file's clock, such as America/Sao_Paulo, for true lengths across clock
    /// changes
    #[arg(long, value_name = "ZONE", value_parser = Zone::named)]
    pub timezone: Option<Zone>,
    /// Whether a time of load is the start or the end of its hour [default: as the file shows]
    #[arg(long, value_name = "WHICH", ignore_case = true)]
    pub stamped: Option<Stamp>,
    /// The decimal mark, if no number in the file shows it
    #[arg(long, value_name = "MARK", ignore_case = true)]
    pub decimal: Option<DecimalMark>,
    /// The code page of a file that is not Unicode, such as windows-1250 [default: detected]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
}

fn encoding(text: &str) -> Result<&'static Encoding, String> {
    let labels = [text.to_string(), text.replace('-', "")];
    let found =
        labels.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    found.ok_or_else(|| "give a name such as utf-8, windows-1252, iso-8859-2 or macintosh".into())
}
