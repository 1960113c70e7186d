//! Dates and times as people and programs write them.

use chrono::NaiveDate;

pub const DAY: i64 = 86_400;
const YEARS: std::ops::RangeInclusive<u32> = 1800..=2200;
/// A two-digit year below this is in the 2000s.
const PIVOT: u32 = 40;

const MONTHS: [[&str; 2]; 12] = [
    ["january", "janeiro"],
    ["february", "fevereiro"],
    ["march", "marco"],
    ["april", "abril"],
    ["may", "maio"],
    ["june", "junho"],
    ["july", "julho"],
    ["august", "agosto"],
    ["september", "setembro"],
    ["october", "outubro"],
    ["november", "novembro"],
    ["december", "dezembro"],
];
const WEEKDAYS: &[&str] = &[
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
    "segunda",
    "terca",
    "quarta",
    "quinta",
    "sexta",
    "sabado",
    "domingo",
    "feira",
];
const ZONES: &[(&str, i32)] = &[
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("brt", -3),
    ("brst", -2),
    ("edt", -4),
    ("est", -5),
    ("cdt", -5),
    ("cst", -6),
    ("mdt", -6),
    ("mst", -7),
    ("pdt", -7),
    ("pst", -8),
    ("cet", 1),
    ("cest", 2),
    ("wet", 0),
    ("west", 1),
    ("bst", 1),
    ("eet", 2),
    ("eest", 3),
];

/// Clocks that follow summer time, as markets name them.
const PREVAILING: &[(&str, &str)] = &[
    ("cet cest", "Europe/Brussels"),
    ("eet eest", "Europe/Helsinki"),
    ("wet west", "Europe/Lisbon"),
    ("gmt bst", "Europe/London"),
    ("ept", "America/New_York"),
    ("cpt", "America/Chicago"),
    ("mpt", "America/Denver"),
    ("ppt", "America/Los_Angeles"),
];

/// Whether a lower-case word names a clock.
pub fn is_zone(word: &str) -> bool {
    offset_of(word).is_some() || PREVAILING.iter().any(|(name, _)| *name == word)
}

/// The seconds east of UTC of a clock such as `EST`.
pub fn offset_of(name: &str) -> Option<i32> {
    ZONES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, hours)| hours * 3600)
}

/// The zone that the words of a heading such as "Time (CET/CEST)" name.
pub fn prevailing_zone(words: &[String]) -> Option<&'static str> {
    let is_named = |names: &str| names.split(' ').all(|name| words.iter().any(|word| word == name));
    PREVAILING.iter().find(|(names, _)| is_named(names)).map(|(_, zone)| *zone)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Day {
    /// Days from 1970.
    Known(i64),
    /// Three numbers, as in 01/02/2024, whose order the file or the user must settle.
    Unordered([u32; 3]),
    /// A spreadsheet's count of days, as days from 1970.
    Serial(i64),
    /// From Unix time, as days from 1970 in UTC.
    Unix(i64),
    /// A year alone.
    Year(i64),
}

/// A date, a time of day, or both.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Written {
    pub day: Option<Day>,
    /// From midnight.
    pub seconds: Option<i64>,
    /// Seconds east of UTC.
    pub offset: Option<i32>,
}

fn days(year: u32, month: u32, day: u32) -> Option<i64> {
    let date =
        NaiveDate::from_ymd_opt(year as i32, month, day).filter(|_| YEARS.contains(&year))?;
    Some(date.to_epoch_days().into())
}

fn full_year(year: u32) -> u32 {
    match year {
        0..PIVOT => year + 2000,
        PIVOT..100 => year + 1900,
        _ => year,
    }
}

/// Days from 1970, if the numbers make a date in this order.
pub fn ordered([first, second, third]: [u32; 3], order: DateOrder) -> Option<i64> {
    match order {
        DateOrder::Dmy => days(full_year(third), second, first),
        DateOrder::Mdy => days(full_year(third), first, second),
        DateOrder::Ymd => days(full_year(first), second, third),
    }
}

fn clock(hour: u32, minute: u32, second: u32) -> Option<i64> {
    let seconds = i64::from(hour) * 3600 + i64::from(minute) * 60 + i64::from(second);
    (minute < 60 && second <= 60 && seconds <= DAY).then_some(seconds)
}

fn digits(text: &[u8]) -> Option<u32> {
    let is_number = (1..=9).contains(&text.len()) && text.iter().all(u8::is_ascii_digit);
    is_number.then(|| text.iter().fold(0, |number, digit| number * 10 + u32::from(digit - b'0')))
}

pub fn read(text: &str) -> Option<Written> {
    // Millions of rows come in this one form.
    if let bytes @ [_, _, _, _, b'-', _, _, b'-', _, _, b' ' | b'T', _, _, b':', _, _, b':', _, _] =
        text.as_bytes()
    {
        let part = |at: usize| digits(&bytes[at..at + 2]);
        let day = Day::Known(days(digits(&bytes[..4])?, part(5)?, part(8)?)?);
        return Some(Written {
            day: Some(day),
            seconds: Some(clock(part(11)?, part(14)?, part(17)?)?),
            offset: None,
        });
    }
    if text.len() > 80 {
        return None;
    }
    let text = deunicode::deunicode(text).to_ascii_lowercase();
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((&text, "0"));
    if whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return counted(whole, format!("0.{fraction}").parse().ok()?);
    }
    spelled(&text)
}

/// A date that is one number. The count of digits tells the forms apart.
fn counted(whole: &str, fraction: f64) -> Option<Written> {
    let number: i64 = whole.parse().ok()?;
    let part = |from: usize, to: usize| whole.as_bytes().get(from..to).map_or(Some(0), digits);
    let unix = |seconds: i64| {
        let written = Written {
            day: Some(Day::Unix(seconds / DAY)),
            seconds: Some(seconds % DAY),
            offset: Some(0),
        };
        (seconds / DAY <= days(*YEARS.end(), 12, 31)?).then_some(written)
    };
    let (day, seconds) = match whole.len() {
        4 if fraction == 0.0 => (Day::Year(days(number as u32, 1, 1)?), None),
        5 => (
            Day::Serial(number - 25_569),
            (fraction > 0.0).then(|| (fraction * DAY as f64).round() as i64),
        ),
        8 | 12 | 14 if fraction == 0.0 => {
            let time = clock(part(8, 10)?, part(10, 12)?, part(12, 14)?)?;
            (
                Day::Known(days(part(0, 4)?, part(4, 6)?, part(6, 8)?)?),
                (whole.len() > 8).then_some(time),
            )
        }
        9 | 10 => return unix(number + fraction.round() as i64),
        13 => return unix((number + 500) / 1000),
        _ => return None,
    };
    Some(Written { day: Some(day), seconds, offset: None })
}

/// What is left of a text, read from the front.
struct Scanner<'a>(&'a str);

impl<'a> Scanner<'a> {
    fn run(&mut self, belongs: fn(&u8) -> bool) -> &'a str {
        let (run, rest) = self.0.split_at(self.0.bytes().take_while(belongs).count());
        self.0 = rest;
        run
    }

    /// The digits after one of `marks`, if both are there.
    fn digits_after(&mut self, marks: &[char]) -> Option<&'a str> {
        self.0 = self
            .0
            .strip_prefix(marks)
            .filter(|rest| rest.starts_with(|letter: char| letter.is_ascii_digit()))?;
        Some(self.run(u8::is_ascii_digit))
    }

    /// The rest of a time whose hour has been read.
    fn time(&mut self, hour: u32) -> Option<i64> {
        let sixtieths = |text: Option<&str>| {
            text.map_or(Some(0), |text| digits(text.as_bytes()).filter(|_| text.len() <= 2))
        };
        let minute = sixtieths(self.digits_after(&[':', 'h', '.']))?;
        let second = sixtieths(self.digits_after(&[':', 'm', '.']))?;
        let rounds_up = self.digits_after(&['.', ',']).is_some_and(|fraction| fraction >= "5");
        Some(clock(hour, minute, second)? + i64::from(rounds_up))
    }

    fn offset(&mut self) -> Option<i32> {
        let sign = if self.0.starts_with('-') { -1 } else { 1 };
        let first = self.digits_after(&['+', '-'])?.as_bytes();
        let (hours, minutes) = match first.len() {
            4 => first.split_at(2),
            1 | 2 => (first, self.digits_after(&[':']).unwrap_or("0").as_bytes()),
            _ => return None,
        };
        let seconds =
            clock(digits(hours)?, digits(minutes)?, 0).filter(|seconds| *seconds <= 14 * 3600)?;
        Some(sign * seconds as i32)
    }
}

fn spelled(text: &str) -> Option<Written> {
    let text = text.replace("a.m.", "am").replace("p.m.", "pm");
    let mut scanner = Scanner(&text);
    let mut written = Written::default();
    let (mut numbers, mut month) = (Vec::new(), None);
    while let Some(next) = scanner.0.bytes().next() {
        let has_date = numbers.len() + usize::from(month.is_some()) == 3;
        if next.is_ascii_digit() {
            let run = scanner.run(u8::is_ascii_digit);
            let number = digits(run.as_bytes())?;
            let is_hour = run.len() <= 2 && (has_date || scanner.0.starts_with([':', 'h']));
            match run.len() {
                _ if is_hour && written.seconds.is_none() => {
                    written.seconds = Some(scanner.time(number)?)
                }
                8 if numbers.is_empty() => {
                    numbers.extend([number / 10_000, number / 100 % 100, number % 100])
                }
                4 | 6 if has_date && written.seconds.is_none() => {
                    let number = if run.len() == 4 { number * 100 } else { number };
                    written.seconds =
                        Some(clock(number / 10_000, number / 100 % 100, number % 100)?);
                }
                1 | 2 => numbers.push(number),
                4 if YEARS.contains(&number) => numbers.push(number),
                _ => return None,
            }
        } else if next.is_ascii_alphabetic() {
            let word = scanner.run(u8::is_ascii_alphabetic);
            let abbreviates = |name: &&str| word.len() >= 3 && name.starts_with(word);
            if let Some(place) = MONTHS
                .iter()
                .position(|names| names.iter().any(abbreviates))
                .filter(|_| month.is_none())
            {
                month = Some(place as u32 + 1);
            } else if let Some((_, hours)) = ZONES.iter().find(|(name, _)| *name == word) {
                written.offset = written.offset.or(Some(hours * 3600));
            } else if word == "am" || word == "pm" {
                let seconds =
                    written.seconds.filter(|seconds| *seconds < 13 * 3600 || word == "pm")?;
                written.seconds =
                    Some(seconds % (DAY / 2) + if word == "pm" { DAY / 2 } else { 0 });
            } else if !["t", "h", "hs", "at", "as", "de", "of", "st", "nd", "rd", "th", "o"]
                .contains(&word)
                && !WEEKDAYS.iter().any(abbreviates)
            {
                return None;
            }
        } else if matches!(next, b'+' | b'-')
            && written.seconds.is_some()
            && (has_date || numbers.is_empty())
        {
            written.offset = Some(scanner.offset()?);
        } else if b" ,./-:_()".contains(&next) {
            scanner.0 = &scanner.0[1..];
        } else {
            return None;
        }
    }
    written.day = match (month, numbers.as_slice()) {
        (None, []) if written.seconds.is_some() => None,
        (None, &[year @ (100..), month, day]) => Some(Day::Known(days(year, month, day)?)),
        (None, &[first, second, third]) => Some(Day::Unordered([first, second, third])),
        (Some(month), &[year @ (100..), day] | &[day, year]) => {
            Some(Day::Known(days(full_year(year), month, day)?))
        }
        _ => return None,
    };
    Some(written)
}
