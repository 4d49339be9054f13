//! `framewise figure`: draws one figure, or a series.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::files::{
    Batch, Inputs, NamedFormat, Series, WriteFlags, names_folder, write_named_file,
};
use super::flags::{DrawFlags, Suggesting};
use super::stems::stem;
use super::{disk, report};
use crate::api::{Error, FigureRequest, Outputs};
use crate::figure::Kind;
use crate::render::FigureFormat;
use crate::settings::Choice;
use crate::source::{Diagnostic, list};

/// Draw one figure, or one for each of several moments
#[derive(clap::Args)]
#[command(after_help = "Examples:
  framewise figure stack ledger.pas --at 'enter Post #2' -o stack.svg
  framewise figure lookup ledger.pas --name total --format txt
  framewise figure stack ledger.pas --at 'every enter, every return' -o frames")]
pub struct FigureCommand {
    /// What to draw
    #[arg(value_parser = Suggesting(Kind::NAMES))]
    kind: String,
    program: PathBuf,
    /// The moment [default: deepest; for heap, when that is fullest; for tree, display, output and code, the whole run]
    #[arg(long, value_name = "MOMENT")]
    at: Option<String>,
    /// The file to write, or a folder for it; with `every` or several moments, a folder [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// What to write [default: by the file's extension, else svg]
    #[arg(long, value_parser = Suggesting(FigureFormat::NAMES))]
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
    write: WriteFlags,
    #[command(flatten)]
    flags: DrawFlags,
}

/// Where the figures go.
#[derive(Clone, Copy)]
enum Destination<'d> {
    StandardOutput,
    File(&'d Path),
    /// A lone figure gets a file that is named after its program and its kind.
    FileIn(&'d Path),
    /// A series gets a numbered file for each figure.
    Folder(&'d Path),
}

impl FigureCommand {
    /// Runs `framewise figure`: draws what the arguments ask for, and prints it or writes it to the
    /// place that `-o` names.
    pub fn execute(self) -> Result<(), Error> {
        // What is wrong with the request or its settings is told before what is wrong with `-o`. So
        // they are checked here, and the adjusted settings are dropped, since drawing makes them
        // again.
        let request = self.request()?;
        request.check()?;
        let settings = self.flags.settings(&self.program)?;
        request.adjusted(settings.checked()?)?;

        // A request for several moments of the run gives a series of figures, so `-o` then names a
        // folder.
        let destination = match disk::output_file(self.output.as_deref()) {
            None => Destination::StandardOutput,
            Some(folder) if request.is_series() => Destination::Folder(folder),
            Some(folder) if names_folder(folder) => Destination::FileIn(folder),
            Some(file) => Destination::File(file),
        };
        let format = self.format(destination)?;
        match destination {
            Destination::StandardOutput => check_printable(&request, format)?,
            Destination::Folder(folder) => check_is_folder(folder)?,
            Destination::File(_) | Destination::FileIn(_) => {}
        }

        let request = request.format(format.name())?;
        let figures = disk::session().figures(&disk::input(&self.program), &request, &settings)?;

        let inputs = Inputs::new([&self.program], &settings);
        self.write_figures(figures, format, destination, &inputs)
    }

    /// Puts the figures at their destination. Unless that is for a series, there is only one.
    fn write_figures(
        &self,
        figures: Outputs,
        format: FigureFormat,
        destination: Destination<'_>,
        inputs: &Inputs,
    ) -> Result<(), Error> {
        let stem = stem(&self.program);
        let kind = Kind::parse_argument(&self.kind, "a kind of figure")?.name().to_owned();

        match destination {
            Destination::StandardOutput => print_figures(figures)?,
            Destination::File(file) => {
                let format = named_format(format);
                for figure in figures {
                    write_named_file(file, format, figure?.bytes(), inputs, self.write)?;
                }
            }
            Destination::FileIn(folder) => {
                let file = folder.join(format!("{stem}-{kind}.{}", format.name()));
                let mut batch = Batch::new(inputs, self.write).recorded_in(folder);
                for figure in figures {
                    batch.add_figure(&file, figure?.bytes())?;
                }
                batch.commit()?;
            }
            Destination::Folder(folder) => {
                let series = Series::Figure { stem, kind, format: format.name().to_owned() };
                let mut batch = Batch::new(inputs, self.write).replacing(folder, series);
                for figure in figures {
                    let figure = figure?;
                    batch.add_figure(&folder.join(figure.path()), figure.bytes())?;
                }
                batch.commit()?;
            }
        }
        Ok(())
    }

    fn request(&self) -> Result<FigureRequest, Error> {
        let mut request = FigureRequest::new(&self.kind)?;
        if let Some(moments) = &self.at {
            request = request.at(moments)?;
        }
        if let Some(variable) = &self.name {
            request = request.name(variable);
        }
        if let Some(routine) = &self.routine {
            request = request.routine(routine);
        }
        if let Some(settings) = &self.vary {
            request = request.vary(settings);
        }
        if let Some(values) = &self.among {
            request = request.among(values);
        }
        Ok(request)
    }

    /// The format by `--format`, else by the extension of the output file, else SVG.
    fn format(&self, destination: Destination<'_>) -> Result<FigureFormat, Diagnostic> {
        if let Some(word) = &self.format {
            return FigureFormat::parse_argument(word, "a format");
        }

        if let Destination::File(file) = destination
            && let Some(extension) = extension(file)
        {
            return FigureFormat::parse(extension).map_err(|_| {
                Diagnostic::usage(format!("a figure cannot be written as .{extension}"))
                    .hint(format!("use {}", list(FigureFormat::NAMES, "or")))
            });
        }
        Ok(FigureFormat::Svg)
    }
}

fn named_format(format: FigureFormat) -> NamedFormat {
    match format {
        FigureFormat::Svg => NamedFormat::Svg,
        FigureFormat::Png => NamedFormat::Png,
        FigureFormat::Pdf => NamedFormat::Pdf,
        FigureFormat::Tikz | FigureFormat::Markdown | FigureFormat::Text => NamedFormat::Text,
    }
}

/// Refuses figures that would be of no use on standard output.
fn check_printable(request: &FigureRequest, format: FigureFormat) -> Result<(), Diagnostic> {
    let is_binary = matches!(format, FigureFormat::Png | FigureFormat::Pdf);
    let can_be_joined = !is_binary && format != FigureFormat::Svg;

    if request.is_series() && !can_be_joined {
        return Err(Diagnostic::usage("several figures cannot go to standard output")
            .hint("give -o a folder for them"));
    }
    if is_binary && io::stdout().is_terminal() {
        let message = format!("a .{} file cannot be shown in a terminal", format.name());
        return Err(Diagnostic::usage(message).hint("give -o a file"));
    }
    Ok(())
}

/// Refuses to make a folder with a name such as `stack.svg`, which was surely meant for a file.
fn check_is_folder(path: &Path) -> Result<(), Diagnostic> {
    let has_figure_extension =
        extension(path).is_some_and(|word| FigureFormat::parse(word).is_ok());
    if names_folder(path) || !has_figure_extension {
        return Ok(());
    }

    let message =
        format!("these moments give several figures, so -o names a folder, not {}", path.display());
    Err(Diagnostic::usage(message)
        .hint("leave the extension off, and give --format if you want no SVG"))
}

/// Prints the figures with a blank line between them, or nothing if any of them fails.
fn print_figures(figures: Outputs) -> Result<(), Error> {
    let mut contents = Vec::new();
    for figure in figures {
        contents.push(figure?.into_bytes());
    }
    report::print(|out| out.write_all(&contents.join(&b'\n')))
}

fn extension(path: &Path) -> Option<&str> {
    path.extension()?.to_str()
}
