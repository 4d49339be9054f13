//! Expands macros. One that a formula defines holds for the rest of its document.

use std::collections::HashMap;

use super::{Token, UNBALANCED, tokenize};

/// The stand-ins that both formats need.
const COMMON: &str = include_str!("common.tex");
/// The commands that define a macro.
const DEFINERS: &[&str] =
    &["newcommand", "renewcommand", "providecommand", "DeclareMathOperator", "def", "gdef", "let"];
/// A formula that grows by more tokens than this has a macro that calls itself.
const MAX_EXPANDED: usize = 50_000;

/// Tokens that are still to be read.
pub struct Pending {
    /// The next is last, so that an expansion is cheap to put in front.
    reversed: Vec<Token>,
}

impl Pending {
    pub fn new(mut tokens: Vec<Token>) -> Self {
        tokens.reverse();
        Self { reversed: tokens }
    }

    pub fn take(&mut self) -> Option<Token> {
        self.reversed.pop()
    }

    pub fn peek(&self) -> Option<&Token> {
        self.reversed.last()
    }

    /// Takes `word` if it is next after any spaces.
    pub fn eat_word(&mut self, word: &str) -> bool {
        let mut next = self.reversed.iter().rev().skip_while(|token| **token == Token::Char(' '));
        let is_next = word.chars().all(|ch| next.next() == Some(&Token::Char(ch)));
        is_next && word.chars().all(|ch| self.eat(ch))
    }

    /// Takes `ch` if it is next after any spaces.
    pub fn eat(&mut self, ch: char) -> bool {
        let next = self.reversed.iter().rposition(|token| *token != Token::Char(' '));
        let found = next.filter(|&index| self.reversed[index] == Token::Char(ch));
        found.inspect(|&index| self.reversed.truncate(index)).is_some()
    }

    /// Takes one token, or a group without its braces.
    pub fn argument(&mut self) -> Result<Vec<Token>, String> {
        if self.eat('{') {
            return self.until('}');
        }
        while self.reversed.pop_if(|next| *next == Token::Char(' ')).is_some() {}
        match self.take() {
            None | Some(Token::Char('}')) => Err("a command lacks an argument".to_owned()),
            Some(token) => Ok(vec![token]),
        }
    }

    /// Takes an argument in square brackets, if one is next.
    pub fn optional(&mut self) -> Result<Option<Vec<Token>>, String> {
        self.eat('[').then(|| self.until(']')).transpose()
    }

    /// Takes the tokens up to the next `end` outside braces, and then that too.
    pub fn until(&mut self, end: char) -> Result<Vec<Token>, String> {
        let mut tokens = Vec::new();
        let mut depth = 0;
        while let Some(token) = self.take() {
            match token {
                Token::Char(ch) if ch == end && depth == 0 => return Ok(tokens),
                Token::Char('{') => depth += 1,
                Token::Char('}') => depth -= 1,
                _ => {}
            }
            tokens.push(token);
        }
        Err(UNBALANCED.to_owned())
    }
}

#[derive(Default)]
struct Macro {
    parameter_count: usize,
    /// If there is one, the first argument is optional.
    default: Option<Vec<Token>>,
    body: Vec<Token>,
}

impl Macro {
    /// Takes the arguments of a call from `pending`, and gives the body with them in place.
    fn call(&self, pending: &mut Pending) -> Result<Vec<Token>, String> {
        let mut arguments = Vec::new();
        if let Some(default) = &self.default {
            arguments.push(pending.optional()?.unwrap_or_else(|| default.clone()));
        }
        while arguments.len() < self.parameter_count {
            arguments.push(pending.argument()?);
        }

        let mut expansion = Vec::new();
        for token in &self.body {
            let argument = digit(token).and_then(|number| arguments.get(number.checked_sub(1)?));
            match argument {
                Some(argument) if expansion.last() == Some(&Token::Char('#')) => {
                    expansion.pop();
                    expansion.extend_from_slice(argument);
                }
                _ => expansion.push(token.clone()),
            }
            if expansion.len() > MAX_EXPANDED {
                break;
            }
        }
        Ok(expansion)
    }
}

fn digit(token: &Token) -> Option<usize> {
    let Token::Char(ch) = token else { return None };
    ch.to_digit(10).map(|digit| digit as usize)
}

/// The macros that have been defined so far, by name.
pub struct Macros(HashMap<String, Macro>);

impl Macros {
    /// Starts with the `stand_ins` of one format, and the definitions in an author's `preamble`.
    pub fn new(stand_ins: &str, preamble: &str) -> Self {
        let mut macros = Self(HashMap::new());
        for definitions in [COMMON, stand_ins, preamble] {
            let mut pending = Pending::new(tokenize(definitions));
            while let Some(token) = pending.take() {
                if let Token::Command(name) = token
                    && DEFINERS.contains(&name.as_str())
                {
                    // A preamble may hold any LaTeX. A formula that needs a definition which cannot
                    // be read gets a warning of its own.
                    _ = macros.define(&name, &mut pending);
                }
            }
        }
        macros
    }

    /// `tokens` with each macro expanded, and without the definitions, which are kept.
    pub fn expand(&mut self, tokens: Vec<Token>) -> Result<Vec<Token>, String> {
        let mut pending = Pending::new(tokens);
        let mut expanded = Vec::new();
        let mut growth = 0;

        while let Some(token) = pending.take() {
            let Token::Command(name) = &token else {
                expanded.push(token);
                continue;
            };

            if DEFINERS.contains(&name.as_str()) {
                self.define(name, &mut pending)?;
            } else if let Some(called) = self.0.get(name) {
                let expansion = called.call(&mut pending)?;
                growth += expansion.len();
                if growth > MAX_EXPANDED {
                    return Err(format!("the macro \\{name} never ends"));
                }
                pending.reversed.extend(expansion.into_iter().rev());
            } else {
                expanded.push(token);
            }
        }
        Ok(expanded)
    }

    /// Takes from `pending` the definition that the command `definer` has started.
    fn define(&mut self, definer: &str, pending: &mut Pending) -> Result<(), String> {
        let is_starred = pending.eat('*');
        let Some(Token::Command(name)) =
            pending.argument()?.into_iter().find(|token| *token != Token::Char(' '))
        else {
            return Err(format!("\\{definer} needs the name of a command"));
        };

        let mut defined = Macro::default();
        match definer {
            "def" | "gdef" => {
                while pending.eat('#') {
                    pending.take();
                    defined.parameter_count += 1;
                }
            }
            "let" => drop(pending.eat('=')),
            _ => {
                let count = pending.optional()?;
                defined.parameter_count =
                    count.and_then(|count| count.iter().find_map(digit)).unwrap_or(0);
                defined.default = pending.optional()?;
            }
        }

        defined.body = pending.argument()?;
        if definer == "DeclareMathOperator" {
            let opening = tokenize(if is_starred { r"\operatorname*{" } else { r"\operatorname{" });
            defined.body = [opening, defined.body, vec![Token::Char('}')]].concat();
        }
        if definer != "providecommand" || !self.0.contains_key(&name) {
            self.0.insert(name, defined);
        }
        Ok(())
    }
}

/// The length of the definition that `text` starts with, if it ends at the end of a line.
pub fn definition_length(text: &str) -> Option<usize> {
    let name = text.strip_prefix('\\')?.split(|ch: char| !ch.is_ascii_alphabetic()).next()?;
    if !DEFINERS.contains(&name) {
        return None;
    }

    let mut length = 0;
    for line in text.split_inclusive('\n').take_while(|line| !line.trim().is_empty()) {
        let so_far = text[..length + line.len()].trim_end();
        if so_far.ends_with('}') && so_far.matches('{').count() == so_far.matches('}').count() {
            return Some(so_far.len());
        }
        length += line.len();
    }
    None
}
