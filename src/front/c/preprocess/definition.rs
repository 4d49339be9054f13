//! What a `#define` says: the parameters of a macro, and its body.

use std::collections::HashMap;

use super::{Directive, Origin};
use crate::front::c::lexer::{Kind, Lexeme};
use crate::source::Diagnostic;

pub struct Macro {
    /// A macro that is used without parentheses has none.
    pub parameters: Option<Parameters>,
    pub body: Vec<Piece>,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Parameters {
    pub count: usize,
    /// Whether the last takes all the remaining arguments.
    pub is_variadic: bool,
}

/// A token of a macro's body. The operators `#` and `##` are not pieces, but marks on them.
pub struct Piece {
    pub lexeme: Lexeme,
    pub role: Role,
    /// Whether `##` joins it to the piece before.
    pub is_pasted: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It stands for itself.
    Text,
    /// It stands for the argument with this index.
    Parameter(usize),
    /// It follows `#`, and stands for the argument with this index as a string.
    Stringized(usize),
}

/// The index of each parameter, by its name.
type Indexes<'l> = HashMap<&'l str, usize>;

impl Macro {
    /// Reads a `#define`, whose first operand is known to be a name.
    pub fn read(directive: &Directive<'_>, origin: Origin) -> Result<Self, Diagnostic> {
        let mut indexes = Indexes::new();

        // A space before the parenthesis makes it a part of the body.
        let (parameters, body) = match &directive.operands[1..] {
            [open, rest @ ..] if open.is("(") && !open.follows_space => {
                let Some(close) = rest.iter().position(|lexeme| lexeme.is(")")) else {
                    let message = "the parameters of this macro are never closed";
                    return Err(directive.error(message, "add `)` after the last"));
                };
                (
                    Some(read_parameters(directive, &rest[..close], &mut indexes)?),
                    &rest[close + 1..],
                )
            }
            body => (None, body),
        };

        let body = read_body(body, parameters.is_some(), &indexes)?;
        Ok(Self { parameters, body, origin })
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        let is_same_piece = |(ours, theirs): (&Piece, &Piece)| {
            ours.lexeme.text == theirs.lexeme.text
                && ours.role == theirs.role
                && ours.is_pasted == theirs.is_pasted
        };
        self.parameters == other.parameters
            && self.body.len() == other.body.len()
            && self.body.iter().zip(&other.body).all(is_same_piece)
    }
}

/// Reads the `list` between the parentheses, and puts its names in `indexes`.
fn read_parameters<'l>(
    directive: &Directive<'_>,
    list: &'l [Lexeme],
    indexes: &mut Indexes<'l>,
) -> Result<Parameters, Diagnostic> {
    let mut parameters = Parameters { count: 0, is_variadic: false };
    if list.is_empty() {
        return Ok(parameters);
    }

    let malformed = || {
        let message = "the parameters of a macro must be names, with commas between";
        directive.error(message, "they have no types, as in `#define MAX(a, b)`")
    };
    for parameter in list.split(|lexeme| lexeme.is(",")) {
        let name = match parameter {
            _ if parameters.is_variadic => return Err(malformed()),
            [dots] if dots.is("...") => "__VA_ARGS__",
            [name] if name.kind == Kind::Name => &name.text,
            [name, dots] if name.kind == Kind::Name && dots.is("...") => &name.text,
            _ => return Err(malformed()),
        };
        if indexes.insert(name, parameters.count).is_some() {
            let message = format!("this macro has two parameters called {name}");
            return Err(directive.error(message, "rename one of them"));
        }

        parameters.count += 1;
        parameters.is_variadic = parameter.last().is_some_and(|last| last.is("..."));
    }
    Ok(parameters)
}

fn read_body(
    body: &[Lexeme],
    has_parameters: bool,
    indexes: &Indexes<'_>,
) -> Result<Vec<Piece>, Diagnostic> {
    if let Some(paste) = body.first().into_iter().chain(body.last()).find(|end| end.is("##")) {
        let error = Diagnostic::error("`##` cannot stand at either end of a macro");
        return Err(error.at(paste.span).hint("it joins the tokens on its two sides"));
    }

    let mut pieces = Vec::new();
    let mut is_pasted = false;
    let mut rest = body.iter();

    while let Some(lexeme) = rest.next() {
        if lexeme.is("##") {
            is_pasted = true;
            continue;
        }

        let role = if lexeme.is("#") && has_parameters {
            let Some(&index) = rest.next().and_then(|operand| indexes.get(&*operand.text)) else {
                let error = Diagnostic::error("`#` must be followed by a parameter of the macro");
                return Err(error.at(lexeme.span).hint("it makes a string of an argument"));
            };
            Role::Stringized(index)
        } else {
            indexes.get(&*lexeme.text).map_or(Role::Text, |&index| Role::Parameter(index))
        };
        pieces.push(Piece { lexeme: lexeme.clone(), role, is_pasted });
        is_pasted = false;
    }
    Ok(pieces)
}
