//! The sizes, in pixels, and the text styles that measuring and drawing a column must agree on.
//!
//! Across a row, from the column's left edge to its right:
//!
//! ```text
//! | LEFT_PADDING | address | offset | label        content | DOT_ROOM | RIGHT_PADDING |
//! ```

use super::{ColumnBlock, Look, RegisterMark};
use crate::figure::scene::TextLine;

/// The height of the small words above a column.
pub const HEADING_HEIGHT: i32 = 24;
/// The y of the middle of those words.
pub const HEADING_Y: i32 = HEADING_HEIGHT / 3;
/// From the top of a divider to the middle of its words.
pub const DIVIDER_Y: i32 = 21;
/// The height of a row, unless many arrows meet it.
pub const ROW_HEIGHT: i32 = 23;
/// From a row's left edge to its first text. The dot of a link that leaves by the left lies here.
pub const LEFT_PADDING: i32 = 26;
/// From a row's content to its right edge.
pub const RIGHT_PADDING: i32 = 12;
/// The room for the dot of a link that leaves by the right.
pub const DOT_ROOM: i32 = 20;
/// How far inside the column that dot lies.
pub const RIGHT_DOT_INSET: i32 = 17;
/// The space after a row's address, and after its offset.
pub const NUMBER_GAP: i32 = 10;
/// From the column to the remark at the right of a row.
pub const ASIDE_GAP: i32 = 12;
/// From the outermost lane to a link's label.
pub const LINK_LABEL_GAP: i32 = 8;
/// The room for the arrow between a register's name and the column.
pub const REGISTER_ARROW_ROOM: i32 = 22;
/// The height of a badge. One with a short number is a circle.
pub const BADGE_HEIGHT: i32 = 20;

/// A block's title, in the style of its look.
pub fn title_line(block: &ColumnBlock) -> TextLine {
    match block.look {
        Look::Fold => note_line(&block.title),
        Look::Divider => label_line(&block.title).muted(),
        _ => TextLine::sans(&block.title, 15).bold(),
    }
}

/// Small, quiet words.
pub fn note_line(text: &str) -> TextLine {
    TextLine::sans(text, 13).muted()
}

/// An address or an offset.
pub fn number_line(text: &str) -> TextLine {
    TextLine::mono(text, 13).muted()
}

/// Small, bold words: a heading, a badge's number or a link's label.
pub fn label_line(text: &str) -> TextLine {
    TextLine::sans(text, 13).bold()
}

/// A register's name.
pub fn register_line(mark: &RegisterMark) -> TextLine {
    TextLine::mono(&mark.label, 13)
}

/// How far a register's arrow and name reach out from the column.
pub fn register_width(mark: &RegisterMark) -> i32 {
    const MARGIN: i32 = 4;
    REGISTER_ARROW_ROOM + register_line(mark).width() + MARGIN
}

/// The width of the badge that holds `text`.
pub fn badge_width(text: &str) -> i32 {
    const PADDING: i32 = 5;
    (label_line(text).width() + 2 * PADDING).max(BADGE_HEIGHT)
}
