//! Opens what a command line names as PROGRAM: a source file, standard input, or a saved trace.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::embedding::Embedding;
use super::report::{Failure, Outcome, cannot, tell};
use crate::api::driver::{self, Text};
use crate::machine::Live;
use crate::render::Templates;
use crate::settings::{Choice, Convention, DEFINITIONS, Language, Settings, Stage};
use crate::source::{Diagnostic, Level, MAX_SOURCE_BYTES, Source, decode, guessed, list};
use crate::trace::{Detail, Event, Flow, Header, Record, Recording, jsonl};

/// A program that is ready to be played, and the warnings that it has given so far.
pub struct Program {
    place: Place,
    pub run: Run,
    /// By their text, with the order in which they came: each pass over the run repeats them.
    warnings: Mutex<BTreeMap<String, usize>>,
}

/// Where messages say that a program is.
enum Place {
    /// As the user gave it.
    File(String),
    Block(Embedding),
}

impl Place {
    fn render(&self, diagnostic: &Diagnostic, source: Option<&Source>) -> String {
        match self {
            Self::File(path) => diagnostic.render(Some(path), source),
            Self::Block(embedding) => embedding.render(diagnostic, source),
        }
    }
}

pub enum Run {
    Live(Box<Live>),
    Saved(Box<Header>, Stored),
}

/// Where a saved trace is read from, each time that it is played.
pub enum Stored {
    File(PathBuf),
    /// It came through a pipe.
    Bytes(Vec<u8>),
}

impl Stored {
    fn reader(&self) -> Result<jsonl::Reader<Box<dyn BufRead + '_>>, Diagnostic> {
        Ok(jsonl::Reader::new(match self {
            Self::File(path) => {
                Box::new(BufReader::new(File::open(path).map_err(|e| cannot("read", "it", &e))?))
            }
            Self::Bytes(bytes) => Box::new(&bytes[..]),
        }))
    }

    /// Enough of its end to hold the last event.
    fn tail(&self) -> io::Result<Vec<u8>> {
        const ENOUGH: u64 = 1 << 20;
        let mut tail = Vec::new();
        match self {
            Self::File(path) => {
                let mut file = File::open(path)?;
                file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(ENOUGH)))?;
                file.read_to_end(&mut tail)?;
            }
            Self::Bytes(bytes) => {
                tail.extend(&bytes[bytes.len().saturating_sub(ENOUGH as usize)..])
            }
        }
        Ok(tail)
    }
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

impl Program {
    pub fn open(path: &Path, settings: &Settings, templates: &Templates) -> Outcome<Self> {
        let shown =
            if is_standard_input(path) { "<stdin>".into() } else { path.display().to_string() };
        let unreadable = |error: io::Error| Failure::from(cannot("read", &shown, &error));
        if path.is_dir() {
            return Err(Diagnostic::usage(format!("{shown} is a folder"))
                .hint("name one program in it; only `notes` takes a folder")
                .into());
        }
        let mut reader: Box<dyn Read> = match is_standard_input(path) {
            true => Box::new(io::stdin()),
            false => Box::new(File::open(path).map_err(unreadable)?),
        };
        let mut bytes = Vec::new();
        reader
            .by_ref()
            .take(MAX_SOURCE_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;
        let (place, mut warnings) = (Place::File(shown.clone()), Vec::new());
        let run = if jsonl::looks_like_trace(&bytes)
            || path.extension().is_some_and(|e| e.eq_ignore_ascii_case("jsonl"))
        {
            let stored = match path.is_file() {
                true => Stored::File(path.to_owned()),
                false => reader
                    .read_to_end(&mut bytes)
                    .map(|_| Stored::Bytes(bytes))
                    .map_err(unreadable)?,
            };
            saved(stored, settings).map_err(|error| failure(&[error], &place, None))?
        } else {
            live(path, &place, &bytes, settings, templates, &mut warnings)?
        };
        Ok(Self::new(place, run, warnings))
    }

    /// The program that is the body of a block.
    pub fn embedded(
        text: &str,
        embedding: &Embedding,
        settings: &Settings,
        templates: &Templates,
    ) -> Outcome<Self> {
        let (place, mut warnings) = (Place::Block(embedding.clone()), Vec::new());
        // The document has been decoded already, and the mark says so.
        let bytes = ["\u{feff}", text].concat().into_bytes();
        let run = live(Path::new("-"), &place, &bytes, settings, templates, &mut warnings)?;
        Ok(Self::new(place, run, warnings))
    }

    fn new(place: Place, run: Run, warnings: Vec<String>) -> Self {
        Self { place, run, warnings: Mutex::new(warnings.into_iter().zip(0..).collect()) }
    }

    /// The same text, compiled under other settings; or the first reason why it cannot be.
    pub fn rebuilt(
        &self,
        settings: &Settings,
        templates: &Templates,
    ) -> Outcome<Result<Live, String>> {
        self.rebuilt_from(&self.header().source, settings, templates)
    }

    /// The same for another text, with this program's language and input.
    pub fn rebuilt_from(
        &self,
        source: &Source,
        settings: &Settings,
        templates: &Templates,
    ) -> Outcome<Result<Live, String>> {
        let header = self.header();
        let text = Text {
            file: &header.file,
            source,
            language: header.language,
            input: Some(header.input.clone()),
        };
        let mut diagnostics = Vec::new();
        let built = driver::build(
            text,
            settings,
            &convention(settings, header.language, templates)?,
            &mut diagnostics,
        );
        Ok(built.ok_or_else(|| {
            diagnostics
                .into_iter()
                .find(|found| found.level != Level::Warning)
                .map(|error| error.message)
                .unwrap_or_default()
        }))
    }

    /// Takes note of an event, if it is a warning.
    pub fn notice(&self, event: &Event) {
        if let (Event::Warning { warning, span, .. }, Ok(mut warnings)) =
            (event, self.warnings.lock())
        {
            let order = warnings.len();
            warnings
                .entry(self.place.render(&warning.diagnostic(*span), Some(&self.header().source)))
                .or_insert(order);
        }
    }

    /// The warnings so far, ready to print.
    pub fn take_warnings(&self) -> String {
        let taken = self
            .warnings
            .lock()
            .map(|mut warnings| std::mem::take(&mut *warnings))
            .unwrap_or_default();
        let in_order: BTreeMap<usize, String> =
            taken.into_iter().map(|(text, order)| (order, text)).collect();
        in_order.into_values().map(|text| text + "\n\n").collect()
    }

    /// An error about this program, with its place shown.
    pub fn failure(&self, error: Diagnostic) -> Failure {
        failure(&[error], &self.place, Some(&self.header().source))
    }

    /// Prints the warnings, and puts an error in its place.
    pub fn conclude<T>(&self, result: Result<T, Diagnostic>) -> Outcome<T> {
        tell(&self.take_warnings());
        result.map_err(|error| self.failure(error))
    }
}

impl Recording for Program {
    fn header(&self) -> &Header {
        match &self.run {
            Run::Live(live) => live.header(),
            Run::Saved(header, _) => header,
        }
    }

    fn play_in(
        &self,
        detail: Detail,
        sink: &mut dyn FnMut(&Record) -> Flow,
    ) -> Result<(), Diagnostic> {
        let mut sink = |record: &Record| {
            if matches!(record.event, Event::Warning { .. }) {
                self.notice(&record.event);
            }
            sink(record)
        };
        match &self.run {
            Run::Live(live) => live.play_in(detail, &mut sink),
            Run::Saved(_, stored) => stored.reader()?.play(&mut sink),
        }
    }
}

fn failure(diagnostics: &[Diagnostic], place: &Place, source: Option<&Source>) -> Failure {
    let texts: Vec<String> =
        diagnostics.iter().map(|diagnostic| place.render(diagnostic, source)).collect();
    Failure {
        text: texts.join("\n\n"),
        is_usage: diagnostics.iter().any(|diagnostic| diagnostic.level == Level::Usage),
    }
}

fn convention(
    settings: &Settings,
    language: Language,
    templates: &Templates,
) -> Result<Convention, Diagnostic> {
    let read = |file: &String| {
        std::fs::read(file)
            .map(|bytes| decode(&bytes, None).text)
            .map_err(|error| cannot("read", file, &error))
    };
    let own = settings
        .convention
        .as_ref()
        .filter(|name| Convention::is_file(name))
        .map(read)
        .transpose()?;
    templates.convention(settings, language, own.as_deref())
}

fn saved(stored: Stored, settings: &Settings) -> Result<Run, Diagnostic> {
    let header = stored.reader()?.header()?;
    jsonl::check_ending(&stored.tail().map_err(|error| cannot("read", "it", &error))?)?;
    for name in DEFINITIONS
        .iter()
        .filter(|definition| definition.stage == Stage::Run)
        .map(|definition| definition.name)
    {
        let Some(given) = settings.given(name).filter(|_| !settings.is_inherited(name)) else {
            continue;
        };
        let recorded = header.setting(name);
        if !recorded
            .as_deref()
            .is_some_and(|recorded| recorded.trim().eq_ignore_ascii_case(given.trim()))
        {
            let error = Diagnostic::usage(format!(
                "a saved trace cannot be run again with --{name} {given}"
            ));
            let error = recorded.into_iter().fold(error, |error, recorded| {
                error.note(format!("it was made with --{name} {}", recorded.trim()))
            });
            return Err(error.hint("leave that out, or give the program itself"));
        }
    }
    Ok(Run::Saved(Box::new(header), stored))
}

fn live(
    path: &Path,
    place: &Place,
    bytes: &[u8],
    settings: &Settings,
    templates: &Templates,
    warnings: &mut Vec<String>,
) -> Outcome<Run> {
    let refuse = |error: Diagnostic| failure(&[error], place, None);
    if bytes.len() > MAX_SOURCE_BYTES {
        let message = format!(
            "the file is larger than {} MiB, the limit for a source",
            MAX_SOURCE_BYTES >> 20
        );
        return Err(refuse(
            Diagnostic::error(message).hint("framewise is for programs small enough to teach from"),
        ));
    }
    let by_extension = || match path.extension() {
        _ if is_standard_input(path) => Some(Language::default()),
        extension => Language::of_extension(extension?.to_str()?),
    };
    let language = settings.language.or_else(by_extension).ok_or_else(|| {
        refuse(
            Diagnostic::usage("its extension does not tell its language")
                .hint(format!("give --lang {}", list(Language::NAMES, "or"))),
        )
    })?;
    let decoded = decode(bytes, settings.encoding);
    let mut diagnostics = Vec::from_iter(decoded.guess.map(guessed));
    let source = crate::front::repair(decoded.text, language, settings, &mut diagnostics);
    if diagnostics.iter().any(|found| found.level != Level::Warning) {
        return Err(failure(&diagnostics, place, Some(&source)));
    }
    let input = match &settings.input_file {
        Some(file) => Some(
            decode(
                &std::fs::read(file)
                    .map_err(|error| refuse(cannot("read", file.display(), &error)))?,
                settings.encoding,
            )
            .text,
        ),
        None => settings.input.as_ref().map(|text| format!("{}\n", text.trim_end_matches('\n'))),
    };
    let file = path.file_name().unwrap_or_default().to_string_lossy();
    let text = Text { file: &file, source: &source, language, input };
    let built = driver::build(
        text,
        settings,
        &convention(settings, language, templates).map_err(refuse)?,
        &mut diagnostics,
    );
    let live = built.ok_or_else(|| failure(&diagnostics, place, Some(&source)))?;
    warnings.extend(diagnostics.iter().map(|warning| place.render(warning, Some(&source))));
    Ok(Run::Live(Box::new(live)))
}
