//! The pages and the JSON of `plan inspection`.

use super::summary::Planned;
use super::{Inspection, charts, pages};
use crate::error::Result;
use crate::report::{Report, Role};
use crate::runs::{PlanView, RunView};

pub fn of_run(run: &RunView<Inspection>) -> Result<Report> {
    let mut report = Report::default().with(pages::plan_list(&run.plans));
    let Some(Planned { plan, trials }) = run.summary.as_ref() else {
        return Ok(report.with(pages::totals(&run.plans)));
    };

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
    let mut report = Report::default()
        .with(pages::result(plan))
        .with(pages::dates(plan, view.case.run.start))
        .with(charts::cost(plan))
        .with(charts::downtime(plan))
        .with(pages::policies(plan))
        .with(pages::methods(trials))
        .with_json("margins", serde_json::to_value(pages::margins(plan))?);
    report.blocks.extend(charts::density(plan));
    Ok(report.with(pages::states(plan)))
}
