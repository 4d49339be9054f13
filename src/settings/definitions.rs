//! The table of settings. Command-line flags and their help are made from it.

use super::{Access, Choice, Convention, Dialect, Language, Limits, Settings, Theme};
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
        name: "access",
        value: "ACCESS",
        help: "How non-local names are reached [default: chain]",
        choices: Access::NAMES,
        stage: Stage::Run,
        set: |s, v| Access::parse(v).map(|v| s.access = v),
    },
    Definition {
        name: "convention",
        value: "CONVENTION",
        help: "The layout of a frame, and the words for its parts [default: dragon]",
        choices: Convention::BUILT_IN,
        stage: Stage::Run,
        set: |s, v| {
            let found = Convention::BUILT_IN.iter().find(|name| name.eq_ignore_ascii_case(v));
            let name = found.ok_or_else(|| format!("use {}", list(Convention::BUILT_IN, "or")))?;
            s.convention = Some((*name).to_owned());
            Ok(())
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
        set: |s, v| number(v, 1, Limits::ADDRESS_SPACE).map(|v| s.limits.cells = v),
    },
    Definition {
        name: "max-text",
        value: "BYTES",
        help: "Stop a run that prints more than this [default: 67108864]",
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
        help: "Parts to add (addresses, offsets, return-addresses, temporaries, results, code), \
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
        name: "fold",
        value: "FRAMES",
        help: "Fold a stack that has more frames than this [default: 8]",
        choices: &[],
        stage: Stage::Draw,
        set: |s, v| number(v, 3, 200).map(|v| s.fold = Some(v as usize)),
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
