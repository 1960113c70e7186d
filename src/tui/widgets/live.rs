//! A report that is loaded in the background, and again whenever what it rests on changes.

use super::ReportView;
use crate::error::Result;
use crate::report::Report;
use crate::tui::pending::Pending;

#[derive(Default)]
pub struct LiveReport {
    /// What the view, or the load under way, was asked for.
    stamp: Option<String>,
    loading: Pending<Report>,
    pub view: Option<ReportView>,
}

impl LiveReport {
    /// Starts `load` if `stamp` is new. One load runs at a time, so a held key queues no work.
    pub fn want(&mut self, stamp: String, load: impl FnOnce() -> Result<Report> + Send + 'static) {
        if let Some(report) = self.loading.take() {
            self.show(Report::or_error(report));
        }
        if self.loading.is_idle() && self.stamp.as_ref() != Some(&stamp) {
            (self.stamp, self.loading) = (Some(stamp), Pending::start(load));
        }
    }

    /// Takes a report that was loaded elsewhere.
    pub fn holding(report: Report, stamp: String) -> Self {
        Self {
            stamp: Some(stamp),
            loading: Pending::default(),
            view: Some(ReportView::new(report)),
        }
    }

    fn show(&mut self, report: Report) {
        let mut view = ReportView::new(report);
        self.view.iter().for_each(|old| view.follow(old));
        self.view = Some(view);
    }

    /// A number among the report's JSON keys.
    pub fn id(&self, key: &str) -> Option<i64> {
        self.view.as_ref()?.report.json.get(key)?.as_i64()
    }
}
