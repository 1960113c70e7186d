//! A form's fields in rows, above the help for the one in hand.

use ratatui::layout::Rect;

use super::Form;
use super::field::{Field, Kind};
use crate::tui::canvas::{
    Canvas, centred, clamped, cut_bottom, cut_left, cut_top, keep_in_view, padded,
};
use crate::tui::theme::{ENTRY, PLAIN, PROBLEM, SELECTED, STRONG};
use crate::tui::widgets::entry;

const HELP_ROWS: u16 = 4;
pub const LONGEST_PROBLEM: usize = HELP_ROWS as usize * 66;

enum Row<'a> {
    Heading(&'a str),
    Field(usize),
    /// The row that unfolds the other settings.
    More,
}

fn rows(form: &Form) -> Vec<Row<'_>> {
    let (mut rows, mut heading) = (Vec::new(), None);
    for stop in form.stops() {
        let Some(field) = form.fields.get(stop) else {
            rows.push(Row::More);
            continue;
        };
        let own = field.heading.as_deref().filter(|_| form.is_unfolded || !field.is_folded);
        rows.extend(own.filter(|_| own != heading).map(Row::Heading));
        heading = own;
        rows.push(Row::Field(stop));
    }
    rows
}

pub fn draw(form: &mut Form, canvas: &mut Canvas, area: Rect) {
    let outline =
        centred(area, (area.width * 3 / 5).max(80), clamped(rows(form).len()) + HELP_ROWS + 5);
    let inside = canvas.frame(outline, form.entry.name);
    let (about, rest) = cut_top(inside, if area.height >= 16 { 2 } else { 0 });
    canvas.paragraph(padded(about), &form.about, PLAIN);
    draw_fields(form, canvas, rest, HELP_ROWS);
}

pub fn draw_fields(form: &mut Form, canvas: &mut Canvas, area: Rect, help_rows: u16) {
    let rows = rows(form);
    let (list, foot) = cut_bottom(area, help_rows.min(area.height.saturating_sub(2)) + 1);
    let focused = rows
        .iter()
        .position(|row| matches!(row, Row::Field(index) if *index == form.focus))
        .unwrap_or(rows.len() - 1);
    let first_row = keep_in_view(form.first_row, focused, list.height.into());
    let label_width = form
        .stops()
        .into_iter()
        .filter_map(|stop| Some(canvas.width(&form.fields.get(stop)?.label)))
        .max()
        .unwrap_or(0)
        + 4;
    for (row, line) in rows.iter().skip(first_row).zip(list.rows()) {
        match row {
            Row::More => {
                let is_focused = form.focus == form.fields.len();
                let words = format!(
                    "{} more settings ({}) ",
                    if is_focused { '>' } else { ' ' },
                    form.folded_away()
                );
                canvas.text(line, &words, if is_focused { SELECTED } else { STRONG });
            }
            Row::Heading(heading) => _ = canvas.text(padded(line), heading, STRONG),
            Row::Field(index) => {
                draw_field(canvas, line, &form.fields[*index], label_width, *index == form.focus)
            }
        }
    }
    canvas.rule(foot);
    if first_row + usize::from(list.height) < rows.len() {
        canvas.text_right(padded(foot), " more below ", PLAIN);
    }
    form.first_row = first_row;
    let Some(field) = form.fields.get(form.focus) else { return };
    let problem = if form.problem.is_empty() {
        field.problem.as_deref().unwrap_or("")
    } else {
        &form.problem
    };
    let rest = canvas.paragraph(padded(cut_top(foot, 1).1), problem, PROBLEM);
    let several = if field.is_list { ". Put a comma and a space between several" } else { "" };
    let chosen = field
        .chosen()
        .map(|choice| format!("\n{}: {}", choice.value, choice.about))
        .unwrap_or_default();
    canvas.paragraph(rest, &format!("{}{several}{chosen}", field.help), PLAIN);
}

fn draw_field(canvas: &mut Canvas, line: Rect, field: &Field, label_width: u16, is_focused: bool) {
    let (label, rest) = cut_left(line, label_width);
    let is_long = matches!(field.kind, Kind::Path(_))
        || ["TEXT", "NAME"].contains(&field.value_name.as_str());
    let (value, beside) = cut_left(rest, if is_long { rest.width * 2 / 3 } else { 18 });
    let sign = if is_focused { '>' } else { ' ' };
    canvas.text(
        label,
        &format!("{sign} {} ", field.label),
        if is_focused { SELECTED } else { PLAIN },
    );
    if is_focused && !matches!(field.kind, Kind::Switch | Kind::Closed) {
        entry::draw(canvas, value, &field.input);
    } else {
        canvas.buffer.set_style(value, ENTRY);
        canvas.text(value, field.text(), ENTRY);
    }
    match &field.problem {
        Some(problem) => canvas.text(padded(beside), &format!("! {problem}"), PROBLEM),
        None => canvas.text(padded(beside), &field.remark(), PLAIN),
    };
}
