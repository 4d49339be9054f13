//! What a block asks for, read from the words after its fence.

use std::path::Path;

use super::Block;
use crate::document::Request;
use crate::document::exam::{Ask, Question};
use crate::figure::{Kind, shorten};
use crate::settings::{Choice, DEFINITIONS, Language, Settings};
use crate::source::{Diagnostic, list};

/// What a block can be given besides settings.
const OPTIONS: &[&str] = &[
    "id", "use", "file", "caption", "expect", "format", "at", "name", "routine", "vary", "among",
    "ask", "points", "text", "choices",
];
/// The settings that belong to a program, and so go with it to a block that uses it.
const OF_THE_PROGRAM: &[&str] =
    &["lang", "dialect", "encoding", "input", "input-file", "entry", "calls"];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Subject {
    #[default]
    Figure,
    Steps,
    Notes,
    Question,
}

#[derive(Default)]
pub struct Order {
    pub subject: Subject,
    pub request: Request,
    pub question: Question,
    pub id: Option<String>,
    pub uses: Option<String>,
    pub file: Option<String>,
    pub caption: Option<String>,
    pub expect: Option<String>,
    /// Whether a figure is wanted as its table, outline or listing.
    pub as_text: bool,
    settings: Vec<(String, String)>,
}

impl Order {
    pub fn read(block: &Block) -> Result<Self, Diagnostic> {
        if !block.is_closed {
            return Err(Diagnostic::error("this block is never closed")
                .hint("end it with a fence like the one that opens it"));
        }
        let words = block.words.trim();
        let (kind, mut rest) = words.split_once(char::is_whitespace).unwrap_or((words, ""));
        let mut order = Self::of_kind(kind)?;
        let language = block.language.as_deref().and_then(Language::of_fence);
        order
            .settings
            .extend(language.map(|language| ("lang".to_owned(), language.name().to_owned())));
        while !rest.trim().is_empty() {
            let bare = rest
                .trim_start()
                .strip_prefix("key")
                .filter(|after| after.is_empty() || after.starts_with(' '));
            let (name, value, after) = bare.map_or_else(
                || option(rest.trim_start()),
                |after| Ok(("key", "true".into(), after)),
            )?;
            order.take(name, value)?;
            rest = after;
        }
        order.check(block).map(|()| order)
    }

    fn of_kind(word: &str) -> Result<Self, Diagnostic> {
        let (subject, kind) = match (word, Kind::parse(word)) {
            ("steps", _) => (Subject::Steps, Kind::Stack),
            ("notes", _) => (Subject::Notes, Kind::Stack),
            ("question", _) => (Subject::Question, Kind::Stack),
            (_, Ok(kind)) => (Subject::Figure, kind),
            _ => {
                let kinds = || Kind::NAMES.iter().copied().chain(["steps", "notes", "question"]);
                let message = match word.is_empty() || word.contains('=') {
                    true => "the block does not say what to draw".to_owned(),
                    false => format!("`{word}` is not a kind of block"),
                };
                let hint = format!("the word after framewise is {}", list(kinds(), "or"));
                return Err(Diagnostic::error(message).hint(hint).suggest(word, kinds()));
            }
        };
        Ok(Self { subject, request: Request { kind, ..Request::default() }, ..Self::default() })
    }

    fn take(&mut self, name: &str, value: String) -> Result<(), Diagnostic> {
        let slot = match name {
            "ask" | "points" | "text" | "choices" => return self.take_for_question(name, value),
            "id" => &mut self.id,
            "use" => &mut self.uses,
            "file" => &mut self.file,
            "caption" => &mut self.caption,
            "expect" => &mut self.expect,
            "name" => &mut self.request.name,
            "routine" => &mut self.request.routine,
            "vary" => &mut self.request.vary,
            "among" => &mut self.request.among,
            "at" => {
                let earlier = self.request.at.replace(value.parse()?);
                return earlier.map_or(Ok(()), |_| Err(twice(name)));
            }
            "format" if matches!(value.as_str(), "svg" | "md") => {
                self.as_text = value == "md";
                return Ok(());
            }
            "format" => {
                return Err(Diagnostic::error(format!("`{value}` is not a format of a block"))
                    .hint("use md for a table, or svg for a picture"));
            }
            _ if DEFINITIONS.iter().any(|setting| setting.name == name) => {
                self.settings.push((name.to_owned(), value));
                return Ok(());
            }
            _ => {
                let known =
                    OPTIONS.iter().copied().chain(DEFINITIONS.iter().map(|setting| setting.name));
                let hint = format!("a block takes {}, and any setting", OPTIONS.join(", "));
                return Err(Diagnostic::error(format!("a block has no option called {name}"))
                    .hint(hint)
                    .suggest(name, known));
            }
        };
        slot.replace(value).map_or(Ok(()), |_| Err(twice(name)))
    }

    fn take_for_question(&mut self, name: &str, value: String) -> Result<(), Diagnostic> {
        let wrong = |hint: &str| {
            Diagnostic::error(format!("`{value}` is not a value of {name}")).hint(hint)
        };
        let question = &mut self.question;
        match name {
            _ if self.subject != Subject::Question => {
                return Err(Diagnostic::error(format!("only a question takes `{name}`"))
                    .hint("write question after framewise"));
            }
            "ask" => question.ask = Ask::parse(&value).map_err(|hint| wrong(&hint))?,
            "points" => {
                let points = value.parse().ok().filter(|points| (0.0..=1000.0).contains(points));
                question.points =
                    Some(points.ok_or_else(|| wrong("give a number from 0 to 1000"))?);
            }
            "choices" => {
                let most = value.parse().ok().filter(|most| (2..=8).contains(most));
                question.choices =
                    Some(most.ok_or_else(|| wrong("give the most options to offer, from 2 to 8"))?);
            }
            _ => question.text = Some(value),
        }
        self.request.kind = match question.ask {
            Ask::Display => Kind::Display,
            Ask::Lookup => Kind::Lookup,
            Ask::Frame => Kind::Frame,
            _ => Kind::Stack,
        };
        Ok(())
    }

    fn check_question(&self) -> Result<(), Diagnostic> {
        let is_drawn =
            matches!(self.question.ask, Ask::Stack | Ask::Display | Ask::Tree | Ask::Frame);
        if is_drawn && self.question.choices.is_some() {
            return Err(Diagnostic::error("a figure cannot be a multiple choice")
                .hint("`choices` goes with ask=output, lookup, names or frames"));
        }
        if self.request.is_series() {
            return Err(
                Diagnostic::error("a question is about one moment").hint("write a block for each")
            );
        }
        let vary = self.request.vary.as_ref();
        Request {
            vary: None,
            among: self.request.among.clone().filter(|_| vary.is_none()),
            ..self.request.clone()
        }
        .check()
    }

    fn check(&self, block: &Block) -> Result<(), Diagnostic> {
        const WAYS: &str = "write it in the block, or give file=PATH, or give use=ID";
        let ways = [!block.body.trim().is_empty(), self.uses.is_some(), self.file.is_some()];
        match ways.into_iter().filter(|&is_given| is_given).count() {
            0 => Err(Diagnostic::error("the block has no program").hint(WAYS)),
            1 if self.as_text && self.subject != Subject::Figure => {
                Err(Diagnostic::error("only a figure has a format").hint("leave it out"))
            }
            1 if self.subject == Subject::Question => self.check_question(),
            1 => self.request.check(),
            _ => Err(Diagnostic::error("the block has more than one program").hint(WAYS)),
        }
    }

    /// Sets its settings, or only those of its program. Paths count from `folder`.
    pub fn apply(
        &self,
        settings: &mut Settings,
        folder: &Path,
        only_program: bool,
    ) -> Result<(), Diagnostic> {
        let mut wanted = self
            .settings
            .iter()
            .filter(|(name, _)| !only_program || OF_THE_PROGRAM.contains(&name.as_str()));
        wanted.try_for_each(|(name, value)| settings.set_in(folder, name, value))
    }

    /// Fails if the program prints something else than was expected. Spacing does not count.
    pub fn check_output(&self, printed: &str) -> Result<(), Diagnostic> {
        const SHOWN: usize = 200;
        let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        let printed = words(printed);
        match self.expect.as_deref().filter(|expected| {
            words(expected) != printed && words(&expected.replace("\\n", " ")) != printed
        }) {
            Some(expected) => Err(Diagnostic::error(format!(
                "the program prints \"{}\", not the expected \"{expected}\"",
                shorten(&printed, SHOWN)
            ))
            .hint("mend the program, or the block's expect and the text that relies on it")),
            None => Ok(()),
        }
    }
}

fn twice(name: &str) -> Diagnostic {
    Diagnostic::error(format!("{name} is given twice")).hint("keep one")
}

/// The `name=value` at the start of `text`, and what follows it. Within quotes a backslash is
/// itself, unless the quote comes next.
fn option(text: &str) -> Result<(&str, String, &str), Diagnostic> {
    let word = text.split_whitespace().next().unwrap_or_default();
    let (name, _) = word.split_once('=').filter(|(name, _)| !name.is_empty()).ok_or_else(|| {
        Diagnostic::error(format!("`{word}` is not of the form name=value"))
            .hint("a value with spaces needs quotes, as in at=\"enter P\"")
    })?;
    let rest = &text[name.len() + 1..];
    let Some(quote) = rest.chars().next().filter(|first| matches!(first, '"' | '\'')) else {
        return Ok((name, word[name.len() + 1..].to_owned(), &text[word.len()..]));
    };
    let inside = &rest[1..];
    let end = inside
        .match_indices(quote)
        .map(|(at, _)| at)
        .find(|&at| !inside[..at].ends_with('\\'))
        .or(inside.rfind(quote));
    let end = end.ok_or_else(|| {
        Diagnostic::error(format!("the value of {name} has no closing quote"))
            .hint(format!("end it with {quote}"))
    })?;
    Ok((name, inside[..end].replace(&format!("\\{quote}"), &quote.to_string()), &inside[end + 1..]))
}
