//! Tests of the binary, as a user calls it.
#![allow(clippy::disallowed_methods, clippy::disallowed_macros)]

mod blocks;
mod book;
mod browser;
mod code;
mod compare;
mod disciplines;
mod exams;
mod exports;
mod faults;
mod figures;
mod fortran;
mod free_pascal;
mod fuzz;
mod languages;
mod locales;
mod manual;
mod moments;
mod notes;
mod p_machine;
mod pl0;
mod programs;
mod settings;
mod slides;
mod support;
mod traces;
