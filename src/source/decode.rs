//! Bytes to text. Every file that framewise reads as text comes through here, whole or
//! by way of `stream.rs`.

pub use encoding_rs::Encoding;
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use super::Diagnostic;

/// DOS editors close a file with this character.
pub(super) const CONTROL_Z: char = '\u{1a}';

/// A text with `\n` line ends and no byte-order mark.
pub struct Decoded {
    pub text: String,
    /// Names the legacy code page that was guessed, when nothing in the file said which it is.
    pub warning: Option<Diagnostic>,
}

/// Decodes a file. `stated` is the encoding that the user gave; a byte-order mark wins over it.
pub fn decode(bytes: &[u8], stated: Option<&'static Encoding>) -> Decoded {
    let Detected { encoding, warning } = detect(bytes, stated);
    let (text, _had_errors) = encoding.decode_with_bom_removal(bytes);
    let text = unify_line_ends(text.trim_end_matches(CONTROL_Z).to_owned());
    Decoded { text, warning }
}

/// Decodes a file that serves many programs, such as a locale. The `stated` encoding may be meant
/// only for the programs, so it counts only if the file is not UTF-8.
pub fn decode_shared(bytes: &[u8], stated: Option<&'static Encoding>) -> Decoded {
    decode(bytes, stated.filter(|_| std::str::from_utf8(bytes).is_err()))
}

/// Turns the line ends of Windows and of old Macs into `\n`.
pub(super) fn unify_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// The encoding of a file, with a warning if it is only a guess.
pub(super) struct Detected {
    pub encoding: &'static Encoding,
    pub warning: Option<Diagnostic>,
}

/// Finds the encoding by the byte-order mark, else as `stated`, else by what the bytes look like.
pub(super) fn detect(bytes: &[u8], stated: Option<&'static Encoding>) -> Detected {
    if let Some(encoding) = detect_plain(bytes, stated) {
        return Detected { encoding, warning: None };
    }
    if std::str::from_utf8(bytes).is_ok() {
        return Detected { encoding: UTF_8, warning: None };
    }
    guess(bytes, true)
}

/// The encoding of a file that starts with `bytes`, if a mark, the user or its zeros make it plain.
pub(super) fn detect_plain(
    bytes: &[u8],
    stated: Option<&'static Encoding>,
) -> Option<&'static Encoding> {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _length)| encoding);
    marked.or(stated).or_else(|| unmarked_utf16(bytes))
}

/// Guesses the legacy code page of `bytes`. Unless they `are_last`, they may stop in a character.
pub(super) fn guess(bytes: &[u8], are_last: bool) -> Detected {
    let mut detector = chardetng::EncodingDetector::new();
    detector.feed(bytes, are_last);
    let encoding = detector.guess(None, false);

    let message = format!("the file is not UTF-8, and was read as {}", encoding.name());
    let warning = Diagnostic::warning(message).hint("if that is wrong, give --encoding");
    Detected { encoding, warning: Some(warning) }
}

/// Recognizes UTF-16 that has no byte-order mark. Programs are mostly ASCII, so most of their high
/// bytes are zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let is_mostly_zero = |first: usize| {
        let zeros = bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
        zeros > bytes.len() / 4
    };

    let even_bytes_are_zero = is_mostly_zero(0);
    let odd_bytes_are_zero = is_mostly_zero(1);
    match (even_bytes_are_zero, odd_bytes_are_zero) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_file_gives_the_same_text() {
        let utf16: Vec<u8> = "x := 'ł';\r\nend".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let marked = [&[0xff, 0xfe], &utf16[..]].concat();
        for bytes in [&utf16, &marked, "\u{feff}x := 'ł';\rend\u{1a}".as_bytes()] {
            let decoded = decode(bytes, None);
            assert_eq!(decoded.text, "x := 'ł';\nend");
            assert!(decoded.warning.is_none());
        }
    }

    #[test]
    fn a_guess_is_reported_and_a_stated_encoding_is_not() {
        assert!(decode(b"zosta\xb3o", None).warning.is_some());

        let stated = decode(b"zosta\xb3o", Some(encoding_rs::WINDOWS_1250));
        assert_eq!(stated.text, "zostało");
        assert!(stated.warning.is_none());
    }
}
