//! What the grammar calls to put the parts of a declaration together.

use super::tree::{
    BinaryOperator, Block, Declaration, Expression, ExpressionKind, Function, Heading, Parameter,
    StatementKind, Type, TypeKind, Variable,
};
use crate::front::common::{Name, Node};
use crate::settings::Mode;
use crate::source::{Diagnostic, Span};

/// What stands around a name, to make its type from the one that the declaration starts with.
#[derive(Default)]
pub struct Modifiers {
    pub stars: usize,
    /// What stands in each pair of square brackets.
    pub lengths: Vec<Option<Expression>>,
    /// Its parameters, if it is a function.
    pub parameters: Option<Vec<Parameter>>,
}

/// One of the variables that a declaration declares.
pub struct Declarator {
    pub name: Name,
    pub modifiers: Modifiers,
    pub value: Option<Expression>,
}

/// The word that a declaration of variables starts with, as far as it matters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StorageClass {
    /// A type, `let` or `const`.
    Plain,
    Var,
    Static,
}

/// One of the words and signs that a parameter is made of.
pub enum ParameterPart {
    Type(Type),
    Name(Name),
    Mode(Mode),
    Star,
    Length(Option<Expression>),
    Arrow,
}

fn type_at(span: Span, kind: TypeKind) -> Result<Type, Diagnostic> {
    Node::new(span.start, kind, span.end)
}

/// A heading, in which `void` stands for no parameter or no result.
fn heading(result: Type, mut parameters: Vec<Parameter>) -> Heading {
    parameters.retain(|parameter| !parameter.ty.kind.is_named("void"));
    let result = if result.kind.is_named("void") { None } else { Some(result) };
    Heading { parameters, result }
}

/// `from -> to`
pub fn arrow(from: Type, to: Type) -> TypeKind {
    let parameter = Parameter { name: Name::new("", from.span), mode: Mode::Value, ty: from };
    TypeKind::Function(heading(to, vec![parameter]))
}

impl Modifiers {
    /// The type of what is declared at `span`. With no `base`, its uses decide that.
    fn apply(self, base: Option<Type>, span: Span) -> Result<Type, Diagnostic> {
        let mut ty = match base {
            Some(base) => base,
            None => type_at(span, TypeKind::Inferred)?,
        };

        // `int *a[2][3]` is an array of 2 arrays of 3 pointers, so it is built from the inside out.
        for _ in 0..self.stars {
            ty = type_at(span, TypeKind::Pointer(ty))?;
        }
        for length in self.lengths.into_iter().rev() {
            ty = type_at(span, TypeKind::Array(length, ty))?;
        }

        match self.parameters {
            Some(parameters) => type_at(span, TypeKind::Function(heading(ty, parameters))),
            None => Ok(ty),
        }
    }
}

pub fn variables(
    storage: StorageClass,
    base: Option<Type>,
    declarators: Vec<Declarator>,
) -> Result<StatementKind, Diagnostic> {
    let mut declarations = Vec::new();
    for Declarator { name, modifiers, value } in declarators {
        let ty = modifiers.apply(base.clone(), name.span)?;
        let variable = Variable { name, ty, value, is_var: storage == StorageClass::Var };

        declarations.push(match storage {
            StorageClass::Static => Declaration::Static(variable),
            StorageClass::Plain | StorageClass::Var => Declaration::Local(variable),
        });
    }
    Ok(StatementKind::Declare(declarations))
}

/// A function whose result is `base` with some `stars`.
pub fn function(
    base: Option<Type>,
    stars: usize,
    name: Name,
    parameters: Vec<Parameter>,
    body: Block,
) -> Result<Function, Diagnostic> {
    let result = Modifiers { stars, ..Modifiers::default() }.apply(base, name.span)?;
    Ok(Function { name, heading: heading(result, parameters), body })
}

/// Makes a parameter from its parts, for the grammar. They may come in nearly any order, as in
/// `name int x` and `int x by name`. `modifiers` starts with the parameters of the parameter, if
/// that is a function.
pub fn parameter(
    parts: Vec<ParameterPart>,
    mut modifiers: Modifiers,
    span: Span,
) -> Result<Parameter, Diagnostic> {
    let mut base = None;
    let mut mode = None;
    let mut words = Vec::new();
    let mut types_before_arrows = Vec::new();

    for part in parts {
        match part {
            ParameterPart::Type(ty) => base = Some(ty),
            ParameterPart::Mode(given) => mode = Some(given),
            ParameterPart::Name(word) => words.push(word),
            ParameterPart::Star => modifiers.stars += 1,
            ParameterPart::Length(length) => modifiers.lengths.push(length),
            // The type so far is what a function takes, and its result is still to come.
            ParameterPart::Arrow => types_before_arrows.extend(base.take()),
        }
    }

    // An arrow groups to the right: `a -> b -> c` takes an `a`, and gives a `b -> c`.
    if let Some(mut ty) = base {
        for from in types_before_arrows.into_iter().rev() {
            ty = type_at(span, arrow(from, ty))?;
        }
        base = Some(ty);
    }

    // All the words but one spell the mode of passing. The one that is left is the name, which a
    // parameter within a function type need not have.
    let mode = take_mode(&mut words)?.or(mode);
    let name = words.pop().unwrap_or(Name::new("", span));

    let mut ty = modifiers.apply(base, name.span)?;
    // As in C, an array is passed as its address, unless a mode other than reference is written.
    // That mode is then for all its elements.
    if mode.is_some_and(|mode| mode != Mode::Reference) {
        ty = passed_whole(ty)?;
    }
    Ok(Parameter { name, mode: mode.unwrap_or(Mode::Value), ty })
}

/// Takes out of `words` all but the parameter's name, and gives the mode that they spell.
///
/// A mode may stand before the type, after it or after the name. Its words are names elsewhere, so
/// one is a mode only if another word is left to be the name.
fn take_mode(words: &mut Vec<Name>) -> Result<Option<Mode>, Diagnostic> {
    let mode_of = |word: &Name| Mode::of_word(&word.text.replace('_', "-")).ok();
    let mut mode = None;

    while words.len() > 1 {
        if let Some(position) = words.iter().position(|word| mode_of(word).is_some()) {
            mode = mode_of(&words.remove(position));
        } else if let Some(position) = words.iter().position(|word| word.text == "by") {
            words.remove(position);
        } else {
            return Err(Diagnostic::error(format!("`{}` is no type and no mode", words[0].text))
                .at(words[0].span)
                .hint("a parameter looks like `int x`, `name int x` or `x`"));
        }
    }
    Ok(mode)
}

/// An array parameter is just an address unless it has a mode, which is then for all its elements.
fn passed_whole(ty: Type) -> Result<Type, Diagnostic> {
    let TypeKind::Array(length, element) = &*ty.kind else { return Ok(ty) };
    let Some(length) = length else {
        return Err(Diagnostic::error("an array that is passed in this mode needs a length")
            .at(ty.span)
            .hint("write it as in `int a[3]`, or pass it by reference"));
    };

    let Span { start, end } = ty.span;
    let one = Node::new(start, ExpressionKind::Integer("1".into()), end)?;
    let difference = ExpressionKind::Binary(BinaryOperator::Subtract, length.clone(), one);
    let last = Node::new(start, difference, end)?;
    type_at(ty.span, TypeKind::WholeArray { last, element: element.clone() })
}

/// The mode that `value-result`, `copy-restore`, `call-by-name` or the like spells.
pub fn hyphenated(first: Name, rest: Vec<Name>) -> Result<ParameterPart, Diagnostic> {
    let span = first.span.to(rest.last().unwrap_or(&first).span);
    let words = [&first].into_iter().chain(&rest).map(|word| word.text.as_str());
    let words: Vec<&str> = words.skip_while(|&word| word == "call" || word == "by").collect();

    match Mode::of_word(&words.join("-")) {
        Ok(mode) => Ok(ParameterPart::Mode(mode)),
        Err(hint) => Err(Diagnostic::error("this is no mode of passing").at(span).hint(hint)),
    }
}
