//! The built-in templates, and a user's overrides of them.

use std::collections::BTreeMap;

use super::wording::TERMS_PREFIX;
use crate::settings::{Convention, Language, Locale, Settings};
use crate::source::Diagnostic;

/// Pairs each path under `templates/` with its text.
macro_rules! embed {
    ($($path:literal),+ $(,)?) => { &[$(($path, include_str!(concat!("../../templates/", $path)))),+] };
}

const ENGLISH_WORDING: &str = "wording/en.toml";
/// The key under which a wording file names its language.
pub(super) const LANGUAGE_KEY: &str = "locale.language";

/// The contents of a TOML file of tables of strings, by `table.key`.
pub(super) type PhraseTable = BTreeMap<String, String>;

/// The phrases of the chosen locale, not yet compiled.
pub(super) struct LocaleStrings {
    /// The path of the locale's file, for messages.
    pub path: String,
    /// Every phrase. English ones stand in for any that the locale lacks.
    pub strings: PhraseTable,
}

/// The text of every template, as far as the user has chosen it. The default is the built-in set.
#[derive(Default)]
pub struct Templates {
    /// The user's text for some of the built-in templates, by path.
    overrides: BTreeMap<&'static str, String>,
    locale: Locale,
    /// The text of the locale's file, if it is the lecturer's own.
    custom_locale: Option<String>,
}

impl Templates {
    /// The path and the text of each built-in template.
    pub const BUILT_IN: &[(&str, &str)] = embed![
        "figure.svg",
        "figure.md",
        "figure.txt",
        "figure.tex",
        "figure.html",
        "player.html",
        "assets.html",
        "deck.html",
        "page.html",
        "page.tex",
        "exam.html",
        "moodle.xml",
        "notes.md",
        "themes.toml",
        "wording/en.toml",
        "wording/pl.toml",
        "conventions/dragon.toml",
        "conventions/sebesta.toml",
        "conventions/bansal.toml",
        "conventions/x86.toml",
        "conventions/pm0.toml",
        "conventions/wirth.toml",
        "conventions/fortran.toml",
    ];

    /// `overrides` has the user's text for some of the built-in paths. `custom_locale` is the text
    /// of the file that `locale` names, if it names one.
    pub fn new(
        overrides: BTreeMap<&'static str, String>,
        locale: Locale,
        custom_locale: Option<String>,
    ) -> Self {
        Self { overrides, locale, custom_locale }
    }

    fn built_in(path: &str) -> Option<&'static str> {
        Self::BUILT_IN.iter().find(|(name, _)| *name == path).map(|(_, text)| *text)
    }

    fn overridden(&self, path: &str) -> Option<&str> {
        self.overrides.get(path).map(String::as_str)
    }

    /// Whether the user's text for `path` differs from the built-in one.
    pub(super) fn is_changed(&self, path: &str) -> bool {
        self.overridden(path).is_some_and(|text| Some(text) != Self::built_in(path))
    }

    /// The name and the text of each Tera template.
    pub(super) fn pages(&self) -> impl Iterator<Item = (&str, &str)> {
        Self::BUILT_IN
            .iter()
            .filter(|(path, _)| !path.ends_with(".toml"))
            .map(|&(path, built_in)| (path, self.overridden(path).unwrap_or(built_in)))
    }

    /// Reads a TOML file of tables of strings. An override need hold only what it changes.
    pub(super) fn strings(&self, path: &str) -> Result<PhraseTable, Diagnostic> {
        let mut strings = PhraseTable::new();
        self.merge_template(&mut strings, path)?;
        Ok(strings)
    }

    /// Changes `strings` by the built-in file at `path`, and then by the user's override of it.
    fn merge_template(&self, strings: &mut PhraseTable, path: &str) -> Result<(), Diagnostic> {
        if let Some(text) = Self::built_in(path) {
            merge(strings, path, text)?;
        }
        if let Some(text) = self.overridden(path) {
            merge(strings, path, text)?;
        }
        Ok(())
    }

    /// The phrases of the locale, laid over the English ones.
    pub(super) fn wording(&self) -> Result<LocaleStrings, Diagnostic> {
        let path = match &self.locale {
            Locale::BuiltIn(name) => format!("wording/{name}.toml"),
            Locale::File(path) => path.display().to_string(),
        };

        let mut strings = self.strings(ENGLISH_WORDING)?;
        if let Some(text) = &self.custom_locale {
            // English rules would give another language wrong plurals, so a file that uses plurals
            // must name its own language.
            if text.contains("plural(") {
                strings.insert(LANGUAGE_KEY.into(), String::new());
            }
            merge(&mut strings, &path, text)?;
        } else if path != ENGLISH_WORDING {
            self.merge_template(&mut strings, &path)?;
        }

        Ok(LocaleStrings { path, strings })
    }

    /// The convention for a program in `language`, with the settings' changes to it. `custom` is
    /// the text of the lecturer's own file, if the settings name one.
    pub fn convention(
        &self,
        settings: &Settings,
        language: Language,
        custom: Option<&str>,
    ) -> Result<Convention, Diagnostic> {
        if let Some(name) = settings.convention.as_deref() {
            let chosen = match custom {
                Some(text) => Convention::parse(name, text)?,
                None => self.built_in_convention(name)?,
            };
            if settings.accepts(&chosen, language)? {
                return Ok(settings.adjusted(chosen, language));
            }
        }

        let default = self.built_in_convention(settings.default_convention(language)?)?;
        Ok(settings.adjusted(default, language))
    }

    /// One of the built-in conventions, or the user's override of it.
    fn built_in_convention(&self, name: &str) -> Result<Convention, Diagnostic> {
        let path = format!("conventions/{name}.toml");
        let Some(text) = self.overridden(&path).or(Self::built_in(&path)) else {
            return Err(Diagnostic::internal(format!("there is no template {path}")));
        };
        Convention::parse(&path, text)
    }
}

/// Changes `strings` by `text`, which is the file at `path`.
fn merge(strings: &mut PhraseTable, path: &str, text: &str) -> Result<(), Diagnostic> {
    let tables: BTreeMap<String, PhraseTable> = toml::from_str(text).map_err(|error| {
        Diagnostic::error(format!("the template {path} cannot be read"))
            .note(error.to_string().trim_end())
            .hint("it must hold [tables] of key = \"text\"")
    })?;

    // The first file defines the keys. A new key in a later one is a misspelling, unless it is a term.
    let defines_keys = strings.is_empty();
    for (table, entries) in tables {
        for (key, value) in entries {
            let key = format!("{table}.{key}");
            if !defines_keys && !strings.contains_key(&key) && !key.starts_with(TERMS_PREFIX) {
                return Err(unknown_key(strings, path, &key));
            }
            strings.insert(key, value);
        }
    }

    Ok(())
}

fn unknown_key(known: &PhraseTable, path: &str, key: &str) -> Diagnostic {
    Diagnostic::error(format!("the template {path} sets {key}, which nothing uses"))
        .hint("`framewise templates DIR` writes the built-in file, with every key")
        .suggest(key, known.keys().map(String::as_str))
}
