//! Series of points on two axes.

#[derive(Debug, Clone, Default)]
pub struct Chart {
    /// With its unit.
    pub x_label: String,
    pub y_label: String,
    pub series: Vec<Series>,
    pub log_x: bool,
    pub log_y: bool,
    /// Whether its upright axis should start at zero, where there is room for that.
    pub from_zero: bool,
}

#[derive(Debug, Clone)]
pub struct Series {
    /// Shown in the legend.
    pub name: String,
    pub style: Style,
    pub points: Vec<(f64, f64)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Points,
    /// A run's front: one point for each of its plans, in their order. The screens mark the
    /// chosen plan on it, and a comparison draws the fronts of its runs together.
    Plans,
    Line,
    /// Separate straight lines: one from the first point to the second, one from the third to the
    /// fourth, and so on. Only a map has them.
    Links,
    /// Level from each point to the next, as in a survival curve.
    Steps,
    /// A bar from zero at each point.
    Bars,
    /// A few points that stand out, such as an optimum.
    Marks,
}

impl Chart {
    pub fn new(x_label: impl Into<String>, y_label: impl Into<String>) -> Self {
        Self { x_label: x_label.into(), y_label: y_label.into(), ..Self::default() }
    }

    /// Adds a series, without any points that are not finite.
    pub fn with(
        mut self,
        name: impl Into<String>,
        style: Style,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let points = points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        self.series.push(Series { name: name.into(), style, points });
        self
    }
}
