//! SVG to PNG.

use png::{BitDepth, ColorType, Encoder, EncodingError};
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
    encode(pixmap).map_err(export_error)
}

/// The bytes of the file. `Pixmap::encode_png` would first copy the picture, and two of the largest
/// do not fit in 2 GiB.
fn encode(pixmap: Pixmap) -> Result<Vec<u8>, EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, pixmap.width(), pixmap.height());
    encoder.set_color(ColorType::Rgba);
    encoder.set_depth(BitDepth::Eight);

    // By this note a later command tells the picture from a photograph of the same name.
    encoder.add_text_chunk("Software".to_owned(), "framewise".to_owned())?;

    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixmap.take_demultiplied())?;
    writer.finish()?;
    Ok(bytes)
}

/// A transparent picture, unless it would be too large.
fn blank_pixmap(width: f32, height: f32) -> Option<Pixmap> {
    if width * height <= MAX_PIXELS { Pixmap::new(width as u32, height as u32) } else { None }
}
