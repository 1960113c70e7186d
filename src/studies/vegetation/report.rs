//! A run's plans, and its front on each pair of objectives.

use super::Vegetation;
use super::compute::Summary;
use super::feeders::LeftOut;
use super::phrases::mark_names;
use super::phrases::sentence;
use super::warnings::cure;
use crate::plan::vegetation::{ENERGY, Objectives, TRIMMING, UNRELIABILITY};
use crate::report::{Block, Cell, Chart, Column, Figures, Format, Report, Role, Style, Table};
use crate::row;
use crate::runs::RunView;
use crate::runs::Study;
use crate::words::counted;

/// Each objective's key, name and format, in the order of [`Objectives`].
const AXES: [(&str, &str, Format); 3] = [
    ("trimming_cost", "trimming cost", Format::Money),
    ("energy_cost", "energy cost", Format::Money),
    ("unreliability", "fault risk", Format::Decimals(3)),
];

fn objectives(figures: &Figures) -> Objectives {
    AXES.map(|(key, ..)| figures.get(key).and_then(|value| value.as_f64()).unwrap_or_default())
}

pub(super) fn of_run(run: &RunView<Vegetation>) -> Report {
    let mut report = Report::default().with_json("too_long", run.summary.too_long.clone());
    if !run.plans.is_empty() {
        let points: Vec<Objectives> =
            run.plans.iter().map(|(_, figures)| objectives(figures)).collect();
        if let Some(&pick) =
            Vegetation::picks(&run.plans.iter().map(|(_, figures)| figures).collect::<Vec<_>>())
                .first()
        {
            let (id, figures) = &run.plans[pick];
            let words =
                sentence(&points[pick], figures, &run.summary.untrimmed, run.settings.periods);
            report.summary = if points.len() == 1 {
                words
            } else {
                format!(
                    "Of {}, plan {id} is the balanced one. {words}",
                    counted(points.len(), "plan")
                )
            };
        }
        report.blocks.extend([plans(run, &points).role(Role::Plans), marked(run, &points)]);
        let fronts = [
            ("Energy", [TRIMMING, ENERGY, UNRELIABILITY]),
            ("Reliability", [TRIMMING, UNRELIABILITY, ENERGY]),
            ("Trade-off", [ENERGY, UNRELIABILITY, TRIMMING]),
        ];
        let fronts = if run.summary.lacks_demand { &fronts[1..2] } else { &fronts[..] };
        for (place, (title, axes)) in fronts.iter().enumerate() {
            let role = if place == 0 { Role::Front } else { Role::Page };
            report.blocks.push(front(title, &run.summary, &points, *axes).role(role));
        }
    }
    with_left_out(report, &run.summary.left_out)
}

fn energy_cost(run: &RunView<Vegetation>, point: &Objectives) -> Option<f64> {
    (!run.summary.lacks_demand).then_some(point[ENERGY])
}

fn plans(run: &RunView<Vegetation>, points: &[Objectives]) -> Block {
    let columns = vec![
        Column::text("plan"),
        Column::new("trimming_cost", "trimming", Format::Money),
        Column::new("energy_cost", "energy", Format::Money),
        Column::new("unreliability", "fault risk", Format::Decimals(3)),
        Column::new("mark", "mark", Format::Text),
    ];
    let line = |(position, ((id, _), point)): (usize, (&(i64, Figures), &Objectives))| {
        let mark = run.summary.marks.iter().find(|(_, marked)| *marked == position);
        row![
            *id,
            point[TRIMMING],
            energy_cost(run, point),
            point[UNRELIABILITY],
            mark.map(|(mark, _)| mark_names(*mark).1)
        ]
    };
    Block::table(
        "Plans",
        Table::new(columns, run.plans.iter().zip(points).enumerate().map(line).collect()),
    )
    .caption("Costs of trimming and of energy not supplied, and the risk of faults.")
}

fn marked(run: &RunView<Vegetation>, points: &[Objectives]) -> Block {
    let columns = vec![
        Column::text("mark"),
        Column::text("plan"),
        Column::new("trimming_cost", "trimming", Format::Money),
        Column::new("energy_cost", "energy cost", Format::Money),
        Column::new("unreliability", "fault risk", Format::Decimals(4)),
        Column::new("trims", "trims", Format::Count),
        Column::new("gap", "gap", Format::Percent(2)),
    ];
    let line = |(mark, position): &(_, usize)| {
        let ((id, figures), point) = run.plans.get(*position).zip(points.get(*position))?;
        let mut cells = row![
            mark_names(*mark).0,
            *id,
            point[TRIMMING],
            energy_cost(run, point),
            point[UNRELIABILITY]
        ];
        cells.extend(["trims", "gap"].map(|key| figures.get(key).map_or(Cell::Empty, Cell::from)));
        Some(cells)
    };
    Block::table("Marked", Table::new(columns, run.summary.marks.iter().filter_map(line).collect()))
        .key("marked")
        .caption("Total cost is trimming plus energy. Balanced is nearest the best in all.")
}

/// The third objective shows in which plans lie in the lowest and the highest third of its span.
fn front(
    title: &str,
    summary: &Summary,
    points: &[Objectives],
    [x, y, third]: [usize; 3],
) -> Block {
    let place = |point: &Objectives| (point[x], point[y]);
    let mut chart =
        Chart::new(AXES[x].1, AXES[y].1).with("plans", Style::Plans, points.iter().map(place));
    let (_, name, format) = AXES[third];
    let least = points.iter().map(|point| point[third]).fold(f64::INFINITY, f64::min);
    let step = (points.iter().map(|point| point[third]).fold(least, f64::max) - least) / 3.0;
    if step > 0.0 {
        let (low, high) = (least + step, least + 2.0 * step);
        let under = points.iter().filter(|point| point[third] < low).map(place);
        let over = points.iter().filter(|point| point[third] > high).map(place);
        chart = chart.with(format!("{name} < {}", format.number(low)), Style::Points, under).with(
            format!("> {}", format.number(high)),
            Style::Points,
            over,
        );
    }
    chart = chart.with(
        "marked",
        Style::Marks,
        summary.marks.iter().filter_map(|(_, at)| points.get(*at)).map(place),
    );
    if let Some(own) = &summary.own_schedule {
        chart = chart.with("own schedule", Style::Marks, [place(own)]);
    }
    let symbols = if step > 0.0 { format!(" The symbols show {name}.") } else { String::new() };
    Block::chart(title, chart).caption(format!("Lower left is better.{symbols}"))
}

pub(super) fn with_left_out(report: Report, left_out: &[LeftOut]) -> Report {
    if left_out.is_empty() {
        return report.with_json("left_out", Vec::<String>::new());
    }
    let columns = vec![Column::text("feeder"), Column::text("lacks")];
    let rows =
        left_out.iter().map(|feeder| row![&feeder.feeder, feeder.lacks.join(", ")]).collect();
    report.with(
        Block::table("Left out", Table::new(columns, rows))
            .role(Role::Repeated)
            .key("left_out")
            .caption(format!("Not planned. {}", cure(false))),
    )
}
