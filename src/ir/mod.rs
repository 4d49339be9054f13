//! The intermediate representation: a checked program, and what each of its operations computes.
//!
//! Every front end lowers to this, and the compiler reads nothing else. Start at `program.rs`.

pub mod arithmetic;
pub mod extended;
mod fold;
pub mod library;
pub mod program;
mod relation;
pub mod standard;

pub use fold::evaluate;
pub use relation::Relation;

/// How deeply a program may nest. Every pass recurses over it, and so does dropping it.
pub const MAX_NESTING: u32 = 1_000;
