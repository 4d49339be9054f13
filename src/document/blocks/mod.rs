//! The `framewise` blocks of an author's Markdown: finding them, and putting something in their
//! place while every other byte stays.
//!
//! Start at [`find`], then [`splice()`]. The text after a fence is read in `heading.rs`, and what it
//! asks for in `spec.rs`. `containers.rs` opens the boxes of site builders, and `stray.rs` reports
//! the fences that gave no block.

mod containers;
mod flavour;
mod heading;
mod lines;
mod opener;
mod spec;
mod splice;
mod stray;
mod words;

pub use containers::{as_quotes, speaker_note_lines};
pub use heading::Heading;
pub use spec::{BlockKind, BlockSpec, kind_names};
pub use splice::{demoted, fill_placeholder, splice};
pub use stray::{Mention, mentions_keyword};
pub use words::{BlockOption, Word};

use super::draft::{Draft, Edit};
use crate::settings::Flavour;
use crate::source::Diagnostic;
use lines::{Fence, Lines, MARGIN, Role, split_lines};

/// A fenced block with the word `framewise` after its opening fence.
pub struct FencedBlock {
    /// The number of the line of its opening fence.
    pub line: u32,
    /// The number of the line on which its program starts.
    pub body_line: u32,
    /// The number of the line of its closing fence.
    last_line: u32,
    /// How many bytes its first line has from the fence on, without white space at the end.
    opening_length: usize,
    /// What follows its opening fence, unless that cannot be read or the block is never closed.
    pub heading: Result<Heading, Diagnostic>,
    /// The program between its fences.
    pub body: String,
    /// Whether it lies in a `<details>` or a `<div>` that is not marked as holding Markdown.
    pub is_in_html: bool,
}

/// A fence that mentions framewise, and gave no block.
pub struct StrayFence {
    /// The number of its line.
    pub line: u32,
    pub warning: Diagnostic,
}

/// What a document holds for framewise.
pub struct Found {
    pub blocks: Vec<FencedBlock>,
    pub strays: Vec<StrayFence>,
    /// The tool that the document seems to be written for.
    pub flavour: Flavour,
}

/// Finds the blocks of a Markdown `document`, which has `\n` line ends and no byte-order mark.
pub fn find(document: &str) -> Found {
    // The blocks are found in a copy that has been made CommonMark.
    let draft = as_quotes(fence_colon_blocks(Draft::new(document)));
    let draft = set_fences_apart(&draft);
    let text = Lines::new(draft.text());
    let author_line = |index: usize| draft.author_line(text.lines[index].start);

    let mut blocks = Vec::new();
    let mut strays = Vec::new();
    let mut wrappers = flavour::Wrappers::default();
    let mut index = 0;
    while let Some(line) = text.lines.get(index) {
        if let Role::Fenced(fence) = line.role
            && let fence = &text.fences[fence]
            && fence.lines.start == index
            && let Some(heading) = Heading::read(fence.info)
        {
            let last_line = author_line(fence.lines.end - 1);
            let block = FencedBlock::new(fence, heading, author_line(index), last_line);
            blocks.push(FencedBlock { is_in_html: wrappers.hide_markdown(), ..block });
            index = fence.lines.end;
            continue;
        }

        if line.role == Role::Html {
            wrappers.follow(line.text);
        }
        if let Some(warning) = stray::check(line, &text) {
            strays.push(StrayFence { line: author_line(index), warning });
        }
        index += 1;
    }

    let flavour = flavour::guess(document, &blocks);
    Found { blocks, strays, flavour }
}

impl FencedBlock {
    fn new(
        fence: &Fence<'_>,
        mut heading: Result<Heading, Diagnostic>,
        line: u32,
        last_line: u32,
    ) -> Self {
        if !fence.is_closed {
            heading = Err(Diagnostic::error("this block is never closed")
                .hint("end it with a fence like the one that opens it"));
        }

        let opening_length = fence.marker.len() + fence.info.trim_end().len();
        let block = Self::on_line(line, heading, fence.body.clone());
        Self { last_line, opening_length, ..block }
    }

    /// A block that opens on `line`. Only those from [`find`] can be spliced.
    pub fn on_line(line: u32, mut heading: Result<Heading, Diagnostic>, mut body: String) -> Self {
        let option_lines = match &mut heading {
            Ok(heading) => heading.take_option_lines(&mut body),
            Err(_) => 0,
        };
        let body_line = line + 1 + option_lines;
        Self {
            line,
            body_line,
            last_line: line,
            opening_length: 0,
            heading,
            body,
            is_in_html: false,
        }
    }
}

/// `draft` with tildes for the colons of MyST's `:::{framewise}`, which makes it a block of code.
fn fence_colon_blocks(draft: Draft) -> Draft {
    let lines = split_lines(draft.text());
    let mut edits = Vec::new();
    let mut open_marker = None;

    for line in &lines {
        let (margin, content) = line.split_margin();
        let info = content.trim_start_matches(':');
        let marker = &content[..content.len() - info.len()];

        match open_marker {
            None if marker.len() >= ":::".len() && info.starts_with("{framewise}") => {
                open_marker = Some(marker);
            }
            Some(opening) if marker.starts_with(opening) && info.trim().is_empty() => {
                open_marker = None;
            }
            _ => continue,
        }

        let start = line.start + margin.len();
        edits.push(Edit { range: start..start + marker.len(), text: "~".repeat(marker.len()) });
    }
    draft.edited(edits)
}

/// `draft` with a blank line above each fence of ours. Without one, a fence directly after
/// `<details>` would be part of that HTML.
fn set_fences_apart(draft: &Draft) -> Draft {
    let mut edits = Vec::new();
    for line in split_lines(draft.text()) {
        if let Some(mention) = Mention::on(line.text)
            && mention.prefix.trim_matches(MARGIN).is_empty()
        {
            let text = format!("{}\n", mention.prefix);
            edits.push(Edit { range: line.start..line.start, text });
        }
    }
    draft.edited(edits)
}
