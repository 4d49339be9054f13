//! The intermediate representation (IR): a checked program, in which every name is resolved, every
//! expression has a type, and every conversion is explicit.
//!
//! Each front end lowers its language to this, and the compiler reads nothing else.
//!
//! - [`program`] has the routines, their statements and their expressions. Start there.
//! - [`arithmetic`] and [`library`] say what each operation computes, for constant folding and for
//!   the machine alike.
//! - [`standard`] has the types that every program starts with.
//! - A front end makes a program with a [`Builder`].

pub mod arithmetic;
mod builder;
pub mod elementary;
mod expression;
pub mod extended;
mod fold;
pub mod format;
mod ieee;
pub mod library;
pub mod program;
mod relation;
pub mod standard;
mod statement;

pub use builder::{Bound, Builder, Direction, Evaluated, ReadBuilder};
pub use fold::evaluate;
pub use relation::Relation;

/// How deeply a program may nest. Every pass recurses over it, and so does dropping it.
pub const MAX_NESTING: u32 = 1_000;

/// The most arguments that a library routine may be given, since each needs a register.
pub const MAX_ARGUMENTS: usize = 2_000;
