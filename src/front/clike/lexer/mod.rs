//! C-like text to tokens. Pseudo-code has no fixed grammar, so what only its place can tell is
//! settled here: which words are keywords, what a brace opens, and where a `;` goes without saying.

use logos::Logos;

use super::LanguageOptions;
use super::token::Token::{self, Name, Sign};
use crate::front::common::Trivia;
use crate::source::{Diagnostic, Source, Span};
use crate::trace::TokenClass;

pub type Spanned<'s> = (u32, Token<'s>, u32);

const KEYWORDS: &[&str] = &[
    "if", "else", "while", "do", "for", "switch", "case", "default", "break", "continue", "return",
    "try", "catch", "finally", "throw", "function", "var", "let", "const", "static",
];
const TYPES: &[&str] =
    &["void", "int", "long", "short", "unsigned", "float", "double", "char", "bool"];
/// These are types only ahead of a name.
const OTHER_TYPES: &[&str] = &["integer", "real", "boolean", "string", "String"];
const LACKING: &[(&str, &str)] = &[
    ("struct", "structs"),
    ("class", "classes"),
    ("typedef", "typedefs"),
    ("enum", "enumerations"),
    ("union", "unions"),
    ("goto", "gotos"),
    ("new", "objects"),
];

/// The tokens as they are written, with comments set aside.
fn written<'s>(source: &'s Source, trivia: &mut Trivia) -> Result<Vec<Spanned<'s>>, Diagnostic> {
    let mut tokens: Vec<Spanned<'s>> = Vec::new();
    for (token, range) in Token::lexer(source.text()).spanned() {
        let span =
            Span::new(range.start as u32, source.text().ceil_char_boundary(range.end) as u32);
        let refuse =
            |message: &str, hint: &str| Err(Diagnostic::error(message).at(span).hint(hint));
        match (token, source.slice(span).chars().next()) {
            (Ok(Token::Comment(body)), _) => {
                let before = tokens
                    .last()
                    .map(|last| last.2)
                    .filter(|&end| source.line_of(end) == source.line_of(span.start));
                trivia.comment(body, span, before);
            }
            (Ok(Token::Omitted), _) => trivia.tokens.push((span, TokenClass::Comment)),
            (Ok(token), _) => tokens.push((span.start, token, span.end)),
            (_, Some('/')) => return refuse("this comment is never closed", "close it with */"),
            (_, Some('"' | '\'')) => {
                return refuse("this string is never closed", "close it on the same line");
            }
            (_, Some('`')) => {
                return refuse("template strings are not supported", "join the parts with +");
            }
            _ => tokens.push((span.start, Token::Stray, span.end)),
        }
    }
    Ok(tokens)
}

/// With keywords and types marked, and words dropped that add nothing.
fn worded<'s>(tokens: &[Spanned<'s>]) -> Result<Vec<Spanned<'s>>, Diagnostic> {
    let (mut marked, mut skips_to): (Vec<Spanned<'s>>, Option<&str>) = (Vec::new(), None);
    for (at, &(start, token, end)) in tokens.iter().enumerate() {
        let (previous, next) =
            (marked.last().map(|last| last.1), tokens.get(at + 1).map(|next| next.1));
        let before_name = matches!(next, Some(Name(_)));
        let before_type = matches!(next, Some(Name(word)) if TYPES.contains(&word) || OTHER_TYPES.contains(&word));
        let after_next = tokens.get(at + 2).map(|after| after.1);
        skips_to = skips_to.filter(|&sign| token != Sign(sign));
        if let Some((message, hint)) = lacking(previous, &tokens[at..]) {
            return Err(Diagnostic::error(message).at(Span::new(start, end)).hint(hint));
        }
        let token = match token {
            _ if skips_to.is_some() => continue,
            Name(_) if previous == Some(Sign(".")) => token,
            Name("throws") if previous == Some(Sign(")")) => {
                skips_to = Some("{");
                continue;
            }
            Name("using") if next == Some(Name("namespace")) => {
                skips_to = Some(";");
                continue;
            }
            Name("const") if before_type => continue,
            Name("new") if previous == Some(Sign("throw")) => continue,
            Name("unsigned" | "long" | "short") if before_type => continue,
            Name("auto") if before_name => Sign("let"),
            Name("procedure") if before_name => Sign("function"),
            Name("call") if before_name => Sign("call"),
            Name("and") if ends_operand(previous) => Sign("&&"),
            Name("or") if ends_operand(previous) => Sign("||"),
            Name("NULL" | "null" | "nullptr") => Sign("null"),
            Name(word) if KEYWORDS.contains(&word) => Sign(word),
            Name(word) if TYPES.contains(&word) => Token::Type(word),
            Name(word)
                if OTHER_TYPES.contains(&word)
                    && (before_name
                        || next == Some(Sign("[")) && after_next == Some(Sign("]"))) =>
            {
                Token::Type(word)
            }
            Name("integer") => Token::Type("integer"),
            Name(word)
                if let Some((_, what)) = LACKING.iter().find(|(lacking, _)| {
                    *lacking == word && (before_name || next == Some(Sign("{")))
                }) =>
            {
                let error =
                    Diagnostic::error(format!("{what} are not supported in C-like programs"))
                        .at(Span::new(start, end));
                return Err(error.hint("an exception needs no declaration; for records, pointers to the heap and goto, write Pascal"));
            }
            _ => token,
        };
        marked.push((start, token, end));
    }
    Ok(marked)
}

/// A message and a hint, if `rest` starts with a form that would otherwise be taken for a slip.
fn lacking(
    previous: Option<Token<'_>>,
    rest: &[Spanned<'_>],
) -> Option<(&'static str, &'static str)> {
    Some(match (previous, rest) {
        (Some(Token::Define), [(_, Name(_), end), (start, Sign("("), _), ..]) if end == start => (
            "macros with parameters are not supported",
            "write a function whose parameters have the mode `macro`",
        ),
        (Some(Sign("var" | "let" | "const")), [(_, Name(_), _), (_, Name("of" | "in"), _), ..]) => {
            (
                "`for ... of` and `for ... in` are not supported",
                "count through the indexes, up to a.length",
            )
        }
        (_, [(_, Name("sizeof"), _), (_, Sign("("), _), ..]) => {
            ("`sizeof` is not supported", "for the length of an array, write len(a)")
        }
        (
            Some(Token::Type(_)),
            [(_, Sign("&"), _), (_, Name(_), _), (_, Token::Becomes, _), ..],
        ) => ("only a parameter can be a reference", "use a pointer, as in `int *r = &x`"),
        (Some(Sign("catch")), [(_, Sign("("), _), (_, Name(_), _), (_, Sign("("), _), ..]) => {
            ("an exception has no parameters", "throw the value itself, and write `catch (int n)`")
        }
        _ => return None,
    })
}

/// Whether an operand can end with `token`.
fn ends_operand(token: Option<Token<'_>>) -> bool {
    matches!(
        token,
        Some(
            Name(_)
                | Token::Integer(_)
                | Token::Real(_)
                | Token::Letter(_)
                | Token::Text(_)
                | Token::Steps(_)
                | Sign(")" | "]" | "null")
        )
    )
}

/// For each `(`, where its `)` is.
fn partners(tokens: &[Spanned<'_>]) -> Vec<usize> {
    let (mut partners, mut open) = (vec![tokens.len(); tokens.len()], Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        match token.1 {
            Sign("(") => open.push(at),
            Sign(")") => open
                .pop()
                .into_iter()
                .for_each(|start| (partners[start], partners[at]) = (at, start)),
            _ => {}
        }
    }
    partners
}

/// What an open bracket is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Open {
    Block,
    /// The body of a function that is a value.
    Lambda,
    List,
    Round,
}

pub fn tokens<'s>(
    source: &'s Source,
    trivia: &mut Trivia,
    options: &mut LanguageOptions,
) -> Result<Vec<Spanned<'s>>, Diagnostic> {
    let tokens = worded(&written(source, trivia)?)?;
    options.is_script = tokens.iter().any(|t| {
        matches!(t.1, Sign("function" | "var" | "let" | "const" | "=>") | Name("console"))
    }) && !tokens.iter().any(|t| matches!(t.1, Token::Type(_)));
    trivia.tokens.extend(tokens.iter().filter_map(|&(start, token, end)| {
        let class = match token {
            Sign(word) if word.starts_with(char::is_alphabetic) => TokenClass::Keyword,
            Token::Type(_) | Token::Define => TokenClass::Keyword,
            Token::Integer(_) | Token::Real(_) => TokenClass::Number,
            Token::Text(_) | Token::Letter(_) => TokenClass::Text,
            _ => return None,
        };
        Some((Span::new(start, end), class))
    }));
    trivia.tokens.sort_by_key(|(span, _)| span.start);

    let (partners, token) =
        (partners(&tokens), |at: usize| tokens.get(at).map(|spanned| spanned.1));
    let (mut out, mut open): (Vec<Spanned<'s>>, Vec<Open>) = (Vec::new(), Vec::new());
    // Whether the last token may end a statement at the end of its line; and what the next `{` opens.
    let (mut may_end, mut in_define, mut in_heading, mut body) = (false, false, false, None);
    for (at, &(start, current, end)) in tokens.iter().enumerate() {
        let last_end = out.last().map_or(0, |last| last.2);
        let is_new_line = source.line_of(last_end) < source.line_of(start);
        let starts_statement = matches!(current, Name(_) | Token::Type(_) | Token::Steps(_))
            || matches!(current, Sign(word) if KEYWORDS.contains(&word))
            || current == Sign("{") && options.is_script && !in_heading;
        in_heading =
            in_heading && current != Sign("{") || matches!(current, Sign("function" | "catch"));
        let in_block = !matches!(open.last(), Some(Open::List | Open::Round));
        if is_new_line
            && (std::mem::take(&mut in_define) || may_end && starts_statement && in_block)
            || current == Sign("}") && in_block
        {
            out.push((last_end, Sign(";"), last_end));
        }
        let previous = out.last().map(|last| last.1);
        let is_value =
            !in_block || matches!(previous, Some(Token::Becomes | Sign("return" | "=>" | "?")));
        let after_brackets =
            |at: usize| token(partners.get(at).filter(|_| token(at) == Some(Sign("(")))? + 1);
        let mut marked = current;
        may_end = options.is_script
            && (ends_operand(Some(current))
                || matches!(current, Sign("return" | "break" | "continue")));
        match current {
            Token::Define => in_define = true,
            Token::Letter(text) if options.is_script => marked = Token::Text(text),
            Sign("function") if is_value => {
                (marked, body) = (Sign("lambda"), Some((Open::Lambda, open.len())))
            }
            Sign("=>") if token(at + 1) == Some(Sign("{")) => {
                body = Some((Open::Lambda, open.len()))
            }
            Sign("(") if after_brackets(at) == Some(Sign("=>")) => {
                out.push((start, Sign("arrow"), start))
            }
            Name(_) if token(at + 1) == Some(Sign("=>")) => out.push((start, Sign("arrow"), start)),
            // A function with neither a type nor a keyword.
            Name(_)
                if after_brackets(at + 1) == Some(Sign("{"))
                    && matches!(previous, None | Some(Sign(";" | "{" | "}"))) =>
            {
                in_heading = true;
                out.push((start, Sign("function"), start))
            }
            Sign("{") => {
                let is_list = previous == Some(Token::Becomes) || open.last() == Some(&Open::List);
                let kind = body
                    .take_if(|(_, depth)| *depth == open.len())
                    .map_or(if is_list { Open::List } else { Open::Block }, |(kind, _)| kind);
                marked = if kind == Open::List { Sign("list") } else { current };
                open.push(kind);
            }
            Sign("}") => may_end = open.pop() != Some(Open::Block),
            Sign(")") => {
                let before = partners[at].checked_sub(1).and_then(token);
                may_end &=
                    !matches!(before, Some(Sign("if" | "while" | "for" | "switch" | "catch")));
            }
            _ => {}
        }
        match current {
            Sign("(" | "[") => open.push(Open::Round),
            Sign(")" | "]") => drop(open.pop()),
            _ => {}
        }
        out.push((start, marked, end));
    }
    let last_end = out.last().map_or(0, |last| last.2);
    out.push((last_end, Sign(";"), last_end));
    Ok(out)
}
