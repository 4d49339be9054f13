//! What the settings and a program's own directives say of how it is to be read.

use crate::settings::Dialect;

/// The dialect of a program, and the switches that hold at each place in its text.
pub struct LanguageOptions {
    pub dialect: Dialect,
    /// Whether `Result` is declared in each function, so that it hides any outer name.
    pub declares_result: bool,
    /// Whether an `out` parameter is Free Pascal's, which is passed by reference.
    pub has_out_parameters: bool,
    /// Whether a comment can hold another of its own kind.
    pub nests_comments: bool,
    /// The switches at the start of the text.
    initial: Switches,
    /// Each later state of the switches, with the offset from which it holds.
    changes: Vec<(u32, Switches)>,
}

/// What a directive such as `{$R-}` changes, from its own place in the text on.
#[derive(Clone, Copy)]
pub struct Switches {
    /// `{$B+}`: `and` and `or` always evaluate both operands.
    pub evaluates_fully: bool,
    /// `{$C+}`: `assert` is obeyed.
    pub checks_assertions: bool,
    /// `{$H+}`: a plain `string` has no limit.
    pub has_long_strings: bool,
    /// `{$Q+}`: a result beyond 64 bits is an error.
    pub checks_overflow: bool,
    /// `{$R+}`: a value is checked against its type when it is stored.
    pub checks_ranges: bool,
    /// `{$BITPACKING ON}`: the parts of a `packed` type share bytes.
    pub packs_bits: bool,
    /// `{$PACKRECORDS n}`: no field is aligned to more bytes than this.
    pub max_alignment: Option<u32>,
    /// `{$PACKENUM n}`: the fewest bytes that an enumeration takes.
    pub min_enumeration_bytes: u32,
    /// `{$PACKSET n}`: a set takes a multiple of this many bytes. With none, it takes 4 or 32.
    pub set_unit_bytes: Option<u32>,
    /// `{$MINFPCONSTPREC 64}`: no real literal is a `single`.
    pub has_double_literals: bool,
}

impl Switches {
    pub const DEFAULT_ENUMERATION_BYTES: u32 = 4;

    /// Those of Free Pascal, when it is told to check ranges and overflow.
    fn of(dialect: Dialect) -> Self {
        let switches = Self {
            evaluates_fully: false,
            checks_assertions: dialect == Dialect::Auto,
            has_long_strings: false,
            checks_overflow: true,
            checks_ranges: true,
            packs_bits: false,
            max_alignment: None,
            min_enumeration_bytes: Self::DEFAULT_ENUMERATION_BYTES,
            set_unit_bytes: None,
            has_double_literals: false,
        };
        switches.in_mode(dialect)
    }

    /// These switches, with those that a `{$mode}` sets.
    pub fn in_mode(self, dialect: Dialect) -> Self {
        let is_borland = matches!(dialect, Dialect::Tp | Dialect::Delphi);
        Self {
            has_long_strings: matches!(dialect, Dialect::Auto | Dialect::Delphi),
            packs_bits: dialect == Dialect::Iso,
            min_enumeration_bytes: if is_borland { 1 } else { Self::DEFAULT_ENUMERATION_BYTES },
            set_unit_bytes: is_borland.then_some(1),
            ..self
        }
    }
}

impl LanguageOptions {
    pub fn new(dialect: Dialect) -> Self {
        let mut options = Self {
            dialect,
            declares_result: false,
            has_out_parameters: false,
            nests_comments: false,
            initial: Switches::of(dialect),
            changes: Vec::new(),
        };
        options.set_dialect(dialect);
        options
    }

    pub fn set_dialect(&mut self, dialect: Dialect) {
        let is_object_pascal = matches!(dialect, Dialect::ObjFpc | Dialect::Delphi);
        self.dialect = dialect;
        self.declares_result = is_object_pascal;
        self.has_out_parameters = is_object_pascal;
        self.nests_comments = matches!(dialect, Dialect::Fpc | Dialect::ObjFpc);
    }

    /// The switches that hold at this offset of the text.
    pub fn switches_at(&self, offset: u32) -> Switches {
        let passed = self.changes.partition_point(|&(from, _)| from <= offset);
        self.changes[..passed].last().map_or(self.initial, |&(_, switches)| switches)
    }

    /// Has `switches` hold from `offset` on, which is past that of any earlier change.
    pub fn change_switches(&mut self, offset: u32, switches: Switches) {
        self.changes.push((offset, switches));
    }
}
