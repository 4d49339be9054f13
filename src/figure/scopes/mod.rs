//! The `scopes` figure: the routines as nested boxes, with what each declares and may call.
//!
//! Start at [`draw`]. `contents.rs` puts each routine into words, as a tree of [`ScopeBox`]es, and
//! `layout.rs` measures and draws that tree.

mod contents;
mod layout;

use std::mem;

use serde::Serialize;

use super::drawing::{Drawing, LegendKey, Sample, TextForm};
use super::prose::Prose;
use super::style::Style;
use crate::settings::{Access, Allocation};
use crate::trace::{Header, Routine, RoutineId, State};

/// Past this, a list of names is cut short.
const MAX_NAMES: usize = 14;

/// One routine's box, in words.
struct ScopeBox {
    routine: RoutineId,
    title: Prose,
    /// Small words at the right of the title.
    note: String,
    /// What it declares and what it may call, as a paragraph for each kind of name.
    paragraphs: Vec<Prose>,
    /// The routines that it declares.
    children: Vec<ScopeBox>,
    /// Says how many more of those are not drawn.
    footnote: Option<String>,
}

/// The facts of the figure's title and caption.
#[derive(Serialize)]
struct ScopesFacts<'f> {
    /// The outermost routine that is drawn.
    routine: &'f str,
    /// The first of the most deeply nested routines in it.
    deepest: &'f str,
    /// The depth of that one.
    depth: i32,
    /// The routines around that one, nearest first.
    enclosing: Vec<&'f str>,
    is_dynamic: bool,
}

/// Draws the routine that `style` names, or the main program, with all that is nested in it. With
/// a `state`, the routine of the newest frame has a heavy outline.
pub fn draw(header: &Header, state: Option<&State<'_>>, style: &Style<'_>) -> Drawing {
    let root = style.routine.unwrap_or(RoutineId::MAIN);
    let mut boxes = vec![contents::gather(header, root, style)];

    // Units are within the main program only in form, so they are drawn after it and not in it.
    if header.is_flat() {
        let units = mem::take(&mut boxes[0].children);
        boxes.extend(units);
    }

    let running = state
        .and_then(State::top)
        .map(|top| top.routine)
        .filter(|&routine| !header.is_startup(routine));
    let mut outline = Vec::new();
    for scope in &boxes {
        push_outline(scope, 0, &mut outline);
    }

    let facts = scopes_facts(header, root);
    Drawing {
        body: layout::draw(&boxes, running),
        title: style.say("scopes.title", &facts),
        description: Prose::join(outline.iter().map(|(_, line)| line.clone()), " ").plain(),
        legend: legend(header, style),
        caption: style.say("scopes.why", &facts),
        text: TextForm::Outline(outline),
    }
}

/// Whether a call must find the callee's enclosing frame by following links.
fn has_hops(header: &Header) -> bool {
    header.has_nesting()
        && header.discipline.access == Access::Chain
        && header.discipline.alloc != Allocation::Static
}

/// Explains the numbers of hops, if any callee can have one.
fn legend(header: &Header, style: &Style<'_>) -> Vec<LegendKey> {
    let has_enclosing_frame =
        |routine: &Routine| routine.parent.is_some_and(|parent| header.depth_of(parent).is_some());

    if has_hops(header) && header.routines.iter().any(has_enclosing_frame) {
        vec![LegendKey::new(Sample::None, style.word("scopes.legend"))]
    } else {
        Vec::new()
    }
}

fn scopes_facts(header: &Header, root: RoutineId) -> ScopesFacts<'_> {
    let mut deepest = root;
    for routine in header.routine_ids() {
        let is_deeper = header[routine].depth > header[deepest].depth;
        if is_deeper && header.enclosing(routine).any(|outer| outer == root) {
            deepest = routine;
        }
    }

    let enclosing = header.enclosing(deepest).skip(1).take(MAX_NAMES);
    ScopesFacts {
        routine: if header.is_startup(root) { &header.file } else { header.shown_name(root) },
        deepest: &header[deepest].name,
        depth: header[deepest].depth,
        enclosing: enclosing.map(|outer| header[outer].name.as_str()).collect(),
        is_dynamic: header.is_dynamic(),
    }
}

/// Appends one sentence for `scope` to the text form, indented by `level`, and then its children's.
fn push_outline(scope: &ScopeBox, level: usize, outline: &mut Vec<(usize, Prose)>) {
    let heading = Prose::join([scope.title.clone(), Prose::words(&scope.note)], ", ");
    let paragraphs = Prose::join(scope.paragraphs.iter().cloned(), "; ");
    let sentence = Prose::join([heading, paragraphs], "; ");
    outline.push((level, Prose::join([sentence, Prose::words(".")], "")));

    for child in &scope.children {
        push_outline(child, level + 1, outline);
    }
    if let Some(footnote) = &scope.footnote {
        outline.push((level + 1, Prose::words(footnote)));
    }
}
