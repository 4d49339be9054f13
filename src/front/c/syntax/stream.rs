//! The tokens on their way to the parser, and what the parser's actions need to know of them.
//!
//! `a * b;` declares `b` if `a` is a type, and otherwise multiplies. So the actions tell the stream
//! of each name that is declared, and the stream [classifies](Stream::classify) each name just as the
//! parser asks for it. The parser's locations are the indexes of tokens.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use super::cpp::LIBRARY_TYPES;
use super::token::{Placed, Token};
use crate::front::c::Standard;
use crate::front::common::{Name, Nested, Node};
use crate::ir::MAX_NESTING;
use crate::source::{Diagnostic, Source, Span};

/// How many pairs of braces a program may have.
const MAX_BLOCKS: usize = 100_000;

pub struct Stream<'t> {
    pub source: &'t Source,
    pub standard: Standard,
    pub tokens: Vec<Placed<'t>>,
    /// For each token, the opening bracket of the innermost pair that it is within or closes.
    openers: Vec<Option<usize>>,
    /// The closing bracket for each opening one that has any.
    closers: HashMap<usize, usize>,
    /// For each token, the first of the run of tokens that are written just as they stand here.
    run_starts: Vec<usize>,
    /// The declarations of each name that has ever been a type, with the innermost last.
    bindings: RefCell<HashMap<String, Vec<Binding>>>,
    /// Where another declarator of the same declaration would start.
    next_declarator: Cell<usize>,
}

struct Binding {
    is_type: bool,
    /// The last token of its scope.
    until: usize,
}

impl<'t> Stream<'t> {
    pub fn new(
        source: &'t Source,
        tokens: Vec<Placed<'t>>,
        standard: Standard,
    ) -> Result<Self, Diagnostic> {
        let mut stream = Self {
            source,
            standard,
            run_starts: find_runs(source, &tokens),
            tokens,
            openers: Vec::new(),
            closers: HashMap::new(),
            bindings: RefCell::default(),
            next_declarator: Cell::new(usize::MAX),
        };
        stream.pair_brackets()?;

        if standard == Standard::Cpp {
            let names =
                LIBRARY_TYPES.split(' ').flat_map(|name| [name.to_owned(), format!("std::{name}")]);
            for name in names.chain(["auto".to_owned()]) {
                stream
                    .bindings
                    .get_mut()
                    .insert(name, vec![Binding { is_type: true, until: usize::MAX }]);
            }
        }
        Ok(stream)
    }

    /// Pairs the brackets by counting alone. It is for the parser to find those that do not match.
    fn pair_brackets(&mut self) -> Result<(), Diagnostic> {
        let mut open = Vec::new();
        let mut blocks = 0;

        for (index, placed) in self.tokens.iter().enumerate() {
            self.openers.push(open.last().copied());
            match placed.symbol() {
                "(" | "[" | "{" => open.push(index),
                ")" | "]" | "}" => self.closers.extend(open.pop().map(|opener| (opener, index))),
                _ => {}
            }

            if open.len() > MAX_NESTING as usize {
                let error =
                    Diagnostic::error(format!("this is nested more than {MAX_NESTING} deep"));
                return Err(error.at(placed.span).hint("split it up"));
            }
            blocks += usize::from(placed.symbol() == "{");
            if blocks > MAX_BLOCKS {
                let error =
                    Diagnostic::error(format!("a program may have at most {MAX_BLOCKS} blocks"));
                return Err(error.at(placed.span).hint("shorten it"));
            }
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    /// The token that stands `distance` places before `index`.
    pub fn before(&self, index: usize, distance: usize) -> Option<&Token<'t>> {
        Some(&self.tokens.get(index.checked_sub(distance)?)?.token)
    }

    /// The symbol at `index`. It is empty for any other token, and beyond the end.
    pub fn symbol(&self, index: usize) -> &'t str {
        self.tokens.get(index).map_or("", Placed::symbol)
    }

    /// The opening bracket of the innermost pair that the token at `index` is within or closes.
    pub fn opener(&self, index: usize) -> Option<usize> {
        *self.openers.get(index)?
    }

    /// The bracket that closes the one at `opener`, or else the end of the text.
    pub fn closer(&self, opener: usize) -> usize {
        self.closers.get(&opener).copied().unwrap_or(self.len())
    }

    /// Where the tokens from `start` up to `end` are written. If a macro has put them together,
    /// that takes in the whole of its use.
    pub fn span(&self, start: usize, end: usize) -> Span {
        match self.tokens.get(start..end) {
            Some([only]) => only.span,
            Some([first, .., last]) if self.run_starts[end - 1] <= start => {
                first.span.to(last.span)
            }
            Some([first, .., last]) => {
                Span::new(first.outer_span.start, last.outer_span.end.max(first.outer_span.end))
            }
            _ => {
                let offset = self.tokens.get(start).map_or(0, |next| next.span.start);
                Span::new(offset, offset)
            }
        }
    }

    /// The node for the tokens from `start` up to `end`.
    pub fn node<K: Nested>(
        &self,
        start: usize,
        kind: K,
        end: usize,
    ) -> Result<Node<K>, Diagnostic> {
        let span = self.span(start, end);
        Node::new(span.start, kind, span.end)
    }

    /// The token at `index`, as the parser is to see it. It must be asked for in order.
    pub fn classify(&self, index: usize) -> Token<'t> {
        if self.standard == Standard::Cpp {
            self.declare_tag(index);
            if let Some(token) = self.classify_construction(index) {
                return token;
            }
        }

        match self.tokens[index].token {
            Token::Name(name) if self.is_type(name, index) && self.can_be_type(index) => {
                Token::TypeName(name)
            }
            ref token => token.clone(),
        }
    }

    /// In C++, a tag is the name of a type too, even within its own braces.
    fn declare_tag(&self, index: usize) {
        if let Some(Token::Symbol("struct" | "union" | "enum")) = self.before(index, 1)
            && let Token::Name(tag) = self.tokens[index].token
            && (matches!(self.symbol(index + 1), "{" | ";")
                || !self.bindings.borrow().contains_key(tag))
        {
            self.declare(&Name::new(tag, self.tokens[index].span), true, index);
        }
    }

    /// Whether `name` is declared as a type, at the token with this `index`.
    pub fn is_type(&self, name: &str, index: usize) -> bool {
        let mut bindings = self.bindings.borrow_mut();
        let Some(declarations) = bindings.get_mut(name) else { return false };

        while declarations.pop_if(|innermost| innermost.until < index).is_some() {}
        declarations.last().is_some_and(|innermost| innermost.is_type)
    }

    /// Whether a type can be named at `index`. Where it cannot, the name of a type is being used
    /// again for something else, as in `node *node;`.
    fn can_be_type(&self, index: usize) -> bool {
        let is_modifier =
            |it: &Placed<'_>| matches!(it.token, Token::Qualifier { .. } | Token::Storage(_));
        let Some(previous) = self.tokens[..index].iter().rposition(|it| !is_modifier(it)) else {
            return true;
        };

        match self.tokens[previous].token {
            Token::Name(_) | Token::Basic(_) => false,
            Token::Symbol("*" | "." | "->" | "struct" | "union" | "enum" | "goto" | "&") => false,
            Token::Symbol(",") => !self.is_comma_between_declarators(previous),
            Token::Symbol("}")
                if self.opener(previous).is_some_and(|it| self.opens_members(it)) =>
            {
                false
            }
            // It may be a label.
            Token::Symbol(";" | "{" | "}") if self.symbol(index + 1) == ":" => {
                self.opener(index).is_some_and(|it| self.opens_members(it))
            }
            _ => true,
        }
    }

    /// Whether the `{` at `index` is that of a struct, a union or an enumeration.
    pub fn opens_members(&self, index: usize) -> bool {
        let has_tag = matches!(self.before(index, 1), Some(Token::Name(_)));
        let keyword = self.before(index, if has_tag { 2 } else { 1 });
        matches!(keyword, Some(Token::Symbol("struct" | "union" | "enum")))
    }

    /// Takes note that a declarator ends at `end`, so that a name after a comma there starts another.
    pub fn end_declarator(&self, end: usize) {
        self.next_declarator.set(end + 1);
    }

    /// Whether the token at `index` is a comma that follows the latest declarator.
    pub fn is_comma_between_declarators(&self, index: usize) -> bool {
        self.symbol(index) == "," && self.next_declarator.get() == index + 1
    }

    /// Declares `name` in the scope that holds the token at `index`.
    pub fn declare(&self, name: &Name, is_type: bool, index: usize) {
        let mut bindings = self.bindings.borrow_mut();

        // Any other name matters only if it hides a type.
        if is_type || bindings.contains_key(&name.text) {
            let binding = Binding { is_type, until: self.end_of_scope(index) };
            bindings.entry(name.text.clone()).or_default().push(binding);
        }
    }

    /// The last token of the scope that holds the token at `index`.
    fn end_of_scope(&self, index: usize) -> usize {
        let Some(opener) = self.opener(index) else { return self.len() };
        let mut end = self.closer(opener);
        if self.symbol(opener) == "{" {
            return end;
        }

        // What the heading of a loop declares lasts to the end of its body.
        for _ in 0..MAX_NESTING {
            end += 1;
            if matches!(self.symbol(end), "(" | "[" | "{") {
                end = self.closer(end);
            }
            if matches!(self.symbol(end), ";" | "}") && self.symbol(end + 1) != "else" {
                break;
            }
        }
        end
    }
}

/// For each token, the first token of its run. Within the use of a macro, a run is a stretch of one
/// argument, and what is made of it alone can point at its own text.
fn find_runs(source: &Source, tokens: &[Placed<'_>]) -> Vec<usize> {
    const MAX_GAP: u32 = 80;

    let continues = |previous: &Placed<'_>, next: &Placed<'_>| {
        let gap = Span::new(previous.span.end, next.span.start);
        let is_adjacent = gap.start <= gap.end
            && gap.end - gap.start <= MAX_GAP
            && source.slice(gap).trim().is_empty();
        previous.outer_span == next.outer_span && (is_adjacent || previous.span == next.span)
    };

    let mut starts: Vec<usize> = Vec::with_capacity(tokens.len());
    for run in tokens.chunk_by(continues) {
        let start = starts.len();
        starts.resize(start + run.len(), start);
    }
    starts
}
