//! A report's charts as the spreadsheet's own, drawn from a sheet of their points.
//!
//! Every name in a chart refers to a cell of that sheet. Given as text, a name that looks like a
//! reference would be taken for one.

use rust_xlsxwriter::{
    Chart as Native, ChartAxis, ChartAxisLabelPosition, ChartFont, ChartFormat,
    ChartLegendPosition, ChartLine, ChartLineDashType, ChartMarker, ChartMarkerType, ChartSeries,
    ChartSolidFill, ChartType, Format as Look, Worksheet, XlsxError,
};

use super::cells::{number_format, write_text};
use super::looks;
use crate::report::export::plot::{Axis, Plot, bar_places, colour};
use crate::report::wording::for_a_page;
use crate::report::{Block, Chart, Series, Style};

pub const CHARTS: &str = "Charts";
pub const POINTS: &str = "Chart data";
/// The rows of the sheet that each chart takes, with its heading.
const ROWS: u32 = 23;
/// All that a spreadsheet draws in one chart.
const MOST_SERIES: usize = 255;
/// In the sheet of points, the axes' names stand in this row and the series' in the next.
const LABEL_ROW: u32 = 1;
const FIRST_POINT_ROW: u32 = LABEL_ROW + 2;

#[derive(Default)]
pub struct Gallery {
    pub charts: Worksheet,
    pub points: Worksheet,
    pub count: u32,
    /// The first free column of `points`.
    column: u16,
}

impl Gallery {
    /// Gives the row of the chart's heading, or `None` if there is nothing to draw.
    pub fn add(&mut self, block: &Block, chart: &Chart) -> Result<Option<u32>, XlsxError> {
        let Some(native) = self.draw(block, chart)? else { return Ok(None) };
        let top = self.count * ROWS;
        write_text(&mut self.charts, (top, 0), &block.title, &looks::heading())?;
        write_text(&mut self.charts, (top + 1, 0), &for_a_page(&block.caption), &looks::caption())?;
        self.charts.insert_chart(top + 2, 0, &native)?;
        self.count += 1;
        let two_to_a_page: Vec<u32> =
            (2..self.count).step_by(2).map(|chart| chart * ROWS).collect();
        self.charts.set_page_breaks(&two_to_a_page)?;
        Ok(Some(top))
    }

    /// Writes the chart's points, and gives the chart for any sheet to hold.
    pub fn draw(&mut self, block: &Block, chart: &Chart) -> Result<Option<Native>, XlsxError> {
        let Some(mut plot) = Plot::of(chart) else { return Ok(None) };
        plot.series.truncate(MOST_SERIES);
        let labels = self.column;
        write_text(&mut self.points, (0, labels), &block.title, &looks::heading())?;
        write_text(&mut self.points, (LABEL_ROW, labels), &chart.x_label, &looks::caption())?;
        write_text(&mut self.points, (LABEL_ROW, labels + 1), &chart.y_label, &looks::caption())?;
        let places = bar_places(&plot.series);
        let heights: Option<Vec<_>> =
            plot.series.iter().map(|series| heights_at(series, &places)).collect();
        let mut native = match heights.filter(|_| !places.is_empty()) {
            Some(heights) => self.columns(&plot, &places, &heights)?,
            None => self.scatter(&plot)?,
        };
        self.points.set_column_range_width(labels, self.column, 20)?;
        self.column += 1;
        let font = ChartFont::new().unset_bold().to_owned();
        native.x_axis().set_name((POINTS, LABEL_ROW, labels)).set_name_font(&font);
        native.y_axis().set_name((POINTS, LABEL_ROW, labels + 1)).set_name_font(&font);
        native.x_axis().set_label_position(ChartAxisLabelPosition::Low);
        scale(native.y_axis(), &plot.y);
        native
            .y_axis()
            .set_major_gridlines(true)
            .set_major_gridlines_line(ChartLine::new().set_color(0xe1e4e8));
        native.title().set_hidden();
        native.legend().set_position(ChartLegendPosition::Bottom);
        native.set_width(750).set_height(390);

        Ok(Some(native))
    }

    fn scatter(&mut self, plot: &Plot) -> Result<Native, XlsxError> {
        let mut native = Native::new(ChartType::ScatterStraightWithMarkers);
        for (index, series) in plot.series.iter().enumerate() {
            let points = series.points.iter().map(|(x, y)| (*x, Some(*y)));
            paint(self.series(&mut native, &series.name, points)?, plot, index);
        }
        scale(native.x_axis(), &plot.x);
        native.x_axis().set_major_gridlines(false);
        Ok(native)
    }

    fn columns(
        &mut self,
        plot: &Plot,
        places: &[f64],
        heights: &[Vec<Option<f64>>],
    ) -> Result<Native, XlsxError> {
        let (mut bars, mut lines) = (Native::new(ChartType::Column), Native::new(ChartType::Line));
        for (index, (series, heights)) in plot.series.iter().zip(heights).enumerate() {
            let points = places.iter().copied().zip(heights.iter().copied());
            if series.style == Style::Bars {
                let fill = ChartSolidFill::new().set_color(colour(index)).to_owned();
                self.series(&mut bars, &series.name, points)?
                    .set_gap(25)
                    .set_format(ChartFormat::new().set_solid_fill(&fill));
            } else {
                paint(self.series(&mut lines, &series.name, points)?, plot, index);
            }
        }
        if plot.series.iter().any(|series| series.style != Style::Bars) {
            bars.combine(&lines);
        }
        Ok(bars)
    }

    /// Writes the points in the next two columns, and adds a series that draws them.
    fn series<'a>(
        &mut self,
        native: &'a mut Native,
        name: &str,
        points: impl Iterator<Item = (f64, Option<f64>)>,
    ) -> Result<&'a mut ChartSeries, XlsxError> {
        let (xs, ys) = (self.column, self.column + 1);
        self.column += 2;
        write_text(&mut self.points, (LABEL_ROW + 1, ys), name, &Look::new().set_bold())?;
        let mut last = FIRST_POINT_ROW;
        for (row, (x, y)) in (FIRST_POINT_ROW..).zip(points) {
            self.points.write(row, xs, x)?.write(row, ys, y)?;
            last = row;
        }
        let range = |column: u16| (POINTS, FIRST_POINT_ROW, column, last, column);
        Ok(native
            .add_series()
            .set_name((POINTS, LABEL_ROW + 1, ys))
            .set_categories(range(xs))
            .set_values(range(ys)))
    }
}

/// A chart of columns has room for a series only where its bars stand. A line can be read off
/// there. `None` for points that stand elsewhere.
fn heights_at(Series { style, points, .. }: &Series, places: &[f64]) -> Option<Vec<Option<f64>>> {
    if *style == Style::Line && points.len() > 1 {
        let height = |place: &f64| {
            let next = points.partition_point(|(x, _)| x <= place);
            let (left, low) = *points.get(next.checked_sub(1)?)?;
            let between = points
                .get(next)
                .map(|(right, high)| low + (high - low) * (place - left) / (right - left));
            if left == *place { Some(low) } else { between }
        };
        return points.is_sorted_by_key(|(x, _)| *x).then(|| places.iter().map(height).collect());
    }
    let mut heights = vec![None; places.len()];
    for (x, y) in points {
        heights[places.binary_search_by(|place| place.total_cmp(x)).ok()?] = Some(*y);
    }
    Some(heights)
}

fn paint(native: &mut ChartSeries, plot: &Plot, index: usize) {
    use ChartLineDashType::{Dash, DashDot, Solid, SquareDot};
    use ChartMarkerType::{Circle, Diamond, Square, Triangle};
    let (series, rank) = (&plot.series[index], plot.rank(index) % 4);
    let mut line = ChartLine::new();
    line.set_color(colour(index)).set_width(1.5);
    if series.style == Style::Line && series.points.len() > 1 {
        native.set_format(line.set_dash_type([Solid, Dash, SquareDot, DashDot][rank]));
        native.set_marker(ChartMarker::new().set_none());
        return;
    }
    let mut format = ChartFormat::new();
    format.set_solid_fill(ChartSolidFill::new().set_color(colour(index))).set_no_border();
    let shape = if series.style == Style::Plans {
        Circle
    } else {
        [Diamond, Square, Triangle, Circle][rank]
    };
    let size = if series.style == Style::Marks { 10 } else { 5 };
    native.set_format(ChartFormat::new().set_no_line());
    native.set_marker(ChartMarker::new().set_type(shape).set_size(size).set_format(&mut format));
}

fn scale(native: &mut ChartAxis, axis: &Axis) {
    native.set_min(axis.low).set_max(axis.high).set_label_position(ChartAxisLabelPosition::Low);
    let Some(step) = axis.step else {
        native.set_log_base(10);
        return;
    };
    let label = axis.label(if axis.high == 0.0 { axis.low } else { axis.high });
    let code = number_format(&label);
    native.set_major_unit(step).set_num_format(if label.contains(',') {
        code
    } else {
        code.replace("#,##", "")
    });
}
