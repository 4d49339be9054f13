//! A figure that is asked for, on a command line or in a block.

use crate::figure::{Figure, Kind, Style, paint};
use crate::render::Renderer;
use crate::settings::{Access, Choice, Settings};
use crate::source::{Diagnostic, list};
use crate::trace::moment::{Moments, find};
use crate::trace::{Header, Recording, RoutineId};

/// What to draw, apart from the program and the settings. Each field is an option that users give.
#[derive(Clone, Default)]
pub struct FigureSpec {
    pub kind: Kind,
    /// The moments to draw, if not the default one of the kind.
    pub at: Option<Moments>,
    /// The variable that a lookup is about.
    pub name: Option<String>,
    /// The routine that the figure is about, as the user has written it.
    pub routine: Option<String>,
    /// The settings that a comparison varies.
    pub vary: Option<String>,
    /// The values that those settings take, if not all.
    pub among: Option<String>,
}

impl FigureSpec {
    /// Refuses any option that this kind of figure has no use for, with a hint at what to do
    /// instead. The options come from a command line or from a block of a document. `at` names
    /// moments, the points in the run to draw.
    pub fn check(&self) -> Result<(), Diagnostic> {
        let kind = self.kind;
        let refuse = |option: &str, hint: &str| {
            Err(Diagnostic::usage(format!("a {} figure takes no `{option}`", kind.name()))
                .hint(hint))
        };

        if self.name.is_some() && kind != Kind::Lookup {
            return refuse("name", "a lookup figure draws how a name is reached");
        }
        if self.vary.is_some() && kind != Kind::Compare {
            return refuse("vary", "a compare figure sets several runs side by side");
        }
        if self.among.is_some() && self.vary.is_none() {
            return refuse("among", "it picks the values for `vary`");
        }

        if self.at.is_some() && kind == Kind::Compare {
            return refuse("at", "it finds the moment at which the runs part");
        }
        if self.at.is_some() && kind == Kind::Link {
            return refuse("at", "the units are linked before the run");
        }

        let takes_routine = matches!(
            kind,
            Kind::Frame | Kind::Names | Kind::Scopes | Kind::Source | Kind::Code | Kind::Flow
        );
        if self.routine.is_some() && !takes_routine {
            return refuse("routine", "choose a moment instead, such as 'enter P'");
        }
        Ok(())
    }

    /// Sets what the kind implies.
    pub fn adjust(&self, settings: &mut Settings) -> Result<(), Diagnostic> {
        if self.kind == Kind::Compare && !settings.blanks.is_empty() {
            return Err(Diagnostic::usage("a compare figure has no blanks")
                .hint("write a question with ask=output and `vary`"));
        }

        // A figure of the display needs one, unless the user has just asked for something else.
        let has_display = settings.discipline()?.access.is_display();
        let is_open = |name| settings.given(name).is_none() || settings.is_inherited(name);
        if self.kind == Kind::Display && !has_display && is_open("access") && is_open("scope") {
            settings.inherit();
            settings.set("access", Access::Display.name())?;
        }
        Ok(())
    }

    /// Whether its moments make a series of figures, and not just one.
    pub fn is_series(&self) -> bool {
        self.at.as_ref().is_some_and(Moments::is_series)
    }

    /// Draws the figures that this asks for from one run. They are at the moments, or points in the
    /// run, that the user has chosen with `at`, or else at the default one for this kind of figure.
    pub fn draw(
        &self,
        recording: &dyn Recording,
        settings: &Settings,
        renderer: &Renderer,
    ) -> Result<Vec<Figure>, Diagnostic> {
        let header = recording.header();
        let writer = renderer.writer(header);

        let routine = self.routine.as_deref().map(|path| find_routine(header, path)).transpose()?;
        let style = Style {
            name: self.name.clone(),
            routine,
            has_moment: self.at.is_some(),
            ..Style::new(&writer, settings, header)?
        };
        // Blanks are what a figure leaves out, for a student to fill in.
        let style = style.with_blanks(&settings.blanks, header)?;

        // A hit is the place in the run at which a moment is found. A figure of the program itself,
        // such as its scopes, needs none.
        let default_moment = self.kind.default_moment(header, &style);
        let hits = match self.at.as_ref().or(default_moment.as_ref()) {
            Some(moments) => find(recording, moments, settings.limits.figures)?,
            None => Vec::new(),
        };

        // `paint` replays the run for a list of jobs and gives a list of figures for each. Here
        // there is one job, and nothing else need watch the run.
        let job = self.kind.job(header, &style, &hits)?;
        let figures_by_job = paint(recording, vec![job], |_| ())?;

        // A phrase whose template fails does not stop the work. Its error comes out here.
        writer.finish()?;
        Ok(figures_by_job.into_iter().flatten().collect())
    }
}

/// The one routine that `path` names.
fn find_routine(header: &Header, path: &str) -> Result<RoutineId, Diagnostic> {
    let routines = header.routines_named(path)?;
    if let [routine] = routines[..] {
        return Ok(routine);
    }

    let names = list(routines.iter().map(|&routine| header.unique_name(routine)), "or");
    Err(Diagnostic::usage(format!("several routines are called {path}"))
        .hint(format!("give {names}")))
}
