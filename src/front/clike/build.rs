//! From the parts of a C declaration to the shared tree.

use crate::front::common::tree::{
    BinaryOperator, Block, Declaration, Expression, ExpressionKind, Heading, Local, Name, Node,
    Parameters, Routine, Statement, StatementKind, Type, TypeKind,
};
use crate::settings::Mode;
use crate::source::{Diagnostic, Span};

pub type Built<T> = Result<T, Diagnostic>;

/// What stands around a name, to make its type from the one that the declaration starts with.
#[derive(Default)]
pub struct Shape {
    pub stars: usize,
    pub lengths: Vec<Option<Expression>>,
    /// If it is a function.
    pub parameters: Option<Vec<Parameters>>,
}

pub struct Declarator {
    pub name: Name,
    pub shape: Shape,
    pub value: Option<Expression>,
}

/// One of the words and signs that a parameter starts with.
pub enum Piece {
    Type(Type),
    Name(Name),
    Mode(Mode),
    Star,
    Length(Option<Expression>),
    Arrow,
}

fn at(span: Span, kind: TypeKind) -> Built<Type> {
    Node::new(span.start, kind, span.end)
}

fn is_void(ty: &Type) -> bool {
    matches!(&*ty.kind, TypeKind::Named(name) if name.text == "void")
}

fn heading(result: Type, parameters: Vec<Parameters>) -> Heading {
    let parameters = parameters.into_iter().filter(|parameter| !is_void(&parameter.ty)).collect();
    Heading {
        is_function: !is_void(&result),
        parameters: Some(parameters),
        result: Some(result).filter(|result| !is_void(result)),
    }
}

/// `from -> to`
pub fn arrow(from: Type, to: Type) -> TypeKind {
    let names = vec![Name { text: String::new(), span: from.span }];
    TypeKind::Routine(heading(
        to,
        vec![Parameters { mode: Mode::Value, is_var: false, names, ty: from }],
    ))
}

impl Shape {
    /// The type of what is declared at `span`. With no `base`, its uses decide that.
    fn around(self, base: Option<Type>, span: Span) -> Built<Type> {
        let base = base.map_or_else(|| at(span, TypeKind::Inferred), Ok)?;
        let ty = (0..self.stars).try_fold(base, |ty, _| at(span, TypeKind::PointerTo(ty)))?;
        let ty = self
            .lengths
            .into_iter()
            .rev()
            .try_fold(ty, |ty, length| at(span, TypeKind::Counted(length, ty)))?;
        self.parameters.into_iter().try_fold(ty, |result, parameters| {
            at(span, TypeKind::Routine(heading(result, parameters)))
        })
    }
}

pub fn variables(
    base: Option<Type>,
    declarators: Vec<Declarator>,
    keyword: &str,
) -> Built<StatementKind> {
    let declaration = |Declarator { name, shape, value }| {
        let ty = shape.around(base.clone(), name.span)?;
        Ok(match keyword {
            "static" => Declaration::Static(name, ty, value),
            _ => Declaration::Local(Local { name, ty, value, is_hoisted: keyword == "var" }),
        })
    };
    declarators.into_iter().map(declaration).collect::<Built<_>>().map(StatementKind::Declare)
}

pub fn routine(
    base: Option<Type>,
    stars: usize,
    name: Name,
    parameters: Vec<Parameters>,
    body: Vec<Statement>,
    body_span: Span,
) -> Built<Routine> {
    let result = Shape { stars, ..Shape::default() }.around(base, name.span)?;
    Ok(Routine {
        name,
        heading: heading(result, parameters),
        block: Some(Block { declarations: Vec::new(), body, body_span }),
    })
}

/// A mode may stand before the type, after it or after the name. Its words are names elsewhere, so
/// one is a mode only if another word is left to be the name.
pub fn parameter(pieces: Vec<Piece>, mut shape: Shape, span: Span) -> Built<Parameters> {
    let (mut base, mut mode, mut names, mut takes) = (None, None, Vec::new(), Vec::new());
    for piece in pieces {
        match piece {
            Piece::Type(ty) => base = Some(ty),
            Piece::Mode(given) => mode = Some(given),
            Piece::Name(name) => names.push(name),
            Piece::Star => shape.stars += 1,
            Piece::Length(length) => shape.lengths.push(length),
            Piece::Arrow => takes.extend(base.take()),
        }
    }
    let base = base
        .map(|result| {
            takes.into_iter().rev().try_fold(result, |to, from| at(span, arrow(from, to)))
        })
        .transpose()?;
    while names.len() > 1 {
        let found = names
            .iter()
            .enumerate()
            .find_map(|(at, name)| Some((at, Mode::of_word(&name.text.replace('_', "-")).ok()?)));
        if let (None, Some(by)) = (found, names.iter().position(|name| name.text == "by")) {
            names.remove(by);
            continue;
        }
        let (at, given) = found.ok_or_else(|| {
            Diagnostic::error(format!("`{}` is no type and no mode", names[0].text))
                .at(names[0].span)
                .hint("a parameter looks like `int x`, `name int x` or `x`")
        })?;
        names.remove(at);
        mode = Some(given);
    }
    let name = names.pop().unwrap_or(Name { text: String::new(), span });
    let mut ty = shape.around(base, name.span)?;
    if mode.is_some_and(|mode| mode != Mode::Reference) {
        ty = whole(ty)?;
    }
    Ok(Parameters { mode: mode.unwrap_or_default(), is_var: false, names: vec![name], ty })
}

/// An array parameter is just an address unless it has a mode, which is then for all of its elements.
fn whole(ty: Type) -> Built<Type> {
    let TypeKind::Counted(length, element) = &*ty.kind else { return Ok(ty) };
    let length = length.clone().ok_or_else(|| {
        Diagnostic::error("an array that is passed in this mode needs a length")
            .at(ty.span)
            .hint("write it as in `int a[3]`, or pass it by reference")
    })?;
    let node = |kind| Node::new(ty.span.start, kind, ty.span.end);
    let [zero, one] = ["0", "1"].map(|digits| node(ExpressionKind::Integer(digits.into())));
    let last = node(ExpressionKind::Binary(BinaryOperator::Subtract, length, one?))?;
    let index = at(ty.span, TypeKind::Subrange(zero?, last))?;
    at(ty.span, TypeKind::Array { index, element: element.clone() })
}

/// `value-result`, `copy-restore`, or `call-by-name` and the like.
pub fn hyphenated(words: &[Name]) -> Built<Piece> {
    let spelt: Vec<&str> = words
        .iter()
        .map(|word| word.text.as_str())
        .skip_while(|word| matches!(*word, "call" | "by"))
        .collect();
    let span = words[0].span.to(words[words.len() - 1].span);
    Mode::of_word(&spelt.join("-"))
        .map(Piece::Mode)
        .map_err(|hint| Diagnostic::error("this is no mode of passing").at(span).hint(hint))
}
