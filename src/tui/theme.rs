//! Styles named by meaning. Text keeps the terminal's own colours, so light themes stay readable.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = Style::new().add_modifier(Modifier::BOLD);
pub const SELECTED: Style = Style::new().add_modifier(Modifier::REVERSED);
pub const ENTRY: Style = Style::new().add_modifier(Modifier::UNDERLINED);
pub const WARNING: Style = STRONG.fg(Color::Magenta);
pub const PROBLEM: Style = STRONG.fg(Color::Red);

/// Those of the terminal's palette that show on both black and white.
pub const SERIES: [Color; 5] =
    [Color::Cyan, Color::Magenta, Color::Green, Color::Red, Color::Reset];

#[derive(Debug, Clone, Copy, Default)]
pub struct Theme {
    pub ascii: bool,
    pub no_color: bool,
}

impl Theme {
    /// Takes out of a finished picture what this terminal cannot show.
    pub(super) fn adapt(self, buffer: &mut Buffer) {
        for cell in &mut buffer.content {
            if self.no_color {
                cell.fg = Color::Reset;
            }
            if self.ascii && !cell.symbol().is_ascii() {
                cell.set_char(match cell.symbol() {
                    "─" => '-',
                    "│" => '|',
                    "┌" | "┐" | "└" | "┘" | "├" | "┤" => '+',
                    "•" => 'o',
                    "·" => '.',
                    "▁" | "▂" | "▃" => '_',
                    "▄" | "▅" => '=',
                    "▆" | "▇" | "█" => '#',
                    _ => '?',
                });
            }
        }
    }
}
