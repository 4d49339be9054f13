//! Pictures within a web page.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

use super::size::{Extent, Length, Room};
use super::{Caption, Gallery, Picture};
use crate::figure::scene::Scene;
use crate::render::{Renderer, html};
use crate::settings::ImageFormat;
use crate::source::Diagnostic;

/// The formats that a browser shows within a page.
pub(super) const BROWSER_FORMATS: &[ImageFormat] = &[ImageFormat::Svg, ImageFormat::Png];

/// A picture within a web page.
#[derive(Serialize)]
pub struct InlinePicture {
    width: i32,
    /// Its HTML, which is an `<img>` if a PNG was asked for.
    svg: String,
}

/// The values that `templates/figure.html` prints. Every string is HTML.
#[derive(Serialize)]
struct InlineFigure {
    pictures: Vec<InlinePicture>,
    caption: Option<String>,
}

impl Gallery {
    /// A block of HTML that shows `pictures` over their `caption`.
    pub(super) fn inline_figure<'p>(
        &mut self,
        pictures: impl Iterator<Item = Picture<'p>>,
        caption: Caption<'_>,
        renderer: &Renderer,
    ) -> Result<String, Diagnostic> {
        let pictures = pictures.map(|picture| self.inline(picture)).collect::<Result<_, _>>()?;
        let figure = InlineFigure { pictures, caption: caption.text.map(html::text) };
        let block = html::block(&renderer.page("figure.html", &figure)?);

        // The page must now get the CSS for inline figures.
        self.is_styled = true;

        // The label goes on a wrapper, so that it works with any template.
        Ok(match caption.label {
            Some(label) => format!("<div id=\"{}\">\n{block}</div>\n", html::text(label)),
            None => block,
        })
    }

    /// `picture` as one line of HTML.
    pub fn inline(&mut self, picture: Picture<'_>) -> Result<InlinePicture, Diagnostic> {
        let Picture { scene, settings, renderer, .. } = picture;
        let style = self.options.size.extent(scene, Room::COLUMN).map(css_for);

        let markup = if self.chosen_format(settings, BROWSER_FORMATS) == Some(ImageFormat::Png) {
            let png = self.draw(picture, ImageFormat::Png, 1.0, settings.scale())?;
            let source = data_url(ImageFormat::Png, &png);
            let alt = html::text(self.alt(picture));
            let size = style.unwrap_or_else(|| format!("width:{}px", scene.width));
            let style = format!("display:block;margin:auto;max-width:100%;{size}");
            format!("<img src=\"{source}\" alt=\"{alt}\" style=\"{style}\">")
        } else {
            let svg = match &self.options.alt {
                Some(alt) => {
                    renderer.inline_svg(&Scene { title: alt.clone(), ..scene.clone() }, settings)?
                }
                None => renderer.inline_svg(scene, settings)?,
            };
            match style {
                Some(style) => svg.replacen("<svg ", &format!("<svg style=\"{style}\" "), 1),
                None => svg,
            }
        };
        Ok(InlinePicture { width: scene.width, svg: markup })
    }
}

/// The style that gives a picture this `extent`.
fn css_for(extent: Extent) -> String {
    match extent {
        Extent::Width(width) => format!("width:{width};height:auto;min-width:0"),
        // A web page has no height of its own, so the window's counts.
        Extent::Height(Length::Percent(percent)) => {
            format!("height:{percent}vh;width:auto;min-width:0")
        }
        Extent::Height(height) => format!("height:{height};width:auto;min-width:0"),
    }
}

/// An address that holds the `bytes` of an image itself.
pub(super) fn data_url(format: ImageFormat, bytes: &[u8]) -> String {
    let media_type = match format {
        ImageFormat::Svg => "image/svg+xml",
        ImageFormat::Png => "image/png",
        ImageFormat::Pdf => "application/pdf",
    };
    format!("data:{media_type};base64,{}", BASE64_STANDARD.encode(bytes))
}
