//! Any report: its summary and its blocks as tabs, under a strip of their titles.

use ratatui::layout::Rect;

use super::TableView;
use super::page::Page;
use super::tab::{Tab, WIDE};
use crate::report::{Block, Body, Column, Preview, Report, Role};
use crate::tui::canvas::{Canvas, clamped, cut_bottom, cut_left, cut_top, padded, wrap};
use crate::tui::keys::Action;
use crate::tui::pending::Pending;
use crate::tui::theme::{PLAIN, SELECTED, STRONG, WARNING};
use crate::tui::wording::with_keys;

/// A summary leaves its chart at least this many rows, if it can.
const LEAST_CHART: u16 = 9;

pub struct ReportView {
    pub report: Report,
    tabs: Vec<Tab>,
    current: usize,
    pane: Pane,
}

/// What the chosen row opens, shown beside its table.
#[derive(Default)]
struct Pane {
    /// The tab and the row that it was asked for.
    asked: Option<(usize, Option<usize>, usize)>,
    loading: Pending<Report>,
    view: Option<Box<ReportView>>,
}

impl ReportView {
    pub fn new(mut report: Report) -> Self {
        report.warnings.splice(0..0, report.failure.take().map(|error| error.to_string()));
        if report.blocks.is_empty() && report.summary.is_empty() {
            report.blocks.push(Block::text("Result", &report.title));
        }
        let has_summary = !report.summary.is_empty();
        let mut tabs = Vec::from_iter(has_summary.then(|| Tab::new("Summary", Vec::new())));
        let mut shared: Vec<(&str, usize)> = Vec::new();
        for page in report.blocks.iter().cloned().enumerate().map(Page::new) {
            let known = shared.iter().find(|(name, _)| Some(*name) == page.block.page);
            match (page.block.role, known) {
                (Role::Map, _) => {}
                (Role::Summary, _) if has_summary => tabs[0].pages.push(page),
                (_, Some((_, tab))) => tabs[*tab].pages.push(page),
                (_, None) => {
                    shared.extend(page.block.page.map(|name| (name, tabs.len())));
                    let title = page.block.page.unwrap_or(&page.block.title).to_string();
                    tabs.push(Tab::new(title, vec![page]));
                }
            }
        }
        Self { tabs, report, current: 0, pane: Pane::default() }
    }

    /// Keeps the reader's place when a report is replaced by a newer one.
    pub fn follow(&mut self, old: &Self) {
        for (index, tab) in self.tabs.iter_mut().enumerate() {
            if let Some(before) = old.tabs.iter().position(|old| old.title == tab.title) {
                tab.follow(&old.tabs[before]);
                if before == old.current && before > 0 {
                    self.current = index;
                }
            }
        }
    }

    pub fn page_index(&self) -> usize {
        self.current
    }

    pub fn page_count(&self) -> usize {
        self.tabs.len()
    }

    fn is_on_summary(&self) -> bool {
        self.current == 0 && !self.report.summary.is_empty()
    }

    pub fn table(&mut self) -> Option<&mut TableView> {
        if self.is_on_summary() { None } else { self.tabs[self.current].table() }
    }

    /// The tables and charts of a stack, each of which can be opened by itself.
    pub fn stacked_blocks(&self) -> Vec<Block> {
        let pages = &self.tabs[self.current].pages;
        let is_large =
            |block: &Block| matches!(block.built(), Some(Body::Table(_) | Body::Chart(_)));
        let blocks = pages.iter().map(|page| page.block.clone()).filter(is_large);
        blocks.filter(|_| pages.len() > 1 && !self.is_on_summary()).collect()
    }

    /// The columns of the tables in this tab.
    pub fn columns(&mut self) -> Vec<Column> {
        let tables = self.tabs[self.current].pages.iter_mut().filter_map(Page::table);
        tables.flat_map(|table| table.table().columns.clone()).collect()
    }

    /// The report with the table in view as it is filtered and sorted. With `alone`, that table
    /// is all of it.
    pub fn as_shown(&mut self, alone: bool) -> Report {
        let mut report = self.report.clone();
        if let Some(table) = self.table().map(|table| table.as_shown()) {
            let place = self.tabs[self.current].pages[0].place;
            let block = report.blocks[place].holding(Body::Table(table));
            match alone {
                true => report.blocks = vec![block],
                false => report.blocks[place] = block,
            }
        }
        report
    }

    pub fn act(&mut self, action: Action) -> bool {
        let count = self.tabs.len();
        match action {
            Action::NextPage => self.current = (self.current + 1) % count,
            Action::PreviousPage => self.current = (self.current + count - 1) % count,
            Action::Open if self.is_on_summary() && count > 1 => self.current = 1,
            _ => return self.tabs[self.current].act(action),
        }
        true
    }

    /// `area` lies inside a frame, down to its lower edge.
    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect, is_focused: bool, marked: &[i64]) {
        let (strip, body) = cut_top(area, u16::from(self.tabs.len() > 1));
        self.draw_strip(canvas, strip);
        if self.is_on_summary() {
            let has_room = body.width >= WIDE && self.tabs.len() > 1;
            let (left, right) = cut_left(body, if has_room { body.width / 2 } else { body.width });
            self.draw_summary(canvas, left);
            if has_room {
                canvas.upright_rule(right);
                self.tabs[1].draw(canvas, cut_left(right, 1).1, false, &[]);
            }
            return;
        }
        let body = self.draw_warnings(canvas, body);
        let body = self.draw_pane(canvas, body);
        self.tabs[self.current].draw(canvas, body, is_focused, marked);
        self.draw_position(canvas, area);
    }

    /// The sentence, as many warnings as leave room for the chart, and then the chart.
    fn draw_summary(&mut self, canvas: &mut Canvas, area: Rect) {
        let inside = padded(cut_top(area, u16::from(area.height >= 18)).1);
        let mut rest = canvas.paragraph(inside, &with_keys(&self.report.summary), STRONG);
        let (charts, others): (Vec<&mut Page>, Vec<&mut Page>) =
            self.tabs[0].pages.iter_mut().partition(|page| page.is_chart());
        for page in others {
            let widened = Rect { x: area.x, width: area.width, ..rest };
            let height = page.wanted_height(canvas, area.width, 12).min(rest.height);
            page.draw_body(canvas, cut_top(widened, height).0, false, &[]);
            rest = cut_top(rest, height).1;
        }
        let kept = if charts.is_empty() { 0 } else { LEAST_CHART };
        let mut room = rest
            .height
            .saturating_sub(kept + 1)
            .min(rest.height / 3 + if kept == 0 { rest.height } else { 0 });
        let mut untold = self.report.warnings.as_slice();
        while let [warning, later @ ..] = untold {
            let warning = with_keys(warning);
            let lines = clamped(wrap(&warning, rest.width.saturating_sub(2), canvas.ascii).len());
            // The last row is kept for the first of those that do not fit.
            if lines + u16::from(!later.is_empty()) > room {
                break;
            }
            canvas.text(rest, "!", WARNING);
            canvas.paragraph(cut_left(rest, 2).1, &warning, PLAIN);
            (rest, room, untold) = (cut_top(rest, lines).1, room - lines, later);
        }
        if !untold.is_empty() {
            draw_first_of(untold, canvas, cut_top(rest, 1).0);
            rest = cut_top(rest, 1).1;
        }
        let rest = cut_top(
            Rect { x: area.x, width: area.width, ..rest },
            u16::from(rest.height > LEAST_CHART),
        )
        .1;
        if let Some(chart) = charts.into_iter().next().filter(|_| rest.height >= 5) {
            chart.draw_body(canvas, rest, false, &[]);
        }
    }

    /// Draws what the chosen row opens, where there is room for it, and returns the rest of `area`.
    fn draw_pane(&mut self, canvas: &mut Canvas, area: Rect) -> Rect {
        let Some(table) = self.tabs[self.current].table().filter(|table| !table.is_empty()) else {
            return area;
        };
        let (preview, rows) = (table.table().preview, table.table().count());
        let (rest, pane) = if area.width >= WIDE {
            let (left, right) = cut_left(area, area.width * 3 / 5);
            canvas.upright_rule(right);
            (left, cut_left(right, 1).1)
        } else if preview == Preview::Always && area.height >= 14 {
            let (top, bottom) = cut_top(area, clamped(rows + 2).min(area.height / 2));
            canvas.rule(bottom);
            (top, cut_top(bottom, 1).1)
        } else {
            return area;
        };
        if let Some(report) = self.pane.loading.take() {
            self.pane.view = Some(Box::new(Self::new(Report::or_error(report))));
        }
        let wanted = Some((self.current, table.chosen(), table.selected()));
        if self.pane.loading.is_idle() && self.pane.asked != wanted {
            let details =
                if preview == Preview::Never { table.own_details() } else { table.details() };
            self.pane.asked = wanted;
            match details {
                Some(details) => self.pane.loading = Pending::start(move || Ok(details())),
                None => self.pane.view = None,
            }
        }
        match self.pane.view.as_mut() {
            Some(view) if view.is_on_summary() => view.draw_summary(canvas, pane),
            Some(view) => view.tabs[0].draw_stack(canvas, pane),
            None => {}
        }
        rest
    }

    /// For a screen that lays the pages out itself.
    pub fn draw_page(&mut self, canvas: &mut Canvas, area: Rect, page: usize) {
        self.tabs[page].draw(canvas, area, page == self.current, &[]);
    }

    /// The chosen row of one page's table, drawn as a chart if it holds a series.
    pub fn draw_row_chart(&mut self, canvas: &mut Canvas, area: Rect, page: usize) {
        if let Some(chart) = self.tabs[page].table().and_then(|table| table.row_chart()) {
            super::chart::draw(canvas, area, &chart, None);
        }
    }

    /// Draws the first warning at the foot of `area`, and returns what is left above it.
    pub fn draw_warnings(&self, canvas: &mut Canvas, area: Rect) -> Rect {
        if self.report.warnings.is_empty() || area.height <= 3 {
            return area;
        }
        let (above, row) = cut_bottom(area, 1);
        draw_first_of(&self.report.warnings, canvas, padded(row));
        above
    }

    pub fn draw_position(&self, canvas: &mut Canvas, area: Rect) {
        let position = self.tabs[self.current].position();
        if !position.is_empty() {
            canvas.text_right(
                Rect { y: area.bottom(), height: 1, ..padded(area) },
                &format!(" {position} "),
                PLAIN,
            );
        }
    }

    fn draw_strip(&self, canvas: &mut Canvas, row: Rect) {
        let titles: Vec<String> = self.tabs.iter().map(|tab| format!(" {} ", tab.title)).collect();
        let width = |range: &[String]| {
            range.iter().map(|title| usize::from(canvas.width(title))).sum::<usize>()
        };
        let room = usize::from(row.width.saturating_sub(2));
        // The next title stays in view too, to show that there is one.
        let end = titles.len().min(self.current + 2);
        let first = (0..self.current)
            .find(|first| width(&titles[*first..end]) <= room)
            .unwrap_or(self.current);
        canvas.text(row, if first > 0 { "<" } else { "" }, PLAIN);
        let mut rest = cut_left(row, 1).1;
        for (index, title) in titles.iter().enumerate().skip(first) {
            if index > self.current && canvas.width(title) >= rest.width {
                canvas.text_right(row, ">", PLAIN);
                break;
            }
            rest = canvas.text(rest, title, if index == self.current { SELECTED } else { PLAIN });
        }
    }
}

/// As much of the first warning as one row holds, and the key that shows them all.
fn draw_first_of(warnings: &[String], canvas: &mut Canvas, row: Rect) {
    let (first, count) = (with_keys(&warnings[0]), warnings.len());
    let rest = canvas.text(
        row,
        &if count > 1 { format!("! ({count}) ") } else { "! ".to_string() },
        WARNING,
    );
    let is_whole = count == 1 && canvas.width(&first) <= rest.width;
    let (words, key) = cut_left(rest, rest.width.saturating_sub(if is_whole { 0 } else { 7 }));
    canvas.text(words, &first, PLAIN);
    canvas.hints(cut_left(key, 1).1, [("w", "more")]);
}
