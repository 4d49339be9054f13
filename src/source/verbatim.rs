//! A document as text from which its bytes can be had again, line ends and byte-order mark included.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::Diagnostic;
use super::decode::detect;

pub struct Verbatim {
    pub text: String,
    encoding: &'static Encoding,
    pub warning: Option<Diagnostic>,
}

impl Verbatim {
    pub fn new(bytes: &[u8], stated: Option<&'static Encoding>) -> Result<Self, Diagnostic> {
        // `encoding` may be meant for the programs that the document names.
        let stated = stated.filter(|_| std::str::from_utf8(bytes).is_err());
        let (encoding, is_guess) = detect(bytes, stated);
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes).ok_or_else(
            || {
                Diagnostic::error(format!("the file is not text in {}", encoding.name()))
                    .hint("give --encoding, or save it as UTF-8")
            },
        )?;
        let warning = is_guess.then(|| super::guessed(encoding.name()));
        Ok(Self { text: text.into_owned(), encoding, warning })
    }

    /// `text` in the document's encoding. What that lacks becomes a numbered reference, which
    /// Markdown reads.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        match self.encoding {
            encoding if encoding == UTF_8 => text.into(),
            encoding if encoding == UTF_16LE => {
                text.encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            encoding if encoding == UTF_16BE => {
                text.encode_utf16().flat_map(u16::to_be_bytes).collect()
            }
            encoding => encoding.encode(text).0.into_owned(),
        }
    }
}
