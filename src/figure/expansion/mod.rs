//! The `expansion` figure: a call written out, as the body with its arguments put in.
//!
//! Start at `call.rs`, which chooses the call and decides what each name in its body becomes.
//! `body.rs` rewrites the body, and `copies.rs` adds the assignments that go before it and after it.
//! This file sets the body above its expansion, each in a panel.

mod body;
mod call;
mod copies;
mod text;

use serde::Serialize;

use super::drawing::{Drawing, TextForm};
use super::explain::title;
use super::prose::{Prose, shorten};
use super::scene::{Anchor, Area, Canvas, Ink, TextLine};
use super::style::Style;
use crate::settings::{Choice, Mode};
use crate::source::Diagnostic;
use crate::trace::State;
use body::{BodyForm, FONT_SIZE, MAX_LINES, body_lines};
use call::{ExpandedCall, has_mode};
use copies::Copies;

const MAX_CALL_LENGTH: usize = 70;
const MAX_ASSIGNMENT_LENGTH: usize = 90;

/// The room for a panel's heading, and how far down in that its middle is.
const HEADING_HEIGHT: i32 = 22;
const HEADING_MIDDLE: i32 = 8;
/// The space within a panel at each side of its lines, and above and below them.
const SIDE_PADDING: i32 = 12;
const END_PADDING: i32 = 7;
const LEADING: i32 = 22;
const PANEL_RADIUS: i32 = 6;
const PANEL_GAP: i32 = 14;

/// The facts of each phrase in the table `expansion`.
#[derive(Serialize)]
struct ExpansionFacts<'f> {
    is_by_name: bool,
    /// Whether any parameter by reference is written out as a pointer.
    has_addresses: bool,
    /// Whether any parameter is copied back after the body.
    copies_back: bool,
    /// The language's operator for taking an address.
    address_of: &'f str,
    /// The title of the callee's frame.
    frame: String,
    routine: &'f str,
    /// The text of the call.
    call: String,
    is_macro: bool,
    /// Whether the routine has any variable that could capture a name in an argument.
    has_locals: bool,
    /// The first name in an argument that the routine declares too.
    clash: Option<&'f str>,
    outer_clash: Option<OuterClashFacts<'f>>,
}

/// A name in an argument that, within the callee, means a variable of some other outer routine.
#[derive(Serialize)]
struct OuterClashFacts<'f> {
    name: &'f str,
    /// The routine whose variable it means at the call.
    written_in: &'f str,
    /// The routine whose variable it means in the body.
    seen_in: &'f str,
}

/// Lines of code on a shaded ground, under a heading.
struct CodePanel {
    heading: TextLine,
    lines: Vec<TextLine>,
}

/// Draws the `expansion` figure for a call that is active in `state`: the routine's body as it was
/// written, above the same body with the call's arguments put in. It fails if no active call can be
/// written out like that.
pub fn draw(state: Option<&State<'_>>, style: &Style<'_>) -> Result<Drawing, Diagnostic> {
    let Some(call) = state.and_then(ExpandedCall::choose) else {
        let message =
            "no call that is active at this moment has parameters that can be written out";
        let hint = "give --at 'enter P' for a routine with parameters, in Pascal or C; pass=need and copy-address=return have no such form";
        return Err(Diagnostic::error(message).hint(hint));
    };

    // Copies are the assignments around the body that stand for passing the parameters.
    let copies = call.copies();
    let facts = expansion_facts(&call, &copies);

    let written_lines = body_lines(&call, BodyForm::AsWritten, style);
    let written_panel = CodePanel::new(&style.say("expansion.before", &facts), written_lines);

    let mut expanded_lines = assignment_lines(&copies.before);
    expanded_lines.extend(body_lines(&call, BodyForm::Expanded, style));
    expanded_lines.extend(assignment_lines(&copies.after));
    let text: String = expanded_lines.iter().map(|line| line.prose().plain() + "\n").collect();
    let title = style.say("expansion.after", &facts);
    let expanded_panel = CodePanel::new(&title, expanded_lines);

    let width = written_panel.width().max(expanded_panel.width());
    let mut body = written_panel.draw(width);
    body.add_below(expanded_panel.draw(width), PANEL_GAP);

    Ok(Drawing {
        body,
        title,
        description: text.split_whitespace().collect::<Vec<_>>().join(" "),
        legend: Vec::new(),
        caption: style.say("expansion.why", &facts),
        text: TextForm::Listing {
            language: call.state.header.language.name(),
            text,
            is_quoted: false,
        },
    })
}

/// The facts for the headings and the caption of the expansion of `call`. `copies` are the
/// assignments that it adds around the body.
fn expansion_facts<'f>(call: &'f ExpandedCall<'_>, copies: &Copies) -> ExpansionFacts<'f> {
    let header = call.state.header;
    let routine = call.routine();

    // A name in an argument clashes if it would mean another variable within the body: one of the
    // callee's own, or one of a routine around the callee. The first of each kind is reported.
    let mut clash = None;
    let mut outer_clash = None;
    for name in call.names_in_arguments() {
        let Some(owners) = call.clash(name) else { continue };

        if owners.in_callee == call.frame.routine {
            clash.get_or_insert(name);
        } else {
            outer_clash.get_or_insert(OuterClashFacts {
                name,
                written_in: &header[owners.in_caller].name,
                seen_in: &header[owners.in_callee].name,
            });
        }
    }

    // The callee's locals and parameters could each capture a name in an argument. One that is
    // passed by name or as a macro cannot, since it is replaced. `is_bound_by_name` is true of
    // locals and of parameters other than macros.
    let has_locals = routine
        .fields
        .iter()
        .any(|field| field.is_bound_by_name() && field.mode != Some(Mode::Name));

    ExpansionFacts {
        is_by_name: call.is_by_name,
        has_addresses: call.has_assignments && has_mode(routine, Mode::Reference),
        copies_back: !copies.after.is_empty(),
        address_of: &header.notation.address_of,
        frame: title(call.state, call.frame),
        routine: &routine.name,
        call: shorten(&header.source.one_line(call.site.span), MAX_CALL_LENGTH),
        is_macro: call.is_macro,
        has_locals,
        clash,
        outer_clash,
    }
}

/// The assignments that the expansion adds, in the colour of the arguments that it puts in.
fn assignment_lines(assignments: &[String]) -> Vec<TextLine> {
    assignments
        .iter()
        .take(MAX_LINES)
        .map(|text| {
            TextLine::mono(shorten(text, MAX_ASSIGNMENT_LENGTH), FONT_SIZE).ink(Ink::Reference)
        })
        .collect()
}

impl CodePanel {
    fn new(heading: &Prose, lines: Vec<TextLine>) -> Self {
        Self { heading: TextLine::of(heading, 13).bold().muted(), lines }
    }

    /// The least width that holds it.
    fn width(&self) -> i32 {
        let widest = self.lines.iter().map(TextLine::width).fold(self.heading.width(), i32::max);
        widest + 2 * SIDE_PADDING
    }

    fn draw(self, width: i32) -> Canvas {
        let height = self.lines.len() as i32 * LEADING + 2 * END_PADDING;
        let ground = Area::new(0, HEADING_HEIGHT, width, height);

        let mut canvas = Canvas::new(width, ground.bottom());
        canvas.text((0, HEADING_MIDDLE), Anchor::Start, self.heading);
        canvas.fill(ground, PANEL_RADIUS, Ink::Panel);

        let first_middle = ground.y + END_PADDING + LEADING / 2;
        canvas.paragraph((SIDE_PADDING, first_middle), LEADING, self.lines);
        canvas
    }
}
