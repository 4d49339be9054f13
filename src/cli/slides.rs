//! `framewise slides`: makes a deck.

use std::path::PathBuf;

use super::files::{
    Batch, Inputs, NamedFormat, Series, WriteFlags, names_folder, write_named_file,
};
use super::flags::DrawFlags;
use super::stems::stem;
use super::{check_moments, disk};
use crate::api::Error;
use crate::source::Diagnostic;

/// The format of a deck that is a folder with a file for each slide.
const FOLDER_FORMAT: &str = "svg";

/// Make a 16:9 deck: one HTML file, one PDF, or a folder of numbered SVG files
#[derive(clap::Args)]
#[command(after_help = "Examples:
  framewise slides ledger.pas -o deck.html
  framewise slides ledger.pas -o deck.pdf --each call
  framewise slides ledger.pas -o slides --at 'every enter Post'")]
pub struct SlidesCommand {
    program: PathBuf,
    /// A .html or .pdf file, or a folder
    #[arg(short, long, value_name = "FILE|DIR")]
    output: PathBuf,
    /// The moments to show; with --each instruction, the first and the last [default: as --each says]
    #[arg(long, value_name = "MOMENTS")]
    at: Option<String>,
    #[command(flatten)]
    write: WriteFlags,
    #[command(flatten)]
    flags: DrawFlags,
}

impl SlidesCommand {
    pub fn execute(self) -> Result<(), Error> {
        let settings = self.flags.settings(&self.program)?;
        let at = self.at.as_deref();
        check_moments(at)?;
        let format = self.format()?;

        let files = disk::session().slides(&disk::input(&self.program), at, format, &settings)?;

        let inputs = Inputs::new([&self.program], &settings);
        if format != FOLDER_FORMAT {
            // Such a deck is only one file.
            let format = if format == "pdf" { NamedFormat::Pdf } else { NamedFormat::HtmlDeck };
            for deck in files {
                write_named_file(&self.output, format, deck?.bytes(), &inputs, self.write)?;
            }
            return Ok(());
        }

        let series = Series::Slides { stem: stem(&self.program) };
        let mut batch = Batch::new(&inputs, self.write).replacing(&self.output, series);
        for slide in files {
            let slide = slide?;
            batch.add_figure(&self.output.join(slide.path()), slide.bytes())?;
        }
        Ok(batch.commit()?)
    }

    /// The format that the output's name asks for.
    fn format(&self) -> Result<&'static str, Diagnostic> {
        let extension = match self.output.extension() {
            Some(extension) if !names_folder(&self.output) => {
                extension.to_string_lossy().to_lowercase()
            }
            _ => return Ok(FOLDER_FORMAT),
        };

        match extension.as_str() {
            "html" | "htm" => Ok("html"),
            "pdf" => Ok("pdf"),
            "svg" | "png" | "tex" | "md" | "txt" | "ppt" | "pptx" | "odp" => {
                let message = format!("a deck cannot be written as one .{extension} file");
                Err(Diagnostic::usage(message)
                    .hint("give -o a .html or a .pdf file, or a folder for SVG files"))
            }
            // A folder's name may have a dot in it, as `week.3` does.
            _ => Ok(FOLDER_FORMAT),
        }
    }
}
