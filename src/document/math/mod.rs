//! Mathematics in TeX's notation, as MathML or as LaTeX that is sure to compile.
//!
//! Authors write for MathJax, KaTeX or pandoc, each of which allows a little more than LaTeX does.
//! So a formula is split into tokens, `macros.rs` expands the author's macros and the stand-ins for
//! what the format lacks, `text.rs` gathers the words within it, and `lines.rs` sees to its lines.
//! `mathml.rs` then writes it with the help of `simplify.rs`, and `latex.rs` with that of
//! `alphabets.rs`.

mod alphabets;
mod latex;
mod length;
mod lines;
mod macros;
mod mathml;
mod polish;
mod simplify;
mod text;

use std::ops::Range;

use super::warning_at;
use crate::source::Diagnostic;
pub use latex::{LatexFormula, LatexMath, Missing};
pub use mathml::WebMath;

/// The environments that are a displayed formula by themselves, each with the one that does its
/// work within another formula.
const DISPLAY_ENVIRONMENTS: &[(&str, &str)] = &[
    ("align", "aligned"),
    ("alignat", "alignedat"),
    ("displaymath", "gathered"),
    ("eqnarray", "aligned"),
    ("equation", "gathered"),
    ("flalign", "aligned"),
    ("gather", "gathered"),
    ("multline", "gathered"),
];

#[derive(Clone)]
pub struct Formula {
    /// What stands between its delimiters.
    pub tex: String,
    /// The formula with its delimiters, which a page shows if it cannot be typeset.
    pub typed: String,
    /// Whether it stands on lines of its own.
    pub is_display: bool,
}

/// The warning for the formula at `range`, which cannot be typeset for this `reason`.
pub fn stays_as_typed(range: &Range<usize>, reason: &str) -> Diagnostic {
    warning_at(range, format!("this formula stays as it was typed: {reason}"))
        .hint(r"define a missing command with \newcommand, and write \$ for a dollar sign")
}

/// The length of the mathematics that `text` starts with and that needs no delimiters: an
/// environment such as `align`, or the definition of a macro.
pub fn bare_length(text: &str) -> Option<usize> {
    let Some(rest) = text.strip_prefix(r"\begin{") else { return macros::definition_length(text) };
    let (name, _) = rest.split_once('}')?;
    let is_inner =
        ["aligned", "array", "cases", "gathered"].contains(&name) || name.ends_with("matrix");
    if !is_inner && inner_environment(name).is_none() {
        return None;
    }

    let end = format!(r"\end{{{name}}}");
    Some(text.find(&end)? + end.len())
}

/// The argument in braces of each `command` in `latex`.
pub fn arguments_of<'l>(command: &'l str, latex: &'l str) -> impl Iterator<Item = &'l str> {
    let argument = |rest: &'l str| Some(rest.strip_prefix('{')?.split_once('}')?.0);
    latex.split(command).skip(1).filter_map(argument)
}

/// The environment that stands for `name` within a formula, if `name` is one that displays itself.
fn inner_environment(name: &str) -> Option<&'static str> {
    let name = name.trim_end_matches('*');
    DISPLAY_ENVIRONMENTS.iter().find(|(display, _)| *display == name).map(|(_, inner)| *inner)
}

#[derive(Clone, PartialEq)]
enum Token {
    /// Its name has no backslash.
    Command(String),
    Char(char),
    /// `\begin` or `\end`, with the name of its environment.
    Begin(String),
    End(String),
    /// Words, with the command that sets them, such as `textbf`.
    Text(&'static str, String),
}

impl Token {
    fn command(name: &str) -> Self {
        Self::Command(name.to_owned())
    }

    fn is_command(&self, name: &str) -> bool {
        matches!(self, Self::Command(own) if own == name)
    }
}

/// Splits `tex` into tokens, without its comments, and with one space for each run of white space.
fn tokenize(tex: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut rest = tex;
    while let Some(ch) = rest.chars().next() {
        rest = &rest[ch.len_utf8()..];
        let follows_digit = matches!(tokens.last(), Some(Token::Char('0'..='9')));
        match ch {
            '\\' => tokens.push(command(&mut rest)),
            // Whoever writes `$50%$` does not mean to start a comment.
            '%' if follows_digit || !rest.contains('\n') => tokens.push(Token::command("%")),
            '%' => rest = rest.split_once('\n').map_or("", |(_, below)| below),
            _ if ch.is_whitespace() => {
                rest = rest.trim_start();
                tokens.push(Token::Char(' '));
            }
            _ => tokens.push(Token::Char(ch)),
        }
    }
    tokens
}

/// Takes a command, after its backslash, from the start of `rest`.
fn command(rest: &mut &str) -> Token {
    let letters = rest.find(|ch: char| !ch.is_ascii_alphabetic()).unwrap_or(rest.len());
    let (name, after) = rest.split_at(rest.ceil_char_boundary(letters.max(1)));
    *rest = if letters > 0 { after.trim_start() } else { after };

    if matches!(name, "begin" | "end")
        && let Some((environment, after)) =
            rest.strip_prefix('{').and_then(|rest| rest.split_once('}'))
        && environment.chars().all(|ch| ch.is_ascii_alphabetic() || ch == '*')
    {
        *rest = after;
        let environment = environment.to_owned();
        return if name == "begin" { Token::Begin(environment) } else { Token::End(environment) };
    }
    Token::command(if name.trim().is_empty() { " " } else { name })
}

/// Writes `tokens` as TeX. `special` gives the TeX for those that a format writes in its own way.
fn write(tokens: &[Token], mut special: impl FnMut(&Token) -> Option<String>) -> String {
    let mut tex = String::new();
    for token in tokens {
        let written = special(token).unwrap_or_else(|| match token {
            Token::Command(name) => format!("\\{name}"),
            Token::Char(ch) => ch.to_string(),
            Token::Begin(name) => format!("\\begin{{{name}}}"),
            Token::End(name) => format!("\\end{{{name}}}"),
            Token::Text(command, words) => format!("\\{command}{{{words}}}"),
        });

        // A letter must not run on into the name of a command.
        let before_letters = tex.trim_end_matches(|ch: char| ch.is_ascii_alphabetic());
        let ends_with_name = before_letters.len() < tex.len() && before_letters.ends_with('\\');
        if ends_with_name && written.starts_with(char::is_alphabetic) {
            tex.push(' ');
        }
        tex += &written;
    }
    tex
}

/// Readies the expanded `tokens` of a formula for either format: gathers its words, and puts lines
/// that stand in no environment into one.
fn prepare(tokens: Vec<Token>) -> Result<Vec<Token>, String> {
    let mut depth = 0;
    for token in &tokens {
        match token {
            Token::Char('{') | Token::Begin(_) => depth += 1,
            Token::Char('}') | Token::End(_) if depth == 0 => return Err(UNBALANCED.to_owned()),
            Token::Char('}') | Token::End(_) => depth -= 1,
            _ => {}
        }
    }
    if depth > 0 {
        return Err(UNBALANCED.to_owned());
    }

    let mut tokens = text::gather(tokens)?;
    while tokens.pop_if(|last| *last == Token::Char(' ')).is_some() {}
    tokens.drain(..tokens.iter().take_while(|token| **token == Token::Char(' ')).count());
    Ok(lines::guard_brackets(lines::enclose(tokens)))
}

const UNBALANCED: &str = "its braces or environments do not match";
