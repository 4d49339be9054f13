//! What the front ends share.

pub mod comment;
pub mod repair;
pub mod tree;
