//! The symbols of conditional compilation, and the conditions of `{$if}` and `{$elseif}`.

use std::collections::HashMap;

use logos::Logos;

use crate::front::pascal::token::Token;
use crate::settings::Dialect;

/// What Free Pascal 3.2.2 defines for Linux on x86-64, as far as programs ask for it.
const PREDEFINED: &str = "fpc ver3 ver3_2 ver3_2_2 linux unix hasunix console cpu64 cpuamd64 \
    cpux64 cpux86_64 endian_little fpc_little_endian fpc_has_type_single fpc_has_type_double \
    fpc_has_type_extended";

/// The symbols that have a number.
const VERSIONS: &[(&str, i64)] =
    &[("fpc_version", 3), ("fpc_release", 2), ("fpc_patch", 2), ("fpc_fullversion", 30202)];

/// A longer condition is not read, so that the recursion over it stays shallow.
const MAX_TOKENS: usize = 200;

/// The symbols that the program has defined or undefined, in lower case.
#[derive(Default)]
pub struct Symbols(HashMap<String, bool>);

impl Symbols {
    pub fn set(&mut self, symbol: &str, is_defined: bool) {
        self.0.insert(symbol.to_owned(), is_defined);
    }

    pub fn is_defined(&self, symbol: &str, dialect: Dialect) -> bool {
        if let Some(&is_defined) = self.0.get(symbol) {
            return is_defined;
        }

        match symbol {
            "fpc_objfpc" => dialect == Dialect::ObjFpc,
            "fpc_delphi" => dialect == Dialect::Delphi,
            "fpc_tp" => dialect == Dialect::Tp,
            "fpc_iso" => dialect == Dialect::Iso,
            _ => version(symbol).is_some() || PREDEFINED.split(' ').any(|known| known == symbol),
        }
    }

    /// Whether `condition` holds, which is in lower case. It gives `None` for one that has more than
    /// `defined`, numbers, the compiler's version, comparisons, `not`, `and` and `or`.
    pub fn evaluate(&self, condition: &str, dialect: Dialect) -> Option<bool> {
        let tokens: Vec<Token<'_>> = Token::lexer(condition).collect::<Result<_, _>>().ok()?;
        if tokens.len() > MAX_TOKENS {
            return None;
        }

        let mut parser = ConditionParser { symbols: self, dialect, rest: &tokens };
        let value = parser.comparison()?;
        parser.rest.is_empty().then_some(value != 0)
    }
}

fn version(symbol: &str) -> Option<i64> {
    VERSIONS.iter().find(|&&(name, _)| name == symbol).map(|&(_, number)| number)
}

/// Evaluates a condition by recursive descent. A truth value is 0 or 1.
struct ConditionParser<'c> {
    symbols: &'c Symbols,
    dialect: Dialect,
    rest: &'c [Token<'c>],
}

impl<'c> ConditionParser<'c> {
    fn take(&mut self) -> Option<Token<'c>> {
        self.rest.split_off_first().copied()
    }

    /// Takes the next token, if it is `wanted`.
    fn accept(&mut self, wanted: Token<'_>) -> bool {
        let is_next = self.rest.first() == Some(&wanted);
        if is_next {
            self.take();
        }
        is_next
    }

    fn comparison(&mut self) -> Option<i64> {
        let left = self.disjunction()?;
        let holds = match self.rest.first() {
            Some(Token::Equal) => i64::eq,
            Some(Token::NotEqual) => i64::ne,
            Some(Token::Less) => i64::lt,
            Some(Token::LessOrEqual) => i64::le,
            Some(Token::Greater) => i64::gt,
            Some(Token::GreaterOrEqual) => i64::ge,
            _ => return Some(left),
        };

        self.take();
        Some(holds(&left, &self.disjunction()?).into())
    }

    fn disjunction(&mut self) -> Option<i64> {
        let mut value = self.conjunction()?;
        while self.accept(Token::Name("or")) {
            value |= self.conjunction()?;
        }
        Some(value)
    }

    fn conjunction(&mut self) -> Option<i64> {
        let mut value = self.factor()?;
        while self.accept(Token::Name("and")) {
            value &= self.factor()?;
        }
        Some(value)
    }

    fn factor(&mut self) -> Option<i64> {
        match self.take()? {
            Token::Integer(digits) => digits.parse().ok(),
            Token::Name("true") => Some(1),
            Token::Name("false") => Some(0),
            Token::Name("not") => Some((self.factor()? == 0).into()),
            Token::Name("defined") => self.is_argument_defined().map(i64::from),
            Token::Name(symbol) => version(symbol),
            Token::LeftParen => {
                let value = self.comparison()?;
                self.accept(Token::RightParen).then_some(value)
            }
            _ => None,
        }
    }

    /// Takes the `(X)` of `defined(X)`.
    fn is_argument_defined(&mut self) -> Option<bool> {
        let has_parentheses = self.accept(Token::LeftParen);
        let Token::Name(symbol) = self.take()? else { return None };

        let is_complete = !has_parentheses || self.accept(Token::RightParen);
        is_complete.then(|| self.symbols.is_defined(symbol, self.dialect))
    }
}
