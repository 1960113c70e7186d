//! One file for each screen.
//!
//! Most are a `reading`, which shows one report and keeps it fresh. `run_list` serves the Runs and
//! Calibration screens, and `run` shows one run's plans.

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
use super::dialogs::{Choice, Menu};
use super::keys::Action;
use super::request::{Request, Response, Screen};
use super::theme::PLAIN;
use super::widgets::ReportView;
use super::wording::with_keys;
use crate::report::Block;
use crate::report::{Cell, Format};
use std::sync::Arc;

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
        _ => Box::new(plans::screen()),
    }
}

/// Moves about in a report, and opens its rows.
fn browse(view: Option<&mut ReportView>, action: Action) -> Response {
    let Some(view) = view else { return Response::Ignored };
    let stacked = view.stacked_blocks();
    if action == Action::Open && !stacked.is_empty() {
        let item = |block: Block| {
            let choice = Choice::new(&block.title, with_keys(&block.caption));
            let mut alone = view.report.clone();
            (alone.summary, alone.blocks) = (String::new(), vec![block.clone()]);
            alone.title = format!("{} · {}", alone.title, block.title);
            (choice, Request::Push(Box::new(Reading::of_row(Arc::new(move || alone.clone())))))
        };
        return Response::Ask(Menu::request("Open", stacked.into_iter().map(item)));
    }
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
