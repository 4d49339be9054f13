//! Keeps from LaTeX's alphabets of capitals the characters that they lack. In their places those
//! fonts have other symbols, so `\mathbb{1}` would print a crossed-out turnstile.

use super::Token;

const GREEK_CAPITALS: &[&str] =
    &["Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega"];

#[derive(Clone, Copy)]
enum Alphabet {
    Blackboard,
    Calligraphic,
    Fraktur,
}

impl Alphabet {
    /// The alphabet in which `command` sets its argument.
    fn of(command: &str) -> Option<Self> {
        match command {
            "mathbb" => Some(Self::Blackboard),
            "mathcal" => Some(Self::Calligraphic),
            "mathfrak" => Some(Self::Fraktur),
            _ => None,
        }
    }

    /// The command for the nearest font that has `token`, if this alphabet lacks it.
    fn substitute(self, token: &Token) -> Option<&'static str> {
        let is_greek = match token {
            Token::Command(name) => GREEK_CAPITALS.contains(&name.as_str()),
            other => matches!(other, Token::Char('Α'..='Ω')),
        };
        match (self, token) {
            // It has this one small letter.
            (Self::Blackboard, Token::Char('k')) => None,
            (Self::Blackboard, Token::Char('a'..='z' | '0'..='9')) => Some("mathbf"),
            (Self::Blackboard, _) if is_greek => Some("mathbf"),
            (Self::Calligraphic, Token::Char('a'..='z')) => Some("mathit"),
            (Self::Calligraphic, Token::Char('0'..='9')) => Some("mathrm"),
            _ => is_greek.then_some("mathrm"),
        }
    }
}

/// `tokens`, with another font for each character that its own alphabet lacks.
pub fn with_substitutes(tokens: Vec<Token>) -> Vec<Token> {
    let mut rewritten: Vec<Token> = Vec::new();
    let mut current = None;
    // The alphabet that was current outside each open group.
    let mut outer = Vec::new();

    for token in tokens {
        let command = match rewritten.last() {
            Some(Token::Command(name)) => Some(name.as_str()),
            _ => None,
        };
        let as_argument = command.and_then(Alphabet::of);

        match &token {
            Token::Char('{') => {
                outer.push(current);
                // The argument of another command may be a colour or a length.
                current = if command.is_some() { as_argument } else { current };
            }
            Token::Char('}') => current = outer.pop().flatten(),
            Token::Command(name) => match name.as_str() {
                "cal" => current = Some(Alphabet::Calligraphic),
                "rm" | "bf" | "it" | "sf" | "tt" | "\\" => current = None,
                _ => {}
            },
            Token::Char('&') | Token::Begin(_) | Token::End(_) => current = None,
            _ => {}
        }

        match as_argument.or(current).and_then(|alphabet| alphabet.substitute(&token)) {
            Some(font) => {
                rewritten.extend([Token::Char('{'), Token::command(font), token, Token::Char('}')]);
            }
            None => rewritten.push(token),
        }
    }
    rewritten
}
