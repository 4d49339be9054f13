//! Whole documents: the notes for a program, and an author's Markdown with its blocks replaced.

use super::expand::Expander;
use super::page;
use super::program::LoadedProgram;
use super::templates::files_named_by;
use crate::api::{self, Document, Error, Input, Output, Session, SizeLimit, cannot};
use crate::document::code_page;
use crate::document::gallery::{Gallery, Medium};
use crate::document::latex::{self, Paper};
use crate::document::manuscript::Manuscript;
use crate::document::mkdocs;
use crate::document::notes::notes;
use crate::document::pandoc::preamble::declare_characters;
use crate::document::web;
use crate::settings::{Choice, Settings};
use crate::source::Verbatim;
use crate::trace::moment::Moments;

/// Writes the notes for a program as `STEM.md`, with their figures in `STEM/`.
pub fn write_notes(
    session: &mut Session,
    input: &Input,
    at: Option<&Moments>,
    settings: &Settings,
) -> Result<Document, Error> {
    let templates = session.template_set(settings)?;
    let program = LoadedProgram::open(input, settings, &templates.texts, &session.files)?;

    let stem = input.output_stem();
    let mut gallery = Gallery::new(Medium::Markdown, &stem);
    let text = notes(&program, at, settings, &templates.renderer, &mut gallery);
    session.collect_warnings(&program);
    let mut text = text.map_err(|error| program.error(error))?;

    let mut warnings = std::mem::take(&mut gallery.warnings);
    if gallery.is_for_mkdocs(settings) {
        text = mkdocs::adapt(&text);
    } else {
        warnings.extend(declare_characters(&mut text));
    }
    for warning in warnings {
        let name = input.path.display().to_string();
        session.warn(api::Diagnostic::in_file(warning, &name, None));
    }

    Ok(Document::new(Output::new(format!("{stem}.md"), text), gallery.files, stem))
}

/// Does the work of `framewise render`: replaces each fenced `framewise` block of an author's
/// Markdown by what it asks for, such as a figure, and makes a page of the result in `format`.
pub fn render(
    session: &mut Session,
    input: &Input,
    format: &str,
    settings: &Settings,
) -> Result<Document, Error> {
    let medium = Medium::parse_argument(format, "a format of a document")?;
    let document = read(session, input, settings)?;

    // The dependencies are the files that the page is made from, so a change to one calls for
    // rendering it again.
    session.dependencies.extend(files_named_by(settings));
    let templates = session.template_set(settings)?;
    let renderer = &templates.renderer;

    // The gallery collects the figures that need files of their own. They go in a folder named
    // after the document, whose name LaTeX must be able to read in an `\input`.
    let stem = input.output_stem();
    let figure_folder = if medium == Medium::Latex { escape_for_tex(&stem) } else { stem.clone() };
    let mut gallery = Gallery::new(medium, &figure_folder);
    let expanded =
        Expander::new(session).expand(&input.path, &document.text, settings, &mut gallery)?;

    let bytes = if medium == Medium::Markdown {
        let written = code_page::adapt(expanded.text(), &document);
        let mut warnings: Vec<_> =
            written.warnings.into_iter().map(|warning| expanded.locate(warning)).collect();
        // One warning is enough for a block.
        warnings.dedup_by_key(|warning| warning.line());
        page::warn(session, warnings);
        document.encode(&written.text)
    } else {
        let manuscript = Manuscript::read(expanded.text(), medium);
        let mut images = page::gather_images(
            session,
            &input.path,
            &expanded,
            &manuscript,
            &gallery,
            &figure_folder,
        )?;
        gallery.files.append(&mut images.files);

        let written = if medium == Medium::Html {
            web::page(&manuscript, &stem, &images, renderer)?
        } else {
            let mut written = latex::body(&manuscript, &images, renderer);
            written.text = latex::page(&written.text, &manuscript, Paper::A4, renderer)?;
            written
        };
        page::warn(session, page::located_warnings(&expanded, &manuscript, &images, &written));
        written.text.into_bytes()
    };
    let page = Output::new(format!("{stem}.{}", medium.name()), bytes);
    Ok(Document::new(page, gallery.files, figure_folder))
}

/// Reads and decodes an author's document.
pub fn read(session: &mut Session, input: &Input, settings: &Settings) -> Result<Verbatim, Error> {
    let name = input.name();

    // A `framewise.toml` may have come with the document, and name files for it.
    let about_document = |diagnostic| api::Diagnostic::in_file(diagnostic, &name, None);
    for warning in session.check_reach_of_settings(settings).map_err(about_document)? {
        session.warn(about_document(warning));
    }

    let bytes = input
        .open(&*session.files)
        .and_then(|reader| SizeLimit::DOCUMENT.read(reader, &name))
        .map_err(|error| cannot("read", &name, &error))?;

    let mut document = Verbatim::new(&bytes, settings.encoding)
        .map_err(|error| api::Diagnostic::in_file(error, &name, None))?;
    if let Some(warning) = document.warning.take() {
        session.warn(api::Diagnostic::in_file(warning, &name, None));
    }
    Ok(document)
}

/// Makes a name safe for `\input`, by giving each doubtful character as its number.
fn escape_for_tex(name: &str) -> String {
    let mut escaped = String::new();
    for character in name.chars() {
        if character.is_ascii_alphanumeric() || matches!(character, '-' | '_') {
            escaped.push(character);
        } else {
            escaped += &format!("-{:x}-", u32::from(character));
        }
    }
    escaped
}
