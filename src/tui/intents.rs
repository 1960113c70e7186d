//! What a key means for the run, plan or row that the user is pointing at.

use super::call::Call;
use super::dialogs::{Choice, Menu, Notice};
use super::keys::Action;
use super::request::Request;
use super::scene::{Scene, Subject};
use super::screens::RunScreen;
use crate::model::status::Status;
use crate::operations::Entry;
use crate::report::Deed;
use crate::review::run_title;
use crate::runs::StudyKind;
use crate::store::runs::RunRecord;
use crate::{operations, studies};

/// Nothing if the key does not apply there.
pub fn request(
    action: Action,
    subject: &Subject,
    scene: &Scene,
    prefers_calibrations: bool,
) -> Option<Request> {
    let run = subject.run.and_then(|run| scene.records.run(run));
    let ended = run.filter(|run| !run.status.is_active());
    let calibration = ended.filter(|run| {
        studies::kind_of(run) == Some(StudyKind::Calibration) && run.status == Status::Done
    });
    let is_approved = scene
        .records
        .remarked_plans
        .iter()
        .any(|plan| Some(plan.id) == subject.plan && plan.approved_at.is_some());
    let ask =
        |question: String, call: Call| Request::Dialog(Box::new(Notice::asking(question, call)));
    let form = |name: &'static str, id: i64| Request::Form(Call::new(name).with(id));
    let perform = |name: &'static str, id: i64| Request::Perform(Call::new(name).with(id));
    Some(match action {
        Action::Calendar => Request::Perform(Call::new("calendar")),
        Action::Pack => form("jobs", subject.plan?),
        Action::Front => {
            Request::Push(Box::new(RunScreen::new(ended.filter(|run| run.plans > 1)?.id)))
        }
        Action::Commands => Menu::request("Commands", operations::all().iter().map(command)),
        Action::NewRun => new_run(prefers_calibrations),
        Action::Import => import(),
        Action::Imports => Request::Perform(Call::new("imports list")),
        Action::Indices => Request::Form(Call::new("indices").with("--by=year")),
        Action::AllPlans => Request::Perform(Call::new("plans")),
        Action::Comparisons => Request::Perform(Call::new("comparisons list")),
        Action::Choose => Request::Form(subject.call.clone().filter(|call| {
            ["outages", "indices", "assets", "plans", "jobs", "calendar"].contains(&call.name)
        })?),
        Action::Cancel => {
            let run = run.filter(|run| run.status.is_active())?;
            let question = format!(
                "{}, started by {}\n\nStop it? The plans found so far are kept.",
                run_title(run),
                run.user
            );
            ask(question, Call::new("runs cancel").with(run.id))
        }
        Action::Rerun => Request::Form(again(ended?)?),
        Action::Delete => match &subject.saved_comparison {
            Some(name) => ask(
                format!("Delete the comparison \"{name}\"? Its plans stay."),
                Call::new("comparisons delete").with("--").with(name),
            ),
            None => ask(
                format!("{}\n\nDelete this run and all its plans?", run_title(ended?)),
                Call::new("runs delete").with(ended?.id),
            ),
        },
        Action::Save => Request::Form(subject.call.clone().filter(|call| call.name == "compare")?),
        Action::Approve => form("approve", subject.plan.filter(|_| !is_approved)?),
        Action::Apply => {
            let run = calibration.filter(|run| !run.is_applied)?;
            match studies::tested_by(run) {
                Some(study) => Request::Form(Call {
                    name: study.name,
                    words: operations::flags_to_apply(&study, run),
                }),
                None => perform("apply", run.id),
            }
        }
        Action::Undo => match (subject.import, subject.plan) {
            (Some(import), _) => ask(
                format!("Take back import {import}? What it replaced is restored."),
                Call::new("imports undo").with(import),
            ),
            (_, Some(plan)) if is_approved => ask(
                format!("Withdraw the approval of plan {plan}?"),
                Call::new("approve").with(plan).with("--withdraw"),
            ),
            _ => Request::Perform(
                Call::new("apply")
                    .with(calibration.filter(|run| run.is_applied)?.id)
                    .with("--undo"),
            ),
        },
        Action::Rescore => perform("rescore", subject.plan?),
        Action::Label => match subject.plan {
            Some(plan) => remark("label", plan, scene, |plan| plan.label),
            None => Request::Form(
                Call::new("runs label")
                    .with(run?.id)
                    .with("--")
                    .with(run?.label.as_deref().unwrap_or("")),
            ),
        },
        Action::Note => remark("note", subject.plan?, scene, |plan| plan.note),
        _ => return None,
    })
}

/// What a deed asks for. `words` are those that the row in hand gives for it.
pub fn of_deed(
    deed: Deed,
    words: Vec<String>,
    subject: &Subject,
    scene: &Scene,
) -> Option<Request> {
    let mut call = match deed {
        Deed::Force | Deed::Forbid => again(scene.records.run(subject.run?)?)?,
        Deed::Done => Call::new("done"),
        Deed::Edit => Call::new("edit"),
    };
    call.words.extend(words);
    Some(Request::Form(call))
}

/// The command that would make this run again.
fn again(run: &RunRecord) -> Option<Call> {
    let study = studies::of(run).ok()?;
    Some(Call { name: study.name, words: operations::flags_to_repeat(&study, run) })
}

/// A form that starts from the text that the plan has.
fn remark(
    name: &'static str,
    plan: i64,
    scene: &Scene,
    text: fn(crate::store::plans::PlanRecord) -> Option<String>,
) -> Request {
    let written = scene
        .records
        .remarked_plans
        .iter()
        .find(|record| record.id == plan)
        .cloned()
        .and_then(text);
    Request::Form(Call::new(name).with(plan).with("--").with(written.unwrap_or_default()))
}

fn command(entry: &Entry) -> (Choice, Request) {
    (Choice::new(entry.name, entry.about), Request::Form(Call::new(entry.name)))
}

fn new_run(only_calibrations: bool) -> Request {
    let mut studies = studies::all();
    studies.retain(|study| !only_calibrations || study.kind == StudyKind::Calibration);
    studies.sort_by_key(|study| study.kind);
    let items = studies
        .iter()
        .map(|study| (Choice::new(study.name, study.about), Request::Form(Call::new(study.name))));
    Menu::request(if only_calibrations { "New calibration" } else { "New run" }, items)
}

fn import() -> Request {
    let form = |name| Request::Form(Call::new(name));
    let items = [
        (Choice::new("file", "One table, with a preview of how it is read"), form("import")),
        (
            Choice::new("folder", "sections.csv, equipment.csv and so on, together"),
            form("import folder"),
        ),
        (
            Choice::new("bdgd", "A Brazilian distributor's feeders, from its BDGD"),
            form("import bdgd"),
        ),
        (
            Choice::new("network", "Feeders, from tables of branches and nodes"),
            form("import network"),
        ),
        (Choice::new("opendss", "A feeder, from an OpenDSS model"), form("import opendss")),
        (Choice::new("template", "Write a table with its columns, to fill in"), form("template")),
        (
            Choice::new("undo", "List the imports, to take one back"),
            Request::Perform(Call::new("imports list")),
        ),
    ];
    Menu::request("Import", items)
}
