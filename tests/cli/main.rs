//! Tests of the binary, as a user calls it.
//!
//! Start at `support.rs`, which runs it. A test of what a program prints, or of what is said about
//! it, needs no Rust: it is a file in `tests/programs/`, as `directives.rs` describes.
#![allow(clippy::disallowed_methods, clippy::disallowed_macros)]

mod backups;
mod blocks;
mod book;
mod book_renderers;
mod browser;
mod c_figures;
mod c_library;
mod code;
mod compare;
mod confinement;
mod directives;
mod disciplines;
mod encodings;
mod exams;
mod exports;
mod faults;
mod figures;
mod fortran;
mod fortran_formats;
mod free_pascal;
mod fuzz;
mod languages;
mod limits;
mod locales;
mod manual;
mod memory;
mod mkdocs;
mod moments;
mod notes;
mod old_books;
mod own_work;
mod p_machine;
mod pages;
mod pages_exact;
mod pages_random;
mod pandoc;
mod pictures;
mod pl0;
mod portable_markdown;
mod programs;
mod races;
mod random_c;
mod running;
mod settings;
mod slides;
mod spellings;
mod stored;
mod stories;
mod support;
mod svg_text;
mod symbols;
mod traces;
