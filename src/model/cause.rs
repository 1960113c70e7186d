//! Classes of cause, and the rules that put a cause, as a utility wrote it, into one.

use std::fmt;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    clap::ValueEnum,
)]
#[serde(rename_all = "snake_case")]
pub enum CauseClass {
    Vegetation,
    Equipment,
    Weather,
    Animal,
    #[value(aliases = ["third party", "third_party"])]
    ThirdParty,
    Planned,
    Unknown,
    Other,
}

impl CauseClass {
    pub fn name(self) -> &'static str {
        match self {
            Self::Vegetation => "vegetation",
            Self::Equipment => "equipment",
            Self::Weather => "weather",
            Self::Animal => "animal",
            Self::ThirdParty => "third party",
            Self::Planned => "planned",
            Self::Unknown => "unknown",
            Self::Other => "other",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        clap::ValueEnum::from_str(name, true).ok()
    }
}

impl fmt::Display for CauseClass {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// Tried in this order, so that a tree blown down by wind is vegetation, and a transformer struck
/// by lightning is weather.
pub const BUILT_IN_RULES: &[(CauseClass, &str)] = &[
    (
        CauseClass::Planned,
        "planned, scheduled, sched, prearranged, pre arranged, programad*, prog, planejad*",
    ),
    (
        CauseClass::Vegetation,
        "veg, vege, veget*, vegt, vgt, tree, trees, limb, limbs, tree branch*, fallen branch*, \
         broken branch*, branches, vine, vines, palm, frond*, bamboo, foliage, overgrow*, arv, \
         arvor*, galho*, bambu*, eucalipto*, palmeira*, coqueiro*",
    ),
    (
        CauseClass::Animal,
        "animal, animals, anim, anml, wildlife, bird*, avian, squirrel*, sqrl, snake*, raccoon*, \
         rodent*, rat, rats, possum*, opossum*, nest, insect*, animais, ave, aves, passaro*, \
         inseto*, abelha*, cobra, macaco*, gamba, ninho*, fauna",
    ),
    (CauseClass::Other, "public appeal*, public safety, load shed*, fuel supply"),
    (CauseClass::Equipment, "arrester*, arrestor*, para raio*"),
    (
        CauseClass::Weather,
        "weather, wx, wthr, storm*, thunderstorm*, tstorm*, windstorm*, lightning, ltng, lghtng, \
         ltg, wind, winds, ice, icing, snow*, sleet, hail, rain, flood*, hurricane*, tornado*, \
         heat, descarga* atm*, desc atm*, raio, raios, vento*, vendaval, temporal, tempestade*, \
         chuva*, granizo, inundac*, enchente*, clima*",
    ),
    (
        CauseClass::ThirdParty,
        "third party, 3rd party, 3rd pty, vehic*, veh, mva, car, truck, aircraft, dig in, digin, \
         excavat*, vandal*, theft, gunshot, balloon*, kite*, foreign object*, public, customer \
         equip*, contractor*, terceiro*, terc, abalro*, veiculo*, colisao, furto, roubo, pipa*, \
         objeto na rede, clandestin*, dug, digging, attack*, sabotag*, cyber*, tamper*, \
         suspicious, shooting, arson, customer s equip*, customers equip*, object on, industrial \
         accident, traffic, crash*, collision*, crane*, escavac*, sabotagem",
    ),
    (
        CauseClass::Other,
        "falha operacional, erro, error, overload*, sobrecarga, fire, wildfire, queimada*, \
         incendio",
    ),
    (
        CauseClass::Equipment,
        "equip*, eqp, eqpt, eqmt, eq, material, transformer*, xfmr, xfr, cable*, conductor*, \
         insulator*, connector*, splice*, jumper*, pole, crossarm*, cutout*, fuse*, breaker*, \
         recloser*, regulator*, wire down, corros*, deteriorat*, trafo*, transformador*, cabo*, \
         condutor*, isolador*, conector*, conexao, poste*, cruzeta*, fusivel, disjuntor*, \
         religador*",
    ),
    (
        CauseClass::Unknown,
        "unknown, unk, unkn, unkwn, undetermined, undet, unidentified, unclassified, not found, \
         no cause, not determined, nao identif*, nao ident, nao classific*, nao determinad*, \
         desconhecid*, indeterminad*, ignorad*, \
         investigat*, no known, not known, pending, tbd, em analise, em apuracao",
    ),
    (CauseClass::Weather, "environmental"),
    (
        CauseClass::Equipment,
        "substation*, subestac*, switchgear, switch, bushing*, capacitor*, relay*, busbar*, \
 circuit fail*, circuit fault*, line fail*, transmission fail*, transmission fault*, defect*, defeito*, \
 malfunction*, breakdown",
    ),
    (
        CauseClass::Other,
        "emergen*, unplanned, unscheduled, forced, nao programad*, nao prog, lack of, falta de",
    ),
    (CauseClass::Planned, "maintenance, maint, manutencao, manut"),
];

/// A phrase that follows one of these does not match: "não programada" is not planned.
const NEGATIONS: [&str; 6] = ["not", "non", "un", "nao", "n", "sem"];

/// Causes written as free text are all different, and remembering them would only fill memory.
const MOST_REMEMBERED: usize = 100_000;

/// A cause that holds these words, together and in this order, is of this class.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CauseRule {
    /// In lower case without accents. One that ends in `*` matches any word that begins so.
    words: Vec<String>,
    pub class: CauseClass,
    pub is_built_in: bool,
}

impl CauseRule {
    /// None if the phrase has no letter or digit.
    pub fn new(phrase: &str, class: CauseClass) -> Option<Self> {
        let phrase = plain(phrase);
        let words =
            words_of(&phrase, |letter| letter == '*').map(|word| word.trim_start_matches('*'));
        let words: Vec<String> =
            words.filter(|word| !word.is_empty()).map(str::to_string).collect();
        (!words.is_empty()).then_some(Self { words, class, is_built_in: false })
    }

    pub fn phrase(&self) -> String {
        self.words.join(" ")
    }

    fn begins(&self, words: &[&str]) -> bool {
        let same = |(pattern, word): (&String, &&str)| {
            pattern.strip_suffix('*').map_or(pattern == word, |stem| word.starts_with(stem))
        };
        self.words.len() <= words.len() && self.words.iter().zip(words).all(same)
    }
}

fn plain(text: &str) -> String {
    deunicode::deunicode(text).to_ascii_lowercase()
}

fn words_of(plain: &str, is_kept: impl Fn(char) -> bool) -> impl Iterator<Item = &str> {
    plain
        .split(move |letter: char| !letter.is_ascii_alphanumeric() && !is_kept(letter))
        .filter(|word| !word.is_empty())
}

/// The user's rules, then the built-in ones. Each distinct cause is classed once.
#[derive(Debug, Clone)]
pub struct Classifier {
    rules: Vec<CauseRule>,
    /// The places of the rules that begin with each letter, since free text is classed row by row.
    by_initial: FxHashMap<u8, Vec<usize>>,
    seen: FxHashMap<String, CauseClass>,
}

impl Classifier {
    pub fn new(mut rules: Vec<CauseRule>) -> Self {
        for (class, phrases) in BUILT_IN_RULES {
            let built_in = phrases.split(',').filter_map(|phrase| CauseRule::new(phrase, *class));
            rules.extend(built_in.map(|rule| CauseRule { is_built_in: true, ..rule }));
        }
        let mut by_initial: FxHashMap<u8, Vec<usize>> = FxHashMap::default();
        for (place, rule) in rules.iter().enumerate() {
            by_initial.entry(rule.words[0].as_bytes()[0]).or_default().push(place);
        }
        Self { rules, by_initial, seen: FxHashMap::default() }
    }

    pub fn rules(&self) -> &[CauseRule] {
        &self.rules
    }

    /// The first rule that matches.
    pub fn rule_for(&self, cause: &str) -> Option<&CauseRule> {
        let cause = plain(cause);
        let words: Vec<&str> = words_of(&cause, |_| false).collect();
        let first_from = |start: usize| {
            let places = self.by_initial.get(&words[start].as_bytes()[0])?;
            places.iter().copied().find(|place| self.rules[*place].begins(&words[start..]))
        };
        let starts =
            (0..words.len()).filter(|start| *start == 0 || !NEGATIONS.contains(&words[start - 1]));
        starts.filter_map(first_from).min().map(|place| &self.rules[place])
    }

    /// An outage marked as planned is planned, whatever its cause.
    pub fn class(&mut self, cause: Option<&str>, is_marked_planned: bool) -> CauseClass {
        if is_marked_planned {
            return CauseClass::Planned;
        }
        let cause = cause.unwrap_or_default();
        if let Some(class) = self.seen.get(cause) {
            return *class;
        }
        let unmatched = if cause.contains(char::is_alphanumeric) {
            CauseClass::Other
        } else {
            CauseClass::Unknown
        };
        let class = self.rule_for(cause).map_or(unmatched, |rule| rule.class);
        if self.seen.len() < MOST_REMEMBERED {
            self.seen.insert(cause.to_string(), class);
        }
        class
    }
}
