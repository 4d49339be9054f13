//! Rewrites the LaTeX that pulldown-latex cannot read, and that no macro can stand in for.

use super::lines::PLACED_ENVIRONMENTS;
use super::macros::Pending;
use super::{Token, inner_environment, length, tokenize, write};

/// The displayed environments of LaTeX that pulldown-latex lacks.
const MISSING_ENVIRONMENTS: &[&str] =
    &["displaymath", "eqnarray", "eqnarray*", "flalign", "flalign*", "multline*"];
/// An array has no more columns than this.
const MAX_COLUMNS: usize = 100;

/// `tokens` in the part of LaTeX that pulldown-latex reads.
pub fn simplify(tokens: Vec<Token>) -> Result<Vec<Token>, String> {
    let rename = |name: String| match inner_environment(&name) {
        Some(inner) if MISSING_ENVIRONMENTS.contains(&name.as_str()) => inner.to_owned(),
        _ => name,
    };

    let mut pending = Pending::new(tokens);
    let mut simple = Vec::new();
    while let Some(token) = pending.take() {
        match token {
            Token::Begin(name) => {
                if PLACED_ENVIRONMENTS.contains(&name.as_str()) {
                    pending.optional()?;
                }
                let is_array = name == "array";
                simple.push(Token::Begin(rename(name)));
                if is_array {
                    simple.extend(braced(plain_columns(pending.argument()?)?));
                }
            }
            Token::End(name) => simple.push(Token::End(rename(name))),
            Token::Command(name) => simple.extend(command(&name, &mut pending)?),
            _ => simple.push(token),
        }
    }
    Ok(with_fractions(simple))
}

/// What stands for the command `name`, and for those of its arguments that it takes from `pending`.
fn command(name: &str, pending: &mut Pending) -> Result<Vec<Token>, String> {
    let mut simple = vec![Token::command(name)];
    match name {
        "operatorname" => {
            pending.eat('*');
            return Ok(vec![Token::Text("operatorname", plain_name(&pending.argument()?))]);
        }
        "\\" => {
            if pending.peek() == Some(&Token::Char('*')) {
                pending.take();
            }
            if let Some(gap) = pending.optional()? {
                simple.extend(tokenize(&format!("[{}]", plain_length(&gap)?)));
            }
        }
        "hspace" => {
            pending.eat('*');
            simple.extend(braced(tokenize(&plain_length(&pending.argument()?)?)));
        }
        "hskip" | "kern" => return space(name, pending),
        // A colour that is given by its model, as in `[rgb]{1,0,0}`, is unknown but is no mistake.
        "color" | "textcolor" | "colorbox" if pending.eat('[') => {
            pending.until(']')?;
            pending.argument()?;
            simple.extend(tokenize("{unnamed}"));
        }
        "buildrel" => {
            let above = std::iter::from_fn(|| pending.take());
            let above = above.take_while(|token| !token.is_command("over")).collect();
            return Ok([vec![Token::command("overset")], braced(above)].concat());
        }
        "left" | "middle" | "right" => simple.extend(pending.take().map(delimiter)),
        "genfrac" => {
            for _ in ["left", "right"] {
                simple.extend(delimiter_argument(pending)?);
            }
        }
        _ if is_size(name) => simple.extend(delimiter_argument(pending)?),
        _ => {}
    }
    Ok(simple)
}

fn braced(tokens: Vec<Token>) -> Vec<Token> {
    [vec![Token::Char('{')], tokens, vec![Token::Char('}')]].concat()
}

/// The name of an operator, without any font that `tokens` set it in.
fn plain_name(tokens: &[Token]) -> String {
    write(tokens, |token| match token {
        Token::Command(name) if name == "_" => Some("_".to_owned()),
        Token::Command(name) if ",;: ".contains(name.as_str()) => Some("\u{2009}".to_owned()),
        Token::Command(name) if name.starts_with("math") => Some(String::new()),
        Token::Char('{' | '}') => Some(String::new()),
        Token::Text(_, words) => Some(words.clone()),
        _ => None,
    })
}

fn plain_length(tokens: &[Token]) -> Result<String, String> {
    length::plain(tokens).ok_or_else(|| "a length needs a number and a unit, as in 2em".to_owned())
}

/// The space that the command `name` makes, whose length has no braces around it.
fn space(name: &str, pending: &mut Pending) -> Result<Vec<Token>, String> {
    /// No length has more tokens.
    const MAX_TOKENS: usize = 20;

    let mut taken = Vec::new();
    while taken.len() < MAX_TOKENS
        && let Some(token) = pending.take()
    {
        taken.push(token);
        if let Some(length) = length::plain(&taken) {
            skip_stretch(pending);
            return Ok(tokenize(&format!("\\{name} {length} ")));
        }
    }
    Err(format!("\\{name} needs a length, such as 2em"))
}

/// Takes what may follow a length to say how far it stretches, such as `plus 1fil`.
fn skip_stretch(pending: &mut Pending) {
    for keyword in ["plus", "minus"] {
        if pending.eat_word(keyword) {
            while matches!(pending.peek(), Some(Token::Char(' ' | '.' | '0'..='9'))) {
                pending.take();
            }
            while matches!(pending.peek(), Some(Token::Char('a'..='z'))) {
                pending.take();
            }
        }
    }
}

/// Whether the command `name` gives a delimiter its size, as `\big` and `\Biggl` do.
fn is_size(name: &str) -> bool {
    ["big", "Big", "bigg", "Bigg"].contains(&name.strip_suffix(['l', 'm', 'r']).unwrap_or(name))
}

/// `token` as a delimiter, where `<` and `>` are angle brackets.
fn delimiter(token: Token) -> Token {
    match token {
        Token::Char('<') => Token::command("langle"),
        Token::Char('>') => Token::command("rangle"),
        _ => token,
    }
}

/// Takes an argument that is a delimiter, and gives it without any braces.
fn delimiter_argument(pending: &mut Pending) -> Result<Vec<Token>, String> {
    let argument = pending.argument()?;
    Ok(match &argument[..] {
        [only] => vec![delimiter(only.clone())],
        _ => braced(argument),
    })
}

/// `tokens` with each `{a \over b}` of plain TeX as `{\frac{a}{b}}`, and `\choose` likewise.
fn with_fractions(tokens: Vec<Token>) -> Vec<Token> {
    let mut rewritten = Vec::new();
    // For each open group, where its content starts, or `None` once it is a fraction.
    let mut groups = vec![Some(0)];
    for token in tokens {
        let infixes = [("over", "frac"), ("choose", "binom")];
        if let Some((_, command)) = infixes.into_iter().find(|(infix, _)| token.is_command(infix))
            && let Some(start) = groups.last_mut().and_then(Option::take)
        {
            rewritten.splice(start..start, [Token::command(command), Token::Char('{')]);
            rewritten.extend(tokenize("}{"));
            continue;
        }

        if token == Token::Char('{') {
            groups.push(Some(rewritten.len() + 1));
        } else if token == Token::Char('}') && groups.pop() == Some(None) {
            rewritten.push(Token::Char('}'));
        }
        rewritten.push(token);
    }

    if groups == [None] {
        rewritten.push(Token::Char('}'));
    }
    rewritten
}

/// The columns of an array as letters and bars, without their spacing and their widths.
fn plain_columns(columns: Vec<Token>) -> Result<Vec<Token>, String> {
    let mut pending = Pending::new(columns);
    let mut plain = Vec::new();
    while let Some(token) = pending.take() {
        match token {
            Token::Char('@') => drop(pending.argument()?),
            Token::Char(' ') => {}
            Token::Char('p') => {
                pending.argument()?;
                plain.push(Token::Char('l'));
            }
            Token::Char('*') => {
                let count = write(&pending.argument()?, |_| None).trim().parse().unwrap_or(1);
                let repeated = pending.argument()?;
                if repeated.contains(&Token::Char('*')) || count > MAX_COLUMNS {
                    return Err("its array repeats too many columns".to_owned());
                }
                plain.extend(vec![plain_columns(repeated)?; count].concat());
            }
            _ => plain.push(token),
        }
    }
    Ok(plain)
}
