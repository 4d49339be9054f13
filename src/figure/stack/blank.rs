//! A stack with blanks, and its key.
//!
//! Both start as an ordinary column. A question must then lose each answer everywhere that it
//! appears: in the picture, in the arrows, and in the text form.

use crate::figure::column::{ColumnBlock, DisplaySlot, Link, Look, Row, RowContent, Spot};
use crate::figure::heap::DataPicture;
use crate::figure::prose::Prose;
use crate::figure::scene::{Ink, TextLine};
use crate::figure::sheet::BLANK_TEXT;
use crate::figure::style::Style;
use crate::settings::{Blank, Blanks};
use crate::trace::{Role, RunPoint, State};

/// Which of the two figures of an exercise is being made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SheetKind {
    /// The boxes are empty.
    Question,
    /// The boxes hold their answers.
    Key,
}

/// A copy of `state` without what would give an answer away: what has just happened, and the
/// arguments in the labels of frames.
pub fn without_hints<'h>(state: &State<'h>, style: &Style<'_>) -> State<'h> {
    let mut state = state.clone();
    state.changed.clear();
    state.changed_slots.clear();
    state.point = RunPoint::Between;

    if asks_for_values(&style.blanks) {
        for frame in state.frames.iter_mut().chain(state.retained_frames.values_mut()) {
            frame.label = state.header[frame.routine].name.as_str().into();
        }
    }
    state
}

/// Whether the value of any variable may be an answer.
fn asks_for_values(blanks: &Blanks) -> bool {
    blanks.has(Blank::Values) || !blanks.names.is_empty()
}

/// Turns what is to be filled in into boxes: empty ones, or in a key with their answers.
pub fn leave_blanks(picture: &mut DataPicture, style: &Style<'_>, kind: SheetKind) {
    let DataPicture { column, heap } = picture;
    let blanker = Blanker { style, blanks: &style.blanks, kind };

    for (index, block) in column.blocks.iter_mut().enumerate() {
        // This reads the title, so it must come before the title is blanked.
        blanker.blank_rows(block, index, &mut column.links);

        let is_record = !matches!(block.look, Look::Divider | Look::Fold);
        if is_record && style.blanks.has(Blank::Labels) {
            column.blank_titles.push(index);
            blanker.blank_title(block);
        }
    }

    for link in &mut column.links {
        link.is_strong = false;
        link.label.clear();
    }

    if let Some(display) = &mut column.display {
        for slot in &mut display.slots {
            blanker.blank_slot(slot);
        }
    }

    let is_blank_row = |spot| column.row_at(spot).is_some_and(|row| row.blank_width.is_some());
    heap.leave_blanks(style.blanks.has(Blank::Values), blanker.is_question(), &is_blank_row);
    column.outlets = heap.outlets();
}

/// Takes the answers out of the parts of one column.
struct Blanker<'b> {
    style: &'b Style<'b>,
    blanks: &'b Blanks,
    kind: SheetKind,
}

impl Blanker<'_> {
    fn is_question(&self) -> bool {
        self.kind == SheetKind::Question
    }

    /// Whether the titles of frames are answers, which nothing else in this figure may name.
    fn hides_titles(&self) -> bool {
        self.is_question() && self.blanks.has(Blank::Labels)
    }

    fn blank_title(&self, block: &mut ColumnBlock) {
        // The depth and the tint would each tell which routine it is.
        block.note.clear();
        block.tint = Ink::Main;
        if self.is_question() {
            block.title = BLANK_TEXT.into();
        }
    }

    /// Puts a box in each row of `block` that a student is to fill in: an empty one in the
    /// question, and one with the answer in the key. A question also loses the `links`, or arrows,
    /// that start at those rows. `index` is the block's place in its column.
    fn blank_rows(&self, block: &mut ColumnBlock, index: usize, links: &mut Vec<Link>) {
        /// The number of underscores that stand for an offset.
        const OFFSET_GAP_LENGTH: usize = 4;

        // If the user names a routine as a blank, every row of its frames is one. A title is like
        // `q(1,9)` or `Pay #2`.
        let is_all_blank = self.blanks.has_name(name_before(&block.title, &['(', ' ']));
        let hides_offsets = self.is_question() && self.blanks.has(Blank::Offsets);

        for (row_index, row) in block.rows.iter_mut().enumerate() {
            let spot = Spot::row(index, row_index);

            // Shading would hint at what has just happened.
            row.is_marked = false;
            if hides_offsets && !row.offset.is_empty() {
                row.offset = BLANK_TEXT[..OFFSET_GAP_LENGTH].into();
            }

            if (is_all_blank && !row.is_heading) || self.is_asked(row) {
                row.blank_width = Some(blank_width(row));
                if self.is_question() {
                    row.content = RowContent::default();
                    row.description = Prose::words(BLANK_TEXT);
                    links.retain(|link| link.from != spot);
                } else {
                    row.content = RowContent::Text(answer_line(&row.content));
                }
            } else if self.hides_titles() && links.iter().any(|link| link.from == spot) {
                // The arrow stays, but its description would name the frame that it points to.
                row.description = Prose::words(self.style.word("sheet.arrow"));
            }
        }
    }

    /// Whether `row` is to be filled in, because of its role or its variable's name.
    fn is_asked(&self, row: &Row) -> bool {
        let Some(role) = row.role else { return false };

        if matches!(role, Role::Local | Role::Parameter) {
            // The label of a part of a variable is like `a[3]` or `p.x`.
            let label = row.label.prose().plain();
            if self.blanks.has_name(name_before(&label, &['[', '.', ' '])) {
                return true;
            }
        }

        // A row that only counts what is left out has no content to ask for.
        let has_content = !row.description.is_empty();
        has_content && blank_for(role).is_some_and(|blank| self.blanks.has(blank))
    }

    /// Prepares one slot of the display or the name table for an exercise. If the student is asked
    /// for the display, the question has the slot empty, and the answer key has it shaded.
    fn blank_slot(&self, slot: &mut DisplaySlot) {
        let is_asked = self.blanks.has(Blank::Display);

        // The only slots that are picked out are the answers in a key. A slot that is asked for is
        // not greyed as stale either, which would hint at what it holds.
        slot.is_marked = is_asked && !self.is_question();
        slot.is_strong = false;
        if is_asked {
            slot.is_stale = false;
        }
        if !self.is_question() {
            return;
        }

        if is_asked {
            slot.is_blank = true;
            slot.target = None;
            slot.target_title = None;
            slot.text.clear();
            return;
        }

        // A slot that stays must not answer another blank. One of the name table shows the value
        // that it points to, and any slot's description names a frame.
        if slot.target.is_some() && asks_for_values(self.blanks) {
            slot.text.clear();
        }
        if slot.target_title.is_some() && self.hides_titles() {
            slot.target_title = Some(self.style.word("sheet.frame"));
        }
    }
}

/// The kind of blank that covers fields with this role, if any does.
fn blank_for(role: Role) -> Option<Blank> {
    match role {
        Role::StaticLink | Role::EnvironmentLink => Some(Blank::StaticLinks),
        Role::DynamicLink => Some(Blank::DynamicLinks),
        Role::ReturnAddress => Some(Blank::ReturnAddresses),
        Role::SavedSlot | Role::OwnDisplay | Role::SavedBinding | Role::KeptDisplay => {
            Some(Blank::Display)
        }
        Role::Local | Role::Parameter | Role::Result | Role::ArgumentValue | Role::Temporary => {
            Some(Blank::Values)
        }
        _ => None,
    }
}

/// The start of `text`, up to the first of the `delimiters`.
fn name_before<'t>(text: &'t str, delimiters: &[char]) -> &'t str {
    text.split_once(delimiters).map_or(text, |(name, _)| name)
}

/// The width of the box for a row. It depends on the number of cells, and not on the answer.
fn blank_width(row: &Row) -> i32 {
    const WIDTH_PER_CELL: i32 = 30;
    const MAX_CELLS: usize = 10;
    const MIN_WIDTH: i32 = 110;

    let cells = row.cells.len().min(MAX_CELLS) as i32;
    (cells * WIDTH_PER_CELL).max(MIN_WIDTH)
}

/// A row's content as a key writes it in the box: in bold, and on one line.
fn answer_line(content: &RowContent) -> TextLine {
    match content {
        RowContent::Text(line) => line.clone().ink(Ink::Text).bold(),
        RowContent::Strip(cells) => {
            let values = Prose::join(cells.iter().map(|cell| cell.line.prose()), " ");
            TextLine::mono(values.plain(), 14).bold()
        }
    }
}
