//! The legend of a stack: a key for each kind of arrow and mark that the figure really has.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::figure::column::{CELL_STROKE, LinkKind, Row, STALE_STROKE};
use crate::figure::drawing::{LegendKey, Sample};
use crate::figure::heap::{Content, DataPicture, Heap, LEAKED_STROKE, OUTSIDE_STROKE, Status};
use crate::figure::scene::Ink;
use crate::figure::style::Style;
use crate::settings::{Choice, Part};
use crate::trace::{Header, Meaning};

/// The parts that a reader expects to see, and is told about if they are hidden.
const EXPECTED_PARTS: [Part; 7] = [
    Part::StaticLinks,
    Part::DynamicLinks,
    Part::Parameters,
    Part::Results,
    Part::Values,
    Part::Display,
    Part::Heap,
];

/// What a shaded cell means.
#[derive(Clone, Copy)]
pub enum Shading {
    Changed,
    LookedUp,
    FoundByThunk,
    AtFault,
}

impl Shading {
    fn phrase_key(self) -> &'static str {
        match self {
            Self::Changed => "legend.changed",
            Self::LookedUp => "legend.looked-up",
            Self::FoundByThunk => "legend.thunk-found",
            Self::AtFault => "legend.at-fault",
        }
    }
}

/// The facts of the phrase for a kind of arrow.
#[derive(Serialize)]
struct ArrowFacts {
    /// Whether scope is dynamic, so that what looks like a static link is an environment link.
    is_dynamic: bool,
}

/// The facts of `legend.numbers`: which numbers stand at the left of each row.
#[derive(Serialize)]
struct NumbersFacts {
    addresses: bool,
    offsets: bool,
}

/// The facts of `legend.left-out`.
#[derive(Serialize)]
struct LeftOutFacts {
    /// The names of the hidden parts, then of the hidden variables.
    items: Vec<String>,
}

/// The entries of the legend for a stack's `picture`: its arrows, its shading, and remarks on what
/// is and is not shown. `shading` says what a shaded cell means in this figure.
pub fn legend(
    picture: &DataPicture,
    shading: Shading,
    header: &Header,
    style: &Style<'_>,
) -> Vec<LegendKey> {
    let DataPicture { column, heap } = picture;
    let mut keys = arrow_keys(picture, header, style);

    let has_marked_slot = column.slots().iter().any(|slot| slot.is_marked);
    if has_marked_slot
        || column.rows().any(Row::has_mark)
        || heap.cells().any(|cell| cell.is_marked)
    {
        let sample = Sample::Box(Some(Ink::Mark), CELL_STROKE);
        keys.push(LegendKey::new(sample, style.word(shading.phrase_key())));
    }

    keys.extend(heap_keys(heap, style));

    let shows_addresses = style.shows(Part::Addresses);
    let shows_offsets = style.shows(Part::Offsets);
    if shows_addresses || shows_offsets {
        let facts = NumbersFacts { addresses: shows_addresses, offsets: shows_offsets };
        let meaning = style.text("legend.numbers", facts);
        keys.push(LegendKey::new(Sample::None, meaning));
    }

    // What is hidden is named, so that nothing is dropped from a figure without a word.
    let items = hidden_items(header, style);
    if !items.is_empty() {
        keys.push(LegendKey::new(
            Sample::None,
            style.text("legend.left-out", LeftOutFacts { items }),
        ));
    }
    keys
}

/// One key for each mark of `heap` that its own words do not explain.
fn heap_keys(heap: &Heap, style: &Style<'_>) -> Vec<LegendKey> {
    let mut keys = Vec::new();
    if heap.cells().any(|cell| cell.content == Content::Null) {
        keys.push(LegendKey::new(Sample::Slash, style.word("legend.null")));
    }
    if heap.nodes.iter().any(|node| node.status == Status::Leaked) {
        keys.push(LegendKey::new(Sample::Box(None, LEAKED_STROKE), style.word("legend.leaked")));
    }
    if heap.cells().any(|cell| cell.content == Content::Outside) {
        keys.push(LegendKey::new(Sample::Box(None, OUTSIDE_STROKE), style.word("legend.outside")));
    }
    keys
}

/// One key for each kind of arrow in `picture`.
fn arrow_keys(picture: &DataPicture, header: &Header, style: &Style<'_>) -> Vec<LegendKey> {
    let column = &picture.column;
    let mut kinds: BTreeSet<LinkKind> = column.links.iter().map(|link| link.kind).collect();
    kinds.extend(picture.heap.arrows.iter().map(|arrow| arrow.kind));
    if let Some(display) = &column.display {
        kinds.insert(display.kind);
    }

    let mut keys = Vec::new();
    for kind in kinds {
        let facts = ArrowFacts { is_dynamic: header.is_dynamic() };
        let meaning = style.text(&format!("legend.{}", kind.name()), facts);
        keys.push(LegendKey::new(Sample::Arrow(kind.stroke()), meaning));
    }
    if column.slots().iter().any(|slot| slot.is_stale) {
        keys.push(LegendKey::new(Sample::Arrow(STALE_STROKE), style.word("legend.stale")));
    }
    keys
}

/// The names of the parts and the variables that `hide` has removed.
fn hidden_items(header: &Header, style: &Style<'_>) -> Vec<String> {
    let mut items = Vec::new();
    for part in EXPECTED_PARTS {
        let is_absent = part == Part::StaticLinks && header.has_startup() && !header.has_nesting();
        if !style.shows(part) && !is_absent {
            items.push(style.word(&format!("part.{}", part.name())));
        }
    }

    for routine in &header.routines {
        for declaration in &routine.declarations {
            let name = &declaration.name;
            let is_hidden_variable = matches!(declaration.meaning, Meaning::Variable { .. })
                && style.parts.choice_for(&routine.name, name) == Some(false);

            // Several routines may each have a variable of that name.
            if is_hidden_variable && !items.contains(name) {
                items.push(name.clone());
            }
        }
    }
    items
}
