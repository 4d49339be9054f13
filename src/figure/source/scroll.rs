//! Which lines of a long listing are drawn. The window moves by half of its height at a time, so
//! that through a sequence of figures it mostly holds still.

use std::ops::RangeInclusive;

use crate::trace::{Header, RoutineId};

/// How many lines are drawn around the current one.
const WINDOW: u32 = 36;
/// How many lines are drawn of a listing with no current line.
pub const MAX_LINES: u32 = 150;

/// The lines to draw in a figure of its own: those of `routine` or of the whole program, or a
/// window on them around the `current` line.
pub fn window(
    header: &Header,
    routine: Option<RoutineId>,
    current: Option<u32>,
) -> RangeInclusive<u32> {
    let source = &header.source;
    let (first, last) = match routine {
        Some(id) => (header[id].line.max(1), source.line_of(header[id].body.end)),
        None => (1, source.line_count().max(1)),
    };

    // A listing that is only a little longer than the window is not worth scrolling.
    if let Some(current) = current
        && (first..=last).contains(&current)
        && last - first >= WINDOW + WINDOW / 4
    {
        // At least a quarter of the window stays above the current line, once it has scrolled.
        let stride = WINDOW / 2;
        let strides = (current - first).saturating_sub(WINDOW / 4) / stride;
        let start = (first + strides * stride).min(last + 1 - WINDOW);
        return start..=start + WINDOW - 1;
    }

    first..=last.min(first.saturating_add(MAX_LINES - 1))
}

/// A pane with a fixed number of rows, in which a line may take several.
pub struct Viewport<'v> {
    pub rows: i32,
    /// The number of the last line of the source.
    pub last_line: u32,
    /// How many rows the line with this number takes.
    pub rows_of: &'v dyn Fn(u32) -> i32,
}

impl Viewport<'_> {
    /// The lines around `current` that fit. At each end where lines are left out, a row is kept
    /// free to say how many.
    pub fn lines_around(&self, current: u32) -> RangeInclusive<u32> {
        /// How many lines should be seen below the current one.
        const LOOKAHEAD: u32 = 2;
        const MAX_TRIES: u32 = 8;

        let last = self.last_line;
        if self.count_fitting(1..=last, self.rows) == last {
            return 1..=last;
        }

        // From this start the end of the source is in view, so there is no need to scroll further.
        let max_start = last + 1 - self.count_fitting((1..=last).rev(), self.rows - 1).max(1);

        // Scroll down from about a pane above the current line, until that is well in view.
        let stride = (self.rows / 2 - 1).max(1) as u32;
        let first_try = current.saturating_sub(self.rows.max(0) as u32) / stride;
        let wanted_end = (current + LOOKAHEAD).min(last);
        let start = (first_try..first_try + MAX_TRIES)
            .map(|strides| (1 + strides * stride).min(max_start))
            .find(|&start| start <= current && self.end_from(start, max_start) >= wanted_end)
            .unwrap_or(current.min(max_start));

        start..=self.end_from(start, max_start).max(current.min(last))
    }

    /// The last line in view when the first is `start`.
    fn end_from(&self, start: u32, max_start: u32) -> u32 {
        if start >= max_start {
            return self.last_line;
        }

        let remark_rows = if start > 1 { 2 } else { 1 };
        let count = self.count_fitting(start..=self.last_line, self.rows - remark_rows);
        start + count.max(1) - 1
    }

    /// How many of `lines`, taken in order, fit in `rows` rows.
    fn count_fitting(&self, lines: impl Iterator<Item = u32>, mut rows: i32) -> u32 {
        let mut count = 0;
        for number in lines {
            rows -= (self.rows_of)(number);
            if rows < 0 {
                break;
            }
            count += 1;
        }
        count
    }
}
