//! A formula as LaTeX that compiles with only `amsmath` and `amssymb`.

use super::alphabets::with_substitutes;
use super::macros::{Macros, Pending};
use super::mathml::{Fault, WebMath};
use super::{Formula, Token, inner_environment, prepare, tokenize, write};
use crate::render::tex;

const STAND_INS: &str = include_str!("latex.tex");
/// The commands for mathematics that LaTeX has with those packages.
const COMMANDS: &str = include_str!("commands.txt");
const ENVIRONMENTS: &str = "aligned alignedat array Bmatrix bmatrix cases gathered matrix pmatrix \
    smallmatrix split subarray tabular Vmatrix vmatrix";
/// The commands that set their argument in a font.
const FONTS: &[&str] =
    &["mathbb", "mathbf", "mathcal", "mathfrak", "mathit", "mathrm", "mathsf", "mathtt"];
/// The commands of LaTeX itself that are no mathematics, whatever a template loads: the accents and
/// letters of text, those that read or write files, and those that steer TeX.
const UNFIT_COMMANDS: &str = "a aa AA ae AE b c d dh DH dj DJ H i j k l L ng NG o O oe OE r ss SS t \
    th TH u v \
    closein closeout directlua endinput immediate include includegraphics IfFileExists input \
    InputIfFileExists lstinputlisting openin openout pdffiledump pdfobj pdfximage read readline \
    special typeout usepackage verbatiminput write \
    catcode csname do else endcsname expandafter fi if ifcase ifnum ifx item loop or par repeat \
    scantokens span time UseName";
/// The colours that `xcolor` always has.
const COLOURS: &str = "black blue brown cyan darkgray gray green lightgray lime magenta olive \
    orange pink purple red teal violet white yellow";
/// A displayed line with more tokens than this may be wider than the page.
const MAX_UNFITTED_LENGTH: usize = 90;

/// A formula that has been translated.
pub struct LatexFormula {
    /// It is empty if the formula only defines macros.
    pub latex: String,
    /// What it needs that only a template of the user's own can define.
    pub missing: Vec<Missing>,
}

/// A command, an environment or a colour that the built-in template lacks.
#[derive(PartialEq)]
pub struct Missing {
    /// The name of the control sequence that defines it, unless no template can.
    pub control_sequence: Option<String>,
    /// What a message calls it.
    pub description: String,
}

/// Translates the formulas of one document, in order.
pub struct LatexMath {
    macros: Macros,
    /// Its parser finds the mistakes at which LaTeX would stop.
    checker: WebMath,
}

impl LatexMath {
    /// Starts with the macros that the LaTeX `preamble` defines.
    pub fn new(preamble: &str) -> Self {
        Self { macros: Macros::new(STAND_INS, preamble), checker: WebMath::new("") }
    }

    /// Translates `formula`, or says why it cannot be. It is displayed only if `can_display`.
    /// `words` escapes text.
    pub fn typeset(
        &mut self,
        formula: &Formula,
        can_display: bool,
        words: &mut dyn FnMut(&str) -> String,
    ) -> Result<LatexFormula, String> {
        let expanded = self.macros.expand(tokenize(&formula.tex))?;
        if let Err(Fault::Malformed(reason)) = self.checker.convert(expanded.clone(), formula) {
            return Err(reason);
        }

        let mut tokens = prepare(expanded)?;
        check(&tokens)?;
        tokens = with_substitutes(tokens);

        let is_display = formula.is_display && can_display;
        let displays_itself = is_display && is_one_display_environment(&tokens);
        if !displays_itself {
            tokens = within_formula(tokens, is_display)?;
        }

        let tex = write(&tokens, |token| match token {
            Token::Char(ch) if !ch.is_ascii() => Some(match tex::math(*ch) {
                Some(symbol) => symbol.to_owned(),
                None => format!("\\text{{{}}}", words(&ch.to_string())),
            }),
            Token::Char(ch) if ch.is_control() => Some(String::new()),
            Token::Text(command, text) => Some(format!("\\{command}{{{}}}", words(text))),
            _ => None,
        });

        let longest_line = tokens.split(|token| token.is_command("\\")).map(printed_length).max();
        let is_tagged = tokens.iter().any(|token| token.is_command("tag"));
        let latex = if tex.is_empty() || displays_itself {
            tex
        } else if is_display && !is_tagged && longest_line > Some(MAX_UNFITTED_LENGTH) {
            format!("\\[\\fwfit{{$\\displaystyle {tex}$}}\\]")
        } else if is_display {
            format!("\\[{tex}\\]")
        } else if formula.is_display {
            format!("{{$\\displaystyle {tex}$}}")
        } else if tokens.iter().any(|token| matches!(token, Token::Begin(_))) {
            // The braces keep an `&` from the table that the formula may be in.
            format!("{{${tex}$}}")
        } else {
            format!("${tex}$")
        };
        Ok(LatexFormula { latex, missing: missing(&tokens) })
    }
}

/// Finds the mistakes that pulldown-latex lets pass, and that LaTeX does not.
fn check(tokens: &[Token]) -> Result<(), String> {
    let ends_group = |token: &Token| {
        matches!(token, Token::Char('}' | '&' | '^' | '_') | Token::End(_))
            || token.is_command("\\")
    };

    let printed: Vec<&Token> = tokens.iter().filter(|token| **token != Token::Char(' ')).collect();
    for (index, token) in printed.iter().enumerate() {
        let previous = printed[..index].last();
        let next = printed.get(index + 1);
        match token {
            Token::Char('#') => return Err(r"LaTeX needs \# for the sign #".to_owned()),
            // TeX would read the two as the code of a character.
            Token::Char('^') if next == Some(&&Token::Char('^')) => {
                return Err("a superscript is empty".to_owned());
            }
            Token::Command(name)
                if FONTS.contains(&name.as_str()) && next.is_none_or(|next| ends_group(next)) =>
            {
                return Err(format!("\\{name} lacks an argument"));
            }
            Token::Command(name)
                if name == "limits"
                    && !matches!(previous, Some(Token::Command(_) | Token::Char('}'))) =>
            {
                return Err(r"\limits must follow an operator such as \sum".to_owned());
            }
            _ => {}
        }
    }
    Ok(())
}

/// About how many characters `tokens` print.
fn printed_length(tokens: &[Token]) -> usize {
    let length = |token: &Token| match token {
        Token::Text(_, words) => words.len(),
        Token::Char('{' | '}') => 0,
        Token::Command(_) => 2,
        _ => 1,
    };
    tokens.iter().map(length).sum()
}

/// Whether `tokens` are one environment such as `align`, with no other of its kind inside.
fn is_one_display_environment(tokens: &[Token]) -> bool {
    let displays =
        |token: &Token| matches!(token, Token::Begin(name) if inner_environment(name).is_some());
    match tokens {
        [first @ Token::Begin(opened), inside @ .., Token::End(closed)] => {
            opened == closed && displays(first) && !inside.iter().any(displays)
        }
        _ => false,
    }
}

/// Rewrites what LaTeX allows only in an environment such as `align`.
fn within_formula(tokens: Vec<Token>, is_display: bool) -> Result<Vec<Token>, String> {
    let rename = |name: String| match inner_environment(&name) {
        Some(inner) => inner.to_owned(),
        None if name == "split" => "aligned".to_owned(),
        None if name == "dcases" => "cases".to_owned(),
        None => name,
    };
    let has_lines = tokens.iter().any(|token| matches!(token, Token::Begin(_)));

    let mut pending = Pending::new(tokens);
    let mut inner = Vec::new();
    while let Some(token) = pending.take() {
        match token {
            Token::Begin(name) => inner.push(Token::Begin(rename(name))),
            Token::End(name) => inner.push(Token::End(rename(name))),
            _ if token.is_command("label") => drop(pending.argument()?),
            _ if token.is_command("tag") && (has_lines || !is_display) => {
                pending.eat('*');
                inner.extend(tokenize(r"\qquad(\mathrm{"));
                inner.extend(pending.argument()?);
                inner.extend(tokenize("})"));
            }
            _ => inner.push(token),
        }
    }
    Ok(inner)
}

/// What `tokens` use that LaTeX lacks.
fn missing(tokens: &[Token]) -> Vec<Missing> {
    let is_among = |names: &str, name: &str| names.split_whitespace().any(|other| other == name);

    let mut missing = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let (control_sequence, description) = match token {
            Token::Command(name) if matches!(name.as_str(), "color" | "textcolor" | "colorbox") => {
                let argument = Pending::new(tokens[index + 1..].to_vec()).argument();
                let mut colour = write(&argument.unwrap_or_default(), |_| None);
                colour.retain(|ch| ch.is_ascii_alphanumeric() || ch == '!');
                let base = colour.split('!').next().unwrap_or_default();
                if base.is_empty() || is_among(COLOURS, base) {
                    continue;
                }
                (Some(format!("\\string\\color@{base}")), format!("the colour {base}"))
            }
            Token::Command(name)
                if !"\\{}|,:;! #$%&_>".contains(name.as_str()) && !is_among(COMMANDS, name) =>
            {
                // No package makes a symbol such as `\'` fit for mathematics.
                let is_word = name.chars().all(|ch| ch.is_ascii_alphabetic());
                let can_be_defined = is_word && !is_among(UNFIT_COMMANDS, name);
                (can_be_defined.then(|| name.clone()), format!("the command \\{name}"))
            }
            Token::Begin(name)
                if !is_among(ENVIRONMENTS, name) && inner_environment(name).is_none() =>
            {
                let can_be_defined =
                    !is_among(UNFIT_COMMANDS, name) && !name.starts_with("filecontents");
                (can_be_defined.then(|| name.clone()), format!("the environment {name}"))
            }
            _ => continue,
        };

        let found = Missing { control_sequence, description };
        if !missing.contains(&found) {
            missing.push(found);
        }
    }
    missing
}
