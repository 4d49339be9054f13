//! What the notes say at each of their moments.

use serde_json::json;

use crate::figure::{Kind, Prose, Style, explain};
use crate::settings::{Choice, choice};
use crate::trace::State;

choice! {
    /// Why a moment is worth a figure. If one moment has several, the first names it.
    Lesson {
        Raise = "raise",
        Unwind = "unwind",
        Catch = "catch",
        Thunk = "thunk",
        ThunkAgain = "thunk-again",
        CopyBack = "copy-back",
        Outlives = "outlives",
        Release = "release",
        Blocks = "blocks",
        Dispose = "dispose",
        Remembered = "remembered",
        Flexible = "flexible",
        ClosureCalled = "closure-called",
        ClosureMade = "closure-made",
        Recursion = "recursion",
        LinksDiffer = "links-differ",
        SlotSaved = "slot-saved",
        SlotRestored = "slot-restored",
        DisplayCopied = "display-copied",
        NoSlot = "no-slot",
        Hides = "hides",
        Unbound = "unbound",
        Passing = "passing",
        Expansion = "expansion",
        Lookup = "lookup",
        Deepest = "deepest",
        Marker = "marker",
        End = "end",
        Chosen = "chosen",
    }
}

impl Lesson {
    pub fn kind(self) -> Kind {
        match self {
            Self::Lookup => Kind::Lookup,
            Self::Blocks => Kind::Memory,
            _ => Kind::Stack,
        }
    }
}

pub struct Commentary {
    pub heading: Prose,
    pub paragraphs: Vec<Prose>,
}

/// `number` counts the moments from 1, and `activations` is that of the whole run.
pub fn comment(
    state: &State<'_>,
    lessons: &[Lesson],
    number: Option<usize>,
    activations: u64,
    style: &Style<'_>,
) -> Commentary {
    let mut paragraphs: Vec<Prose> = Vec::new();
    for lesson in lessons {
        let said = match lesson {
            Lesson::Recursion => {
                vec![explain::recursion(state, style), explain::link(state, style)]
            }
            Lesson::ClosureCalled
            | Lesson::LinksDiffer
            | Lesson::SlotSaved
            | Lesson::DisplayCopied
            | Lesson::NoSlot
            | Lesson::Hides => {
                vec![explain::link(state, style)]
            }
            Lesson::ClosureMade => vec![explain::closure_made(state, style)],
            Lesson::Passing => vec![explain::passing(state, style)],
            Lesson::Remembered => vec![explain::remembered(state, style)],
            Lesson::Flexible => vec![explain::flexible(state, style)],
            Lesson::Blocks => vec![Some(explain::memory(state, style))],
            // Its own figure says it.
            Lesson::Expansion => Vec::new(),
            Lesson::SlotRestored | Lesson::Unbound => vec![explain::slot_restored(state, style)],
            Lesson::Deepest => vec![Some(explain::deepest(state, style, activations))],
            _ => {
                vec![Some(explain::caption(state, style))]
            }
        };
        for paragraph in said.into_iter().flatten() {
            if !paragraphs.contains(&paragraph) {
                paragraphs.push(paragraph);
            }
        }
    }
    let lesson = lessons.first().map(|lesson| style.word(&format!("lesson.{}", lesson.name())));
    let opening = style.say("lesson.heading", json!({ "number": number, "lesson": lesson }));
    Commentary { heading: Prose::join([opening, explain::headline(state, style)], " "), paragraphs }
}
