//! The form of `import`, with a field for each column, above a preview of how the file is read.

use std::path::Path;

use clap::{Arg, FromArgMatches};
use ratatui::crossterm::event::KeyEvent;
use ratatui::layout::Rect;

use super::field::{Field, Kind};
use super::{Form, drawing};
use crate::error::{Error, Result};
use crate::import::Options;
use crate::model::table;
use crate::operations::importing::{FieldMatch, Preview, preview};
use crate::report::{Cell, Column, Format, Table};
use crate::tui::canvas::{Canvas, clamped, cut_bottom, cut_top, padded, wrap};
use crate::tui::dialogs::Choice;
use crate::tui::pending::Pending;
use crate::tui::request::{Dialog, Reply};
use crate::tui::scene::Scene;
use crate::tui::theme::{PLAIN, PROBLEM, STRONG, WARNING};
use crate::tui::widgets::TableView;
use crate::tui::wording::on_screen;
use crate::tui::wording::with_keys;

const FILE: usize = 0;
const KIND: usize = 1;

pub struct ImportDialog {
    form: Form,
    /// The words that the preview was asked for.
    asked: Vec<String>,
    /// The file that the kind was detected from.
    file: String,
    previewed_file: String,
    reading: Pending<Preview>,
    preview: Option<Result<(Preview, TableView)>>,
}

impl ImportDialog {
    pub fn new(mut form: Form) -> Self {
        form.fields.retain(|field| field.id != "map");
        form.fields.swap(FILE, KIND);
        form.fields.iter_mut().for_each(|field| field.is_folded = false);
        form.fields
            .iter_mut()
            .skip(2)
            .for_each(|field| field.heading = Some("Options".to_string()));
        form.fields[KIND].set(table::Kind::Outages.name());
        form.focus = FILE;
        form.open_list();
        Self {
            form,
            asked: Vec::new(),
            file: String::new(),
            previewed_file: String::new(),
            reading: Pending::default(),
            preview: None,
        }
    }

    fn keep_fresh(&mut self, scene: &Scene) {
        if let Some(preview) = self.reading.take() {
            self.previewed_file.clone_from(&self.file);
            self.preview = Some(preview.map(|preview| self.adopt(preview)));
        }
        let is_typing = !self.form.fields[self.form.focus].is_fresh && self.form.focus != FILE;
        self.hold_the_sheet();
        let Some(file) = self.form.fields[FILE].words().pop() else { return };
        if !self.reading.is_idle() || is_typing || self.form.call().words == self.asked {
            return;
        }
        let is_new_file = std::mem::replace(&mut self.file, file.clone()) != file;
        if is_new_file
            && let Some(sheet) = self.form.fields.iter_mut().find(|field| field.id == "sheet")
        {
            sheet.set("");
        }
        let kind = table::Kind::named(self.form.fields[KIND].text()).filter(|_| !is_new_file);
        if !self
            .preview
            .as_ref()
            .is_some_and(|old| old.as_ref().is_ok_and(|(old, _)| Some(old.kind) == kind))
        {
            self.form.fields.retain(|field| field.prefix.is_empty());
            self.form.focus = self.form.focus.min(KIND);
        }
        self.asked = self.form.call().words;
        let matches =
            self.form.entry.command().no_binary_name(true).try_get_matches_from(&self.asked);
        let options = matches
            .ok()
            .and_then(|matches| Options::from_arg_matches(&matches).ok())
            .unwrap_or_default();
        let context = scene.context.clone();
        self.reading = Pending::start(move || match Path::new(&file).is_file() {
            true => preview(&context, Path::new(&file), kind, &options),
            false => Err(Error::input(format!("There is no file {file}"))),
        });
    }

    /// A column is chosen from the sheet in view, so from then on that sheet is named. Otherwise
    /// the importer would look for the best sheet again, and might take another.
    fn hold_the_sheet(&mut self) {
        let fields = &mut self.form.fields;
        let has_mapping =
            fields.iter().any(|field| !field.prefix.is_empty() && field.text() != field.default);
        if let Some(Ok((Preview { sheet: Some(shown), sheets, .. }, _))) = &self.preview
            && has_mapping
            && sheets.len() > 1
            && let Some(sheet) =
                fields.iter_mut().find(|field| field.id == "sheet" && field.text().is_empty())
        {
            sheet.set(shown);
        }
    }

    /// Shows what the importer has matched, without undoing the user's own choices.
    fn adopt(&mut self, preview: Preview) -> (Preview, TableView) {
        let fields = &mut self.form.fields;
        fields[KIND].set(preview.kind.name());
        if let Some(sheet) = fields.iter_mut().find(|field| field.id == "sheet") {
            sheet.choices = preview.sheets.iter().map(|name| Choice::new(name, "")).collect();
        }
        let old: Vec<Field> = fields.extract_if(.., |field| !field.prefix.is_empty()).collect();
        let column = |matched: &FieldMatch| {
            let mut field = column_field(matched, &preview);
            if let Some(chosen) =
                old.iter().find(|old| old.label == field.label && old.text() != old.default)
            {
                field.default.clone_from(&chosen.default);
                field.set(chosen.text());
            }
            field
        };
        let mut columns: Vec<Field> = preview.fields.iter().map(column).collect();
        // What is missing comes first, where it is seen.
        columns.sort_by_key(|field| !(field.is_required && field.default.is_empty()));
        for field in &mut columns {
            field.check();
            field.is_required = false;
        }
        let moved = self.form.focus > KIND + old.len();
        self.form.focus = if moved {
            self.form.focus - old.len() + columns.len()
        } else {
            self.form.focus.min(KIND + columns.len())
        };
        fields.splice(2..2, columns);
        let headings =
            preview.columns.iter().map(|name| Column::new("", name, Format::Text)).collect();
        let rows = preview.rows.iter().map(|row| row.iter().map(Cell::from).collect()).collect();
        (preview, TableView::new(Table::new(headings, rows)))
    }

    fn draw_preview(&mut self, canvas: &mut Canvas, area: Rect) {
        canvas.rule(area);
        let (title, area) = cut_top(area, 1);
        let (preview, table) = match &mut self.preview {
            None => {
                canvas.text(padded(area), "Choose a file to see how it is read.", PLAIN);
                return;
            }
            Some(Err(error)) => {
                canvas.paragraph(padded(area), &on_screen(error), PROBLEM);
                return;
            }
            Some(Ok(shown)) => shown,
        };
        let verdict = match preview.problems.len() {
            0 => " First rows: no problem in them ".to_string(),
            1 => " First rows: 1 problem ".to_string(),
            count => format!(" First rows: {count} problems "),
        };
        canvas.text(padded(title), &verdict, STRONG);
        let place = |row: u64| if row == 0 { String::new() } else { format!("row {row}: ") };
        let problems = preview
            .problems
            .iter()
            .map(|problem| (place(problem.row) + &with_keys(&problem.within_row()), PROBLEM));
        let notes =
            problems.chain(preview.warnings.iter().map(|warning| (with_keys(warning), WARNING)));
        let lines: Vec<_> = notes
            .flat_map(|(note, style)| {
                wrap(&note, padded(area).width, canvas.ascii)
                    .into_iter()
                    .map(move |line| (line, style))
            })
            .collect();
        let (rows, foot) = cut_bottom(area, clamped(lines.len()).min(area.height / 2));
        table.draw(canvas, rows, false, &[]);
        lines
            .iter()
            .zip(padded(foot).rows())
            .for_each(|((line, style), row)| _ = canvas.text(row, line, *style));
    }
}

/// A choice among the file's columns, each shown with its first value.
fn column_field(matched: &FieldMatch, preview: &Preview) -> Field {
    let first_value = |column: usize| {
        preview.rows.iter().map(|row| row[column].as_str()).find(|value| !value.is_empty())
    };
    let columns = preview
        .columns
        .iter()
        .enumerate()
        .map(|(column, name)| Choice::new(name, first_value(column).unwrap_or("")));
    let mut field = Field::new(&Arg::new(matched.name).long("map").help(matched.about));
    field.id = format!("column of {}", matched.name);
    field.label = matched.name.replace('_', " ");
    field.prefix = format!("{}=", matched.name);
    field.heading = Some("Columns of the file".to_string());
    field.kind = Kind::Closed;
    field.is_required = matched.required;
    field.choices = std::iter::once(Choice::new("", "no column"))
        .chain(columns.filter(|column| !column.value.is_empty()))
        .collect();
    field.default = matched.column.clone().unwrap_or_default();
    field.set(&field.default.clone());
    field
}

impl Dialog for ImportDialog {
    fn draw(&mut self, canvas: &mut Canvas, area: Rect, scene: &Scene) {
        self.keep_fresh(scene);
        let inside = canvas.frame(area, "Import a file");
        let (top, bottom) = cut_bottom(inside, inside.height * 2 / 5);
        let help_rows = if self.form.problem.is_empty() { 1 } else { 4 };
        drawing::draw_fields(&mut self.form, canvas, top, help_rows);
        self.draw_preview(canvas, bottom);
        self.form.picker.iter_mut().for_each(|picker| picker.draw(canvas, area));
    }

    fn press(&mut self, key: KeyEvent, scene: &Scene) -> Reply {
        self.hold_the_sheet();
        match self.form.press(key, scene) {
            // The kind has not been detected yet, and nobody has seen how the file is read.
            Reply::Try(_) if self.form.fields[FILE].words() != [self.previewed_file.clone()] => {
                Reply::Stay
            }
            reply => reply,
        }
    }

    fn hints(&self) -> Vec<(&'static str, &'static str)> {
        self.form.hints()
    }

    fn point_at_cure(&mut self, error: &Error) {
        self.form.point_at_cure(error);
    }

    fn refuse(&mut self, error: &Error) -> bool {
        self.form.refuse(error)
    }
}
