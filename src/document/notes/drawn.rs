//! The figures of the notes, and what is said at their moments.

use std::collections::BTreeMap;

use serde_json::{Value as Json, json};

use super::lessons::Lesson;
use super::lessons::{self, Commentary};
use super::survey::Survey;
use crate::figure::{Figure, Kind, Style, busiest, explain, paint};
use crate::settings::Part;
use crate::source::Diagnostic;
use crate::trace::moment::Hit;
use crate::trace::{Recording, RoutineId};

/// How many records are drawn, and how many more are given as folded tables.
pub const DRAWN_RECORDS: usize = 6;
const LISTED_RECORDS: usize = 24;

/// Every figure of the notes, from one more pass over the run.
pub struct Drawn {
    pub scopes: Vec<Figure>,
    /// The routines that get a picture come first.
    pub records: Vec<(RoutineId, Figure)>,
    /// The listing; for a P-machine, with what was executed.
    pub code: Vec<Figure>,
    pub flow: Vec<Figure>,
    pub link: Vec<Figure>,
    pub tree: Vec<Figure>,
    pub sequences: Vec<Figure>,
    /// What is said ahead of the calling sequence.
    pub call_facts: Json,
    pub moments: Vec<(Commentary, Figure)>,
    pub expansion: Vec<Figure>,
    pub display: Vec<Figure>,
    pub output: Vec<Figure>,
}

impl Drawn {
    pub fn new(
        recording: &dyn Recording,
        survey: &Survey,
        lessons: &BTreeMap<Hit, Vec<Lesson>>,
        is_chosen: bool,
        style: &Style<'_>,
    ) -> Result<Self, Diagnostic> {
        let header = recording.header();
        let has_calls = survey.calls() > 0;
        let round = survey.featured.map(|(_, round)| round);
        let mut routines: Vec<RoutineId> = header
            .routine_ids()
            .filter(|&id| {
                header[id].size() > 0 && style.choice_for_routine(header, id) != Some(false)
            })
            .collect();
        routines.sort_by_key(|id| survey.activity[id.index()].1 == 0);
        routines.truncate(DRAWN_RECORDS + LISTED_RECORDS);

        // Each group is a list of jobs; figures of one job share their size.
        let job = |kind: Kind, hits: &[Hit]| kind.job(header, style, hits);
        let at_end =
            |kind: Kind, wanted: bool| Vec::from_iter(wanted.then(|| job(kind, &[survey.last])));
        let record = |&routine: &RoutineId| {
            Kind::Frame.job(header, &Style { routine: Some(routine), ..style.clone() }, &[])
        };
        let moment = |(&hit, lessons): (&Hit, &Vec<Lesson>)| job(lessons[0].kind(), &[hit]);
        let has_tables = !header.case_tables.is_empty();
        let has_code = style
            .parts
            .choice(Part::Code)
            .unwrap_or(header.is_p_machine() || header.is_flat() || has_tables);
        let in_flow = header.case_tables.first().and_then(|table| {
            header.routine_ids().find(|&id| {
                header[id].flow.iter().any(|own| (own.code.0..own.code.1).contains(&table.at))
            })
        });
        let in_flow = in_flow.or_else(|| busiest(header)).filter(|_| has_code);
        let groups = [
            Vec::from_iter((has_code && !header.is_flat()).then(|| {
                job(
                    Kind::Code,
                    if header.is_p_machine() { std::slice::from_ref(&survey.last) } else { &[] },
                )
            })),
            Vec::from_iter(in_flow.map(|routine| {
                Kind::Flow.job(header, &Style { routine: Some(routine), ..style.clone() }, &[])
            })),
            Vec::from_iter((header.units.len() > 1).then(|| job(Kind::Link, &[]))),
            Vec::from_iter((header.routines.len() > 1).then(|| job(Kind::Scopes, &[]))),
            routines.iter().map(record).collect(),
            at_end(Kind::Tree, has_calls),
            round
                .iter()
                .flat_map(|round| [Some(round.enter), round.back])
                .flatten()
                .map(|hit| job(Kind::Sequence, &[hit]))
                .collect(),
            match is_chosen {
                true => vec![job(Kind::Stack, &lessons.keys().copied().collect::<Vec<_>>())],
                false => lessons.iter().map(moment).collect(),
            },
            lessons
                .iter()
                .filter(|(_, lessons)| lessons.contains(&Lesson::Expansion))
                .map(|(&hit, _)| job(Kind::Expansion, &[hit]))
                .collect(),
            at_end(Kind::Display, has_calls && header.has_display()),
            at_end(Kind::Output, true),
        ];
        let mut sizes = groups.each_ref().map(Vec::len).into_iter();
        let jobs = groups.into_iter().flatten().collect::<Result<_, _>>()?;

        let (mut commentaries, mut call_facts) = (Vec::new(), Json::Null);
        let mut ahead = lessons.iter().peekable();
        let mut painted = paint(recording, jobs, |state| {
            while let Some((_, lessons)) = ahead.next_if(|(hit, _)| hit.events == state.events) {
                commentaries.push(lessons::comment(
                    state,
                    lessons,
                    Some(commentaries.len() + 1),
                    survey.calls() + 1,
                    style,
                ));
            }
            if let ([.., caller, callee], true) =
                (&state.frames[..], round.is_some_and(|round| round.enter.events == state.events))
            {
                call_facts = json!({
                    "line": caller.line,
                    "caller": explain::title(state, caller),
                    "frame": explain::title(state, callee),
                });
            }
        })?
        .into_iter();
        // In the order of the groups.
        let mut next =
            || Vec::from_iter(painted.by_ref().take(sizes.next().unwrap_or(0)).flatten());
        Ok(Self {
            code: next(),
            flow: next(),
            link: next(),
            scopes: next(),
            records: routines.into_iter().zip(next()).collect(),
            tree: next(),
            sequences: next(),
            call_facts,
            moments: commentaries.into_iter().zip(next()).collect(),
            expansion: next(),
            display: next(),
            output: next(),
        })
    }
}
