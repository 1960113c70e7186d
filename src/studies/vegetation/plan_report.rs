//! One plan: its work list, calendar and kilometres.

use chrono::Datelike;

use super::Vegetation;
use super::phrases::sentence;
use super::phrases::{first_day, quarter_name};
use super::report::with_left_out;
use super::review::{harm, harm_by_quarter};
use super::settings::Risk;
use crate::plan::vegetation::{ENERGY, Feeder, Problem, Quarters, TRIMMING, UNRELIABILITY};
use crate::report::{Block, Cell, Chart, Column, Fact, Format, Report, Style, Table};
use crate::report::{Deed, Role};
use crate::row;
use crate::runs::PlanView;

/// Up to this many quarters get a column each in the calendar. More get a character each.
const WIDE_CALENDAR: usize = 8;
const BAR_WIDTH: usize = 20;

type View = PlanView<Vegetation>;

pub(super) fn report(plan: &View) -> Report {
    let blocks = vec![
        tree_faults(plan),
        work(plan),
        figures(plan),
        calendar(plan).on_page("Calendar"),
        quarters(plan).on_page("Quarters"),
        kilometres(plan).on_page("Quarters"),
    ];
    let (problem, untrimmed) = (&plan.case.input.problem, plan.summary.untrimmed);
    let summary =
        sentence(&problem.score(&plan.schedule), &plan.figures, &untrimmed, problem.periods());
    with_left_out(Report { summary, blocks, ..Report::default() }, &plan.case.input.left_out)
}

fn tree_faults(plan: &View) -> Block {
    let input = &plan.case.input;
    let by_quarter =
        |schedule: &[Quarters]| (1..).map(f64::from).zip(harm_by_quarter(input, schedule));
    let chart = Chart { from_zero: true, ..Chart::new("quarter", harm(input).0) }
        .with("this plan", Style::Line, by_quarter(&plan.schedule))
        .with("no trimming", Style::Line, by_quarter(&input.problem.untrimmed()));
    Block::chart("Tree faults", chart).role(Role::Summary)
}

fn work(plan: &View) -> Block {
    let (problem, start) = (&plan.case.input.problem, plan.case.run.start);
    let dated = |title: &'static str| if start.is_some() { title } else { "" };
    let has_parts = problem.feeders.iter().any(|feeder| feeder.part.is_some());
    let has_demand = !plan.case.input.lacks_demand;
    let columns = vec![
        Column::text("feeder"),
        Column::new("period", if start.is_some() { "" } else { "quarter" }, Format::Text),
        Column::new("when", dated("quarter"), Format::Text),
        Column::new("length_km", "km", Format::Decimals(1)),
        Column::new("trimming_cost", "cost", Format::Money),
        Column::new(
            "energy_cost_saved",
            if has_demand { "energy saved" } else { "" },
            Format::Money,
        ),
        Column::new("unreliability_saved", "fault risk saved", Format::Decimals(4)),
        Column::new("forced", "forced", Format::Text),
        Column::new("part", if has_parts { "part" } else { "" }, Format::Text),
    ];
    let (mut rows, mut trims_listed) = (Vec::new(), Vec::new());
    for quarter in 0..problem.periods() {
        for (feeder, trims) in
            problem.feeders.iter().zip(plan.schedule.iter()).filter(|(_, trims)| trims.has(quarter))
        {
            // Each trim is credited with what it adds to those before it, so that the credits add
            // up.
            let earlier = trims.shared(Quarters::first(quarter));
            let saved =
                problem.faults(feeder, earlier) - problem.faults(feeder, earlier.with(quarter));
            trims_listed.push((feeder.name.clone(), quarter + 1, feeder.part));
            rows.push(row![
                &feeder.name,
                quarter + 1,
                quarter_name(start, quarter),
                feeder.length_km,
                feeder.trim_cost,
                has_demand.then_some(saved * feeder.fault_cost),
                saved * feeder.customer_share,
                !feeder.rule.permits(trims.without(quarter)),
                feeder.part.map(|part| part.number),
            ]);
        }
    }
    let caption = if rows.is_empty() {
        "This plan trims nothing."
    } else {
        "Each trim, and what it saves by the end of the plan."
    };
    let table = Table::new(columns, rows).with_deeds(move |row, deed| {
        let (feeder, quarter, part) = &trims_listed[row];
        Some(match deed {
            Deed::Force => vec![format!("--force-feeder={feeder}:{quarter}")],
            Deed::Forbid => vec![format!("--forbid-feeder={feeder}:{quarter}")],
            // A feeder has one date of trimming, which a part cannot claim.
            Deed::Done if part.is_some() => return None,
            Deed::Done => vec![format!("--feeder={feeder}"), "--action=trim".to_string()],
            Deed::Edit => vec!["feeders".to_string(), format!("--where=feeder={feeder}")],
        })
    });
    Block::table("Work", table).key("schedule").caption(caption)
}

fn figures(plan: &View) -> Block {
    let stored = |key: &str| plan.figures.get(key).map_or(Cell::Empty, Cell::from);
    let total = stored("energy_cost")
        .number()
        .zip(stored("trimming_cost").number())
        .map(|(one, other)| one + other);
    let mut facts = vec![
        Fact::new("trimming cost", stored("trimming_cost"), Format::Money),
        Fact::new("cost of energy not supplied", stored("energy_cost"), Format::Money),
        Fact::new(
            "  with no trimming",
            total.and(Some(plan.summary.untrimmed[ENERGY])),
            Format::Money,
        ),
        Fact::new("total cost", total, Format::Money),
        Fact::new("fault risk", stored("unreliability"), Format::Decimals(4)),
        Fact::new("  with no trimming", plan.summary.untrimmed[UNRELIABILITY], Format::Decimals(4)),
        Fact::new("trims", stored("trims"), Format::Count),
        Fact::new("trimmed (km)", stored("km"), Format::Decimals(1)),
        Fact::new(
            format!("{} could fall by at most", harm(&plan.case.input).0),
            stored("gap"),
            Format::Percent(2),
        ),
        Fact::text("marked as", stored("marks")),
    ];
    facts.retain(|fact| fact.value != Cell::Empty && fact.value != Cell::Series(Vec::new()));
    let caption = match plan.case.settings.risk {
        Risk::Chance => "Fault risk: the quarters in which a customer can expect a tree fault.",
        Risk::Expected => "Fault risk: the tree faults that a customer can expect.",
    };
    Block::facts("Figures", facts).caption(caption)
}

fn calendar(plan: &View) -> Block {
    let (periods, start) = (plan.case.input.problem.periods(), plan.case.run.start);
    let of_year = |quarter: usize| {
        first_day(start, quarter).map_or(quarter % 4 + 1, |day| day.quarter() as usize)
    };
    let mut columns = vec![Column::text("feeder")];
    if periods <= WIDE_CALENDAR {
        let title = |quarter: usize| match first_day(start, quarter) {
            Some(day) => day.format("%b%y").to_string(),
            None => format!("Q{}", quarter + 1),
        };
        columns.extend((0..periods).map(|quarter| Column::new("", title(quarter), Format::Text)));
    }
    let ruler: String = (0..periods).map(|quarter| of_year(quarter).to_string()).collect();
    columns.extend([
        Column::new(
            "trimmed",
            if periods <= WIDE_CALENDAR { String::new() } else { ruler },
            Format::Timeline,
        ),
        Column::new("length_km", "km", Format::Decimals(1)),
        Column::new("risk", "risk", Format::Decimals(2)),
        Column::text("note"),
        Column::new("risk_from", "risk from", Format::Text),
    ]);
    let caption = match plan.case.settings.risk {
        Risk::Chance => "Every feeder. Risk is the chance of a fault in a quarter, on grown trees.",
        Risk::Expected => "Every feeder. Risk is the faults expected in a quarter, on grown trees.",
    };
    let (count, plan) = (plan.schedule.len(), plan.clone());
    let table = Table::computed(columns, count, move |index| {
        let input = &plan.case.input;
        let (feeder, trims) = (&input.problem.feeders[index], plan.schedule[index]);
        let mut cells = row![feeder.title()];
        if periods <= WIDE_CALENDAR {
            cells.extend(
                (0..periods)
                    .map(|quarter| Cell::from(if trims.has(quarter) { "trim" } else { "·" })),
            );
        }
        cells.extend(row![
            (0..periods).map(|quarter| f64::from(trims.has(quarter))).collect::<Vec<_>>(),
            feeder.length_km,
            feeder.risk.iter().sum::<f64>() / periods as f64,
            note(&input.problem, feeder),
            if input.is_calibrated[index] { "calibration" } else { "its rate" },
        ]);
        cells
    });
    Block::table("Calendar", table).key("calendar").caption(caption)
}

fn note(problem: &Problem, feeder: &Feeder) -> &'static str {
    if problem.fitting(feeder).is_empty() {
        "too long"
    } else if !feeder.rule.permits(Quarters::NONE) {
        "forced"
    } else if problem.open(feeder).is_empty() {
        "forbidden"
    } else if !feeder.rule.forbidden.is_empty() {
        "restricted"
    } else {
        ""
    }
}

fn quarters(plan: &View) -> Block {
    let problem = &plan.case.input.problem;
    let columns = vec![
        Column::new("period", "", Format::Text),
        Column::new("when", "quarter", Format::Text),
        Column::new("trims", "trims", Format::Count),
        Column::new("trimming_cost", "cost", Format::Money),
        Column::new("km", "km", Format::Decimals(1)),
        Column::new("km_limit", "limit", Format::Decimals(1)),
        Column::new("used", "used", Format::Percent(0)),
        Column::new("", "of the limit", Format::Timeline),
    ];
    let line = |(quarter, km): (usize, f64)| {
        let alone: Vec<Quarters> =
            plan.schedule.iter().map(|trims| trims.shared(Quarters::only(quarter))).collect();
        let limit = problem.km_limits[quarter];
        let bar = (0..BAR_WIDTH)
            .map(|step| f64::from(km * BAR_WIDTH as f64 > limit * (step as f64 + 0.5)));
        row![
            quarter + 1,
            quarter_name(plan.case.run.start, quarter),
            alone.iter().map(|trims| trims.count()).sum::<usize>(),
            problem.score(&alone)[TRIMMING],
            km,
            limit,
            km / limit,
            bar.collect::<Vec<_>>(),
        ]
    };
    let rows = problem.kilometres(&plan.schedule).into_iter().enumerate().map(line).collect();
    Block::table("Quarters", Table::new(columns, rows))
        .key("quarters")
        .caption("Each quarter's kilometres against its limit.")
}

fn kilometres(plan: &View) -> Block {
    let problem = &plan.case.input.problem;
    let trimmed = (1u32..).map(f64::from).zip(problem.kilometres(&plan.schedule));
    let limits = (1u32..)
        .map(f64::from)
        .zip(&problem.km_limits)
        .flat_map(|(at, km)| [(at - 0.5, *km), (at + 0.5, *km)]);
    let chart = Chart::new("quarter", "km").with("trimmed", Style::Bars, trimmed).with(
        "limit",
        Style::Line,
        limits,
    );
    Block::chart("Km", chart).caption("Each quarter's kilometres against its limit.")
}
