//! Makes explicit the structure that the parser could not find with one token of lookahead.
//!
//! - A `;` is inserted where one goes without saying.
//! - `"arrow"` is inserted ahead of an arrow function, and `function` ahead of a heading that has
//!   neither a type nor a keyword.
//! - `function` becomes `"lambda"` where it is a value.
//! - `{` becomes `"list"` where it opens the elements of an array.

use super::SpannedToken;
use super::keywords::KEYWORDS;
use crate::front::clike::LanguageOptions;
use crate::front::clike::token::Token::{self, Name, Symbol};
use crate::front::common::parsing::{Spanned, TokenList};
use crate::source::Source;

/// What an open bracket encloses.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bracket {
    Block,
    /// The body of a function that is a value.
    LambdaBody,
    /// The elements of an array, in braces.
    List,
    /// Whatever stands in parentheses or square brackets.
    Group,
}

/// The state of the pass.
struct StructurePass<'t, 's> {
    source: &'t Source,
    options: LanguageOptions,
    input: &'t [SpannedToken<'s>],
    /// For each parenthesis of the input, the index of the one that matches it.
    partners: Vec<Option<usize>>,
    output: Vec<SpannedToken<'s>>,

    /// The brackets that are open, the innermost last.
    open: Vec<Bracket>,
    /// Whether the last token can end a statement, if its line ends there.
    may_end_statement: bool,
    /// Whether this line is a `#define`, which ends with its line.
    in_define: bool,
    /// Whether a function or a `catch` has started, and its `{` is still to come.
    in_heading: bool,
    /// If a function that is a value waits for its body, the number of brackets open around it.
    lambda_depth: Option<usize>,
}

/// The tokens for the parser, from `input`, whose keywords have been marked.
pub fn make_explicit<'s>(
    source: &Source,
    input: &[SpannedToken<'s>],
    options: LanguageOptions,
) -> Vec<SpannedToken<'s>> {
    let mut pass = StructurePass {
        source,
        options,
        input,
        partners: match_parentheses(input),
        output: Vec::new(),
        open: Vec::new(),
        may_end_statement: false,
        in_define: false,
        in_heading: false,
        lambda_depth: None,
    };
    for index in 0..input.len() {
        pass.step(index);
    }

    // The last statement needs no `;` of its own. If it has one, this is an empty statement.
    pass.insert_semicolon();
    pass.output
}

/// For each token that is a parenthesis with a partner, the index of that partner.
fn match_parentheses(tokens: &[SpannedToken<'_>]) -> Vec<Option<usize>> {
    let mut partners = vec![None; tokens.len()];
    let mut open = Vec::new();

    for (index, spanned) in tokens.iter().enumerate() {
        if spanned.token == Symbol("(") {
            open.push(index);
        } else if spanned.token == Symbol(")")
            && let Some(opening) = open.pop()
        {
            partners[opening] = Some(index);
            partners[index] = Some(opening);
        }
    }
    partners
}

impl<'s> StructurePass<'_, 's> {
    /// Passes on the token at `index`, after any that are to be inserted before it.
    fn step(&mut self, index: usize) {
        let Spanned { token, span } = self.input[index];
        self.end_statement_before(self.input[index]);

        if self.starts_arrow_function(index) {
            self.output.push(Spanned::inserted(Symbol("arrow"), span.start));
        } else if self.starts_bare_heading(index) {
            self.output.push(Spanned::inserted(Symbol("function"), span.start));
            self.in_heading = true;
        }

        self.may_end_statement = self.can_end_statement(index);
        let token = self.interpret(token, self.input.token(index + 1));
        self.output.push(Spanned { token, span });
    }

    /// Takes note of what `token` opens or closes, and gives the token that the parser is to see.
    /// With one token of lookahead, the parser could not tell a `function` that is a value from a
    /// declaration, or the `{` of an array from that of a block. So the first of each pair becomes
    /// a made-up symbol: `lambda` or `list`.
    fn interpret(&mut self, token: Token<'s>, next: Option<Token<'s>>) -> Token<'s> {
        match token {
            // A `#define` ends with its line, where a `;` will be inserted.
            Token::Define => self.in_define = true,
            // JavaScript has no characters: either kind of quote makes a string.
            Token::Character(literal) if self.options.is_script => return Token::Text(literal),

            Symbol("function") => {
                self.in_heading = true;
                if self.expects_value() {
                    // The next `{` within just this many brackets opens its body.
                    self.lambda_depth = Some(self.open.len());
                    return Symbol("lambda");
                }
            }
            Symbol("catch") => self.in_heading = true,
            Symbol("=>") if next == Some(Symbol("{")) => self.lambda_depth = Some(self.open.len()),

            Symbol("{") => {
                self.in_heading = false;
                if self.open_brace() == Bracket::List {
                    return Symbol("list");
                }
            }
            Symbol("(" | "[") => self.open.push(Bracket::Group),
            Symbol(")" | "]" | "}") => {
                self.open.pop();
            }
            _ => {}
        }
        token
    }

    /// Opens the bracket that a `{` here stands for, and says which it is.
    fn open_brace(&mut self) -> Bracket {
        let is_assigned = self.output.last_token() == Some(Token::Assign);

        let bracket = if self.lambda_depth == Some(self.open.len()) {
            self.lambda_depth = None;
            Bracket::LambdaBody
        } else if is_assigned || self.open.last() == Some(&Bracket::List) {
            Bracket::List
        } else {
            Bracket::Block
        };

        self.open.push(bracket);
        bracket
    }

    /// Whether the innermost bracket holds statements, as the text outside all brackets does.
    fn is_among_statements(&self) -> bool {
        !matches!(self.open.last(), Some(Bracket::List | Bracket::Group))
    }

    /// Whether what comes next is an expression, and so cannot be a declaration.
    fn expects_value(&self) -> bool {
        let previous = self.output.last_token();
        !self.is_among_statements()
            || matches!(previous, Some(Token::Assign | Symbol("return" | "=>" | "?")))
    }

    /// Inserts a `;` if the statement so far ends before `next`.
    fn end_statement_before(&mut self, next: SpannedToken<'s>) {
        let last_line = self.source.line_of(self.output.end_offset());
        let is_on_new_line = last_line < self.source.line_of(next.span.start);

        if is_on_new_line && self.in_define {
            self.in_define = false;
            self.insert_semicolon();
            return;
        }

        let ends_with_line =
            is_on_new_line && self.may_end_statement && self.can_start_statement(next.token);
        let ends_with_block = next.token == Symbol("}");
        if self.is_among_statements() && (ends_with_line || ends_with_block) {
            self.insert_semicolon();
        }
    }

    fn insert_semicolon(&mut self) {
        self.output.push(Spanned::inserted(Symbol(";"), self.output.end_offset()));
    }

    /// Whether `token` at the start of a line starts a statement, and does not continue one.
    fn can_start_statement(&self, token: Token<'_>) -> bool {
        match token {
            Name(_) | Token::Type(_) | Token::IncrementOrDecrement(_) => true,
            Symbol("{") => self.options.is_script && !self.in_heading,
            Symbol(word) => KEYWORDS.contains(&word),
            _ => false,
        }
    }

    /// Whether the token at `index` ends a statement if its line ends there. A bracket that it
    /// closes must still be open.
    fn can_end_statement(&self, index: usize) -> bool {
        match self.input[index].token {
            // A list or a lambda is a value, which can end a statement even in C.
            Symbol("}") => self.open.last() != Some(&Bracket::Block),
            Symbol(")") => self.options.is_script && !self.closes_control_heading(index),
            Symbol("return" | "break" | "continue") => self.options.is_script,
            token => self.options.is_script && token.can_end_operand(),
        }
    }

    /// Whether the `)` at `index` closes `if (...)` or the like, whose body is still to come.
    fn closes_control_heading(&self, index: usize) -> bool {
        let Some(opening) = self.partners[index] else { return false };
        let keyword = self.input.token_before(opening, 1);
        matches!(keyword, Some(Symbol("if" | "while" | "for" | "switch" | "catch")))
    }

    /// Whether `x =>` or `(...) =>` starts at `index`.
    fn starts_arrow_function(&self, index: usize) -> bool {
        let after_parameters = match self.input[index].token {
            Name(_) => self.input.token(index + 1),
            _ => self.token_after_parentheses(index),
        };
        after_parameters == Some(Symbol("=>"))
    }

    /// Whether a statement starts at `index` with `f(...) {`, which declares a function.
    fn starts_bare_heading(&self, index: usize) -> bool {
        let starts_statement =
            matches!(self.output.last_token(), None | Some(Symbol(";" | "{" | "}")));

        starts_statement
            && matches!(self.input[index].token, Name(_))
            && self.token_after_parentheses(index + 1) == Some(Symbol("{"))
    }

    /// If there is a `(` at `index`, the token that follows its `)`.
    fn token_after_parentheses(&self, index: usize) -> Option<Token<'s>> {
        if self.input.token(index) != Some(Symbol("(")) {
            return None;
        }

        let closing = self.partners[index]?;
        self.input.token(closing + 1)
    }
}
