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
        Language::C => FrontEnd { repair: clike::repair, translate: translate_c },
        Language::Cpp => FrontEnd { repair: clike::repair, translate: translate_cpp },
        Language::Pseudo => FrontEnd { repair: clike::repair, translate: clike::translate },
        Language::Pl0 => FrontEnd { repair: pl0::repair, translate: pl0::translate },
        Language::Pm0 => FrontEnd { repair: pm0::repair, translate: pm0::translate },
        Language::Fortran => FrontEnd { repair: fortran::repair, translate: fortran::translate },
    }
}

fn translate_c(request: Request<'_>) -> Translation {
    let as_c = c::read(request, c::Standard::C);
    if as_c.translation.is_sound() {
        return or_pseudo_code(as_c, request);
    }
    if c::is_plainly_cpp(request.source) {
        return translate_cpp(request);
    }

    // It may be C++ with no sure sign of that: only a reference, say, or a `new`.
    let translation = or_pseudo_code(as_c, request);
    if translation.is_sound() {
        return translation;
    }
    let as_cpp = c::read(request, c::Standard::Cpp).translation;
    if as_cpp.is_sound() { as_cpp } else { translation }
}

fn translate_cpp(request: Request<'_>) -> Translation {
    or_pseudo_code(c::read(request, c::Standard::Cpp), request)
}

/// Exams are often set in something that is only like C. So a text that is not valid C is read as
/// pseudo-code, and if it is neither, its errors are those of the language that it is closer to.
fn or_pseudo_code(as_c: c::Reading, request: Request<'_>) -> Translation {
    let c::Reading {
        translation,
        includes_headers,
        expects_real_rules,
        looks_like_c,
        may_have_loose_statements,
    } = as_c;
    if translation.is_sound() && !may_have_loose_statements {
        return translation;
    }

    let mut as_pseudo_code = clike::translate(request);
    if !as_pseudo_code.is_sound() {
        let is_only_loose = may_have_loose_statements && !looks_like_c;
        let is_closer_to_c = includes_headers
            || !is_only_loose && translation.progress() > as_pseudo_code.progress()
            || looks_like_c && as_pseudo_code.trivia.tokens.is_empty();
        return if is_closer_to_c { translation } else { as_pseudo_code };
    }

    // Pseudo-code has other rules, which the author of such a text will not expect.
    if includes_headers || expects_real_rules {
        let error = translation.first_error();
        let reason = match error {
            Some(error) => format!("the real language would refuse it: {}", error.message),
            None => "it has statements outside any function".to_owned(),
        };

        let warning = Diagnostic::warning(format!("this is run as pseudo-code, since {reason}"));
        let hint = "pseudo-code may print otherwise than gcc; correct this, or say --lang pseudo";
        let span = error.and_then(|error| error.span);
        as_pseudo_code.diagnostics.push(Diagnostic { span, ..warning.hint(hint) });
    }
    as_pseudo_code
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
