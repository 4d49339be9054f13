//! The author's own images. A web page embeds them. LaTeX and exams get copies beside the page, in
//! a format and under a name that any tool can read.

use std::collections::HashMap;
use std::ops::Range;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::draft::Edit;
use super::gallery::Medium;
use super::manuscript::{HtmlTag, Manuscript, Piece};
use super::{File, warning_at};
use crate::figure::Prose;
use crate::render::{export, markdown};
use crate::settings::{Choice, choice};
use crate::source::{Diagnostic, Level};

/// The name of a copy keeps this many characters of the image's own.
const MAX_NAME_LENGTH: usize = 40;

choice! {
    /// Each name is also the extension of a copy.
    Format { Png = "png", Jpeg = "jpg", Gif = "gif", Webp = "webp", Avif = "avif", Bmp = "bmp", Svg = "svg", Pdf = "pdf" }
}

impl Format {
    /// The format of a file, which its name may well belie.
    fn of(bytes: &[u8]) -> Option<Self> {
        let has = |part: &[u8]| bytes.windows(part.len()).any(|window| window == part);
        Some(match bytes {
            [0x89, b'P', b'N', b'G', ..] if has(b"IEND") => Self::Png,
            [0xff, 0xd8, 0xff, ..] if has(&[0xff, 0xd9]) => Self::Jpeg,
            [b'G', b'I', b'F', b'8', ..] => Self::Gif,
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Self::Webp,
            [_, _, _, _, b'f', b't', b'y', b'p', b'a', b'v', b'i', ..] => Self::Avif,
            [b'B', b'M', ..] => Self::Bmp,
            [b'%', b'P', b'D', b'F', ..] if has(b"%%EOF") => Self::Pdf,
            _ if has(b"<svg") => Self::Svg,
            _ => return None,
        })
    }

    /// The format that the extension of `path` claims.
    fn named_by(path: &str) -> Option<Self> {
        let extension = path.rsplit_once('.')?.1.to_ascii_lowercase().replace("jpeg", "jpg");
        Self::ALL.iter().copied().find(|format| format.name() == extension)
    }

    /// What follows `image/` in its media type.
    fn subtype(self) -> &'static str {
        match self {
            Self::Jpeg => "jpeg",
            Self::Svg => "svg+xml",
            _ => self.name(),
        }
    }
}

/// Gives the bytes at a relative path, for the image at a range of the document. A warning as its
/// error leaves that image out, and anything graver stops the work.
pub type ReadImage<'r> = &'r mut dyn FnMut(&str, &Range<usize>) -> Result<Vec<u8>, Diagnostic>;

/// The images of one document, made ready for one medium.
pub struct Images {
    medium: Medium,
    /// The folder for the copies.
    folder: String,
    /// For each address in the document, the one that the page uses, or why there is none.
    addresses: HashMap<String, Result<String, Diagnostic>>,
    pub files: Vec<File>,
    pub warnings: Vec<Diagnostic>,
}

impl Images {
    /// Reads each image of `manuscript`, but for the `figures` that framewise itself has made.
    pub fn gather(
        manuscript: &Manuscript<'_>,
        medium: Medium,
        folder: &str,
        figures: &[File],
        read: ReadImage<'_>,
    ) -> Result<Self, Diagnostic> {
        let mut images = Self {
            medium,
            folder: folder.to_owned(),
            addresses: HashMap::new(),
            files: Vec::new(),
            warnings: Vec::new(),
        };

        for (_, address, range) in image_tags(manuscript) {
            if figures.iter().any(|figure| figure.path == percent_decoded(address)) {
                continue;
            }
            if !images.addresses.contains_key(address) {
                let placed = images.place(address, &mut |path| read(path, range));
                images.addresses.insert(address.to_owned(), placed);
            }

            if let Some(Err(fault)) = images.addresses.get(address) {
                let placed = Diagnostic { span: warning_at(range, "").span, ..fault.clone() };
                if placed.level != Level::Warning {
                    return Err(placed);
                }
                images.warnings.push(placed);
            }
        }
        Ok(images)
    }

    /// The address that the page uses for the author's `address`, if the image can be used.
    pub fn address<'a>(&'a self, address: &'a str) -> Option<&'a str> {
        match self.addresses.get(address) {
            Some(placed) => placed.as_deref().ok(),
            None => Some(address),
        }
    }

    /// The edits that make the Markdown of `manuscript` link to the copies.
    pub fn relink(&self, manuscript: &Manuscript<'_>) -> Vec<Edit> {
        let mut edits = Vec::new();
        for (tag, address, range) in image_tags(manuscript) {
            let Some(copy) = self.address(address).filter(|copy| *copy != address) else {
                continue;
            };

            let text = if manuscript.markdown[range.clone()].starts_with("![") {
                let escaped =
                    |name| tag.attribute(name).map(|text| markdown::inline(&Prose::words(text)));
                let title =
                    escaped("title").map(|title| format!(" \"{}\"", title.replace('"', "\\\"")));
                format!(
                    "![{}]({copy}{})",
                    escaped("alt").unwrap_or_default(),
                    title.unwrap_or_default()
                )
            } else {
                let mut tag = tag.clone();
                tag.set_attribute("src", copy);
                tag.source
            };
            edits.push(Edit { range: range.clone(), text });
        }
        edits
    }

    /// Embeds or copies the image at `address`, and gives the address that the page is to use.
    fn place(
        &mut self,
        address: &str,
        read: &mut dyn FnMut(&str) -> Result<Vec<u8>, Diagnostic>,
    ) -> Result<String, Diagnostic> {
        let is_latex = self.medium == Medium::Latex;
        let instead = if is_latex {
            "the page shows its description instead"
        } else {
            "the page links to it instead"
        };
        let unusable = |reason: &str| Diagnostic::warning(reason).note(instead);

        // A query, as in `a.png?raw=true`, is no part of the name.
        let path = percent_decoded(address.split(['?', '#']).next().unwrap_or(address));
        let is_remote = address.contains(':') || address.starts_with("//");
        let bytes = if is_remote && !is_latex {
            return Ok(address.to_owned());
        } else if let Some(data) = address.strip_prefix("data:") {
            data_bytes(data).ok_or_else(|| unusable("the data of this image is damaged"))?
        } else if is_remote || address.starts_with('/') {
            let message = format!("the image {address} is not a file beside the document");
            return Err(unusable(&message).hint("save it there, and give its relative path"));
        } else {
            read(&path).map_err(|error| {
                if error.level == Level::Warning { error.note(instead) } else { error }
            })?
        };

        let name = if is_remote { "data" } else { &path };
        let claimed = Format::named_by(name).filter(|_| !is_latex);
        let Some(format) = Format::of(&bytes).or(claimed) else {
            let message = format!("{name} is damaged, or is no image that framewise knows");
            return Err(unusable(&message).hint("save it as PNG, JPEG or SVG"));
        };

        match (self.medium, format) {
            (Medium::Html, Format::Pdf) => {
                Err(unusable(&format!("a web page cannot show {name} as an image"))
                    .hint("save it as SVG or PNG"))
            }
            (Medium::Html, _) => Ok(format!(
                "data:image/{};base64,{}",
                format.subtype(),
                BASE64_STANDARD.encode(bytes)
            )),
            (Medium::Latex, Format::Svg) => {
                let pdf = svg_as_pdf(&bytes, name).map_err(|reason| {
                    unusable(&format!("{name} cannot be converted for LaTeX: {reason}"))
                        .hint("save it as PDF or PNG")
                })?;
                Ok(self.copy(name, Format::Pdf, pdf))
            }
            (Medium::Latex, Format::Gif | Format::Webp | Format::Avif | Format::Bmp) => {
                Err(unusable(&format!("LaTeX cannot include the format of {name}"))
                    .hint("save it as PNG or JPEG"))
            }
            _ => Ok(self.copy(name, format, bytes)),
        }
    }

    /// Adds a copy of the image at `path`, and gives the copy's path.
    fn copy(&mut self, path: &str, format: Format, bytes: Vec<u8>) -> String {
        let name = path.rsplit('/').next().unwrap_or(path);
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        let safe = stem.chars().map(|ch| if ch.is_ascii_alphanumeric() { ch } else { '-' });
        let safe: String = safe.take(MAX_NAME_LENGTH).collect();

        // The number tells apart images whose names have become the same, and is that of the
        // image in every medium.
        let number = self.addresses.len() + 1;
        let path = format!("{}/image-{number}-{safe}.{}", self.folder, format.name());
        self.files.push(File { path: path.clone(), bytes });
        path
    }
}

/// Each image of `manuscript`, with its address and its bytes in the Markdown.
fn image_tags<'m>(
    manuscript: &'m Manuscript<'_>,
) -> impl Iterator<Item = (&'m HtmlTag, &'m str, &'m Range<usize>)> {
    manuscript.items.iter().filter_map(|item| match &item.piece {
        Piece::Tag(tag) if tag.name == "img" => {
            Some((tag, tag.attribute("src").filter(|address| !address.is_empty())?, &item.range))
        }
        _ => None,
    })
}

/// The bytes of a URL such as `data:image/png;base64,...`, given without its `data:`.
fn data_bytes(url: &str) -> Option<Vec<u8>> {
    let (media_type, data) = url.split_once(',')?;
    if media_type.ends_with(";base64") {
        BASE64_STANDARD.decode(data.replace(char::is_whitespace, "")).ok()
    } else {
        Some(percent_decoded(data).into_bytes())
    }
}

fn svg_as_pdf(bytes: &[u8], title: &str) -> Result<Vec<u8>, String> {
    let svg = String::from_utf8_lossy(bytes);

    // The converter would look for such a file by itself, and in the wrong folder.
    let links_to_file = |element: &str| {
        let tag = element.split('>').next().unwrap_or(element);
        let mut addresses = tag.split("href").skip(1);
        addresses
            .any(|address| !address.trim_start_matches([' ', '=', '"', '\'']).starts_with("data:"))
    };
    let starts = ["<image", ":image ", "<feImage", ":feImage "];
    if starts.iter().any(|start| svg.split(start).skip(1).any(links_to_file)) {
        return Err("it links to another image".to_owned());
    }
    if svg.contains("<foreignObject") && !svg.contains("<switch") {
        return Err("it has text in HTML, which only a browser draws".to_owned());
    }

    export::pdf([Ok(svg.into_owned())].into_iter(), title)
        .map_err(|error| error.message.replace("the figure cannot be exported: ", ""))
}

/// `address` with each `%20` and the like as its character.
pub fn percent_decoded(address: &str) -> String {
    let mut parts = address.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&part.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(part.as_bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
