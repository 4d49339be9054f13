//! Fills in phrases for the figures and documents about one program.

use std::cell::RefCell;

use foldhash::HashMap;
use serde::Serialize;
use serde_json::Value as Json;
use tera::{Context, TeraResult, Value};

use super::{Phrases, markup};
use crate::figure::{Prose, Wording};
use crate::render::template_error;
use crate::settings::{Language, Machine};
use crate::source::{Diagnostic, list};
use crate::trace::{Header, Notation};

/// How many filled-in phrases a writer keeps.
const MAX_CACHED_PHRASES: usize = 4_096;

/// The variable `words` of every phrase: what the convention calls the links and the registers.
/// The names of the links are in the locale's language.
#[derive(Serialize)]
struct WordsFacts<'h> {
    static_link: &'h str,
    dynamic_link: &'h str,
    return_address: &'h str,
    frame_pointer: &'h str,
    stack_pointer: &'h str,
    instruction_pointer: &'h str,
}

/// The variable `run` of every phrase: what kind of program it is about.
#[derive(Serialize)]
struct RunFacts<'h> {
    language: Language,
    notation: &'h Notation,
    machine: Machine,
    /// Whether start-up code calls `main`, in place of a main program.
    has_startup: bool,
    /// Whether there are depths, links or a display to tell of.
    has_nesting: bool,
    has_globals: bool,
    /// Whether any variable lies in the static area.
    has_statics: bool,
    /// What a link or a slot holds that leads nowhere.
    nil: &'h str,
}

/// Says phrases about one program. A phrase that fails comes out empty, and
/// [`finish`](Self::finish) reports the first that did.
pub struct PhraseWriter<'r> {
    phrases: &'r Phrases,
    /// The [`WordsFacts`], converted for Tera once.
    words: Value,
    /// The [`RunFacts`], converted for Tera once.
    run: Value,
    /// Filled-in phrases, by [`cache_key`]. The figures of a sequence say much the same.
    cache: RefCell<HashMap<Vec<u8>, Prose>>,
    first_error: RefCell<Option<Diagnostic>>,
}

impl<'r> PhraseWriter<'r> {
    pub(in crate::render) fn new(phrases: &'r Phrases, header: &Header) -> Self {
        let words = &header.convention.words;
        let words = WordsFacts {
            static_link: phrases.term(&words.static_link),
            dynamic_link: phrases.term(&words.dynamic_link),
            return_address: phrases.term(&words.return_address),
            frame_pointer: &words.frame_pointer,
            stack_pointer: &words.stack_pointer,
            instruction_pointer: &words.instruction_pointer,
        };
        let run = RunFacts {
            language: header.language,
            notation: &header.notation,
            machine: header.convention.machine,
            nil: header.notation.empty_link(),
            has_startup: header.has_startup(),
            has_nesting: header.has_nesting(),
            has_globals: header.has_globals(),
            has_statics: header.has_static_variables(),
        };

        Self {
            phrases,
            words: Value::from_serializable(&words),
            run: Value::from_serializable(&run),
            cache: RefCell::default(),
            first_error: RefCell::new(None),
        }
    }

    /// Returns the first error since the last call, if there was one.
    pub fn finish(&self) -> Result<(), Diagnostic> {
        match self.first_error.take() {
            Some(error) => Err(error),
            None => Ok(()),
        }
    }

    /// Runs the template of the phrase `key`.
    fn fill_in(&self, key: &str, facts: &Json) -> TeraResult<Prose> {
        let mut context =
            if facts.is_null() { Context::new() } else { Context::from_serialize(facts)? };
        context.insert_value("words", self.words.clone());
        context.insert_value("run", self.run.clone());

        let text = self.phrases.tera.render(key, &context)?;
        Ok(markup::parse(&text))
    }

    /// The diagnostic for a phrase that failed. It lists the variables that the phrase can use.
    fn phrase_error(&self, key: &str, facts: &Json, error: &tera::Error) -> Diagnostic {
        let mut variables = Vec::new();
        if let Some(facts) = facts.as_object() {
            variables.extend(facts.keys().map(String::as_str));
        }
        variables.extend(["run", "words"]);

        let path = &self.phrases.path;
        let variables = list(variables, "and");
        template_error(error).note(format!("it is {key} in {path}, and can use {variables}"))
    }
}

impl Wording for PhraseWriter<'_> {
    fn report(&self, error: Diagnostic) {
        self.first_error.borrow_mut().get_or_insert(error);
    }

    fn phrase(&self, key: &str, facts: Json) -> Prose {
        if let Some(fixed) = self.phrases.fixed.get(key) {
            return fixed.clone();
        }

        let cache_key = cache_key(key, &facts);
        let mut cache = self.cache.borrow_mut();
        if let Some(prose) = cache.get(&cache_key) {
            return prose.clone();
        }

        let prose = match self.fill_in(key, &facts) {
            Ok(prose) => prose,
            Err(error) => {
                self.report(self.phrase_error(key, &facts, &error));
                Prose::default()
            }
        };

        if cache.len() < MAX_CACHED_PHRASES {
            cache.insert(cache_key, prose.clone());
        }
        prose
    }
}

/// A phrase's key and facts, as JSON.
fn cache_key(key: &str, facts: &Json) -> Vec<u8> {
    const TYPICAL_LENGTH: usize = 256;

    let mut bytes = Vec::with_capacity(TYPICAL_LENGTH);
    // Writing to a vector cannot fail.
    _ = serde_json::to_writer(&mut bytes, &(key, facts));
    bytes
}
