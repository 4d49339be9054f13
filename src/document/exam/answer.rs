//! The answers that one run gives to each kind of question.

use serde::Serialize;

use super::solution::Solution;
use super::{Answer, Ask, BlankedFigure, Subquestion};
use crate::document::FigureSpec;
use crate::figure::explain::{self, Lookup};
use crate::figure::{
    BLANK_TEXT, CountFacts, Figure, Kind, Prose, Style, TextForm, Wording, scope_label,
};
use crate::render::Renderer;
use crate::settings::{Part, Settings};
use crate::source::Diagnostic;
use crate::trace::moment::{Moments, find};
use crate::trace::{Header, Recording, Role, RunPoint, State, as_written};

/// The column that says what a row is about, in a table that has none headed `table.field`.
const DEFAULT_FIELD_COLUMN: usize = 1;

/// The facts of `exam.tallest`.
#[derive(Serialize)]
struct TallestFacts<'f> {
    /// The labels of the frames, oldest first.
    frames: &'f [String],
}

/// The facts of `exam.binding`: what a name means. Neither is there if it is not visible.
#[derive(Serialize)]
struct BindingFacts {
    /// The routine whose variable it is.
    owner: Option<String>,
    value: Option<String>,
}

/// Answers one question from one run.
pub struct Solver<'s> {
    ask: Ask,
    request: &'s FigureSpec,
    run: &'s dyn Recording,
    settings: &'s Settings,
    renderer: &'s Renderer,
    pub style: Style<'s>,
    pub solution: Solution<'s>,
}

impl<'s> Solver<'s> {
    /// Follows `run` to the moment that the question is about.
    pub fn new(
        ask: Ask,
        request: &'s FigureSpec,
        run: &'s dyn Recording,
        settings: &'s Settings,
        words: &'s dyn Wording,
        renderer: &'s Renderer,
    ) -> Result<Self, Diagnostic> {
        let style = Style::new(words, settings, run.header())?;

        let hits = match &request.at {
            Some(moment) => find(run, moment, 1)?,
            None if ask.covers_whole_run() => Vec::new(),
            None => find(run, &Moments::deepest_call(), 1)?,
        };
        let solution = Solution::new(run, hits.first().copied())?;

        Ok(Self { ask, request, run, settings, renderer, style, solution })
    }

    /// The answers, with any figure and the worked solution.
    pub fn solve(&self) -> Result<Subquestion, Diagnostic> {
        match self.ask {
            Ask::Output => Ok(self.output()),
            Ask::Frames => Ok(self.frame_count()),
            Ask::Lookup => self.lookup(),
            Ask::Names => Ok(self.names()),
            Ask::Stack | Ask::Display => self.stack(),
            Ask::Tree => self.tree(),
            Ask::Frame => self.frame_layout(),
        }
    }

    fn output(&self) -> Subquestion {
        let text = match self.solution.state.output.trim_end() {
            "" => self.style.word("exam.nothing"),
            printed => printed.to_owned(),
        };

        let answers = vec![self.labelled("exam.output", text)];
        written(answers, self.solution.narrate(&self.style))
    }

    /// The greatest number of frames at once.
    fn frame_count(&self) -> Subquestion {
        let frames = &self.solution.tallest_stack;
        let answers = vec![self.labelled("exam.frames", frames.len().to_string())];
        written(answers, self.style.say("exam.tallest", TallestFacts { frames }))
    }

    /// Whose variable a name means, how it is reached, and its value.
    fn lookup(&self) -> Result<Subquestion, Diagnostic> {
        let state = &self.solution.state;
        let header = state.header;
        let lookup = Lookup::requested(state, self.request.name.as_deref())?;
        let owner = lookup.owner.routine;

        let mut answers =
            vec![self.labelled("exam.owner", scope_label(header, &self.style, owner))];

        // A static variable needs neither links nor a display.
        if !lookup.field.is_static && header.has_access_rule() {
            if header.has_display() {
                if let Some(slot) = header.depth_of(owner) {
                    answers.push(self.labelled("exam.slot", slot.to_string()));
                }
            } else if !header.has_name_table() {
                let hops = lookup.chain.len() - 1;
                answers.push(self.labelled("exam.hops", hops.to_string()));
            }
        }

        if let Some(value) = value_of(state, &lookup.field.name) {
            answers.push(self.labelled("exam.value", value));
        }
        Ok(written(answers, self.steps_then(lookup.sentences(state, &self.style))))
    }

    /// What each name means that the program gives to a variable, whether it is visible or not.
    fn names(&self) -> Subquestion {
        let state = &self.solution.state;

        let mut answers = Vec::new();
        for name in variable_names(state.header) {
            let frame = state.variable(name).map(|(frame, _)| frame);
            let owner = frame.map(|frame| scope_label(state.header, &self.style, frame.routine));
            let facts = BindingFacts { owner, value: value_of(state, name) };
            let text = self.style.text("exam.binding", facts);
            answers.push(Answer { label: Prose::code(name), text });
        }

        written(answers, self.solution.narrate(&self.style))
    }

    /// Solves a question that has the student fill in a picture of the stack, or just its display.
    /// Unless the author says otherwise, the blanks are the values and the means by which non-local
    /// names are reached.
    fn stack(&self) -> Result<Subquestion, Diagnostic> {
        let state = &self.solution.state;
        // The slots are those of a display, or of the name table under shallow access.
        let has_slots = state.header.slot_count() > 0;
        if self.ask == Ask::Display && !has_slots {
            return Err(Diagnostic::error("this run has no display")
                .hint("give access=display, or under dynamic scope access=shallow"));
        }

        let default_blanks = if self.ask == Ask::Display {
            "display"
        } else if has_slots {
            "display,values"
        } else if state.header.is_dynamic() {
            "values"
        } else {
            "static-links,values"
        };

        // The worked solution ends with how the newest frame reaches non-local names. That sentence
        // fits only a frame that has just been entered.
        let explains_links =
            matches!(state.point, RunPoint::Enter) && self.style.shows(Part::StaticLinks);
        let link_text = match explain::link(state, &self.style) {
            Some(link_text) if explains_links => link_text,
            _ => Prose::default(),
        };

        let mut part = self.blanked(Kind::Stack, default_blanks)?;
        part.solution = self.steps_then(link_text);
        Ok(part)
    }

    fn tree(&self) -> Result<Subquestion, Diagnostic> {
        let mut part = self.blanked(Kind::Tree, "frames")?;
        let count = self.solution.state.activation_count();
        part.solution = self.style.say("exam.tree-working", CountFacts { count });
        Ok(part)
    }

    fn frame_layout(&self) -> Result<Subquestion, Diagnostic> {
        let mut part = self.blanked(Kind::Frame, "offsets")?;
        part.solution = self.style.say("exam.frame-working", ());
        Ok(part)
    }

    /// An answer whose label is the phrase `key`.
    fn labelled(&self, key: &str, text: String) -> Answer {
        Answer { label: Prose::words(self.style.word(key)), text }
    }

    /// The steps of the solution, followed by `conclusion`.
    fn steps_then(&self, conclusion: Prose) -> Prose {
        Prose::join([self.solution.narrate(&self.style), conclusion], " ")
    }

    /// A figure of `kind` to fill in. It has the author's blanks, or else `default_blanks`.
    fn blanked(&self, kind: Kind, default_blanks: &str) -> Result<Subquestion, Diagnostic> {
        let mut settings = self.settings.clone();
        if settings.blanks.is_empty() {
            settings.set("blank", default_blanks)?;
        }

        settings.blanks.is_key = false;
        let question = self.draw(kind, &settings)?;
        settings.blanks.is_key = true;
        let key = self.draw(kind, &settings)?;

        read_answers(question, key, &self.style.word("table.field"))
    }

    fn draw(&self, kind: Kind, settings: &Settings) -> Result<Figure, Diagnostic> {
        let request = FigureSpec { kind, name: None, ..self.request.clone() };
        let mut figures = request.draw(self.run, settings, self.renderer)?;
        figures.pop().ok_or_else(|| Diagnostic::error("there is nothing to draw"))
    }
}

/// A part that is answered in words and has no figure.
fn written(answers: Vec<Answer>, solution: Prose) -> Subquestion {
    Subquestion { answers, solution, ..Subquestion::default() }
}

/// The value of the variable that `name` means, if it means one that can be read.
fn value_of(state: &State<'_>, name: &str) -> Option<String> {
    let (frame, field) = state.variable(name)?;
    state.format_at(field.ty?, state.value_address(frame, field)?)
}

/// The names of all locals and parameters, sorted and each once.
fn variable_names(header: &Header) -> Vec<&str> {
    let fields = header.routines.iter().flat_map(|routine| &routine.fields);
    let variables = fields.filter(|field| matches!(field.role, Role::Local | Role::Parameter));

    let mut names: Vec<&str> = variables.map(|field| field.name.as_str()).collect();
    if header.has_startup() {
        names = names.into_iter().map(as_written).collect();
    }
    names.sort_by_key(|name| header.key(name));
    names.dedup_by_key(|name| header.key(name));
    names
}

/// Makes a part of an exam question from two drawings of one figure: `question` has blanks, and
/// `key` has them filled in. The answers are read from the text forms of the two, and are labelled
/// from the column with the heading `field_heading`.
fn read_answers(
    question: Figure,
    key: Figure,
    field_heading: &str,
) -> Result<Subquestion, Diagnostic> {
    let mut part = Subquestion::default();

    if let TextForm::Table { head, rows: question_rows } = &question.text
        && let TextForm::Table { rows: key_rows, .. } = &key.text
    {
        let field_column = head.iter().position(|heading| heading == field_heading);
        let field_column = field_column.unwrap_or(DEFAULT_FIELD_COLUMN);
        part.answers = answers_in_table(question_rows, key_rows, field_column);

        // The titles of the frames are what a student can choose from where a blank is a link.
        let rows = key_rows.iter().take(question_rows.len());
        part.frames = rows.filter_map(|row| frame_title(row)).collect();
    } else {
        // The figure is one answer as a whole.
        part.answers = vec![Answer { label: Prose::default(), text: on_one_line(&key.text) }];
    }

    if part.answers.is_empty() {
        return Err(Diagnostic::error("this figure has nothing of what is to be blank")
            .hint("choose another `blank`, or another moment"));
    }

    // An answer that is not cells of a table has to be drawn, and only a person can mark it.
    part.is_drawn = !matches!(question.text, TextForm::Table { .. });
    part.figure = Some(BlankedFigure { question: question.scene, key: key.scene });
    Ok(part)
}

/// An answer for each cell that is left for the student in `question_rows`, taken from the same
/// cell of `key_rows`, which are the same table filled in.
///
/// An answer's label is its frame, from the first column, and its field, from `field_column`, as
/// far as the student is shown those.
fn answers_in_table(
    question_rows: &[Vec<Prose>],
    key_rows: &[Vec<Prose>],
    field_column: usize,
) -> Vec<Answer> {
    let mut answers = Vec::new();
    let mut frame = None;

    for (question_row, key_row) in question_rows.iter().zip(key_rows) {
        // Only the first row of each frame names it. An empty cell is not a blank: `is_blank` means
        // one that is marked for the student to fill in.
        if let Some(first) = question_row.first()
            && !first.is_empty()
        {
            frame = Some(first);
        }

        let naming_cells = [frame, question_row.get(field_column)];
        let shown = naming_cells.into_iter().flatten().filter(|cell| !is_blank(cell));
        let label = Prose::join(shown.cloned(), ", ");

        for (question_cell, key_cell) in question_row.iter().zip(key_row) {
            if is_blank(question_cell) {
                answers.push(Answer { label: label.clone(), text: key_cell.plain() });
            }
        }
    }
    answers
}

/// Whether a cell of a question is left for the student to fill in.
fn is_blank(cell: &Prose) -> bool {
    !cell.is_empty() && BLANK_TEXT.starts_with(&cell.plain())
}

/// The title of the frame that begins at this row of a table, if one does.
fn frame_title(row: &[Prose]) -> Option<String> {
    let piece = row.first()?.0.first()?;
    piece.is_code.then(|| piece.text.clone())
}

/// The text form of a figure on one line. The depth of an item of an outline is marked by `>`.
fn on_one_line(text: &TextForm) -> String {
    let lines: Vec<String> = match text {
        TextForm::Outline(items) => {
            items.iter().map(|(depth, item)| "> ".repeat(*depth) + &item.plain()).collect()
        }
        TextForm::Table { rows, .. } => {
            rows.iter().map(|row| Prose::join(row.iter().cloned(), " ").plain()).collect()
        }
        TextForm::Listing { text, .. } => vec![text.clone()],
        TextForm::Several(_) => Vec::new(),
    };
    lines.join("; ")
}
