//! How large a picture is shown: as its block asks, or so that it fits its page.

use std::fmt;
use std::str::FromStr;

use crate::figure::scene::Scene;

/// How many CSS pixels each unit has. A bare number is in pixels.
const UNITS: &[(&str, f32)] = &[
    ("", 1.0),
    ("px", 1.0),
    ("pt", PIXELS_PER_INCH / 72.0),
    ("mm", PIXELS_PER_INCH / 25.4),
    ("cm", PIXELS_PER_INCH / 2.54),
    ("in", PIXELS_PER_INCH),
    ("em", 16.0),
];
const PIXELS_PER_INCH: f32 = 96.0;
/// LaTeX has no length of much more than five metres, and no page needs one.
const MAX_PIXELS: f32 = 5000.0;
const MAX_PERCENT: f32 = 200.0;

/// A width or a height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Length {
    Pixels(f32),
    /// A share of the width of the text, or of the height of the page.
    Percent(f32),
}

/// The most that a block lets its pictures measure. They keep their shape.
#[derive(Clone, Copy, Default)]
pub struct Size {
    pub width: Option<Length>,
    pub height: Option<Length>,
}

/// The one length that decides how large a picture is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extent {
    Width(Length),
    Height(Length),
}

/// About how much a page or a slide can hold, in CSS pixels.
#[derive(Clone, Copy)]
pub struct Room {
    pub width: f32,
    pub height: f32,
    /// How much of the height a picture may take, which leaves some for a heading and a caption.
    pub picture_percent: f32,
}

impl Room {
    /// A column of text on a screen, or on A4 with narrow margins.
    pub const COLUMN: Self = Self { width: 700.0, height: 900.0, picture_percent: 85.0 };
}

impl Size {
    pub fn is_given(self) -> bool {
        self.width.is_some() || self.height.is_some()
    }

    /// That of its lengths which makes `scene` smaller in `room`, if it has any.
    pub fn extent(self, scene: &Scene, room: Room) -> Option<Extent> {
        let extents =
            self.width.map(Extent::Width).into_iter().chain(self.height.map(Extent::Height));
        extents.min_by(|left, right| left.zoom(scene, room).total_cmp(&right.zoom(scene, room)))
    }

    /// The extent at which `scene` fits both this size and `room`. A length that is given wins over
    /// the room's, and only such a length makes the scene larger than it is.
    pub fn fitted_extent(self, scene: &Scene, room: Room) -> Extent {
        let own_width = Extent::Width(Length::Pixels(scene.width as f32));
        let width = Extent::Width(self.width.unwrap_or(Length::Percent(100.0)));
        let height = Extent::Height(self.height.unwrap_or(Length::Percent(room.picture_percent)));

        let zoom = |extent: Extent| extent.zoom(scene, room);
        let tighter = if zoom(height) < zoom(width) { height } else { width };
        if self.is_given() || zoom(tighter) < 1.0 { tighter } else { own_width }
    }
}

impl Extent {
    /// How many times its own size `scene` then is in `room`.
    pub fn zoom(self, scene: &Scene, room: Room) -> f32 {
        match self {
            Self::Width(width) => width.pixels(room.width) / scene.width as f32,
            Self::Height(height) => height.pixels(room.height) / scene.height as f32,
        }
    }

    /// The name of the attribute that sets it in HTML, MyST and pandoc.
    pub fn name(self) -> &'static str {
        match self {
            Self::Width(_) => "width",
            Self::Height(_) => "height",
        }
    }

    pub fn length(self) -> Length {
        let (Self::Width(length) | Self::Height(length)) = self;
        length
    }
}

impl Length {
    /// Its pixels, where 100% is `whole`.
    fn pixels(self, whole: f32) -> f32 {
        match self {
            Self::Pixels(pixels) => pixels,
            Self::Percent(percent) => whole * percent / 100.0,
        }
    }
}

impl FromStr for Length {
    /// A hint that says what would work.
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORMS: &str = "give a number with %, px, pt, mm, cm, in or em, as in 60% or 8cm";

        let digits = text.trim_end_matches(|ch: char| !ch.is_ascii_digit());
        let unit = text[digits.len()..].trim().to_ascii_lowercase();
        let number: f32 = digits.parse().map_err(|_| FORMS)?;

        let (length, is_usable) = if unit == "%" {
            (Self::Percent(number), (1.0..=MAX_PERCENT).contains(&number))
        } else {
            let (_, unit_pixels) = UNITS.iter().find(|(name, _)| *name == unit).ok_or(FORMS)?;
            let pixels = number * unit_pixels;
            (Self::Pixels(pixels), (2.0..=MAX_PIXELS).contains(&pixels))
        };
        if is_usable { Ok(length) } else { Err("give from 1% to 200%, or from 2px to 5000px") }
    }
}

/// It is written in a way that CSS, MyST and pandoc all read.
impl fmt::Display for Length {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Pixels(pixels) => write!(formatter, "{}px", pixels.round()),
            Self::Percent(percent) => write!(formatter, "{percent}%"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROOM: Room = Room { width: 400.0, height: 300.0, picture_percent: 70.0 };

    fn scene(width: i32, height: i32) -> Scene {
        Scene { width, height, title: String::new(), description: String::new(), shapes: vec![] }
    }

    #[test]
    fn a_picture_is_shrunk_by_the_side_that_overflows_more_and_is_never_enlarged() {
        let fitted = |width, height| Size::default().fitted_extent(&scene(width, height), ROOM);
        assert_eq!(fitted(100, 100), Extent::Width(Length::Pixels(100.0)));
        assert_eq!(fitted(800, 300), Extent::Width(Length::Percent(100.0)));
        assert_eq!(fitted(500, 600), Extent::Height(Length::Percent(70.0)));
    }

    #[test]
    fn of_a_width_and_a_height_the_tighter_one_counts() {
        let size = Size { width: "50%".parse().ok(), height: "1in".parse().ok() };
        assert_eq!(size.extent(&scene(100, 100), ROOM), Some(Extent::Height(Length::Pixels(96.0))));
        assert_eq!(size.extent(&scene(900, 100), ROOM), Some(Extent::Width(Length::Percent(50.0))));
    }

    #[test]
    fn a_length_must_be_one_that_a_page_can_have() {
        for text in ["", "wide", "0", "0.5", "-3cm", "3 yards", "1e9px", "900%", "NaN1"] {
            assert!(text.parse::<Length>().is_err(), "{text}");
        }
    }
}
