//! The kinds of figure. `book/src/architecture.md` has the steps for adding one.

use super::painter::{Instant, Job, Painter};
use super::style::Style;
use super::{
    code, display, expansion, flow, frame, link, names, output, scopes, sequence, source, stack,
    tree,
};
use crate::settings::{Part, choice};
use crate::source::Diagnostic;
use crate::trace::moment::{Hit, Moments};
use crate::trace::{Header, RoutineId, State};

choice! {
    Kind {
        Stack = "stack",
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
            Self::Tree | Self::Display | Self::Output => Some(Moments::end()),
            Self::Stack
            | Self::Lookup
            | Self::Memory
            | Self::Sequence
            | Self::Expansion
            | Self::Frame
            | Self::Names => Some(Moments::deepest()),
        }
    }

    /// The job of drawing this kind at `hits`, which are in the order of the run.
    pub fn job<'j>(
        self,
        header: &'j Header,
        style: &Style<'j>,
        hits: &[Hit],
    ) -> Result<Job<'j>, Diagnostic> {
        let own = style.clone();
        let subject = move |state: Option<&State<'_>>, style: &Style<'_>| {
            style.routine.or_else(|| Some(state?.running()?.routine)).unwrap_or(RoutineId::MAIN)
        };
        let painter: Box<dyn Painter + 'j> = match self {
            Self::Stack => Box::new(stack::Stacks::new(header, own, stack::Subject::Moment)),
            Self::Lookup => Box::new(stack::Stacks::new(header, own, stack::Subject::Lookup)),
            Self::Memory => Box::new(stack::Stacks::new(header, own, stack::Subject::Memory)),
            Self::Expansion => Box::new(Instant::new(move |state| expansion::draw(state, &own))),
            Self::Compare => {
                return Err(Diagnostic::usage("a comparison needs a setting to vary")
                    .hint("give --vary pass, scope, binding, access or alloc"));
            }
            Self::Code => code::painter(header, own, hits),
            Self::Flow => Box::new(Instant::new(move |state| flow::draw(header, state, &own))),
            Self::Link => Box::new(Instant::new(move |_| link::draw(header, &own))),
            Self::Tree => Box::new(tree::Trees::new(header, own)),
            Self::Display => Box::new(display::Displays::new(header, own)?),
            Self::Sequence => Box::new(sequence::Sequences::new(
                own.preferring(Part::Code, header.is_p_machine()),
            )),
            Self::Scopes => {
                Box::new(Instant::new(move |state| Ok(scopes::draw(header, state, &own))))
            }
            Self::Frame => Box::new(Instant::new(move |state| {
                Ok(frame::draw(header, subject(state, &own), &own))
            })),
            Self::Names => Box::new(Instant::new(move |state| {
                Ok(names::draw(header, subject(state, &own), state, &own))
            })),
            Self::Source => {
                Box::new(Instant::new(move |state| Ok(source::draw(header, state, &own))))
            }
            Self::Output => Box::new(Instant::new(move |state| Ok(output::draw(state, &own)))),
        };
        let painter = match style.blanks.is_empty() {
            true => painter,
            false => Box::new(super::sheet::Sheets { painter, kind: self, style: style.clone() }),
        };
        Ok(Job::new(painter, hits, style))
    }
}
