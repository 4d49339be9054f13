//! Reads the templates and the wording that settings name, and compiles each set of them once.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::read_shared_text;
use super::{Session, cannot};
use crate::render::{Renderer, Templates};
use crate::settings::{Convention, Locale, Settings};
use crate::source::{Diagnostic, Encoding, list};

/// The templates that some settings name, both as text and compiled.
pub struct TemplateSet {
    /// The compiler needs these for the conventions among them.
    pub texts: Templates,
    pub renderer: Renderer,
}

/// The settings that decide which templates are used.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct TemplateKey {
    overrides: Option<PathBuf>,
    locale: Locale,
    /// The name of the stated encoding, if there is a file that it could bear on.
    encoding: Option<&'static str>,
}

impl Session {
    /// The compiled templates for `settings`, from the cache if they are there.
    pub(super) fn template_set(
        &mut self,
        settings: &Settings,
    ) -> Result<Arc<TemplateSet>, Diagnostic> {
        let reads_files = settings.templates.is_some() || settings.locale.file().is_some();
        let key = TemplateKey {
            overrides: settings.templates.clone(),
            locale: settings.locale.clone(),
            encoding: settings.encoding.filter(|_| reads_files).map(Encoding::name),
        };
        if let Some(cached) = self.template_cache.get(&key) {
            return Ok(Arc::clone(cached));
        }

        let texts = self.read_templates(settings)?;
        let renderer = Renderer::new(&texts)?;
        let set = Arc::new(TemplateSet { texts, renderer });
        self.template_cache.insert(key, Arc::clone(&set));
        Ok(set)
    }

    /// The built-in templates, with the overrides that the settings name. Nothing is compiled.
    pub(super) fn read_templates(&mut self, settings: &Settings) -> Result<Templates, Diagnostic> {
        let locale_text = match settings.locale.file() {
            Some(path) => {
                let text = self.read_text(path, settings);
                Some(text.map_err(|error| cannot("read", path.display(), &error))?)
            }
            None => None,
        };
        let overrides = match &settings.templates {
            Some(folder) => self.read_overrides(folder, settings)?,
            None => BTreeMap::new(),
        };
        Ok(Templates::new(overrides, settings.locale.clone(), locale_text))
    }

    /// The text of each file in `folder` that has the name of a built-in template.
    fn read_overrides(
        &mut self,
        folder: &Path,
        settings: &Settings,
    ) -> Result<BTreeMap<&'static str, String>, Diagnostic> {
        self.files
            .check_folder(folder)
            .map_err(|error| cannot("read the templates in", folder.display(), &error))?;

        let mut overrides = BTreeMap::new();
        for name in template_names() {
            let path = folder.join(name);
            match self.read_text(&path, settings) {
                Ok(text) => {
                    overrides.insert(name, text);
                }
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                Err(error) => return Err(cannot("read", path.display(), &error)),
            }
        }

        if overrides.is_empty() {
            let warning = Diagnostic::warning(format!("{} holds no template", folder.display()))
                .hint(format!("it may hold {}", list(template_names(), "or")));
            self.warn_general(warning);
        }
        Ok(overrides)
    }

    /// Reads a locale or a template, and warns if its encoding had to be guessed.
    fn read_text(&mut self, path: &Path, settings: &Settings) -> io::Result<String> {
        let mut warnings = Vec::new();
        let text = read_shared_text(&*self.files, path, settings.encoding, &mut warnings)?;
        for warning in warnings {
            self.warn(warning);
        }
        Ok(text)
    }
}

fn template_names() -> impl Iterator<Item = &'static str> {
    Templates::BUILT_IN.iter().map(|(name, _text)| *name)
}

/// The files that `settings` may cause to be read. Some of them need not exist.
pub fn files_named_by(settings: &Settings) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    if let Some(folder) = &settings.templates {
        paths.extend(template_names().map(|name| folder.join(name)));
    }
    if let Some(path) = &settings.input_file {
        paths.push(path.clone());
    }
    if let Some(convention) = &settings.convention
        && Convention::is_file(convention)
    {
        paths.push(convention.into());
    }
    if let Some(path) = settings.locale.file() {
        paths.push(path.to_owned());
    }
    paths
}
