//! SVG to PNG and to PDF, with the fonts that the binary holds and no others.
//!
//! Each format needs the Cargo feature of the same name. The functions `png` and `pdf` exist in
//! every build: without its feature, one returns an error that says how to get it.

#[cfg(any(feature = "pdf", feature = "png"))]
mod parse;
#[cfg(feature = "pdf")]
mod pdf;
#[cfg(feature = "png")]
mod png;
#[cfg(not(all(feature = "pdf", feature = "png")))]
mod unavailable;

#[cfg(feature = "pdf")]
pub use pdf::pdf;
#[cfg(feature = "png")]
pub use png::png;
#[cfg(not(feature = "pdf"))]
pub use unavailable::pdf;
#[cfg(not(feature = "png"))]
pub use unavailable::png;
