//! Says what is wrong where the parser has stopped. Start at [`explain`].

use lalrpop_util::ParseError;

use super::keywords::refusal;
use super::stream::Stream;
use super::token::{Placed, Token};
use crate::front::c::Standard;
use crate::front::common::parsing::{Expected, SOMETHING_MISSING, clip};
use crate::source::{Diagnostic, Span};

/// The words that start declarations and statements, for the hint on a misspelt one.
const LEADING_WORDS: &str = "char const double else enum float int long return short static struct typedef union unsigned void";

/// The message for an error that the parser gave.
pub fn explain(stream: &Stream<'_>, error: ParseError<usize, Token<'_>, Diagnostic>) -> Diagnostic {
    let (index, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token: (index, ..), expected } => {
            (index, Expected(expected))
        }
        ParseError::UnrecognizedEof { expected, .. } => (stream.len(), Expected(expected)),
        ParseError::ExtraToken { token: (index, ..) } => (index, Expected::default()),
        ParseError::InvalidToken { location } => (location, Expected::default()),
    };

    let error = extension(stream, index)
        .or_else(|| rest_of_cpp(stream, index, &expected))
        .or_else(|| misplaced(stream, index, &expected))
        .or_else(|| misused_name(stream, index, &expected))
        .unwrap_or_else(|| unexpected(stream, index, &expected));

    match stream.tokens.get(index) {
        Some(placed)
            if !placed.text.is_empty() && stream.source.slice(placed.span) != placed.text =>
        {
            error.note(format!("`{}` comes from the expansion of a macro", clip(placed.text)))
        }
        _ => error,
    }
}

/// The error for a `terminator` that has been left out before the token at `index`.
pub fn missing(stream: &Stream<'_>, terminator: &str, index: usize) -> Diagnostic {
    Diagnostic::error(format!("`{terminator}` is missing before {}", found(stream, index)))
        .at(end_of_previous(stream, index))
        .hint(format!("add `{terminator}` here"))
}

/// The error for the name at `index`, which stands where a type does.
pub fn unknown_type(stream: &Stream<'_>, index: usize) -> Diagnostic {
    let placed = &stream.tokens[index];
    let name = placed.text;
    let error = Diagnostic::error(format!("{} is not a type", clip(name))).at(placed.span);

    if name.starts_with("std::") {
        return refusal(format!("`{}` is not supported", clip(name)), placed.span);
    }

    let is_tag = |pair: &&[Placed<'_>]| {
        matches!(pair[0].symbol(), "struct" | "union" | "enum") && pair[1].text == name
    };
    if let Some(pair) = stream.tokens.windows(2).find(is_tag) {
        return error
            .hint(format!("write `{} {name}`, or declare it first with `typedef`", pair[0].text));
    }

    let header = match name {
        "bool" => "stdbool.h",
        "size_t" | "ptrdiff_t" => "stddef.h",
        "FILE" => "stdio.h",
        _ if name.contains("int") && name.ends_with("_t") => "stdint.h",
        _ => {
            return error
                .hint("declare it first with `typedef`")
                .suggest(name, LEADING_WORDS.split(' '));
        }
    };
    error.hint(format!("add `#include <{header}>`"))
}

/// Refuses by name an extension of gcc, if the parser has stopped at one.
fn extension(stream: &Stream<'_>, index: usize) -> Option<Diagnostic> {
    let previous = stream.symbol(index.checked_sub(1)?);
    let opener = stream.opener(index);
    let opener_follows = |symbols: &[&str]| {
        opener
            .and_then(|it| it.checked_sub(1))
            .is_some_and(|it| symbols.contains(&stream.symbol(it)))
    };

    let feature = match (previous, stream.symbol(index)) {
        ("(", "{") if stream.symbol(stream.closer(index) - 1) == ";" => "statement expressions",
        ("?", ":") => "conditionals with no middle operand",
        ("goto", "*") => "computed jumps",
        ("=" | "{" | ",", "&&") => "addresses of labels",
        (_, "...") if stream.symbol(opener?) == "[" => "ranges in designators",
        (_, "." | "[") if opener_follows(&["offsetof"]) => "paths of members in `offsetof`",
        _ => return None,
    };
    Some(refusal(format!("{feature} are not supported"), stream.tokens[index].span))
}

/// Refuses by name a part of C++ that is not supported, if the parser has stopped at one.
fn rest_of_cpp(stream: &Stream<'_>, index: usize, expected: &Expected) -> Option<Diagnostic> {
    let placed = stream.tokens.get(index).filter(|_| stream.standard == Standard::Cpp)?;
    let previous = stream.symbol(index.checked_sub(1)?);
    let opener = stream.opener(index);
    let before_opener = opener.and_then(|it| it.checked_sub(1)).map_or("", |it| stream.symbol(it));
    let is_member = opener.is_some_and(|it| stream.opens_members(it));
    let is_in_member =
        opener.and_then(|it| stream.opener(it)).is_some_and(|it| stream.opens_members(it));

    let feature = match placed.symbol() {
        ":" if matches!(stream.before(index, 2), Some(Token::Symbol("struct"))) => "base classes",
        ":" if matches!(stream.before(index, 2), Some(Token::Symbol("enum"))) => {
            "underlying types of enumerations"
        }
        "=" | "{" if is_member && previous != ")" => "initializers of members",
        "{" | "~" | ":" if is_member => "constructors and other member functions",
        _ if is_member && (previous == ")" || stream.symbol(index + 1) == "(") => {
            "constructors and other member functions"
        }
        _ if is_in_member && opener.is_some_and(|it| stream.symbol(it) == "(") => {
            "constructors and other member functions"
        }
        "[" if stream.symbol(index + 1) == "[" => "attributes",
        "[" if expected.contains("integer") => "lambdas",
        "[" if expected.contains("name") => "structured bindings",
        "&&" if !expected.contains("||") && !expected.contains("integer") => {
            "references to temporaries"
        }
        "{" if expected.contains("integer") => "lists in braces that have no type",
        "(" if previous == "new" => "arguments of `new`",
        "->" if previous == ")" => "result types after `->`",
        "throw" if previous == ")" => "lists of the exceptions of a function",
        "throw" if expected.contains("integer") => "throws within expressions",
        _ if previous == "("
            && matches!(before_opener, "if" | "while" | "switch")
            && starts_type(stream, index) =>
        {
            "declarations in conditions"
        }
        _ if starts_type(stream, index) && stream.tokens[index - 1].text == "<" => "templates",
        _ => return None,
    };
    Some(refusal(format!("{feature} are not supported"), placed.span))
}

fn starts_type(stream: &Stream<'_>, index: usize) -> bool {
    match stream.tokens[index].token {
        Token::Name(name) => stream.is_type(name, index),
        ref token => matches!(token, Token::Basic(_) | Token::Qualifier { .. }),
    }
}

/// The error for a token that would be right somewhere else.
fn misplaced(stream: &Stream<'_>, index: usize, expected: &Expected) -> Option<Diagnostic> {
    let span = stream.tokens.get(index)?.span;
    let error = |message: &str, hint: &str| Some(Diagnostic::error(message).at(span).hint(hint));
    let is_outermost = stream.opener(index).is_none();
    let starts_something = expected.contains("struct") && expected.contains(";");

    match stream.symbol(index) {
        "}" if is_outermost && starts_something => error("this `}` closes nothing", "remove it"),
        "else" if starts_something => error(
            "this `else` has no `if`",
            "put braces round the statements before it, and no `;` after the condition or the `}`",
        ),
        "{" if is_outermost && starts_something => error(
            "this block belongs to no function",
            "a function's heading has no `;` before its `{`",
        ),
        "#" => error("`#` cannot stand here", "a directive must be the first thing on its line"),
        "if" | "while" | "for" | "do" | "switch" | "return" if is_outermost && starts_something => {
            Some(outside_function(span))
        }
        _ if is_outermost && let Some(start) = statement_start(stream, index) => {
            Some(outside_function(stream.tokens[start].span))
        }
        // `printf("…");` starts as the old-style declaration of a function does.
        _ if !matches!(stream.tokens[index].token, Token::Name(_)) => {
            let parenthesis = stream.opener(index).filter(|&it| stream.symbol(it) == "(")?;
            let callee = parenthesis.checked_sub(1).filter(|&it| stream.opener(it).is_none())?;
            let is_call = matches!(stream.tokens[callee].token, Token::Name(_))
                && matches!(stream.before(callee, 1), None | Some(Token::Symbol(";" | "}")))
                && stream.symbol(stream.closer(parenthesis) + 1) == ";";
            is_call.then(|| outside_function(stream.tokens[callee].span))
        }
        _ => None,
    }
}

/// Where a statement starts, if the operator at `index` shows that it is no declaration, as in
/// `n++;`, `--n;` and `cout << n;`.
fn statement_start(stream: &Stream<'_>, index: usize) -> Option<usize> {
    const OPERATORS: &str = "++ -- += -= *= /= %= << >> . ->";

    let starts_at = |distance: usize| {
        matches!(stream.before(index, distance + 1), None | Some(Token::Symbol(";" | "}")))
    };
    let is_operator = OPERATORS.split(' ').any(|it| it == stream.tokens[index].text);
    match stream.before(index, 1) {
        _ if !is_operator => None,
        Some(Token::Name(_)) => starts_at(1).then(|| index - 1),
        _ => starts_at(0).then_some(index),
    }
}

fn outside_function(span: Span) -> Diagnostic {
    Diagnostic::error("a statement cannot stand outside a function")
        .at(span)
        .hint("move it into `main`, or look for a `}` too many before it")
}

/// The error for a name that is used as a type, but is none.
fn misused_name(stream: &Stream<'_>, index: usize, expected: &Expected) -> Option<Diagnostic> {
    let is_name = |distance| matches!(stream.before(index, distance), Some(Token::Name(_)));
    let starts_declaration = |distance: usize| {
        matches!(
            stream.before(index, distance + 1),
            None | Some(
                Token::Symbol(";" | "{" | "}" | "(" | ",")
                    | Token::Storage(_)
                    | Token::Qualifier { .. }
            )
        )
    };
    let is_candidate = |distance: usize| {
        is_name(distance)
            && starts_declaration(distance)
            && !stream.is_type(stream.tokens[index - distance].text, index)
    };
    let placed = stream.tokens.get(index)?;
    let line_of = |index: usize| stream.source.line_of(stream.tokens[index].span.start);

    // `node n`, and among parameters `node *n`.
    let declares = is_name(0) || placed.symbol() == "*";
    if declares && is_candidate(1) && line_of(index - 1) == line_of(index) {
        return Some(unknown_type(stream, index - 1));
    }
    // A member or a later parameter, where nothing but a type can stand.
    if is_candidate(0) && expected.contains("struct") && !expected.contains("name") {
        return Some(unknown_type(stream, index));
    }
    // `(node *)`.
    if placed.symbol() == ")" && is_candidate(2) && stream.symbol(index - 1) == "*" {
        return Some(unknown_type(stream, index - 2));
    }
    None
}

/// The error that says only what was expected.
fn unexpected(stream: &Stream<'_>, index: usize, expected: &Expected) -> Diagnostic {
    let span =
        stream.tokens.get(index).map_or(end_of_previous(stream, index), |placed| placed.span);
    let wanted = |what: &str, hint: &str| {
        Diagnostic::error(format!("expected {what}, found {}", found(stream, index)))
            .at(span)
            .hint(hint)
    };

    if index == stream.len()
        && expected.contains("}")
        && let Some(brace) = unclosed_brace(stream)
    {
        let error = Diagnostic::error("this `{` is never closed");
        return error.at(stream.tokens[brace].span).hint("each `{` needs its `}`");
    }

    // Many terminals can start a statement or an expression, so one stands for them all.
    if expected.contains("if") {
        return wanted("a statement", SOMETHING_MISSING);
    }
    if expected.contains("integer") {
        return wanted("an expression", SOMETHING_MISSING);
    }
    if expected.contains("while") {
        return wanted("`while`", "a `do` loop ends with `while (condition);`");
    }
    if expected.contains("struct") && !expected.contains("name") && !expected.contains(",") {
        return wanted(
            "a type",
            "only declarations can stand here, and a call belongs within a function",
        );
    }
    if expected.contains("name") && !expected.contains("=") {
        return wanted("a name", "a name starts with a letter, and cannot be a keyword");
    }

    let closes_nothing = matches!(stream.symbol(index), ")" | "]") && expected.contains(";");
    if closes_nothing {
        return wanted("`;`", "this bracket closes nothing, so remove it or add its partner");
    }
    match [";", ")", "]", ":", "}", "{", "=", "("].into_iter().find(|it| expected.contains(it)) {
        Some(")" | "}") if index < stream.len() && stream.symbol(index).is_empty() => {
            wanted("`,` or a closing bracket", "a comma or an operator may be missing before this")
        }
        Some(terminator) => missing(stream, terminator, index),
        None => wanted("an operator", SOMETHING_MISSING),
    }
}

/// The `{` whose `}` is missing. By counting, it is an outermost one; but if a `}` is indented less
/// than the line of its `{`, it was meant for an earlier one.
fn unclosed_brace(stream: &Stream<'_>) -> Option<usize> {
    const MAX_INDENT: usize = 200;

    let indent = |index: usize| {
        let source = stream.source;
        let line = source.line_span(source.line_of(stream.tokens[index].span.start));
        source.slice(line).bytes().take(MAX_INDENT).take_while(u8::is_ascii_whitespace).count()
    };
    let is_brace = |index: &usize| stream.symbol(*index) == "{";
    let unclosed =
        (0..stream.len()).filter(is_brace).rfind(|&it| stream.closer(it) == stream.len())?;

    let is_robbed = |&it: &usize| indent(stream.closer(it)) < indent(it);
    let robbed = (unclosed + 1..stream.len()).filter(is_brace).find(is_robbed);
    Some(robbed.unwrap_or(unclosed))
}

/// The token at `index`, as a message names it.
fn found(stream: &Stream<'_>, index: usize) -> String {
    match stream.tokens.get(index) {
        Some(placed) => format!("`{}`", clip(placed.text)),
        None if stream.symbol(0) == "#if" => "the end of the line".to_owned(),
        None => "the end of the text".to_owned(),
    }
}

/// The empty span after the token before `index`.
fn end_of_previous(stream: &Stream<'_>, index: usize) -> Span {
    let end = stream.tokens[..index].last().map_or(0, |previous| previous.outer_span.end);
    Span::new(end, end)
}
