//! The words and signs of C, for the figures and sentences about its programs.

use super::Standard;
use crate::settings::LetterCase;
use crate::trace::{Allocator, Characters, Notation, OpenArrays, Pointers, Structure, Subscripts};

pub fn notation(standard: Standard) -> Notation {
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
        null: standard.rules().null.into(),
        quote: '"',
        escaped_quote: "\\\"".into(),
        routine: "function".into(),
        procedure: "function".into(),
        reference_mark: None,
        handler: "catch".into(),
        // A variable of C may be called `new`, so C++'s word is looked for last.
        allocators: vec![
            Allocator::new("malloc", "free"),
            Allocator::new("calloc", "free"),
            Allocator::new("realloc", "free"),
            Allocator::new("strdup", "free"),
            Allocator::new("new", "delete"),
        ],
        has_undefined_behaviour: true,
        ..Notation::default()
    }
}
