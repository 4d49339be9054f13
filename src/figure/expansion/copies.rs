//! What passing by value, by reference, by result and by value-result comes to, as assignments
//! before a body and after it.
//!
//! A parameter `x` is written `x′`. What the caller keeps for it, an address or a temporary, is `x″`.

use super::text::primed;
use crate::figure::explain::is_temporary;
use crate::settings::{CopyAddress, Mode};
use crate::trace::{CallSite, Field, Frame, Header, Role, State};

/// The assignments that go before a body, and those that go after it.
#[derive(Default)]
pub struct Copies {
    pub before: Vec<String>,
    pub after: Vec<String>,
}

/// Whether a call of `frame`'s routine has parameters, and can be written out with assignments.
pub fn can_use_assignments(header: &Header, frame: &Frame) -> bool {
    let routine = &header[frame.routine];
    let has_parameters = routine.parameters().next().is_some();

    let can_be_written = |parameter: &Field| match parameter.mode {
        // The assignments take the address before the body, so they cannot show one taken after it.
        Some(Mode::Result | Mode::ValueResult) => {
            header.discipline.copy_address == CopyAddress::Call
        }
        Some(Mode::Need) => false,
        _ => true,
    };
    header.notation.has_pointers && has_parameters && routine.parameters().all(can_be_written)
}

impl Copies {
    /// Writes the passing of parameters as assignments before the body and after it, for the call
    /// at `site` that made `frame`. `arguments` has the text of each, in the order of the
    /// parameters.
    ///
    /// A parameter `x` becomes the local `x′`. What the caller keeps for it, an address or a
    /// temporary, is `x″`. So passing `a` by value-result is `x″ := @a; x′ := x″^` before the body,
    /// and `x″^ := x′` after it.
    pub fn new(state: &State<'_>, frame: &Frame, site: &CallSite, arguments: &[String]) -> Self {
        let header = state.header;
        let notation = &header.notation;
        let assign = |to: &str, from: &str| format!("{to} {} {from};", notation.assignment);
        let address_of = |variable: &str| format!("{}{variable}", notation.address_of);
        let passed = || header[frame.routine].parameters().zip(arguments);

        let mut before = Vec::new();
        for (parameter, argument) in header.discipline.argument_order.arrange(passed()) {
            let local = primed(&parameter.name);
            let kept = kept_name(parameter);

            let copies_back = is_copied_back(header, frame, site, parameter);
            if copies_back {
                before.push(assign(&kept, &address_of(argument)));
            }

            match parameter.mode {
                // An argument that is no variable has no address until it is put in a temporary.
                Some(Mode::Reference) if is_temporary(state, frame, parameter) => {
                    before.push(assign(&kept, argument));
                    before.push(assign(&local, &address_of(&kept)));
                }
                Some(Mode::Reference) => before.push(assign(&local, &address_of(argument))),

                // Go through the kept address, so that the argument is evaluated only once.
                Some(Mode::ValueResult) if copies_back => {
                    before.push(assign(&local, &notation.dereferenced(&kept)));
                }
                Some(Mode::Value | Mode::ValueResult) | None => {
                    before.push(assign(&local, argument));
                }

                // A result starts unassigned, and a name or a macro is replaced within the body. A
                // call that passes by need is never written out as assignments.
                Some(Mode::Result | Mode::Name | Mode::Need | Mode::Macro) => {}
            }
        }

        let mut after = Vec::new();
        for (parameter, _) in header.discipline.copy_order.arrange(passed()) {
            if is_copied_back(header, frame, site, parameter) {
                let destination = notation.dereferenced(&kept_name(parameter));
                after.push(assign(&destination, &primed(&parameter.name)));
            }
        }
        Self { before, after }
    }
}

/// The name of what the caller keeps for `parameter`.
fn kept_name(parameter: &Field) -> String {
    format!("{}″", parameter.name)
}

/// Whether the caller keeps an address to copy `parameter` back to. It keeps none for an argument
/// that is no variable, which gets nothing back.
fn is_copied_back(header: &Header, frame: &Frame, site: &CallSite, parameter: &Field) -> bool {
    header[site.caller].fields.iter().any(|field| {
        field.role == Role::CopyBack && field.site == frame.site && field.name == parameter.name
    })
}
