//! A formula as MathML, which browsers set with no script and no download.

use std::error::Error;

use pulldown_latex::config::DisplayMode;
use pulldown_latex::event::{Content, Event};
use pulldown_latex::{Parser, ParserError, RenderConfig, Storage, push_mathml};

use super::macros::Macros;
use super::polish::polish;
use super::simplify::simplify;
use super::{Formula, Token, prepare, tokenize, write};
use crate::render::html;

const STAND_INS: &str = include_str!("mathml.tex");

/// Why pulldown-latex cannot read a formula.
pub enum Fault {
    /// It does not know a command, an environment or a colour, which LaTeX may.
    Unknown(String),
    Malformed(String),
}

/// Typesets the formulas of one document, in order.
pub struct WebMath {
    macros: Macros,
}

impl WebMath {
    /// Starts with the macros that the LaTeX `preamble` defines.
    pub fn new(preamble: &str) -> Self {
        Self { macros: Macros::new(STAND_INS, preamble) }
    }

    /// The `<math>` element, or why there can be none. A formula that only defines macros gives
    /// nothing.
    pub fn typeset(&mut self, formula: &Formula) -> Result<String, String> {
        self.convert(tokenize(&formula.tex), formula).map_err(|fault| match fault {
            Fault::Unknown(reason) | Fault::Malformed(reason) => reason,
        })
    }

    /// The MathML for the `tokens` of `formula`.
    pub(super) fn convert(
        &mut self,
        tokens: Vec<Token>,
        formula: &Formula,
    ) -> Result<String, Fault> {
        let tokens = self.macros.expand(without_stars(tokens));
        let tokens = tokens.and_then(prepare).and_then(simplify).map_err(Fault::Malformed)?;
        if tokens.is_empty() {
            return Ok(String::new());
        }

        let tex = write(&tokens, |token| match token {
            Token::Text("textsc", words) => Some(format!("\\text{{{words}}}")),
            _ => None,
        });
        let storage = Storage::new();
        let events: Vec<Event<'_>> = Parser::new(&tex, &storage)
            .collect::<Result<_, _>>()
            .map_err(|error| fault(&error, &tokens))?;

        // The renderer does not escape the name of a function.
        let is_markup = |event: &Event<'_>| matches!(event, Event::Content(Content::Function(name)) if name.contains(['<', '&', '\\']));
        if events.iter().any(is_markup) {
            return Err(Fault::Unknown(r"\operatorname takes only a plain name".to_owned()));
        }

        let display_mode =
            if formula.is_display { DisplayMode::Block } else { DisplayMode::Inline };
        let config = RenderConfig { display_mode, ..RenderConfig::default() };
        let mut mathml = String::new();
        push_mathml(&mut mathml, events.into_iter().map(Ok::<_, ParserError>), config)
            .map_err(|error| Fault::Malformed(error.to_string()))?;

        // The source is there for searches and screen readers.
        let source = html::text(formula.tex.trim());
        Ok(polish(mathml).replacen("<math", &format!("<math alttext=\"{source}\""), 1))
    }
}

/// `tokens` without the star of `\tag*`, which no stand-in can take.
fn without_stars(mut tokens: Vec<Token>) -> Vec<Token> {
    tokens.dedup_by(|next, command| *next == Token::Char('*') && command.is_command("tag"));
    tokens
}

/// Words the parser's `error` in the formula `tokens`.
fn fault(error: &ParserError, tokens: &[Token]) -> Fault {
    let cause = cause_of(error);
    if !says_unknown(&cause) {
        return Fault::Malformed(cause);
    }

    // The parser does not say what it does not know, so each name is tried alone.
    let is_unknown = |tex: &str| {
        let storage = Storage::new();
        let error = Parser::new(tex, &storage).find_map(Result::err);
        error.is_some_and(|error| says_unknown(&cause_of(&error)))
    };
    let unknown = tokens.iter().find_map(|token| match token {
        Token::Command(name) => {
            is_unknown(&format!("\\{name}")).then(|| format!("the command \\{name}"))
        }
        Token::Begin(name) => is_unknown(&format!("\\begin{{{name}}}\\end{{{name}}}"))
            .then(|| format!("the environment {name}")),
        _ => None,
    });
    Fault::Unknown(format!("{} is not known", unknown.as_deref().unwrap_or("a colour")))
}

/// The parser's message, without the formula that it quotes.
fn cause_of(error: &ParserError) -> String {
    error.source().unwrap_or(error).to_string()
}

/// Whether a message of the parser is about something that it does not know. It has two spellings.
fn says_unknown(message: &str) -> bool {
    message.starts_with("unknown") || message.starts_with("unkown")
}
