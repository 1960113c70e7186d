//! The charts of an inspection plan and of a line's calibration.

use super::pages::days;
use crate::plan::inspection::calibration::Calibrated;
use crate::plan::inspection::planner::LinePlan;
use crate::plan::inspection::{Bounds, Evaluation, HOURS_A_YEAR};
use crate::report::{Block, Chart, Style};

const STEPS: usize = 80;

/// A curve's name, and its height for an evaluation.
type Curve = (&'static str, fn(&Evaluation) -> f64);

/// The first curve is the total, on which each of `marks` stands.
fn against_interval(
    line: &Calibrated,
    range: Bounds,
    label: &str,
    curves: &[Curve],
    marks: &[(&str, f64)],
) -> Chart {
    let range = marks.iter().fold(range, |range, (_, days)| Bounds {
        shortest: range.shortest.min(*days),
        longest: range.longest.max(*days),
    });
    let mut chart = Chart::new("days between inspections", label);
    chart.log_x = range.longest > 50.0 * range.shortest;
    let point =
        |height: fn(&Evaluation) -> f64, days: f64| (days, height(&line.model.evaluate(days)));
    for (name, height) in curves {
        let points = (0..=STEPS).map(|step| point(*height, range.at(step as f64 / STEPS as f64)));
        chart = chart.with(*name, Style::Line, points);
    }
    for (name, at) in marks {
        chart = chart.with(
            format!("{name}: {} days", days(*at)),
            Style::Marks,
            [point(curves[0].1, *at)],
        );
    }
    chart
}

/// With the optimum named `best`, today's interval, and the plan's if it is another.
fn plan_chart(plan: &LinePlan, label: &str, curves: &[Curve], best: &str) -> Chart {
    let mut marks = Vec::new();
    for (place, policy) in plan.policies.iter().enumerate() {
        if place == 0 || place == plan.chosen || policy.name == best {
            marks.extend(policy.interval_days.map(|days| (policy.name.as_str(), days)));
        }
    }
    against_interval(&plan.calibrated, plan.request.bounds, label, curves, &marks)
}

pub fn cost(plan: &LinePlan) -> Block {
    let curves: [Curve; 4] = [
        ("total", |at| at.monthly_cost),
        ("faults", |at| at.forced_penalty),
        ("planned outages", |at| at.planned_penalty),
        ("work", |at| at.work_cost),
    ];
    let shown = if plan.figures.work_cost > 0.0 { 4 } else { 3 };
    Block::chart("Cost", plan_chart(plan, "cost a month", &curves[..shown], "least cost"))
        .caption("Inspecting more often trades faults for planned outages and work.")
}

pub fn downtime(plan: &LinePlan) -> Block {
    let curves: [Curve; 3] = [
        ("total", |at| at.unavailability * HOURS_A_YEAR),
        ("faults", |at| at.forced_unavailability * HOURS_A_YEAR),
        ("planned outages", |at| at.planned_unavailability * HOURS_A_YEAR),
    ];
    Block::chart("Downtime", plan_chart(plan, "hours down a year", &curves, "least unavailability"))
        .caption("Unavailability, as hours out of service in a year.")
}

pub fn density(plan: &LinePlan) -> Option<Block> {
    let mut chart = Chart::new("cost a month", "density");
    for policy in &plan.policies {
        chart = chart.with(
            &policy.name,
            Style::Line,
            policy.spread.as_ref()?.density.0.iter().copied(),
        );
    }
    let caption =
        format!("How sure each policy's long-run cost is, by {}.", plan.spread_method?.name());
    Some(Block::chart("Density", chart).key("density").caption(caption))
}

/// Nothing when every sample has the same best interval.
pub fn best_intervals(plan: &LinePlan) -> Option<Block> {
    let density =
        Some(&plan.best_intervals.as_ref()?.density).filter(|density| !density.0.is_empty())?;
    let chart = Chart::new("best interval (days)", "density")
        .with("each sample alone", Style::Line, density.0.iter().copied())
        .with("this plan", Style::Marks, [(plan.interval_days, density.at(plan.interval_days))]);
    Some(
        Block::chart("Samples", chart)
            .caption("The interval that would be best if each sample were the truth."),
    )
}

pub fn wear_fit(line: &Calibrated) -> Block {
    let today = line.line.inspection_days;
    let range = Bounds { shortest: today / 12.0, longest: today * 2.0 };
    let curves: [Curve; 1] = [("model", |at| at.failures_a_year)];
    Block::chart(
        "Faults",
        against_interval(line, range, "faults a year", &curves, &[("on record", today)]),
    )
    .caption("The record fixes one point. The rest follows from three stages of wear.")
}
