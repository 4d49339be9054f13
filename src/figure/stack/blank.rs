//! A stack with blanks, and its key.

use crate::figure::column::{Column, Content, Look, Row, Spot};
use crate::figure::prose::Prose;
use crate::figure::scene::{Ink, Line};
use crate::figure::sheet::GAP;
use crate::figure::style::Style;
use crate::settings::Blank;
use crate::trace::{Point, Role, State};

/// The same moment, without what would give an answer away: marks, and arguments in labels.
pub fn discreet<'h>(state: &State<'h>, style: &Style<'_>) -> State<'h> {
    let mut state = state.clone();
    (state.changed, state.changed_slots, state.point) = (Vec::new(), Vec::new(), Point::Between);
    if style.blanks.has(Blank::Values) || !style.blanks.names.is_empty() {
        for frame in state.frames.iter_mut().chain(state.kept.values_mut()) {
            frame.label = state.header[frame.routine].name.as_str().into();
        }
    }
    state
}

fn is_blank(row: &Row, style: &Style<'_>) -> bool {
    let (blanks, label) = (&style.blanks, row.label.prose().plain());
    blanks.has(match row.role {
        Some(Role::StaticLink | Role::EnvironmentLink) => Blank::StaticLinks,
        Some(Role::DynamicLink) => Blank::DynamicLinks,
        Some(Role::ReturnAddress) => Blank::ReturnAddresses,
        Some(Role::SavedSlot | Role::OwnDisplay | Role::SavedBinding | Role::KeptDisplay) => {
            Blank::Display
        }
        Some(Role::Local | Role::Parameter)
            if label.split(['[', '.']).next().is_some_and(|name| blanks.has_name(name)) =>
        {
            return true;
        }
        Some(
            Role::Local | Role::Parameter | Role::Result | Role::ArgumentValue | Role::Temporary,
        ) => Blank::Values,
        _ => return false,
    }) && !row.told.is_empty()
}

/// Turns what is to be filled in into boxes: empty ones, or in a key with their answers.
pub fn leave_blanks(column: &mut Column, style: &Style<'_>, is_key: bool) {
    let hides_titles = style.blanks.has(Blank::Labels);
    for (index, block) in column.blocks.iter_mut().enumerate() {
        let is_record = !matches!(block.look, Look::Divider | Look::Fold);
        let is_whole =
            block.title.split(['(', ' ']).next().is_some_and(|name| style.blanks.has_name(name));
        if is_record && hides_titles {
            column.blank_titles.push(index);
            (block.note, block.tint) = (String::new(), Ink::Main);
            if !is_key {
                block.title = GAP.into();
            }
        }
        for (nth, row) in block.rows.iter_mut().enumerate() {
            let from = Spot { block: index, row: Some(nth) };
            row.is_marked = false;
            if style.blanks.has(Blank::Offsets) && !is_key && !row.offset.is_empty() {
                row.offset = GAP[..4].into();
            }
            if !is_whole && !is_blank(row, style) {
                if hides_titles && !is_key && column.links.iter().any(|link| link.from == from) {
                    row.told = Prose::words(style.word("sheet.arrow"));
                }
                continue;
            }
            row.blank = Some((30 * row.cells.len().min(10) as i32).max(110));
            row.content = Content::Text(match &row.content {
                _ if !is_key => Line::default(),
                Content::Text(line) => line.clone().ink(Ink::Text).bold(),
                Content::Strip(cells) => {
                    let cells =
                        cells.iter().map(|(cell, _)| cell.prose()).filter(|cell| !cell.is_empty());
                    Line::mono(Prose::join(cells, " ").plain(), 14).bold()
                }
            });
            if !is_key {
                row.told = Prose::words(GAP);
                column.links.retain(|link| link.from != from);
            }
        }
    }
    column.links.iter_mut().for_each(|link| (link.is_strong, link.label) = (false, String::new()));
    for slot in column.display.iter_mut().flat_map(|display| &mut display.slots) {
        let is_blank = style.blanks.has(Blank::Display);
        (slot.is_marked, slot.is_strong) = (is_blank && is_key, false);
        slot.is_stale &= !is_blank;
        // A slot of the name table shows the value that it points to.
        if !is_key
            && slot.target.is_some()
            && (style.blanks.has(Blank::Values) || !style.blanks.names.is_empty())
        {
            slot.text.clear();
        }
        if is_blank && !is_key {
            (slot.target, slot.told, slot.text) = (None, None, String::new());
            slot.is_blank = true;
        } else if hides_titles && !is_key && slot.told.is_some() {
            slot.told = Some(style.word("sheet.frame"));
        }
    }
}
