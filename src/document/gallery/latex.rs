//! Pictures in a LaTeX page.

use super::size::{Extent, Length, Room};
use super::{Caption, Gallery, Picture, RAW_LATEX};
use crate::render::{FigureFormat, POINTS_PER_PIXEL, markdown, tex};
use crate::settings::{Choice, ImageFormat};
use crate::source::Diagnostic;

impl Gallery {
    /// A block of raw LaTeX that sets `picture` as a figure: in TikZ, unless an image is asked for.
    pub(super) fn latex_figure(
        &mut self,
        picture: Picture<'_>,
        caption: Caption<'_>,
    ) -> Result<String, Diagnostic> {
        let Picture { scene, subject, settings, renderer } = picture;

        let mut content = match self.chosen_format(settings, &[ImageFormat::Pdf, ImageFormat::Png])
        {
            Some(format) => {
                let bytes = self.draw(picture, format, 1.0, settings.scale())?;

                // Markdown may share the folder, and has its picture at another size.
                let suffix = if self.options.size.is_given() { "-tex" } else { "" };
                let subject = &format!("{subject}{suffix}");
                format!("\\includegraphics{{{}}}", self.add_file(subject, format.name(), bytes))
            }
            None => {
                self.warnings.extend(FigureFormat::Tikz.missing_glyphs(scene));
                let tikz = renderer.tikz(scene, settings.theme)?.into_bytes();
                format!("\\input{{{}}}", self.add_file(subject, FigureFormat::Tikz.name(), tikz))
            }
        };

        match self.options.size.extent(scene, Room::COLUMN) {
            Some(Extent::Width(width)) => {
                let width = dimension(width, "\\linewidth");
                content = format!("\\resizebox{{{width}}}{{!}}{{{content}}}");
            }
            Some(Extent::Height(height)) => {
                let height = dimension(height, "\\textheight");
                content = format!("\\resizebox{{!}}{{{height}}}{{{content}}}");
            }
            None => {}
        }

        let text = caption.text.unwrap_or("");
        if let Some(missing) = text.chars().find(|&ch| !tex::can_set(ch)) {
            let message = format!("pdflatex cannot set the {missing} of this caption");
            self.warnings.push(Diagnostic::warning(message).hint("HTML uses the reader's fonts"));
        }

        let words = caption.label.map_or_else(String::new, target) + &tex::words(text);
        Ok(markdown::code_block(RAW_LATEX, &format!("\\fwfigure{{{content}}}{{{words}}}\n")))
    }
}

/// The place that a link to `#label` leads to.
pub(super) fn target(label: &str) -> String {
    format!("\\phantomsection\\hypertarget{{{label}}}{{}}\\label{{{label}}}")
}

/// A length as TeX writes it. A percentage is of the length `whole`.
fn dimension(length: Length, whole: &str) -> String {
    match length {
        Length::Pixels(pixels) => format!("{:.1}bp", pixels * POINTS_PER_PIXEL),
        Length::Percent(percent) => format!("{:.3}{whole}", percent / 100.0),
    }
}
