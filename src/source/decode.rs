//! Bytes to text. Every file that framewise reads as text comes through here.

pub use encoding_rs::Encoding;
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

/// A text with `\n` line ends and no byte-order mark.
pub struct Decoded {
    pub text: String,
    /// The legacy code page that was guessed, when nothing in the file said which it is.
    pub guess: Option<&'static str>,
}

/// The encoding by the byte-order mark, else as `stated`, else by what the bytes look like; and
/// whether that is a guess.
pub(super) fn detect(bytes: &[u8], stated: Option<&'static Encoding>) -> (&'static Encoding, bool) {
    let known = Encoding::for_bom(bytes)
        .map(|(encoding, _)| encoding)
        .or(stated)
        .or_else(|| unmarked_utf16(bytes))
        .or_else(|| std::str::from_utf8(bytes).is_ok().then_some(UTF_8));
    let encoding = known.unwrap_or_else(|| {
        let mut detector = chardetng::EncodingDetector::new();
        detector.feed(bytes, true);
        detector.guess(None, false)
    });
    (encoding, known.is_none())
}

pub fn guessed(encoding: &str) -> super::Diagnostic {
    super::Diagnostic::warning(format!("the file is not UTF-8, and was read as {encoding}"))
        .hint("if that is wrong, give --encoding")
}

pub fn decode(bytes: &[u8], stated: Option<&'static Encoding>) -> Decoded {
    let (encoding, is_guess) = detect(bytes, stated);
    let (text, _) = encoding.decode_with_bom_removal(bytes);
    // DOS editors close a file with Ctrl-Z.
    let text = text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n");
    Decoded { text, guess: is_guess.then(|| encoding.name()) }
}

/// Programs are mostly ASCII, so in UTF-16 most of their high bytes are zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&b| b == 0).count();
    let most = bytes.len() / 4;
    match (zeros(0) > most, zeros(1) > most) {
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
            assert_eq!((decoded.text.as_str(), decoded.guess), ("x := 'ł';\nend", None));
        }
    }

    #[test]
    fn a_guess_is_reported_and_a_stated_encoding_is_not() {
        assert!(decode(b"zosta\xb3o", None).guess.is_some());
        let stated = decode(b"zosta\xb3o", Some(encoding_rs::WINDOWS_1250));
        assert_eq!((stated.text.as_str(), stated.guess), ("zostało", None));
    }
}
