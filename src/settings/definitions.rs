//! The table of settings. Command-line flags and their help are made from it.

use super::{
    Access, Allocation, Binding, Blocks, Choice, Convention, CopyAddress, Dialect, Dispatch, Each,
    Globals, Language, LeafDisplay, Limits, Locale, Mode, Order, Pane, Scope, Settings, Theme,
    Unwind,
};
use crate::source::{Encoding, list};

/// What a setting bears on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// How the program is read, compiled or run. A saved trace has settled these.
    Run,
    /// How a run is drawn and worded.
    Draw,
}

pub struct Definition {
    pub name: &'static str,
    /// What stands for the value in help.
    pub value: &'static str,
    pub help: &'static str,
    /// All its values, if it has few.
    pub choices: &'static [&'static str],
    pub stage: Stage,
    /// Parses and stores a value. The error says what would work.
    pub set: fn(&mut Settings, &str) -> Result<(), String>,
}

pub const DEFINITIONS: &[Definition] = &[
    Definition {
        name: "lang",
        value: "LANGUAGE",
        help: "The program's language [default: by the file's extension]",
        choices: Language::NAMES,
        stage: Stage::Run,
        set: |s, v| Language::parse(v).map(|v| s.language = Some(v)),
    },
    Definition {
        name: "dialect",
        value: "DIALECT",
        help: "Which Pascal; a {$mode} in the file wins [default: auto]",
        choices: Dialect::NAMES,
        stage: Stage::Run,
        set: |s, v| Dialect::parse(v).map(|v| s.dialect = v),
    },
    Definition {
        name: "encoding",
        value: "ENCODING",
        help: "The encoding of the source and its input file [default: detected]",
        choices: &[],
        stage: Stage::Run,
        set: |s, v| {
            let found = Encoding::for_label_no_replacement(v.as_bytes());
            s.encoding = Some(found.ok_or("use a name such as utf-8, utf-16 or windows-1250")?);
            Ok(())
        },
    },
    Definition {
        name: "input",
        value: "TEXT",
        help: "What the program reads [default: its {@input ...} comment]",
        choices: &[],
        stage: Stage::Run,
        set: |s, v| {
            (s.input, s.input_file) = (Some(v.to_owned()), None);
            Ok(())
        },
    },
    Definition {
        name: "input-file",
        value: "FILE",
        help: "A file that holds what the program reads",
        choices: &[],
        stage: Stage::Run,
        set: |s, v| {
            (s.input, s.input_file) = (None, Some(v.into()));
            Ok(())
        },
    },
    Definition {
        name: "scope",
        value: "SCOPE",
        help: "Whether a name means what encloses its use, or what was last declared [default: static]",
        choices: Scope::NAMES,
        stage: Stage::Run,
        set: |s, v| Scope::parse(v).map(|v| s.chosen.scope = v),
    },
    Definition {
        name: "access",
        value: "ACCESS",
        help: "How non-local names are reached [default: chain; under dynamic scope, deep]",
        choices: Access::NAMES,
        stage: Stage::Run,
        set: |s, v| Access::parse(v).map(|v| s.chosen.access = v),
    },
    Definition {
        name: "binding",
        value: "BINDING",
        help: "Whether a passed routine gets its environment when passed, or when called [default: deep]",
        choices: Binding::NAMES,
        stage: Stage::Run,
        set: |s, v| Binding::parse(v).map(|v| s.chosen.binding = v),
    },
    Definition {
        name: "pass",
        value: "MODE",
        help: "How parameters are passed; swap.x=name sets one [default: as declared]",
        choices: Mode::NAMES,
        stage: Stage::Run,
        set: |s, v| s.pass.choose(v),
    },
    Definition {
        name: "copy-address",
        value: "WHEN",
        help: "When the address for a copy back is taken [default: call]",
        choices: CopyAddress::NAMES,
        stage: Stage::Run,
        set: |s, v| CopyAddress::parse(v).map(|v| s.chosen.copy_address = v),
    },
    Definition {
        name: "copy-order",
        value: "ORDER",
        help: "The order of copies back [default: left-to-right]",
        choices: Order::NAMES,
        stage: Stage::Run,
        set: |s, v| Order::parse(v).map(|v| s.chosen.copy_order = v),
    },
    Definition {
        name: "argument-order",
        value: "ORDER",
        help: "The order in which arguments are evaluated [default: left-to-right]",
        choices: Order::NAMES,
        stage: Stage::Run,
        set: |s, v| Order::parse(v).map(|v| s.chosen.argument_order = v),
    },
    Definition {
        name: "alloc",
        value: "WHERE",
        help: "Where records lie [default: auto, which is stack unless a closure can outlive its frame]",
        choices: Allocation::NAMES,
        stage: Stage::Run,
        set: |s, v| Allocation::parse(v).map(|v| s.chosen.alloc = v),
    },
    Definition {
        name: "unwind",
        value: "HOW",
        help: "How an exception finds its handler [default: handler-stack]",
        choices: Unwind::NAMES,
        stage: Stage::Run,
        set: |s, v| Unwind::parse(v).map(|v| s.chosen.unwind = v),
    },
    Definition {
        name: "convention",
        value: "CONVENTION",
        help: "The layout of a frame and the words for its parts, by name or as a TOML file [default: dragon; for PL/0, pm0; for Fortran, fortran]",
        choices: Convention::BUILT_IN,
        stage: Stage::Run,
        set: |s, v| {
            let built_in =
                Convention::BUILT_IN.iter().copied().find(|name| name.eq_ignore_ascii_case(v));
            let name = built_in.or(Convention::is_file(v).then_some(v));
            let hint =
                || format!("use {}, or the path of a .toml file", list(Convention::BUILT_IN, "or"));
            s.convention = Some(name.ok_or_else(hint)?.to_owned());
            Ok(())
        },
    },
    Definition {
        name: "globals",
        value: "WHERE",
        help: "Where the main program's variables lie [default: as the convention says]",
        choices: Globals::NAMES,
        stage: Stage::Run,
        set: |s, v| Globals::parse(v).map(|v| s.globals = Some(v)),
    },
    Definition {
        name: "first-depth",
        value: "N",
        help: "The number of the outermost depth [default: as the convention says]",
        choices: &[],
        stage: Stage::Run,
        set: |s, v| number(v, 0, 1000).map(|v| s.first_depth = Some(v as u32)),
    },
    Definition {
        name: "leaf-display",
        value: "WHAT",
        help: "Whether a routine with no inner routines sets its display slot [default: update]",
        choices: LeafDisplay::NAMES,
        stage: Stage::Run,
        set: |s, v| LeafDisplay::parse(v).map(|v| s.chosen.leaf_display = v),
    },
    Definition {
        name: "blocks",
        value: "HOW",
        help: "Whether an anonymous block has its own record [default: frames]",
        choices: Blocks::NAMES,
        stage: Stage::Run,
        set: |s, v| Blocks::parse(v).map(|v| s.blocks = v),
    },
    Definition {
        name: "case",
        value: "HOW",
        help: "What a case or a switch is compiled to [default: chain]",
        choices: Dispatch::NAMES,
        stage: Stage::Run,
        set: |s, v| Dispatch::parse(v).map(|v| s.chosen.case = v),
    },
    Definition {
        name: "link-order",
        value: "UNITS",
        help: "The Fortran units to link first, as in SORT,MAIN [default: as they are written]",
        choices: &[],
        stage: Stage::Run,
        set: |s, v| {
            s.link_order =
                v.split([',', ' ']).filter(|name| !name.is_empty()).map(str::to_owned).collect();
            if s.link_order.is_empty() {
                Err("give names of units, as in SORT,MAIN".into())
            } else {
                Ok(())
            }
        },
    },
    Definition {
        name: "entry",
        value: "CALL",
        help: "The call that starts a text with no main program, as in 'Outer(5)'",
        choices: &[],
        stage: Stage::Run,
        set: |s, v| {
            one_line(v, "give a call, as in 'Outer(5)'")
                .map(|v| (s.entry, s.calls) = (Some(v), None))
        },
    },
    Definition {
        name: "calls",
        value: "CHAIN",
        help: "A chain of calls to make in place of a run, as in 'main > a > b > a'",
        choices: &[],
        stage: Stage::Run,
        set: |s, v| {
            one_line(v, "give a chain, as in 'main > a > b'")
                .map(|v| (s.entry, s.calls) = (None, Some(v)))
        },
    },
    Definition {
        name: "max-steps",
        value: "N",
        help: "Stop a run after this many instructions [default: 200000000]",
        choices: &[],
        stage: Stage::Run,
        set: |s, v| number(v, 1, u64::MAX).map(|v| s.limits.steps = v),
    },
    Definition {
        name: "max-depth",
        value: "N",
        help: "Stop a run that needs more frames at once [default: 100000]",
        choices: &[],
        stage: Stage::Run,
        set: |s, v| number(v, 1, u64::MAX).map(|v| s.limits.depth = v),
    },
    Definition {
        name: "max-cells",
        value: "N",
        help: "Stop a run that needs more cells of memory [default: 64000000]",
        choices: &[],
        stage: Stage::Run,
        set: |s, v| number(v, 1, Limits::MAX_CELLS).map(|v| s.limits.cells = v),
    },
    Definition {
        name: "max-text",
        value: "BYTES",
        help: "Stop a run that prints more than this, or has more in its strings [default: 67108864]",
        choices: &[],
        stage: Stage::Run,
        set: |s, v| number(v, 1, u64::MAX).map(|v| s.limits.text = v),
    },
    Definition {
        name: "theme",
        value: "THEME",
        help: "The colours; print is black and white [default: light]",
        choices: Theme::NAMES,
        stage: Stage::Draw,
        set: |s, v| Theme::parse(v).map(|v| s.theme = v),
    },
    Definition {
        name: "show",
        value: "LIST",
        help: "Parts to add (addresses, offsets, return-addresses, temporaries, results, code, executed), \
               and variables or routines never to fold away",
        choices: &[],
        stage: Stage::Draw,
        set: |s, v| s.parts.choose(v, true),
    },
    Definition {
        name: "hide",
        value: "LIST",
        help: "Parts to leave out (static-links, dynamic-links, values, display, registers, \
               parameters, legend, caption), and variables or routines by name",
        choices: &[],
        stage: Stage::Draw,
        set: |s, v| s.parts.choose(v, false),
    },
    Definition {
        name: "blank",
        value: "LIST",
        help: "What a figure leaves to be filled in (static-links, dynamic-links, display, values, \
               labels, offsets, frames), and variables or routines by name",
        choices: &[],
        stage: Stage::Draw,
        set: |s, v| s.blanks.choose(v),
    },
    Definition {
        name: "key",
        value: "BOOL",
        help: "Fill the blanks in",
        choices: &["true", "false"],
        stage: Stage::Draw,
        set: |s, v| v.parse().map(|v| s.blanks.is_key = v).map_err(|_| "use true or false".into()),
    },
    Definition {
        name: "fold",
        value: "FRAMES",
        help: "Fold a stack that has more frames than this [default: 8]",
        choices: &[],
        stage: Stage::Draw,
        set: |s, v| number(v, 3, 200).map(|v| s.fold = Some(v as usize)),
    },
    Definition {
        name: "each",
        value: "WHAT",
        help: "What slides and players have a step for: each moment that teaches, call and return, step of a sequence, statement or instruction",
        choices: Each::NAMES,
        stage: Stage::Draw,
        set: |s, v| Each::parse(v).map(|v| s.each = Some(v)),
    },
    Definition {
        name: "panes",
        value: "LIST",
        help: "What slides and players show [default: source,stack,tree; by instruction, source,code,stack]",
        choices: &[],
        stage: Stage::Draw,
        set: |s, v| {
            let panes: Vec<Pane> =
                v.split(',').map(|word| Pane::parse(word.trim())).collect::<Result<_, _>>()?;
            s.panes = Some(
                Some(panes)
                    .filter(|panes| panes.contains(&Pane::Stack))
                    .ok_or("the stack must be among them")?,
            );
            Ok(())
        },
    },
    Definition {
        name: "scale",
        value: "FACTOR",
        help: "How many pixels a PNG has for each of the figure's own [default: 2]",
        choices: &[],
        stage: Stage::Draw,
        set: |s, v| {
            let scale = v.parse().ok().filter(|scale| (0.1..=20.0).contains(scale));
            s.scale = Some(scale.ok_or("give a number from 0.1 to 20")?);
            Ok(())
        },
    },
    Definition {
        name: "locale",
        value: "LOCALE",
        help: "The language of figures, notes, slides and exams, by name or as a TOML file [default: en]",
        choices: Locale::BUILT_IN,
        stage: Stage::Draw,
        set: |s, v| Locale::parse(v).map(|v| s.locale = v),
    },
    Definition {
        name: "templates",
        value: "DIR",
        help: "A folder of templates that override the built-in ones",
        choices: &[],
        stage: Stage::Draw,
        set: |s, v| {
            s.templates = Some(v.into());
            Ok(())
        },
    },
    Definition {
        name: "max-figures",
        value: "N",
        help: "Refuse to make more figures from one program [default: 2000]",
        choices: &[],
        stage: Stage::Draw,
        set: |s, v| number(v, 1, u64::MAX).map(|v| s.limits.figures = v),
    },
];

fn number(text: &str, least: u64, most: u64) -> Result<u64, String> {
    let parsed = text.replace('_', "").parse().ok();
    parsed.filter(|number| (least..=most).contains(number)).ok_or_else(|| match most {
        u64::MAX => format!("give a whole number, {least} or more"),
        _ => format!("give a whole number from {least} to {most}"),
    })
}

fn one_line(text: &str, hint: &str) -> Result<String, String> {
    let line = text.trim().trim_end_matches(';').replace(['\n', '\r'], " ");
    if line.is_empty() { Err(hint.into()) } else { Ok(line) }
}
