//! The front end for PL/0.

mod lexer;

use lalrpop_util::{ParseError, lalrpop_mod};

use super::{Margin, Parsed};
use crate::front::common::tree::{Block, Expression, ExpressionKind, Name, Node, Program};
use crate::settings::Language;
use crate::source::{Diagnostic, Source, Span, list};
use lexer::Token;

lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    grammar,
    "/front/pl0/grammar.rs"
);

pub fn parse(source: &Source) -> Parsed {
    let mut margin = Margin { language: Language::Pl0, ..Margin::default() };
    let block = lexer::tokens(source, &mut margin).and_then(|tokens| {
        grammar::ProgramParser::new().parse(tokens).map_err(|error| explain(source, error))
    });
    match block {
        Ok(block) => Parsed {
            program: Some(super::Syntax::Blocks(program(block))),
            diagnostics: Vec::new(),
            margin,
        },
        Err(error) => Parsed { program: None, diagnostics: vec![error], margin },
    }
}

fn program(block: Block) -> Program {
    let name = Name { text: "main".into(), span: Span::default() };
    Program { name, lists_files: false, units: Vec::new(), block }
}

/// A call of one of Pascal's standard routines, for the keyword at `span`.
fn standard(
    routine: &str,
    span: Span,
    arguments: Vec<Expression>,
) -> Result<ExpressionKind, Diagnostic> {
    let callee =
        Node::new(span.start, ExpressionKind::Name(Name { text: routine.into(), span }), span.end)?;
    Ok(ExpressionKind::Call(callee, arguments.into_iter().map(Into::into).collect()))
}

fn explain(source: &Source, error: ParseError<u32, Token<'_>, Diagnostic>) -> Diagnostic {
    let (span, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            (Span::new(start, end), expected)
        }
        ParseError::ExtraToken { token: (start, _, end) } => (Span::new(start, end), Vec::new()),
        ParseError::UnrecognizedEof { location, .. } | ParseError::InvalidToken { location } => {
            let error = Diagnostic::error("the text ends before the program does")
                .at(Span::new(location, location));
            return error
                .hint("each `begin` needs its `end`, each procedure a `;`, and the program a `.`");
        }
    };
    let offers = |terminal: &str| expected.iter().any(|one| one.trim_matches('"') == terminal);
    let found = source.slice(span).chars().take(40).collect::<String>();
    let before = source.slice(Span::new(0, span.start)).trim_end().to_lowercase();
    let (wanted, hint) = match () {
        () if expected.is_empty() => {
            ("nothing more".to_owned(), "the `.` before this ends the program")
        }
        () if offers(":=") && ["repeat", "for"].iter().any(|word| before.ends_with(word)) => {
            ("`:=`".to_owned(), "PL/0's only loop is `while`")
        }
        () if offers(":=") && !offers("=") => {
            ("`:=`".to_owned(), "assign with `:=`, and call a procedure with `call`")
        }
        () if offers("while") => {
            ("a statement".to_owned(), "declarations come before the `begin` of their block")
        }
        () if offers("number") => {
            ("an expression".to_owned(), "something may be missing just before this")
        }
        () => {
            let is_operator = |one: &&String| {
                matches!(one.trim_matches('"'), "+" | "-" | "*" | "/" | "%" | "relation")
                    || *one == "\"=\"" && offers("+")
            };
            let spell = |one: &String| {
                if one.starts_with('"') { one.replace('"', "`") } else { format!("a {one}") }
            };
            let hint = if found == "(" {
                "a procedure has no parameters in PL/0"
            } else {
                "something may be missing just before this"
            };
            (list(expected.iter().filter(|one| !is_operator(one)).map(spell), "or"), hint)
        }
    };
    Diagnostic::error(format!("expected {wanted}, found `{found}`")).at(span).hint(hint)
}
