//! What in a heading speaks for a field, or against it.

use crate::import::read::spelling::{folded, names, nearest, words};
use crate::model::table::{Field, Kind};

/// Words are separated by spaces. One that ends in `*` matches any word that begins so.
struct Clues {
    /// None for any table that has the field.
    kind: Option<Kind>,
    field: &'static str,
    /// A heading needs one of these.
    needs: &'static str,
    /// Each of these makes it likelier.
    helps: &'static str,
    /// Any of these rules it out.
    bars: &'static str,
}

const fn clues(
    kind: Option<Kind>,
    field: &'static str,
    needs: &'static str,
    helps: &'static str,
    bars: &'static str,
) -> Clues {
    Clues { kind, field, needs, helps, bars }
}

const CUSTOMERS: &str = "cust* client* consum* ucs meters premises accounts";
const NAMES: &str = "name id number no num code ref nome codigo";
const NOT_A_NAME: &str =
    "type class length voltage kv count date time status customers to from other backup parent";
const OUTAGES: Option<Kind> = Some(Kind::Outages);
const LIFETIMES: Option<Kind> = Some(Kind::Lifetimes);

/// The first that fits a field is used.
const CLUES: &[Clues] = &[
    clues(
        None,
        "start",
        "start* beg* out off from inic* onset occur* trip* lost fail* interrupt*",
        "actual",
        "end* restor* fim clos* clear* back resol* return* finish* restab* crew repair* dispatch*",
    ),
    clues(
        None,
        "end",
        "end* restor* in on to finish* fim term* restab* clos* clear* back resol* return* energi*",
        "actual full final",
        "start* beg* crew dispatch* first partial",
    ),
    clues(
        OUTAGES,
        "customers",
        CUSTOMERS,
        "affect* afet* interr* out off impact* lost without ating*",
        "serv* atend* connected base system circuit feeder restored remaining calls id name type",
    ),
    clues(OUTAGES, "served", "served atendidos connected", CUSTOMERS, "feeder circuit"),
    clues(OUTAGES, "customer_minutes", "cmi cml chi cust* client*", "", ""),
    clues(
        OUTAGES,
        "minutes",
        "durat* durac* dur length elapsed downtime minutes mins hours hrs",
        "outage total",
        "cust* client* crew response travel repair",
    ),
    clues(OUTAGES, "cause", "cause* causa* reason", "category description", "id"),
    clues(OUTAGES, "planned", "plan* unplan* sched* unsched* program*", "", ""),
    clues(OUTAGES, "excluded", "exclu* expurg*", "", ""),
    clues(
        None,
        "customers",
        CUSTOMERS,
        "served total number count",
        "affect* interr* out off impact* lost id name type",
    ),
    clues(None, "feeder", "feeder* circuit* ckt fdr aliment*", NAMES, NOT_A_NAME),
    clues(None, "section", "section* secao trecho", NAMES, "type length parent upstream count"),
    clues(None, "parent", "parent upstream pai montante", "", ""),
    clues(None, "equipment", "equip* asset* tag", NAMES, NOT_A_NAME),
    clues(None, "type", "type class category tipo", "equip* asset*", "outage work action"),
    clues(None, "unit", "unit generator gen duid", NAMES, NOT_A_NAME),
    clues(None, "line", "line linha circuit", NAMES, NOT_A_NAME),
    clues(None, "system", "system sistema subsistema region zone", NAMES, NOT_A_NAME),
    clues(None, "quantity", "length len quantit* qty comprim* extens* miles km feet ft", "", ""),
    clues(
        None,
        "length_km",
        "length len comprim* extens* miles km",
        "total",
        "overhead underground oh ug",
    ),
    clues(None, "demand_kw", "demand* load carga kw mw", "mean average avg", "factor"),
    clues(None, "mw", "load demand* carga mw consumption", "actual total system", "factor"),
    clues(None, "capacity_mw", "capacit* rating rated nameplate pmax potencia", "", "factor"),
    clues(
        None,
        "failure_rate",
        "lambda rate taxa failures faults falhas",
        "fail* fault* falha*",
        "new repair interest base discount cost* count number between",
    ),
    clues(None, "repair_hours", "repair* mttr repar*", "", "cost* custo rate"),
    clues(None, "installed", "install* instal* commission* built vintage", "", "cost* capacity"),
    clues(None, "retired", "retire* decommission* removed scrapped", "", ""),
    clues(
        None,
        "corrective_cost",
        "cost* custo price",
        "correct* fail* repair*",
        "prevent* inspect*",
    ),
    clues(None, "cost", "cost* custo price preco", "", "correct* fail*"),
    clues(
        LIFETIMES,
        "age",
        "age life* idade ttf years hours months",
        "fail*",
        "entry start inspect* good install*",
    ),
    clues(LIFETIMES, "failed", "fail* event censored status falh*", "", "mode cause"),
    clues(LIFETIMES, "entry_age", "entry entered trunc* entrada", "", ""),
    clues(LIFETIMES, "last_good_age", "good inspect* lower left", "", "trunc*"),
    clues(
        None,
        "count",
        "count n number num units quantit* qty weight freq*",
        "",
        "serial id asset unit",
    ),
];

/// Words that make a heading mean something else, unless the field's own names have them.
const QUALIFIERS: &str = "forecast* predict* previs* ahead peak max* min minimum medical critical life \
    residential commercial industrial saidi saifi caidi maifi dec fec previous prior report* created \
    updated modified published exported generated notif*";

/// Words that make a heading a second choice.
const WEAKENERS: &str = "estimat* expected etr planned scheduled original initial";

/// Columns that bear on the result, though no field can take them as they are: the table, the words
/// of their headings, a field that makes them idle if it has a column, and what to say.
pub const BEARINGS: &[(Kind, &str, &str, &str)] = &[
    (
        Kind::Generators,
        "count quantity qty units",
        "",
        "Each row counts as one unit: give each unit a row",
    ),
    (Kind::Outages, "count occurrences events", "", "Each row counts as one outage"),
    (
        Kind::Outages,
        "cancel* void* deleted duplicate*",
        "",
        "Every row counts: remove those that are no outages",
    ),
    (
        Kind::GeneratorOutages,
        "planned scheduled derat* type",
        "",
        "Every row counts as a full forced outage: remove the others",
    ),
    (
        Kind::Equipment,
        "status active inactive",
        "retired",
        "Every asset counts as in service, unless it has a `retired` date",
    ),
    (Kind::Equipment, "mtbf mttf", "failure_rate", "Give failure_rate, which is one over it"),
    (Kind::Types, "mtbf mttf", "failure_rate", "Give failure_rate, which is one over it"),
    (Kind::Feeders, "peak", "demand_kw", "demand_kw is the mean demand, and not the peak"),
    (Kind::Sections, "peak", "demand_kw", "demand_kw is the mean demand, and not the peak"),
    (
        Kind::Feeders,
        "overhead underground",
        "length_km",
        "length_km is the whole length: add up its parts",
    ),
    (
        Kind::Feeders,
        "saidi",
        "recorded_saidi_hours",
        "If it is the SAIDI on record, add (min) or (h) to its heading",
    ),
    (
        Kind::Ties,
        "status state normally",
        "",
        "Every row counts as an open switch that can be closed",
    ),
];

/// How many of these words are among the patterns.
pub fn count_in(patterns: &str, words: &[String]) -> usize {
    let matches = |word: &&String| {
        patterns.split(' ').any(|pattern| {
            pattern.strip_suffix('*').map_or(pattern == *word, |stem| word.starts_with(stem))
        })
    };
    words.iter().filter(matches).count()
}

fn of(kind: Option<Kind>, field: &Field) -> Option<&'static Clues> {
    CLUES
        .iter()
        .find(|clues| clues.field == field.name && clues.kind.is_none_or(|own| Some(own) == kind))
}

/// Whether a heading says that it is something other than this field.
pub fn rules_out(kind: Option<Kind>, field: &Field, heading: &str) -> bool {
    let own = words(&format!("{} {}", field.name, field.other_names));
    let mut others = words(heading);
    // As a last word, "min" is a unit.
    others.pop_if(|last| last == "min");
    let is_barred = of(kind, field).is_some_and(|clues| count_in(clues.bars, &others) > 0);
    others.retain(|word| !own.contains(word));
    is_barred || count_in(QUALIFIERS, &others) > 0
}

/// How well a heading suits a field. Zero if nothing speaks for it.
pub fn strength(kind: Option<Kind>, field: &Field, heading: &str) -> usize {
    if rules_out(kind, field, heading) {
        return 0;
    }
    let (words, plain) = (words(heading), folded(heading));
    let is_slip = |name: &str| {
        name.len() > 4
            && nearest(name, [heading]).is_some()
            && name.len().abs_diff(plain.len()) <= 2
    };
    let holds_name = field.name.len() > 4 && plain.contains(&folded(field.name));
    let by_clues = match of(kind, field) {
        Some(clues) if count_in(clues.needs, &words) > 0 => {
            2 + 2 * count_in(clues.helps, &words).min(1)
        }
        _ if holds_name => 2,
        _ => 0,
    };
    let is_misspelt = is_slip(field.name)
        || names(field.other_names)
            .any(|name| name.len() > 7 && strsim::damerau_levenshtein(&folded(name), &plain) <= 1);
    let strength = by_clues.max(if is_misspelt { 2 } else { 0 });
    strength - usize::from(strength > 0 && count_in(WEAKENERS, &words) > 0)
}

/// Whether nothing speaks for a heading, or something says that it is not the actual figure.
pub fn is_second_choice(kind: Option<Kind>, field: &Field, heading: &str) -> bool {
    strength(kind, field, heading) == 0 || count_in(WEAKENERS, &words(heading)) > 0
}

/// Whether a heading has both what a field needs and what makes it likelier, as "Customers off" has.
pub fn is_strong(kind: Option<Kind>, field: &Field, heading: &str) -> bool {
    strength(kind, field, heading) >= 4
}
