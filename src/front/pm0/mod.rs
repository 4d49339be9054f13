//! The front end for a P-machine's code file, which has an instruction a line, as `OP L M`.
//!
//! `read.rs` takes the text to three numbers for each instruction, and `decode.rs` says what those
//! numbers mean. The result is code, so there is no tree and nothing to compile.

mod decode;
mod read;

use super::common::repair::{Repairer, Typography};
use super::common::{Lowered, Request, Translation, Trivia};
use crate::ir::program::CodeFile;
use crate::settings::LetterCase;
use crate::trace::{Notation, Structure};

const MAX_ERRORS: usize = 20;

const TYPOGRAPHY: Typography = Typography {
    comments: &[("#", "\n"), (";", "\n"), ("%", "\n"), ("{", "}"), ("(*", "*)"), ("//", "\n")],
    ..Typography::TEXTBOOK
};

fn notation() -> Notation {
    Notation {
        letter_case: LetterCase::Significant,
        structure: Structure::Code,
        has_program_name: false,
        has_pointers: false,
        ..Notation::default()
    }
}

/// A number at the start of a line is an address or an opcode here, so none is dropped.
pub fn repair(text: &mut Repairer<'_>) {
    text.straighten(&TYPOGRAPHY);
    text.refuse_entry("pm0");
}

pub fn translate(request: Request<'_>) -> Translation {
    let mut trivia = Trivia::default();
    let mut diagnostics = Vec::new();
    let written = read::instructions(request.source, &mut trivia, &mut diagnostics);

    // What one instruction means depends on the others, so all must have been read.
    let mut lowered = None;
    if diagnostics.is_empty() {
        match decode::instructions(&written, request.machine) {
            Ok(instructions) => {
                let markers =
                    trivia.markers.iter().map(|marker| (marker.name.clone(), marker.span));
                let code =
                    CodeFile { notation: notation(), instructions, markers: markers.collect() };
                lowered = Some(Lowered::Code(code));
            }
            Err(errors) => diagnostics = errors,
        }
    }
    diagnostics.truncate(MAX_ERRORS);

    if let Some(warning) = read::wrong_machine_warning(request.source, &written, request.machine) {
        diagnostics.push(warning);
    }
    Translation { lowered, trivia, diagnostics }
}
