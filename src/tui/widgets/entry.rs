//! One line of text that is being typed.

use ratatui::crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::Rect;
use tui_input::Input;
use tui_input::backend::crossterm::EventHandler;

pub use super::arrangement::folded;
use crate::tui::canvas::{Canvas, cut_left};
use crate::tui::theme::{ENTRY, SELECTED};

pub fn edit(input: &mut Input, key: KeyEvent) {
    input.handle_event(&Event::Key(key));
}

pub fn draw(canvas: &mut Canvas, row: Rect, input: &Input) {
    let letters: Vec<char> = input.value().chars().collect();
    let before =
        |first: usize| letters[first..input.cursor().min(letters.len())].iter().collect::<String>();
    let first = (0..input.cursor())
        .find(|first| canvas.width(&before(*first)) + 2 <= row.width)
        .unwrap_or(input.cursor());
    let row = Rect { height: row.height.min(1), ..row };
    canvas.buffer.set_style(row, ENTRY);
    canvas.text(row, &letters.iter().skip(first).collect::<String>(), ENTRY);
    let cursor = cut_left(cut_left(row, canvas.width(&before(first))).1, 1).0;
    canvas.buffer.set_style(cursor, SELECTED);
}

/// Like [`edit`], but the first letter typed replaces a value that was only offered.
pub fn edit_offered(input: &mut Input, is_fresh: &mut bool, key: KeyEvent) {
    if std::mem::take(is_fresh)
        && matches!(key.code, KeyCode::Char(_))
        && !key.modifiers.contains(KeyModifiers::CONTROL)
    {
        input.reset();
    }
    edit(input, key);
}
