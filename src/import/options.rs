//! What the user can say about how a file is to be read.

use chrono_tz::{TZ_VARIANTS, Tz};
use clap::Args;
use encoding_rs::Encoding;

use super::read::dates::DateOrder;
use super::read::numbers::DecimalMark;
use super::read::spelling::{folded, nearest};

#[derive(Debug, Clone, Default, Args)]
pub struct Options {
    /// Read a field from this column. It is remembered for files with the same header
    #[arg(long, value_name = "FIELD=COLUMN")]
    pub map: Vec<String>,
    /// Give every row this value, for a column that the file lacks
    #[arg(long, value_name = "FIELD=VALUE")]
    pub set: Vec<String>,
    /// The sheet of a workbook [default: the one that has the columns]
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// How to read 01/02/2024, if no date in the file shows it
    #[arg(long, value_name = "ORDER", ignore_case = true)]
    pub date_order: Option<DateOrder>,
    /// The zone of the file's clock, such as America/Sao_Paulo, for true lengths across clock
    /// changes
    #[arg(long, value_name = "ZONE", value_parser = zone)]
    pub timezone: Option<Tz>,
    /// The decimal mark, if no number in the file shows it
    #[arg(long, value_name = "MARK", ignore_case = true)]
    pub decimal: Option<DecimalMark>,
    /// The code page of a file that is not Unicode, such as windows-1250 [default: detected]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
}

fn zone(text: &str) -> Result<Tz, String> {
    let found = TZ_VARIANTS
        .iter()
        .find(|zone| zone.name().eq_ignore_ascii_case(&text.trim().replace(' ', "_")));
    found.copied().ok_or_else(|| {
        let names = || TZ_VARIANTS.iter().map(|zone| zone.name());
        let city = names().find(|name| name.rsplit('/').next().map(folded) == Some(folded(text)));
        format!(
            "give a zone such as {}",
            city.or_else(|| nearest(text, names())).unwrap_or("America/Sao_Paulo or UTC")
        )
    })
}

fn encoding(text: &str) -> Result<&'static Encoding, String> {
    let labels = [text.to_string(), text.replace('-', "")];
    let found =
        labels.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    found.ok_or_else(|| "give a name such as utf-8, windows-1252, iso-8859-2 or macintosh".into())
}
