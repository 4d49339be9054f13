//! The phrases of `templates/wording/`, filled in by Tera.
//!
//! [`Phrases`] holds those of one locale, compiled. Start at the [`PhraseWriter`], which says them about
//! one program. `markup.rs` turns a filled-in phrase into prose, and `filters.rs` has the filters
//! that a phrase can use.

mod filters;
mod markup;
mod writer;

use std::io::Write;

use foldhash::HashMap;
use intl_pluralrules::PluralRules;
use tera::{Kwargs, State, Tera};

pub use writer::PhraseWriter;

use super::template_error;
use super::templates::{LANGUAGE_KEY, LocaleStrings, Templates};
use crate::figure::Prose;
use crate::source::{Diagnostic, OrInternal};

/// Keys with this prefix translate the words of conventions, so a locale may add any that it likes.
pub const TERMS_PREFIX: &str = "terms.";

/// The phrases of one locale, compiled.
pub struct Phrases {
    /// The phrases that have something to fill in, as templates named by their keys.
    tera: Tera,
    /// The phrases that have nothing to fill in, by key.
    fixed: HashMap<String, Prose>,
    /// What the locale calls each of a convention's words, where that differs.
    terms: HashMap<String, String>,
    /// The locale's language, as a BCP 47 tag.
    pub language: String,
    /// The path of the locale's file, for messages.
    path: String,
}

impl Phrases {
    /// Loads the phrases of the locale that `templates` has: all the words that figures and
    /// documents say, each under a key. A phrase may be a template for the Tera engine, which is
    /// compiled here.
    pub fn new(templates: &Templates) -> Result<Self, Diagnostic> {
        let LocaleStrings { path, mut strings } = templates.wording()?;

        // The entry that names the language is no phrase. It picks the rules for plurals. A locale
        // is laid over the English wording, so the entry is always there.
        let language =
            strings.remove(LANGUAGE_KEY).or_internal("the English wording names no language")?;
        let plural_rules = filters::plural_rules(&language).ok_or_else(|| {
            Diagnostic::error(format!("{path} names no language whose plurals are known"))
                .hint("under [locale], give a code such as language = \"de\" or \"pt-BR\"")
        })?;

        // Terms translate the words of a calling convention. Every Tera tag starts with a brace, so
        // a phrase without one is fixed, and need not be compiled.
        let mut terms = HashMap::default();
        let mut fixed = HashMap::default();
        let mut templated = Vec::new();
        for (key, text) in strings {
            if let Some(term) = key.strip_prefix(TERMS_PREFIX) {
                terms.insert(term.to_owned(), text);
            } else if text.contains('{') {
                templated.push((key, text));
            } else {
                fixed.insert(key, markup::parse(&text));
            }
        }

        let mut tera = phrase_engine(plural_rules);
        tera.add_raw_templates(templated)
            .map_err(|error| template_error(&error).note(format!("it is in {path}")))?;

        Ok(Self { tera, fixed, terms, language, path })
    }

    /// What the locale calls one of a convention's words.
    fn term<'a>(&'a self, word: &'a str) -> &'a str {
        self.terms.get(word).map_or(word, String::as_str)
    }
}

/// A Tera with the filters for phrases, and no templates yet.
fn phrase_engine(plural_rules: PluralRules) -> Tera {
    let mut tera = Tera::new();

    // Every name ends with the empty suffix, so the values in every phrase are protected.
    tera.autoescape_on([""]);
    tera.set_escape_fn(|text: &str, out: &mut dyn Write| {
        out.write_all(markup::protect(text).as_bytes())
    });

    tera.register_filter("list", filters::list);
    tera.register_filter("node", filters::node);
    tera.register_filter("nodes", filters::nodes);
    tera.register_filter("plural", move |count: f64, forms: Kwargs, _: &State<'_>| {
        filters::plural(&plural_rules, count, &forms)
    });

    tera
}
