//! The variants of one question that are fair to set. They are posed only as papers need them.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::pose::{Build, Candidate, Poser};
use super::random::hash;
use super::solution::Effort;
use super::{Posed, Question};
use crate::document::FigureSpec;
use crate::render::Renderer;
use crate::settings::Settings;
use crate::source::{Diagnostic, count, list};
use crate::trace::Header;

/// Numbers up to this can be worked by hand, and so can those of the author's own program.
const MAX_HANDY_NUMBER: u64 = 999;

/// Why a variant is not set, in words that follow "for".
type Rejection = &'static str;

/// One question, with the variants of it that have been found so far.
pub struct Bank<'b> {
    poser: Poser<'b>,
    /// The choices that are still to be tried, the next last.
    untried: Vec<u64>,
    variants: Vec<Rc<Posed>>,
    /// The answers of each variant, so that no two have the same.
    keys: BTreeSet<Vec<String>>,
    /// How many choices were rejected for each reason.
    rejected: BTreeMap<Rejection, u64>,
    /// The work of the program as it is written, which variants must stay close to.
    baseline: Effort,
}

impl<'b> Bank<'b> {
    /// `header` is that of the program as it is written.
    pub fn new(
        (question, request): (&Question, &FigureSpec),
        header: &Header,
        settings: &Settings,
        build: Build<'b>,
        renderer: &'b Renderer,
    ) -> Result<Self, Diagnostic> {
        Ok(Self {
            poser: Poser::new(question, request, header, settings, build, renderer)?,
            untried: Vec::new(),
            variants: Vec::new(),
            keys: BTreeSet::new(),
            rejected: BTreeMap::new(),
            baseline: Effort::default(),
        })
    }

    /// The question with the author's own literals, and what the author should know of it.
    pub fn as_written(&mut self) -> Result<(Posed, Vec<Diagnostic>), Diagnostic> {
        let Candidate { posed, effort, mut warnings } = self.poser.pose(None)?;
        self.baseline = effort;

        // If the program has holes, variants with this fault are just passed over.
        if !self.poser.template.has_holes() && !has_distinct_answers(&posed) {
            let warning = Diagnostic::warning("two parts of this question have the same answer");
            warnings.push(warning.hint("change the program, or leave one out with `among`"));
        }
        warnings.extend(self.poser.dispute_warnings(&posed));

        Ok((posed, warnings))
    }

    /// Readies the variants of the question with this `number` for an exam's `seed`. Returns what
    /// the author should know.
    pub fn open(&mut self, seed: u64, number: u64) -> Result<Vec<Diagnostic>, Diagnostic> {
        self.poser.seed = hash(&[seed, number]);
        let (posed, warnings) = self.as_written()?;

        if self.poser.template.has_holes() {
            self.untried = self.poser.template.shuffled_choices(self.poser.seed);
            self.untried.reverse();
        } else {
            self.variants.push(Rc::new(posed));
        }
        Ok(warnings)
    }

    /// The variants that have been found so far, in the order in which they were found.
    pub(super) fn variants(&self) -> &[Rc<Posed>] {
        &self.variants
    }

    /// Which variant suits the paper with this index: a new one while they last, and then any.
    /// There must be at least one.
    pub(super) fn preferred_variant(&self, paper: usize) -> usize {
        let count = self.variants.len();
        if paper < count {
            return paper;
        }
        (hash(&[self.poser.seed, paper as u64]) % count as u64) as usize
    }

    /// Tries choices until there are `wanted` variants, or no choice is left.
    pub(super) fn fill(&mut self, wanted: usize) {
        while self.variants.len() < wanted
            && let Some(choice) = self.untried.pop()
        {
            match self.try_choice(choice) {
                Ok(posed) => {
                    self.keys.insert(posed.key());
                    self.variants.push(Rc::new(posed));
                }
                Err(reason) => *self.rejected.entry(reason).or_default() += 1,
            }
        }
    }

    /// The variant for `choice`, if it is fair and new.
    fn try_choice(&self, choice: u64) -> Result<Posed, Rejection> {
        let Ok(Candidate { posed, effort, warnings }) = self.poser.pose(Some(choice)) else {
            return Err("an error, or a moment or wrong option that is not there");
        };
        if !warnings.is_empty() {
            return Err("an unassigned variable");
        }

        if effort.largest_number > self.baseline.largest_number.max(MAX_HANDY_NUMBER) {
            return Err("numbers too large to work by hand");
        }
        // A third more or less is fair, and a very short run has a little more leeway.
        let slack = self.baseline.statements / 3 + 2;
        if effort.statements.abs_diff(self.baseline.statements) > slack {
            return Err("much more or less work than the program as written");
        }

        if !has_distinct_answers(&posed) {
            return Err("the same answer to two parts");
        }
        if self.keys.contains(&posed.key()) {
            return Err("the key of an earlier variant");
        }
        Ok(posed)
    }

    /// Tells the author how many variants the question with this `number` has, and why no more.
    pub(super) fn summary(&self, number: usize) -> String {
        let variants = count(self.variants.len() as u64, "variant");
        let mut summary = format!("question {number} has {variants}");

        if !self.untried.is_empty() {
            summary += " or more";
        }
        if !self.rejected.is_empty() {
            let reasons =
                self.rejected.iter().map(|(reason, count)| format!("{count} for {reason}"));
            summary += &format!("; rejected are {}", list(reasons, "and"));
        }
        summary
    }
}

/// Whether each part has an answer of its own, so that the question tells its rules apart.
fn has_distinct_answers(posed: &Posed) -> bool {
    let distinct: BTreeSet<String> = posed.key().into_iter().collect();
    distinct.len() == posed.parts.len()
}
