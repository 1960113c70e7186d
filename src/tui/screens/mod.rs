//! One file for each screen.

mod assets;
mod calibration;
mod outages;
mod overview;
mod plans;
mod reading;
mod run;
mod run_list;
mod runs;
mod welcome;

use ratatui::layout::Rect;

pub use reading::Reading;
pub use run::RunScreen;

use super::canvas::{Canvas, cut_top, padded};
use super::keys::Action;
use super::records::Records;
use super::request::{Call, Request};
use super::theme::PLAIN;
use super::widgets::{ReportView, TableView};
use crate::operations::Context;
use crate::report::{Cell, Format};

pub const TITLES: [&str; 6] = ["Overview", "Outages", "Assets", "Calibration", "Runs", "Plans"];
pub const CALIBRATION: usize = 3;
pub const RUNS: usize = 4;
pub const PLANS: usize = 5;

pub fn first_page(screen: usize) -> Box<dyn Screen> {
    match screen {
        0 => Box::new(overview::Overview::new()),
        1 => Box::new(outages::screen()),
        2 => Box::new(assets::screen()),
        CALIBRATION => Box::new(calibration::screen()),
        RUNS => Box::new(runs::screen()),
        _ => Box::new(plans::Plans::on(None)),
    }
}

/// The Plans screen, turned to one run.
pub fn plans_of(run: i64) -> Box<dyn Screen> {
    Box::new(plans::Plans::on(Some(run)))
}

/// What every screen can see.
pub struct Scene {
    pub context: Context,
    pub records: Records,
    /// The plans that are marked for a comparison.
    pub marked: Vec<i64>,
}

/// What the user is pointing at, and so what a key acts on.
#[derive(Debug, Clone, Default)]
pub struct Subject {
    pub run: Option<i64>,
    pub plan: Option<i64>,
    pub import: Option<i64>,
    pub feeder: Option<String>,
    pub saved_comparison: Option<String>,
    /// The command whose result is shown.
    pub call: Option<Call>,
}

pub enum Response {
    Ignored,
    Taken,
    Ask(Request),
}

impl From<bool> for Response {
    fn from(is_taken: bool) -> Self {
        if is_taken { Self::Taken } else { Self::Ignored }
    }
}

pub trait Screen {
    fn draw(&mut self, canvas: &mut Canvas, area: Rect, scene: &Scene);

    /// The report that is shown, for export and for its warnings.
    fn view(&mut self) -> Option<&mut ReportView>;

    /// The table that the keys move in.
    fn table(&mut self) -> Option<&mut TableView> {
        self.view()?.table()
    }

    fn act(&mut self, action: Action, scene: &Scene) -> Response;

    fn subject(&mut self) -> Subject;

    /// Whether it tells of something that was done, and so is closed when the user moves on.
    fn is_receipt(&self) -> bool {
        false
    }

    /// For the footer, the most useful first. Those that do not apply are left out for it.
    fn offers(&self) -> Vec<Action>;
}

/// Moves about in a report, and opens its rows.
fn browse(view: Option<&mut ReportView>, action: Action) -> Response {
    let Some(view) = view else { return Response::Ignored };
    match view.table().filter(|_| action == Action::Open).and_then(|table| table.details()) {
        Some(details) => Response::Ask(Request::Push(Box::new(Reading::of_row(details)))),
        None => view.act(action).into(),
    }
}

fn text_of(cell: Option<Cell>) -> Option<String> {
    match cell? {
        Cell::Text(text) => Some(text),
        other => Some(other.display(Format::Text, false)).filter(|text| !text.is_empty()),
    }
}

/// A screen with nothing on it yet says what to do next.
fn draw_advice(canvas: &mut Canvas, area: Rect, title: &str, advice: &str) {
    let inside = canvas.frame(area, title);
    canvas.paragraph(padded(padded(cut_top(inside, 1).1)), advice, PLAIN);
}

const LOADING: &str = "Reading...";
