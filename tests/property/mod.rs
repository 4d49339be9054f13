//! Seeded random programs, run on the machine and held to what must be true of every run.
//!
//! Start at `pascal.rs`, which has the properties. `combination.rs` chooses the settings of each
//! trial, `generator.rs` makes its program in the form of `model.rs`, and `evaluator.rs` says what
//! that program should print. `pl0.rs` stands alone.

mod combination;
mod evaluator;
mod generator;
mod model;
mod pascal;
mod pl0;

use std::collections::BTreeMap;

use crate::api::driver::{self, ProgramText};
use crate::machine::LiveRun;
use crate::render::Templates;
use crate::settings::{Convention, Language, Settings};
use crate::source::Source;

/// Settings, each by its name and its value.
type Flags = [(&'static str, &'static str)];

/// How many programs each combination of settings gets. `PROPERTY_ROUNDS` asks for more.
#[allow(clippy::disallowed_methods)]
fn rounds() -> u64 {
    std::env::var("PROPERTY_ROUNDS").map_or(2, |rounds| rounds.parse().expect("a number"))
}

fn settings_of(flags: &Flags) -> Settings {
    let mut settings = Settings::default();
    for (name, value) in flags {
        settings.set(name, value).unwrap();
    }
    settings
}

/// Compiles many programs in one language.
struct Compiler {
    language: Language,
    /// The conventions so far, by name, so that the file of each is parsed only once.
    conventions: BTreeMap<&'static str, Convention>,
}

impl Compiler {
    fn new(language: Language) -> Self {
        Self { language, conventions: BTreeMap::new() }
    }

    /// `flags` must name a convention. `context` is shown if the program does not compile.
    fn compile(&mut self, program: &str, flags: &Flags, context: &str) -> LiveRun {
        let language = self.language;
        let settings = settings_of(flags);

        let &(_, name) = flags.iter().find(|(flag, _)| *flag == "convention").unwrap();
        let built_in = self.conventions.entry(name).or_insert_with(|| {
            let settings = settings_of(&[("convention", name)]);
            Templates::default().convention(&settings, language, None).unwrap()
        });
        assert!(settings.accepts(built_in, language).unwrap(), "{context}");
        let convention = settings.adjusted(built_in.clone(), language);

        let source = Source::from(program.to_owned());
        let text = ProgramText { file: "random", source: &source, language, input: None };
        let mut diagnostics = Vec::new();
        let live = driver::build(text, &settings, &convention, &mut diagnostics);
        live.unwrap_or_else(|| panic!("{}\n{context}", diagnostics[0].render(None, Some(&source))))
    }
}
