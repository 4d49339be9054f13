//! `framewise figure`

use std::path::{Path, PathBuf};

use super::files::{Batch, Inputs};
use super::flags::{Flags, Suggesting, choice};
use super::load::{Program, is_standard_input};
use super::report::{Outcome, print};
use crate::figure::{Kind, Style, paint};
use crate::render::{Format, Renderer};
use crate::settings::{Access, Choice, Settings};
use crate::source::{Diagnostic, list};
use crate::trace::moment::{Moments, find};
use crate::trace::{Header, Recording, RoutineId};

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
    /// The moment [default: deepest; for tree, display and output, the whole run]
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
    /// The routine that a frame, names, scopes or source figure is about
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
        let kind: Kind = choice(&self.kind, "a kind of figure")?;
        let mut settings = self.flags.settings(&self.program)?;
        if kind == Kind::Display
            && settings.given("access").is_none()
            && settings.given("scope").is_none()
        {
            settings.inherit();
            settings.set("access", Access::Display.name())?;
        }
        let at = self.at.as_deref().map(str::parse::<Moments>).transpose()?;
        let is_series = at.as_ref().is_some_and(Moments::is_series);
        let output = self.output.as_deref().filter(|path| !is_standard_input(path));
        let format = self.format(output.filter(|_| !is_series))?;
        self.check_options(kind)?;
        if is_series && format == Format::Svg && output.is_none() {
            return Err(Diagnostic::usage("several figures cannot go to standard output")
                .hint("give -o a folder for them")
                .into());
        }
        if let Some(file) = output.filter(|path| {
            is_series && !path.is_dir() && extension(path).is_some_and(|e| Format::parse(e).is_ok())
        }) {
            let message = format!(
                "these moments give several figures, so -o names a folder, not {}",
                file.display()
            );
            return Err(Diagnostic::usage(message)
                .hint("leave the extension off, and give --format if you want no SVG")
                .into());
        }
        let templates = super::templates::load(&settings)?;
        let renderer = Renderer::new(&templates)?;
        let texts = match &self.vary {
            Some(vary) => vec![super::compare::draw(
                &self.program,
                vary,
                self.among.as_deref(),
                format,
                &settings,
                &templates,
                &renderer,
            )?],
            None => {
                let program = Program::open(&self.program, &settings, &templates)?;
                program.conclude(self.draw(kind, &program, at, format, &settings, &renderer))?
            }
        };

        let Some(output) = output else {
            return print(|out| out.write_all(texts.join("\n").as_bytes()));
        };
        let inputs = Inputs::new([&self.program], &settings);
        let mut batch = Batch::new(&inputs);
        let digits = texts.len().to_string().len().max(3);
        for (text, number) in texts.iter().zip(1..) {
            match is_series {
                true => batch.add_figure(
                    &output.join(format!("{}-{number:0digits$}.{}", kind.name(), format.name())),
                    text,
                )?,
                false => batch.add(output, text)?,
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

    fn check_options(&self, kind: Kind) -> Result<(), Diagnostic> {
        let refuse = |flag: &str, hint: &str| {
            Err(Diagnostic::usage(format!("a {} figure takes no --{flag}", kind.name())).hint(hint))
        };
        if self.name.is_some() && kind != Kind::Lookup {
            return refuse("name", "`figure lookup` draws how a name is reached");
        }
        if self.vary.is_some() && kind != Kind::Compare {
            return refuse("vary", "`figure compare` sets several runs side by side");
        }
        if self.at.is_some() && kind == Kind::Compare {
            return refuse("at", "it finds the moment at which the runs part");
        }
        if self.routine.is_some()
            && !matches!(kind, Kind::Frame | Kind::Names | Kind::Scopes | Kind::Source)
        {
            return refuse("routine", "choose a moment instead, as in --at 'enter P'");
        }
        Ok(())
    }

    fn draw(
        &self,
        kind: Kind,
        program: &Program,
        at: Option<Moments>,
        format: Format,
        settings: &Settings,
        renderer: &Renderer,
    ) -> Result<Vec<String>, Diagnostic> {
        let header = program.header();
        let writer = renderer.writer(header);
        let routine = self.routine.as_deref().map(|path| one_routine(header, path)).transpose()?;
        let style =
            Style { name: self.name.clone(), routine, ..Style::new(&writer, settings, header)? };
        let hits = match at.or_else(|| kind.default_moment(&style)) {
            Some(moments) => find(program, &moments, settings.limits.figures)?,
            None => Vec::new(),
        };
        let figures = paint(program, vec![kind.job(header, &style, &hits)?], |_| ())?;
        writer.finish()?;
        figures
            .iter()
            .flatten()
            .map(|figure| renderer.figure(figure, format, settings.theme))
            .collect()
    }
}

fn extension(path: &Path) -> Option<&str> {
    path.extension()?.to_str()
}

fn one_routine(header: &Header, path: &str) -> Result<RoutineId, Diagnostic> {
    match header.routines_named(path)?[..] {
        [routine] => Ok(routine),
        ref several => {
            Err(Diagnostic::usage(format!("several routines are called {path}")).hint(format!(
                "give {}",
                list(several.iter().map(|&routine| header.unique_name(routine)), "or")
            )))
        }
    }
}
