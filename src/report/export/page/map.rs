//! A network and its jobs as inline SVG, to scale and with no base map, so that it needs no connection.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::escaped;
use crate::report::{Chart, Series, Style};

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 440.0;
const MARGIN: f64 = 14.0;

pub fn write(chart: &Chart, out: &mut dyn Write) -> io::Result<()> {
    let points = || chart.series.iter().flat_map(|series| &series.points);
    let extent = |axis: fn(&(f64, f64)) -> f64| {
        points().map(axis).fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)))
    };
    let ((west, east), (south, north)) = (extent(|point| point.0), extent(|point| point.1));
    // A degree of longitude shrinks away from the equator.
    let is_degrees = west >= -180.0 && east <= 180.0 && south >= -90.0 && north <= 90.0;
    let squeeze = if is_degrees { (0.5 * (south + north)).to_radians().cos() } else { 1.0 };
    let across = (WIDTH - 2.0 * MARGIN) / ((east - west) * squeeze).max(1e-9);
    let scale = across.min((HEIGHT - 2.0 * MARGIN) / (north - south).max(1e-9));
    // Whole pixels, so that a million assets take no more room than the picture has.
    let place = |(x, y): (f64, f64)| {
        let x = 0.5 * WIDTH + (x - 0.5 * (west + east)) * squeeze * scale;
        (x.round() as i32, (0.5 * HEIGHT - (y - 0.5 * (south + north)) * scale).round() as i32)
    };
    writeln!(
        out,
        r#"<svg class="map" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="Map">"#
    )?;
    for series in &chart.series {
        let places: Vec<(i32, i32)> = series.points.iter().copied().map(place).collect();
        writeln!(out, "{}", path(series, &places))?;
    }
    write!(out, r#"</svg><ul class="legend">"#)?;
    for series in chart.series.iter().filter(|series| !series.name.is_empty()) {
        let sample: &[_] =
            if series.style == Style::Links { &[(0, 8), (26, 8)] } else { &[(13, 8)] };
        let (sample, name) = (path(series, sample), escaped(&series.name));
        write!(out, r#"<li><svg viewBox="0 0 26 16">{sample}</svg>{name}</li>"#)?;
    }
    writeln!(out, "</ul>")
}

/// A dot is a line of no length with round ends.
fn path(series: &Series, places: &[(i32, i32)]) -> String {
    let strokes: BTreeSet<_> = match series.style {
        Style::Links => places.chunks_exact(2).map(|ends| (ends[0], ends[1])).collect(),
        _ => places.iter().map(|place| (*place, *place)).collect(),
    };
    let outline: String =
        strokes.iter().map(|((x, y), (to_x, to_y))| format!("M{x} {y}L{to_x} {to_y}")).collect();
    let (colour, width) = match series.style {
        Style::Links => ("#8a939c", 1.2),
        Style::Marks => ("#d55e00", 9.0),
        _ => ("#1f4e79", 3.0),
    };
    let paint = format!(r#"stroke="{colour}" stroke-width="{width}" stroke-linecap="round""#);
    format!(r#"<path {paint} d="{outline}"/>"#)
}
