//! The call that is written out, and what each name in its routine's body becomes.

use super::copies::{Copies, can_use_assignments};
use super::text::{names, parenthesized, primed, replace_names};
use crate::figure::prose::shorten;
use crate::settings::Mode;
use crate::trace::{CallSite, Field, Frame, Meaning, Routine, RoutineId, State};

/// Macros that are passed on from call to call are expanded through no more callers than this.
const MAX_CALLERS_EXPANDED: usize = 4;

const MAX_ARGUMENT_LENGTH: usize = 400;

/// An active call that can be written out.
pub struct ExpandedCall<'s> {
    pub state: &'s State<'s>,
    /// The callee's frame.
    pub frame: &'s Frame,
    pub site: &'s CallSite,
    /// Whether any parameter is passed by name.
    pub is_by_name: bool,
    /// Whether some parameter is a macro and none is passed by name. Nothing is then renamed.
    pub is_macro: bool,
    /// Whether the passing of parameters is written out as assignments around the body.
    pub has_assignments: bool,
    /// The text of each argument, with the caller's own macros put in.
    written_arguments: Vec<String>,
    /// The text that goes into the body for each argument, with names qualified where they must be.
    arguments: Vec<String>,
}

/// What a name in the body becomes.
pub enum Substitution {
    /// This text takes its place.
    Replace(String),
    /// It gets a prime, so that it cannot capture a name in an argument.
    Rename,
}

/// The routines whose variables one name means at the call, and in the callee's body.
pub struct NameClash {
    pub in_caller: RoutineId,
    pub in_callee: RoutineId,
}

impl<'s> ExpandedCall<'s> {
    /// Chooses the call to write out as its routine's body with the arguments put in. That is the
    /// newest active call that passes an argument by name or as a macro. Failing that, it is the
    /// newest whose passing can be written as assignments before and after the body.
    pub fn choose(state: &'s State<'s>) -> Option<Self> {
        let header = state.header;

        // The main program's frame has no call site.
        let calls = || state.frames.iter().rev().filter(|frame| frame.site.is_some());

        let textual = calls().find(|frame| header[frame.routine].parameters().any(is_textual));
        let frame = textual.or_else(|| calls().find(|frame| can_use_assignments(header, frame)))?;

        // A call that mixes the two textual modes is treated as one by name.
        let routine = &header[frame.routine];
        let is_by_name = has_mode(routine, Mode::Name);
        let is_macro = !is_by_name && has_mode(routine, Mode::Macro);
        let mut call = Self {
            state,
            frame,
            site: &header[frame.site?],
            is_by_name,
            is_macro,
            has_assignments: !is_macro && can_use_assignments(header, frame),
            written_arguments: argument_texts(state, frame, MAX_CALLERS_EXPANDED),
            arguments: Vec::new(),
        };

        // A name in an argument gets its owner, as in `Outer.x`, if it would otherwise mean another
        // outer variable within the body. Telling that needs the rest of `call`, so it comes last.
        call.arguments = call
            .written_arguments
            .iter()
            .map(|text| replace_names(text, &header.notation, &|name| call.qualified(name)))
            .collect();
        Some(call)
    }

    pub fn routine(&self) -> &'s Routine {
        &self.state.header[self.frame.routine]
    }

    /// Each word in the arguments that may name a variable, in order.
    pub fn names_in_arguments(&self) -> impl Iterator<Item = &str> {
        self.written_arguments.iter().flat_map(|text| names(text, &self.state.header.notation))
    }

    /// The assignments that go before the body and after it, if the call is written out with any.
    pub fn copies(&self) -> Copies {
        if self.has_assignments {
            Copies::new(self.state, self.frame, self.site, &self.arguments)
        } else {
            Copies::default()
        }
    }

    /// The two owners of `name`, if it would mean another variable in the body than it does at the call.
    pub fn clash(&self, name: &str) -> Option<NameClash> {
        let header = self.state.header;
        let caller = self.state.frame(self.frame.caller?)?;
        let (in_callee, field) = header.variable(self.frame.routine, name)?;
        let (in_caller, _) = header.variable(caller.routine, name)?;

        // A variable of the callee is new in each activation, so it differs from the caller's even
        // in a recursive call. A textual parameter is no variable: it vanishes from the body.
        let is_callees = in_callee == self.frame.routine;
        let differs = if is_callees { !is_textual(field) } else { in_callee != in_caller };
        differs.then_some(NameClash { in_caller, in_callee })
    }

    /// `name` with its owner, as in `Outer.x`, if it needs that to keep its meaning in the body.
    fn qualified(&self, name: &str) -> Option<String> {
        let clash = self.clash(name)?;

        // A macro lets its names be captured. A clash with a variable of the callee is avoided by
        // renaming that variable.
        if self.is_macro || clash.in_callee == self.frame.routine {
            return None;
        }
        Some(format!("{}.{name}", self.state.header[clash.in_caller].name))
    }

    /// What the word `name` in the body becomes, if it changes.
    pub fn substitution(&self, name: &str) -> Option<Substitution> {
        let header = self.state.header;
        let routine = self.routine();

        // Only the routine's own variables and parameters change.
        let sighting = header.resolve(self.frame.routine, name)?;
        let Meaning::Variable { field } = sighting.declaration.meaning else { return None };
        if sighting.hops > 0 {
            return None;
        }

        let declared_name = &routine.fields[field as usize].name;
        let mut passed = routine.parameters().zip(&self.arguments);
        if let Some((parameter, argument)) =
            passed.find(|(parameter, _)| parameter.name == *declared_name)
        {
            if is_textual(parameter) {
                return Some(Substitution::Replace(parenthesized(argument)));
            }
            if self.has_assignments && parameter.is_reference() {
                return Some(Substitution::Replace(header.notation.dereferenced(&primed(name))));
            }
        }

        if self.is_macro { None } else { Some(Substitution::Rename) }
    }
}

/// Whether any parameter of `routine` is passed in this `mode`.
pub fn has_mode(routine: &Routine, mode: Mode) -> bool {
    routine.parameters().any(|parameter| parameter.mode == Some(mode))
}

/// Whether `parameter` stands for the text of its argument.
fn is_textual(parameter: &Field) -> bool {
    matches!(parameter.mode, Some(Mode::Name | Mode::Macro))
}

/// The source text of each argument in the call that made `frame`. Where that names a macro
/// parameter of the caller, the caller's own argument is put in, and so on through `max_callers`
/// callers.
fn argument_texts(state: &State<'_>, frame: &Frame, max_callers: usize) -> Vec<String> {
    let header = state.header;

    // The main program has no call site, and no arguments.
    let Some(site) = frame.site else { return Vec::new() };

    // These are the caller's macro parameters, each with the text that it stands for.
    let mut callers_macros: Vec<(&Field, String)> = Vec::new();
    if max_callers > 0
        && let Some(caller) = frame.caller.and_then(|id| state.frame(id))
    {
        let texts = argument_texts(state, caller, max_callers - 1);
        let passed = header[caller.routine].parameters().zip(texts);
        callers_macros.extend(passed.filter(|(parameter, _)| parameter.mode == Some(Mode::Macro)));
    }

    let expand_macro = |name: &str| {
        let (_, text) =
            callers_macros.iter().find(|(parameter, _)| header.same_name(&parameter.name, name))?;
        Some(parenthesized(text))
    };

    let mut texts = Vec::new();
    for &span in &header[site].arguments {
        let expanded =
            replace_names(&header.source.one_line(span), &header.notation, &expand_macro);
        texts.push(shorten(&expanded, MAX_ARGUMENT_LENGTH));
    }
    texts
}
