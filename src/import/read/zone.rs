//! Time zones, by the rules that are built in or by the system's, whichever are newer.
//!
//! Governments change their clocks at short notice, and a server's rules are kept up to date long
//! after this program was built.

use std::fmt;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::sync::Arc;

use chrono::{Offset, TimeZone};
use chrono_tz::{IANA_TZDB_VERSION, TZ_VARIANTS, Tz};

use super::dates::DAY;
use super::spelling::{folded, nearest};
use crate::model::outage::clock;

#[derive(Debug, Clone)]
pub struct Zone {
    name: String,
    rules: Rules,
}

#[derive(Debug, Clone)]
enum Rules {
    BuiltIn(Tz),
    System(Arc<tz::TimeZone>),
}

/// None unless the system states a later release than ours, and has this zone.
fn newer_rules(name: &str) -> Option<Rules> {
    let folder = PathBuf::from(std::env::var_os("TZDIR").unwrap_or("/usr/share/zoneinfo".into()));
    let first_line =
        |file: &str| BufReader::new(File::open(folder.join(file)).ok()?).lines().next()?.ok();
    let line = first_line("+VERSION").or_else(|| first_line("tzdata.zi"))?;
    let release = line.trim_start_matches("# version").trim();
    let is_newer =
        release.starts_with(|first: char| first.is_ascii_digit()) && release > IANA_TZDB_VERSION;
    if !is_newer || name.starts_with('/') || name.contains('.') {
        return None;
    }
    let rules = tz::TimeZone::from_tz_data(&std::fs::read(folder.join(name)).ok()?).ok()?;
    // A file of the oldest form says nothing beyond its last change.
    rules.find_local_time_type(i64::from(u32::MAX)).ok()?;
    Some(Rules::System(Arc::new(rules)))
}

impl Zone {
    /// Fails with the name that may have been meant.
    pub fn named(text: &str) -> Result<Self, String> {
        let typed = text.trim().replace(' ', "_");
        let known = TZ_VARIANTS.iter().find(|zone| zone.name().eq_ignore_ascii_case(&typed));
        let name = known.map_or(typed, |zone| zone.name().into());
        let rules = newer_rules(&name).or(known.copied().map(Rules::BuiltIn));
        rules.map(|rules| Self { name, rules }).ok_or_else(|| {
            let names = || TZ_VARIANTS.iter().map(|zone| zone.name());
            let city =
                names().find(|name| name.rsplit('/').next().map(folded) == Some(folded(text)));
            let meant = city.or_else(|| nearest(text, names()));
            format!("give a zone such as {}", meant.unwrap_or("America/Sao_Paulo or UTC"))
        })
    }

    /// Seconds east of UTC.
    pub fn offset_at(&self, instant: i64) -> i32 {
        match &self.rules {
            Rules::BuiltIn(zone) => {
                zone.offset_from_utc_datetime(&clock(instant)).fix().local_minus_utc()
            }
            Rules::System(zone) => {
                zone.find_local_time_type(instant).map_or(0, |time| time.ut_offset())
            }
        }
    }

    /// What its clocks show at an instant.
    pub fn local(&self, instant: i64) -> i64 {
        instant + i64::from(self.offset_at(instant))
    }

    /// The first and last instants at which its clocks showed this time: the same, except in the
    /// hour that is repeated. None in the hour that is skipped.
    pub fn instants(&self, local: i64) -> Option<[i64; 2]> {
        let [first, last] = [local - DAY, local + DAY]
            .map(|near| local - i64::from(self.offset_at(near)))
            .map(|instant| Some(instant).filter(|instant| self.local(*instant) == local));
        Some([first.or(last)?, last.or(first)?])
    }
}

impl fmt::Display for Zone {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.name)
    }
}
