//! No word of random Markdown is lost on its way to HTML or to LaTeX.
//!
//! Each word is unique, and its first letter says what may become of it: see [`Fate`].

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::pages::{PROGRAM, png, uncommented, visible_text, warned_lines};
use crate::support::Desk;

/// Templates for words within a line. `V`, `H` and `D` after `@` stand for new words, by their
/// [`Fate`], and `@I` for more of these templates.
const INLINES: &[&str] = &[
    "@V",
    "@V @V, @V.",
    "*@I*",
    "**@I**",
    "~~@I~~",
    "`@V`",
    "`` @V `x` <b> $y$ ``",
    "\"@V\" -- @V's",
    "[@V](http://example.org/a_b#c%20d)",
    "[@V](other.md \"@H\")",
    "[@V][used]",
    "[@V](#top)",
    "[@V][undefined]",
    "<http://example.org/@V>",
    "![@H](dot.png)",
    "![@H](my%20dot.png \"@H\")",
    "![@H](dot.png){width=10%} @V",
    "![@D](gone.png)",
    "![@H](dot.png){@V}",
    "@V[^used]",
    "@V[^nested]",
    "[^@V]",
    "<b>@I</b>",
    "<i>@V",
    "@V</i>",
    "@V<sup>@V</sup>",
    "<sub>@I</sub>",
    "<kbd>@V</kbd>",
    "@V<br>@V",
    "<span title=\"@H\">@I</span>",
    "<img src=\"dot.png\" alt=\"@H\">",
    "List<@V>",
    "<@V> ::= <B> @V",
    "<script> @V",
    "<title>@V",
    "<textarea> @V",
    "<!-- @H --> @V",
    "a<b @V c>d",
    "&lt;@V&gt; &amp; &nosuch; &#8804;",
    "$5 @V $10",
    "$a*b*c_{\\text{@V}}$",
    "$\\{x\\} \\cup \\text{@V if $y$}$",
    "\\(\\alpha^2 \\mbox{@V}\\)",
    "$\\nosuch{@V}$",
    "$x^@V^2$",
    "$$\\frac{\\text{@V}}{2}$$",
    "$\\frac{@V$",
    "Γ ⊢ @V : τ",
    "x₁² ≤ @V",
    "Стек @V",
    "@V 合",
    "\\ @V # % & _ ^ ~ { }",
    "\\newpage @V",
    "`@D`{=latex}",
    "`@D`{=typst}",
    "<u>@V @V</u>",
];

/// Templates for blocks. `@B` stands for more of them, whose lines take the margin of their first.
const BLOCKS: &[&str] = &[
    "@I @I\n@I",
    "@I  \n@I",
    "# @I",
    "### @I {#top}",
    "## @V {@V, @V}",
    "@V @I\n===",
    "- @I\n- @I",
    "- @B\n\n- @B",
    "7. @B\n8. @I",
    "- [x] @I",
    "> @B\n>\n> @B",
    "> [!NOTE]\n> @I",
    "- @V\n  - @V\n    1. @V\n       > - @V\n       >   - @V\n       >     - @V",
    "@V @I\n: @I\n: @V",
    "---",
    "---\n@V @V\n\n---",
    "---\ntitle: @V\n---",
    "***",
    "| @V | @V |\n|--:|:-:|\n| @I | @I |\n| @V |",
    "| @V |\n|---|\n| @V | @D |",
    "|a|b|c|d|e|f|g|h|i|j|k|l|m|n|\n|-|-|-|-|-|-|-|-|-|-|-|-|-|-|\n\
     |@V|@V|@V|@V|@V|@V|@V|@V|@V|@V|@V|@V|@V|@V @V @V|",
    "```\n@V\t<b> $x$ \\end{fwlisting}\n\n@V\n```",
    "```c title=\"@V\"\n@V\n```",
    "@V\n\n    @V",
    "```\n@V.@V.@V.@V.@V.@V.@V.@V.@V.@V.@V.@V.@V.@V.@V.@V.@V.@V.@V.@V @V\n```",
    "$$\na\n+ \\text{@V} \\\\\n- b\n$$",
    "\\begin{align}\na &= \\text{@V} \\\\\nb &= 2\n\\end{align}",
    "```math\n\\text{@V}\n```",
    "$$\\newcommand{\\own}[1]{\\text{#1}} \\own{@V}$$",
    "```{=html}\n<p>@V</p>\n```",
    "```{=latex}\n@D\n```",
    "<div align=\"center\">\n@V &amp; @V\n</div>",
    "<details>\n<summary>@V</summary>\n\n@B\n\n</details>",
    "<p>@V<p>@V $x_{\\text{@V}}$",
    "<table><caption>@V</caption>@V<tr><th colspan=2>@V<tr><td rowspan=2>@V<td>@V<tr><td>\n\n@B\n\n</table>",
    "<ul>@V<li>@V<ol><li>@V</ol></ul>",
    "<pre>\n@V\n  @V\n</pre>",
    "<!--\n@H\n-->",
    "<@V>\n@V",
    "<script>let @D</script>",
    "<svg width=\"9\"><text>@V</text></svg>",
    "![@H](dot.png)",
    "[@D]: http://example.org/ \"@D\"",
    "[^@H]: @I",
    "```framewise output file=p.pas\n```",
];

const FRONT_MATTER: &[&str] = &[
    "",
    "",
    "\u{feff}",
    "---\ntitle: @V @V\nauthor: [@V, \"@V\"]\nnote: @D\nmarp: true\n---\n",
    "---\ntitle: >\n  @V\n  @V\nauthor:\n  - name: @V\n    affiliation: @V\nabstract: |\n  @V\n...\n",
    "+++\ntitle = \"@V\"\nsummary = \"@D\"\n+++\n",
    "% @V\n% @V; @V\n\n",
    "---\n\n# @V\n\n@V: @V\n\n---\n",
];

const DEFINITIONS: &str = "[used]: http://example.org/\n\n[^used]: @V\n\n[^nested]: @V[^used]\n";

/// What may become of a word.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    /// A reader must see it.
    Visible,
    /// It must be in the file, but may be in an attribute or a comment.
    Hidden,
    /// It may be left out, with a warning at its line.
    Droppable,
}

struct Generator {
    rng: Rng,
    words: Vec<(String, Fate)>,
}

impl Generator {
    fn document(seed: u64) -> (String, Vec<(String, Fate)>) {
        let mut generator = Self { rng: Rng::with_seed(seed), words: Vec::new() };
        let mut text = generator.choose(FRONT_MATTER, 0);
        for _ in 0..20 {
            text += &(generator.choose(BLOCKS, 0) + "\n\n");
        }
        text += &generator.fill(DEFINITIONS, 0);

        if seed.is_multiple_of(4) {
            text = text.replace('\n', "\r\n");
        }
        (text, generator.words)
    }

    fn choose(&mut self, templates: &[&str], depth: usize) -> String {
        let template = if depth > 5 { "@V" } else { templates[self.rng.usize(..templates.len())] };
        self.fill(template, depth)
    }

    fn fill(&mut self, template: &str, depth: usize) -> String {
        let mut parts = template.split('@');
        let mut text = parts.next().unwrap().to_owned();
        for part in parts {
            let (kind, rest) = part.split_at(1);
            let filling = match kind {
                "V" => self.word('v', Fate::Visible),
                "H" => self.word('h', Fate::Hidden),
                "D" => self.word('d', Fate::Droppable),
                "I" => self.choose(INLINES, depth + 1),
                _ => {
                    let margin = text.rsplit('\n').next().unwrap().replace(|ch| ch != '>', " ");
                    self.choose(BLOCKS, depth + 1).replace('\n', &format!("\n{margin}"))
                }
            };
            text = text + &filling + rest;
        }
        text
    }

    /// A new word. It has digits, so that TeX does not hyphenate it.
    fn word(&mut self, initial: char, fate: Fate) -> String {
        let word = format!("{initial}{}z", self.words.len());
        self.words.push((word.clone(), fate));
        word
    }
}

fn desk() -> Desk {
    let desk = Desk::with_pascal(PROGRAM);
    desk.write("dot.png", png());
    desk.write("my dot.png", png());
    desk
}

/// Whether `word` is within a block of `document` that one of the `warned` lines opens, or is on
/// such a line itself.
fn is_warned_of(word: &str, document: &str, warned: &BTreeSet<usize>) -> bool {
    let lines: Vec<&str> = document.lines().collect();
    let index = lines.iter().position(|line| line.contains(word)).unwrap();
    warned.contains(&(index + 1)) || (warned.contains(&index) && lines[index - 1].contains("```{="))
}

#[test]
fn each_word_reaches_the_page_or_is_warned_of() {
    let desk = desk();
    let mut warned_of = 0;
    for seed in 0..60 {
        let (document, words) = Generator::document(seed);
        desk.write("d.md", &document);

        for format in ["html", "tex"] {
            let done = desk.fails(&format!("render d.md -o out --format {format}"), 0, &[]);
            let warned = warned_lines(&done);
            let page = desk.read(&format!("out/d.{format}")).replace("\\allowbreak{}", "");
            let visible = if format == "html" { visible_text(&page) } else { uncommented(&page) };

            for (word, fate) in &words {
                let is_kept = match fate {
                    Fate::Visible => visible.contains(word),
                    Fate::Hidden | Fate::Droppable => page.contains(word),
                };
                if !is_kept {
                    let is_excused =
                        *fate == Fate::Droppable && is_warned_of(word, &document, &warned);
                    assert!(is_excused, "seed {seed} loses {word} in {format}:\n{document}");
                    warned_of += 1;
                }
            }
        }
    }
    assert!(warned_of > 50, "only {warned_of} words were left out");
}

#[test]
#[ignore = "needs TeX and poppler"]
fn each_word_is_printed_within_the_page() {
    let desk = desk();
    for seed in 0..20 {
        let (document, words) = Generator::document(seed);
        desk.write("d.md", &document);
        desk.ok("render d.md -o . --format tex");
        desk.tool("pdflatex -interaction=nonstopmode -halt-on-error d.tex");

        // Only what is within 15 mm of the edges of A4 is read. A narrow cell may break a word.
        let printed = desk.tool("pdftotext -raw -x 42 -y 42 -W 511 -H 758 d.pdf -");
        let printed: String = printed.split_whitespace().collect();
        for (word, _) in words.iter().filter(|(_, fate)| *fate == Fate::Visible) {
            assert!(printed.contains(word), "seed {seed} does not print {word}:\n{document}");
        }
    }
}
