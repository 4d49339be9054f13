//! `framewise templates`: writes out the built-in templates.

use std::fs;
use std::path::PathBuf;

use super::files::{Batch, Inputs, WriteFlags, is_same_text};
use super::report::tell;
use crate::api::Error;
use crate::render::Templates;

/// Write the built-in templates to a folder, to edit and pass to --templates
///
/// A file that is there already is left as it is, unless you give --force.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  framewise templates mine\n  framewise notes quicksort.pas -o out --templates mine"
)]
pub struct TemplatesCommand {
    dir: PathBuf,
    #[command(flatten)]
    write: WriteFlags,
}

impl TemplatesCommand {
    pub fn execute(self) -> Result<(), Error> {
        let inputs = Inputs::none();
        let mut batch = Batch::new(&inputs, self.write);

        for (name, text) in Templates::BUILT_IN {
            let path = self.dir.join(name);
            match fs::read(&path) {
                Ok(existing) if is_same_text(&existing, text.as_bytes()) => {}
                // An edited template is in use, so it stays where a command will look for it.
                Ok(_) if !self.write.force => {
                    tell(&format!("kept {}, which differs from the built-in one", path.display()));
                }
                _ => batch.add(&path, text)?,
            }
        }

        Ok(batch.commit()?)
    }
}
