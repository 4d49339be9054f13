//! SVG to PNG and to PDF, with the fonts that the binary holds and no others.

use std::sync::{Arc, LazyLock};

use krilla::geom::Size;
use krilla::metadata::Metadata;
use krilla::page::PageSettings;
use krilla_svg::{SurfaceExt, SvgSettings};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Tree, fontdb};

use crate::source::Diagnostic;

/// A CSS pixel, in points.
const PIXEL: f32 = 0.75;
const MAX_PIXELS: f32 = 200e6;

static FONTS: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = fontdb::Database::new();
    for data in [
        dejavu::sans::regular(),
        dejavu::sans::bold(),
        dejavu::sans_mono::regular(),
        dejavu::sans_mono::bold(),
    ] {
        fonts.load_font_source(fontdb::Source::Binary(Arc::new(data)));
    }
    // A template may ask for any family, and text in an unknown one would be dropped.
    fonts.set_serif_family("DejaVu Sans");
    fonts.set_sans_serif_family("DejaVu Sans");
    fonts.set_monospace_family("DejaVu Sans Mono");
    Arc::new(fonts)
});

fn failed(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("the figure cannot be exported: {cause}"))
        .hint("if figure.svg is a template of your own, compare it with the built-in one")
}

fn parse(svg: &str) -> Result<Tree, Diagnostic> {
    let options =
        Options { fontdb: FONTS.clone(), font_family: "DejaVu Sans".into(), ..Options::default() };
    Tree::from_str(svg, &options).map_err(failed)
}

pub fn png(svg: &str, scale: f32) -> Result<Vec<u8>, Diagnostic> {
    let tree = parse(svg)?;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| (side * scale).ceil());
    let mut pixmap = (width * height <= MAX_PIXELS)
        .then(|| Pixmap::new(width as u32, height as u32))
        .flatten()
        .ok_or_else(|| {
            Diagnostic::error(format!("a picture of {width} by {height} pixels is too large"))
                .hint("lower --scale, or write a PDF")
        })?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    pixmap.encode_png().map_err(failed)
}

/// A page for each picture, just as large as that is.
pub fn pdf(
    pages: impl Iterator<Item = Result<String, Diagnostic>>,
    title: &str,
) -> Result<Vec<u8>, Diagnostic> {
    let mut document = krilla::Document::new();
    document.set_metadata(Metadata::new().title(title.to_owned()).creator("framewise".to_owned()));
    for svg in pages {
        let tree = parse(&svg?)?;
        let size = Size::from_wh(tree.size().width() * PIXEL, tree.size().height() * PIXEL)
            .ok_or_else(|| failed("it has no size"))?;
        let mut page = document.start_page_with(PageSettings::new(size));
        let mut surface = page.surface();
        surface.draw_svg(&tree, size, SvgSettings::default());
        surface.finish();
        page.finish();
    }
    document.finish().map_err(|error| failed(format!("{error:?}")))
}
