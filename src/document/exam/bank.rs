//! The variants of one question, and which of them each paper gets.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use serde_json::json;

use super::answer::{answer, work};
use super::draw::{Pattern, hash};
use super::working::Working;
use super::{Ask, Part, Posed, Question, prompt};
use crate::document::Request;
use crate::figure::{Prose, Style};
use crate::render::Renderer;
use crate::settings::{Settings, Variation};
use crate::source::{Diagnostic, Source, count, list};
use crate::trace::{Header, Recording, TokenClass};

/// Compiles a program under some settings, or says why it cannot.
pub type Build<'b> = Box<dyn Fn(&Source, &Settings) -> Result<Box<dyn Recording>, String> + 'b>;

/// Numbers up to this can be worked by hand, and so can those of the author's own program.
const HANDY: u64 = 999;
const MAX_STEPS: u64 = 1_000_000;

/// What students take a rule to be, the likeliest first.
const MISTAKES: &[(&str, &[&str])] = &[
    ("scope", &["dynamic", "static"]),
    ("binding", &["shallow", "deep"]),
    ("pass", &["reference", "value", "value-result", "name", "need"]),
    ("copy-address", &["return", "call"]),
    ("copy-order", &["right-to-left", "left-to-right"]),
    ("argument-order", &["right-to-left", "left-to-right"]),
];
/// The rules on which textbooks disagree.
const DISPUTED: &[&str] = &["binding", "copy-address", "copy-order", "argument-order"];

/// A variant, and how hard it is.
struct Trial {
    posed: Posed,
    statements: u64,
    largest: u64,
    warnings: Vec<Diagnostic>,
}

pub struct Bank<'b> {
    question: Question,
    request: Request,
    variations: Vec<Variation>,
    pattern: Pattern,
    build: Build<'b>,
    renderer: &'b Renderer,
    /// The choices that are still to be tried, the next last.
    untried: Vec<u64>,
    kept: Vec<Rc<Posed>>,
    answers: BTreeSet<Vec<String>>,
    rejected: BTreeMap<&'static str, u64>,
    /// Those of the program as it is written.
    statements: u64,
    largest: u64,
    seed: u64,
}

impl<'b> Bank<'b> {
    /// `header` is that of the program as it is written.
    pub fn new(
        (question, request): (&Question, &Request),
        header: &Header,
        settings: &Settings,
        build: Build<'b>,
        renderer: &'b Renderer,
    ) -> Result<Self, Diagnostic> {
        let comments = header.tokens.iter().filter(|(_, class)| *class == TokenClass::Comment);
        let mut variations = match &request.vary {
            Some(vary) => Variation::all(settings, vary, request.among.as_deref())?,
            None => vec![Variation { values: Vec::new(), settings: settings.clone() }],
        };
        for variation in variations.iter_mut().filter(|_| settings.given("max-steps").is_none()) {
            variation.settings.limits.steps = MAX_STEPS;
        }
        Ok(Self {
            question: question.clone(),
            request: Request { vary: None, among: None, ..request.clone() },
            variations,
            pattern: Pattern::new(header.source.text(), comments.map(|(span, _)| *span))?,
            build,
            renderer,
            untried: Vec::new(),
            kept: Vec::new(),
            answers: BTreeSet::new(),
            rejected: BTreeMap::new(),
            statements: 0,
            largest: 0,
            seed: 0,
        })
    }

    /// The question with the author's own literals, and what the author should know of it.
    pub fn as_written(&mut self) -> Result<(Posed, Vec<Diagnostic>), Diagnostic> {
        let Trial { posed, statements, largest, mut warnings } = self.pose(None)?;
        (self.statements, self.largest) = (statements, largest);
        if !self.pattern.has_holes() && !is_telling(&posed) {
            warnings.push(
                Diagnostic::warning("two parts of this question have the same answer")
                    .hint("change the program, or leave one out with `among`"),
            );
        }
        let source = Source::from(posed.program.clone());
        for (name, values) in MISTAKES.iter().filter(|(name, _)| DISPUTED.contains(name)) {
            let differs = |(variation, part): (&Variation, &Part)| {
                let is_open = variation.settings.given(name).is_none()
                    && (*name != "binding" || variation.settings.given("scope") == Some("dynamic"));
                is_open
                    && self
                        .mistaken(&source, variation, name, values[0])
                        .is_some_and(|other| other != part.answer())
            };
            if self.variations.iter().zip(&posed.parts).any(differs) {
                let message = format!("the answer rests on {name}, on which textbooks disagree");
                warnings.push(Diagnostic::warning(message).hint(format!(
                    "the paper states {name}={}; set it, to confirm that it is what you teach",
                    values[1]
                )));
            }
        }
        Ok((posed, warnings))
    }

    /// Readies the variants for a seed. Returns what the author should know.
    pub fn open(&mut self, seed: u64, number: u64) -> Result<Vec<Diagnostic>, Diagnostic> {
        self.seed = hash(&[seed, number]);
        let (posed, warnings) = self.as_written()?;
        match self.pattern.has_holes() {
            true => self.untried = self.pattern.order(self.seed).into_iter().rev().collect(),
            false => self.kept.push(Rc::new(posed)),
        }
        Ok(warnings)
    }

    fn solve<T>(
        &self,
        source: &Source,
        settings: &Settings,
        then: impl FnOnce(Part, &Working<'_>, &Style<'_>) -> Result<T, Diagnostic>,
    ) -> Result<(T, Box<dyn Recording>), Diagnostic> {
        let run = (self.build)(source, settings).map_err(Diagnostic::error)?;
        let (ask, writer) = (self.question.ask, self.renderer.writer(run.header()));
        let style = Style::new(&writer, settings, run.header())?;
        let working = work(ask, &self.request, &*run)?;
        let part = answer(ask, &self.request, (&*run, &working), settings, &style, self.renderer)?;
        let made = then(part, &working, &style)?;
        writer.finish()?;
        drop(working);
        Ok((made, run))
    }

    /// The answer of one who takes the setting `name` to be `value`.
    fn mistaken(
        &self,
        source: &Source,
        variation: &Variation,
        name: &str,
        value: &str,
    ) -> Option<String> {
        let mut settings = variation.settings.clone();
        settings.inherit();
        settings.set(name, value).ok()?;
        // A run that reads an unassigned variable shows no one mistake.
        let sound = |part: Part, working: &Working<'_>, _: &Style<'_>| {
            Ok(working.warnings.is_empty().then(|| part.answer()))
        };
        self.solve(source, &settings, sound).ok()?.0
    }

    fn pose(&self, choice: Option<u64>) -> Result<Trial, Diagnostic> {
        let program = self.pattern.filled(choice);
        let source = Source::from(program.clone());
        let (mut parts, mut runs, mut task) = (Vec::new(), Vec::new(), None);
        let (mut statements, mut largest, mut warnings) = (0, 0, Vec::new());
        for variation in &self.variations {
            let (part, run) = self
                .solve(&source, &variation.settings, |part, working, style| {
                    (statements, largest) =
                        (statements + working.statements, largest.max(working.largest));
                    warnings.extend(working.warnings.iter().cloned());
                    let own = prompt::task(
                        &self.question,
                        &self.request,
                        working,
                        &variation.settings.blanks,
                        style,
                    )?;
                    if task.get_or_insert_with(|| own.clone()).plain() != own.plain() {
                        return Err(Diagnostic::error(
                            "the parts of this question are about different moments",
                        )
                        .hint("name one with `at`"));
                    }
                    let rules = variation
                        .values
                        .iter()
                        .map(|(name, value)| style.say(&format!("rule.{name}-{value}"), json!({})));
                    Ok(Part {
                        value: variation
                            .values
                            .iter()
                            .map(|(_, value)| *value)
                            .collect::<Vec<_>>()
                            .join(","),
                        rule: Prose::join(rules, " "),
                        options: self.options(&source, variation, part.answer(), choice, style)?,
                        ..part
                    })
                })
                .map_err(|error| {
                    variation.values.iter().fold(error, |error, (name, value)| {
                        error.note(format!("under {name}={value}"))
                    })
                })?;
            parts.push(part);
            runs.push(run);
        }
        let (first, headers) =
            (&self.variations[0], runs.iter().map(|run| run.header()).collect::<Vec<_>>());
        let writer = self.renderer.writer(headers[0]);
        let varied: Vec<&str> = first.values.iter().map(|(name, _)| *name).collect();
        let rules = prompt::rules(
            self.question.ask,
            &headers,
            &varied,
            &Style::new(&writer, &first.settings, headers[0])?,
        );
        writer.finish()?;
        let points =
            self.question.points.unwrap_or(parts.iter().map(|part| part.items.len() as f64).sum());
        let posed = Posed {
            program,
            language: headers[0].language,
            points,
            task: task.unwrap_or_default(),
            rules,
            parts,
        };
        Ok(Trial { posed, statements, largest, warnings })
    }

    /// The right answer among those that mistakes give, in an order that tells nothing.
    fn options(
        &self,
        source: &Source,
        variation: &Variation,
        right: String,
        choice: Option<u64>,
        style: &Style<'_>,
    ) -> Result<Vec<(String, Option<Prose>)>, Diagnostic> {
        let Some(most) = self.question.choices else { return Ok(Vec::new()) };
        let mut options = vec![(right, None)];
        for (name, value) in
            MISTAKES.iter().flat_map(|(name, values)| values.iter().map(move |value| (name, value)))
        {
            let wrong = (options.len() < most)
                .then(|| self.mistaken(source, variation, name, value))
                .flatten();
            if let Some(wrong) =
                wrong.filter(|wrong| options.iter().all(|(other, _)| other != wrong))
            {
                let facts = json!({
                    "name": name,
                    "value": value,
                    "is_lookup": self.question.ask == Ask::Lookup,
                });
                options.push((wrong, Some(style.say("exam.mistake", facts))));
            }
        }
        if options.len() == 1 {
            return Err(Diagnostic::error("no mistake about scope, binding or passing changes this answer")
                .hint("so there are no wrong options to offer; change the program, or leave `choices` out"));
        }
        let salt = |text: &str| {
            text.bytes().map(u64::from).chain([self.seed, choice.unwrap_or(0)]).collect::<Vec<_>>()
        };
        options.sort_by_key(|(text, _)| hash(&salt(text)));
        Ok(options)
    }

    /// Tries choices until `wanted` variants are kept, or none is left.
    fn fill(&mut self, wanted: usize) {
        while self.kept.len() < wanted
            && let Some(choice) = self.untried.pop()
        {
            let (usual, slack) = (self.statements, self.statements / 3 + 2);
            let reason = match self.pose(Some(choice)) {
                Err(_) => "an error, or a moment or wrong option that is not there",
                Ok(trial) if !trial.warnings.is_empty() => "an unassigned variable",
                Ok(trial) if trial.largest > self.largest.max(HANDY) => {
                    "numbers too large to work by hand"
                }
                Ok(trial) if trial.statements.abs_diff(usual) > slack => {
                    "much more or less work than the program as written"
                }
                Ok(trial) if !is_telling(&trial.posed) => "the same answer to two parts",
                Ok(trial)
                    if !self
                        .answers
                        .insert(trial.posed.parts.iter().map(Part::answer).collect()) =>
                {
                    "the key of an earlier variant"
                }
                Ok(trial) => {
                    self.kept.push(Rc::new(trial.posed));
                    continue;
                }
            };
            *self.rejected.entry(reason).or_default() += 1;
        }
    }

    fn account(&self, number: usize) -> String {
        let reasons = self.rejected.iter().map(|(reason, count)| format!("{count} for {reason}"));
        let rejected = if self.rejected.is_empty() {
            String::new()
        } else {
            format!("; rejected are {}", list(reasons, "and"))
        };
        let or_more = if self.untried.is_empty() { "" } else { " or more" };
        format!(
            "question {number} has {}{or_more}{rejected}",
            count(self.kept.len() as u64, "variant")
        )
    }
}

fn is_telling(posed: &Posed) -> bool {
    posed.parts.iter().map(Part::answer).collect::<BTreeSet<_>>().len() == posed.parts.len()
}

/// The questions of each of `papers` papers, no two with one key. A paper depends only on those
/// before it. A question gives a new variant to each for as long as it has any.
pub fn deal(
    banks: &mut [Bank<'_>],
    papers: usize,
    mut progress: impl FnMut(usize),
) -> Result<Vec<Vec<Rc<Posed>>>, Diagnostic> {
    let (mut dealt, mut hands) = (Vec::new(), BTreeSet::new());
    for paper in 0..papers {
        banks.iter_mut().for_each(|bank| bank.fill(paper + 1));
        let possible =
            banks.iter().fold(1, |product: usize, bank| product.saturating_mul(bank.kept.len()));
        if possible <= paper {
            banks.iter_mut().for_each(|bank| bank.fill(papers));
            let error = Diagnostic::error(format!(
                "only {possible} of the {papers} papers can have a key of its own"
            ));
            let error = banks
                .iter()
                .zip(1..)
                .fold(error, |error, (bank, number)| error.note(bank.account(number)));
            return Err(error.hint("widen a range, or put {@vary 2..9} after more literals"));
        }
        let pick = |bank: &Bank<'_>| match bank.kept.len() {
            kept if paper < kept => paper,
            kept => (hash(&[bank.seed, paper as u64]) % kept as u64) as usize,
        };
        let mut hand: Vec<usize> = banks.iter().map(pick).collect();
        // One that is taken moves on like an odometer.
        while !hands.insert(hand.clone()) {
            for (at, bank) in hand.iter_mut().zip(&*banks) {
                *at = (*at + 1) % bank.kept.len();
                if *at > 0 {
                    break;
                }
            }
        }
        dealt.push(hand.iter().zip(&*banks).map(|(&at, bank)| bank.kept[at].clone()).collect());
        progress(paper + 1);
    }
    Ok(dealt)
}
