//! The table of settings. Command-line flags and their help are made from it.

use std::ops::RangeInclusive;

use super::parsers::{self, integer, positive};
use super::{
    Access, Allocation, Answers, Binding, Blocks, Choice, Convention, CopyAddress, Dialect,
    Dispatch, Each, Flavour, Globals, ImageFormat, Language, LeafDisplay, Limits, Locale, Mode,
    Order, Scope, Settings, Theme, Unwind,
};

/// What stands in help for the value of a setting that is on or off.
const SWITCH: &str = "BOOL";
/// The numbers of frames above which a stack can be set to fold.
const FOLD_RANGE: RangeInclusive<u64> = 3..=200;

/// What a setting bears on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// How the program is read, compiled or run. A saved trace has settled these.
    Run,
    /// How a run is drawn and worded.
    Draw,
}

/// One row of the table of settings.
pub struct Definition {
    /// Its name as a flag, in a block and in `framewise.toml`.
    pub name: &'static str,
    /// What stands for the value in help.
    pub placeholder: &'static str,
    pub help: &'static str,
    /// All its values, if it has few.
    pub choices: &'static [&'static str],
    pub stage: Stage,
    /// Parses and stores a value. The error says what would work.
    pub set: fn(&mut Settings, &str) -> Result<(), String>,
}

impl Definition {
    /// The setting with this name, if there is one.
    pub fn named(name: &str) -> Option<&'static Self> {
        DEFINITIONS.iter().find(|definition| definition.name == name)
    }

    /// Whether the flag can stand alone, to mean `true`.
    pub fn is_switch(&self) -> bool {
        self.placeholder == SWITCH
    }
}

/// Every setting, in the order in which help lists them.
pub const DEFINITIONS: &[Definition] = &[
    Definition {
        name: "lang",
        placeholder: "LANGUAGE",
        help: "The program's language [default: by the file's extension]",
        choices: Language::NAMES,
        stage: Stage::Run,
        set: |settings, text| {
            let language = Language::of_fence(text).map_or_else(|| Language::parse(text), Ok)?;
            store(&mut settings.language, Some(language))
        },
    },
    Definition {
        name: "dialect",
        placeholder: "DIALECT",
        help: "Which Pascal; a {$mode} in the file wins [default: auto]",
        choices: Dialect::NAMES,
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.dialect, Dialect::parse(text)?),
    },
    Definition {
        name: "encoding",
        placeholder: "ENCODING",
        help: "The encoding of the source and its input file [default: detected]",
        choices: &[],
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.encoding, Some(parsers::encoding(text)?)),
    },
    Definition {
        name: "input",
        placeholder: "TEXT",
        help: "What the program reads [default: its {@input ...} comment]",
        choices: &[],
        stage: Stage::Run,
        set: parsers::set_input,
    },
    Definition {
        name: "input-file",
        placeholder: "FILE",
        help: "A file that holds what the program reads",
        choices: &[],
        stage: Stage::Run,
        set: parsers::set_input_file,
    },
    Definition {
        name: "scope",
        placeholder: "SCOPE",
        help: "Whether a name means what encloses its use, or what was last declared [default: \
               static]",
        choices: Scope::NAMES,
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.chosen.scope, Scope::parse(text)?),
    },
    Definition {
        name: "access",
        placeholder: "ACCESS",
        help: "How non-local names are reached [default: chain; under dynamic scope, deep]",
        choices: Access::NAMES,
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.chosen.access, Access::parse(text)?),
    },
    Definition {
        name: "binding",
        placeholder: "BINDING",
        help: "Whether a passed routine gets its environment when passed, or when called \
               [default: deep]",
        choices: Binding::NAMES,
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.chosen.binding, Binding::parse(text)?),
    },
    Definition {
        name: "pass",
        placeholder: "MODE",
        help: "How parameters are passed; swap.x=name sets one [default: as declared]",
        choices: Mode::NAMES,
        stage: Stage::Run,
        set: |settings, text| settings.pass.choose(text),
    },
    Definition {
        name: "copy-address",
        placeholder: "WHEN",
        help: "When the address for a copy back is taken [default: call]",
        choices: CopyAddress::NAMES,
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.chosen.copy_address, CopyAddress::parse(text)?),
    },
    Definition {
        name: "copy-order",
        placeholder: "ORDER",
        help: "The order of copies back [default: left-to-right]",
        choices: Order::NAMES,
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.chosen.copy_order, Order::parse(text)?),
    },
    Definition {
        name: "argument-order",
        placeholder: "ORDER",
        help: "The order in which arguments are evaluated [default: left-to-right]",
        choices: Order::NAMES,
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.chosen.argument_order, Order::parse(text)?),
    },
    Definition {
        name: "alloc",
        placeholder: "WHERE",
        help: "Where records lie [default: auto, which is stack unless a closure can outlive its \
               frame]",
        choices: Allocation::NAMES,
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.chosen.alloc, Allocation::parse(text)?),
    },
    Definition {
        name: "unwind",
        placeholder: "HOW",
        help: "How an exception finds its handler [default: handler-stack]",
        choices: Unwind::NAMES,
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.chosen.unwind, Unwind::parse(text)?),
    },
    Definition {
        name: "convention",
        placeholder: "CONVENTION",
        help: "The layout of a frame and the words for its parts, by name or as a TOML file \
               [default: dragon; for PL/0, pm0; for Fortran, fortran]",
        choices: Convention::BUILT_IN,
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.convention, Some(parsers::convention(text)?)),
    },
    Definition {
        name: "globals",
        placeholder: "WHERE",
        help: "Where the main program's variables lie [default: as the convention says]",
        choices: Globals::NAMES,
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.globals, Some(Globals::parse(text)?)),
    },
    Definition {
        name: "first-depth",
        placeholder: "N",
        help: "The number of the outermost depth [default: as the convention says]",
        choices: &[],
        stage: Stage::Run,
        set: |settings, text| {
            let depth = integer(text, 0..=Convention::MAX_FIRST_DEPTH.into())?;
            store(&mut settings.first_depth, Some(depth as u32))
        },
    },
    Definition {
        name: "leaf-display",
        placeholder: "WHAT",
        help: "Whether a routine with no inner routines sets its display slot [default: update]",
        choices: LeafDisplay::NAMES,
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.chosen.leaf_display, LeafDisplay::parse(text)?),
    },
    Definition {
        name: "blocks",
        placeholder: "HOW",
        help: "Whether an anonymous block has its own record [default: frames]",
        choices: Blocks::NAMES,
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.blocks, Blocks::parse(text)?),
    },
    Definition {
        name: "case",
        placeholder: "HOW",
        help: "What a case or a switch is compiled to [default: chain]",
        choices: Dispatch::NAMES,
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.chosen.case, Dispatch::parse(text)?),
    },
    Definition {
        name: "link-order",
        placeholder: "UNITS",
        help: "The Fortran units to link first, as in SORT,MAIN [default: as they are written]",
        choices: &[],
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.link_order, parsers::unit_names(text)?),
    },
    Definition {
        name: "entry",
        placeholder: "CALL",
        help: "The call that starts a text with no main program, as in 'Outer(5)'",
        choices: &[],
        stage: Stage::Run,
        set: parsers::set_entry,
    },
    Definition {
        name: "calls",
        placeholder: "CHAIN",
        help: "A chain of calls to make in place of a run, as in 'main > a > b > a'",
        choices: &[],
        stage: Stage::Run,
        set: parsers::set_calls,
    },
    Definition {
        name: "max-steps",
        placeholder: "N",
        help: "Stop a run after this many instructions [default: 200000000]",
        choices: &[],
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.limits.steps, positive(text)?),
    },
    Definition {
        name: "max-depth",
        placeholder: "N",
        help: "Stop a run that needs more frames at once [default: 100000]",
        choices: &[],
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.limits.depth, positive(text)?),
    },
    Definition {
        name: "max-cells",
        placeholder: "N",
        help: "Stop a run that needs more cells of memory [default: 64000000]",
        choices: &[],
        stage: Stage::Run,
        set: |settings, text| {
            store(&mut settings.limits.cells, integer(text, 1..=Limits::MAX_CELLS)?)
        },
    },
    Definition {
        name: "max-text",
        placeholder: "BYTES",
        help: "Stop a run that prints more than this, or has more in its strings [default: \
               67108864]",
        choices: &[],
        stage: Stage::Run,
        set: |settings, text| store(&mut settings.limits.text, positive(text)?),
    },
    Definition {
        name: "theme",
        placeholder: "THEME",
        help: "The colours; print is black and white [default: light]",
        choices: Theme::NAMES,
        stage: Stage::Draw,
        set: |settings, text| store(&mut settings.theme, Theme::parse(text)?),
    },
    Definition {
        name: "show",
        placeholder: "LIST",
        help: "Parts to add (addresses, offsets, return-addresses, temporaries, results, code, executed), \
               and variables or routines never to fold away",
        choices: &[],
        stage: Stage::Draw,
        set: |settings, text| settings.parts.choose(text, true),
    },
    Definition {
        name: "hide",
        placeholder: "LIST",
        help: "Parts to leave out (static-links, dynamic-links, values, display, heap, registers, \
               parameters, legend, caption), and variables or routines by name",
        choices: &[],
        stage: Stage::Draw,
        set: |settings, text| settings.parts.choose(text, false),
    },
    Definition {
        name: "blank",
        placeholder: "LIST",
        help: "What a figure leaves to be filled in (static-links, dynamic-links, display, values, \
               labels, offsets, frames), and variables or routines by name",
        choices: &[],
        stage: Stage::Draw,
        set: |settings, text| settings.blanks.choose(text),
    },
    Definition {
        name: "key",
        placeholder: SWITCH,
        help: "Fill the blanks in",
        choices: &["true", "false"],
        stage: Stage::Draw,
        set: |settings, text| store(&mut settings.blanks.is_key, parsers::boolean(text)?),
    },
    Definition {
        name: "fold",
        placeholder: "FRAMES",
        help: "Fold a stack that has more frames than this [default: 8]",
        choices: &[],
        stage: Stage::Draw,
        set: |settings, text| store(&mut settings.fold, Some(integer(text, FOLD_RANGE)? as usize)),
    },
    Definition {
        name: "each",
        placeholder: "WHAT",
        help: "What slides and players have a step for: each moment that teaches, call and \
               return, step of a sequence, statement or instruction",
        choices: Each::NAMES,
        stage: Stage::Draw,
        set: |settings, text| store(&mut settings.each, Some(Each::parse(text)?)),
    },
    Definition {
        name: "panes",
        placeholder: "LIST",
        help: "What slides and players show [default: source,stack,tree; by instruction, \
               source,code,stack]",
        choices: &[],
        stage: Stage::Draw,
        set: |settings, text| store(&mut settings.panes, Some(parsers::panes(text)?)),
    },
    Definition {
        name: "scale",
        placeholder: "FACTOR",
        help: "How many pixels a PNG has for each of the figure's own [default: 2]",
        choices: &[],
        stage: Stage::Draw,
        set: |settings, text| store(&mut settings.scale, Some(parsers::scale(text)?)),
    },
    Definition {
        name: "image",
        placeholder: "FORMAT",
        help: "The format of the pictures in notes and documents [default: what suits the document]",
        choices: ImageFormat::NAMES,
        stage: Stage::Draw,
        set: |settings, text| store(&mut settings.image, Some(ImageFormat::parse(text)?)),
    },
    Definition {
        name: "answers",
        placeholder: "HOW",
        help: "What becomes of the answers in a document [default: folded; in print, hidden]",
        choices: Answers::NAMES,
        stage: Stage::Draw,
        set: |settings, text| store(&mut settings.answers, Some(Answers::parse(text)?)),
    },
    Definition {
        name: "markdown",
        placeholder: "TOOL",
        help: "The tool for which Markdown is written [default: auto, as the document is written]",
        choices: Flavour::NAMES,
        stage: Stage::Draw,
        set: |settings, text| store(&mut settings.flavour, Flavour::parse(text)?),
    },
    Definition {
        name: "locale",
        placeholder: "LOCALE",
        help: "The language of figures, notes, slides and exams, by name or as a TOML file \
               [default: en]",
        choices: Locale::BUILT_IN,
        stage: Stage::Draw,
        set: |settings, text| store(&mut settings.locale, Locale::parse(text)?),
    },
    Definition {
        name: "templates",
        placeholder: "DIR",
        help: "A folder of templates that override the built-in ones",
        choices: &[],
        stage: Stage::Draw,
        set: |settings, path| store(&mut settings.templates, Some(path.into())),
    },
    Definition {
        name: "max-figures",
        placeholder: "N",
        help: "Refuse to make more figures from one program [default: 2000]",
        choices: &[],
        stage: Stage::Draw,
        set: |settings, text| store(&mut settings.limits.figures, positive(text)?),
    },
];

/// Stores a value that has been parsed. It returns a result so that it can end a row's `set`.
fn store<T>(field: &mut T, value: T) -> Result<(), String> {
    *field = value;
    Ok(())
}
