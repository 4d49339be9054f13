//! The figures of the notes, and what is said at their moments.

use std::collections::BTreeMap;

use serde::Serialize;

use super::lessons::{Commentary, Lesson, comment};
use super::survey::Survey;
use crate::figure::{Figure, Job, Kind, Style, explain, paint, routine_with_most_tests};
use crate::settings::Part;
use crate::source::Diagnostic;
use crate::trace::moment::Hit;
use crate::trace::{Header, Recording, RoutineId, State};

/// How many records are drawn.
pub const DRAWN_RECORDS: usize = 6;
/// How many more are given as folded tables.
const LISTED_RECORDS: usize = 24;

/// The moments that the notes show.
pub struct ShownMoments {
    /// Each moment, with at least one lesson.
    pub lessons_by_moment: BTreeMap<Hit, Vec<Lesson>>,
    /// Whether the author has chosen them, and not the survey.
    pub is_chosen: bool,
}

/// Every figure of the notes. One that this program has no use for is `None`.
#[derive(Default)]
pub struct Drawn {
    pub scopes: Option<Figure>,
    /// The routines that get a picture come first.
    pub records: Vec<RecordFigure>,
    /// The listing; for a P-machine, with what was executed.
    pub code: Option<Figure>,
    pub flow: Option<Figure>,
    pub link: Option<Figure>,
    pub tree: Option<Figure>,
    /// The sequences of the featured call, and what is said ahead of them.
    pub calling_sequence: Option<Figure>,
    pub return_sequence: Option<Figure>,
    pub call_facts: Option<FeaturedCallFacts>,
    pub moments: Vec<DrawnMoment>,
    pub expansion: Option<Figure>,
    pub display: Option<Figure>,
    pub output: Option<Figure>,
}

/// The layout of one routine's record.
pub struct RecordFigure {
    pub routine: RoutineId,
    pub figure: Figure,
}

/// One moment of the run, in words and in a picture.
pub struct DrawnMoment {
    pub commentary: Commentary,
    pub figure: Figure,
}

/// The facts of `notes.call-introduction`.
#[derive(Serialize)]
pub struct FeaturedCallFacts {
    /// The line of the call.
    line: u32,
    /// The titles of the frame that calls, and of the new one.
    caller: String,
    frame: String,
}

impl FeaturedCallFacts {
    /// The facts of the call that made the newest frame; `None` for the main program.
    fn new(state: &State<'_>) -> Option<Self> {
        let [.., caller, callee] = &state.frames[..] else { return None };
        Some(Self {
            line: caller.line,
            caller: explain::title(state, caller),
            frame: explain::title(state, callee),
        })
    }
}

/// Where in the notes the figures of a job go.
#[derive(Clone, Copy)]
enum Topic {
    Code,
    Flow,
    /// How the units of the program are linked.
    Linking,
    Scopes,
    /// The layout of one routine's activation record.
    Record(RoutineId),
    /// The activation tree.
    Tree,
    CallingSequence,
    ReturnSequence,
    Moment,
    /// A routine's body, with the arguments of a call by name or as a macro put in.
    Expansion,
    Display,
    Output,
}

impl Drawn {
    /// Draws every figure of the lecture notes, and writes the commentary on each moment that they
    /// show, in one more pass over the run. A moment is a point in the run, and its lessons are
    /// what it illustrates, such as recursion.
    ///
    /// `survey` is what the first pass has found, and `shown` has the moments to show.
    pub fn new(
        recording: &dyn Recording,
        survey: &Survey,
        shown: &ShownMoments,
        style: &Style<'_>,
    ) -> Result<Self, Diagnostic> {
        let header = recording.header();

        // A job draws one kind of figure, at any number of moments. Its topic says where in the
        // notes those figures go.
        let mut job_list = JobList { header, style, jobs: Vec::new(), topics: Vec::new() };
        job_list.add_program_figures(survey)?;
        job_list.add_run_figures(survey, shown)?;

        // `paint` replays the run for the jobs, and shows this closure the state after each event.
        // A moment is known by the number of events before it, and the moments are sorted by that.
        let mut drawn = Self::default();
        let mut commentaries = Vec::new();
        let mut upcoming_moments = shown.lessons_by_moment.iter().peekable();
        let figures_by_job = paint(recording, job_list.jobs, |state| {
            while let Some((_, lessons)) =
                upcoming_moments.next_if(|(moment, _)| moment.event_count == state.event_count)
            {
                let number = Some(commentaries.len() + 1);
                commentaries.push(comment(state, lessons, number, Some(survey), style));
            }

            // The featured call is the one whose calling and return sequences the notes show.
            if let Some(call) = survey.featured_call
                && call.entered.event_count == state.event_count
            {
                drawn.call_facts = FeaturedCallFacts::new(state);
            }
        })?;

        // `paint` gives the figures of each job in the order of the jobs, which is that of the
        // topics.
        let mut moment_figures = Vec::new();
        for (topic, figures) in job_list.topics.into_iter().zip(figures_by_job) {
            for figure in figures {
                match topic {
                    Topic::Code => drawn.code = Some(figure),
                    Topic::Flow => drawn.flow = Some(figure),
                    Topic::Linking => drawn.link = Some(figure),
                    Topic::Scopes => drawn.scopes = Some(figure),
                    Topic::Record(routine) => drawn.records.push(RecordFigure { routine, figure }),
                    Topic::Tree => drawn.tree = Some(figure),
                    Topic::CallingSequence => drawn.calling_sequence = Some(figure),
                    Topic::ReturnSequence => drawn.return_sequence = Some(figure),
                    Topic::Moment => moment_figures.push(figure),
                    Topic::Expansion => drawn.expansion = Some(figure),
                    Topic::Display => drawn.display = Some(figure),
                    Topic::Output => drawn.output = Some(figure),
                }
            }
        }

        // Each moment has one commentary and one figure, and both lists are in the order of the
        // run.
        for (commentary, figure) in commentaries.into_iter().zip(moment_figures) {
            drawn.moments.push(DrawnMoment { commentary, figure });
        }
        Ok(drawn)
    }
}

/// Collects the jobs that draw the notes, with the topic of each.
struct JobList<'j> {
    header: &'j Header,
    style: &'j Style<'j>,
    jobs: Vec<Job<'j>>,
    topics: Vec<Topic>,
}

impl JobList<'_> {
    /// Adds a figure of `kind` at each of `hits`; with none, a figure of the whole program.
    fn add(&mut self, topic: Topic, kind: Kind, hits: &[Hit]) -> Result<(), Diagnostic> {
        self.jobs.push(kind.job(self.header, self.style, hits)?);
        self.topics.push(topic);
        Ok(())
    }

    /// Adds a figure of `kind` that is about one routine, at no moment.
    fn add_about(
        &mut self,
        topic: Topic,
        kind: Kind,
        routine: RoutineId,
    ) -> Result<(), Diagnostic> {
        let style = Style { routine: Some(routine), ..self.style.clone() };
        self.jobs.push(kind.job(self.header, &style, &[])?);
        self.topics.push(topic);
        Ok(())
    }

    /// Adds the jobs that draw what is known of the program before it runs: its code, the flow of
    /// control in one routine, the linking of its units, the nesting of its routines, and the
    /// layout of their activation records.
    fn add_program_figures(&mut self, survey: &Survey) -> Result<(), Diagnostic> {
        let header = self.header;

        // Unless the author says, code is shown only where it is worth study: for a P-machine, for
        // a flat program, whose routines do not nest, as in Fortran, or for the jump table of a
        // `case`. A flat program gets only the flow figure, and no listing.
        let code_teaches =
            header.is_p_machine() || header.is_flat() || !header.case_tables.is_empty();
        if self.style.parts.choice(Part::Code).unwrap_or(code_teaches) {
            if !header.is_flat() {
                // Drawn at the last point of the run that was surveyed, a P-machine's listing also
                // has the table of what was executed until then.
                let hits: &[Hit] = if header.is_p_machine() { &[survey.last] } else { &[] };
                self.add(Topic::Code, Kind::Code, hits)?;
            }
            if let Some(routine) =
                owner_of_first_case_table(header).or_else(|| routine_with_most_tests(header))
            {
                self.add_about(Topic::Flow, Kind::Flow, routine)?;
            }
        }

        if header.units.len() > 1 {
            self.add(Topic::Linking, Kind::Link, &[])?;
        }
        if header.routines.len() > 1 {
            self.add(Topic::Scopes, Kind::Scopes, &[])?;
        }
        for routine in routines_with_records(header, survey, self.style) {
            self.add_about(Topic::Record(routine), Kind::Frame, routine)?;
        }
        Ok(())
    }

    /// Adds the jobs that draw the run: the tree of calls, the sequences of one call, each of the
    /// `shown` moments, the display and the output.
    ///
    /// A hit is the place of a moment in the run. Figures that sum up the run are drawn at
    /// `survey.last`, the last place that the first pass has reached.
    fn add_run_figures(&mut self, survey: &Survey, shown: &ShownMoments) -> Result<(), Diagnostic> {
        let has_calls = survey.calls() > 0;
        if has_calls {
            self.add(Topic::Tree, Kind::Tree, &[survey.last])?;
        }

        // The survey has featured the call whose calling and return sequences have the most to
        // show.
        if let Some(call) = survey.featured_call {
            self.add(Topic::CallingSequence, Kind::Sequence, &[call.entered])?;
            if let Some(returned) = call.returned {
                self.add(Topic::ReturnSequence, Kind::Sequence, &[returned])?;
            }
        }

        // The figures of one job share their size, which suits an author's series of moments. A
        // moment that the survey has picked has at least one lesson, or reason to be shown, and the
        // first decides its kind of figure.
        if shown.is_chosen {
            let hits: Vec<Hit> = shown.lessons_by_moment.keys().copied().collect();
            self.add(Topic::Moment, Kind::Stack, &hits)?;
        } else {
            for (&hit, lessons) in &shown.lessons_by_moment {
                self.add(Topic::Moment, lessons[0].kind(), &[hit])?;
            }
        }

        // A call by name or as a macro also gets a figure of the body with the arguments put in.
        for (&hit, lessons) in &shown.lessons_by_moment {
            if lessons.contains(&Lesson::Expansion) {
                self.add(Topic::Expansion, Kind::Expansion, &[hit])?;
            }
        }

        if has_calls && self.header.has_display() {
            self.add(Topic::Display, Kind::Display, &[survey.last])?;
        }
        self.add(Topic::Output, Kind::Output, &[survey.last])
    }
}

/// The routine whose code has the first jump table of a `case`, if there is one.
fn owner_of_first_case_table(header: &Header) -> Option<RoutineId> {
    let table = header.case_tables.first()?;
    header.routine_ids().find(|&routine| {
        let mut ranges = header[routine].flow.iter().map(|waypoint| waypoint.code);
        ranges.any(|(start, end)| (start..end).contains(&table.at))
    })
}

/// The routines whose records the notes give, with those that have run first.
fn routines_with_records(header: &Header, survey: &Survey, style: &Style<'_>) -> Vec<RoutineId> {
    let is_hidden = |routine| style.choice_for_routine(header, routine) == Some(false);
    let mut routines: Vec<RoutineId> = header
        .routine_ids()
        .filter(|&routine| header.has_record(routine) && !is_hidden(routine))
        .collect();

    routines.sort_by_key(|&routine| !survey.has_run(routine));
    routines.truncate(DRAWN_RECORDS + LISTED_RECORDS);
    routines
}
