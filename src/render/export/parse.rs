//! Parses SVG into the tree that both exporters draw from.

use std::fmt::Display;
use std::sync::{Arc, LazyLock};

use resvg::usvg::{Options, Tree, fontdb};

use crate::source::Diagnostic;

const SANS_FAMILY: &str = "DejaVu Sans";
const MONO_FAMILY: &str = "DejaVu Sans Mono";

/// The embedded fonts. The system's are never loaded, so an export is the same on every computer.
static FONTS: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
    let faces = [
        dejavu::sans::regular(),
        dejavu::sans::bold(),
        dejavu::sans_mono::regular(),
        dejavu::sans_mono::bold(),
    ];
    let mut fonts = fontdb::Database::new();
    for face in faces {
        fonts.load_font_source(fontdb::Source::Binary(Arc::new(face)));
    }

    // A template may ask for any family, and text in an unknown one would be dropped.
    fonts.set_serif_family(SANS_FAMILY);
    fonts.set_sans_serif_family(SANS_FAMILY);
    fonts.set_monospace_family(MONO_FAMILY);

    Arc::new(fonts)
});

/// Parses `svg`, and lays out its text in the embedded fonts.
pub fn parse_svg(svg: &str) -> Result<Tree, Diagnostic> {
    let options =
        Options { fontdb: FONTS.clone(), font_family: SANS_FAMILY.into(), ..Options::default() };
    Tree::from_str(svg, &options).map_err(export_error)
}

/// The error for an export that failed. The likeliest reason is a lecturer's own SVG template.
pub fn export_error(cause: impl Display) -> Diagnostic {
    Diagnostic::error(format!("the figure cannot be exported: {cause}"))
        .hint("if figure.svg is a template of your own, compare it with the built-in one")
}
