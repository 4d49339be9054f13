//! The built-in templates, and a user's overrides of them.

use std::collections::BTreeMap;

use crate::settings::{Convention, Globals, Language, Machine, Settings};
use crate::source::Diagnostic;

/// Pairs each path under `templates/` with its text.
macro_rules! embed {
    ($($path:literal),+ $(,)?) => { &[$(($path, include_str!(concat!("../../templates/", $path)))),+] };
}

#[derive(Default)]
pub struct Templates {
    /// By path.
    overrides: BTreeMap<&'static str, String>,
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
        "conventions/dragon.toml",
        "conventions/sebesta.toml",
        "conventions/bansal.toml",
        "conventions/x86.toml",
        "conventions/pm0.toml",
        "conventions/wirth.toml",
        "conventions/fortran.toml",
    ];

    /// `overrides` has the user's text for some of the built-in paths.
    pub fn new(overrides: BTreeMap<&'static str, String>) -> Self {
        Self { overrides }
    }

    /// The built-in text of `path`, then the user's. A TOML file is merged key by key, so that an
    /// override need hold only what it changes.
    pub(super) fn layers(&self, path: &str) -> impl Iterator<Item = &str> {
        let built_in = Self::BUILT_IN.iter().find(|(name, _)| *name == path).map(|(_, text)| *text);
        built_in.into_iter().chain(self.overrides.get(path).map(String::as_str))
    }

    fn text(&self, path: &str) -> &str {
        self.layers(path).last().unwrap_or_default()
    }

    /// The Tera templates, by name.
    pub(super) fn pages(&self) -> impl Iterator<Item = (&str, &str)> {
        Self::BUILT_IN
            .iter()
            .filter(|(path, _)| !path.ends_with(".toml"))
            .map(|(path, _)| (*path, self.text(path)))
    }

    /// A TOML file of tables of strings, as `table.key` and value.
    pub(super) fn strings(&self, path: &str) -> Result<BTreeMap<String, String>, Diagnostic> {
        let mut merged: BTreeMap<String, String> = BTreeMap::new();
        for (layer, text) in self.layers(path).enumerate() {
            let tables: BTreeMap<String, BTreeMap<String, String>> =
                toml::from_str(text).map_err(|error| {
                    Diagnostic::error(format!("the template {path} cannot be read"))
                        .note(error.to_string().trim_end())
                        .hint("it must hold [tables] of key = \"text\"")
                })?;
            for (table, entries) in tables {
                for (key, value) in entries {
                    let key = format!("{table}.{key}");
                    if layer > 0 && !merged.contains_key(&key) {
                        return Err(Diagnostic::error(format!(
                            "the template {path} sets {key}, which nothing uses"
                        ))
                        .hint("`framewise templates DIR` writes the built-in file, with every key")
                        .suggest(&key, merged.keys().map(String::as_str)));
                    }
                    merged.insert(key, value);
                }
            }
        }
        Ok(merged)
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
        let has_globals = convention.machine == Machine::Abstract && language != Language::Fortran;
        Ok(Convention {
            globals: if has_globals {
                settings.globals.unwrap_or(convention.globals)
            } else {
                Globals::Frame
            },
            first_depth: settings.first_depth.unwrap_or(convention.first_depth),
            ..convention
        })
    }
}
