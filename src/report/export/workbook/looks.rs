//! How headings look, and how a sheet prints.

use rust_xlsxwriter::{Format as Look, FormatAlign, Worksheet};

use super::cells::FIXED_PITCH;
use crate::report::Format;
use crate::report::export::columns::{LONG_TEXT, is_strip};
use crate::report::export::plain;

const INK: u32 = 0x1f4e79;
/// Well within the 255 characters of a footer, even when each must be doubled.
const LONGEST_FOOTER: usize = 100;

pub fn title() -> Look {
    wrapped().set_bold().set_font_size(15).set_font_color(INK)
}

pub fn heading() -> Look {
    Look::new().set_bold().set_font_size(12).set_font_color(INK)
}

pub fn caption() -> Look {
    Look::new().set_italic().set_font_color(0x555555)
}

pub fn wrapped() -> Look {
    Look::new().set_text_wrap().set_align(FormatAlign::Top)
}

pub fn warning() -> Look {
    wrapped().set_background_color(0xfdf3ea).set_font_color(0x8a3c00)
}

/// Text is indented, to part it from the figures on its left.
pub fn aligned(is_right: bool) -> Look {
    let look = Look::new().set_align(FormatAlign::Top);
    if is_right {
        look.set_align(FormatAlign::Right)
    } else {
        look.set_align(FormatAlign::Left).set_indent(1)
    }
}

/// The width of a column, in digits, that holds so many characters.
pub fn width(format: Format, characters: usize) -> usize {
    if is_strip(format) { characters * 13 / 10 } else { characters.min(LONG_TEXT + 20) }
}

pub fn column_title(format: Format) -> Look {
    let look =
        aligned(format.is_numeric()).set_bold().set_font_color(0xffffff).set_background_color(INK);
    if is_strip(format) { look.set_font_name(FIXED_PITCH) } else { look.set_text_wrap() }
}

/// One page wide, with the report's title and the page number at the foot.
pub fn prepare_to_print(sheet: &mut Worksheet, title: &str) {
    // In a footer, "&" starts a code.
    let title: String = plain(title).chars().take(LONGEST_FOOTER).collect();
    let title = title.replace('&', "&&");
    sheet.set_print_fit_to_pages(1, 0).set_footer(format!("&L&8 {title}&R&8&A, page &P of &N"));
}
