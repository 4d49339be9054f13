//! One of the runs that are compared, and the words for it: its label, its outcome and its rules.

use serde::Serialize;

use super::ComparedVariant;
use super::history::RunHistory;
use crate::figure::prose::{Prose, shorten};
use crate::figure::style::Style;
use crate::settings::Choice;
use crate::source::Diagnostic;
use crate::trace::{Callee, Fault, Header, Recording};

/// In an outcome, the reason for a failure may be this much longer than the output.
const EXTRA_FAILURE_LENGTH: usize = 20;

/// A variant, and what came of running it.
pub struct ComparedRun<'r> {
    /// Each setting that is varied, with its value here.
    pub settings: &'r [(&'static str, &'static str)],
    /// The run, or why the program could not be compiled with these settings.
    pub replayed: Result<ReplayedRun<'r>, &'r str>,
    /// Whether the others are compared with this one, which is the first that compiles.
    pub is_base: bool,
    /// The index of the first transition in which it differs from the base.
    pub first_difference: Option<usize>,
}

/// A run that has been replayed to its end.
pub struct ReplayedRun<'r> {
    pub recording: &'r dyn Recording,
    pub history: RunHistory,
}

/// The facts of `compare.value`.
#[derive(Serialize)]
struct SettingFacts<'f> {
    setting: &'f str,
    value: &'f str,
}

/// The facts of `compare.fault`.
#[derive(Serialize)]
struct FailureFacts<'f> {
    message: &'f str,
    /// The kind of fault, as a trace names it. A program that does not compile has none.
    kind: Option<&'f str>,
}

/// The facts of `compare.outcome`.
#[derive(Serialize)]
struct OutcomeFacts {
    /// The output on one line, unless the program does not compile.
    printed: Option<String>,
    failure: Option<String>,
    reads_unassigned: bool,
}

impl<'r> ComparedRun<'r> {
    /// Replays the run of each variant, and compares it with the base.
    pub fn replay_all(variants: &'r [ComparedVariant<'r>]) -> Result<Vec<Self>, Diagnostic> {
        let mut runs: Vec<Self> = Vec::new();

        for variant in variants {
            let replayed = match variant.run {
                Ok(recording) => {
                    Ok(ReplayedRun { recording, history: RunHistory::record(recording)? })
                }
                Err(ref reason) => Err(reason.as_str()),
            };

            let mut is_base = false;
            let mut first_difference = None;
            if let Ok(run) = &replayed {
                match runs.iter().find_map(Self::history) {
                    Some(base) => first_difference = base.first_difference(&run.history),
                    None => is_base = true,
                }
            }
            runs.push(Self { settings: &variant.settings, replayed, is_base, first_difference });
        }
        Ok(runs)
    }

    /// What the run did, if the program compiles.
    pub fn history(&self) -> Option<&RunHistory> {
        self.replayed.as_ref().ok().map(|run| &run.history)
    }

    /// How many memory accesses the run makes, if it ends without an error.
    pub fn cost(&self) -> Option<u64> {
        let history = self.history()?;
        history.fault.is_none().then_some(history.cost.reads + history.cost.writes)
    }

    /// Whether the run ends without an error, and reads no unassigned variable.
    pub fn is_sound(&self) -> bool {
        self.history().is_some_and(|history| history.fault.is_none() && !history.reads_unassigned)
    }

    /// The values of the varied settings, as in `dynamic, shallow`.
    pub fn label(&self, style: &Style<'_>) -> String {
        let values: Vec<String> = self
            .settings
            .iter()
            .map(|&(setting, value)| style.text("compare.value", SettingFacts { setting, value }))
            .collect();
        values.join(", ")
    }

    /// What the run prints, in no more than `max_length` characters, and how it fails if it does.
    pub fn outcome(&self, spacing: Spacing, max_length: usize, style: &Style<'_>) -> Prose {
        let history = self.history();
        let printed = history.map(|history| on_one_line(&history.output, spacing));
        let failure = self.failure(style);

        let facts = OutcomeFacts {
            printed: printed.map(|text| shorten(&text, max_length)),
            failure: failure.map(|text| shorten(&text, max_length + EXTRA_FAILURE_LENGTH)),
            reads_unassigned: history.is_some_and(|history| history.reads_unassigned),
        };
        style.say("compare.outcome", facts)
    }

    /// How the program fails to compile or to run, if it does, in a few words.
    pub fn failure(&self, style: &Style<'_>) -> Option<String> {
        match &self.replayed {
            Ok(run) => run.history.fault.as_ref().map(|fault| describe_fault(fault, style)),
            Err(message) => Some(style.text("compare.fault", FailureFacts { message, kind: None })),
        }
    }

    /// What the value of each varied setting means, where it differs from that of `other`.
    pub fn rules_unlike(&self, other: &ComparedRun<'_>, style: &Style<'_>) -> Prose {
        let mut settings = self.settings.to_vec();
        settings.retain(|setting| !other.settings.contains(setting));

        // What a name means under dynamic scope turns on the binding too, once a routine is passed.
        if let [("scope", _)] = settings[..]
            && let Ok(run) = &self.replayed
        {
            let header = run.recording.header();
            if header.is_dynamic() && calls_closures(header) {
                settings.push(("binding", header.discipline.binding.name()));
            }
        }

        let rules =
            settings.iter().map(|(name, value)| style.say(&format!("rule.{name}-{value}"), ()));
        Prose::join(rules, " ")
    }
}

fn calls_closures(header: &Header) -> bool {
    header.calls.iter().any(|call| matches!(call.callee, Callee::Closure(_)))
}

fn describe_fault(fault: &Fault, style: &Style<'_>) -> String {
    // The kind of a fault has no name but the tag that it is serialized with.
    let serialized = serde_json::to_value(fault).ok();
    let kind = serialized.as_ref().and_then(|fault| fault["kind"].as_str());

    style.text("compare.fault", FailureFacts { message: &fault.to_string(), kind })
}

/// How the spaces in a run's output are shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    /// Those at the ends of a line are dropped.
    Trimmed,
    /// Each is shown as `␣`.
    Visible,
}

impl Spacing {
    /// Spaces must be visible if two of `outputs` differ in nothing else.
    pub fn to_distinguish(outputs: &[&str]) -> Self {
        for (index, first) in outputs.iter().enumerate() {
            for second in &outputs[index + 1..] {
                if first != second && first.split_whitespace().eq(second.split_whitespace()) {
                    return Self::Visible;
                }
            }
        }
        Self::Trimmed
    }
}

/// `output` with `⏎` between its lines.
pub fn on_one_line(output: &str, spacing: Spacing) -> String {
    let lines = output.lines().map(|line| match spacing {
        Spacing::Trimmed => line.trim().to_owned(),
        Spacing::Visible => line.replace(' ', "␣"),
    });
    lines.collect::<Vec<_>>().join(" ⏎ ")
}
