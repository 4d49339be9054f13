//! The front ends, which take a text to the [IR](crate::ir).
//!
//! Each language has a folder with its own lexer, LALRPOP grammar, syntax tree and checker, and
//! knows nothing of the others. What they really share is in [`common`]. This file is the one place
//! that picks a front end by its language. `pl0/` is the smallest, so start there.

mod c;
mod clike;
mod common;
mod fortran;
mod pascal;
mod pl0;
mod pm0;

pub use common::{Lowered, Request, Translation};

use crate::settings::{Language, Settings};
use crate::source::{Diagnostic, Source};
use common::repair::Repairer;

/// The two steps that every front end has.
struct FrontEnd {
    /// Makes the repairs that pasted text in this language may need.
    repair: fn(&mut Repairer<'_>),
    /// Parses and checks the repaired text.
    translate: fn(Request<'_>) -> Translation,
}

fn front_end(language: Language) -> FrontEnd {
    match language {
        Language::Pascal => FrontEnd { repair: pascal::repair, translate: pascal::translate },
        Language::C => FrontEnd { repair: clike::repair, translate: clike::translate },
        Language::Pl0 => FrontEnd { repair: pl0::repair, translate: pl0::translate },
        Language::Pm0 => FrontEnd { repair: pm0::repair, translate: pm0::translate },
        Language::Fortran => FrontEnd { repair: fortran::repair, translate: fortran::translate },
    }
}

/// The repaired text. Warnings, and any error, go to `diagnostics`, with their places in that text.
pub fn repair(
    text: String,
    language: Language,
    settings: &Settings,
    diagnostics: &mut Vec<Diagnostic>,
) -> Source {
    let mut repairer = Repairer::new(text, settings);
    (front_end(language).repair)(&mut repairer);
    repairer.finish(diagnostics)
}

/// Parses and checks a text that has been through [`repair`].
pub fn translate(language: Language, request: Request<'_>) -> Translation {
    (front_end(language).translate)(request)
}
