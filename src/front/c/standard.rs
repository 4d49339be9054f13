//! The two languages that this front end reads, and how they differ in what they share.

/// The language that a text is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    C,
    Cpp,
}

/// What a text means, where it can be written in both languages.
pub struct Rules {
    /// The directives that every text starts with.
    pub prelude: &'static str,
    /// What `__FILE__` stands for.
    pub file_literal: &'static str,
    /// What figures call the null pointer.
    pub null: &'static str,

    /// `'a'` is a `char`, and not an `int`.
    pub character_is_char: bool,
    /// A comparison gives a `bool`, and not an `int`.
    pub truth_is_bool: bool,
    /// The characters of a string literal are `const`.
    pub literal_is_const: bool,
    /// The constants of an enumeration have its type, which is computed with as an `int`.
    pub enumerations_are_typed: bool,
    /// `struct Node` can be called just `Node`.
    pub tags_name_types: bool,
    /// A struct may have no members.
    pub allows_empty_records: bool,
    /// `f()` has no parameters, and does not leave them open.
    pub empty_parentheses_are_void: bool,
    /// Several functions may have one name.
    pub has_overloads: bool,

    /// A `const` variable whose first value is a constant is a constant too.
    pub const_makes_constants: bool,
    /// An assignment, a `++x` and a `?:` between two places are places themselves.
    pub has_more_lvalues: bool,
    /// A `?:` between two values of one narrow type has that type.
    pub conditional_keeps_type: bool,
    /// The right side of an assignment is evaluated before the left.
    pub assigns_right_to_left: bool,
}

const C: Rules = Rules {
    prelude: "#define __STDC_VERSION__ 201710L",
    file_literal: "\"program.c\"",
    null: "NULL",
    character_is_char: false,
    truth_is_bool: false,
    literal_is_const: false,
    enumerations_are_typed: false,
    tags_name_types: false,
    allows_empty_records: false,
    empty_parentheses_are_void: false,
    has_overloads: false,
    const_makes_constants: false,
    has_more_lvalues: false,
    conditional_keeps_type: false,
    assigns_right_to_left: false,
};

const CPP: Rules = Rules {
    prelude: "#define __cplusplus 201703L\n#include <iso646.h>",
    file_literal: "\"program.cpp\"",
    null: "nullptr",
    character_is_char: true,
    truth_is_bool: true,
    literal_is_const: true,
    enumerations_are_typed: true,
    tags_name_types: true,
    allows_empty_records: true,
    empty_parentheses_are_void: true,
    has_overloads: true,
    const_makes_constants: true,
    has_more_lvalues: true,
    conditional_keeps_type: true,
    assigns_right_to_left: true,
};

impl Standard {
    pub fn rules(self) -> &'static Rules {
        match self {
            Self::C => &C,
            Self::Cpp => &CPP,
        }
    }

    /// Whether it has the words and the library of C++.
    pub fn is_cpp(self) -> bool {
        self == Self::Cpp
    }
}
