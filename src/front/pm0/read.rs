//! Reads a code file as three numbers for each instruction.

use crate::front::common::Trivia;
use crate::front::common::parsing::clip;
use crate::settings::Machine;
use crate::source::{Diagnostic, Source, Span};
use crate::trace::TokenClass;

/// The mnemonics in the order of their opcodes, which count from 1.
const MNEMONICS: [&str; 9] = ["lit", "opr", "lod", "sto", "cal", "inc", "jmp", "jpc", "sio"];

/// Wirth's mnemonic for what PM/0 calls `inc`.
const WIRTH_INC: &str = "int";

const FIELDS_PER_INSTRUCTION: usize = 3;
const SEPARATORS: [char; 3] = [' ', '\t', ','];

/// Each of these starts a comment, which runs to the end of its line.
const COMMENT_STARTS: [char; 5] = ['#', ';', '/', '{', '%'];

/// What is trimmed from both ends of a comment to leave its text.
const COMMENT_PADDING: [char; 8] = ['#', ';', '/', '{', '}', '%', '*', ' '];

const SYNTAX_HINT: &str =
    "write three numbers, OP L M, as in `1 0 5`; or a mnemonic, as in `LIT 0 5`";

/// An instruction as the file gives it. Its numbers may mean nothing.
pub struct RawInstruction {
    pub opcode: RawField,
    pub l: RawField,
    pub m: RawField,
}

/// One of the three numbers of an instruction, and where it is written.
#[derive(Clone, Copy)]
pub struct RawField {
    pub value: i64,
    pub span: Span,
}

impl RawInstruction {
    pub fn span(&self) -> Span {
        self.opcode.span.to(self.m.span)
    }
}

/// Reads a file of code for the PM/0 stack machine, in which an instruction is three words, as in
/// `LIT 0 5`. It gives those that can be read, and each of the others adds to `errors`. Comments
/// and highlighting go to `trivia`.
pub fn instructions(
    source: &Source,
    trivia: &mut Trivia,
    errors: &mut Vec<Diagnostic>,
) -> Vec<RawInstruction> {
    let mut instructions = Vec::new();
    let mut address = 0;

    for line_number in 1..=source.line_count() {
        let code = without_comment(source, source.line_span(line_number), trivia);
        let words = split_words(source, code);

        // A whole program may stand on one line. Any other line is taken as one instruction, which
        // may have its address in front as a fourth word.
        let is_in_threes = words.len().is_multiple_of(FIELDS_PER_INSTRUCTION);
        let words_per_instruction = if is_in_threes { FIELDS_PER_INSTRUCTION } else { words.len() };

        for words in words.chunks(words_per_instruction) {
            match instruction(source, words, address, trivia) {
                Ok(instruction) => instructions.push(instruction),
                Err(error) => errors.push(error),
            }
            address += 1;
        }
    }
    // The comment of each line was noted ahead of its code.
    trivia.tokens.sort_by_key(|(span, _)| span.start);

    // The address counts faulty instructions too, and those have had their errors.
    if address == 0 {
        errors.push(Diagnostic::error("the file has no instruction").hint(SYNTAX_HINT));
    }
    instructions
}

/// A warning if the code is to run on PM/0, but has a mnemonic of Wirth's machine.
pub fn wrong_machine_warning(
    source: &Source,
    instructions: &[RawInstruction],
    machine: Machine,
) -> Option<Diagnostic> {
    if machine != Machine::Pm0 {
        return None;
    }

    let mut opcodes = instructions.iter().map(|instruction| instruction.opcode.span);
    let span = opcodes.find(|&span| source.slice(span).eq_ignore_ascii_case(WIRTH_INC))?;

    let warning = Diagnostic::warning("INT is Wirth's mnemonic, but this code is run on PM/0");
    Some(warning.at(span).hint("give --convention wirth, or write INC"))
}

/// The part of `line` before any comment. The comment goes to `trivia`.
fn without_comment(source: &Source, line: Span, trivia: &mut Trivia) -> Span {
    let text = source.slice(line);
    let Some(code_length) = text.find(COMMENT_STARTS) else { return line };

    let comment = Span::new(line.start + code_length as u32, line.end);
    trivia.comment(text[code_length..].trim_matches(COMMENT_PADDING), comment, None);
    Span::new(line.start, comment.start)
}

/// The places of the words within `code`.
fn split_words(source: &Source, code: Span) -> Vec<Span> {
    let mut words = Vec::new();
    let mut start = code.start;

    for word_and_separator in source.slice(code).split_inclusive(SEPARATORS) {
        let word = word_and_separator.trim_end_matches(SEPARATORS);
        if !word.is_empty() {
            words.push(Span::new(start, start + word.len() as u32));
        }
        start += word_and_separator.len() as u32;
    }
    words
}

/// Reads the instruction at `address` from `words`, of which there is at least one.
fn instruction(
    source: &Source,
    words: &[Span],
    address: usize,
    trivia: &mut Trivia,
) -> Result<RawInstruction, Diagnostic> {
    // A listing has each instruction's address in front of it.
    let fields = match words {
        [label, fields @ ..]
            if is_address(source.slice(*label), address)
                && fields.len() == FIELDS_PER_INSTRUCTION =>
        {
            fields
        }
        _ => words,
    };
    let &[opcode_span, l_span, m_span] = fields else {
        let message = format!("an instruction has three parts, and this has {}", words.len());
        let span = words[0].to(words[words.len() - 1]);
        return Err(Diagnostic::error(message).at(span).hint(SYNTAX_HINT));
    };

    let opcode = opcode(source, opcode_span)?;
    trivia.tokens.push((opcode_span, TokenClass::Keyword));

    Ok(RawInstruction { opcode, l: number(source, l_span)?, m: number(source, m_span)? })
}

/// Whether `word` is `address`, written as `7`, `7:` or `7.`.
fn is_address(word: &str, address: usize) -> bool {
    word.trim_end_matches([':', '.']).parse() == Ok(address)
}

/// Reads an opcode, which is a mnemonic or a number.
fn opcode(source: &Source, span: Span) -> Result<RawField, Diagnostic> {
    let word = source.slice(span).to_lowercase();
    if !word.starts_with(char::is_alphabetic) {
        return number(source, span);
    }

    let mnemonic = if word == WIRTH_INC { "inc" } else { &word };
    let Some(index) = MNEMONICS.iter().position(|&known| known == mnemonic) else {
        let message = format!("there is no instruction called {}", clip(source.slice(span)));
        let hint = format!("use {}", MNEMONICS.join(", ").to_uppercase());
        return Err(Diagnostic::error(message).at(span).hint(hint));
    };
    Ok(RawField { value: index as i64 + 1, span })
}

/// Reads an integer, which must fit in 32 bits.
fn number(source: &Source, span: Span) -> Result<RawField, Diagnostic> {
    let word = source.slice(span);
    let Ok(value) = word.parse::<i32>() else {
        let message = format!("`{}` is not a whole number of 32 bits", clip(word));
        return Err(Diagnostic::error(message).at(span).hint(SYNTAX_HINT));
    };
    Ok(RawField { value: i64::from(value), span })
}
