//! What passing by value, by reference, by result and by value-result comes to, as assignments
//! before a body and after it.

use crate::figure::explain::is_temporary;
use crate::settings::{CopyAddress, Mode};
use crate::trace::{Field, Frame, Header, Role, State};

#[derive(Default)]
pub struct Copies {
    pub before: Vec<String>,
    pub after: Vec<String>,
}

/// Whether a call of `frame`'s routine can be written out with nothing but assignments.
pub fn suffice(header: &Header, frame: &Frame) -> bool {
    let is_plain = |parameter: &Field| match parameter.mode {
        Some(Mode::Result | Mode::ValueResult) => {
            header.discipline.copy_address == CopyAddress::Call
        }
        mode => mode != Some(Mode::Need),
    };
    let mut parameters = header[frame.routine].parameters().peekable();
    header.notation.has_pointers && parameters.peek().is_some() && parameters.all(is_plain)
}

/// What `pointer` points to.
pub fn through(header: &Header, pointer: &str) -> String {
    header.notation.dereferenced(pointer)
}

/// `arguments` has the text of each. A parameter has a prime, and what is kept for it has two.
pub fn of(state: &State<'_>, frame: &Frame, arguments: &[String]) -> Copies {
    let (header, mut copies) = (state.header, Copies::default());
    let becomes = &header.notation.assignment;
    let address_of = &header.notation.address_of;
    let assign = |to: &str, from: &str| format!("{to} {becomes} {from};");
    // An argument that is no variable gets nothing back, so the caller keeps no address for it.
    let is_copied_back = |parameter: &Field| {
        let mut kept = frame.site.iter().flat_map(|&site| &header[header[site].caller].fields);
        kept.any(|field| {
            field.role == Role::CopyBack && field.site == frame.site && field.name == parameter.name
        })
    };
    let passed = || header[frame.routine].parameters().zip(arguments);
    let names =
        |parameter: &Field| (format!("{}′", parameter.name), format!("{}″", parameter.name));
    for (parameter, text) in header.discipline.argument_order.arrange(passed()) {
        let (own, kept) = names(parameter);
        copies.before.extend(
            is_copied_back(parameter).then(|| assign(&kept, &format!("{address_of}{text}"))),
        );
        copies.before.extend(match parameter.mode {
            Some(Mode::Reference) if is_temporary(state, frame, parameter) => {
                vec![assign(&kept, text), assign(&own, &format!("{address_of}{kept}"))]
            }
            Some(Mode::Reference) => vec![assign(&own, &format!("{address_of}{text}"))],
            Some(Mode::ValueResult) if is_copied_back(parameter) => {
                vec![assign(&own, &through(header, &kept))]
            }
            Some(Mode::Value | Mode::ValueResult) | None => vec![assign(&own, text)],
            Some(Mode::Result | Mode::Name | Mode::Need | Mode::Macro) => Vec::new(),
        });
    }
    let copied = header
        .discipline
        .copy_order
        .arrange(passed())
        .into_iter()
        .filter(|(own, _)| is_copied_back(own));
    copies.after = copied
        .map(|(parameter, _)| names(parameter))
        .map(|(own, kept)| assign(&through(header, &kept), &own))
        .collect();
    copies
}
