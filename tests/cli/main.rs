//! Tests of the binary, as a user calls it.
#![allow(clippy::disallowed_methods)]

mod browser;
mod compare;
mod disciplines;
mod figures;
mod free_pascal;
mod manual;
mod moments;
mod notes;
mod programs;
mod settings;
mod support;
mod traces;
