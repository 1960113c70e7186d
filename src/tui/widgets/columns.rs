//! Fitting a table's columns into a width.

use unicode_width::UnicodeWidthStr;

use crate::report::{Column, Format};
use crate::tui::canvas::clamped;

/// Names are cut to this when the columns do not all fit, and no text column is shown narrower
/// than the second.
const LONGEST_CUT_TEXT: u16 = 20;
const SHORTEST_CUT_TEXT: u16 = 8;

pub struct Placed {
    /// Its position in the table.
    pub column: usize,
    pub x: u16,
    pub width: u16,
    /// The heading's upper and lower lines.
    pub heading: [String; 2],
}

pub struct Layout {
    pub columns: Vec<Placed>,
    pub heading_rows: u16,
    pub has_more: bool,
}

/// `wanted` holds each column's position, heading and widest value.
pub fn fit(
    columns: &[Column],
    wanted: &[(usize, String, u16)],
    room: u16,
    may_wrap: bool,
) -> Layout {
    let attempt = |wraps: bool, gap: u16, cuts: bool| {
        let mut layout = Layout { columns: Vec::new(), heading_rows: 1, has_more: false };
        let mut x = 0;
        for (place, (column, title, values)) in wanted.iter().enumerate() {
            let format = columns[*column].format;
            let is_last = place + 1 == wanted.len();
            let is_cut = cuts && format == Format::Text && !is_last;
            let values = if is_cut { LONGEST_CUT_TEXT.min(*values) } else { *values };
            let is_wrapped = wraps && title.width() > values.into() && format != Format::Timeline;
            let heading = if is_wrapped { halves(title) } else { [String::new(), title.clone()] };
            let width = values.max(clamped(heading[0].width().max(heading[1].width())));
            let left = room.saturating_sub(x);
            if width > left {
                layout.has_more = true;
                // A number that is cut would be misread.
                if place > 0 && (format.is_numeric() || left < SHORTEST_CUT_TEXT) {
                    break;
                }
            }
            layout.heading_rows = layout.heading_rows.max(1 + u16::from(!heading[0].is_empty()));
            layout.columns.push(Placed { column: *column, x, width: width.min(left), heading });
            x = x.saturating_add(width + gap);
        }
        layout
    };
    // The roomiest of those that show the most.
    let attempts =
        [(false, 2, false), (may_wrap, 2, false), (may_wrap, 2, true), (may_wrap, 1, true)];
    let layouts = attempts.into_iter().map(|(wraps, gap, cuts)| attempt(wraps, gap, cuts));
    let shown = |layout: &Layout| (layout.columns.len(), !layout.has_more);
    layouts.rev().max_by_key(shown).unwrap_or_else(|| attempt(false, 2, false))
}

/// Broken at the space that makes it narrowest.
fn halves(title: &str) -> [String; 2] {
    let breaks = title.match_indices(' ').map(|(space, _)| (&title[..space], &title[space + 1..]));
    let (upper, lower) =
        breaks.min_by_key(|(upper, lower)| upper.width().max(lower.width())).unwrap_or(("", title));
    [upper.to_string(), lower.to_string()]
}
