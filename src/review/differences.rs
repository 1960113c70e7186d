//! What differs between plans: their jobs, their settings and their inputs.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::opening::Opened;
use super::opening::open;
use super::run::{run_title, settings_in_words};
use crate::error::Result;
use crate::report::{Block, Cell, Column, Format, Table};
use crate::report::{Role, SAVINGS};
use crate::row;
use crate::runs::Job;
use crate::runs::{Measure, StoredSettings};
use crate::store::Store;
use crate::words::counted;

/// Inputs packed larger than this are told apart by their imports alone.
const LARGEST_INPUT_TO_SEARCH: usize = 2 << 20;

/// A job's time in the first plan and in the other. With both, it has moved.
#[derive(Debug, PartialEq)]
struct Change {
    item: String,
    action: String,
    from: Option<String>,
    to: Option<String>,
}

impl Change {
    fn word(&self) -> &'static str {
        match (&self.from, &self.to) {
            (None, _) => "added",
            (_, None) => "dropped",
            _ => "moved",
        }
    }
}

fn changes(before: &[Job], after: &[Job]) -> Vec<Change> {
    let mut times: BTreeMap<(&str, &str), [Vec<&String>; 2]> = BTreeMap::new();
    for (side, jobs) in [before, after].into_iter().enumerate() {
        for job in jobs {
            times.entry((&job.item, &job.action)).or_default()[side].push(&job.when);
        }
    }
    let mut found = Vec::new();
    for ((item, action), [before, after]) in times {
        let mut left =
            before.iter().filter(|when| !after.contains(when)).map(|when| when.to_string());
        let mut came =
            after.iter().filter(|when| !before.contains(when)).map(|when| when.to_string());
        while let (from @ Some(_), to) | (from, to @ Some(_)) = (left.next(), came.next()) {
            found.push(Change { item: item.to_string(), action: action.to_string(), from, to });
        }
    }
    found
}

/// For a run that repeats an earlier one: what is different from that run's plan.
pub(super) fn since_earlier_run(store: &Store, plan: &Opened) -> Result<Vec<Block>> {
    let Some(earlier) = StoredSettings::of(&plan.run)?.after_run else { return Ok(Vec::new()) };
    let (then, now) = (store.plans_of(earlier)?, store.plans_of(plan.run.id)?);
    let same_place =
        now.iter().position(|other| other.id == plan.record.id).filter(|_| then.len() == now.len());
    let counterpart =
        same_place.map(|place| &then[place]).or_else(|| plan.study.picks(&then).pop());
    let Some(counterpart) = counterpart else { return Ok(Vec::new()) };
    let before = open(store, counterpart.id)?;
    let changes = changes(&before.plan.jobs()?, &plan.plan.jobs()?);
    let count = |word: &str| {
        let count = changes.iter().filter(|change| change.word() == word).count();
        (count > 0).then(|| format!("{} {word}", counted(count, "job")))
    };
    let mut parts: Vec<String> =
        ["dropped", "added", "moved"].into_iter().filter_map(count).collect();
    if parts.is_empty() {
        parts.push("the same jobs".to_string());
    }
    parts.extend(
        plan.study.measures.iter().take(2).filter_map(|measure| moved(measure, &before, plan)),
    );
    let sentence = format!("Against plan {}: {}.", counterpart.id, parts.join(", "));
    let line = |change: &Change| {
        row![change.word(), &change.item, &change.action, change.from.as_ref(), change.to.as_ref()]
    };
    let table = Table::new(
        ["change", "item", "action", "from", "to"].map(Column::text).to_vec(),
        changes.iter().map(line).collect(),
    );
    let listed = Block::table("Changes", table)
        .key("changes")
        .caption(format!("Against plan {}.", counterpart.id))
        .on_page(SAVINGS);
    Ok(vec![Block::text("Changed", sentence).key("changed").role(Role::Summary), listed])
}

/// "cost 1,200 higher". Nothing if the difference is too small to be written.
pub(super) fn moved(measure: &Measure, before: &Opened, after: &Opened) -> Option<String> {
    let [before, after] =
        [before, after].map(|plan| plan.record.figures.get(measure.key)?.as_f64());
    let difference = after? - before?;
    let amount = measure.format.number(difference.abs());
    let way = if difference > 0.0 { "higher" } else { "lower" };
    (amount != measure.format.number(0.0) && difference.abs() > 1e-12 * before?.abs())
        .then(|| format!("{} {amount} {way}", measure.label))
}

/// The counts of changes, and then the changes themselves.
pub(super) fn jobs(plans: &[Opened]) -> Result<[Block; 2]> {
    let first = plans[0].plan.jobs()?;
    let mut counts =
        vec![row![plans[0].record.id, first.len(), Cell::Empty, Cell::Empty, Cell::Empty]];
    let mut all = Vec::new();
    for plan in &plans[1..] {
        let jobs = plan.plan.jobs()?;
        let changes = changes(&first, &jobs);
        let count = |word: &str| changes.iter().filter(|change| change.word() == word).count();
        counts.push(row![
            plan.record.id,
            jobs.len(),
            count("added"),
            count("dropped"),
            count("moved")
        ]);
        all.extend(changes.into_iter().map(|change| (plan.record.id, change)));
    }
    let mut count_columns = vec![Column::text("plan")];
    count_columns.extend(
        ["jobs", "added", "dropped", "moved"].map(|key| Column::new(key, key, Format::Count)),
    );
    let columns = ["plan", "change", "item", "action", "from", "to"].map(Column::text).to_vec();
    let table = Table::computed(columns, all.len(), move |index| {
        let (plan, change) = &all[index];
        row![
            *plan,
            change.word(),
            &change.item,
            &change.action,
            change.from.as_ref(),
            change.to.as_ref()
        ]
    });
    let caption = format!("Against plan {}.", plans[0].record.id);
    Ok([
        Block::table("Jobs", Table::new(count_columns, counts))
            .key("job_counts")
            .on_page("Jobs")
            .caption(&caption),
        Block::table("Job changes", table).key("jobs").on_page("Jobs").caption(caption),
    ])
}

pub(super) fn settings(plans: &[Opened]) -> Block {
    let each: Vec<BTreeMap<String, String>> =
        plans.iter().map(|plan| settings_in_words(&plan.run).into_iter().collect()).collect();
    let names: BTreeSet<&String> = each.iter().flat_map(BTreeMap::keys).collect();
    let differing = names
        .into_iter()
        .filter(|name| each.iter().any(|settings| settings.get(*name) != each[0].get(*name)));
    let line = |name: &String| {
        std::iter::once(name.into())
            .chain(each.iter().map(|settings| settings.get(name).into()))
            .collect()
    };
    let rows: Vec<Vec<Cell>> = differing.map(line).collect();
    let mut columns = vec![Column::text("setting")];
    columns.extend(plans.iter().map(|plan| Column::text(&format!("plan_{}", plan.record.id))));
    let caption = if rows.is_empty() {
        "The settings were the same."
    } else {
        "Only the settings that differed."
    };
    Block::table("Settings", Table::new(columns, rows)).key("settings").caption(caption)
}

pub(super) fn inputs(store: &Store, plans: &[Opened]) -> Result<Block> {
    let first = &plans[0];
    let imports = |plan: &Opened| plan.run.imports();
    let calibrations =
        |plan: &Opened| store.calibrations_used(plan.run.id).map(BTreeSet::from_iter);
    let mut rows = Vec::new();
    for plan in plans[1..].iter().filter(|plan| plan.run.snapshot != first.run.snapshot) {
        let id = plan.record.id;
        for (side, one, other) in [("with", plan, first), ("without", first, plan)] {
            for import in imports(one).difference(&imports(other)) {
                rows.push(row![
                    id,
                    format!("{side} import {import}"),
                    store.import_in_words(*import)?
                ]);
            }
            for calibration in calibrations(one)?.difference(&calibrations(other)?) {
                rows.push(row![
                    id,
                    format!("{side} calibration {calibration}"),
                    run_title(&store.run(*calibration)?)
                ]);
            }
        }
        let (before, after) = (store.snapshot(&first.run)?, store.snapshot(&plan.run)?);
        if before.bytes().max(after.bytes()) > LARGEST_INPUT_TO_SEARCH {
            rows.push(row![id, "inputs", "they differ, and are too large to list"]);
            continue;
        }
        let mut found = BTreeMap::new();
        search("input", "", &before.unpack()?, &after.unpack()?, &mut found);
        // Warnings follow from the inputs, and their wording may change between versions.
        found.remove("warnings");
        for (name, (count, example)) in found {
            rows.push(row![
                id,
                name.replace('_', " "),
                if count == 1 { example } else { format!("{count} values, such as {example}") }
            ]);
        }
    }
    let caption = if rows.is_empty() {
        "The inputs were the same.".to_string()
    } else {
        format!("Against plan {}.", first.record.id)
    };
    Ok(Block::table(
        "Inputs",
        Table::new(["plan", "input", "difference"].map(Column::text).to_vec(), rows),
    )
    .key("inputs")
    .caption(caption))
}

/// Counts the values that differ under each field name, and keeps the first as an example.
/// `owner` names the nearest thing around them that has a name.
fn search(
    name: &str,
    owner: &str,
    before: &Value,
    after: &Value,
    found: &mut BTreeMap<String, (usize, String)>,
) {
    let brief = |value: &Value| match value {
        Value::Array(items) => format!("{} items", items.len()),
        Value::Object(_) => "given".to_string(),
        Value::Null => "none".to_string(),
        Value::Number(number) => (number.as_f64().unwrap_or_default() as f32).to_string(),
        _ => Cell::from(value).display(Format::Text, false).chars().take(24).collect(),
    };
    match (before, after) {
        (Value::Object(before), Value::Object(after)) => {
            let owner = before.get("name").and_then(Value::as_str).unwrap_or(owner);
            for (field, value) in before {
                search(field, owner, value, after.get(field).unwrap_or(&Value::Null), found);
            }
        }
        (Value::Array(before), Value::Array(after)) if before.len() == after.len() => {
            before
                .iter()
                .zip(after)
                .for_each(|(before, after)| search(name, owner, before, after, found));
        }
        _ if before != after => {
            let place = if owner.is_empty() || name == "name" {
                String::new()
            } else {
                format!(" for {owner}")
            };
            let example = || (0, format!("{} to {}{place}", brief(before), brief(after)));
            found.entry(name.to_string()).or_insert_with(example).0 += 1;
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_at_another_time_has_moved() {
        let job = |item: &str, when: &str| Job {
            item: item.into(),
            action: "full".into(),
            when: when.into(),
        };
        let before = [job("A", "1"), job("A", "2"), job("B", "1"), job("D", "3")];
        let after = [job("A", "2"), job("A", "3"), job("C", "1"), job("D", "3")];
        let found = changes(&before, &after);
        let words: Vec<_> =
            found.iter().map(|change| (change.item.as_str(), change.word())).collect();
        assert_eq!(words, [("A", "moved"), ("B", "dropped"), ("C", "added")]);
        assert_eq!((found[0].from.as_deref(), found[0].to.as_deref()), (Some("1"), Some("3")));
    }
}
