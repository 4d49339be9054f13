//! A figure that is asked for, on a command line or in a block.

use crate::figure::{Figure, Kind, Style, paint};
use crate::render::Renderer;
use crate::settings::{Access, Choice, Settings};
use crate::source::{Diagnostic, list};
use crate::trace::moment::{Moments, find};
use crate::trace::{Header, Recording, RoutineId};

#[derive(Clone, Default)]
pub struct Request {
    pub kind: Kind,
    pub at: Option<Moments>,
    pub name: Option<String>,
    pub routine: Option<String>,
    pub vary: Option<String>,
    pub among: Option<String>,
}

impl Request {
    /// Refuses what this kind has no use for.
    pub fn check(&self) -> Result<(), Diagnostic> {
        let kind = self.kind;
        let about_routine = matches!(
            kind,
            Kind::Frame | Kind::Names | Kind::Scopes | Kind::Source | Kind::Code | Kind::Flow
        );
        let faults = [
            (
                self.name.is_some() && kind != Kind::Lookup,
                "name",
                "a lookup figure draws how a name is reached",
            ),
            (
                self.vary.is_some() && kind != Kind::Compare,
                "vary",
                "a compare figure sets several runs side by side",
            ),
            (
                self.among.is_some() && self.vary.is_none(),
                "among",
                "it picks the values for `vary`",
            ),
            (
                self.at.is_some() && kind == Kind::Compare,
                "at",
                "it finds the moment at which the runs part",
            ),
            (self.at.is_some() && kind == Kind::Link, "at", "the units are linked before the run"),
            (
                self.routine.is_some() && !about_routine,
                "routine",
                "choose a moment instead, such as 'enter P'",
            ),
        ];
        match faults.into_iter().find(|(is_wrong, ..)| *is_wrong) {
            Some((_, option, hint)) => {
                Err(Diagnostic::usage(format!("a {} figure takes no `{option}`", kind.name()))
                    .hint(hint))
            }
            None => Ok(()),
        }
    }

    /// Sets what the kind implies.
    pub fn adjust(&self, settings: &mut Settings) -> Result<(), Diagnostic> {
        if self.kind == Kind::Compare && !settings.blanks.is_empty() {
            return Err(Diagnostic::usage("a compare figure has no blanks")
                .hint("write a question with ask=output and `vary`"));
        }
        let has_display = settings.discipline()?.access.is_display();
        let is_open = |name| settings.given(name).is_none() || settings.is_inherited(name);
        if self.kind == Kind::Display && !has_display && is_open("access") && is_open("scope") {
            settings.inherit();
            settings.set("access", Access::Display.name())?;
        }
        Ok(())
    }

    pub fn is_series(&self) -> bool {
        self.at.as_ref().is_some_and(Moments::is_series)
    }

    /// The figures of one run.
    pub fn draw(
        &self,
        recording: &dyn Recording,
        settings: &Settings,
        renderer: &Renderer,
    ) -> Result<Vec<Figure>, Diagnostic> {
        let header = recording.header();
        let writer = renderer.writer(header);
        let routine = self.routine.as_deref().map(|path| one_routine(header, path)).transpose()?;
        let style = Style {
            name: self.name.clone(),
            routine,
            has_moment: self.at.is_some(),
            ..Style::new(&writer, settings, header)?
        };
        let style = style.with_blanks(&settings.blanks, header)?;
        let default = self.kind.default_moment(header, &style);
        let hits = match self.at.as_ref().or(default.as_ref()) {
            Some(moments) => find(recording, moments, settings.limits.figures)?,
            None => Vec::new(),
        };
        let figures = paint(recording, vec![self.kind.job(header, &style, &hits)?], |_| ())?;
        writer.finish().map(|()| figures.into_iter().flatten().collect())
    }
}

fn one_routine(header: &Header, path: &str) -> Result<RoutineId, Diagnostic> {
    match header.routines_named(path)?[..] {
        [routine] => Ok(routine),
        ref several => {
            let names = list(several.iter().map(|&routine| header.unique_name(routine)), "or");
            Err(Diagnostic::usage(format!("several routines are called {path}"))
                .hint(format!("give {names}")))
        }
    }
}
