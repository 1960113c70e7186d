//! The pages and the JSON of `plan inspection`.

use super::summary::Planned;
use super::{Inspection, charts, pages};
use crate::error::Result;
use crate::plan::inspection::Evaluation;
use crate::plan::inspection::Objective;
use crate::plan::inspection::planner::LinePlan;
use crate::report::Format;
use crate::report::{Report, Role};
use crate::runs::{PlanView, RunView};

pub fn of_run(run: &RunView<Inspection>) -> Result<Report> {
    let mut report = Report::default().with(pages::plan_list(&run.plans));
    let Some(Planned { plan, trials }) = run.summary.as_ref() else {
        return Ok(report.with(pages::totals(&run.plans)));
    };

    report.summary = sentence(plan);
    let repeated = [pages::result(plan), charts::cost(plan), pages::policies(plan)];
    report.blocks.extend(repeated.map(|block| block.role(Role::Repeated)));
    report.blocks.extend(pages::margins(plan));
    if plan.request.method.is_some() {
        report.blocks.push(pages::methods(trials).role(Role::Repeated));
    }
    report.blocks.extend(charts::best_intervals(plan));
    Ok(report)
}

pub fn of_plan(view: &PlanView<Inspection>) -> Result<Report> {
    let Planned { plan, trials } = view.schedule.as_ref();
    let (lead, other) = match plan.request.objective {
        Objective::Cost => (charts::cost(plan), charts::downtime(plan)),
        Objective::Unavailability => (charts::downtime(plan), charts::cost(plan)),
    };
    let mut report = Report { summary: sentence(plan), ..Report::default() }
        .with(lead.role(Role::Summary))
        .with(pages::dates(plan, view.case.run.start))
        .with(pages::result(plan).on_page("Figures"))
        .with(other.on_page("Figures"))
        .with(pages::policies(plan).on_page("Policies"))
        .with(pages::methods(trials))
        .with_json("margins", serde_json::to_value(pages::margins(plan))?);
    report.blocks.extend(charts::density(plan));
    Ok(report.with(pages::states(plan)))
}

fn sentence(plan: &LinePlan) -> String {
    let line = &plan.calibrated.line;
    let held = match pages::bound(plan) {
        Some("min") => ", the shortest interval allowed",
        Some(_) => ", the longest interval allowed",
        None => "",
    };
    let saving = plan.yearly_saving();
    let verb = if saving < 0.0 { "costs another" } else { "saves" };
    let faults = |policy: &Evaluation| Format::Significant(2).number(policy.failures_a_year);
    format!(
        "Inspect {} every {} days{held}. Against today's {} days that {verb} {} a year, with {} faults a year in place of {}.",
        line.name,
        Format::Significant(3).number(plan.interval_days).trim_end_matches(".0"),
        pages::days(line.inspection_days),
        Format::Money.number(saving.abs()),
        faults(&plan.figures),
        faults(&plan.policies[0].figures)
    )
}
