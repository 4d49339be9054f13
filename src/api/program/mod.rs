//! A program that is ready to be played, whether it was compiled or is a saved trace.
//!
//! Start at [`Program::open`]. `compile.rs` takes bytes to code, and `saved.rs` reads a trace.

mod compile;
mod saved;

use std::collections::HashSet;
use std::io::{self, Read};
use std::mem;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::input::Content;
use super::origin::Origin;
use crate::api::{self, Error, FileKind, Files, Input, SizeLimit, cannot};
use crate::machine::LiveRun;
use crate::render::Templates;
use crate::settings::Settings;
use crate::source::{Diagnostic, MAX_SOURCE_BYTES, Source};
use crate::trace::{Detail, Event, Flow, Header, Recording, TimedEvent, jsonl};
use compile::Compiler;
use saved::{SavedTrace, TraceStorage};

/// A program that is ready to be played, and the warnings that it has given so far.
pub struct LoadedProgram {
    origin: Origin,
    playback: Playback,
    files: Arc<dyn Files>,
    warnings: Mutex<Warnings>,
}

/// Where the events of a program come from.
enum Playback {
    Live(Box<LiveRun>),
    Saved(Box<SavedTrace>),
}

/// Warnings in the order in which they came. Each pass over a run repeats them, so each is kept
/// once.
#[derive(Default)]
struct Warnings {
    in_order: Vec<api::Diagnostic>,
    texts: HashSet<String>,
}

impl LoadedProgram {
    /// Compiles `input`, or opens it as a saved trace if it is one. A saved trace is the log of a
    /// run as `framewise trace` writes it, and serves in place of its program.
    pub fn open(
        input: &Input,
        settings: &Settings,
        templates: &Templates,
        files: &Arc<dyn Files>,
    ) -> Result<Self, Error> {
        let compiler = Compiler { settings, templates, files: &**files };
        let name = match &input.content {
            // A block of a document is always a program. It is decoded already, and a byte-order
            // mark keeps the `encoding` setting from being applied to it again.
            Content::Block { body, site } => {
                let origin = Origin::Block(site.clone());
                return Self::compile(input, &mark_as_utf8(body), origin, &compiler, files);
            }
            _ => input.name(),
        };

        // Only an input that names an existing path has a kind.
        let kind = input.file_kind(&**files);
        if kind == Some(FileKind::Folder) {
            let error = Diagnostic::usage(format!("{name} is a folder"))
                .hint("name one program in it; only `notes` takes a folder");
            return Err(error.into());
        }

        // One byte past the limit shows that a source is too large, even if it never ends.
        let unreadable = |error: io::Error| cannot("read", &name, &error);
        let mut reader = input.open(&**files).map_err(unreadable)?;
        let mut bytes = Vec::new();
        let limit = MAX_SOURCE_BYTES as u64 + 1;
        reader.by_ref().take(limit).read_to_end(&mut bytes).map_err(unreadable)?;

        let origin = Origin::File(name.clone());
        let has_trace_extension =
            input.path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("jsonl"));
        if !has_trace_extension && !jsonl::looks_like_trace(&bytes) {
            // Text that the caller has given as a string is decoded already too.
            if let Content::Text(text) = &input.content {
                bytes = mark_as_utf8(text.trim_start_matches(BYTE_ORDER_MARK));
            }
            return Self::compile(input, &bytes, origin, &compiler, files);
        }

        // A trace is played several times. A plain file is read anew each time, but anything else,
        // such as a pipe, must be kept in memory. The limit on a source does not apply to it.
        let storage = if kind == Some(FileKind::File) {
            TraceStorage::File { files: Arc::clone(files), path: input.path.clone() }
        } else {
            let whole = SizeLimit::PIPED_TRACE.read(bytes.as_slice().chain(reader), &name);
            TraceStorage::Memory(whole.map_err(unreadable)?)
        };
        let (trace, warning) =
            SavedTrace::open(storage, settings).map_err(|error| origin.locate(error, None))?;

        let program = Self::new(origin, Playback::Saved(Box::new(trace)), files);
        if let Some(warning) = warning {
            program.add_warning(program.locate(warning));
        }
        Ok(program)
    }

    fn compile(
        input: &Input,
        bytes: &[u8],
        origin: Origin,
        compiler: &Compiler<'_>,
        files: &Arc<dyn Files>,
    ) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let live = compiler.compile(input, bytes, &origin, &mut warnings)?;

        let program = Self::new(origin, Playback::Live(Box::new(live)), files);
        for warning in warnings {
            program.add_warning(warning);
        }
        Ok(program)
    }

    fn new(origin: Origin, playback: Playback, files: &Arc<dyn Files>) -> Self {
        Self { origin, playback, files: Arc::clone(files), warnings: Mutex::default() }
    }

    /// The compiled code, unless this is a saved trace.
    pub fn live(&self) -> Option<&LiveRun> {
        match &self.playback {
            Playback::Live(live) => Some(live),
            Playback::Saved(_) => None,
        }
    }

    pub fn is_saved_trace(&self) -> bool {
        self.live().is_none()
    }

    /// Compiles `source` under `settings`, with this program's name, language and input.
    ///
    /// The inner error is the first reason why it does not compile. That is an answer in its own
    /// right, which a comparison shows.
    pub fn recompile(
        &self,
        source: &Source,
        settings: &Settings,
        templates: &Templates,
    ) -> Result<Result<LiveRun, String>, Diagnostic> {
        let compiler = Compiler { settings, templates, files: &*self.files };
        compiler.recompile(source, self.header())
    }

    /// Takes note of an event, if it is a warning.
    pub fn notice(&self, event: &Event) {
        if let Event::Warning { warning, span, .. } = event {
            self.add_warning(self.locate(warning.diagnostic(*span)));
        }
    }

    /// Keeps a warning, unless it has come before.
    pub fn add_warning(&self, warning: api::Diagnostic) {
        let mut warnings = self.lock_warnings();
        let is_new = warnings.texts.insert(warning.to_string());
        if is_new {
            warnings.in_order.push(warning.set_apart());
        }
    }

    /// Takes the warnings that have come since they were last taken.
    pub fn take_warnings(&self) -> Vec<api::Diagnostic> {
        mem::take(&mut *self.lock_warnings()).in_order
    }

    fn lock_warnings(&self) -> MutexGuard<'_, Warnings> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// An error about this program, with its place shown.
    pub fn error(&self, error: Diagnostic) -> Error {
        self.locate(error).into()
    }

    fn locate(&self, diagnostic: Diagnostic) -> api::Diagnostic {
        self.origin.locate(diagnostic, Some(&self.header().source))
    }
}

impl Recording for LoadedProgram {
    fn header(&self) -> &Header {
        match &self.playback {
            Playback::Live(live) => live.header(),
            Playback::Saved(trace) => &trace.header,
        }
    }

    fn play_in(
        &self,
        detail: Detail,
        sink: &mut dyn FnMut(&TimedEvent) -> Flow,
    ) -> Result<(), Diagnostic> {
        let mut noticing_sink = |record: &TimedEvent| {
            // The test is made here so that other events, which are nearly all, cost no call.
            if matches!(record.event, Event::Warning { .. }) {
                self.notice(&record.event);
            }
            sink(record)
        };

        match &self.playback {
            Playback::Live(live) => live.play_in(detail, &mut noticing_sink),
            Playback::Saved(trace) => {
                if let Some(warning) = trace.play(&mut noticing_sink)? {
                    self.add_warning(self.locate(warning));
                }
                Ok(())
            }
        }
    }
}

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// The bytes of a text that has been decoded already. The mark keeps the `encoding` setting from
/// being applied to it again.
fn mark_as_utf8(text: &str) -> Vec<u8> {
    [BYTE_ORDER_MARK, text].concat().into_bytes()
}
