//! A chart in dots and blocks, which every terminal font has. Each series has its own sign, so
//! none depends on colour.

use ratatui::layout::Rect;
use ratatui::style::Style as Ink;

use crate::report::{Chart, Format, Series, Style};
use crate::tui::canvas::{Canvas, cut_bottom, cut_left, cut_top, padded};
use crate::tui::theme::{PLAIN, SELECTED, SERIES, STRONG};

const SIGNS: [char; 8] = ['•', '+', 'x', '·', '*', '=', '~', '%'];
const EIGHTHS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

struct Axis {
    least: f64,
    span: f64,
    is_log: bool,
}

impl Axis {
    fn over(values: impl Iterator<Item = f64>, is_log: bool) -> Option<Self> {
        let scaled = values
            .map(|value| if is_log { value.ln() } else { value })
            .filter(|value| value.is_finite());
        let (least, most) = scaled
            .fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)));
        let margin =
            if most - least > 1e-12 * most.abs() { 0.0 } else { (most.abs() * 0.1).max(1e-9) };
        (least <= most).then_some(Self {
            least: least - margin,
            span: most - least + 2.0 * margin,
            is_log,
        })
    }

    fn share(&self, value: f64) -> f64 {
        (if self.is_log { value.ln() } else { value } - self.least) / self.span
    }

    /// With as many digits as tell the two ends apart.
    fn label(&self, share: f64) -> String {
        let scaled = self.least + share * self.span;
        let (value, extra) = match self.is_log {
            true => (scaled.exp(), 0.0),
            false => (scaled, (self.least.abs() / self.span).log10().clamp(0.0, 5.0)),
        };
        let (divisor, suffix) = match value.abs() {
            1e12.. => (1.0, ""),
            1e9.. => (1e9, "G"),
            1e6.. => (1e6, "M"),
            1e4.. => (1e3, "k"),
            _ => (1.0, ""),
        };
        // A year, or any other small whole number, is written as it is.
        if value.fract() == 0.0 && value.abs() < 1e4 {
            return format!("{}", value + 0.0);
        }
        let digits = Format::Significant(3 + extra as u8).number(value / divisor);
        let is_fraction = digits.contains('.') && !digits.contains('e');
        let digits =
            if is_fraction { digits.trim_end_matches('0').trim_end_matches('.') } else { &digits };
        digits.replace(',', "") + suffix
    }
}

struct Plot {
    area: Rect,
    x: Axis,
    y: Axis,
}

impl Plot {
    /// In cells from the bottom left. Nothing for a point that a logarithmic axis has no place for.
    fn place(&self, (x, y): (f64, f64)) -> Option<(f64, f64)> {
        let place = (
            self.x.share(x) * f64::from(self.area.width - 1),
            self.y.share(y) * f64::from(self.area.height - 1),
        );
        (place.0.is_finite() && place.1.is_finite()).then_some(place)
    }

    fn put(&self, canvas: &mut Canvas, (x, y): (f64, f64), sign: char, ink: Ink) {
        let (x, y) = (
            (x.round() as u16).min(self.area.width - 1),
            (y.round() as u16).min(self.area.height - 1),
        );
        canvas.glyph(self.area.x + x, self.area.bottom() - 1 - y, sign, ink);
    }

    fn join(&self, canvas: &mut Canvas, from: (f64, f64), to: (f64, f64), sign: char, ink: Ink) {
        let steps = (to.0 - from.0).abs().max((to.1 - from.1).abs()).ceil().max(1.0);
        for step in 0..=steps as u16 {
            let share = f64::from(step) / steps;
            self.put(
                canvas,
                (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)),
                sign,
                ink,
            );
        }
    }

    fn bar(&self, canvas: &mut Canvas, point: (f64, f64), columns: u16, ink: Ink) {
        let Some((x, _)) = self.place(point) else { return };
        let rows = f64::from(self.area.height);
        let zero = if self.y.is_log { 0.0 } else { self.y.share(0.0) * rows };
        let level = self.y.share(point.1) * rows;
        let (foot, top) =
            (zero.min(level).round() as usize, (zero.max(level) * 8.0).round() as usize);
        for row in foot..top.div_ceil(8) {
            for column in 0..columns {
                let x = x.round() + f64::from(column) - f64::from(columns / 2);
                self.put(canvas, (x, row as f64), EIGHTHS[(top - row * 8).min(8) - 1], ink);
            }
        }
    }

    fn series(&self, canvas: &mut Canvas, series: &Series, sign: char, ink: Ink) {
        let places: Vec<(f64, f64)> =
            series.points.iter().filter_map(|point| self.place(*point)).collect();
        if series.style == Style::Bars {
            let room = usize::from(self.area.width) / places.len().max(1);
            let columns = if room > 2 { room - 1 } else { room + 1 }.min(6) as u16;
            return series.points.iter().for_each(|point| self.bar(canvas, *point, columns, ink));
        }
        for pair in places.windows(2).filter(|_| matches!(series.style, Style::Line | Style::Steps))
        {
            let corner =
                if series.style == Style::Steps { (pair[1].0, pair[0].1) } else { pair[1] };
            self.join(canvas, pair[0], corner, sign, ink);
            self.join(canvas, corner, pair[1], sign, ink);
        }
        places.iter().for_each(|place| self.put(canvas, *place, sign, ink));
    }
}

fn signs(chart: &Chart) -> Vec<(char, Ink)> {
    let has_one_mark =
        chart.series.iter().filter(|series| series.style == Style::Marks).count() == 1;
    let (mut plain, mut marks) = (SIGNS.into_iter().cycle(), ('A'..='Z').filter(|_| !has_one_mark));
    let sign = |(index, series): (usize, &Series)| {
        let ink = PLAIN.fg(SERIES[index % SERIES.len()]);
        match series.style {
            Style::Bars => ('█', ink),
            Style::Marks => (marks.next().unwrap_or('@'), STRONG),
            _ => (plain.next().unwrap_or('•'), ink),
        }
    };
    chart.series.iter().enumerate().map(sign).collect()
}

/// Draws the legend at the foot of `area`, and returns what is left above it.
fn legend(canvas: &mut Canvas, area: Rect, chart: &Chart, signs: &[(char, Ink)]) -> Rect {
    let named = || {
        chart
            .series
            .iter()
            .zip(signs)
            .filter(|(series, _)| !series.name.is_empty() && !series.points.is_empty())
    };
    if named().count() < 2 || area.height < 8 {
        return area;
    }
    let mut lines: Vec<Vec<_>> = Vec::new();
    let mut left = 0;
    // Beside the table of plans there is little room, and their own sign needs no naming.
    for entry in named().filter(|(series, _)| series.style != Style::Plans || area.width >= 50) {
        let width = canvas.width(&entry.0.name) + 4;
        if width > left {
            lines.push(Vec::new());
            left = area.width + 2;
        }
        left = left.saturating_sub(width);
        lines.last_mut().into_iter().for_each(|line| line.push(entry));
    }
    let (above, foot) = cut_bottom(area, (lines.len() as u16).min(area.height / 4));
    for (line, mut row) in lines.iter().zip(foot.rows()) {
        for (series, (sign, ink)) in line.iter() {
            if !row.is_empty() {
                canvas.glyph(row.x, row.y, *sign, *ink);
                row = canvas.text(cut_left(row, 2).1, &format!("{}  ", series.name), PLAIN);
            }
        }
    }
    above
}

/// `chosen` picks out one point of a front.
pub fn draw(canvas: &mut Canvas, area: Rect, chart: &Chart, chosen: Option<usize>) {
    let area = padded(area);
    let points = || chart.series.iter().flat_map(|series| &series.points);
    // A terminal has too few rows to spend any on reaching zero, except under bars.
    let ground = chart.series.iter().any(|series| series.style == Style::Bars).then_some(0.0);
    let x = Axis::over(points().map(|point| point.0), chart.log_x);
    let Some((x, y)) = x.zip(Axis::over(points().map(|point| point.1).chain(ground), chart.log_y))
    else {
        canvas.text(area, "There is nothing to draw.", PLAIN);
        return;
    };
    let signs = signs(chart);
    let (title, area) = cut_top(legend(canvas, area, chart, &signs), 1);
    let scale = |label: &str, is_log: bool| {
        if is_log { format!("{label} (log scale)") } else { label.to_string() }
    };
    canvas.text(title, &scale(&chart.y_label, chart.log_y), PLAIN);
    let (area, foot) = cut_bottom(area, 1);
    let last = area.height.saturating_sub(1).max(1);
    let ticks: Vec<u16> = if last >= 6 { vec![0, last / 2, last] } else { vec![0, last] };
    let labels: Vec<String> =
        ticks.iter().map(|row| y.label(f64::from(last - row) / f64::from(last))).collect();
    let gutter = labels.iter().map(|label| canvas.width(label)).max().unwrap_or(0);
    let (margin, area) = cut_left(area, gutter + 1);
    if area.is_empty() {
        return;
    }
    for (row, label) in ticks.iter().zip(&labels) {
        canvas.text_right(cut_left(cut_top(margin, *row).1, gutter).0, label, PLAIN);
    }
    canvas.upright_rule(cut_left(margin, gutter).1);
    let foot = cut_left(foot, gutter + 1).1;
    let between = canvas.text(foot, &(x.label(0.0) + " "), PLAIN);
    let (between, end) =
        cut_left(between, between.width.saturating_sub(canvas.width(&x.label(1.0)) + 1));
    canvas.text_right(end, &x.label(1.0), PLAIN);
    let name = scale(&chart.x_label, chart.log_x);
    canvas.text(
        cut_left(between, between.width.saturating_sub(canvas.width(&name)) / 2).1,
        &name,
        PLAIN,
    );

    let plot = Plot { area, x, y };
    let mut layers: Vec<_> = chart.series.iter().zip(signs).collect();
    // Of two lines in one cell, the one that is named first shows.
    let (mut lines, others): (Vec<_>, Vec<_>) =
        layers.into_iter().partition(|(series, _)| series.style == Style::Line);
    lines.reverse();
    layers = [lines, others].concat();
    layers.sort_by_key(|(series, _)| match series.style {
        Style::Bars => 0,
        Style::Line | Style::Steps | Style::Links => 1,
        Style::Points | Style::Plans => 2,
        Style::Marks => 3,
    });
    layers.iter().for_each(|(series, (sign, ink))| plot.series(canvas, series, *sign, *ink));
    let front = chart.series.iter().find(|series| series.style == Style::Plans);
    if let Some(place) =
        front.zip(chosen).and_then(|(front, chosen)| plot.place(*front.points.get(chosen)?))
    {
        plot.put(canvas, place, 'O', SELECTED);
    }
}
