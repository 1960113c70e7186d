//! `causes`: how causes are classed, and the user's own rules.

use clap::Args;

use super::History;
use super::notes::on_further_causes;
use crate::error::{Error, Result};
use crate::model::cause::{BUILT_IN_RULES, CauseClass, CauseRule, Classifier};
use crate::model::outage::{OutageSummary, Tally};
use crate::operations::{Context, Effect, Operation};
use crate::report::{Block, Column, Format, Report, Table};
use crate::row;
use crate::words::counted;

/// One cause as written.
struct Classed<'a> {
    cause: &'a str,
    is_marked_planned: bool,
    class: CauseClass,
    outages: u64,
}

/// The commonest first.
fn class_each<'a>(summary: &'a OutageSummary, classifier: &mut Classifier) -> Vec<Classed<'a>> {
    let causes = summary.each_cause().map(|(cause, is_marked_planned, years)| Classed {
        cause,
        is_marked_planned,
        class: classifier.class(Some(cause), is_marked_planned),
        outages: years.values().map(Tally::rows).sum(),
    });
    let mut causes: Vec<Classed> = causes.collect();
    causes.sort_by_key(|one| (std::cmp::Reverse(one.outages), one.cause, one.is_marked_planned));
    causes
}

fn titled(title: &str, summary: &OutageSummary) -> Report {
    Report { warnings: on_further_causes(summary).into_iter().collect(), ..Report::new(title) }
}

fn own_rules(classifier: &Classifier) -> impl Iterator<Item = &CauseRule> {
    classifier.rules().iter().filter(|rule| !rule.is_built_in)
}

#[derive(Args)]
pub struct List {
    /// Only the causes of this class
    #[arg(long, value_name = "CLASS", ignore_case = true)]
    class: Option<CauseClass>,
}

impl Operation for List {
    const NAME: &'static str = "causes list";
    const EFFECT: Effect = Effect::Reads;
    const ABOUT: &'static str =
        "Show each cause in the history, its class, and the rule that put it there";
    const EXAMPLES: &'static [&'static str] =
        &["gridkeep causes list", "gridkeep causes list --class other"];

    fn run(self, context: &Context) -> Result<Report> {
        let History { store, summary, .. } = History::open(context)?;
        let mut classifier = store.classifier()?;
        let is_chosen = |class: CauseClass| self.class.is_none_or(|chosen| chosen == class);
        let causes = class_each(&summary, &mut classifier);
        let reason = |one: &Classed| match classifier.rule_for(one.cause) {
            _ if one.is_marked_planned => Some("(marked planned)".to_string()),
            Some(rule) if !rule.is_built_in => Some(format!("{} (yours)", rule.phrase())),
            rule => rule.map(CauseRule::phrase),
        };
        let rows = causes.iter().filter(|one| is_chosen(one.class));
        let rows =
            rows.map(|one| row![one.class.name(), one.outages, one.cause, reason(one)]).collect();
        let outages = Column::new("outages", "outages", Format::Count);
        let columns =
            vec![Column::text("class"), outages, Column::text("cause"), Column::text("rule")];

        let rules = |rows| Table::new(vec![Column::text("class"), Column::text("words")], rows);
        let own = own_rules(&classifier).filter(|rule| is_chosen(rule.class));
        let own = rules(own.map(|rule| row![rule.class.name(), rule.phrase()]).collect());
        let built_in = BUILT_IN_RULES.iter().filter(|(class, _)| is_chosen(*class)).flat_map(
            |(class, phrases)| {
                let phrases: Vec<&str> = phrases.split(", ").collect();
                phrases
                    .chunks(5)
                    .map(|some| row![class.name(), some.join(", ")])
                    .collect::<Vec<_>>()
            },
        );
        Ok(titled("Causes", &summary)
            .with(Block::table("As written", Table::new(columns, rows)).key("rows"))
            .with(Block::table("Your rules", own).key("rules").caption(
                "Tried first, from the top. Add one with `gridkeep causes add WORDS CLASS`",
            ))
            .with(
                Block::table("Built in", rules(built_in.collect()))
                    .key("built_in_rules")
                    .caption("Tried next, from the top. A * stands for the rest of a word")
                    .detail(),
            ))
    }
}

fn rule(words: &str, class: CauseClass) -> Result<CauseRule> {
    CauseRule::new(words, class).ok_or_else(|| {
        Error::input(format!("\"{words}\" has no letter or digit"))
            .hint("Give words that occur in a cause")
    })
}

/// Lists the causes whose class differs from that which `before` gave them.
fn effect(title: String, mut before: Classifier, context: &Context) -> Result<Report> {
    let History { store, summary, .. } = History::open(context)?;
    let causes = class_each(&summary, &mut store.classifier()?);
    let with_old =
        causes.iter().map(|one| (one, before.class(Some(one.cause), one.is_marked_planned)));
    let moved: Vec<_> = with_old.filter(|(one, old)| one.class != *old).collect();
    let outages: u64 = moved.iter().map(|(one, _)| one.outages).sum();
    let count = Column::new("outages", "outages", Format::Count);
    let columns = vec![
        Column::text("was"),
        Column::new("class", "now", Format::Text),
        count,
        Column::text("cause"),
    ];
    let rows = moved
        .iter()
        .map(|(one, old)| row![old.name(), one.class.name(), one.outages, one.cause])
        .collect();
    let block = Block::table("Changes", Table::new(columns, rows)).key("rows");
    Ok(titled(&title, &summary)
        .with_json("changed", outages)
        .with(block.caption(format!("{} changed class", counted(outages as usize, "outage")))))
}

#[derive(Args)]
pub struct Add {
    /// Whole words, together and in this order. Case and accents do not matter, and a * ends a
    /// word in any way
    #[arg(value_name = "WORDS")]
    words: String,
    /// The class of every cause that holds them
    #[arg(value_name = "CLASS", ignore_case = true)]
    class: CauseClass,
}

impl Operation for Add {
    const NAME: &'static str = "causes add";
    const ABOUT: &'static str = "Class the causes that hold some words, ahead of every other rule";
    const EXAMPLES: &'static [&'static str] =
        &["gridkeep causes add 'code 41' vegetation", "gridkeep causes add 'overload*' equipment"];

    fn run(self, context: &Context) -> Result<Report> {
        let rule = rule(&self.words, self.class)?;
        let store = context.write()?;
        let before = store.classifier()?;
        store.add_cause_rule(&rule)?;
        effect(
            format!("Causes that hold \"{}\" are classed as {}", rule.phrase(), rule.class),
            before,
            context,
        )
    }
}

#[derive(Args)]
pub struct Remove {
    /// The words of one of your rules
    #[arg(value_name = "WORDS")]
    words: String,
}

impl Operation for Remove {
    const NAME: &'static str = "causes remove";
    const ABOUT: &'static str = "Remove one of your rules";
    const EXAMPLES: &'static [&'static str] = &["gridkeep causes remove 'code 41'"];

    fn run(self, context: &Context) -> Result<Report> {
        let rule = rule(&self.words, CauseClass::Other)?;
        let store = context.write_existing()?;
        let (before, phrase) = (store.classifier()?, rule.phrase());
        let own: Vec<String> = own_rules(&before).map(CauseRule::phrase).collect();
        if !own.contains(&phrase) {
            return Err(match before.rules().iter().any(|other| other.phrase() == phrase) {
                true => Error::input(format!(
                    "\"{phrase}\" is a built-in rule. Overrule it with `gridkeep causes add \
                     '{phrase}' CLASS`"
                )),
                false if own.is_empty() => {
                    Error::input("you have no rules of your own").hint("See `gridkeep causes list`")
                }
                false => Error::unknown("rule", &phrase, &own),
            });
        }
        store.remove_cause_rule(&rule)?;
        effect(format!("Removed the rule \"{phrase}\""), before, context)
    }
}
