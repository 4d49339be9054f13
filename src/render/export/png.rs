//! SVG to PNG.

use resvg::tiny_skia::{Pixmap, Transform};

use super::parse::{export_error, parse_svg};
use crate::source::Diagnostic;

/// The largest picture that is drawn. Each pixel takes four bytes of memory.
const MAX_PIXELS: f32 = 200e6;

/// Draws `svg` with `scale` pixels for each of its CSS pixels.
pub fn png(svg: &str, scale: f32) -> Result<Vec<u8>, Diagnostic> {
    let tree = parse_svg(svg)?;
    let width = (tree.size().width() * scale).ceil();
    let height = (tree.size().height() * scale).ceil();

    let mut pixmap = blank_pixmap(width, height).ok_or_else(|| {
        Diagnostic::error(format!("a picture of {width} by {height} pixels is too large"))
            .hint("lower --scale, or write a PDF")
    })?;

    resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    pixmap.encode_png().map_err(export_error)
}

/// A transparent picture, unless it would be too large.
fn blank_pixmap(width: f32, height: f32) -> Option<Pixmap> {
    if width * height <= MAX_PIXELS { Pixmap::new(width as u32, height as u32) } else { None }
}
