//! `framewise slides`

use std::path::PathBuf;

use super::files::{Batch, Inputs, numbered};
use super::flags::Flags;
use super::load::Program;
use super::report::{Outcome, tell};
use super::templates::Press;
use crate::document::deck::Deck;
use crate::render::Format;
use crate::source::Diagnostic;
use crate::trace::moment::Moments;

/// Make a 16:9 deck: one HTML file, one PDF, or a folder of numbered SVG files
#[derive(clap::Args)]
#[command(after_help = "Examples:
  framewise slides ledger.pas -o deck.html
  framewise slides ledger.pas -o deck.pdf --each call
  framewise slides ledger.pas -o slides --at 'every enter Post'")]
pub struct Slides {
    program: PathBuf,
    /// A .html or .pdf file, or a folder
    #[arg(short, long, value_name = "FILE|DIR")]
    output: PathBuf,
    /// The moments to show; with --each instruction, the first and the last [default: as --each says]
    #[arg(long, value_name = "MOMENTS")]
    at: Option<String>,
    #[command(flatten)]
    flags: Flags<true>,
}

impl Slides {
    pub fn execute(self) -> Outcome {
        let settings = self.flags.settings(&self.program)?;
        let at = self.at.as_deref().map(str::parse::<Moments>).transpose()?;
        let extension = self
            .output
            .extension()
            .filter(|_| !self.output.is_dir())
            .map(|extension| extension.to_string_lossy().to_lowercase());
        if let Some(other @ ("svg" | "png" | "tex" | "md" | "txt" | "ppt" | "pptx" | "odp")) =
            extension.as_deref()
        {
            let error = Diagnostic::usage(format!("a deck cannot be written as one .{other} file"));
            return Err(error
                .hint("give -o a .html or a .pdf file, or a folder for SVG files")
                .into());
        }
        let Press { templates, renderer } = &Press::new(&settings)?;
        let program = Program::open(&self.program, &settings, templates)?;
        let deck = program.conclude(Deck::new(
            &program,
            at.as_ref(),
            settings.each.unwrap_or_default(),
            &settings,
            renderer,
        ))?;
        let inputs = Inputs::new([&self.program], &settings);
        let mut batch = Batch::new(&inputs);
        match extension.as_deref() {
            Some("html" | "htm") => batch.add(&self.output, deck.html(&settings, renderer)?)?,
            Some("pdf") => {
                let warning =
                    deck.slides.iter().find_map(|slide| Format::Pdf.missing_glyphs(slide));
                warning.into_iter().for_each(|warning| tell(&warning.render(None, None)));
                batch
                    .add(&self.output, renderer.pdf(&deck.slides, &deck.title, settings.theme)?)?;
            }
            _ => {
                for (slide, name) in
                    deck.slides.iter().zip(numbered("slide", deck.slides.len(), "svg"))
                {
                    batch.add_figure(
                        &self.output.join(name),
                        renderer.svg(slide, settings.theme)?,
                    )?;
                }
            }
        }
        Ok(batch.commit()?)
    }
}
