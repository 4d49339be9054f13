//! A document as text from which its bytes can be had again, line ends and byte-order mark
//! included.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::Diagnostic;
use super::decode::{Detected, detect};

/// A decoded document that remembers its encoding.
pub struct Verbatim {
    pub text: String,
    encoding: &'static Encoding,
    /// Says that the encoding was guessed, if it was.
    pub warning: Option<Diagnostic>,
}

impl Verbatim {
    /// Decodes a document. Bytes that are not text are an error, since they could not be restored.
    pub fn new(bytes: &[u8], stated: Option<&'static Encoding>) -> Result<Self, Diagnostic> {
        // The stated encoding may be meant only for the programs that the document names.
        let is_utf8 = std::str::from_utf8(bytes).is_ok();
        let stated = if is_utf8 { None } else { stated };
        let Detected { encoding, warning } = detect(bytes, stated);

        let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) else {
            return Err(Diagnostic::error(format!("the file is not text in {}", encoding.name()))
                .hint("give --encoding, or save it as UTF-8"));
        };
        Ok(Self { text: text.into_owned(), encoding, warning })
    }

    pub fn encoding_name(&self) -> &'static str {
        self.encoding.name()
    }

    /// Whether the document's encoding has every character of `text`.
    pub fn can_encode(&self, text: &str) -> bool {
        let (_, _, has_references) = self.encoding.encode(text);
        !has_references
    }

    /// Gives `text` in the document's encoding. A character that the encoding lacks becomes a
    /// numbered reference, which Markdown reads.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        // `encoding_rs` reads UTF-16, but does not write it.
        if self.encoding == UTF_16LE {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if self.encoding == UTF_16BE {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            let (bytes, ..) = self.encoding.encode(text);
            bytes.into_owned()
        }
    }
}
