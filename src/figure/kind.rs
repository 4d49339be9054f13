//! The kinds of figure. `book/src/architecture.md` has the steps for adding one.

use super::painter::{Job, Painter, SnapshotPainter};
use super::sheet::BlankingPainter;
use super::stack::{StackPainter, StackSubject};
use super::style::Style;
use super::{
    code, display, expansion, flow, frame, link, names, output, scopes, sequence, source, tree,
};
use crate::settings::{Part, choice};
use crate::source::Diagnostic;
use crate::trace::moment::{Hit, Moments};
use crate::trace::{Header, RoutineId, State};

choice! {
    /// What a figure shows. Each name is the one that users type.
    Kind {
        Stack = "stack",
        Heap = "heap",
        Tree = "tree",
        Display = "display",
        Sequence = "sequence",
        Lookup = "lookup",
        Scopes = "scopes",
        Frame = "frame",
        Names = "names",
        Source = "source",
        Output = "output",
        Memory = "memory",
        Expansion = "expansion",
        Code = "code",
        Flow = "flow",
        Link = "link",
        /// Of several runs, so it has no painter: see [`super::compare`].
        Compare = "compare",
    }
}

impl Kind {
    /// The moment that is drawn if none is given; `None` if the program need not run at all.
    pub fn default_moment(self, header: &Header, style: &Style<'_>) -> Option<Moments> {
        match self {
            Self::Scopes | Self::Source | Self::Flow | Self::Link | Self::Compare => None,
            Self::Code => code::shows_executed(header, style).then(Moments::end),
            Self::Frame | Self::Names if style.routine.is_some() => None,
            Self::Heap => Some(Moments::fullest()),
            Self::Tree | Self::Display | Self::Output => Some(Moments::end()),
            Self::Stack | Self::Lookup | Self::Memory | Self::Names => Some(Moments::deepest()),
            Self::Sequence | Self::Expansion | Self::Frame => Some(Moments::deepest_call()),
        }
    }

    /// The job of drawing this kind at `hits`, which are in the order of the run.
    pub fn job<'j>(
        self,
        header: &'j Header,
        style: &Style<'j>,
        hits: &[Hit],
    ) -> Result<Job<'j>, Diagnostic> {
        let mut painter = self.painter(header, style.clone(), hits)?;
        if !style.blanks.is_empty() {
            painter = Box::new(BlankingPainter { painter, kind: self, style: style.clone() });
        }
        Ok(Job::new(painter, hits, style))
    }

    /// Makes the painter for this kind of figure. A painter watches a replay of the run, captures
    /// the state at each moment that is to be drawn, and then gives the drawings. `hits` are those
    /// moments, which only the `code` figure needs to know beforehand.
    fn painter<'j>(
        self,
        header: &'j Header,
        style: Style<'j>,
        hits: &[Hit],
    ) -> Result<Box<dyn Painter + 'j>, Diagnostic> {
        Ok(match self {
            // These have painters of their own, which see the earlier events or lay out all their
            // moments together.
            Self::Stack => Box::new(StackPainter::new(header, style, StackSubject::Moment)),
            Self::Lookup => Box::new(StackPainter::new(header, style, StackSubject::Lookup)),
            Self::Memory => Box::new(StackPainter::new(header, style, StackSubject::Memory)),
            Self::Heap => Box::new(StackPainter::new(header, style, StackSubject::Heap)),
            Self::Code => code::painter(header, style, hits),
            Self::Tree => Box::new(tree::TreePainter::new(header, style)),
            Self::Display => Box::new(display::DisplayPainter::new(header, style)?),
            Self::Sequence => {
                // Unless the user has chosen, the steps show their instructions only on a
                // P-machine.
                let style = style.preferring(Part::Code, header.is_p_machine());
                Box::new(sequence::SequencePainter::new(style))
            }

            // These need only the state at their moment. They are given none if there is no moment.
            Self::Expansion => {
                Box::new(SnapshotPainter::new(move |state| expansion::draw(state, &style)))
            }
            Self::Flow => {
                Box::new(SnapshotPainter::new(move |state| flow::draw(header, state, &style)))
            }
            Self::Link => Box::new(SnapshotPainter::new(move |_| link::draw(header, &style))),
            Self::Output => {
                Box::new(SnapshotPainter::new(move |state| Ok(output::draw(state, &style))))
            }
            Self::Scopes => {
                Box::new(SnapshotPainter::new(move |state| Ok(scopes::draw(header, state, &style))))
            }
            Self::Source => {
                Box::new(SnapshotPainter::new(move |state| Ok(source::draw(header, state, &style))))
            }
            Self::Frame => Box::new(SnapshotPainter::new(move |state| {
                Ok(frame::draw(
                    header,
                    header.function_of(routine_to_draw(header, state, &style)),
                    &style,
                ))
            })),
            Self::Names => Box::new(SnapshotPainter::new(move |state| {
                Ok(names::draw(header, routine_to_draw(header, state, &style), state, &style))
            })),

            // A comparison is of several runs, so `compare` draws it, and no painter can.
            Self::Compare => {
                return Err(Diagnostic::usage("a comparison needs a setting to vary")
                    .hint("give --vary pass, scope, binding, access or alloc"));
            }
        })
    }
}

/// The routine that the user has named; else the one that is running; else the main program.
fn routine_to_draw(header: &Header, state: Option<&State<'_>>, style: &Style<'_>) -> RoutineId {
    if let Some(routine) = style.routine {
        return routine;
    }
    match state.and_then(State::running) {
        Some(frame) if !header.is_startup(frame.routine) => frame.routine,
        _ => header.main_routine(),
    }
}
