//! The network as a sketch, with the first year's jobs marked.

use super::review::View;
use crate::model::feeder::Feeder;
use crate::report::{Block, Body, Chart, Role, Style};

type Point = (f64, f64);

/// An asset is joined to the nearest of at most this many others, which keeps a huge section quick.
const MOST_CANDIDATES: usize = 100;

/// Nothing if no asset has a position.
pub fn block(view: &View) -> Option<Block> {
    let has_positions =
        view.input().network.feeders.iter().any(|feeder| !feeder.assets.points.is_empty());
    let caption = format!(
        "The jobs of {}. Lines join neighbouring assets, and are not their routes.",
        view.calendar.year(0)
    );
    let view = view.clone();
    has_positions.then(|| {
        Block::later("Map", move || Body::Chart(chart(&view))).role(Role::Map).caption(caption)
    })
}

fn chart(view: &View) -> Chart {
    let feeders = &view.input().network.feeders;
    let each_asset = feeders
        .iter()
        .flat_map(|feeder| (0..feeder.assets.count()).map(|asset| feeder.assets.point(asset)));
    let points: Vec<Option<Point>> = each_asset.map(|point| point.map(|[x, y]| (x, y))).collect();
    let first_year =
        view.schedule().jobs().filter(|(_, period, _)| *period < view.calendar.periods_per_year);
    Chart::new("x", "y")
        .with("", Style::Links, feeders.iter().flat_map(links).flatten())
        .with("asset", Style::Points, points.iter().copied().flatten())
        .with("job", Style::Marks, first_year.filter_map(|(asset, ..)| points[asset]))
}

/// Joins each asset to the nearest one that is already joined, in its section or the one above.
fn links(feeder: &Feeder) -> Vec<[Point; 2]> {
    let mut members: Vec<Vec<Point>> = vec![Vec::new(); feeder.sections.count()];
    for (asset, section) in feeder.assets.sections.iter().enumerate() {
        members[*section as usize].extend(feeder.assets.point(asset).map(|[x, y]| (x, y)));
    }
    let distance = |one: Point, other: Point| (one.0 - other.0).hypot(one.1 - other.1);
    let nearest = |to: Point, among: &[Point]| {
        let candidates = among.iter().rev().take(MOST_CANDIDATES).copied();
        candidates.min_by(|one, other| distance(to, *one).total_cmp(&distance(to, *other)))
    };
    // For each section: the nearest at or above it that has any position.
    let mut anchors: Vec<Option<usize>> = Vec::new();
    let mut links = Vec::new();
    for (section, parent) in feeder.sections.parents.iter().enumerate() {
        let above = parent.and_then(|parent| anchors[parent as usize]);
        anchors.push(Some(section).filter(|_| !members[section].is_empty()).or(above));
        let mut joined: Vec<Point> = above
            .map(|above| members[above].iter().copied().take(MOST_CANDIDATES).collect())
            .unwrap_or_default();
        let reach =
            |point: Point| nearest(point, &joined).map_or(0.0, |other| distance(point, other));
        let mut waiting: Vec<(f64, Point)> =
            members[section].iter().map(|point| (reach(*point), *point)).collect();
        waiting.sort_by(|one, other| one.0.total_cmp(&other.0));
        for (_, point) in waiting {
            links.extend(nearest(point, &joined).map(|other| [other, point]));
            joined.push(point);
        }
    }
    links
}
