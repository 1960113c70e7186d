//! A chart made ready to draw: round axes, and no more points than can be seen.

use std::collections::HashSet;

use crate::report::{Chart, Format, Series, Style};

/// The colours of Okabe and Ito, which colour-blind readers can tell apart.
const COLOURS: [u32; 7] = [0x0072b2, 0xd55e00, 0x009e73, 0x222222, 0xcc79a7, 0xe69f00, 0x56b4e9];
/// A series of up to this many points keeps them all.
const FEW_POINTS: usize = 2000;
const MOST_POINTS: usize = 30_000;
/// Points within one of this many parts of both axes look the same.
const RESOLUTION: f64 = 600.0;
/// Keeps the span of an axis finite.
const LARGEST: f64 = 1e300;

pub struct Plot {
    pub x: Axis,
    pub y: Axis,
    /// None is empty, and steps have become lines.
    pub series: Vec<Series>,
}

pub struct Axis {
    pub low: f64,
    pub high: f64,
    /// Between ticks. `None` on a logarithmic axis.
    pub step: Option<f64>,
}

pub fn colour(series: usize) -> u32 {
    COLOURS[series % COLOURS.len()]
}

impl Plot {
    /// `None` if there is nothing to draw.
    pub fn of(chart: &Chart) -> Option<Self> {
        let fits = |value: f64, is_log: bool| {
            value.abs() <= LARGEST && (!is_log || value >= LARGEST.recip())
        };
        let mut series = chart.series.clone();
        for series in &mut series {
            series.points.retain(|(x, y)| fits(*x, chart.log_x) && fits(*y, chart.log_y));
        }
        series.retain(|series| !series.points.is_empty());
        series.first()?;
        let (mut xs, mut ys): (Vec<f64>, Vec<f64>) =
            series.iter().flat_map(|series| series.points.clone()).unzip();
        let bars = bar_places(&series);
        let is_whole = (if bars.is_empty() { &xs } else { &bars }).iter().all(|x| x.fract() == 0.0);
        if let (Some(first), Some(last), false) = (bars.first(), bars.last(), chart.log_x) {
            xs.extend([first - 0.5 * least_gap(&bars), last + 0.5 * least_gap(&bars)]);
        }
        let (least, most) = extent(&ys);
        if !chart.log_y
            && (chart.from_zero || !bars.is_empty() || (0.0..0.4 * most).contains(&least))
        {
            ys.push(0.0);
        }
        let mut x = Axis::around(extent(&xs), chart.log_x, is_whole);
        if !bars.is_empty() && !chart.log_x {
            (x.low, x.high) =
                Some(extent(&xs)).filter(|(low, high)| low < high).unwrap_or((x.low, x.high));
            if is_whole && x.high - x.low <= 16.0 {
                x.step = Some(1.0);
            }
        }
        let y = Axis::around(extent(&ys), chart.log_y, false);
        series.iter_mut().for_each(|series| simplify(series, &x, &y));
        Some(Self { x, y, series })
    }

    /// How many series of its style come before this one.
    pub fn rank(&self, index: usize) -> usize {
        self.series[..index].iter().filter(|other| other.style == self.series[index].style).count()
    }
}

/// Where bars stand, in rising order.
pub fn bar_places(series: &[Series]) -> Vec<f64> {
    let bars = series.iter().filter(|series| series.style == Style::Bars);
    let mut places: Vec<f64> =
        bars.flat_map(|series| series.points.iter().map(|(x, _)| *x)).collect();
    places.sort_by(f64::total_cmp);
    places.dedup();
    places
}

pub fn least_gap(places: &[f64]) -> f64 {
    places.windows(2).map(|pair| pair[1] - pair[0]).reduce(f64::min).unwrap_or(1.0)
}

fn extent(values: &[f64]) -> (f64, f64) {
    values.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (low.min(*value), high.max(*value))
    })
}

fn simplify(series: &mut Series, x: &Axis, y: &Axis) {
    let points = &mut series.points;
    if points.len() > FEW_POINTS {
        let spot = |point: &(f64, f64)| {
            [x.share(point.0), y.share(point.1)].map(|share| (share * RESOLUTION) as i32)
        };
        let mut seen = HashSet::new();
        match series.style {
            Style::Line | Style::Steps => points.dedup_by_key(|point| spot(point)),
            _ => points.retain(|point| seen.insert(spot(point))),
        }
        *points = points.iter().copied().step_by(points.len().div_ceil(MOST_POINTS)).collect();
    }
    if series.style == Style::Steps {
        let corners = points.windows(2).flat_map(|pair| [(pair[1].0, pair[0].1), pair[1]]);
        (series.style, *points) =
            (Style::Line, std::iter::once(points[0]).chain(corners).collect());
    }
}

impl Axis {
    fn around((mut low, mut high): (f64, f64), is_log: bool, is_whole: bool) -> Self {
        if is_log {
            let first = (low.log10() + 1e-9).floor();
            let last = (high.log10() - 1e-9).ceil().max(first + 1.0);
            return Self { low: 10_f64.powf(first), high: 10_f64.powf(last), step: None };
        }
        if high - low <= 1e-9 * high.abs() + LARGEST.recip() {
            let margin = if high.abs() < 1e-200 || (is_whole && high.abs() < 1e6) {
                1.0
            } else {
                0.1 * high.abs()
            };
            (low, high) = (if low == 0.0 { 0.0 } else { low - margin }, high + margin);
        }
        let rough = ((high - low) / 7.0).max(if is_whole { 1.0 } else { 0.0 });
        let decade = 10_f64.powf(rough.log10().floor());
        let step = decade
            * [1.0, 2.0, 5.0].into_iter().find(|times| times * decade >= rough).unwrap_or(10.0);
        Self {
            low: (low / step + 1e-9).floor() * step,
            high: (high / step - 1e-9).ceil() * step,
            step: Some(step),
        }
    }

    /// From 0 at the low end to 1 at the high end.
    pub fn share(&self, value: f64) -> f64 {
        let scale = |value: f64| if self.step.is_some() { value } else { value.log10() };
        (scale(value) - scale(self.low)) / (scale(self.high) - scale(self.low))
    }

    pub fn ticks(&self) -> Vec<f64> {
        let Some(step) = self.step else {
            let (first, last) = (self.low.log10().round() as i32, self.high.log10().round() as i32);
            let within: &[f64] = if last - first <= 2 { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let decades = (first..=last).step_by(1 + (last - first) as usize / 9);
            let ticks = decades
                .flat_map(|power| within.iter().map(move |times| times * 10_f64.powi(power)));
            return ticks.filter(|tick| *tick <= 1.001 * self.high).collect();
        };
        let (first, last) =
            ((self.low / step - 1e-6).ceil() as i64, (self.high / step + 1e-6).floor() as i64);
        (first..=last).map(|tick| tick as f64 * step).collect()
    }

    /// With just the digits that tell it from the next tick.
    pub fn label(&self, tick: f64) -> String {
        let (unit, size) =
            self.step.map_or((tick, tick), |step| (step, self.high.abs().max(self.low.abs())));
        let power = |value: f64| (value.abs().log10() + 1e-9).floor() as i32;
        match size {
            _ if tick == 0.0 => "0".to_string(),
            // A year has no thousands mark.
            1e-3..1e4 => format!("{tick:.*}", (-power(unit)).max(0) as usize),
            1e4..1e10 => Format::Decimals((-power(unit)).max(0) as u8).number(tick),
            _ => format!("{tick:.*e}", (power(tick) - power(unit)).max(0) as usize),
        }
    }
}
