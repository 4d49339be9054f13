//! How a program's language writes things, for those who read figures and sentences about it.

use serde::{Deserialize, Serialize};

use crate::settings::{Language, LetterCase, choice};

choice! {
    /// What the source of a program is made of.
    Structure {
        /// Routines, each declared within the main program or within another.
        Nested = "nested",
        /// Units that stand side by side, are compiled apart, and share data in COMMON blocks.
        Units = "units",
        /// Functions and global variables. The main program only holds the globals and calls
        /// `main`, so a reader is never told of it, nor of a block as a routine of its own.
        Functions = "functions",
        /// Machine code, with no names and no statements.
        Code = "code",
    }
}

choice! {
    /// How an element of an array is written.
    Subscripts {
        /// `a[1,2]`, where the last subscript varies fastest in memory.
        Brackets = "brackets",
        /// `a[1][2]`, an element of an element.
        Separate = "separate",
        /// `A(2,1)`, where the first subscript varies fastest.
        Parentheses = "parentheses",
    }
}

choice! {
    /// What a parameter that is an array of no stated length is given.
    OpenArrays {
        /// A copy of the elements, unless it is passed by reference.
        Copied = "copied",
        /// The argument's own elements.
        Shared = "shared",
    }
}

choice! {
    /// How characters are written, and what an array of them holds.
    Characters {
        /// `'a'` or `#10`. Every element of an array is part of its string.
        Numbered = "numbered",
        /// `'a'` or `'\n'`. The string in an array ends at the first `'\0'`.
        Escaped = "escaped",
    }
}

choice! {
    /// How the value of a pointer is written.
    Pointers {
        /// `↑x`: an arrow, and what it points to.
        Arrows = "arrows",
        /// `&x` or `a + 5`: an expression that gives the address. A pointer to a routine is the
        /// address of its code.
        Addresses = "addresses",
    }
}

/// The words and signs of a language. Each front end gives its own, so that nothing after the
/// front ends has to ask which language a program is in.
///
/// The default is the notation of the textbooks, which is that of Pascal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Notation {
    pub letter_case: LetterCase,
    pub structure: Structure,
    /// Whether notes call the program by the name of its main routine, and not of its file.
    pub has_program_name: bool,
    /// Whether a picture of all of memory has a heap, even when nothing is in it.
    pub has_heap: bool,
    /// Whether addresses can be taken and followed, so that passing can be written out with them.
    pub has_pointers: bool,
    pub open_arrays: OpenArrays,
    pub subscripts: Subscripts,
    pub characters: Characters,
    pub pointers: Pointers,

    pub assignment: String,
    pub address_of: String,
    /// What stands before and after a pointer, to mean what it points to.
    pub dereference: (String, String),
    /// The pointer to nothing.
    pub null: String,
    #[serde(rename = "true")]
    pub true_word: String,
    #[serde(rename = "false")]
    pub false_word: String,
    /// What stands on each side of a string.
    pub quote: char,
    /// How that sign is written within a string.
    pub escaped_quote: String,

    /// What any routine is called.
    pub routine: String,
    /// What a routine with no result is called.
    pub procedure: String,
    /// The word that marks a parameter as passed by reference, if one does.
    pub reference_mark: Option<String>,
    /// The word that starts a handler of exceptions.
    pub handler: String,
    /// What the names of anonymous functions start with, if there can be any. A number follows.
    pub anonymous_function: Option<String>,

    /// The ways to get a block of the heap. The first is the usual one.
    pub allocators: Vec<Allocator>,
    /// Whether the language leaves undefined what a wrong index, a null pointer or an overflow does,
    /// so that a real program need not stop there.
    pub has_undefined_behaviour: bool,
}

/// The word that makes a block of the heap, and the word that gives such a block back.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Allocator {
    pub make: String,
    pub free: String,
}

impl Allocator {
    pub fn new(make: &str, free: &str) -> Self {
        Self { make: make.into(), free: free.into() }
    }
}

impl Default for Notation {
    fn default() -> Self {
        Self {
            letter_case: LetterCase::Ignored,
            structure: Structure::Nested,
            has_program_name: true,
            has_heap: true,
            has_pointers: true,
            open_arrays: OpenArrays::Copied,
            subscripts: Subscripts::Brackets,
            characters: Characters::Numbered,
            pointers: Pointers::Arrows,
            assignment: ":=".into(),
            address_of: "@".into(),
            dereference: (String::new(), "^".into()),
            null: "nil".into(),
            true_word: "true".into(),
            false_word: "false".into(),
            quote: '\'',
            escaped_quote: "''".into(),
            routine: "routine".into(),
            procedure: "procedure".into(),
            reference_mark: Some("var".into()),
            handler: "except".into(),
            anonymous_function: None,
            allocators: vec![Allocator::new("new", "dispose")],
            has_undefined_behaviour: false,
        }
    }
}

impl Notation {
    /// The notation, or how figures write the things of `language`, for a saved trace in version 1
    /// of the format whose header has none. The default notation is Pascal's.
    ///
    /// Such traces must be drawn as they always were, so this table never changes. A front end that
    /// wants other words changes its own notation.
    pub fn of_version_1(language: Language) -> Self {
        // Only a Pascal program goes by its own name. The others go by that of their file.
        let unnamed = Self { has_program_name: false, ..Self::default() };
        match language {
            Language::Pascal => Self::default(),
            Language::C | Language::Cpp | Language::Pseudo => Self {
                letter_case: LetterCase::Significant,
                open_arrays: OpenArrays::Shared,
                assignment: "=".into(),
                address_of: "&".into(),
                dereference: ("(*".into(), ")".into()),
                null: "null".into(),
                quote: '"',
                escaped_quote: "\\\"".into(),
                handler: "catch".into(),
                anonymous_function: Some("lambda".into()),
                ..unnamed
            },
            Language::Pl0 => {
                Self { letter_case: LetterCase::Significant, has_pointers: false, ..unnamed }
            }
            // This is a file of instructions for PL/0's machine.
            Language::Pm0 => {
                Self { structure: Structure::Code, ..Self::of_version_1(Language::Pl0) }
            }
            Language::Fortran => Self {
                structure: Structure::Units,
                has_heap: false,
                has_pointers: false,
                subscripts: Subscripts::Parentheses,
                assignment: "=".into(),
                true_word: ".TRUE.".into(),
                false_word: ".FALSE.".into(),
                procedure: "subroutine".into(),
                reference_mark: None,
                ..unnamed
            },
        }
    }

    /// What `pointer` points to, as in `p^` or `(*p)`.
    pub fn dereferenced(&self, pointer: &str) -> String {
        let (before, after) = &self.dereference;
        format!("{before}{pointer}{after}")
    }

    /// Whether the value of a pointer is written as an expression for its address, such as `&x`.
    pub fn writes_addresses(&self) -> bool {
        self.pointers == Pointers::Addresses
    }

    /// What a cell of the machine holds that leads nowhere. Where pointers are plain addresses, it
    /// is the program's own null pointer.
    pub fn empty_link(&self) -> &str {
        if self.writes_addresses() { &self.null } else { "nil" }
    }

    pub fn truth_value(&self, value: bool) -> &str {
        if value { &self.true_word } else { &self.false_word }
    }
}
