//! What an empty database offers.

use ratatui::layout::Rect;

use crate::tui::call::Call;
use crate::tui::canvas::{Canvas, cut_left, cut_top, padded};
use crate::tui::keys::Action;
use crate::tui::request::{Request, Response};
use crate::tui::theme::{PLAIN, SELECTED, STRONG};

type Choice = (&'static str, &'static str, fn() -> Request);

const CHOICES: [Choice; 8] = [
    ("Try the sample", "every planner, in a scratch database", || Request::Demo),
    ("Import a BDGD", "a Brazilian distributor's yearly file", || {
        Request::Form(Call::new("import bdgd"))
    }),
    ("Import a network", "branches and nodes, from any GIS", || {
        Request::Form(Call::new("import network"))
    }),
    ("Import from OpenDSS", "a feeder model that you already have", || {
        Request::Form(Call::new("import opendss"))
    }),
    ("Import a file", "outages, equipment or any other table", || {
        Request::Form(Call::new("import"))
    }),
    ("Import a folder", "sections.csv, equipment.csv and so on", || {
        Request::Form(Call::new("import folder"))
    }),
    ("Write a template", "a table with its columns, to fill in", || {
        Request::Form(Call::new("template"))
    }),
    ("Import the sample", "into this database, to keep", || {
        Request::Perform(Call::new("import sample"))
    }),
];

#[derive(Default)]
pub struct Welcome {
    selected: usize,
}

impl Welcome {
    pub fn draw(&self, canvas: &mut Canvas, area: Rect, database: &str) {
        let inside = padded(padded(cut_top(canvas.frame(area, "Welcome"), 1).1));
        let words = "gridkeep tells you what to maintain and when, from your own records.\n\
                     Import your network (i), scale its rates to your record (n), plan under \
                     your budget (n), and then approve (a) and export (e).\n\
                     \nThis database is empty. Choose where to start:";
        let rest = cut_top(canvas.paragraph(inside, words, PLAIN), 1).1;
        for (index, ((name, about, _), row)) in CHOICES.iter().zip(rest.rows()).enumerate() {
            let (left, right) = cut_left(row, 24);
            canvas.text(
                left,
                &format!("{} {name}", if index == self.selected { '>' } else { ' ' }),
                STRONG,
            );
            canvas.text(right, about, PLAIN);
            if index == self.selected {
                canvas.buffer.set_style(row, SELECTED);
            }
        }
        canvas.paragraph(
            cut_top(rest, CHOICES.len() as u16 + 1).1,
            &format!("Database: {database}"),
            PLAIN,
        );
    }

    pub fn act(&mut self, action: Action) -> Response {
        match action.moved(self.selected, CHOICES.len(), CHOICES.len()) {
            Some(selected) => self.selected = selected,
            None if action == Action::Open => return Response::Ask(CHOICES[self.selected].2()),
            None => return Response::Ignored,
        }
        Response::Taken
    }
}
