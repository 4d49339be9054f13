//! A flag for each setting, made from the table of settings.

use std::path::Path;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::settings::{DEFINITIONS, Definition, Settings, Stage};
use crate::source::Diagnostic;

/// The settings on a command line, in the order given. Every command takes them all, so that one
/// set of flags serves any; help shows those for drawing only if the command `DRAWS`.
pub struct Flags<const DRAWS: bool>(Vec<(&'static str, String)>);

impl<const DRAWS: bool> Flags<DRAWS> {
    /// The settings for one program: those of each `framewise.toml` that bears on it, then these.
    pub fn settings(&self, program: &Path) -> Result<Settings, Diagnostic> {
        let mut settings = super::config::settings_for(program)?;
        self.0.iter().try_for_each(|(name, value)| settings.set(name, value))?;
        settings.discipline().map(|_| settings)
    }
}

impl<const DRAWS: bool> FromArgMatches for Flags<DRAWS> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Vec::new();
        for Definition { name, .. } in DEFINITIONS {
            let values = matches.get_many::<String>(name).into_iter().flatten();
            given.extend(
                matches
                    .indices_of(name)
                    .into_iter()
                    .flatten()
                    .zip(values)
                    .map(|(at, value)| (at, *name, value.clone())),
            );
        }
        given.sort();
        Ok(Self(given.into_iter().map(|(_, name, value)| (name, value)).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| self.0.extend(flags.0))
    }
}

impl<const DRAWS: bool> Args for Flags<DRAWS> {
    fn augment_args(command: Command) -> Command {
        command.args(DEFINITIONS.iter().map(|definition| {
            let flag = Arg::new(definition.name);
            let is_switch = definition.value == "BOOL";
            let flag = if is_switch {
                flag.num_args(0..=1).require_equals(true).default_missing_value("true")
            } else {
                flag
            };
            flag.long(definition.name)
                .value_name(definition.value)
                .help(definition.help)
                .help_heading(if definition.stage == Stage::Run {
                    "How the program is run"
                } else {
                    "How it is drawn"
                })
                .hide(definition.stage == Stage::Draw && !DRAWS)
                .action(ArgAction::Append)
                .allow_hyphen_values(definition.name == "input")
                .value_parser(Suggesting(definition.choices))
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

/// Offers some values to help and to completion, and leaves judging a value to its setting.
#[derive(Clone)]
pub struct Suggesting(pub &'static [&'static str]);

impl TypedValueParser for Suggesting {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        value: &std::ffi::OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        (!self.0.is_empty()).then(|| Box::new(self.0.iter().map(PossibleValue::new)) as _)
    }
}

/// Parses the word given for `what` as one of a few choices.
pub fn choice<C: crate::settings::Choice>(word: &str, what: &str) -> Result<C, Diagnostic> {
    C::parse(word).map_err(|hint| Diagnostic::usage(format!("`{word}` is not {what}")).hint(hint))
}
