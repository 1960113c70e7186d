//! One plan's pages.

use super::figures::PlanFigures;
use super::objective::Objective;
use super::phrases::{SAIFI, format_of, limit_parts, shown_if};
use super::review::View;
use super::work_list;
use super::{areas, map, risk_pages, summary};
use crate::error::Result;
use crate::plan::distribution::{FeederScore, Limit, Problem, Score};
use crate::report::{Block, Cell, Column, Fact, Format, Report, Table};
use crate::row;
use crate::studies::calibration::record;
use crate::words::counted;

pub fn report(view: &View, is_portfolio: bool) -> Result<Report> {
    let problem = view.input().problem()?;
    let score = problem.evaluate(view.schedule());
    let work =
        view.later("Work", work_list::table).key("schedule").caption(match view.figures.jobs {
            0 => "This plan does no work.".to_string(),
            jobs => format!(
                "{}, and the customer interruptions that each avoids for the money.",
                counted(jobs, "job")
            ),
        });
    let mut blocks = vec![work, years(view, &problem, &score), figures(view)];
    blocks.extend(
        view.figures
            .outlook
            .iter()
            .map(|later| later.block(problem.years(), view.calendar).key("outlook_years")),
    );
    blocks.extend(areas::block(&view.figures.areas).map(|block| block.key("area_rows")));
    if is_portfolio {
        blocks.push(shares(view, &problem, &score));
    }
    blocks.extend(risk_pages::blocks(view, &problem, is_portfolio));
    blocks.extend(limits(view, &problem, &score));
    // The work list is a page of its own, and the solver's figures go with the details.
    for block in blocks
        .iter_mut()
        .filter(|block| block.key.is_some_and(|key| key != "schedule") && !block.is_detail)
    {
        block.page = block.page.or(Some("Years"));
    }
    blocks.insert(0, summary::chart(view, &problem));
    blocks.extend(map::block(view));
    let plan = PlanFigures { jobs_by_period: score.jobs.clone(), ..view.figures.clone() };
    let summary = summary::of_plan(&plan, &view.run, view.calendar);
    let [saifi, saidi_hours] = record::recorded(view.input().record.whole);
    Ok(Report { summary, blocks, ..Report::default() }
        .with_json("saifi_today", view.run.saifi_today)
        .with_json("recorded_saifi", saifi)
        .with_json("recorded_saidi_hours", saidi_hours))
}

fn years(view: &View, problem: &Problem, score: &Score) -> Block {
    let limits = &view.limits;
    let columns = vec![
        Column::new("year", "", Format::Text),
        Column::new("when", "year", Format::Text),
        Column::new("jobs", "jobs", Format::Count),
        Column::new("preventive", "work", Format::Money),
        shown_if(!limits.yearly_budget.is_empty(), "budget", "budget", Format::Money),
        Column::new("corrective", "repairs", Format::Money),
        shown_if(problem.is_priced(), "interruption_cost", "interruptions", Format::Money),
        Column::new("saifi", "SAIFI", SAIFI),
        shown_if(!limits.saifi.is_empty(), "saifi_limit", "limit", SAIFI),
        shown_if(problem.has_repair_hours(), "saidi_hours", "SAIDI (h)", SAIFI),
        shown_if(!limits.saidi.is_empty(), "saidi_limit", "limit (h)", SAIFI),
        shown_if(!limits.crew_hours.is_empty(), "crew_hours", "crew (h)", Format::Count),
        shown_if(!limits.crew_hours.is_empty(), "crew_hours_limit", "at most", Format::Count),
    ];
    let [preventive, corrective, losses, saifi, saidi] = [
        &score.preventive,
        &score.corrective,
        &score.interruption_cost,
        &score.saifi,
        &score.saidi,
    ]
    .map(|figure| score.yearly(figure));
    let line = |(year, jobs): (usize, &[usize])| {
        row![
            year + 1,
            view.calendar.year(year),
            jobs.iter().sum::<usize>(),
            preventive[year],
            limits.yearly_budget.get(year).copied(),
            corrective[year],
            losses[year],
            saifi[year],
            limits.saifi.get(year).copied(),
            problem.has_repair_hours().then_some(saidi[year]),
            limits.saidi.get(year).copied(),
            problem.has_crew_hours().then(|| score.yearly(&score.crew_hours)[year]),
            limits.crew_hours.get(year).copied(),
        ]
    };
    let rows = score.jobs.chunks(problem.terms.periods_per_year).enumerate().map(line).collect();
    Block::table("Years", Table::new(columns, rows))
        .key("years")
        .caption("Spending on planned work and on repairs, undiscounted.")
}

fn figures(view: &View) -> Block {
    let plan = &view.figures;
    let total =
        plan.objective.filter(|aim| matches!(aim, Objective::Interruptions | Objective::Minutes));
    let mut facts = vec![
        Fact::new("cost, discounted to today", plan.cost, Format::Money),
        Fact::new("  no plan within its limits costs under", plan.lower_bound, Format::Money),
        Fact::new("worst-year SAIFI", plan.worst_saifi, SAIFI),
        Fact::new(
            "  no plan within its budget is under",
            plan.saifi_lower_bound.filter(|_| total.is_none()),
            SAIFI,
        ),
        Fact::new(total.map_or("", Objective::words), total.and(plan.objective_value), SAIFI),
        Fact::new(
            "  no plan within its budget has fewer than",
            total.and(plan.objective_bound),
            SAIFI,
        ),
        Fact::new("could be bettered by at most", plan.gap, Format::Percent(3)),
        Fact::new("jobs", plan.jobs, Format::Count),
        Fact::new("preventive spending", plan.total_preventive, Format::Money),
        Fact::new("corrective spending", plan.corrective.iter().sum::<f64>(), Format::Money),
        Fact::new(
            "cost of interruptions",
            Some(plan.interruption_cost.iter().sum::<f64>()).filter(|cost| *cost > 0.0),
            Format::Money,
        ),
        Fact::new(
            "a SAIFI limit 0.01 lower costs about",
            plan.marginal_cost.map(|price| 0.01 * price),
            Format::Money,
        ),
        Fact::new(
            "a budget 1,000 lower adds SAIFI of about",
            plan.marginal_saifi.map(|price| 1000.0 * price),
            Format::Significant(3),
        ),
    ];
    facts.retain(|fact| fact.value != Cell::Empty);
    Block::facts("Figures", facts)
}

fn shares(view: &View, problem: &Problem, score: &Score) -> Block {
    let has_limits = view.limits.feeders.iter().any(Option::is_some);
    let columns = vec![
        Column::text("feeder"),
        Column::new("cost", "cost", Format::Money),
        Column::new("cost_share", "of cost", Format::Percent(1)),
        Column::new("worst_saifi", "SAIFI", SAIFI),
        shown_if(has_limits, "saifi_limit", "limit", SAIFI),
        Column::new("saifi_share", "of SAIFI", Format::Percent(1)),
        Column::new("saifi", "trend", Format::Sparkline),
        Column::new("jobs", "jobs", Format::Count),
        Column::new("customers", "customers", Format::Count),
        Column::new("preventive", "preventive", Format::Money),
    ];
    let interruptions = score.saifi.iter().sum::<f64>() * problem.customers;
    let line = |(place, own): (usize, &FeederScore)| {
        let customers = problem.feeder_customers[place];
        row![
            &problem.network.feeders[place].name,
            own.cost,
            own.cost / score.cost,
            own.saifi.iter().copied().fold(0.0, f64::max),
            view.limits.feeders[place],
            own.saifi.iter().sum::<f64>() * customers / interruptions,
            own.saifi.clone(),
            own.jobs,
            customers as u64,
            own.preventive,
        ]
    };
    Block::table(
        "Feeders",
        Table::new(columns, score.feeders.iter().enumerate().map(line).collect()),
    )
    .key("feeders")
    .caption("Each feeder's worst year, and its share of the cost and of all interruptions.")
}

fn limits(view: &View, problem: &Problem, score: &Score) -> Option<Block> {
    let is_priced = !view.decisions.prices.is_empty();
    let (title, format) = match (view.figures.objective, view.figures.saifi_lower_bound) {
        (Some(Objective::Minutes), _) => ("1% less adds minutes", Format::Significant(3)),
        (Some(Objective::Cost), _) | (None, None) => ("1% less costs", Format::Money),
        _ => ("1% less adds SAIFI", Format::Significant(3)),
    };
    let columns = vec![
        Column::text("limit"),
        Column::text("year"),
        Column::new("value", "", Format::Text),
        Column::new("planned", "", Format::Text),
        Column::new("price", "", Format::Text),
        Column::new("", "allowed", Format::Count),
        Column::new("", "planned", Format::Count),
        Column::new("", "used", Format::Percent(1)),
        shown_if(is_priced, "", title, format),
    ];
    let line = |(limit, value): (Limit, f64)| {
        let ((name, year), planned) = (limit_parts(limit, problem), limit.figure(score));
        let price = view
            .decisions
            .prices
            .iter()
            .find(|(priced, _)| *priced == limit)
            .map(|(_, price)| *price);
        // The lowest limit that can be met has no price: nothing buys a lower one.
        let price = price.filter(|_| {
            view.figures.marginal_cost.is_some() || !matches!(limit, Limit::Saifi { .. })
        });
        let [allowed, reached] = [value, planned].map(|figure| format_of(limit).cell(figure));
        row![
            name,
            year.map(|year| year + 1),
            value,
            planned,
            price,
            allowed,
            reached,
            planned / value,
            price.map(|price| 0.01 * price * value)
        ]
    };
    let rows: Vec<_> = view.held.each(problem.years()).into_iter().map(line).collect();
    let caption = match view.figures.confidence {
        Some(_) => "Each limit as held on the mean, and roughly what tightening it would take.",
        None => "Each limit, and roughly what tightening it alone would take.",
    };
    (!rows.is_empty()).then(|| {
        Block::table("Limits", Table::new(columns, rows)).key("limits").caption(caption).detail()
    })
}
