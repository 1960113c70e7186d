//! The words of units, in English and Portuguese, and their algebra.

use crate::import::read::spelling::words;

const HOUR: f64 = 3600.0;
const YEAR: f64 = 365.25 * 24.0 * HOUR;

/// Powers of length, time, active power, money, and of anything that no field measures.
type Powers = [i8; 5];
const NONE: Powers = [0; 5];
const LENGTH: Powers = [1, 0, 0, 0, 0];
const TIME: Powers = [0, 1, 0, 0, 0];
const FREQUENCY: Powers = [0, -1, 0, 0, 0];
const POWER: Powers = [0, 0, 1, 0, 0];
const ENERGY: Powers = [0, 1, 1, 0, 0];
const MONEY: Powers = [0, 0, 0, 1, 0];
const FOREIGN: Powers = [0, 0, 0, 0, 1];

/// How far a word can be trusted to belong to a unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sense {
    /// Wherever it stands, as in "miles of line".
    Sure,
    /// Only in brackets or at the end: "min" may also begin "min load".
    Short,
    /// Only where it fits: "year" may also end "customers last year".
    Calendar,
    Per,
    /// What is counted.
    Noun,
    Filler,
}

use Sense::{Calendar, Short, Sure};

/// Sizes are in metres, seconds and watts.
const UNITS: &[(&str, Sense, f64, Powers)] = &[
    ("km kms kilometre kilometres kilometer kilometers quilometro quilometros", Sure, 1e3, LENGTH),
    ("metre metres meter meters metro metros", Sure, 1.0, LENGTH),
    ("m mts", Short, 1.0, LENGTH),
    ("cm", Short, 0.01, LENGTH),
    ("mm", Short, 0.001, LENGTH),
    ("mile miles milha milhas", Sure, 1609.344, LENGTH),
    ("mi", Short, 1609.344, LENGTH),
    ("ft foot feet pes", Sure, 0.3048, LENGTH),
    ("kft", Sure, 304.8, LENGTH),
    ("yd yds yard yards", Short, 0.9144, LENGTH),
    ("inch inches", Short, 0.0254, LENGTH),
    ("seconds segundos secs", Sure, 1.0, TIME),
    ("s sec seg", Short, 1.0, TIME),
    ("ms", Short, 0.001, TIME),
    ("second segundo", Calendar, 1.0, TIME),
    ("minutes minutos mins", Sure, 60.0, TIME),
    ("min minute minuto", Short, 60.0, TIME),
    ("hours horas hrs manhours", Sure, HOUR, TIME),
    ("h hr hs", Short, HOUR, TIME),
    ("hour hora", Calendar, HOUR, TIME),
    ("days dias", Sure, 24.0 * HOUR, TIME),
    ("d", Short, 24.0 * HOUR, TIME),
    ("day dia", Calendar, 24.0 * HOUR, TIME),
    ("weeks semanas wks", Sure, 168.0 * HOUR, TIME),
    ("wk", Short, 168.0 * HOUR, TIME),
    ("week semana", Calendar, 168.0 * HOUR, TIME),
    ("months meses", Sure, YEAR / 12.0, TIME),
    ("mo mos mth mths", Short, YEAR / 12.0, TIME),
    ("month mes", Calendar, YEAR / 12.0, TIME),
    ("quarter trimestre", Calendar, YEAR / 4.0, TIME),
    ("years anos yrs", Sure, YEAR, TIME),
    ("y yr a annum", Short, YEAR, TIME),
    ("year ano", Calendar, YEAR, TIME),
    ("annual annually yearly anual", Calendar, 1.0 / YEAR, FREQUENCY),
    ("quarterly trimestral", Calendar, 4.0 / YEAR, FREQUENCY),
    ("monthly mensal", Calendar, 12.0 / YEAR, FREQUENCY),
    ("weekly semanal", Calendar, 1.0 / (168.0 * HOUR), FREQUENCY),
    ("daily diario diaria", Calendar, 1.0 / (24.0 * HOUR), FREQUENCY),
    ("w watt watts", Short, 1.0, POWER),
    ("kw kilowatt kilowatts", Sure, 1e3, POWER),
    ("mw mwe mwmed mwm megawatt megawatts", Sure, 1e6, POWER),
    ("gw gigawatt gigawatts", Sure, 1e9, POWER),
    ("hp", Short, 745.699_872, POWER),
    ("wh", Short, HOUR, ENERGY),
    ("kwh", Sure, 1e3 * HOUR, ENERGY),
    ("mwh", Sure, 1e6 * HOUR, ENERGY),
    ("gwh", Sure, 1e9 * HOUR, ENERGY),
    (
        "usd brl eur gbp cad aud nzd nok sek dkk chf jpy inr zar mxn dollar dollars reais euro euros",
        Sure,
        1.0,
        MONEY,
    ),
    ("kusd kbrl keur kgbp knok ksek", Sure, 1e3, MONEY),
    ("musd mbrl meur mgbp mnok msek", Sure, 1e6, MONEY),
    ("cent cents centavos pence", Sure, 0.01, MONEY),
    ("c ct p", Short, 0.01, MONEY),
    ("thousand thousands milhares", Sure, 1e3, NONE),
    ("k mil", Short, 1e3, NONE),
    ("million millions milhao milhoes", Sure, 1e6, NONE),
    ("mn mio", Short, 1e6, NONE),
    ("percent pct percentage percentual", Sure, 0.01, NONE),
    ("permille", Sure, 0.001, NONE),
    ("pu fraction ratio count", Short, 1.0, NONE),
    ("kva mva kvar mvar kv amps amperes btu mmbtu gj", Sure, 1.0, FOREIGN),
    ("va var v amp cycles operations spans kg deg", Short, 1.0, FOREIGN),
];

const NOUNS: &str = "failure failures fault faults f falha falhas event events occ interruption \
    interruptions int outage outages customer customers cust cliente clientes consumidor \
    consumidores unit units unidade asset each ea job visit crew man person line circuit";
const FILLERS: &str = "in em x r us of no num number n qty qtd decimal avg average mean medio \
    media total real nominal net";

/// Lower-case words and numbers, with signs spelt out: `k$/100km` gives `k usd per 100 km`.
pub fn tokens(text: &str) -> Vec<String> {
    let text = text
        .replace("p.u.", "pu")
        .replace("^-1", " inverse ")
        .replace("\u{207b}\u{b9}", " inverse ");
    let (mut spelt, mut previous) = (String::new(), ' ');
    let mut letters = text.chars().peekable();
    while let Some(letter) = letters.next() {
        match letter {
            '$' | '€' | '£' | '¥' => spelt.push_str(" usd "),
            '¢' => spelt.push_str(" cents "),
            '%' => spelt.push_str(" percent "),
            '‰' => spelt.push_str(" permille "),
            '/' => spelt.push_str(" per "),
            '×' => spelt.push_str(" x "),
            // The marks of 1,000, and the plural of 000s.
            ',' | '.' if previous.is_ascii_digit() && letters.peek() == Some(&'0') => continue,
            's' if spelt.ends_with("000") => continue,
            _ if letter.is_ascii_digit() != previous.is_ascii_digit() => {
                spelt.extend([' ', letter])
            }
            _ => spelt.push(letter),
        }
        previous = letter;
    }
    // The capital of kW does not begin another word.
    let mut joined: Vec<String> = Vec::new();
    for word in words(&spelt) {
        match joined.last_mut() {
            Some(last) if last == "k" && ["w", "wh", "v", "va", "var", "m"].contains(&&*word) => {
                last.push_str(&word)
            }
            _ => joined.push(word),
        }
    }
    joined
}

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// None for a word that has no place in a unit.
pub fn sense(word: &str) -> Option<Sense> {
    match word {
        "per" | "por" => Some(Sense::Per),
        "inverse" => Some(Short),
        _ if word.bytes().all(|byte| byte.is_ascii_digit()) => Some(Short),
        _ if is_in(NOUNS, word) => Some(Sense::Noun),
        _ if is_in(FILLERS, word) => Some(Sense::Filler),
        _ => UNITS.iter().find(|(words, ..)| is_in(words, word)).map(|(_, sense, ..)| *sense),
    }
}

/// A size and a dimension.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Unit {
    pub size: f64,
    pub powers: Powers,
    /// Hours a year have one, though their powers cancel. Thousands have none.
    pub has_dimension: bool,
    pub percents: u8,
    /// Not so for words that only say what is counted.
    pub is_stated: bool,
}

impl Unit {
    const ONE: Self =
        Self { size: 1.0, powers: NONE, has_dimension: false, percents: 0, is_stated: false };

    fn new(size: f64, powers: Powers) -> Self {
        let percents = u8::from(powers == NONE && size < 1.0);
        Self { size, powers, has_dimension: powers != NONE, percents, is_stated: true }
    }

    pub fn seconds(size: f64) -> Self {
        Self::new(size, TIME)
    }

    pub fn is_physical(&self) -> bool {
        [LENGTH, TIME, POWER].contains(&self.powers)
    }

    pub fn times(self, other: Self) -> Self {
        Self {
            size: self.size * other.size,
            powers: std::array::from_fn(|at| self.powers[at].saturating_add(other.powers[at])),
            has_dimension: self.has_dimension || other.has_dimension,
            percents: self.percents.saturating_add(other.percents),
            is_stated: self.is_stated || other.is_stated,
        }
    }

    fn inverse(self) -> Self {
        Self { size: self.size.recip(), powers: self.powers.map(i8::saturating_neg), ..self }
    }

    /// Whether it says again all that `other` says.
    pub fn covers(&self, other: &Self) -> bool {
        match other.has_dimension {
            true => {
                self.has_dimension
                    && (self.powers == NONE
                        || self
                            .powers
                            .iter()
                            .zip(other.powers)
                            .all(|(own, its)| its == 0 || *own != 0))
            }
            false => {
                self.size != 1.0
                    && (other.percents > 0) == (self.percents > 0)
                    && (!self.has_dimension || self.powers == MONEY || self.percents > 0)
            }
        }
    }
}

/// The unit that some words make. `own` is that of the field, which settles what `m` stands for.
/// None if a word is no part of any unit.
pub fn product(words: &[String], own: Option<Unit>) -> Option<Unit> {
    let find = |word: &str| {
        UNITS
            .iter()
            .find(|(words, ..)| is_in(words, word))
            .map(|(_, _, size, powers)| Unit::new(*size, *powers))
    };
    let powers_at =
        |place: usize| words.get(place).and_then(|word| find(word)).map(|unit| unit.powers);
    let own_time = own.filter(|own| own.powers == TIME).map(|own| own.size);
    let (mut whole, mut last, mut is_below, mut skips) = (Unit::ONE, Unit::ONE, false, false);
    for (place, word) in words.iter().enumerate() {
        let is_by_money = [place.wrapping_sub(1), place + 1].map(powers_at).contains(&Some(MONEY));
        let unit = match (word.as_str(), sense(word)?) {
            _ if std::mem::take(&mut skips) => continue,
            (_, Sense::Noun | Sense::Filler) => continue,
            (_, Sense::Per) => {
                is_below = true;
                continue;
            }
            ("inverse", _) => last.inverse().times(last.inverse()),
            ("m" | "mm" | "mi", _) if is_by_money && !is_below => Unit::new(1e6, NONE),
            ("m", _) if own_time.is_some_and(|size| size <= HOUR) => Unit::seconds(60.0),
            ("w", _) if own_time.is_some() => Unit::seconds(168.0 * HOUR),
            ("a", _) if !is_below && own_time.is_none() => Unit::new(1.0, FOREIGN),
            (digits, _) if digits.starts_with(|letter: char| letter.is_ascii_digit()) => {
                // "15 min" is the step of a series, and "2023" the year of some prices.
                skips = !is_below && powers_at(place + 1) == Some(TIME) && digits != "1000";
                match digits.parse::<f64>().ok()? {
                    0.0 => Unit::new(10.0_f64.powi(digits.len().min(12) as i32), NONE),
                    number if is_below || (!skips && number.log10().fract() == 0.0) => {
                        Unit::new(number, NONE)
                    }
                    _ => continue,
                }
            }
            _ => find(word)?,
        };
        // Money and percentages are never what something is divided by.
        is_below &= unit.powers != MONEY
            && unit.percents == 0
            && (unit.has_dimension || powers_at(place + 1) != Some(MONEY));
        // "US$ dollars" is still one currency.
        if unit.powers != MONEY || whole.powers[3] == 0 {
            whole = whole.times(if is_below { unit.inverse() } else { unit });
        }
        last = unit;
    }
    Some(whole)
}
