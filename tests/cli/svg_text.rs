//! The text of SVG files, which must read the same in LibreOffice as in a browser.

use roxmltree::{Document, NS_XML_URI, Node};

use crate::support::{Desk, between};

/// The `<text>` elements of `document` that have more than one style.
fn mixed_lines<'d>(document: &'d Document<'d>) -> impl Iterator<Item = Node<'d, 'd>> {
    let has_tspan = |node: &Node<'_, '_>| node.children().any(|child| child.has_tag_name("tspan"));
    document.descendants().filter(|node| node.has_tag_name("text")).filter(has_tspan)
}

#[test]
fn a_line_of_several_styles_keeps_its_spaces_and_is_placed_by_its_start() {
    let desk = Desk::with_samples();
    desk.ok("notes ledger.pas closure.pas list.pas rainfall.f grades.pas -o out --show code");
    desk.ok("slides ledger.pas -o out/slides");

    let mut spaced_lines = 0;
    for svg in desk.read_all("out", "svg") {
        // Only ordinary spaces can be searched for and copied.
        assert!(!svg.contains('\u{a0}'));

        let document = Document::parse(&svg).unwrap();
        for line in mixed_lines(&document) {
            let markup = &svg[line.range()];
            assert!(!line.has_attribute("text-anchor"), "{markup}");
            assert_eq!(line.attribute("transform"), Some("scale(.1)"), "{markup}");

            let mut pieces = line.children().filter_map(|child| child.text());
            if pieces.any(|piece| piece.trim() != piece) {
                assert_eq!(line.attribute((NS_XML_URI, "space")), Some("preserve"), "{markup}");
                spaced_lines += 1;
            }
        }
    }
    assert!(spaced_lines > 100);
}

#[test]
fn only_long_runs_of_letters_that_do_not_join_are_placed_letter_by_letter() {
    let desk = Desk::with_pascal("program p;\nbegin writeln('سلام سلام', 1, 'good day') end.");
    let svg = desk.ok("figure source p.pas");

    let document = Document::parse(&svg).unwrap();
    let rotated = document.descendants().filter(|node| node.has_attribute("rotate"));
    let texts: Vec<_> = rotated.filter_map(|node| node.text()).collect();
    assert_eq!(texts, ["program", " writeln(", "'good day'"]);
}

/// A presentation whose one slide is the picture `f.svg`, in OpenDocument's flat form.
const PRESENTATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<office:document xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:draw="urn:oasis:names:tc:opendocument:xmlns:drawing:1.0"
 xmlns:svg="urn:oasis:names:tc:opendocument:xmlns:svg-compatible:1.0"
 xmlns:style="urn:oasis:names:tc:opendocument:xmlns:style:1.0"
 xmlns:fo="urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0"
 xmlns:xlink="http://www.w3.org/1999/xlink"
 office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.presentation">
<office:styles/>
<office:automatic-styles><style:page-layout style:name="large">
<style:page-layout-properties fo:page-width="40cm" fo:page-height="40cm"/>
</style:page-layout></office:automatic-styles>
<office:master-styles><style:master-page style:name="plain" style:page-layout-name="large"/>
</office:master-styles>
<office:body><office:presentation><draw:page draw:master-page-name="plain">
<draw:frame svg:x="0pt" svg:y="0pt" svg:width="WIDTHpt" svg:height="HEIGHTpt">
<draw:image xlink:href="f.svg"/></draw:frame>
</draw:page></office:presentation></office:body></office:document>"#;

/// A word on a page, with its left edge and its middle height in points.
#[derive(Debug)]
struct Word {
    text: String,
    left: f32,
    middle: f32,
}

fn words_of(desk: &Desk, pdf: &str) -> Vec<Word> {
    let boxes = desk.tool(&format!("pdftotext -bbox {pdf} -"));

    let mut words = Vec::new();
    for line in boxes.lines().filter(|line| line.contains("<word ")) {
        let edge = |name: &str| between(line, &format!("{name}=\""), "\"").parse::<f32>().unwrap();
        let text = between(line, ">", "</word>").to_owned();
        words.push(Word { text, left: edge("xMin"), middle: (edge("yMin") + edge("yMax")) / 2.0 });
    }
    words
}

#[test]
#[ignore = "needs LibreOffice Impress and poppler"]
fn impress_puts_each_word_where_our_own_pdf_has_it() {
    /// How far a word may stray, in points. It is less than the width of a space.
    const TOLERANCE: f32 = 2.5;

    let desk = Desk::with_samples();
    let profile = format!("-env:UserInstallation=file://{}", desk.path("profile").display());

    // These have a listing, captions with names in them, and mixed lines that are centred or set
    // to the right.
    for figure in ["source ledger.pas", "sequence ledger.pas", "flow gcd.pas", "stack closure.pas"]
    {
        desk.ok(&format!("figure {figure} -o f.svg"));
        desk.ok(&format!("figure {figure} -o ours.pdf"));

        let svg = desk.read("f.svg");
        let points = |name: &str| {
            let pixels: f32 = between(&svg, &format!(" {name}=\""), "\"").parse().unwrap();
            (pixels * 0.75).to_string()
        };
        let slide = PRESENTATION.replace("WIDTH", &points("width"));
        desk.write("slide.fodp", slide.replace("HEIGHT", &points("height")));
        desk.tool(&format!("soffice '{profile}' --headless --convert-to pdf slide.fodp"));

        let theirs = words_of(&desk, "slide.pdf");
        let ours = words_of(&desk, "ours.pdf");
        assert!(ours.len() > 20, "{figure}");
        for word in ours {
            let is_near = |other: &&Word| {
                (other.left - word.left).hypot(other.middle - word.middle) < TOLERANCE
            };
            let namesakes: Vec<_> = theirs.iter().filter(|other| other.text == word.text).collect();
            assert!(namesakes.iter().any(is_near), "{figure}: {word:?} is not in {namesakes:?}");
        }

        // The lists of fonts are understood.
        let fonts = desk.tool("pdffonts slide.pdf");
        for line in desk.tool("pdffonts ours.pdf").lines().skip(2) {
            let font = between(line, "+", " ");
            assert!(fonts.contains(&format!("+{font} ")), "{font} is not in:\n{fonts}");
        }
    }
}
