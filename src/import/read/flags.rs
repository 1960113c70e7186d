//! Yes and no: as words, letters and numbers, and under headings that ask the opposite.

use super::numbers::{self, Number};
use super::spelling::{folded, names, words};

const YES: &str = "yes, y, true, t, x, sim, s, si, verdadeiro, v";
const NO: &str = "no, n, false, f, não, falso";
const NEGATIONS: [&str; 5] = ["not", "non", "no", "nao", "un"];

/// What belongs to one flag alone.
struct Vocabulary {
    field: &'static str,
    yes: &'static str,
    no: &'static str,
    /// Headings under which "yes" means no.
    opposites: &'static str,
}

const VOCABULARIES: &[Vocabulary] = &[
    Vocabulary {
        field: "planned",
        yes: "planned, plan, p, scheduled, sched, prearranged, programada, programado, planejada",
        no: "unplanned, u, np, unscheduled, forced, fault, auto, automatic, emergency, acidental, \
             emergencial, forçada, intempestiva",
        opposites: "unplanned, is unplanned, not planned, unscheduled, forced, is forced, não \
                    programada, não programado",
    },
    Vocabulary {
        field: "failed",
        yes: "failed, failure, fail, dead, died, broken, falha, falhou",
        no: "censored, censoring, censor, cens, c, active, suspended, suspension, susp, working, running, operating, service, \
             survived, surviving, survivor, alive, ok, censurado, censura, suspenso",
        opposites: "censored, is censored, right censored, cens, censor, suspended, suspension, \
                    survived, surviving, alive, working, still working, in service, still in \
                    service, running, not failed, censurado, censura",
    },
    Vocabulary {
        field: "excluded",
        yes: "excluded, exclude, expurgada, expurgado",
        no: "included, include, houve",
        opposites: "included, is included, include, counted, reportable, not excluded, incluída",
    },
];

fn vocabulary(field: &str) -> Option<&'static Vocabulary> {
    VOCABULARIES.iter().find(|vocabulary| vocabulary.field == field)
}

fn is_in(list: &str, word: &str) -> bool {
    names(list).any(|name| folded(name) == word)
}

/// The headings that ask the opposite of this flag.
pub fn opposites(field: &str) -> impl Iterator<Item = &'static str> {
    names(vocabulary(field).map_or("", |vocabulary| vocabulary.opposites))
}

/// What a text says in the flag's own words, such as "Forced outage". None if it says both.
pub fn in_own_words(field: &str, text: &str) -> Option<bool> {
    let (vocabulary, words) = (vocabulary(field)?, words(text));
    if field == "excluded" && folded(text) == "naohouveexpurgo" {
        return Some(false);
    }
    let mut said =
        words.iter().enumerate().filter(|(_, word)| word.len() > 2 || words.len() == 1).filter_map(
            |(place, word)| {
                let is_negated = place > 0 && NEGATIONS.contains(&words[place - 1].as_str());
                let sides = [vocabulary.yes, vocabulary.no].map(|list| is_in(list, word));
                sides.contains(&true).then_some(sides[0] != is_negated)
            },
        );
    let first = said.next()?;
    said.all(|other| other == first).then_some(first)
}

/// Whether "yes" under this heading means no.
pub fn is_opposite(field: &str, heading: &str) -> bool {
    // A heading may explain its values, as "status (0 = censored)" does.
    let (name, legend) = heading.split_once(['(', '[']).unwrap_or((heading, ""));
    let explained = legend.split([',', ';', '/']).find_map(|part| {
        let (value, meaning) = part.split_once(['=', ':'])?;
        Some(plain(value.trim())? != in_own_words(field, meaning)?)
    });
    explained.unwrap_or_else(|| {
        opposites(field).any(|opposite| folded(opposite) == folded(name))
            || in_own_words(field, name) == Some(false)
    })
}

/// Whether authors use this heading both ways round, and it does not explain itself.
pub fn is_open_to_doubt(field: &str, heading: &str) -> bool {
    let is_vague =
        |word: &String| ["status", "state", "cens", "censor", "censoring"].contains(&&**word);
    field == "failed" && !heading.contains('=') && words(heading).iter().any(is_vague)
}

/// Yes or no, in words that answer any question.
fn plain(text: &str) -> Option<bool> {
    match numbers::read(text) {
        Some(Number::Sure(number, _) | Number::Either { if_decimal: number, .. }) => {
            (number == 0.0 || number == 1.0).then_some(number == 1.0)
        }
        None if text.starts_with('-') => None,
        None => [(YES, true), (NO, false)]
            .into_iter()
            .find(|(list, _)| is_in(list, &folded(text)))
            .map(|(_, is_yes)| is_yes),
    }
}

/// What a cell says of the flag.
pub fn answer(field: &str, text: &str, is_opposite: bool) -> Option<bool> {
    plain(text).map(|is_yes| is_yes != is_opposite).or_else(|| in_own_words(field, text))
}

/// F is false or a failure, and S is "sim" or a suspension.
pub fn is_two_faced(field: &str, text: &str) -> bool {
    field == "failed" && (text.eq_ignore_ascii_case("f") || text.eq_ignore_ascii_case("s"))
}

/// Whether F and S stand for failure and suspension, to judge by the heading and by all else that
/// the column says. None if there is no telling.
pub fn are_life_codes(heading: &str, column: &[String]) -> Option<bool> {
    let says = |list: &str| column.iter().any(|text| is_in(list, &folded(text)));
    let has_own_words = column.iter().any(|text| in_own_words("failed", text).is_some());
    match (says("f"), says("s")) {
        (true, false) if says("t, true, v, verdadeiro") => Some(false),
        (false, true) if says("n, não, no") => Some(false),
        (true, true) => (!says("t, true, v, n, não")).then_some(true),
        _ => (has_own_words || ["fs", "fors", "state", "status"].contains(&&*folded(heading)))
            .then_some(true),
    }
}
