//! What C++ needs done to its tokens before they are parsed, and the parts of it that are refused.
//! Start at [`prepare`].

use std::collections::HashSet;

use super::keywords::{is_keyword, refusal};
use crate::front::c::Standard;
use crate::front::c::lexer::{self, Kind, Lexeme};
use crate::front::common::parsing::clip;
use crate::source::{Diagnostic, Span};

/// The names in `std` that are types, other than those of C.
pub const LIBRARY_TYPES: &str = "string exception logic_error invalid_argument domain_error \
    length_error out_of_range runtime_error range_error overflow_error underflow_error bad_alloc";

/// The reserved words that are refused, and what they are for.
const REFUSED_WORDS: &[(&str, &str)] = &[
    ("class public private protected virtual friend this explicit mutable", "classes"),
    ("dynamic_cast typeid", "questions about types at run time"),
    ("template typename concept", "templates"),
    ("namespace", "namespaces of your own"),
    ("operator", "overloaded operators"),
    ("decltype", "types taken from expressions"),
    ("static_assert", "static assertions"),
    ("alignas alignof", "alignments"),
    ("thread_local", "threads"),
    ("wchar_t char16_t char32_t", "wide characters"),
];

/// The types in `std` that are refused, and what they are.
const REFUSED_TYPES: &[(&str, &str)] = &[
    (
        "vector array list forward_list deque stack queue priority_queue map multimap set multiset \
         unordered_map unordered_set bitset valarray initializer_list",
        "containers",
    ),
    ("pair tuple optional variant function complex numeric_limits", "templates"),
    ("unique_ptr shared_ptr weak_ptr make_unique make_shared", "smart pointers"),
    ("ifstream ofstream fstream", "files"),
    ("stringstream istringstream ostringstream", "streams on strings"),
    ("ostream istream", "streams other than `cout`, `cerr` and `cin` themselves"),
    ("string_view wstring", "strings other than `string`"),
];

/// Makes one token of each qualified name, and drops the words that change nothing.
pub fn prepare(lexemes: &[Lexeme]) -> Result<Vec<Lexeme>, Diagnostic> {
    let can_throw = lexemes.iter().any(|lexeme| lexeme.is("try"));
    let mut prepared: Vec<Lexeme> = Vec::new();
    let mut enumerations = HashSet::new();
    let mut rest = lexemes;

    while let [first, after @ ..] = rest {
        rest = match (&*first.text, after) {
            ("using", [second, after @ ..]) if second.is("namespace") => {
                prepared.push(first.clone());
                after
            }
            ("extern", [language, after @ ..]) if language.is("\"C\"") => {
                prepared.push(first.clone());
                after
            }
            // It matters only if an exception could have been caught.
            ("noexcept", _) if can_throw => {
                return Err(refusal("`noexcept` is not supported", first.span));
            }
            ("noexcept", _) => after,
            ("enum", [word, tag, after @ ..]) if word.is("class") || word.is("struct") => {
                prepared.extend([first.clone(), tag.clone()]);
                enumerations.insert(tag.text.clone());
                qualify_constants(tag, after, &mut prepared)
            }
            ("enum", [tag, ..]) => {
                prepared.push(first.clone());
                enumerations.insert(tag.text.clone());
                after
            }
            _ if first.kind == Kind::Name || first.is("::") => {
                let (name, after) = qualified_name(rest);
                if let Some((value, span, after)) = numeric_limit(&name, after) {
                    prepared.extend(lexer::scan_built_in(value, span)?);
                    rest = after;
                    continue;
                }
                refuse_unsupported(&name, after)?;
                prepared.push(resolve(name, |scope| enumerations.contains(scope))?);
                after
            }
            _ => {
                prepared.push(first.clone());
                after
            }
        };
    }
    Ok(prepared)
}

/// Takes the braces of the `enum class` with this `tag`, and names each constant `tag::constant`.
/// Gives the tokens that follow.
fn qualify_constants<'l>(
    tag: &Lexeme,
    rest: &'l [Lexeme],
    prepared: &mut Vec<Lexeme>,
) -> &'l [Lexeme] {
    if !rest.first().is_some_and(|first| first.is("{")) {
        return rest;
    }

    let length = rest.iter().position(|lexeme| lexeme.is("}")).unwrap_or(rest.len());
    let mut constants = HashSet::new();
    for (index, lexeme) in rest[..length].iter().enumerate() {
        if lexeme.kind == Kind::Name && matches!(&*rest[index - 1].text, "{" | ",") {
            constants.insert(&lexeme.text);
        }
        prepared.push(if constants.contains(&lexeme.text) {
            lexeme.replaced_by(Kind::Name, &format!("{}::{}", clip(&tag.text), lexeme.text))
        } else {
            lexeme.clone()
        });
    }
    &rest[length..]
}

/// The name that `lexemes` start with, as one token with all its `::`, and the tokens after it.
fn qualified_name(lexemes: &[Lexeme]) -> (Lexeme, &[Lexeme]) {
    let first = &lexemes[0];
    let is_reserved = is_keyword(&first.text, Standard::Cpp);
    let mut length = usize::from(!first.is("::"));

    // In `return ::x`, the `::` starts a name.
    while let [colons, name, ..] = &lexemes[length..]
        && colons.is("::")
        && name.kind == Kind::Name
        && !is_reserved
    {
        length += 2;
    }

    let (parts, after) = lexemes.split_at(length.max(1));
    let [first, .., last] = parts else { return (first.clone(), after) };
    let text: String = parts.iter().map(|part| &*part.text).collect();
    let name = Lexeme {
        span: first.span.cover(last.span),
        outer_span: first.outer_span.cover(last.outer_span),
        ..first.replaced_by(Kind::Name, &text)
    };
    (name, after)
}

/// The text that `numeric_limits<T>::max()` or one of its kin stands for, its place, and the tokens after it.
/// There is none unless it starts with `name`, and goes on with `rest`.
fn numeric_limit<'l>(
    name: &Lexeme,
    rest: &'l [Lexeme],
) -> Option<(&'static str, Span, &'l [Lexeme])> {
    const MAX_TOKENS: usize = 12;

    if name.text.trim_start_matches("std::") != "numeric_limits" {
        return None;
    }
    let (written, after) =
        rest.split_at(rest.iter().take(MAX_TOKENS).position(|it| it.is(")"))? + 1);
    let spelling: String = written.iter().map(|lexeme| &*lexeme.text).collect();

    let value = match spelling.replace("std::", "").as_str() {
        "<int>::max()" => "2147483647",
        "<int>::min()" | "<int>::lowest()" => "(-2147483647 - 1)",
        "<unsigned>::max()" | "<unsignedint>::max()" => "4294967295U",
        "<long>::max()" | "<streamsize>::max()" => "9223372036854775807L",
        "<longlong>::max()" => "9223372036854775807LL",
        "<double>::max()" => "1.7976931348623157e308",
        "<double>::epsilon()" => "0x1p-52",
        "<double>::infinity()" => "(1.0 / 0.0)",
        _ => return None,
    };
    Some((value, name.outer_span.cover(written.last()?.outer_span), after))
}

/// Refuses a reserved word or a type of the library that is not supported. `after` follows it.
fn refuse_unsupported(name: &Lexeme, after: &[Lexeme]) -> Result<(), Diagnostic> {
    let find = |table: &[(&str, &'static str)], word: &str| {
        let row = table.iter().find(|(words, _)| words.split(' ').any(|it| it == word));
        row.map(|&(_, feature)| feature)
    };

    // Without its `std::`, it may be the program's own `stack` or `list`.
    let is_template = matches!(after, [open, ty, ..] if open.is("<") && ty.kind == Kind::Name)
        && after.iter().take(8).take_while(|it| !it.is(";")).any(|it| it.is(">") || it.is(">>"));
    let feature = match name.text.strip_prefix("std::") {
        Some(member) => find(REFUSED_TYPES, member),
        None if is_template || name.text.ends_with("stream") => find(REFUSED_TYPES, &name.text),
        None => None,
    };

    if matches!(&*name.text, "R" | "u8R") && after.first().is_some_and(|it| it.kind == Kind::String)
    {
        return Err(refusal("raw strings are not supported", name.span));
    }
    match feature.or_else(|| find(REFUSED_WORDS, &name.text)) {
        Some(feature) => {
            let message = format!("`{}` cannot be used: {feature} are not supported", name.text);
            Err(refusal(message, name.span))
        }
        None => Ok(()),
    }
}

/// A qualified name in the one spelling that the checker knows.
fn resolve(name: Lexeme, is_enumeration: impl Fn(&str) -> bool) -> Result<Lexeme, Diagnostic> {
    let Some((scope, member)) = name.text.rsplit_once("::") else { return Ok(name) };
    let renamed = |text: &str| Ok(name.replaced_by(Kind::Name, text));

    match (scope.strip_prefix("std::").unwrap_or(scope), member) {
        ("string", "size_type") => renamed("size_t"),
        ("string", _) => renamed(&format!("std::string::{member}")),
        ("ios" | "ios_base", _) => renamed(&format!("std::ios::{member}")),
        ("std", _) if member.ends_with("_t") || member == "streamsize" => renamed(member),
        ("std" | "", _) => Ok(name),
        _ if is_enumeration(scope) => Ok(name),
        _ => {
            let feature = if scope.starts_with("std::") {
                "most parts of the library"
            } else {
                "classes and namespaces"
            };
            let message =
                format!("`{}` cannot be used: {feature} are not supported", clip(&name.text));
            Err(refusal(message, name.span))
        }
    }
}
