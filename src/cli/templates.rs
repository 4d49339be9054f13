//! `framewise templates`: writes out the built-in templates.

use std::fs;
use std::path::PathBuf;

use super::files::{Batch, Inputs};
use super::report::tell;
use crate::api::Error;
use crate::render::Templates;

/// Write the built-in templates to a folder, to edit and pass to --templates
///
/// A file that is there already is left as it is.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  framewise templates mine\n  framewise notes quicksort.pas -o out --templates mine"
)]
pub struct TemplatesCommand {
    dir: PathBuf,
}

impl TemplatesCommand {
    pub fn execute(self) -> Result<(), Error> {
        let inputs = Inputs::none();
        let mut batch = Batch::new(&inputs);

        for (name, text) in Templates::BUILT_IN {
            let path = self.dir.join(name);
            match fs::read(&path) {
                Ok(existing) if existing == text.as_bytes() => {}
                Ok(_) => {
                    tell(&format!("kept {}, which differs from the built-in one", path.display()));
                }
                Err(_) => batch.add(&path, text)?,
            }
        }

        Ok(batch.commit()?)
    }
}
