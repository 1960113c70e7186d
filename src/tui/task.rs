//! A command that the user is waiting for.

use std::sync::Arc;
use std::time::{Duration, Instant};

use ratatui::layout::Rect;

use super::call::Call;
use super::canvas::{Canvas, centred, cut_bottom, cut_top, padded};
use super::pending::Pending;
use super::records::Records;
use super::theme::PLAIN;
use crate::error::Result;
use crate::operations::Context;
use crate::progress::Progress;
use crate::report::Report;

/// Quicker work ends without a box flashing by.
const PATIENCE: Duration = Duration::from_millis(150);

pub struct Task {
    pub call: Call,
    pub replaces_page: bool,
    pub progress: Arc<Progress>,
    /// With the records as the work left them.
    pub result: Pending<(Report, Records)>,
    started: Instant,
}

impl Task {
    pub fn start(
        call: Call,
        context: &Context,
        work: impl FnOnce(&Context) -> Result<Report> + Send + 'static,
    ) -> Self {
        let context = Context { progress: Arc::default(), ..context.clone() };
        Self {
            call,
            replaces_page: false,
            progress: context.progress.clone(),
            result: Pending::start(move || Ok((work(&context)?, Records::read(&context)?))),
            started: Instant::now(),
        }
    }

    pub fn replacing_page(self, replaces_page: bool) -> Self {
        Self { replaces_page, ..self }
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Rect) {
        if self.started.elapsed() < PATIENCE {
            return;
        }
        let reading = self.progress.read();
        let inside = padded(canvas.frame(centred(area, 64, 6), self.call.name));
        let doing = match reading.message.as_str() {
            _ if self.progress.stopped() => "stopping",
            "" => "working",
            message => message,
        };
        canvas.text(inside, &format!("{doing} ({} s)", self.started.elapsed().as_secs()), PLAIN);
        canvas.gauge(cut_top(inside, 1).1, reading.fraction);
        canvas.hints(cut_bottom(inside, 1).1, [("esc", "stop")]);
    }
}
