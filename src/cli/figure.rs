//! `framewise figure`

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use super::files::{Batch, Inputs, numbered};
use super::flags::{Flags, Suggesting, choice};
use super::load::{Program, is_standard_input};
use super::report::{Outcome, print, tell};
use super::templates::Press;
use crate::document::Request;
use crate::figure::Kind;
use crate::render::Format;
use crate::settings::{Choice, Settings, Variation};
use crate::source::{Diagnostic, list};

/// Draw one figure, or one for each of several moments
#[derive(clap::Args)]
#[command(after_help = "Examples:
  framewise figure stack ledger.pas --at 'enter Post #2' -o stack.svg
  framewise figure lookup ledger.pas --name total --format txt
  framewise figure stack ledger.pas --at 'every enter, every return' -o frames")]
pub struct Figure {
    /// What to draw
    #[arg(value_parser = Suggesting(Kind::NAMES))]
    kind: String,
    program: PathBuf,
    /// The moment [default: deepest; for tree, display, output and code, the whole run]
    #[arg(long, value_name = "MOMENT")]
    at: Option<String>,
    /// The file to write; with `every` or several moments, a folder [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// What to write [default: by the file's extension, else svg]
    #[arg(long, value_parser = Suggesting(Format::NAMES))]
    format: Option<String>,
    /// The variable that a lookup is for [default: the furthest that the routine uses]
    #[arg(long, value_name = "VARIABLE")]
    name: Option<String>,
    /// The routine that a frame, names, scopes, source, code or flow figure is about
    #[arg(long)]
    routine: Option<String>,
    /// For compare: the setting to vary, or two for a grid, as in scope,pass
    #[arg(long, value_name = "SETTINGS")]
    vary: Option<String>,
    /// For compare: the values to try [default: all]
    #[arg(long, value_name = "VALUES", requires = "vary")]
    among: Option<String>,
    #[command(flatten)]
    flags: Flags<true>,
}

impl Figure {
    pub fn execute(self) -> Outcome {
        let request = Request {
            kind: choice(&self.kind, "a kind of figure")?,
            at: self.at.as_deref().map(str::parse).transpose()?,
            name: self.name.clone(),
            routine: self.routine.clone(),
            vary: self.vary.clone(),
            among: self.among.clone(),
        };
        request.check()?;
        let mut settings = self.flags.settings(&self.program)?;
        request.adjust(&mut settings)?;
        let output = self.output.as_deref().filter(|path| !is_standard_input(path));
        let format = self.format(output.filter(|_| !request.is_series()))?;
        check_destination(output, format, request.is_series())?;
        let press = Press::new(&settings)?;
        let open = |settings: &Settings| Program::open(&self.program, settings, &press.templates);
        let figures = match &request.vary {
            Some(vary) => {
                let variations = Variation::all(&settings, vary, request.among.as_deref())?;
                vec![super::compare::draw(&open, &variations, &settings, &press)?]
            }
            None => {
                let program = open(&settings)?;
                program.conclude(request.draw(&program, &settings, &press.renderer))?
            }
        };
        let warning = figures.iter().find_map(|figure| format.missing_glyphs(&figure.scene));
        warning.into_iter().for_each(|warning| tell(&warning.render(None, None)));
        let files = figures.iter().map(|figure| press.renderer.figure(figure, format, &settings));

        let Some(output) = output else {
            let files: Vec<Vec<u8>> = files.collect::<Result<_, _>>()?;
            return print(|out| out.write_all(&files.join(&b'\n')));
        };
        let inputs = Inputs::new([&self.program], &settings);
        let mut batch = Batch::new(&inputs);
        for (bytes, name) in files.zip(numbered(request.kind.name(), figures.len(), format.name()))
        {
            match request.is_series() {
                true => batch.add_figure(&output.join(name), bytes?)?,
                false => batch.add(output, bytes?)?,
            }
        }
        Ok(batch.commit()?)
    }

    fn format(&self, file: Option<&Path>) -> Result<Format, Diagnostic> {
        match (&self.format, file.and_then(extension)) {
            (Some(word), _) => choice(word, "a format"),
            (None, Some(extension)) => Format::parse(extension).map_err(|_| {
                Diagnostic::usage(format!("a figure cannot be written as .{extension}"))
                    .hint(format!("use {}", list(Format::NAMES, "or")))
            }),
            (None, None) => Ok(Format::Svg),
        }
    }
}

fn check_destination(
    output: Option<&Path>,
    format: Format,
    is_series: bool,
) -> Result<(), Diagnostic> {
    let is_binary = matches!(format, Format::Png | Format::Pdf);
    let is_file =
        |path: &Path| !path.is_dir() && extension(path).is_some_and(|e| Format::parse(e).is_ok());
    match output {
        None if is_series && (is_binary || format == Format::Svg) => {
            Err(Diagnostic::usage("several figures cannot go to standard output")
                .hint("give -o a folder for them"))
        }
        None if is_binary && std::io::stdout().is_terminal() => Err(Diagnostic::usage(format!(
            "a .{} file cannot be shown in a terminal",
            format.name()
        ))
        .hint("give -o a file")),
        Some(file) if is_series && is_file(file) => {
            let message = format!(
                "these moments give several figures, so -o names a folder, not {}",
                file.display()
            );
            Err(Diagnostic::usage(message)
                .hint("leave the extension off, and give --format if you want no SVG"))
        }
        _ => Ok(()),
    }
}

fn extension(path: &Path) -> Option<&str> {
    path.extension()?.to_str()
}
