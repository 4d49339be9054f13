//! Syntax errors. At each one, small edits are tried, and the one after which the parser gets
//! furthest is proposed as the fix. Parsing then goes on, so that a run reports several errors.

use lalrpop_util::ParseError;

use super::grammar::ProgramParser;
use super::lexer::Spanned;
use super::token::{Token, Word};
use super::tree::Program;
use super::unsupported;
use crate::source::{Diagnostic, Source, Span, closest, list};

const MAX_ERRORS: usize = 10;
/// How many tokens may be parsed in all while edits are tried.
const EFFORT: usize = 10_000_000;
/// An edit counts only if the parser then takes this many more tokens.
const LEAST_PROGRESS: usize = 4;

/// Tokens that are often left out, the likeliest first.
const OFTEN_MISSING: &[(Token<'static>, &str)] = &[
    (Token::Semicolon, ";"),
    (Token::Close, ")"),
    (Token::CloseBracket, "]"),
    (Token::Word(Word::Then), "then"),
    (Token::Word(Word::Do), "do"),
    (Token::Word(Word::Of), "of"),
    (Token::Colon, ":"),
    (Token::Comma, ","),
    (Token::Dot, "."),
    (Token::Word(Word::Begin), "begin"),
    (Token::Word(Word::Var), "var"),
    (Token::Word(Word::End), "end"),
];

/// Text that is often written in place of a token, with that token and its spelling.
const OFTEN_MISTAKEN: &[(&str, Token<'static>, &str)] = &[
    ("=", Token::Becomes, ":="),
    (":=", Token::Equal, "="),
    (":=", Token::Colon, ":"),
    ("==", Token::Equal, "="),
    ("!=", Token::NotEqual, "<>"),
    ("=<", Token::LessOrEqual, "<="),
    ("=>", Token::GreaterOrEqual, ">="),
    (": =", Token::Becomes, ":="),
    ("&&", Token::Word(Word::And), "and"),
    ("||", Token::Word(Word::Or), "or"),
    ("%", Token::Word(Word::Mod), "mod"),
    (",", Token::Semicolon, ";"),
    (";", Token::Comma, ","),
    (";", Token::Dot, "."),
    (":", Token::Semicolon, ";"),
    ("do", Token::Word(Word::Then), "then"),
    ("then", Token::Word(Word::Do), "do"),
];

/// Where the parser stopped, and what it could have taken there.
struct Stuck {
    at: usize,
    expected: Vec<String>,
}

/// Replaces `removed` tokens from `at` on.
struct Edit {
    at: usize,
    removed: usize,
    inserted: Option<(Token<'static>, &'static str)>,
}

pub fn parse(source: &Source, mut tokens: Vec<Spanned<'_>>) -> (Option<Program>, Vec<Diagnostic>) {
    let mut errors = Vec::new();
    let mut effort = EFFORT;
    // Whether the mended text is surely what was meant, so that it is worth checking too.
    let mut trusted = true;
    while errors.len() < MAX_ERRORS {
        let stuck = match attempt(&tokens) {
            Ok(Ok(program)) => return (trusted.then_some(program), errors),
            Ok(Err(stuck)) => stuck,
            Err(too_deep) => return (None, [errors, vec![too_deep]].concat()),
        };
        if let Some(construct) = unsupported::construct(&tokens, stuck.at) {
            let error = Diagnostic::error(format!("{construct} are not supported"));
            errors.push(
                error
                    .at(span_of(&tokens, stuck.at))
                    .hint("the manual's page on Pascal lists what is"),
            );
            break;
        }
        let edits = likely_edits(source, &tokens, stuck.at);
        if let Some(edit) = best(&tokens, stuck.at, edits, &mut effort) {
            errors.push(edit.explain(source, &tokens));
            trusted &= edit
                .inserted
                .is_none_or(|(token, _)| !matches!(token, Token::Word(Word::Begin | Word::End)));
            tokens = edit.apply(&tokens);
            continue;
        }
        errors.push(unexpected(source, &tokens, &stuck));
        let Some(skip) = best(&tokens, stuck.at, skips(&tokens, stuck.at), &mut effort) else {
            break;
        };
        (tokens, trusted) = (skip.apply(&tokens), false);
    }
    (None, errors)
}

fn attempt(tokens: &[Spanned<'_>]) -> Result<Result<Program, Stuck>, Diagnostic> {
    let mut taken = 0;
    let parsed = ProgramParser::new().parse(tokens.iter().copied().inspect(|_| taken += 1));
    let index = |token| tokens[..taken].iter().rposition(|taken| *taken == token).unwrap_or(0);
    Ok(match parsed {
        Ok(program) => Ok(program),
        Err(ParseError::User { error }) => return Err(error),
        Err(ParseError::UnrecognizedToken { token, expected }) => {
            Err(Stuck { at: index(token), expected })
        }
        Err(ParseError::UnrecognizedEof { expected, .. }) => {
            Err(Stuck { at: tokens.len(), expected })
        }
        Err(_) => Err(Stuck { at: taken.saturating_sub(1), expected: Vec::new() }),
    })
}

/// The first of the edits after which the parser gets furthest.
fn best(
    tokens: &[Spanned<'_>],
    stuck: usize,
    edits: Vec<Edit>,
    effort: &mut usize,
) -> Option<Edit> {
    let mut best: Option<(usize, Edit)> = None;
    for edit in edits {
        let reached = match attempt(&edit.apply(tokens)) {
            Ok(Ok(_)) => return Some(edit),
            Ok(Err(again)) => {
                (again.at + edit.removed).saturating_sub(edit.inserted.is_some().into())
            }
            Err(_) => continue,
        };
        *effort = effort.checked_sub(tokens.len())?;
        let enough =
            (stuck.max(edit.at + edit.removed) + LEAST_PROGRESS).min(tokens.len()).max(stuck + 1);
        if reached >= enough && best.as_ref().is_none_or(|(furthest, _)| reached > *furthest) {
            best = Some((reached, edit));
        }
    }
    best.map(|(_, edit)| edit)
}

fn likely_edits(source: &Source, tokens: &[Spanned<'_>], stuck: usize) -> Vec<Edit> {
    let mut edits = Vec::new();
    let near =
        |back: usize| (stuck.saturating_sub(back)..=stuck).rev().filter(|&at| at < tokens.len());
    // A misspelt keyword passes for a name, so the parser stops a little after it.
    for at in near(2) {
        let Token::Name(name) = tokens[at].1 else { continue };
        let word =
            closest(name, Word::ALL.iter().map(|(_, spelling)| *spelling)).and_then(Word::of);
        let inserted =
            word.filter(|word| word.is_reserved()).map(|word| (Token::Word(word), word.spelling()));
        edits.extend(inserted.map(|_| Edit { at, removed: 1, inserted }));
    }
    for (at, removed) in
        near(1).flat_map(|at| [(at, 2), (at, 1)]).filter(|(at, n)| at + n <= tokens.len())
    {
        let text = source.slice(span_of(tokens, at).to(span_of(tokens, at + removed - 1)));
        let mistakes = OFTEN_MISTAKEN.iter().filter(|(wrong, ..)| wrong.eq_ignore_ascii_case(text));
        edits.extend(mistakes.map(|&(_, token, right)| Edit {
            at,
            removed,
            inserted: Some((token, right)),
        }));
    }
    if stuck > 0 && tokens[stuck - 1].1 == Token::Semicolon {
        edits.push(Edit { at: stuck - 1, removed: 1, inserted: None });
    }
    if stuck > 0 {
        edits.extend(OFTEN_MISSING.iter().map(|&missing| Edit {
            at: stuck,
            removed: 0,
            inserted: Some(missing),
        }));
    }
    if matches!(
        tokens.get(stuck),
        Some((_, Token::Close | Token::CloseBracket | Token::Semicolon | Token::Comma, _))
    ) {
        edits.push(Edit { at: stuck, removed: 1, inserted: None });
    }
    edits
}

/// Ways to drop the statement or declaration that is at fault, so as to find the next error.
fn skips(tokens: &[Spanned<'_>], stuck: usize) -> Vec<Edit> {
    let opens = |t: &Spanned<'_>| {
        matches!(
            t.1,
            Token::Semicolon
                | Token::Word(Word::Begin | Word::Then | Word::Do | Word::Else | Word::Repeat)
        )
    };
    let closes = |t: &Spanned<'_>| {
        matches!(
            t.1,
            Token::Semicolon | Token::Word(Word::Begin | Word::End | Word::Else | Word::Until)
        )
    };
    let at = tokens[..stuck].iter().rposition(opens).map_or(0, |at| at + 1);
    let ends = (stuck..tokens.len()).filter(|&end| closes(&tokens[end])).take(2);
    ends.flat_map(|end| [end, end + 1])
        .map(|end| Edit { at, removed: end - at, inserted: None })
        .collect()
}

impl Edit {
    fn apply<'s>(&self, tokens: &[Spanned<'s>]) -> Vec<Spanned<'s>> {
        let span = self.span(tokens);
        let inserted = self.inserted.map(|(token, _)| (span.start, token, span.end));
        [&tokens[..self.at], inserted.as_slice(), &tokens[self.at + self.removed..]].concat()
    }

    fn span(&self, tokens: &[Spanned<'_>]) -> Span {
        if self.removed > 0 {
            return span_of(tokens, self.at).to(span_of(tokens, self.at + self.removed - 1));
        }
        // What opens something belongs to the next token; what closes, to the one before.
        let at = match self.inserted {
            Some((Token::Word(Word::Begin | Word::Var), _)) => span_of(tokens, self.at).start,
            _ => span_of(tokens, self.at.saturating_sub(1)).end,
        };
        Span::new(at, at)
    }

    fn explain(&self, source: &Source, tokens: &[Spanned<'_>]) -> Diagnostic {
        let span = self.span(tokens);
        let old = source.phrase(span);
        let next = tokens.get(self.at + self.removed).map(|t| t.1);
        let (message, hint) = match (self.inserted, next) {
            (None, Some(Token::Word(Word::Else))) => {
                ("`;` cannot stand before `else`".into(), "remove it: it would end the `if`".into())
            }
            (None, _) => (format!("`{old}` cannot stand here"), "remove it".into()),
            (Some((_, new)), _) if self.removed == 0 => (
                format!("`{new}` is missing before {}", found(source, tokens, self.at)),
                format!("add `{new}` here"),
            ),
            (Some((_, new)), _) => {
                (format!("expected `{new}`, found `{old}`"), format!("did you mean `{new}`?"))
            }
        };
        Diagnostic::error(message).at(span).hint(hint)
    }
}

/// The span of a token; past the last, the empty span at its end.
fn span_of(tokens: &[Spanned<'_>], at: usize) -> Span {
    let end = tokens.last().map_or(0, |last| last.2);
    tokens.get(at).map_or(Span::new(end, end), |token| Span::new(token.0, token.2))
}

fn found(source: &Source, tokens: &[Spanned<'_>], at: usize) -> String {
    const LONGEST: usize = 40;
    match source.slice(span_of(tokens, at)) {
        "" => "the end of the file".into(),
        text => match text.chars().find(|c| c.is_control() || c.is_whitespace() && *c != ' ') {
            Some(unseen) => format!("the character U+{:04X}", u32::from(unseen)),
            None => format!("`{}`", text.chars().take(LONGEST).collect::<String>()),
        },
    }
}

fn unexpected(source: &Source, tokens: &[Spanned<'_>], stuck: &Stuck) -> Diagnostic {
    let offers = |terminal: &str| stuck.expected.iter().any(|e| e.trim_matches('"') == terminal);
    let wanted: Vec<String> = match () {
        () if offers("while") => vec!["a statement".into()],
        () if offers("array") && offers("integer") => vec!["a type".into()],
        () if offers("integer") => vec!["an expression".into()],
        () => {
            let operator = |e: &str| {
                matches!(
                    e,
                    "+" | "-"
                        | "*"
                        | "/"
                        | "<"
                        | "<="
                        | ">"
                        | ">="
                        | "<>"
                        | "and"
                        | "or"
                        | "div"
                        | "mod"
                        | "xor"
                        | "shl"
                        | "shr"
                        | "in"
                        | "**"
                        | "multiplying"
                )
            };
            let others = stuck
                .expected
                .iter()
                .map(|e| e.trim_matches('"'))
                .filter(|e| !(operator(e) || *e == "=" && offers("<") || *e == "updates"));
            let others =
                others.map(|e| if e == "name" { "a name".into() } else { format!("`{e}`") });
            others.chain(offers("*").then(|| "an operator".into())).collect()
        }
    };
    let message =
        format!("expected {}, found {}", list(wanted, "or"), found(source, tokens, stuck.at));
    let span = span_of(tokens, stuck.at);
    let line = source.line_span(source.line_of(span.start));
    let (before, rest) = (
        source.slice(Span::new(line.start.min(span.start), span.start)),
        source.slice(Span::new(span.start, line.end.max(span.start))),
    );
    let is_word = |word: &str| word.chars().all(char::is_alphabetic);
    let is_prose = !before.trim().is_empty()
        && !rest.trim_end().ends_with(';')
        && rest.split_whitespace().filter(|word| is_word(word)).count() > 1;
    let is_in_margin = before.trim().is_empty() && source.slice(span).parse::<u32>().is_ok();
    Diagnostic::error(message).at(span).hint(match tokens.get(stuck.at).map(|t| t.1) {
        _ if stuck.at == 0 => "a Pascal program starts with `program Name;`".into(),
        _ if is_in_margin => "if this number is a note in the margin, remove it".into(),
        _ if is_prose => "if the rest of this line is a remark, put `//` before it".into(),
        Some(Token::Stray) if source.slice(span) == "\"" => {
            "a string stands in single quotes: 'text'".into()
        }
        Some(Token::Stray) => {
            "Pascal has no use for this character; retype it if it was pasted".into()
        }
        Some(Token::Word(word)) if offers("name") && !offers("integer") && !offers("while") => {
            format!("`{}` is a reserved word, and cannot be a name", word.spelling())
        }
        Some(
            Token::Less
            | Token::LessOrEqual
            | Token::Greater
            | Token::GreaterOrEqual
            | Token::Equal
            | Token::NotEqual,
        ) if !offers("integer") && !offers("name") => {
            "put each comparison in parentheses: (a < b) and (c < d)".into()
        }
        None | Some(Token::Dot) => {
            "each `begin`, `case` and `record` needs its `end`, and the last is `end.`".into()
        }
        _ => "something may be missing just before this".to_owned(),
    })
}
