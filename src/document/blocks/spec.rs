//! What a block asks for, read from the words after its fence.

use std::ops::RangeInclusive;
use std::path::Path;

use super::{FencedBlock, Heading};
use crate::document::exam::{Ask, Question};
use crate::document::gallery::{Caption, Length, PictureOptions};
use crate::document::{FigureSpec, collapse_spaces};
use crate::figure::{Kind, shorten};
use crate::settings::{Choice, DEFINITIONS, Language, Settings};
use crate::source::{Diagnostic, list};

/// What a block can be given besides settings.
const OPTIONS: &[&str] = &[
    "id", "use", "file", "caption", "expect", "format", "at", "name", "routine", "vary", "among",
    "ask", "points", "text", "choices", "alt", "label", "width", "height",
];
/// The settings that belong to a program, and so go with it to a block that uses it.
const PROGRAM_SETTINGS: &[&str] =
    &["lang", "dialect", "encoding", "input", "input-file", "entry", "calls"];
/// The words after `framewise` that are not kinds of figure.
const SUBJECTS: &[&str] = &["steps", "notes", "question"];

/// The words after a fence that say that its body is in no particular language.
const NO_LANGUAGE: &[&str] = &["text", "txt", "plain", "plaintext", "none", "code"];

/// What a question can be worth, and how many options a multiple choice can offer.
const POINTS: RangeInclusive<f64> = 0.0..=1000.0;
const CHOICES: RangeInclusive<usize> = 2..=8;

/// What takes the place of a block.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum BlockKind {
    #[default]
    Figure,
    /// A player that steps through the run.
    Steps,
    Notes,
    Question,
}

/// All that the words after a block's fence ask for.
#[derive(Default)]
pub struct BlockSpec {
    pub subject: BlockKind,
    pub request: FigureSpec,
    /// What is asked, if the subject is a question.
    pub question: Question,
    /// The name by which later blocks can use its program.
    pub id: Option<String>,
    /// The id of an earlier block that has its program.
    pub uses: Option<String>,
    /// The path of a file that has its program.
    pub file: Option<String>,
    caption: Option<String>,
    /// The name by which the document's links reach it.
    pub label: Option<String>,
    pub pictures: PictureOptions,
    /// The word before `framewise`, if that names no language which framewise reads.
    pub unknown_language: Option<String>,
    /// What the program must print.
    pub expect: Option<String>,
    /// Whether a figure is wanted as its table, outline or listing.
    pub as_text: bool,
    /// The name and the value of each setting, in the order given.
    settings: Vec<(String, String)>,
}

impl BlockSpec {
    /// Reads the words of `block`, and checks that they fit together.
    pub fn read(block: &FencedBlock) -> Result<Self, Diagnostic> {
        let heading = block.heading.as_ref().map_err(Diagnostic::clone)?;
        let mut spec = Self::of_kind(&heading.kind)?;

        // The language of the fence comes first, so that a `lang` option overrides it.
        if let Some(language) = heading.language.as_deref().and_then(Language::of_fence) {
            spec.settings.push(("lang".to_owned(), language.name().to_owned()));
        }
        for option in &heading.options {
            spec.set_option(&option.name, option.value.clone())?;
        }

        spec.take_defaults_from(heading);
        spec.check(block)?;
        Ok(spec)
    }

    /// Fills in what the options have left open from the other words of the `heading`.
    fn take_defaults_from(&mut self, heading: &Heading) {
        if let Some(identifier) = &heading.identifier {
            self.id.get_or_insert_with(|| identifier.clone());
            self.label.get_or_insert_with(|| identifier.clone());
        }

        // A program that is written elsewhere has its language from there.
        let has_language = self.settings.iter().any(|(name, _)| name == "lang");
        if !has_language && self.file.is_none() && self.uses.is_none() {
            let is_language = |word: &String| !NO_LANGUAGE.contains(&word.to_lowercase().as_str());
            self.unknown_language = heading.language.clone().filter(is_language);
        }
    }

    /// A request with no options yet, from the first `word` after `framewise`.
    fn of_kind(word: &str) -> Result<Self, Diagnostic> {
        let mut spec = Self::default();
        match word.to_ascii_lowercase().as_str() {
            "steps" => spec.subject = BlockKind::Steps,
            "notes" => spec.subject = BlockKind::Notes,
            "question" => spec.subject = BlockKind::Question,
            _ => spec.request.kind = Kind::parse(word).map_err(|_| unknown_kind(word))?,
        }
        Ok(spec)
    }

    fn set_option(&mut self, name: &str, value: String) -> Result<(), Diagnostic> {
        match name {
            "id" => set_once(&mut self.id, name, value),
            "use" => set_once(&mut self.uses, name, value),
            "file" => set_once(&mut self.file, name, value),
            "caption" => set_once(&mut self.caption, name, value),
            "label" => set_once(&mut self.label, name, value),
            "alt" => set_once(&mut self.pictures.alt, name, value),
            "width" => set_once(&mut self.pictures.size.width, name, parse_length(name, &value)?),
            "height" => set_once(&mut self.pictures.size.height, name, parse_length(name, &value)?),
            "expect" => set_once(&mut self.expect, name, value),
            "format" => self.set_format(&value),

            "name" => set_once(&mut self.request.name, name, value),
            "routine" => set_once(&mut self.request.routine, name, value),
            "vary" => set_once(&mut self.request.vary, name, value),
            "among" => set_once(&mut self.request.among, name, value),
            "at" => set_once(&mut self.request.at, name, value.parse()?),

            "ask" | "points" | "text" | "choices" => self.set_question_option(name, value),
            _ => self.add_setting(name, value),
        }
    }

    fn set_format(&mut self, format: &str) -> Result<(), Diagnostic> {
        if !matches!(format, "svg" | "md") {
            return Err(Diagnostic::error(format!("`{format}` is not a format of a block"))
                .hint("use md for a table, or svg for a picture"));
        }
        self.as_text = format == "md";
        Ok(())
    }

    /// Takes a setting. Its value is not checked until it is [applied](Self::apply).
    fn add_setting(&mut self, name: &str, value: String) -> Result<(), Diagnostic> {
        if !DEFINITIONS.iter().any(|setting| setting.name == name) {
            let settings = DEFINITIONS.iter().map(|setting| setting.name);
            return Err(Diagnostic::error(format!("a block has no option called {name}"))
                .hint(format!("a block takes {}, and any setting", OPTIONS.join(", ")))
                .suggest(name, OPTIONS.iter().copied().chain(settings)));
        }
        self.settings.push((name.to_owned(), value));
        Ok(())
    }

    /// Takes an option that only the block of an exam question has. `name` must be `ask` (what the
    /// student is to find), `points`, `choices` (for a multiple choice) or `text` (the task in the
    /// author's own words).
    fn set_question_option(&mut self, name: &str, value: String) -> Result<(), Diagnostic> {
        if self.subject != BlockKind::Question {
            return Err(Diagnostic::error(format!("only a question takes `{name}`"))
                .hint("write question after framewise"));
        }

        let invalid = |hint: &str| {
            Diagnostic::error(format!("`{value}` is not a value of {name}")).hint(hint)
        };
        let question = &mut self.question;
        match name {
            "ask" => question.ask = Ask::parse(&value).map_err(|hint| invalid(&hint))?,
            "points" => match value.parse() {
                Ok(points) if POINTS.contains(&points) => question.points = Some(points),
                _ => return Err(invalid("give a number from 0 to 1000")),
            },
            "choices" => match value.parse() {
                Ok(choices) if CHOICES.contains(&choices) => question.choices = Some(choices),
                _ => return Err(invalid("give the most options to offer, from 2 to 8")),
            },
            // Only `text` is left.
            _ => question.text = Some(value),
        }

        // The kind of figure decides which other options are allowed, and what they imply.
        self.request.kind = match question.ask {
            Ask::Display => Kind::Display,
            Ask::Lookup => Kind::Lookup,
            Ask::Frame => Kind::Frame,
            _ => Kind::Stack,
        };
        Ok(())
    }

    /// Checks that the block has exactly one program, and no option that its subject cannot use.
    fn check(&self, block: &FencedBlock) -> Result<(), Diagnostic> {
        const WAYS: &str = "write it in the block, or give file=PATH, or give use=ID";

        let sources = [!block.body.trim().is_empty(), self.uses.is_some(), self.file.is_some()];
        match sources.into_iter().filter(|&is_given| is_given).count() {
            0 => return Err(Diagnostic::error("the block has no program").hint(WAYS)),
            1 => {}
            _ => return Err(Diagnostic::error("the block has more than one program").hint(WAYS)),
        }

        if self.as_text && self.subject != BlockKind::Figure {
            return Err(Diagnostic::error("only a figure has a format").hint("leave it out"));
        }
        self.check_pictures()?;

        if self.subject == BlockKind::Question {
            self.check_question()
        } else {
            self.request.check()
        }
    }

    /// Checks that the block has the pictures that its options speak of, and a usable label.
    fn check_pictures(&self) -> Result<(), Diagnostic> {
        let has_alt = self.pictures.alt.is_some();
        if self.as_text && (has_alt || self.pictures.size.is_given()) {
            return Err(Diagnostic::error("a figure in text has no alt, width or height")
                .hint("leave them out, or leave out format=md"));
        }
        if has_alt && self.subject == BlockKind::Notes {
            return Err(Diagnostic::error("notes have many pictures, so they take no alt")
                .hint("leave it out; each picture is described by its own title"));
        }

        // These characters are safe in HTML, LaTeX, Typst and Word alike.
        let Some(label) = &self.label else { return Ok(()) };
        let is_usable = label.starts_with(char::is_alphabetic)
            && label.chars().all(|ch| ch.is_alphanumeric() || "-_:.".contains(ch));
        if is_usable {
            return Ok(());
        }
        Err(Diagnostic::error(format!("`{label}` cannot be a label")).hint(
            "start with a letter, and go on with letters, digits, -, _, : or ., as in fig-stack",
        ))
    }

    /// What the author says of the block as a whole.
    pub fn caption(&self) -> Caption<'_> {
        let text = self.caption.as_deref().filter(|text| !text.trim().is_empty());
        Caption { text, label: self.label.as_deref() }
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

        // Any question can vary a setting, though of the figures only a comparison can.
        let mut request = self.request.clone();
        if request.vary.is_some() {
            request.vary = None;
            request.among = None;
        }
        request.check()
    }

    /// Sets all its settings. Paths count from `folder`.
    pub fn apply(&self, settings: &mut Settings, folder: &Path) -> Result<(), Diagnostic> {
        for (name, value) in &self.settings {
            settings.set_in(folder, name, value)?;
        }
        Ok(())
    }

    /// Sets those of its settings that go with its program, wherever that is used.
    pub fn apply_to_program(
        &self,
        settings: &mut Settings,
        folder: &Path,
    ) -> Result<(), Diagnostic> {
        for (name, value) in &self.settings {
            if PROGRAM_SETTINGS.contains(&name.as_str()) {
                settings.set_in(folder, name, value)?;
            }
        }
        Ok(())
    }

    /// Fails if the program prints something else than was expected. Spacing does not count.
    pub fn check_output(&self, printed: &str) -> Result<(), Diagnostic> {
        const MAX_QUOTED_LENGTH: usize = 200;

        let Some(expected) = &self.expect else { return Ok(()) };

        // `\n` may stand for a line break, or for those two characters.
        let printed = collapse_spaces(printed);
        if collapse_spaces(expected) == printed
            || collapse_spaces(&expected.replace("\\n", " ")) == printed
        {
            return Ok(());
        }

        let printed = shorten(&printed, MAX_QUOTED_LENGTH);
        let message = format!("the program prints \"{printed}\", not the expected \"{expected}\"");
        Err(Diagnostic::error(message)
            .hint("mend the program, or the block's expect and the text that relies on it"))
    }
}

/// Every word that can say what a block is to make.
pub fn kind_names() -> Vec<&'static str> {
    [Kind::NAMES, SUBJECTS].concat()
}

fn parse_length(name: &str, value: &str) -> Result<Length, Diagnostic> {
    value
        .parse()
        .map_err(|hint| Diagnostic::error(format!("`{value}` is not a value of {name}")).hint(hint))
}

/// Gives the option `name` its value, unless it has one already.
fn set_once<T>(option: &mut Option<T>, name: &str, value: T) -> Result<(), Diagnostic> {
    if option.is_some() {
        return Err(Diagnostic::error(format!("{name} is given twice")).hint("keep one"));
    }
    *option = Some(value);
    Ok(())
}

/// The error for a first `word` after `framewise` that names nothing to make.
fn unknown_kind(word: &str) -> Diagnostic {
    let message = if word.is_empty() || word.contains('=') {
        "the block does not say what to draw".to_owned()
    } else {
        format!("`{word}` is not a kind of block")
    };

    let kinds = kind_names();
    Diagnostic::error(message)
        .hint(format!("the word after framewise is {}", list(&kinds, "or")))
        .suggest(word, kinds)
}
