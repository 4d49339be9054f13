//! The changes that one figure shows, in words: what each is called, the table, and the caption.

use serde::Serialize;

use super::layout::{CHANGED_STROKE, STALE_STROKE};
use super::{Cause, DisplayChange, Occupant};
use crate::figure::drawing::{Drawing, LegendKey, Sample, TextForm};
use crate::figure::prose::{CountFacts, Prose, shorten};
use crate::figure::stack::facts::slot_label;
use crate::figure::style::Style;
use crate::settings::{Access, Choice};
use crate::trace::{Header, Role};

/// A frame's label is shortened to this many characters.
const MAX_LABEL_LENGTH: usize = 40;

/// Some consecutive changes of the display.
pub struct DisplayHistory<'h> {
    pub header: &'h Header,
    pub style: &'h Style<'h>,
    pub changes: &'h [DisplayChange],
    /// How many changes the run has had so far, shown or not.
    pub total: u64,
}

/// What is said of one change.
pub struct ChangeWords {
    /// Its number and its cause, such as "3. enter".
    pub cause: String,
    /// The frame that it was made for.
    pub actor: String,
    /// What it did, such as "saves nil".
    pub effect: String,
}

/// The facts of the phrases for a change's cause and its effect.
#[derive(Serialize)]
struct ChangeFacts {
    number: u64,
    /// What the newest frame keeps of the slot that it took.
    saved: String,
    /// Whether the routine saves a slot at all.
    saves: bool,
}

/// The facts of `display.cell`: one slot, in the table.
#[derive(Serialize)]
struct CellFacts {
    held: String,
    stale: bool,
}

/// The facts of the figure's title, description and caption.
#[derive(Serialize)]
struct HistoryFacts {
    example: Option<SaveExample>,
    /// Whether each frame has its own copy of the display.
    is_copied: bool,
    /// Each row of the table, in words.
    rows: Vec<String>,
}

/// A change in which one frame takes a slot from another, which shows why slots are saved.
#[derive(Serialize)]
struct SaveExample {
    number: u64,
    /// The frame that takes the slot.
    frame: String,
    slot: i32,
    /// The frame that had it.
    saved: String,
}

impl DisplayHistory<'_> {
    pub fn drawing(&self) -> Drawing {
        let style = self.style;
        let rows: Vec<Vec<Prose>> =
            self.changes.iter().map(|change| self.table_row(change)).collect();
        let in_words = |row: &Vec<Prose>| Prose::join(row.iter().cloned(), ", ").plain();
        let facts = HistoryFacts {
            example: self.changes.iter().find_map(|change| self.save_example(change)),
            is_copied: self.header.discipline.access == Access::CopiedDisplay,
            rows: rows.iter().map(in_words).collect(),
        };

        let text = self.table(rows);
        let legend = self.legend();
        Drawing {
            body: self.body(),
            title: style.say("display.title", &facts),
            description: style.text("display.description", &facts),
            legend,
            caption: style.say("display.why", &facts),
            text,
        }
    }

    pub fn slot_count(&self) -> usize {
        self.header.depth_count()
    }

    /// What the slot at `index` is called.
    pub fn slot_label(&self, index: usize) -> String {
        slot_label(self.style, self.header.first_depth() + index as i32)
    }

    /// What a slot holds: a frame by its name, or nil.
    pub fn slot_text(&self, slot: Option<&Occupant>) -> String {
        match slot {
            Some(frame) => self.frame_name(frame),
            None => self.style.word("value.nil"),
        }
    }

    /// A frame's label; with its ordinal, if an older frame in this figure has the same label.
    fn frame_name(&self, frame: &Occupant) -> String {
        let is_older_twin = |other: &Occupant| other.label == frame.label && other.id < frame.id;
        let has_older_twin = self.changes.iter().any(|change| {
            change.slots.iter().flatten().any(is_older_twin)
                || change.saved.as_ref().is_some_and(is_older_twin)
        });

        let label = shorten(&frame.label, MAX_LABEL_LENGTH);
        if has_older_twin { format!("{label} #{}", frame.ordinal) } else { label }
    }

    pub fn words(&self, change: &DisplayChange) -> ChangeWords {
        let key = change.cause.name();
        let facts = ChangeFacts {
            number: change.number,
            saved: self.slot_text(change.saved.as_ref()),
            saves: self.header[change.actor.routine].field(Role::SavedSlot).is_some(),
        };

        // A closure's frame has not been entered when its slots are installed, so has no ordinal.
        let actor = if change.cause == Cause::Install {
            shorten(&change.actor.label, MAX_LABEL_LENGTH)
        } else {
            self.frame_name(&change.actor)
        };

        ChangeWords {
            cause: self.style.text(&format!("display.{key}"), &facts),
            actor,
            effect: self.style.text(&format!("display.{key}-effect"), &facts),
        }
    }

    /// Says how many changes come before those shown, if any do.
    pub fn earlier_remark(&self) -> Option<String> {
        let count = self.changes.first()?.number - 1;
        self.remark("display.earlier", count)
    }

    /// Says how many changes come after those shown, if any do.
    pub fn later_remark(&self) -> Option<String> {
        let count = self.total - self.changes.last()?.number;
        self.remark("display.later", count)
    }

    fn remark(&self, phrase_key: &str, count: u64) -> Option<String> {
        (count > 0).then(|| self.style.text(phrase_key, CountFacts { count }))
    }

    /// A change as a row of the table: its cause, each slot, and its effect.
    fn table_row(&self, change: &DisplayChange) -> Vec<Prose> {
        let ChangeWords { cause, actor, effect } = self.words(change);

        let mut cells = vec![Prose::join([Prose::words(cause), Prose::code(actor)], " ")];
        for (index, slot) in change.slots.iter().enumerate() {
            let facts =
                CellFacts { held: self.slot_text(slot.as_ref()), stale: change.is_stale(index) };
            cells.push(self.style.say("display.cell", facts));
        }
        cells.push(Prose::words(effect));
        cells
    }

    /// The text form: the `rows` of the changes, between remarks on those that are not shown.
    fn table(&self, mut rows: Vec<Vec<Prose>>) -> TextForm {
        let mut head = vec![self.style.word("table.change")];
        head.extend((0..self.slot_count()).map(|index| self.slot_label(index)));
        head.push(self.style.word("table.effect"));

        let remark_row = |remark: String| {
            let mut cells = vec![Prose::words(remark)];
            cells.resize(head.len(), Prose::words(""));
            cells
        };
        if let Some(remark) = self.earlier_remark() {
            rows.insert(0, remark_row(remark));
        }
        if let Some(remark) = self.later_remark() {
            rows.push(remark_row(remark));
        }
        TextForm::Table { head, rows }
    }

    /// `change` as an example for the caption, if it is an entry that saves another frame.
    fn save_example(&self, change: &DisplayChange) -> Option<SaveExample> {
        if change.cause != Cause::Set {
            return None;
        }
        let saved = change.saved.as_ref()?;
        Some(SaveExample {
            number: change.number,
            frame: self.frame_name(&change.actor),
            slot: self.header[change.actor.routine].depth,
            saved: self.frame_name(saved),
        })
    }

    fn legend(&self) -> Vec<LegendKey> {
        let changed = self.style.word("display.legend-changed");
        let mut keys = vec![LegendKey::new(Sample::Box(None, CHANGED_STROKE), changed)];

        let has_stale_slot =
            |change: &DisplayChange| (0..change.slots.len()).any(|index| change.is_stale(index));
        if self.changes.iter().any(has_stale_slot) {
            keys.push(LegendKey::new(
                Sample::Box(None, STALE_STROKE),
                self.style.word("legend.stale"),
            ));
        }
        keys
    }
}
