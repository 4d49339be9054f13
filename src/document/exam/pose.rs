//! Poses one variant of a question: runs its program under the settings of each part, and gathers
//! the task, the rules, the answers and any wrong options.

use serde::Serialize;

use super::answer::Solver;
use super::random::hash;
use super::solution::Effort;
use super::vary::ProgramTemplate;
use super::{AnswerOption, Ask, Posed, Question, Subquestion, prompt};
use crate::document::FigureSpec;
use crate::figure::{Prose, Style};
use crate::render::Renderer;
use crate::settings::{Choice, Order, Settings, Variation};
use crate::source::{Diagnostic, OrInternal, Source};
use crate::trace::{Header, Recording, TokenClass};

/// Compiles a program under some settings, or says why it cannot.
pub type Build<'b> = Box<dyn Fn(&Source, &Settings) -> Result<Box<dyn Recording>, String> + 'b>;

/// Unless the author sets a limit, a run stops after this many steps. A variant may be endless.
const DEFAULT_MAX_STEPS: u64 = 1_000_000;

/// What students take each setting to be, the likeliest first.
const MISTAKES: &[(&str, &[&str])] = &[
    ("scope", &["dynamic", "static"]),
    ("binding", &["shallow", "deep"]),
    ("pass", &["reference", "value", "value-result", "name", "need"]),
    ("copy-address", &["return", "call"]),
    ("copy-order", &["right-to-left", "left-to-right"]),
    ("argument-order", &["right-to-left", "left-to-right"]),
];

/// A rule on which textbooks disagree.
struct DisputedRule {
    setting: &'static str,
    /// The value that a paper states if the author has set none.
    default: &'static str,
    alternative: &'static str,
}

const DISPUTED_RULES: &[DisputedRule] = &[
    DisputedRule { setting: "binding", default: "deep", alternative: "shallow" },
    DisputedRule { setting: "copy-address", default: "call", alternative: "return" },
    DisputedRule { setting: "copy-order", default: "left-to-right", alternative: "right-to-left" },
    DisputedRule {
        setting: "argument-order",
        default: "left-to-right",
        alternative: "right-to-left",
    },
];

/// The facts of `exam.mistake`.
#[derive(Serialize)]
struct MistakeFacts {
    /// The setting that the student has got wrong, and the value that they take it to have.
    name: &'static str,
    value: &'static str,
    /// Whether the question asks for a lookup.
    is_lookup: bool,
}

/// A variant, with what is needed to judge whether it is fair.
pub struct Candidate {
    pub posed: Posed,
    /// The work of all its parts together.
    pub effort: Effort,
    /// The warnings of its runs.
    pub warnings: Vec<Diagnostic>,
}

/// One part of a variant, with what its run adds to the whole.
struct SolvedPart {
    part: Subquestion,
    task: Prose,
    run: Box<dyn Recording>,
    effort: Effort,
    warnings: Vec<Diagnostic>,
}

/// Poses the variants of one question.
pub struct Poser<'b> {
    question: Question,
    request: FigureSpec,
    /// The settings of each part.
    variations: Vec<Variation>,
    pub template: ProgramTemplate,
    build: Build<'b>,
    renderer: &'b Renderer,
    /// The seed of this question, on which all that is random about it depends.
    pub seed: u64,
}

impl<'b> Poser<'b> {
    /// Prepares to make the variants of one exam question. `header` describes its program as the
    /// author wrote it, and `build` compiles the program of a variant.
    pub fn new(
        question: &Question,
        request: &FigureSpec,
        header: &Header,
        settings: &Settings,
        build: Build<'b>,
        renderer: &'b Renderer,
    ) -> Result<Self, Diagnostic> {
        // A question with `vary` has a part for each value of the varied settings. Any other has
        // one.
        let mut variations = match &request.vary {
            Some(vary) => Variation::all(settings, vary, request.among.as_deref())?,
            None => vec![Variation { values: Vec::new(), settings: settings.clone() }],
        };
        // Other literals may make the program endless, so a run is given up early.
        if settings.given("max-steps").is_none() {
            for variation in &mut variations {
                variation.settings.limits.steps = DEFAULT_MAX_STEPS;
            }
        }

        // A comment such as `{@vary 2..9}` makes a hole of the literal before it, for each variant
        // to fill.
        let comments = header.tokens.iter().filter(|(_, class)| *class == TokenClass::Comment);
        let template = ProgramTemplate::new(header.source.text(), comments.map(|(span, _)| *span))?;

        Ok(Self {
            question: question.clone(),
            // `variations` has taken over the varying, so each part draws a single run.
            request: FigureSpec { vary: None, among: None, ..request.clone() },
            variations,
            template,
            build,
            renderer,
            // The bank that owns this sets the seed, once it knows that of the exam.
            seed: 0,
        })
    }

    /// Makes one variant of the question, with its answers. `choice` is a number that picks a value
    /// for each literal that the author lets vary; `None` keeps the author's own.
    ///
    /// The result has the work that the variant takes by hand and the warnings of its runs, by
    /// which the caller judges whether it is fair.
    pub fn pose(&self, choice: Option<u64>) -> Result<Candidate, Diagnostic> {
        let program = self.template.fill(choice);
        let source = Source::from(program.clone());

        // The question has a part for each variation of the settings, such as static and dynamic
        // scope. All parts share one statement of the task.
        let mut solved: Vec<SolvedPart> = Vec::new();
        for variation in &self.variations {
            let shared_task = solved.first().map(|first| &first.task);
            let part = self
                .solve_part(&source, variation, choice, shared_task)
                .map_err(|error| note_variation(error, variation))?;
            solved.push(part);
        }

        let first = solved.first().or_internal("a question has no part")?;
        let mut posed = Posed {
            program,
            language: first.run.header().language,
            points: self.points(&solved),
            task: first.task.clone(),
            rules: self.shared_rules(&source, first.run.header(), &solved)?,
            parts: Vec::new(),
        };

        let mut effort = Effort::default();
        let mut warnings = Vec::new();
        for solved_part in solved {
            posed.parts.push(solved_part.part);
            effort.include(solved_part.effort);
            warnings.extend(solved_part.warnings);
        }
        Ok(Candidate { posed, effort, warnings })
    }

    /// Makes one part of an exam question: runs `source` under the settings of `variation`, and
    /// works out the task and the answers.
    ///
    /// The task is printed once for all parts, so it must be worded as the `shared_task` of earlier
    /// ones is. `choice` identifies the variant, and here only decides the order of a multiple
    /// choice.
    fn solve_part(
        &self,
        source: &Source,
        variation: &Variation,
        choice: Option<u64>,
        shared_task: Option<&Prose>,
    ) -> Result<SolvedPart, Diagnostic> {
        let Self { question, request, renderer, .. } = self;
        let settings = &variation.settings;

        let run = (self.build)(source, settings).map_err(Diagnostic::error)?;
        let writer = renderer.writer(run.header());
        let solver = Solver::new(question.ask, request, &*run, settings, &writer, renderer)?;
        let mut part = solver.solve()?;
        let Solver { style, solution, .. } = &solver;

        let task = prompt::task(question, request, solution, &settings.blanks, style)?;
        if shared_task.is_some_and(|shared| shared.plain() != task.plain()) {
            return Err(Diagnostic::error(
                "the parts of this question are about different moments",
            )
            .hint("name one with `at`"));
        }

        // The part states the settings that set it apart from the others: by their values, and by a
        // sentence on what each means.
        let values: Vec<&str> = variation.values.iter().map(|&(_, value)| value).collect();
        let rules = variation.values.iter().map(|(name, value)| prompt::rule(name, value, style));
        part.value = values.join(",");
        part.rule = Prose::join(rules, " ");

        part.options = self.options(source, variation, part.answer_line(), style)?;
        self.shuffle(&mut part.options, choice);

        // A phrase whose template fails does not stop the work. Its error comes out here.
        writer.finish()?;

        let effort = solution.effort;
        let warnings = solution.warnings.clone();
        Ok(SolvedPart { part, task, run, effort, warnings })
    }

    /// What the author has said that the question is worth, or else a point for each answer.
    fn points(&self, solved: &[SolvedPart]) -> f64 {
        let answer_count: usize = solved.iter().map(|solved| solved.part.answers.len()).sum();
        self.question.points.unwrap_or(answer_count as f64)
    }

    /// The rules that hold in every part. `header` is that of the first.
    fn shared_rules(
        &self,
        source: &Source,
        header: &Header,
        solved: &[SolvedPart],
    ) -> Result<Prose, Diagnostic> {
        let variation = self.variations.first().or_internal("a question has no part")?;
        let varied: Vec<&str> = variation.values.iter().map(|&(name, _)| name).collect();
        let runs: Vec<&Header> = solved.iter().map(|solved| solved.run.header()).collect();

        let writer = self.renderer.writer(header);
        let style = Style::new(&writer, &variation.settings, header)?;
        let states_order = self.states_argument_order(source, header, solved);
        let rules = prompt::rules(self.question.ask, header, &runs, &varied, states_order, &style);
        writer.finish()?;
        Ok(rules)
    }

    /// Whether the paper must give the order in which arguments are evaluated. Where the language
    /// leaves that open, as C does, it is given only if the other order may change an answer.
    fn states_argument_order(
        &self,
        source: &Source,
        header: &Header,
        solved: &[SolvedPart],
    ) -> bool {
        if !header.notation.writes_addresses() {
            return prompt::has_several_parameters(header);
        }

        let other_order = match header.discipline.argument_order {
            Order::LeftToRight => Order::RightToLeft,
            Order::RightToLeft => Order::LeftToRight,
        };
        self.variations.iter().zip(solved).any(|(variation, solved)| {
            let answer =
                self.mistaken_answer(source, variation, "argument-order", other_order.name());
            answer != Some(solved.part.answer_line())
        })
    }

    /// The options of a multiple choice: the `right` answer first, then wrong ones. There are none
    /// if the question is not a multiple choice.
    ///
    /// A wrong option is the answer of a student who mistakes one rule of the language. It is found
    /// by running `source` with that one setting changed from what `variation` has.
    fn options(
        &self,
        source: &Source,
        variation: &Variation,
        right: String,
        style: &Style<'_>,
    ) -> Result<Vec<AnswerOption>, Diagnostic> {
        let Some(max_options) = self.question.choices else { return Ok(Vec::new()) };
        let is_lookup = self.question.ask == Ask::Lookup;

        let mut options = vec![AnswerOption { text: right, mistake: None }];
        // The likeliest mistakes come first. One that gives no sound answer, or an answer that is
        // offered already, is passed over.
        for &(name, values) in MISTAKES {
            for &value in values {
                if options.len() < max_options
                    && let Some(text) = self.mistaken_answer(source, variation, name, value)
                    && options.iter().all(|option| option.text != text)
                {
                    let facts = MistakeFacts { name, value, is_lookup };
                    let mistake = Some(style.say("exam.mistake", facts));
                    options.push(AnswerOption { text, mistake });
                }
            }
        }

        if options.len() == 1 {
            let message = "no mistake about scope, binding or passing changes this answer";
            let hint = "so there are no wrong options to offer; \
                        change the program, or leave `choices` out";
            return Err(Diagnostic::error(message).hint(hint));
        }
        Ok(options)
    }

    /// Puts options in an order that depends only on their texts and the variant, and so does not
    /// tell which is right.
    fn shuffle(&self, options: &mut [AnswerOption], choice: Option<u64>) {
        // The program as it is written is shuffled like choice 0.
        let salt = [self.seed, choice.unwrap_or(0)];
        options.sort_by_key(|option| {
            let numbers: Vec<u64> = option.text.bytes().map(u64::from).chain(salt).collect();
            hash(&numbers)
        });
    }

    /// The answer of a student who takes the setting `name` to be `value`; `None` if the program
    /// has no sound answer under that setting.
    fn mistaken_answer(
        &self,
        source: &Source,
        variation: &Variation,
        name: &str,
        value: &str,
    ) -> Option<String> {
        let Self { question, request, renderer, .. } = self;
        let mut settings = variation.settings.clone();
        settings.inherit();
        settings.set(name, value).ok()?;

        let run = (self.build)(source, &settings).ok()?;
        let writer = renderer.writer(run.header());
        let solver =
            Solver::new(question.ask, request, &*run, &settings, &writer, renderer).ok()?;
        let part = solver.solve().ok()?;
        writer.finish().ok()?;

        // A run that reads an unassigned variable shows no one mistake.
        solver.solution.warnings.is_empty().then(|| part.answer_line())
    }

    /// A warning for each disputed rule that the author has not set, and that changes an answer.
    pub fn dispute_warnings(&self, posed: &Posed) -> Vec<Diagnostic> {
        let source = Source::from(posed.program.clone());

        let mut warnings = Vec::new();
        for rule in DISPUTED_RULES {
            let mut parts = self.variations.iter().zip(&posed.parts);
            if !parts.any(|(variation, part)| self.rests_on(rule, &source, variation, part)) {
                continue;
            }

            let DisputedRule { setting, default, .. } = rule;
            let message = format!("the answer rests on {setting}, on which textbooks disagree");
            let hint = format!(
                "the paper states {setting}={default}; set it, to confirm that it is what you teach"
            );
            warnings.push(Diagnostic::warning(message).hint(hint));
        }
        warnings
    }

    /// Whether the author has left `rule` open, and `part` has another answer the other way.
    fn rests_on(
        &self,
        rule: &DisputedRule,
        source: &Source,
        variation: &Variation,
        part: &Subquestion,
    ) -> bool {
        let settings = &variation.settings;
        if settings.given(rule.setting).is_some() {
            return false;
        }
        // Under static scope, textbooks agree on deep binding.
        if rule.setting == "binding" && settings.given("scope") != Some("dynamic") {
            return false;
        }

        let other_answer = self.mistaken_answer(source, variation, rule.setting, rule.alternative);
        other_answer.is_some_and(|answer| answer != part.answer_line())
    }
}

/// `error`, with a note for each varied setting under which it arose.
fn note_variation(mut error: Diagnostic, variation: &Variation) -> Diagnostic {
    for (name, value) in &variation.values {
        error = error.note(format!("under {name}={value}"));
    }
    error
}
