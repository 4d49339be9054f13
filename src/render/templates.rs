//! The built-in templates, and a user's overrides of them.

use std::collections::BTreeMap;

use crate::settings::{Convention, Language, Locale, Settings};
use crate::source::Diagnostic;

/// Pairs each path under `templates/` with its text.
macro_rules! embed {
    ($($path:literal),+ $(,)?) => { &[$(($path, include_str!(concat!("../../templates/", $path)))),+] };
}

type Strings = BTreeMap<String, String>;

#[derive(Default)]
pub struct Templates {
    /// By path.
    overrides: BTreeMap<&'static str, String>,
    locale: Locale,
    /// The text of the locale's file, if it is the lecturer's own.
    own_locale: Option<String>,
}

impl Templates {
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

    /// `overrides` has the user's text for some of the built-in paths.
    pub fn new(
        overrides: BTreeMap<&'static str, String>,
        locale: Locale,
        own_locale: Option<String>,
    ) -> Self {
        Self { overrides, locale, own_locale }
    }

    /// The built-in text of `path`, then the user's.
    pub(super) fn layers(&self, path: &str) -> impl Iterator<Item = &str> {
        let built_in = Self::BUILT_IN.iter().find(|(name, _)| *name == path).map(|(_, text)| *text);
        built_in.into_iter().chain(self.overrides.get(path).map(String::as_str))
    }

    fn text(&self, path: &str) -> &str {
        self.layers(path).last().unwrap_or_default()
    }

    pub(super) fn is_changed(&self, path: &str) -> bool {
        self.layers(path).next() != Some(self.text(path))
    }

    /// The Tera templates, by name.
    pub(super) fn pages(&self) -> impl Iterator<Item = (&str, &str)> {
        Self::BUILT_IN
            .iter()
            .filter(|(path, _)| !path.ends_with(".toml"))
            .map(|(path, _)| (*path, self.text(path)))
    }

    /// A TOML file of tables of strings, as `table.key` and value. An override need hold only what it changes.
    pub(super) fn strings(&self, path: &str) -> Result<Strings, Diagnostic> {
        self.layers(path).try_fold(Strings::new(), |so_far, text| merged(so_far, path, text))
    }

    /// The name of the locale's file, and its phrases; English ones stand in for any that it lacks.
    pub(super) fn wording(&self) -> Result<(String, Strings), Diagnostic> {
        const ENGLISH: &str = "wording/en.toml";
        let path = match &self.locale {
            Locale::BuiltIn(name) => format!("wording/{name}.toml"),
            Locale::File(path) => path.display().to_string(),
        };
        let built_in = self.layers(&path).filter(|_| self.own_locale.is_none() && path != ENGLISH);
        let mut english = self.strings(ENGLISH)?;
        // English rules would give another language wrong plurals.
        if self.own_locale.as_ref().is_some_and(|text| text.contains("plural(")) {
            english.insert("locale.language".into(), String::new());
        }
        let mut own = built_in.chain(self.own_locale.as_deref());
        let strings = own.try_fold(english, |so_far, text| merged(so_far, &path, text))?;
        Ok((path.clone(), strings))
    }

    /// The convention for a program in `language`, with the settings' changes to it. `own` is the
    /// text of the lecturer's own file, if the settings name one.
    pub fn convention(
        &self,
        settings: &Settings,
        language: Language,
        own: Option<&str>,
    ) -> Result<Convention, Diagnostic> {
        let built_in = |name: &str| {
            let path = format!("conventions/{name}.toml");
            Convention::parse(&path, self.text(&path))
        };
        let given = settings
            .convention
            .as_deref()
            .map(|name| own.map_or_else(|| built_in(name), |text| Convention::parse(name, text)));
        let convention = match given.transpose()? {
            Some(given) if settings.accepts(&given, language)? => given,
            _ => built_in(settings.default_convention(language)?)?,
        };
        Ok(settings.adjusted(convention, language))
    }
}

/// `strings`, changed by the file at `path`. Unless there are none yet, it can add no keys but terms.
fn merged(mut strings: Strings, path: &str, text: &str) -> Result<Strings, Diagnostic> {
    let tables: BTreeMap<String, Strings> = toml::from_str(text).map_err(|error| {
        Diagnostic::error(format!("the template {path} cannot be read"))
            .note(error.to_string().trim_end())
            .hint("it must hold [tables] of key = \"text\"")
    })?;
    let is_first = strings.is_empty();
    for (table, entries) in tables {
        for (key, value) in entries {
            let key = format!("{table}.{key}");
            if !is_first && !strings.contains_key(&key) && !key.starts_with(super::wording::TERMS) {
                return Err(Diagnostic::error(format!(
                    "the template {path} sets {key}, which nothing uses"
                ))
                .hint("`framewise templates DIR` writes the built-in file, with every key")
                .suggest(&key, strings.keys().map(String::as_str)));
            }
            strings.insert(key, value);
        }
    }
    Ok(strings)
}
