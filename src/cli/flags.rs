//! A flag for each setting, made from the table of settings.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use super::config;
use crate::api::{Error, Settings};
use crate::settings::{DEFINITIONS, Definition, Stage};

/// The flags of a command that draws nothing.
pub type RunFlags = Flags<false>;
/// The flags of a command that draws.
pub type DrawFlags = Flags<true>;

/// The settings on a command line, in the order given. Every command takes them all, so that one
/// set of flags serves any; help shows those for drawing only if the command `DRAWS`.
pub struct Flags<const DRAWS: bool>(Vec<GivenFlag>);

/// One `--name value`.
struct GivenFlag {
    /// Where it stands among the arguments.
    position: usize,
    name: &'static str,
    value: String,
}

impl<const DRAWS: bool> Flags<DRAWS> {
    /// The settings for one program: those of each `framewise.toml` that bears on it, then these.
    pub fn settings(&self, program: &Path) -> Result<Settings, Error> {
        let settings = self.set_over(config::settings_for(program)?)?;

        // A conflict is told before anything else is read.
        settings.checked()?;
        Ok(settings)
    }

    /// The files that these flags themselves may cause to be read, and their folder of templates.
    pub fn paths(&self) -> Result<Vec<PathBuf>, Error> {
        Ok(self.set_over(Settings::new())?.paths())
    }

    /// `settings`, with these flags over them.
    pub fn set_over(&self, mut settings: Settings) -> Result<Settings, Error> {
        for flag in &self.0 {
            settings.set(flag.name, &flag.value)?;
        }
        Ok(settings)
    }
}

impl<const DRAWS: bool> FromArgMatches for Flags<DRAWS> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(given_flags(matches)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(given_flags(matches));
        Ok(())
    }
}

impl<const DRAWS: bool> Args for Flags<DRAWS> {
    fn augment_args(command: Command) -> Command {
        command.args(DEFINITIONS.iter().map(|definition| {
            let is_hidden = definition.stage == Stage::Draw && !DRAWS;
            flag_for(definition).hide(is_hidden)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

/// The settings among `matches`. Their order matters, since a later one can undo an earlier one.
fn given_flags(matches: &ArgMatches) -> Vec<GivenFlag> {
    let mut given = Vec::new();
    for &Definition { name, .. } in DEFINITIONS {
        let Some(positions) = matches.indices_of(name) else { continue };
        let Some(values) = matches.get_many::<String>(name) else { continue };
        for (position, value) in positions.zip(values) {
            given.push(GivenFlag { position, name, value: value.clone() });
        }
    }

    given.sort_by_key(|flag| flag.position);
    given
}

fn flag_for(definition: &Definition) -> Arg {
    let heading = match definition.stage {
        Stage::Run => "How the program is run",
        Stage::Draw => "How it is drawn",
    };

    // A switch takes its value only after `=`, so that it does not swallow the next argument.
    let mut flag = Arg::new(definition.name);
    if definition.is_switch() {
        flag = flag.num_args(0..=1).require_equals(true).default_missing_value("true");
    }

    // A program's input may start with a negative number.
    let may_start_with_hyphen = definition.name == "input";
    flag.long(definition.name)
        .value_name(definition.placeholder)
        .help(definition.help)
        .help_heading(heading)
        .action(ArgAction::Append)
        .allow_hyphen_values(may_start_with_hyphen)
        .value_parser(Suggesting(definition.choices))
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
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        if self.0.is_empty() {
            return None;
        }
        Some(Box::new(self.0.iter().map(PossibleValue::new)))
    }
}
