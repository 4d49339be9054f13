//! Documents made of figures and prose. Each comes out as the text of its files; nothing is
//! written from here.

pub mod blocks;
pub mod deck;
pub mod exam;
pub mod gallery;
pub mod latex;
pub mod notes;
mod request;
mod steps;
pub mod web;

pub use request::Request;

/// A file of a document, by its path within the output folder, with `/` between names.
pub struct File {
    pub path: String,
    pub text: String,
}
