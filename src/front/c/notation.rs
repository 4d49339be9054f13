//! The words and signs of C, for the figures and sentences about its programs.

use crate::settings::LetterCase;
use crate::trace::{Characters, Notation, OpenArrays, Pointers, Structure, Subscripts};

pub fn notation() -> Notation {
    Notation {
        letter_case: LetterCase::Significant,
        structure: Structure::Functions,
        has_program_name: false,
        open_arrays: OpenArrays::Shared,
        subscripts: Subscripts::Separate,
        characters: Characters::Escaped,
        pointers: Pointers::Addresses,
        assignment: "=".into(),
        address_of: "&".into(),
        dereference: ("(*".into(), ")".into()),
        null: "NULL".into(),
        quote: '"',
        escaped_quote: "\\\"".into(),
        routine: "function".into(),
        procedure: "function".into(),
        reference_mark: None,
        handler: "catch".into(),
        ..Notation::default()
    }
}
