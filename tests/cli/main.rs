//! Tests of the binary, as a user calls it.
#![allow(clippy::disallowed_methods, clippy::disallowed_macros)]

mod blocks;
mod book;
mod browser;
mod compare;
mod disciplines;
mod exams;
mod exports;
mod figures;
mod free_pascal;
mod fuzz;
mod languages;
mod manual;
mod moments;
mod notes;
mod pl0;
mod programs;
mod settings;
mod slides;
mod support;
mod traces;
