//! A code file for a P-machine: an instruction a line, as `OP L M`.

use super::common::repair::{Repairer, Typography};
use super::common::{Lowered, Request, Translation, Trivia};
use crate::ir::program::CodeFile;
use crate::settings::Machine;
use crate::source::{Diagnostic, Source, Span};
use crate::trace::{Action, PInstruction, TokenClass};
use crate::trace::{Notation, Structure};

const MNEMONICS: [&str; 9] = ["lit", "opr", "lod", "sto", "cal", "inc", "jmp", "jpc", "sio"];
const FORM: &str = "write three numbers, OP L M, as in `1 0 5`; or a mnemonic, as in `LIT 0 5`";
const MAX_LEVELS: i64 = 1_000;
const MAX_ERRORS: usize = 20;

/// The three words of a line, each with its place.
struct Written {
    numbers: [i64; 3],
    spans: [Span; 3],
}

const TYPOGRAPHY: Typography = Typography {
    comments: &[("#", "\n"), (";", "\n"), ("%", "\n"), ("{", "}"), ("(*", "*)"), ("//", "\n")],
    ..Typography::TEXTBOOK
};

fn notation() -> Notation {
    Notation {
        letter_case: crate::settings::LetterCase::Significant,
        structure: Structure::Code,
        has_program_name: false,
        has_pointers: false,
        ..Notation::default()
    }
}

/// A number at the start of a line is an address or an opcode here, so none is dropped.
pub fn repair(text: &mut Repairer<'_>) {
    text.straighten(&TYPOGRAPHY);
    text.refuse_entry("pm0");
}

pub fn translate(request: Request<'_>) -> Translation {
    let Request { source, machine, .. } = request;
    let mut trivia = Trivia::default();
    let (mut lines, mut errors) = (Vec::new(), Vec::new());
    for number in 1..=source.line_count() {
        let words = words(source, source.line_span(number), &mut trivia);
        // A whole program may stand on one line.
        let length = if words.len().is_multiple_of(3) { 3 } else { words.len() };
        for words in words.chunks(length) {
            match read(source, words, lines.len() + errors.len(), &mut trivia) {
                Ok(line) => lines.push(line),
                Err(error) => errors.push(error),
            }
        }
    }
    trivia.tokens.sort_by_key(|(span, _)| span.start);
    if lines.is_empty() && errors.is_empty() {
        errors.push(Diagnostic::error("the file has no instruction").hint(FORM));
    }
    let mut instructions = Vec::new();
    if errors.is_empty() {
        let decoder = Decoder::new(&lines, machine);
        for line in &lines {
            match decoder.decode(line) {
                Ok(instruction) => {
                    instructions.push((instruction, line.spans[0].to(line.spans[2])))
                }
                Err(error) => errors.push(error),
            }
        }
    }
    errors.truncate(MAX_ERRORS);
    let markers = trivia.markers.iter().map(|marker| (marker.name.clone(), marker.span)).collect();
    let lowered = errors.is_empty().then_some(Lowered::Code(CodeFile {
        notation: notation(),
        instructions,
        markers,
    }));
    let mut mnemonics = lines.iter().map(|line| line.spans[0]).filter(|_| machine == Machine::Pm0);
    errors.extend(mnemonics.find(|&span| source.slice(span).eq_ignore_ascii_case("int")).map(
        |span| {
            Diagnostic::warning("INT is Wirth's mnemonic, but this code is run on PM/0")
                .at(span)
                .hint("give --convention wirth, or write INC")
        },
    ));
    Translation { lowered, trivia, diagnostics: errors }
}

/// The words of a line, up to any comment.
fn words(source: &Source, line: Span, trivia: &mut Trivia) -> Vec<Span> {
    let text = source.slice(line);
    let end = text.find(['#', ';', '/', '{', '%']).unwrap_or(text.len());
    if end < text.len() {
        let body = text[end..].trim_matches(['#', ';', '/', '{', '}', '%', '*', ' ']);
        trivia.comment(body, Span::new(line.start + end as u32, line.end), None);
    }
    let mut start = line.start;
    let pieces = text[..end].split_inclusive([' ', '\t', ',']).map(|piece| {
        let word = piece.trim_end_matches([' ', '\t', ',']);
        let span = Span::new(start, start + word.len() as u32);
        start += piece.len() as u32;
        span
    });
    pieces.filter(|span| span.start < span.end).collect()
}

/// A listing has each instruction's `address` in front of it.
fn read(
    source: &Source,
    words: &[Span],
    address: usize,
    trivia: &mut Trivia,
) -> Result<Written, Diagnostic> {
    let spans = match *words {
        [op, l, m] => [op, l, m],
        [own, op, l, m]
            if source.slice(own).trim_end_matches([':', '.']).parse() == Ok(address) =>
        {
            [op, l, m]
        }
        _ => {
            let message = format!("an instruction has three parts, and this has {}", words.len());
            return Err(Diagnostic::error(message)
                .at(words[0].to(words[words.len() - 1]))
                .hint(FORM));
        }
    };
    let number = |span: Span| {
        let word = source.slice(span);
        word.parse::<i32>().map(i64::from).map_err(|_| {
            let word: String = word.chars().take(40).collect();
            Diagnostic::error(format!("`{word}` is not a whole number of 32 bits"))
                .at(span)
                .hint(FORM)
        })
    };
    let word = source.slice(spans[0]).to_lowercase();
    let named =
        MNEMONICS.iter().position(|known| *known == if word == "int" { "inc" } else { &word });
    let opcode = match named {
        Some(at) => at as i64 + 1,
        None if word.starts_with(char::is_alphabetic) => {
            let error = Diagnostic::error(format!(
                "there is no instruction called {:.40}",
                source.slice(spans[0])
            ));
            return Err(error
                .at(spans[0])
                .hint(format!("use {}", MNEMONICS.join(", ").to_uppercase())));
        }
        None => number(spans[0])?,
    };
    trivia.tokens.push((spans[0], TokenClass::Keyword));
    Ok(Written { numbers: [opcode, number(spans[1])?, number(spans[2])?], spans })
}

struct Decoder {
    machine: Machine,
    length: i64,
    /// The M of `9 0 M` that writes; none if write, read and halt have an opcode each.
    first_transfer: Option<i64>,
}

impl Decoder {
    fn new(lines: &[Written], machine: Machine) -> Self {
        let has = |wanted: fn([i64; 3]) -> bool| lines.iter().any(|line| wanted(line.numbers));
        // Code that ends with RET has no halt to tell by, but what it reads it stores at once.
        let is_stored = |at: usize| lines.get(at + 1).is_some_and(|next| next.numbers[0] == 4);
        let reads_by_two = lines.iter().enumerate().all(|(at, line)| match line.numbers {
            [9, _, m] => m == 1 + i64::from(is_stored(at)),
            _ => true,
        });
        let counts_from_one = reads_by_two || has(|line| line == [9, 0, 3]);
        let first_transfer =
            (!has(|[op, ..]| op == 10 || op == 11)).then_some(counts_from_one.into());
        Self { machine, length: lines.len() as i64, first_transfer }
    }

    fn decode(&self, line: &Written) -> Result<PInstruction, Diagnostic> {
        let ([opcode, l, m], [of_opcode, of_l, of_m]) = (line.numbers, line.spans);
        let error = |span: Span, message: String, hint: String| {
            Diagnostic::error(message).at(span).hint(hint)
        };
        let nth = |nth: i64| usize::try_from(nth).unwrap_or(usize::MAX);
        let transfer = |at: i64| [Action::Write, Action::Read, Action::Halt].get(nth(at)).copied();
        let action = match (opcode, self.first_transfer) {
            (1, _) => Action::Push,
            (2, _) => Action::operations(self.machine).get(nth(m)).copied().flatten().ok_or_else(
                || {
                    let hint = if m == 7 {
                        "Wirth's machine has no MOD"
                    } else {
                        "the operations are 0 to 13"
                    };
                    error(of_m, format!("OPR has no operation {m}"), hint.into())
                },
            )?,
            (3, _) => Action::Load,
            (4, _) => Action::Store,
            (5, _) => Action::Call,
            (6, _) => Action::Reserve,
            (7, _) => Action::Jump,
            (8, _) => Action::JumpIfZero,
            (9, Some(first)) => transfer(m - first).ok_or_else(|| {
                let hint = format!(
                    "in this file {first} writes, {} reads and {} halts",
                    first + 1,
                    first + 2
                );
                error(of_m, format!("SIO has no operation {m}"), hint)
            })?,
            _ => transfer(opcode - 9).ok_or_else(|| {
                error(
                    of_opcode,
                    format!("there is no opcode {opcode}"),
                    "the opcodes are 1 to 11".into(),
                )
            })?,
        };
        if !(0..=MAX_LEVELS).contains(&l) {
            let hint = format!("L counts static links, from 0 to {MAX_LEVELS}");
            return Err(error(of_l, format!("L cannot be {l}"), hint));
        }
        let instruction = PInstruction { action, l: l as u32, m };
        if instruction.target().is_some() && !(0..self.length).contains(&m) {
            let hint = format!("the instructions are numbered from 0 to {}", self.length - 1);
            return Err(error(of_m, format!("there is no instruction {m} to go to"), hint));
        }
        Ok(instruction)
    }
}
