//! Tells a file of a picture how large a document is to show it.

use crate::figure::scene::Scene;
use crate::source::Diagnostic;

/// `svg`, which is that of `scene`, at `zoom` times its size.
pub fn zoomed(svg: String, scene: &Scene, zoom: f32) -> Result<String, Diagnostic> {
    let size = |zoom: f32| {
        let [width, height] = [scene.width, scene.height].map(|side| (side as f32 * zoom).ceil());
        format!("width=\"{width}\" height=\"{height}\"")
    };
    let own_size = size(1.0);
    let new_size = size(zoom);

    // The first size is that of the root, whose `viewBox` keeps the drawing's own coordinates.
    if new_size == own_size || svg.contains(&own_size) {
        return Ok(svg.replacen(&own_size, &new_size, 1));
    }
    Err(Diagnostic::error("the template figure.svg gives a picture no size to change")
        .hint("give its root a width and then a height, as the built-in one does"))
}

/// `png`, with a chunk that says it has `scale` pixels for each CSS pixel. LaTeX, Word and pandoc
/// then show it at the size that it was drawn for.
pub fn with_resolution(mut png: Vec<u8>, scale: f32) -> Vec<u8> {
    /// The signature and the header chunk come first in every PNG.
    const HEADER_LENGTH: usize = 33;
    const CSS_PIXELS_PER_METRE: f32 = 96.0 / 0.0254;
    const UNIT_IS_METRE: u8 = 1;

    let density = ((CSS_PIXELS_PER_METRE * scale).round() as u32).to_be_bytes();
    let data = [&density[..], &density, &[UNIT_IS_METRE]].concat();

    // A chunk has the length of its data, its type, the data, and a checksum of the last two.
    let length = (data.len() as u32).to_be_bytes();
    let content = [b"pHYs", &data[..]].concat();
    let checksum = crc32fast::hash(&content).to_be_bytes();

    png.splice(HEADER_LENGTH..HEADER_LENGTH, [&length, &content[..], &checksum].concat());
    png
}
