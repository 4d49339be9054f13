//! Text and settings in; runs, figures and documents out. Nothing here touches a file.

pub mod driver;
