//! Moments of a run with the source, the stack and the tree side by side: as 16:9 slides, or as
//! loose panes that a web page can rearrange.
//!
//! Start at [`slides`]. `panes.rs` draws each pane at every moment, `layout.rs` finds the one
//! arrangement that suits all the slides, and `page.rs` draws a slide in it. `corner.rs` finds
//! room for the source under a wide heap. `loose.rs` uses the
//! same panes with no slide around them.

mod corner;
mod layout;
mod loose;
mod page;
mod panes;

pub use loose::loose_panes;

use super::prose::{Prose, expand_tabs, shorten};
use super::scene::Scene;
use super::style::Style;
use crate::settings::Pane;
use crate::source::Diagnostic;
use crate::trace::moment::Hit;
use crate::trace::{Recording, State};
use layout::SlideLayout;
use panes::Panes;

/// The space between panes.
const GAP: i32 = 20;
/// The height of the heading over a pane.
const HEADING_HEIGHT: i32 = 24;

/// A moment, and what is said of it.
pub struct Remark {
    pub hit: Hit,
    pub title: Prose,
    pub explanation: Prose,
    /// The run-time error, if that is where the run stands.
    pub failure: Option<Diagnostic>,
    /// The last lines that the program has printed by then.
    recent_output: Vec<String>,
    /// Whether the program has blocks on the heap by then.
    has_heap: bool,
}

impl Remark {
    /// A remark on the moment of `state`.
    pub fn new(state: &State<'_>, title: Prose, explanation: Prose) -> Self {
        const OUTPUT_LINES: usize = 2;
        const MAX_LINE_LENGTH: usize = 200;

        let newest_first = state.output.lines().rev().take(OUTPUT_LINES);
        let mut recent_output: Vec<String> =
            newest_first.map(|line| shorten(&expand_tabs(line), MAX_LINE_LENGTH)).collect();
        recent_output.reverse();

        Self {
            hit: Hit::here(state),
            title,
            explanation,
            failure: state.failure(),
            recent_output,
            has_heap: !state.blocks.is_empty(),
        }
    }
}

/// A slide for each remark. Every pane keeps its place throughout.
pub fn slides<'d>(
    recording: &'d dyn Recording,
    remarks: &'d [Remark],
    wanted: &[Pane],
    style: &Style<'d>,
) -> Result<Vec<Scene>, Diagnostic> {
    let mut panes = Panes::new(recording, remarks, wanted, style);
    panes.style.folds_recursion = panes.has_heap() && !style.is_fold_chosen;

    let layout = SlideLayout::new(&panes)?;
    Ok((0..remarks.len()).map(|index| page::draw(&panes, &layout, index)).collect())
}
