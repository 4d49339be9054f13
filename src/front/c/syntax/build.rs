//! The actions of the grammar that are too long to stand in it.

use std::collections::HashMap;

use super::error;
use super::keywords::refusal;
use super::stream::Stream;
use crate::front::c::Standard;
use crate::front::c::tree::{
    CppExpression, Declaration, Declarator, Derivation, Expression, ExpressionKind, InitDeclarator,
    Initializer, InitializerKind, Parameter, Parameters, Specifier, Specifiers, Statement,
    StatementKind, StorageClass, TypeName,
};
use crate::front::common::Name;
use crate::source::{Diagnostic, Span};

/// What a function's definition has ahead of its body.
pub struct Heading {
    pub specifiers: Specifiers,
    pub declarator: Declarator,
}

/// The specifiers of old C that are not written, and would stand at the token `index`.
pub fn no_specifiers(stream: &Stream<'_>, index: usize) -> Specifiers {
    Specifiers { list: Vec::new(), span: stream.span(index, index) }
}

/// A declarator that derives nothing, and may have no name either.
pub fn plain(name: Option<Name>, span: Span) -> Declarator {
    Declarator { name, derivations: Vec::new(), span }
}

/// The declarator at `span`, which derives one more type from `inner`.
pub fn derive(inner: Option<Declarator>, derivation: Derivation, span: Span) -> Declarator {
    let mut declarator = inner.unwrap_or(plain(None, span));
    declarator.derivations.push(derivation);
    declarator.span = span;
    declarator
}

/// The declarator that is written, or else an empty one just after the `specifiers`.
pub fn or_empty(declarator: Option<Declarator>, specifiers: &Specifiers) -> Declarator {
    declarator.unwrap_or(plain(None, Span::new(specifiers.span.end, specifiers.span.end)))
}

/// Adds a declarator, whose first token is at `index`, to a declaration. Its name is in scope from
/// here on, so even in its own initializer.
pub fn declare(
    stream: &Stream<'_>,
    mut declaration: Declaration,
    declarator: Declarator,
    index: usize,
) -> Declaration {
    if let Some(name) = &declarator.name {
        let is_typedef = |it: &Specifier| matches!(it, Specifier::Storage(StorageClass::Typedef));
        stream.declare(name, declaration.specifiers.list.iter().any(is_typedef), index);
    }

    declaration.declarators.push(InitDeclarator { declarator, initializer: None, width: None });
    declaration
}

/// The parameters of an old-style heading, which has only their `names`.
pub fn untyped_parameters(names: Vec<Name>) -> Parameters {
    let parameter = |name: Name| {
        let span = name.span;
        let specifiers = Specifiers { list: Vec::new(), span: Span::new(span.start, span.start) };
        Parameter { specifiers, declarator: plain(Some(name), span), default: None }
    };
    Parameters { list: names.into_iter().map(parameter).collect(), is_variadic: false }
}

/// The heading of a function, if that is what it is. The token at `next` is a `{`, or else starts a
/// declaration; and in most programs that means a missing `;`.
pub fn heading(
    stream: &Stream<'_>,
    specifiers: Specifiers,
    mut declarator: Declarator,
    next: usize,
) -> Result<Heading, Diagnostic> {
    let is_lone_name = specifiers.list.is_empty() && declarator.derivations.is_empty();
    let has_body = stream.symbol(next) == "{";
    let is_old_style =
        |list: &[Parameter]| list.first().is_some_and(|it| it.specifiers.list.is_empty());

    match parameters_of(&mut declarator) {
        Some(list) if has_body || is_old_style(list) => Ok(Heading { specifiers, declarator }),
        None if has_body => {
            Err(Diagnostic::error("a `{` cannot follow this name").at(declarator.span).hint(
                "a function needs `()` before its body, and a variable needs `=` before its values",
            ))
        }
        _ if is_lone_name => Err(error::unknown_type(stream, next - 1)),
        _ => Err(error::missing(stream, ";", next)),
    }
}

/// Gives old-style parameters their `declarations`, and declares all the parameters in the body,
/// whose `{` is at `brace`.
pub fn enter_function(
    stream: &Stream<'_>,
    mut heading: Heading,
    declarations: Vec<Declaration>,
    brace: usize,
) -> Result<Heading, Diagnostic> {
    let parameters = parameters_of(&mut heading.declarator).unwrap_or_default();
    let mut untyped = HashMap::new();
    for (position, parameter) in parameters.iter().enumerate() {
        if let Some(name) = &parameter.declarator.name {
            stream.declare(name, false, brace + 1);
            untyped.insert(name.text.clone(), position);
        }
    }

    for Declaration { specifiers, declarators } in declarations {
        for InitDeclarator { declarator, .. } in declarators {
            let Some(position) = declarator.name.as_ref().and_then(|it| untyped.remove(&it.text))
            else {
                return Err(Diagnostic::error("this is not a parameter that still needs its type")
                    .at(declarator.span)
                    .hint("declare the function's own variables after its `{`"));
            };
            parameters[position] =
                Parameter { specifiers: specifiers.clone(), declarator, default: None };
        }
    }
    Ok(heading)
}

/// The parameters of what `declarator` declares, if that is a function.
fn parameters_of(declarator: &mut Declarator) -> Option<&mut [Parameter]> {
    match declarator.derivations.first_mut()? {
        Derivation::Function(parameters) => Some(&mut parameters.kind.list),
        _ => None,
    }
}

/// `statement`, if it can be a branch or the body of a loop.
pub fn body(stream: &Stream<'_>, statement: Statement) -> Result<Statement, Diagnostic> {
    if !matches!(*statement.kind, StatementKind::Declare(_) | StatementKind::Function(_)) {
        return Ok(statement);
    }

    match stream.standard {
        Standard::C => {
            Err(Diagnostic::error("a declaration cannot be a branch or the body of a loop")
                .at(statement.span)
                .hint("put braces round it, or move it ahead"))
        }
        Standard::Cpp => {
            let span = statement.span;
            Statement::new(span.start, StatementKind::Block(vec![statement]), span.end)
        }
    }
}

/// The `syntax` that has a token at `index`, unless the text is C. `what` says what it is.
pub fn only_in_cpp<T>(
    stream: &Stream<'_>,
    index: usize,
    what: &str,
    syntax: T,
) -> Result<T, Diagnostic> {
    if stream.standard == Standard::Cpp {
        return Ok(syntax);
    }

    let error = Diagnostic::error(format!("{what} is C++, and this text is read as C"));
    Err(error
        .at(stream.span(index, index + 1))
        .hint("if it is C++, give it `--lang cpp` or the extension .cpp"))
}

/// The `declaration`, unless it has what only the members of a class can have.
pub fn members(stream: &Stream<'_>, declaration: Declaration) -> Result<Declaration, Diagnostic> {
    if stream.standard == Standard::C {
        return Ok(declaration);
    }

    let specifiers = &declaration.specifiers;
    if specifiers.list.iter().any(|specifier| matches!(specifier, Specifier::Storage(_))) {
        return Err(refusal("static members and member types are not supported", specifiers.span));
    }
    for InitDeclarator { declarator, .. } in &declaration.declarators {
        if let Some(Derivation::Function(_)) = declarator.derivations.first() {
            return Err(refusal("member functions are not supported", declarator.span));
        }
    }
    Ok(declaration)
}

/// The typedef that `using name = ty;` is, which starts at the token `index`.
pub fn alias(stream: &Stream<'_>, name: Name, ty: TypeName, index: usize) -> StatementKind {
    let TypeName { mut specifiers, declarator } = ty;
    specifiers.list.push(Specifier::Storage(StorageClass::Typedef));

    let declarator = Declarator { span: name.span, name: Some(name), ..declarator };
    let declaration = Declaration { specifiers, declarators: Vec::new() };
    StatementKind::Declare(declare(stream, declaration, declarator, index))
}

/// The initializer that a constructor's `arguments`, in the parentheses at `span`, amount to.
pub fn arguments(
    mut arguments: Vec<Expression>,
    span: Span,
) -> Result<InitializerKind, Diagnostic> {
    if arguments.len() > 1 {
        let kind = ExpressionKind::Cpp(CppExpression::Arguments(arguments));
        return Ok(InitializerKind::Value(Expression::new(span.start, kind, span.end)?));
    }
    Ok(arguments.pop().map_or(InitializerKind::List(Vec::new()), InitializerKind::Value))
}

/// `T(value)` or `T{…}`, where `T` is a `specifier` at `span`.
pub fn construct(specifier: Specifier, span: Span, values: Initializer) -> ExpressionKind {
    let specifiers = Specifiers { list: vec![specifier], span };
    let ty = TypeName { declarator: or_empty(None, &specifiers), specifiers };

    match *values.kind {
        InitializerKind::Value(value) => ExpressionKind::Cast(ty, value),
        InitializerKind::List(_) => ExpressionKind::CompoundLiteral(ty, values),
    }
}

/// A `new`, whose type has some `stars` and then the `lengths` of arrays.
pub fn new(
    specifiers: Specifiers,
    stars: usize,
    lengths: Vec<Expression>,
    initializer: Option<Initializer>,
) -> ExpressionKind {
    let mut lengths = lengths.into_iter();
    let length = lengths.next();

    let arrays = lengths.map(|length| Derivation::Array(Some(length)));
    let pointers = std::iter::repeat_n(Derivation::Pointer { is_const: false }, stars);
    let derivations = arrays.chain(pointers).collect();
    let ty = TypeName {
        declarator: Declarator { name: None, derivations, span: specifiers.span },
        specifiers,
    };
    ExpressionKind::Cpp(CppExpression::New { ty, length, initializer })
}
