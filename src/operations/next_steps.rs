//! What to do after a command, as a sentence with a command that can be pasted.

use chrono::{Datelike, Local};

use super::study_flags::flags_to_apply;
use crate::error::Result;
use crate::model::rates::Parameter;
use crate::model::status::Status;
use crate::runs::StudyKind;
use crate::store::Store;
use crate::store::plans::PlanRecord;
use crate::store::runs::RunRecord;
use crate::studies;
use crate::words::shell_word;

/// The budget that is suggested would give every asset its cheapest work once in so many years.
const CYCLE_YEARS: f64 = 3.0;

/// Empty where there is nothing to suggest.
pub(super) fn after_run(store: &Store, run: &RunRecord) -> Result<String> {
    match studies::kind_of(run) {
        Some(StudyKind::Calibration) => after_calibration(store, run),
        Some(StudyKind::Planner) => after_planning(store, run),
        _ => Ok(String::new()),
    }
}

pub(super) fn after_approval(plan: i64) -> String {
    format!("`gridkeep export {plan} --year 1 --to pack.html` writes the first year's work pack.")
}

pub(super) fn after_export(plan: &PlanRecord) -> String {
    match plan.approved_at {
        Some(_) => "`gridkeep calendar` shows the approved work of all planners.".to_string(),
        None => format!("When it is agreed, `gridkeep approve {}` records that.", plan.id),
    }
}

fn after_calibration(store: &Store, run: &RunRecord) -> Result<String> {
    let Some(summary) = store.run_summary(run.id)?.filter(|_| run.status == Status::Done) else {
        return Ok(String::new());
    };
    if let Some(tested) = studies::tested_by(run) {
        let flags = flags_to_apply(&tested, run).into_iter().map(|flag| shell_word(&flag));
        let flags = flags.collect::<Vec<_>>().join(" ");
        return Ok(format!("`gridkeep {} {flags}` makes the planners use it.", tested.name));
    }
    let values = studies::of(run)?.study.calibrated_values(&summary)?;
    let gives = |wanted: &[Parameter]| values.iter().any(|value| wanted.contains(&value.parameter));
    let of_assets = [Parameter::AssetRate, Parameter::TypeRate, Parameter::ActionMultiplier];
    Ok(if !run.is_applied && !values.is_empty() {
        format!("`gridkeep apply {}` makes the planners use it.", run.id)
    } else if gives(&[Parameter::VegetationChance]) {
        format!("Plan the trimming: `gridkeep plan vegetation {}`", next_year())
    } else if gives(&of_assets)
        && let Some(budget) = usual_budget(store)?
    {
        format!(
            "Plan under your yearly budget. This one is about what a three-year cycle costs: \
             `gridkeep plan portfolio --yearly-budget {budget:.0} {}`",
            next_year()
        )
    } else {
        String::new()
    })
}

fn after_planning(store: &Store, run: &RunRecord) -> Result<String> {
    let plans = store.plans_of(run.id)?;
    let Some(id) = studies::of(run)?.picks(&plans).first().map(|plan| plan.id) else {
        return Ok(String::new());
    };
    let mut step = format!(
        "`gridkeep show {id}` explains plan {id}, and `gridkeep export {id} --to plan-{id}.xlsx` \
         writes it out."
    );
    if run.study == "plan portfolio"
        && store.runs()?.iter().all(|run| run.study != "plan vegetation")
    {
        step.extend(trimming(store)?);
    }
    Ok(step)
}

/// Nothing if no feeder has a length.
fn trimming(store: &Store) -> Result<Option<String>> {
    let mut feeders = store.vegetation_feeders()?;
    feeders.retain(|feeder| feeder.length_km.is_some());
    let calibrated = store.applied(Parameter::VegetationChance)?;
    let has_rates = feeders.iter().all(|feeder| {
        feeder.vegetation_rate.is_some() || calibrated.get(&feeder.name, "1").is_some()
    });
    let (with, share) = match has_rates {
        true => ("", ""),
        false => (", with the share of failures that trees cause", " --vegetation-share 0.2"),
    };
    Ok((!feeders.is_empty()).then(|| {
        format!(
            " Then plan the trimming{with}: `gridkeep plan vegetation{share} --along-network \
             --split-long --risk expected {}`",
            next_year()
        )
    }))
}

/// The flag that starts a plan with the coming year.
pub(super) fn next_year() -> String {
    format!("--start {}-01-01", Local::now().year() + 1)
}

/// To two significant figures. Nothing if no work has a price.
fn usual_budget(store: &Store) -> Result<Option<f64>> {
    let (network, _) = store.network(&[])?;
    let mut cost = 0.0;
    for assets in network.feeders.iter().map(|feeder| &feeder.assets) {
        for (kind, quantity) in assets.types.iter().zip(&assets.quantities) {
            let cheapest = network.types[*kind as usize].actions.get(1);
            cost += cheapest.map_or(0.0, |action| action.cost * quantity) / CYCLE_YEARS;
        }
    }
    let step = 10f64.powf((cost.log10() - 1.0).floor().max(0.0));
    Ok((cost >= 1.0).then(|| (cost / step).round() * step))
}
