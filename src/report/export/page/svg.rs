//! Charts and sparklines as inline SVG. Series differ in dashes and shapes as well as in colour, so
//! that a print in grey can be read.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::escaped;
use crate::report::export::plot::{Plot, bar_places, colour, least_gap};
use crate::report::{Chart, Format, Style};

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 320.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = HEIGHT - 44.0;
const RIGHT: f64 = WIDTH - 36.0;
/// The width of a digit in a label.
const DIGIT: f64 = 7.0;
const DASHES: [&str; 4] = ["none", "7 4", "2 3", "9 3 2 3"];

pub fn chart(title: &str, chart: &Chart, out: &mut dyn Write) -> io::Result<()> {
    let Some(plot) = Plot::of(chart) else { return writeln!(out, "<p>Nothing to draw.</p>") };
    let widest =
        plot.y.ticks().into_iter().map(|tick| plot.y.label(tick).width()).max().unwrap_or(0);
    let frame = Frame { left: 32.0 + DIGIT * widest as f64, plot };
    writeln!(
        out,
        r#"<svg class="chart" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{}">"#,
        escaped(title)
    )?;
    frame.axes(chart, out)?;
    // Lines go over bars, and marks over both.
    let mut order: Vec<usize> = (0..frame.plot.series.len()).collect();
    order.sort_by_key(|index| match frame.plot.series[*index].style {
        Style::Bars => 0,
        Style::Marks => 2,
        _ => 1,
    });
    for index in order {
        writeln!(out, "{}", frame.path(index, &frame.outline(index)))?;
    }
    writeln!(out, "</svg>")?;
    frame.legend(out)
}

struct Frame {
    plot: Plot,
    left: f64,
}

impl Frame {
    fn x(&self, value: f64) -> f64 {
        self.left + (RIGHT - self.left) * self.plot.x.share(value)
    }

    fn y(&self, value: f64) -> f64 {
        BOTTOM - (BOTTOM - TOP) * self.plot.y.share(value)
    }

    fn axes(&self, chart: &Chart, out: &mut dyn Write) -> io::Result<()> {
        let (Plot { x, y, .. }, left) = (&self.plot, self.left);
        for tick in y.ticks() {
            let at = self.y(tick);
            write!(out, r#"<path class="grid" d="M{left} {at:.1}H{RIGHT}"/>"#)?;
            writeln!(
                out,
                r#"<text class="end" x="{}" y="{:.1}">{}</text>"#,
                left - 6.0,
                at + 4.0,
                y.label(tick)
            )?;
        }
        for tick in x.ticks() {
            let at = self.x(tick);
            write!(out, r#"<path class="axis" d="M{at:.1} {BOTTOM}v4"/>"#)?;
            writeln!(out, r#"<text x="{at:.1}" y="{}">{}</text>"#, BOTTOM + 18.0, x.label(tick))?;
        }
        writeln!(out, r#"<path class="axis" d="M{left} {TOP}V{BOTTOM}H{RIGHT}"/>"#)?;
        let (across, up) = (0.5 * (left + RIGHT), -0.5 * (TOP + BOTTOM));
        writeln!(
            out,
            r#"<text x="{across}" y="{}">{}</text>"#,
            HEIGHT - 6.0,
            escaped(&chart.x_label)
        )?;
        writeln!(
            out,
            r#"<text transform="rotate(-90)" x="{up}" y="13">{}</text>"#,
            escaped(&chart.y_label)
        )
    }

    fn outline(&self, index: usize) -> String {
        let series = &self.plot.series[index];
        let places = series.points.iter().map(|(x, y)| (self.x(*x), self.y(*y)));
        match series.style {
            Style::Bars => {
                let all: Vec<f64> =
                    bar_places(&self.plot.series).into_iter().map(|x| self.x(x)).collect();
                let slot = 0.8 * if all.len() > 1 { least_gap(&all).min(120.0) } else { 120.0 };
                let width = slot
                    / self.plot.series.iter().filter(|other| other.style == Style::Bars).count()
                        as f64;
                let shift = self.plot.rank(index) as f64 * width - 0.5 * slot;
                let (foot, width) = (self.y(self.plot.y.low.max(0.0)), width.max(0.5));
                places
                    .map(|(x, y)| {
                        format!("M{:.1} {foot:.1}V{y:.1}h{width:.1}V{foot:.1}z", x + shift)
                    })
                    .collect()
            }
            Style::Line if series.points.len() > 1 => {
                format!(
                    "M{}",
                    places.map(|(x, y)| format!("{x:.1} {y:.1}")).collect::<Vec<_>>().join(" ")
                )
            }
            _ => places.map(|(x, y)| self.symbol(index, x, y)).collect(),
        }
    }

    fn symbol(&self, index: usize, x: f64, y: f64) -> String {
        let series = &self.plot.series[index];
        let half = match series.style {
            Style::Marks => 6.0,
            _ if series.points.len() > 300 => 2.0,
            _ => 3.5,
        };
        let (whole, top) = (2.0 * half, y - half);
        let shape = match self.plot.rank(index) % 4 {
            _ if matches!(series.style, Style::Plans | Style::Line) => None,
            0 => Some(format!("l{half} {half} -{half} {half} -{half} -{half}")),
            1 => Some(format!("h{half}v{whole}h-{whole}v-{whole}")),
            2 => Some(format!("l{half} {whole}h-{whole}")),
            _ => None,
        };
        let circle = || format!("a{half} {half} 0 0 0 0 {whole}a{half} {half} 0 0 0 0 -{whole}");
        format!("M{x:.1} {top:.1}{}z", shape.unwrap_or_else(circle))
    }

    fn path(&self, index: usize, outline: &str) -> String {
        let colour = format!("#{:06x}", colour(index));
        let paint = match self.plot.series[index].style {
            Style::Line => {
                let dashes = DASHES[self.plot.rank(index) % DASHES.len()];
                format!(
                    r#"fill="none" stroke="{colour}" stroke-width="1.8" stroke-dasharray="{dashes}""#
                )
            }
            Style::Marks => format!(r#"fill="none" stroke="{colour}" stroke-width="2""#),
            _ => format!(r#"fill="{colour}""#),
        };
        format!(r#"<path {paint} d="{outline}"/>"#)
    }

    fn legend(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, r#"<ul class="legend">"#)?;
        for (index, series) in self.plot.series.iter().enumerate() {
            let sample = match series.style {
                Style::Line => "M0 8H26".to_string(),
                Style::Bars => "M7 2h12v12h-12z".to_string(),
                _ => self.symbol(index, 13.0, 8.0),
            };
            let (sample, name) = (self.path(index, &sample), escaped(&series.name));
            write!(out, r#"<li><svg viewBox="0 0 26 16">{sample}</svg>{name}</li>"#)?;
        }
        writeln!(out, "</ul>")
    }
}

/// A bar for each value. Each is one character wide, and so stands under its place in a ruler.
pub fn strip(values: &[f64], format: Format) -> String {
    let finite = || values.iter().copied().filter(|value| value.is_finite());
    let is_timeline = format == Format::Timeline;
    let (least, most) = if is_timeline {
        (0.0, 1.0)
    } else {
        (finite().fold(0.0, f64::min), finite().fold(0.0, f64::max))
    };
    let bar = |(place, value): (usize, &f64)| {
        let height = (10.0 * (value - least) / (most - least)).min(10.0);
        (height > 0.0 && value.is_finite())
            .then(|| format!("M{place}.05 10v-{:.1}h.9V10z", height.max(0.8)))
    };
    let (bars, count): (String, _) =
        (values.iter().enumerate().filter_map(bar).collect(), values.len());
    format!(
        r#"<svg class="strip" style="width:{count}ch" viewBox="0 0 {count} 10" preserveAspectRatio="none"><path d="{bars}"/></svg>"#
    )
}
