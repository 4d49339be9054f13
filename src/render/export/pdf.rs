//! SVG to PDF.

use krilla::configure::{ConfigurationBuilder, PdfVersion};
use krilla::geom::Size;
use krilla::metadata::Metadata;
use krilla::page::PageSettings;
use krilla::{Document, SerializeSettings};
use krilla_svg::{SurfaceExt, SvgSettings};

use super::parse::{export_error, parse_svg};
use crate::render::POINTS_PER_PIXEL;
use crate::source::Diagnostic;

/// A document with a page for each SVG picture in `pages`.
pub fn pdf(
    pages: impl Iterator<Item = Result<String, Diagnostic>>,
    title: &str,
) -> Result<Vec<u8>, Diagnostic> {
    // pdflatex warns of an image whose version is later than its own.
    let configuration = ConfigurationBuilder::new()
        .with_version(PdfVersion::Pdf15)
        .finish()
        .map_err(|error| export_error(format!("{error:?}")))?;

    let mut document =
        Document::new_with(SerializeSettings { configuration, ..Default::default() });
    document.set_metadata(Metadata::new().title(title.to_owned()).creator("framewise".to_owned()));

    for svg in pages {
        add_page(&mut document, &svg?)?;
    }

    document.finish().map_err(|error| export_error(format!("{error:?}")))
}

/// Adds a page that is exactly as large as the picture on it.
fn add_page(document: &mut Document, svg: &str) -> Result<(), Diagnostic> {
    let tree = parse_svg(svg)?;
    let width = tree.size().width() * POINTS_PER_PIXEL;
    let height = tree.size().height() * POINTS_PER_PIXEL;
    let size = Size::from_wh(width, height).ok_or_else(|| export_error("it has no size"))?;

    let mut page = document.start_page_with(PageSettings::new(size));
    let mut surface = page.surface();
    surface.draw_svg(&tree, size, SvgSettings::default());
    surface.finish();
    page.finish();

    Ok(())
}
