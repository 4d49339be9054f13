//! `framewise templates`, and reading a folder of overrides.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::{Batch, Inputs};
use super::report::{Outcome, cannot, tell};
use crate::render::{Renderer, Templates};
use crate::settings::{Locale, Settings};
use crate::source::{Diagnostic, decode, list};

/// Write the built-in templates to a folder, to edit and pass to --templates
///
/// A file that is there already is left as it is.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  framewise templates mine\n  framewise notes quicksort.pas -o out --templates mine"
)]
pub struct Export {
    dir: PathBuf,
}

impl Export {
    pub fn execute(self) -> Outcome {
        let inputs = Inputs::none();
        let mut batch = Batch::new(&inputs);
        for (name, text) in Templates::BUILT_IN {
            let path = self.dir.join(name);
            match std::fs::read(&path) {
                Ok(there) if there == text.as_bytes() => {}
                Ok(_) => {
                    tell(&format!("kept {}, which differs from the built-in one", path.display()))
                }
                Err(_) => batch.add(&path, text)?,
            }
        }
        Ok(batch.commit()?)
    }
}

/// The templates that some settings name, and the same compiled.
pub struct Press {
    pub templates: Templates,
    pub renderer: Renderer,
}

impl Press {
    pub fn new(settings: &Settings) -> Result<Self, Diagnostic> {
        let templates = load(settings)?;
        Ok(Self { renderer: Renderer::new(&templates)?, templates })
    }
}

/// Each folder of overrides is read and compiled once for each locale.
#[derive(Default)]
pub struct Presses(BTreeMap<(Option<PathBuf>, Locale), Arc<Press>>);

impl Presses {
    pub fn get(&mut self, settings: &Settings) -> Result<Arc<Press>, Diagnostic> {
        Ok(match self.0.entry((settings.templates.clone(), settings.locale.clone())) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => new.insert(Arc::new(Press::new(settings)?)).clone(),
        })
    }
}

/// Where a folder of overrides may have a file.
pub fn paths_in(folder: &Path) -> impl Iterator<Item = PathBuf> {
    Templates::BUILT_IN.iter().map(|(name, _)| folder.join(name))
}

/// The built-in templates, with the overrides that the settings name.
pub fn load(settings: &Settings) -> Result<Templates, Diagnostic> {
    let read =
        |path: &Path| std::fs::read(path).map_err(|error| cannot("read", path.display(), &error));
    let own_locale =
        settings.locale.file().map(read).transpose()?.map(|bytes| decode(&bytes, None).text);
    let overrides = settings.templates.as_deref().map(overrides_in).transpose()?;
    Ok(Templates::new(overrides.unwrap_or_default(), settings.locale.clone(), own_locale))
}

fn overrides_in(folder: &Path) -> Result<BTreeMap<&'static str, String>, Diagnostic> {
    std::fs::read_dir(folder)
        .map_err(|error| cannot("read the templates in", folder.display(), &error))?;
    let mut overrides = BTreeMap::new();
    for ((name, _), path) in Templates::BUILT_IN.iter().zip(paths_in(folder)) {
        match std::fs::read(&path) {
            Ok(bytes) => drop(overrides.insert(*name, decode(&bytes, None).text)),
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(cannot("read", path.display(), &error)),
        }
    }
    if overrides.is_empty() {
        let names = list(Templates::BUILT_IN.iter().map(|(name, _)| name), "or");
        let warning = Diagnostic::warning(format!("{} holds no template", folder.display()))
            .hint(format!("it may hold {names}"));
        tell(&warning.render(None, None));
    }
    Ok(overrides)
}
