//! The display or the name table, where it lies outside the frames.

use std::cmp::Reverse;

use super::ColumnBuilder;
use crate::figure::column::{DisplayBox, DisplaySlot, LinkKind, Spot};
use crate::figure::explain::{LookupMethod, title};
use crate::figure::prose::{CountFacts, shorten};
use crate::figure::stack::facts::slot_label;
use crate::figure::stack::rows::value_of;
use crate::settings::{Access, Part};
use crate::trace::{Field, Frame, FrameId, Owner};

/// Of a longer name table, only the names that were bound most lately are drawn.
const MAX_NAMES: usize = 10;
/// In characters: a name beside the name table, and a value in it.
const MAX_NAME_LENGTH: usize = 24;
const MAX_VALUE_LENGTH: usize = 8;

impl ColumnBuilder<'_> {
    /// Adds the display or the name table, if this run has one outside its frames.
    pub(super) fn add_display(&mut self) {
        if !self.style.shows(Part::Display) {
            return;
        }

        let display = match self.state.header.discipline.access {
            Access::Display => self.global_display(),
            Access::Shallow => self.name_table(),
            _ => return,
        };
        if !display.slots.is_empty() {
            self.column.display = Some(display);
        }
    }

    fn global_display(&self) -> DisplayBox {
        DisplayBox {
            title: self.style.word("display.heading"),
            kind: LinkKind::Slot,
            slots: (0..self.state.display.len()).map(|index| self.display_slot(index)).collect(),
            footnote: String::new(),
        }
    }

    /// What to draw for the slot of the display at `index`: its label, where its arrow ends, and
    /// how it is marked. `index` counts from 0, whatever number the outermost depth has.
    fn display_slot(&self, index: usize) -> DisplaySlot {
        let state = self.state;
        let header = state.header;
        let depth = header.first_depth() + index as i32;

        // The slot to pick out is the one that a lookup uses, or else one that has just changed.
        let is_picked_out = match self.lookup {
            Some(lookup) => {
                lookup.how == LookupMethod::Display && header[lookup.owner.routine].depth == depth
            }
            None => state.changed_slots.contains(&index),
        };
        let mut slot = DisplaySlot {
            is_marked: is_picked_out,
            is_strong: is_picked_out,
            ..DisplaySlot::new(slot_label(self.style, depth))
        };

        let Some(id) = state.display[index] else {
            slot.text = self.style.word("value.nil");
            return slot;
        };

        // A frame sets its slot before it is entered, so the state may not know it by its id yet.
        let frame = state.frame(id).or(state.being_built());
        slot.target_title = frame.map(|frame| title(state, frame));
        slot.target = self.display_target(id);

        // A slot is stale, and greyed, if it is deeper than the running routine, or if an exception
        // or a `goto` has removed its frame. The slot of a frame that is being built is not too
        // deep. Nothing runs before the main program is entered, or after it has left.
        let running_depth = state.running().map_or(0, |running| header[running.routine].depth);
        let is_too_deep = depth > running_depth && state.frame(id).is_some();
        slot.is_stale = is_too_deep || self.is_removed(id);
        slot
    }

    /// Where the arrow ends from a slot of the display that holds frame `id`.
    fn display_target(&self, id: FrameId) -> Option<Spot> {
        if let Some(spot) = self.find_spot(id.into(), None) {
            return Some(spot);
        }

        // It is not an active frame, so it is a ghost or the frame that is being built.
        if self.is_removed(id) {
            self.find_block(id.into()).map(Spot::title)
        } else if self.state.being_built().is_some() {
            self.newest_on_stack.map(Spot::title)
        } else {
            None
        }
    }

    /// Whether the last non-local exit removed frame `id`.
    fn is_removed(&self, id: FrameId) -> bool {
        self.state.removed.iter().any(|frame| frame.id == id)
    }

    fn name_table(&self) -> DisplayBox {
        let state = self.state;
        let names = &state.header.name_table;
        let is_hidden =
            |index: usize| self.style.parts.choice_for("", &names[index]) == Some(false);
        let mut indexes: Vec<usize> = (0..names.len()).filter(|&index| !is_hidden(index)).collect();

        // Keep the name that is looked up, then those bound by the newest frames. Draw them in the
        // table's own order, so that they do not change places from one figure to the next.
        let folded_count = indexes.len().saturating_sub(MAX_NAMES);
        indexes.sort_by_key(|&index| Reverse((self.is_looked_up(index), state.display[index])));
        indexes.truncate(MAX_NAMES);
        indexes.sort_unstable();

        let footnote = if folded_count > 0 {
            self.style.text("display.more-names", CountFacts { count: folded_count as u64 })
        } else {
            String::new()
        };
        DisplayBox {
            title: self.style.word("display.table-heading"),
            kind: LinkKind::Binding,
            slots: indexes.into_iter().map(|index| self.name_slot(index)).collect(),
            footnote,
        }
    }

    /// Whether the figure's lookup goes through the slot of the name table at `index`.
    fn is_looked_up(&self, index: usize) -> bool {
        let header = self.state.header;
        self.lookup.is_some_and(|lookup| {
            lookup.how == LookupMethod::Table
                && header.same_name(&lookup.field.name, &header.name_table[index])
        })
    }

    /// The slot of the name table at `index`. It points to the variable that its name means now.
    fn name_slot(&self, index: usize) -> DisplaySlot {
        let state = self.state;
        let name = &state.header.name_table[index];
        let frame = state.display[index].and_then(|id| state.frame(id));

        let is_looked_up = self.is_looked_up(index);
        let has_changed = self.lookup.is_none() && state.changed_slots.contains(&index);
        let mut slot = DisplaySlot {
            target_title: frame.map(|frame| title(state, frame)),
            is_marked: is_looked_up || has_changed,
            is_strong: is_looked_up,
            ..DisplaySlot::new(shorten(name, MAX_NAME_LENGTH))
        };

        if let Some(frame) = frame
            && let Some(field) = self.variable_named(frame, name)
        {
            let owner = if field.is_static { Owner::STATIC } else { frame.id.into() };
            slot.target = self.find_spot(owner, Some(frame.address(field)));
            if self.style.shows(Part::Values) {
                slot.text = value_of(state, frame, field, MAX_VALUE_LENGTH);
            }
        } else {
            slot.text = self.style.word("value.nil");
        }
        slot
    }

    /// The variable of `frame` that dynamic scope finds by `name`.
    fn variable_named(&self, frame: &Frame, name: &str) -> Option<&Field> {
        let header = self.state.header;
        let mut fields = header[frame.routine].fields.iter();
        fields.find(|field| field.is_bound_by_name() && header.same_name(&field.name, name))
    }
}
