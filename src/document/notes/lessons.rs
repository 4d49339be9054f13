//! What the notes say at each of their moments.

use serde::Serialize;

use super::Survey;
use crate::figure::{Kind, Prose, Style, explain};
use crate::settings::{Choice, choice};
use crate::trace::State;

choice! {
    /// Why a moment is worth a figure. If one moment has several, the first names it.
    Lesson {
        Misuse = "misuse",
        UnsetRead = "unset-read",
        Lost = "lost",
        LostAgain = "lost-again",
        NeverFreed = "never-freed",
        Made = "made",
        Moved = "moved",
        Prepared = "prepared",
        Hung = "hung",
        Pushed = "pushed",
        Inserted = "inserted",
        LinkedBack = "linked-back",
        Closed = "closed",
        Unlinked = "unlinked",
        Cut = "cut",
        Turned = "turned",
        TurnedAgain = "turned-again",
        TurnedLast = "turned-last",
        NewFront = "new-front",
        Redirected = "redirected",
        Raise = "raise",
        Unwind = "unwind",
        Catch = "catch",
        Thunk = "thunk",
        ThunkAgain = "thunk-again",
        CopyBack = "copy-back",
        Outlives = "outlives",
        Release = "release",
        Blocks = "blocks",
        Dispose = "dispose",
        Remembered = "remembered",
        Flexible = "flexible",
        InnerBlock = "inner-block",
        ClosureCalled = "closure-called",
        ClosureMade = "closure-made",
        Recursion = "recursion",
        LinksDiffer = "links-differ",
        SlotSaved = "slot-saved",
        SlotRestored = "slot-restored",
        DisplayCopied = "display-copied",
        NoSlot = "no-slot",
        Hides = "hides",
        Unbound = "unbound",
        Passing = "passing",
        Passed = "passed",
        Expansion = "expansion",
        Lookup = "lookup",
        Deepest = "deepest",
        Marker = "marker",
        End = "end",
        Chosen = "chosen",
    }
}

impl Lesson {
    /// Whether it is about a misuse of memory, or about what a statement has done to the heap. The
    /// headline of such a moment says all, so the lesson has no title of its own.
    pub fn is_news(self) -> bool {
        (Self::Misuse..=Self::Redirected).contains(&self)
    }

    /// The kind of figure that shows it best.
    pub fn kind(self) -> Kind {
        match self {
            Self::Lookup => Kind::Lookup,
            Self::Blocks => Kind::Memory,
            _ => Kind::Stack,
        }
    }
}

/// What is said at one moment.
pub struct Commentary {
    pub heading: Prose,
    pub paragraphs: Vec<Prose>,
}

/// The facts of the title of a lesson.
#[derive(Serialize)]
struct LessonFacts {
    is_dynamic: bool,
}

/// The facts of `lesson.heading`.
#[derive(Serialize)]
struct LessonHeadingFacts {
    /// Which moment this is, from 1, if the moments are numbered.
    number: Option<usize>,
    /// The title of its first lesson, if it has any.
    lesson: Option<String>,
}

/// Writes the heading and the paragraphs for the moment, or point in the run, at which `state`
/// stands. `lessons` are what that moment illustrates, such as recursion, and the first of them
/// names it.
///
/// `number` is its place among the moments shown, from 1, if they are numbered. `survey` has
/// chosen the lessons, and is needed only if there are any.
pub fn comment(
    state: &State<'_>,
    lessons: &[Lesson],
    number: Option<usize>,
    survey: Option<&Survey>,
    style: &Style<'_>,
) -> Commentary {
    // Several lessons may call for the same paragraph, which is then said once.
    let mut paragraphs: Vec<Prose> = Vec::new();
    let mut add = |paragraph: Option<Prose>| {
        if let Some(paragraph) = paragraph
            && !paragraph.is_empty()
            && !paragraphs.contains(&paragraph)
        {
            paragraphs.push(paragraph);
        }
    };

    let is_news = lessons.first().is_some_and(|lesson| lesson.is_news());
    let news = if is_news { explain::news(state, style) } else { None };
    if let Some(news) = &news {
        add(Some(news.sentences.clone()));
    }

    let mut has_told_of_leaks = false;
    for lesson in lessons {
        match lesson {
            // The news says more than these would.
            Lesson::Blocks | Lesson::End | Lesson::Marker if news.is_some() => {}
            _ if lesson.is_news() && news.is_some() => {}
            Lesson::Recursion => {
                add(explain::recursion(state, style));
                add(explain::link(state, style));
            }
            // Each of these is about how the new frame reaches the names that are not its own.
            Lesson::ClosureCalled
            | Lesson::LinksDiffer
            | Lesson::SlotSaved
            | Lesson::DisplayCopied
            | Lesson::NoSlot
            | Lesson::Hides => add(explain::link(state, style)),
            Lesson::ClosureMade => add(explain::closure_made(state, style)),
            Lesson::Passing => add(explain::passing(state, style)),
            // A static local still has its value from the last call.
            Lesson::Remembered => add(explain::remembered(state, style)),
            // A local array has a length that was not known before the call.
            Lesson::Flexible => add(explain::flexible(state, style)),
            // There are blocks on the heap.
            Lesson::Blocks => {
                add(Some(explain::memory(state, style)));
                has_told_of_leaks = true;
            }
            // A return has put back a slot of the display, or of the name table.
            Lesson::SlotRestored | Lesson::Unbound => add(explain::slot_restored(state, style)),
            Lesson::Deepest => {
                add(survey.map(|survey| explain::deepest(state, style, survey.activations())));
            }
            Lesson::Passed => {
                let start = survey.and_then(|survey| survey.call_start.as_ref());
                add(start.map(|start| start.effects(state, style)));
            }
            // The figure of the body with its arguments put in has a section of its own.
            Lesson::Expansion => {}
            // How a block was lost has had a moment of its own, so a reminder is enough.
            _ if *lesson != Lesson::Chosen && !explain::has_news(state) => {
                add(Some(explain::occasion_caption(state, style)));
            }
            _ => {
                add(Some(explain::caption(state, style)));
                has_told_of_leaks = true;
            }
        }
    }

    // A figure that marks a leak is never left without the line that is to blame.
    match &news {
        Some(news) => add(Some(news.reminder.clone())),
        None if has_told_of_leaks || lessons.is_empty() => {}
        None => add(Some(explain::leak_reminder(state, style))),
    }

    let lesson = lessons.first().filter(|_| !is_news).map(|lesson| {
        let facts = LessonFacts { is_dynamic: state.header.is_dynamic() };
        style.text(&format!("lesson.{}", lesson.name()), facts)
    });
    let headline = news.map_or_else(|| explain::headline(state, style), |news| news.headline);
    let opening = style.say("lesson.heading", LessonHeadingFacts { number, lesson });
    let heading = Prose::join([opening, headline], " ");
    Commentary { heading, paragraphs }
}
