//! Tests of the library, as another crate calls it.

use std::io::{self, Read};
use std::path::Path;

use framewise::api::{Error, FigureRequest, Files, Input, Level, MemoryFiles, Session, Settings};

const FACTORIAL: &str = "\
program Factorial;
var n: integer;
function Fact(k: integer): integer;
begin
  if k <= 1 then Fact := 1 else Fact := k * Fact(k - 1)
end;
begin
  read(n);
  writeln(Fact(n))
end.
";

fn factorial() -> Input {
    Input::text("factorial.pas", FACTORIAL)
}

fn reading(input: &str) -> Settings {
    let mut settings = Settings::new();
    settings.set("input", input).unwrap();
    settings
}

fn output(session: &mut Session, program: &Input, settings: &Settings) -> Result<String, Error> {
    session.run(program, settings)?.output()
}

#[test]
fn a_run_gives_its_output_and_its_states() {
    let mut run = Session::new().run(&factorial(), &reading("5")).unwrap();
    assert_eq!(run.output().unwrap(), "120\n");

    let mut json = Vec::new();
    run.write_states("deepest", &mut json).unwrap().unwrap();
    let state: serde_json::Value = serde_json::from_slice(&json).unwrap();
    assert_eq!(state["frames"].as_array().unwrap().len(), 6);
}

#[test]
fn a_saved_trace_serves_in_place_of_its_program() {
    /// One file, behind the only method that an implementation must have.
    struct OneFile(Vec<u8>);

    impl Files for OneFile {
        fn open(&self, _path: &Path) -> io::Result<Box<dyn Read + '_>> {
            Ok(Box::new(self.0.as_slice()))
        }
    }

    let mut trace = Vec::new();
    let mut run = Session::new().run(&factorial(), &reading("4")).unwrap();
    run.write_trace(&mut trace).unwrap().unwrap();

    let mut session = Session::with_files(OneFile(trace.clone()));
    for saved in [Input::file("saved.jsonl"), Input::bytes("saved.jsonl", trace)] {
        assert_eq!(output(&mut session, &saved, &Settings::new()).unwrap(), "24\n");
    }
}

#[test]
fn there_is_a_figure_for_each_moment() {
    let request = FigureRequest::new("stack").unwrap();
    let request = request.at("every enter Fact").unwrap().format("txt").unwrap();
    let figures = Session::new().figures(&factorial(), &request, &reading("3")).unwrap();
    let figures: Vec<_> = figures.map(Result::unwrap).collect();

    let paths: Vec<_> = figures.iter().map(|figure| figure.path()).collect();
    assert_eq!(paths, ["stack-001.txt", "stack-002.txt", "stack-003.txt"]);
    assert!(!figures[1].text().unwrap().contains("Fact(1)"));
    assert!(figures[2].text().unwrap().contains("Fact(1)"));
}

#[test]
fn notes_link_to_each_of_their_figures() {
    let notes = Session::new().notes(&factorial(), None, &reading("3")).unwrap();
    let page = notes.page().text().unwrap();

    assert_eq!(notes.page().path(), "factorial.md");
    assert!(page.contains("Fact(3)"));
    assert!(!notes.figures().is_empty());
    for figure in notes.figures() {
        assert!(page.contains(&format!("]({})", figure.path())));
    }
}

#[test]
fn a_deck_has_a_slide_for_each_moment() {
    let at = Some("every enter Fact");
    let slides = Session::new().slides(&factorial(), at, "svg", &reading("2")).unwrap();

    let paths: Vec<_> = slides.map(|slide| slide.unwrap().path().to_owned()).collect();
    assert_eq!(paths, ["slide-001.svg", "slide-002.svg"]);
}

#[test]
fn a_document_finds_its_program_in_memory() {
    let mut files = MemoryFiles::new();
    files.insert("programs/factorial.pas", FACTORIAL);
    let text = "# Week 1\n\n```framewise tree file=../programs/factorial.pas input=3\n```\n";

    let lecture = Input::text("lectures/week1.md", text);
    let document = Session::with_files(files).render(&lecture, "md", &Settings::new()).unwrap();

    assert!(document.page().text().unwrap().contains("](week1/01-tree.svg)"));
    assert_eq!(document.figures()[0].path(), "week1/01-tree.svg");
    assert!(document.figures()[0].text().unwrap().contains("Fact(2)"));
}

#[test]
fn a_folder_of_templates_must_be_among_the_files() {
    let program = Input::text("empty.pas", "program Empty; begin end.");
    let mut settings = Settings::new();
    settings.set("templates", "course/templates").unwrap();

    let error = Session::new().notes(&program, None, &settings).unwrap_err();
    let message = error.diagnostics()[0].message();
    assert_eq!(message, "cannot read the templates in course/templates: no such folder");

    let mut files = MemoryFiles::new();
    files.insert("course/templates/deck.html", "My own deck");
    let mut deck = Session::with_files(files).slides(&program, None, "html", &settings).unwrap();
    assert_eq!(deck.next().unwrap().unwrap().text().map(str::trim), Some("My own deck"));
}

#[test]
fn an_error_in_a_block_is_placed_in_its_document() {
    let text = "# Slip\n\n```pascal framewise stack\nprogram P;\nvar total: integer;\n\
                begin { é } totl := 1 end.\n```\n";
    let document = Input::text("slip.md", text);
    let error = Session::new().render(&document, "html", &Settings::new()).unwrap_err();

    let [diagnostic] = error.diagnostics() else { panic!("{error}") };
    assert!(!error.is_usage());
    assert_eq!(diagnostic.level(), Level::Error);
    assert_eq!(diagnostic.file(), Some("slip.md"));
    assert_eq!((diagnostic.line(), diagnostic.column()), (Some(6), Some(13)));
    assert_eq!(&text[diagnostic.range().unwrap()], "totl");
    assert_eq!(diagnostic.hint(), Some("did you mean total?"));
    assert!(error.to_string().contains("--> slip.md:6:13"));
}

#[test]
fn what_was_printed_before_a_run_time_error_is_written() {
    let text = "program P;\nvar n: integer;\nbegin n := 0; writeln(7);\nwriteln(1 div n) end.";
    let mut run = Session::new().run(&Input::text("p.pas", text), &Settings::new()).unwrap();

    let mut printed = Vec::new();
    let error = run.write_output(&mut printed).unwrap().unwrap_err();
    assert_eq!(printed, b"7\n");
    assert_eq!(error.diagnostics()[0].line(), Some(4));
}

#[test]
fn a_warning_waits_until_it_is_taken() {
    let program = Input::bytes("old.pas", b"program P; { caf\xe9 } begin writeln(1) end.");
    let mut session = Session::new();
    session.notes(&program, None, &Settings::new()).unwrap();

    let warnings = session.take_warnings();
    assert_eq!(warnings.len(), 1);
    assert_eq!(warnings[0].level(), Level::Warning);
    assert_eq!(warnings[0].file(), Some("old.pas"));
    assert!(warnings[0].message().starts_with("the file is not UTF-8"));
    assert!(session.take_warnings().is_empty());
}

#[test]
fn a_bad_setting_is_an_error_of_usage() {
    let error = Settings::new().set("access", "dispaly").unwrap_err();
    assert!(error.is_usage());
    assert_eq!(error.diagnostics()[0].hint(), Some("did you mean display?"));
}

#[test]
fn a_deeply_nested_program_runs_from_a_thread_with_a_small_stack() {
    let nested = format!("{}writeln(900){}", "begin ".repeat(900), " end".repeat(900));
    let program = Input::text("deep.pas", format!("program Deep; {nested}."));
    assert_eq!(output(&mut Session::new(), &program, &Settings::new()).unwrap(), "900\n");
}

#[test]
fn a_file_on_the_disk_is_not_read() {
    // Tests run in the package's folder, and the macro fails to compile if the file is not there.
    let path = "samples/gcd.pas";
    assert!(include_str!("../samples/gcd.pas").starts_with("program"));

    let mut session = Session::new();
    let mut with_input_file = Settings::new();
    with_input_file.set("input-file", path).unwrap();
    let document = Input::text("doc.md", format!("```framewise stack file={path}\n```\n"));

    let errors = [
        session.run(&Input::file(path), &Settings::new()).unwrap_err(),
        session.run(&factorial(), &with_input_file).unwrap_err(),
        session.render(&document, "md", &Settings::new()).unwrap_err(),
    ];
    for error in errors {
        assert_eq!(error.diagnostics()[0].message(), "cannot read samples/gcd.pas: no such file");
    }
}
