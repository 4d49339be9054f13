//! The Pascal front end. `grammar.lalrpop` is the language; `recover.rs` explains its syntax errors.

mod context;
mod directive;
mod lexer;
mod pasted;
mod recover;
mod token;
mod unsupported;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar,
    "/front/pascal/grammar.rs"
);

pub use pasted::repairs;

use super::{Margin, Parsed};
use crate::settings::Dialect;
use crate::source::Source;

pub fn parse(source: &Source, dialect: Dialect) -> Parsed {
    let mut margin = Margin { dialect, ..Margin::default() };
    let (program, diagnostics) = match lexer::tokens(source, &mut margin) {
        Ok(tokens) => recover::parse(source, tokens),
        Err(error) => (None, vec![error]),
    };
    Parsed { program: program.map(super::Syntax::Blocks), diagnostics, margin }
}
