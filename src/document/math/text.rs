//! Gathers the words within a formula, as in `\text{if $x$ is a static_link}`, into tokens of plain
//! text, with any mathematics among them set apart.

use super::Token;
use super::macros::Pending;

/// The commands whose argument is words.
const TEXT_COMMANDS: &[&str] =
    &["text", "textrm", "textbf", "textit", "textsf", "texttt", "textsc"];
/// Words within words may be nested this deep, which bounds the recursion.
const MAX_DEPTH: usize = 20;

/// `tokens`, with each command for words and its argument as [`Token::Text`].
pub fn gather(tokens: Vec<Token>) -> Result<Vec<Token>, String> {
    mathematics(tokens, 0)
}

fn text_command(token: &Token) -> Option<&'static str> {
    TEXT_COMMANDS.iter().copied().find(|name| token.is_command(name))
}

fn mathematics(tokens: Vec<Token>, depth: usize) -> Result<Vec<Token>, String> {
    let mut pending = Pending::new(tokens);
    let mut gathered = Vec::new();
    while let Some(token) = pending.take() {
        match text_command(&token) {
            Some(command) => gathered.extend(words(command, pending.argument()?, depth + 1)?),
            None => gathered.push(token),
        }
    }
    Ok(gathered)
}

/// The argument `tokens` of the text `command`, as one token or one group.
fn words(command: &'static str, tokens: Vec<Token>, depth: usize) -> Result<Vec<Token>, String> {
    if depth > MAX_DEPTH {
        return Err("its text is nested too deeply".to_owned());
    }

    let mut pending = Pending::new(tokens);
    let mut parts = Vec::new();
    while let Some(token) = pending.take() {
        if let Some(inner) = text_command(&token) {
            parts.extend(words(inner, pending.argument()?, depth + 1)?);
            continue;
        }

        let ch = match &token {
            Token::Char('$') => {
                parts.extend(mathematics(pending.until('$')?, depth)?);
                continue;
            }
            Token::Char('{' | '}') => continue,
            Token::Char('~') => ' ',
            Token::Char(ch) => *ch,
            Token::Command(name) if "_&#$ ".contains(name.as_str()) => {
                name.chars().next().unwrap_or(' ')
            }
            // Any other command is a symbol or a space, which mathematics has too.
            _ => {
                parts.push(token);
                continue;
            }
        };
        match parts.last_mut() {
            Some(Token::Text(last, text)) if *last == command => text.push(ch),
            _ => parts.push(Token::Text(command, ch.to_string())),
        }
    }

    if !matches!(parts[..], [Token::Text(..)]) {
        parts.insert(0, Token::Char('{'));
        parts.push(Token::Char('}'));
    }
    Ok(parts)
}
