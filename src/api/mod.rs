//! Text and settings in; runs, figures and documents out. Nothing here touches a file.
//!
//! Start with a [`Session`]. Each of its methods takes an [`Input`] and [`Settings`], and does the
//! work of one command. Settings, kinds of figure, moments and formats are named by the words that
//! the manual gives for the command line.
//!
//! ```
//! use framewise::api::{FigureRequest, Input, Session, Settings};
//!
//! let program = Input::text(
//!     "twice.pas",
//!     "program Twice;
//!      function Double(n: integer): integer;
//!      begin Double := 2 * n end;
//!      begin writeln(Double(21)) end.",
//! );
//! let mut settings = Settings::new();
//! settings.set("access", "display")?;
//! let mut session = Session::new();
//!
//! assert_eq!(session.run(&program, &settings)?.output()?, "42\n");
//!
//! let request = FigureRequest::new("stack")?.at("enter Double")?;
//! for figure in session.figures(&program, &request, &settings)? {
//!     assert!(figure?.text().is_some_and(|svg| svg.contains("<svg")));
//! }
//! # Ok::<(), framewise::api::Error>(())
//! ```
//!
//! # Errors and warnings
//!
//! An [`Error`] holds one or more [`Diagnostic`]s. Warnings are diagnostics too, and wait in the
//! session, or in the [`Run`], until they are taken.
//!
//! ```
//! use framewise::api::{Input, Session, Settings};
//!
//! let program = Input::text("slip.pas", "program Slip;\nbegin\n  total := 1\nend.");
//! let error = Session::new().run(&program, &Settings::new()).unwrap_err();
//!
//! let diagnostic = &error.diagnostics()[0];
//! assert_eq!(diagnostic.file(), Some("slip.pas"));
//! assert_eq!((diagnostic.line(), diagnostic.column()), (Some(3), Some(3)));
//! ```
//!
//! # Files
//!
//! A document or a setting may name another file. The session asks its [`Files`] for it, and by
//! default there are none. Put those that you want to offer in a [`MemoryFiles`].
//!
//! # Threads
//!
//! Any thread may call this module. A deeply nested program needs a large stack, so each call does
//! its work on a thread of its own and waits for it.

// `session.rs` has the entry points, and hands each to the file of its command. `program/` opens a
// program through `driver.rs`, and `expand/` replaces the blocks of a document.
pub(crate) mod book;
mod compare;
mod diagnostic;
mod document;
pub(crate) mod driver;
mod error;
pub(crate) mod exam;
mod expand;
mod figure;
mod files;
mod input;
mod keyboard;
pub(crate) mod large_stack;
mod moments;
mod origin;
mod output;
mod page;
pub(crate) mod pandoc;
mod program;
mod reach;
mod run;
mod session;
mod settings;
mod size;
mod slides;
mod templates;

pub use diagnostic::{Diagnostic, Level};
pub use error::Error;
pub use figure::FigureRequest;
pub use files::{FileKind, Files, MemoryFiles};
pub(crate) use files::{Refusal, cannot};
pub use input::Input;
pub(crate) use input::STANDARD_INPUT_NAME;
pub use output::{Document, Output, Outputs};
pub use run::Run;
pub use session::Session;
pub use settings::Settings;
pub(crate) use size::SizeLimit;
