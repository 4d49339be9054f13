//! Replaces the uses of macros by their bodies. Start at [`Expander::expand`].
//!
//! A body is put back in front of the input, to be scanned again. Until that scan has passed it,
//! its macro is disabled; and a name that is met while its macro is disabled is *painted*, and stays
//! as it is for good. That is why a macro which uses itself does not go on for ever.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::definition::{Macro, Parameters, Role};
use super::spell;
use crate::front::c::Standard;
use crate::front::c::lexer::{self, Kind, Lexeme};
use crate::front::common::parsing::clip;
use crate::ir::MAX_NESTING;
use crate::source::{Diagnostic, Source, Span, count};

/// How many tokens all the macros of a program may handle.
const MAX_EXPANDED_TOKENS: usize = 1_000_000;

/// A long token counts once more for each time that it has this many bytes.
const BYTES_PER_TOKEN: usize = 16;

/// The macros that have no fixed body.
const COMPUTED: [&str; 6] =
    ["__LINE__", "__FILE__", "__COUNTER__", "__DATE__", "__TIME__", "__TIMESTAMP__"];

pub struct Expander<'p> {
    pub source: &'p Source,
    pub standard: Standard,
    pub macros: HashMap<Rc<str>, Rc<Macro>>,
    /// What `#line` has added to the numbers of the lines.
    pub line_shift: i64,
    /// The literal that `__FILE__` stands for, once that is settled.
    pub file_name: Option<Rc<str>>,
    diagnostics: &'p mut Vec<Diagnostic>,
    /// The macros whose bodies are being scanned.
    disabled: HashSet<Rc<str>>,
    /// How many arguments, one within another, are being expanded.
    depth: u32,
    tokens_handled: usize,
    /// The next value of `__COUNTER__`.
    counter: u32,
}

/// What is yet to be scanned, with the first at the end.
type Input = Vec<Pending>;

enum Pending {
    Lexeme(Lexeme),
    /// The end of the body of the macro with this name.
    EndOf(Rc<str>),
}

/// One use of a macro.
struct Invocation {
    name: Lexeme,
    arguments: Vec<Vec<Lexeme>>,
    /// From the name to the closing parenthesis.
    span: Span,
    outer_span: Span,
}

impl<'p> Expander<'p> {
    pub fn new(
        source: &'p Source,
        standard: Standard,
        diagnostics: &'p mut Vec<Diagnostic>,
    ) -> Self {
        Self {
            source,
            standard,
            macros: HashMap::new(),
            line_shift: 0,
            file_name: None,
            diagnostics,
            disabled: HashSet::new(),
            depth: 0,
            tokens_handled: 0,
            counter: 0,
        }
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.macros.contains_key(name) || COMPUTED.contains(&name)
    }

    pub fn warn(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.diagnostics.push(Diagnostic::warning(message).at(span).hint(hint));
    }

    /// Counts work towards the limit, which bounds both time and memory.
    pub fn charge(&mut self, tokens: usize, span: Span) -> Result<(), Diagnostic> {
        self.tokens_handled += tokens;
        if self.tokens_handled <= MAX_EXPANDED_TOKENS {
            return Ok(());
        }

        let message = format!("the macros expand to more than {MAX_EXPANDED_TOKENS} tokens");
        Err(Diagnostic::error(message).at(span).hint("use a function or a loop instead"))
    }

    /// The `lexemes`, with every use of a macro replaced.
    pub fn expand(&mut self, lexemes: Vec<Lexeme>) -> Result<Vec<Lexeme>, Diagnostic> {
        let mut input: Input = lexemes.into_iter().rev().map(Pending::Lexeme).collect();
        let mut output = Vec::new();

        while let Some(lexeme) = self.next(&mut input) {
            if lexeme.kind != Kind::Name || lexeme.is_painted {
                output.push(lexeme);
                continue;
            }
            let Some(definition) = self.macros.get(&lexeme.text).cloned() else {
                output.push(self.compute(lexeme)?);
                continue;
            };

            let invocation = match definition.parameters {
                None => Invocation {
                    arguments: Vec::new(),
                    span: lexeme.span,
                    outer_span: lexeme.outer_span,
                    name: lexeme,
                },
                Some(parameters) if self.take_parenthesis(&mut input) => {
                    self.read_arguments(lexeme, parameters, &mut input)?
                }
                // Without arguments, it is an ordinary name.
                Some(_) => {
                    output.push(lexeme);
                    continue;
                }
            };

            let body = self.substitute(&definition, &invocation)?;
            self.disabled.insert(invocation.name.text.clone());
            input.push(Pending::EndOf(invocation.name.text));
            input.extend(body.into_iter().rev().map(Pending::Lexeme));
        }
        Ok(output)
    }

    fn next(&mut self, input: &mut Input) -> Option<Lexeme> {
        loop {
            match input.pop()? {
                Pending::EndOf(name) => {
                    self.disabled.remove(&name);
                }
                Pending::Lexeme(mut lexeme) => {
                    lexeme.is_painted |=
                        lexeme.kind == Kind::Name && self.disabled.contains(&lexeme.text);
                    return Some(lexeme);
                }
            }
        }
    }

    /// Takes the next token if it is `(`, and says whether it was.
    fn take_parenthesis(&mut self, input: &mut Input) -> bool {
        match self.next(input) {
            Some(next) if next.is("(") => true,
            other => {
                input.extend(other.map(Pending::Lexeme));
                false
            }
        }
    }

    /// Takes the arguments of the macro `name`, whose `(` has been taken.
    fn read_arguments(
        &mut self,
        name: Lexeme,
        parameters: Parameters,
        input: &mut Input,
    ) -> Result<Invocation, Diagnostic> {
        let mut arguments = Vec::new();
        let mut argument = Vec::new();
        let mut depth = 0;

        let close = loop {
            let Some(lexeme) = self.next(input) else {
                let message = format!("the arguments of the macro {} are never closed", name.text);
                return Err(Diagnostic::error(message)
                    .at(name.span)
                    .hint("add `)` after the last"));
            };
            self.charge(weight(&lexeme), name.outer_span)?;

            let takes_the_rest = parameters.is_variadic && arguments.len() + 1 == parameters.count;
            match &*lexeme.text {
                ")" if depth == 0 => break lexeme,
                "," if depth == 0 && !takes_the_rest => {
                    arguments.push(std::mem::take(&mut argument));
                    continue;
                }
                "(" => depth += 1,
                ")" => depth -= 1,
                _ => {}
            }
            argument.push(lexeme);
        };

        // `f()` has one empty argument or none, as `f` needs. Those for `...` may be left out.
        if parameters.count > 0 || !arguments.is_empty() || !argument.is_empty() {
            arguments.push(argument);
        }
        if parameters.is_variadic && arguments.len() + 1 == parameters.count {
            arguments.push(Vec::new());
        }

        let span = name.span.cover(close.span);
        if arguments.len() != parameters.count {
            return Err(wrong_count(&name, parameters, arguments.len()).at(span));
        }
        let outer_span = name.outer_span.cover(close.outer_span);
        Ok(Invocation { name, arguments, span, outer_span })
    }

    /// The body of a macro, with the arguments in it and with `#` and `##` applied.
    fn substitute(
        &mut self,
        definition: &Macro,
        invocation: &Invocation,
    ) -> Result<Vec<Lexeme>, Diagnostic> {
        let Invocation { arguments, span, outer_span, .. } = invocation;
        let is_variadic = definition.parameters.is_some_and(|it| it.is_variadic);
        let mut expanded: Vec<Option<Vec<Lexeme>>> = vec![None; arguments.len()];
        let mut output: Vec<Lexeme> = Vec::new();
        // Where the tokens start that a `##` could join to. There may be none.
        let mut left_start = 0;

        for (position, piece) in definition.body.iter().enumerate() {
            let precedes_paste = definition.body.get(position + 1).is_some_and(|it| it.is_pasted);
            let placed = Lexeme { span: *span, ..piece.lexeme.clone() };
            let mut lexemes = match piece.role {
                Role::Text => vec![placed],
                Role::Stringized(index) => {
                    self.charge(arguments[index].len(), *outer_span)?;
                    vec![placed.replaced_by(Kind::String, &stringize(&arguments[index]))]
                }
                Role::Parameter(index) if piece.is_pasted || precedes_paste => {
                    arguments[index].clone()
                }
                Role::Parameter(index) => match &mut expanded[index] {
                    Some(known) => known.clone(),
                    unknown => {
                        unknown.insert(self.expand_argument(&arguments[index], *span)?).clone()
                    }
                },
            };
            self.charge(lexemes.iter().map(weight).sum::<usize>().max(1), *outer_span)?;
            if let Some(first) = lexemes.first_mut() {
                first.follows_space = piece.lexeme.follows_space;
            }

            if !piece.is_pasted {
                left_start = output.len();
            } else if let Some(left) = output[left_start..].last_mut() {
                // In gcc, `, ## __VA_ARGS__` drops the comma if there are no such arguments.
                if is_variadic && left.is(",") && piece.role == Role::Parameter(arguments.len() - 1)
                {
                    output.truncate(output.len() - usize::from(lexemes.is_empty()));
                } else if !lexemes.is_empty() {
                    *left = self.paste(left, &lexemes.remove(0), *span)?;
                }
            }
            output.extend(lexemes);
        }

        for lexeme in &mut output {
            lexeme.outer_span = *outer_span;
        }
        if let Some(first) = output.first_mut() {
            first.follows_space = invocation.name.follows_space;
        }
        Ok(output)
    }

    fn expand_argument(
        &mut self,
        argument: &[Lexeme],
        span: Span,
    ) -> Result<Vec<Lexeme>, Diagnostic> {
        if self.depth == MAX_NESTING {
            let message = format!("these macros are nested more than {MAX_NESTING} deep");
            return Err(Diagnostic::error(message).at(span).hint("split it up"));
        }

        self.depth += 1;
        let expanded = self.expand(argument.to_vec());
        self.depth -= 1;
        expanded
    }

    /// The one token that `##` makes of two, in the use of a macro at `span`.
    fn paste(&mut self, left: &Lexeme, right: &Lexeme, span: Span) -> Result<Lexeme, Diagnostic> {
        let text = format!("{}{}", left.text, right.text);
        let Some(kind) = lexer::kind_of(&text, self.standard) else {
            let message = format!(
                "`##` cannot make one token of `{}` and `{}`",
                clip(&left.text),
                clip(&right.text)
            );
            return Err(Diagnostic::error(message).at(span).hint("remove the `##` from the macro"));
        };

        let pasted = Lexeme { span, ..left.replaced_by(kind, &text) };
        self.charge(weight(&pasted), span)?;
        Ok(pasted)
    }

    /// The value of `name` if it is one of the [`COMPUTED`] macros, and otherwise `name` itself.
    fn compute(&mut self, name: Lexeme) -> Result<Lexeme, Diagnostic> {
        Ok(match &*name.text {
            "__LINE__" => {
                let line = i64::from(self.source.line_of(name.span.start)) + self.line_shift;
                name.replaced_by(Kind::Number, &line.to_string())
            }
            "__COUNTER__" => {
                self.counter += 1;
                name.replaced_by(Kind::Number, &(self.counter - 1).to_string())
            }
            "__FILE__" => {
                let literal = self.file_literal(name.span);
                self.charge(literal.len() / BYTES_PER_TOKEN, name.outer_span)?;
                name.replaced_by(Kind::String, &literal)
            }
            "__DATE__" | "__TIME__" | "__TIMESTAMP__" => {
                let error = Diagnostic::error(format!("`{}` is not supported", name.text));
                return Err(error
                    .at(name.span)
                    .hint("every run must print the same, so write a string"));
            }
            _ => name,
        })
    }

    /// What `__FILE__` stands for. A run must not depend on where its text is kept.
    fn file_literal(&mut self, span: Span) -> Rc<str> {
        if let Some(literal) = &self.file_name {
            return literal.clone();
        }

        let literal = self.standard.rules().file_literal;
        let message = format!("`__FILE__` is taken to be {literal}");
        self.warn(span, message, "to choose the name, start the program with `#line 2 \"name.c\"`");
        self.file_name.insert(literal.into()).clone()
    }
}

/// How much a token counts towards [`MAX_EXPANDED_TOKENS`].
fn weight(lexeme: &Lexeme) -> usize {
    1 + lexeme.text.len() / BYTES_PER_TOKEN
}

/// The string literal that `#` makes of an argument.
fn stringize(argument: &[Lexeme]) -> String {
    let escape = |lexeme: &Lexeme| match lexeme.kind {
        Kind::String | Kind::Character => {
            lexeme.replaced_by(lexeme.kind, &lexeme.text.replace('\\', "\\\\").replace('"', "\\\""))
        }
        _ => lexeme.clone(),
    };
    let escaped: Vec<Lexeme> = argument.iter().map(escape).collect();
    format!("\"{}\"", spell(&escaped))
}

fn wrong_count(name: &Lexeme, parameters: Parameters, given: usize) -> Diagnostic {
    let least = if parameters.is_variadic { "at least " } else { "" };
    let needed = parameters.count - usize::from(parameters.is_variadic);
    let wanted = count(needed as u64, "argument");

    let hint = if given > needed {
        "put an argument in parentheses if it has a comma of its own"
    } else {
        "give one argument for each parameter"
    };
    let message = format!("the macro {} takes {least}{wanted}, but is given {given}", name.text);
    Diagnostic::error(message).hint(hint)
}
