//! The commands of LaTeX's mathematics for the characters of Unicode.
//!
//! A figure is put into a document that may not load amssymb. So each command is the kernel's, or
//! falls back on a likeness made of the kernel's.

/// A command of amssymb, or `$fallback` in a document that lacks it.
macro_rules! ams {
    ($command:literal, $fallback:literal) => {
        ams!($command, $command, $fallback)
    };
    // Some names are defined even without amssymb, as errors, so another name must be tested.
    ($tested:literal, $command:expr, $fallback:expr) => {
        concat!(r"\ifdefined", $tested, $command, r"\else ", $fallback, r"\fi")
    };
}

/// A letter in blackboard bold, or in the plain bold that it stands for.
macro_rules! blackboard {
    ($letter:literal) => {
        ams!(r"\mathbb", concat!(r"\mathbb{", $letter, "}"), concat!(r"\mathbf{", $letter, "}"))
    };
}

/// The command that prints `ch` within mathematics. It may end in a letter, so a space must part it
/// from a letter that follows.
pub fn math(ch: char) -> Option<&'static str> {
    let tables = [script, greek, letter, logic, relation, operator, arrow, bracket, mark];
    tables.iter().find_map(|table| table(ch))
}

/// The sub- and superscripts of Latin letters, digits and parentheses, which also suit text.
#[rustfmt::skip]
pub fn script(ch: char) -> Option<&'static str> {
    Some(match ch {
        '⁰' => "{}^{0}", '¹' => "{}^{1}", '²' => "{}^{2}", '³' => "{}^{3}", '⁴' => "{}^{4}",
        '⁵' => "{}^{5}", '⁶' => "{}^{6}", '⁷' => "{}^{7}", '⁸' => "{}^{8}", '⁹' => "{}^{9}",
        '⁺' => "{}^{+}", '⁼' => "{}^{=}", '⁽' => "{}^{(}", '⁾' => "{}^{)}",
        'ᵃ' => "{}^{a}", 'ᵇ' => "{}^{b}", 'ᶜ' => "{}^{c}", 'ᵈ' => "{}^{d}", 'ᵉ' => "{}^{e}",
        'ᶠ' => "{}^{f}", 'ᵍ' => "{}^{g}", 'ʰ' => "{}^{h}", 'ⁱ' => "{}^{i}", 'ʲ' => "{}^{j}",
        'ᵏ' => "{}^{k}", 'ˡ' => "{}^{l}", 'ᵐ' => "{}^{m}", 'ⁿ' => "{}^{n}", 'ᵒ' => "{}^{o}",
        'ᵖ' => "{}^{p}", 'ʳ' => "{}^{r}", 'ˢ' => "{}^{s}", 'ᵗ' => "{}^{t}", 'ᵘ' => "{}^{u}",
        'ᵛ' => "{}^{v}", 'ʷ' => "{}^{w}", 'ˣ' => "{}^{x}", 'ʸ' => "{}^{y}", 'ᶻ' => "{}^{z}",
        'ᴬ' => "{}^{A}", 'ᴮ' => "{}^{B}", 'ᴰ' => "{}^{D}", 'ᴱ' => "{}^{E}", 'ᴳ' => "{}^{G}",
        'ᴴ' => "{}^{H}", 'ᴵ' => "{}^{I}", 'ᴶ' => "{}^{J}", 'ᴷ' => "{}^{K}", 'ᴸ' => "{}^{L}",
        'ᴹ' => "{}^{M}", 'ᴺ' => "{}^{N}", 'ᴼ' => "{}^{O}", 'ᴾ' => "{}^{P}", 'ᴿ' => "{}^{R}",
        'ᵀ' => "{}^{T}", 'ᵁ' => "{}^{U}", 'ⱽ' => "{}^{V}", 'ᵂ' => "{}^{W}",

        '₀' => "{}_{0}", '₁' => "{}_{1}", '₂' => "{}_{2}", '₃' => "{}_{3}", '₄' => "{}_{4}",
        '₅' => "{}_{5}", '₆' => "{}_{6}", '₇' => "{}_{7}", '₈' => "{}_{8}", '₉' => "{}_{9}",
        '₊' => "{}_{+}", '₌' => "{}_{=}", '₍' => "{}_{(}", '₎' => "{}_{)}",
        'ₐ' => "{}_{a}", 'ₑ' => "{}_{e}", 'ₕ' => "{}_{h}", 'ᵢ' => "{}_{i}", 'ⱼ' => "{}_{j}",
        'ₖ' => "{}_{k}", 'ₗ' => "{}_{l}", 'ₘ' => "{}_{m}", 'ₙ' => "{}_{n}", 'ₒ' => "{}_{o}",
        'ₚ' => "{}_{p}", 'ᵣ' => "{}_{r}", 'ₛ' => "{}_{s}", 'ₜ' => "{}_{t}", 'ᵤ' => "{}_{u}",
        'ᵥ' => "{}_{v}", 'ₓ' => "{}_{x}",
        _ => return None,
    })
}

#[rustfmt::skip]
fn greek(ch: char) -> Option<&'static str> {
    Some(match ch {
        'α' => r"\alpha", 'β' | 'ϐ' => r"\beta", 'γ' => r"\gamma", 'δ' => r"\delta",
        'ε' => r"\varepsilon", 'ϵ' => r"\epsilon", 'ζ' => r"\zeta", 'η' => r"\eta",
        'θ' => r"\theta", 'ϑ' => r"\vartheta", 'ι' => r"\iota", 'κ' => r"\kappa",
        'λ' | '𝜆' => r"\lambda", 'μ' | 'µ' => r"\mu", 'ν' => r"\nu", 'ξ' => r"\xi", 'ο' => "{o}",
        'π' => r"\pi", 'ϖ' => r"\varpi", 'ρ' => r"\rho", 'ϱ' => r"\varrho", 'σ' => r"\sigma",
        'ς' => r"\varsigma", 'τ' => r"\tau", 'υ' => r"\upsilon", 'φ' => r"\varphi", 'ϕ' => r"\phi",
        'χ' => r"\chi", 'ψ' => r"\psi", 'ω' => r"\omega",
        'ϰ' => ams!(r"\varkappa", r"\kappa"),
        'ϝ' | 'Ϝ' => ams!(r"\digamma", r"\mathsf{F}"),

        'Γ' => r"\Gamma", 'Δ' | '∆' => r"\Delta", 'Θ' | 'ϴ' => r"\Theta", 'Λ' => r"\Lambda",
        'Ξ' => r"\Xi", 'Π' => r"\Pi", 'Σ' => r"\Sigma", 'Υ' | 'ϒ' => r"\Upsilon", 'Φ' => r"\Phi",
        'Ψ' => r"\Psi", 'Ω' | '\u{2126}' => r"\Omega",
        // TeX has no names for the capitals that look like Latin ones.
        'Α' => r"\mathrm{A}", 'Β' => r"\mathrm{B}", 'Ε' => r"\mathrm{E}", 'Ζ' => r"\mathrm{Z}",
        'Η' => r"\mathrm{H}", 'Ι' => r"\mathrm{I}", 'Κ' => r"\mathrm{K}", 'Μ' => r"\mathrm{M}",
        'Ν' => r"\mathrm{N}", 'Ο' => r"\mathrm{O}", 'Ρ' => r"\mathrm{P}", 'Τ' => r"\mathrm{T}",
        'Χ' => r"\mathrm{X}",

        'ά' => r"\acute{\alpha}", 'έ' => r"\acute{\varepsilon}", 'ή' => r"\acute{\eta}",
        'ί' => r"\acute{\iota}", 'ό' => r"\acute{o}", 'ύ' => r"\acute{\upsilon}",
        'ώ' => r"\acute{\omega}", 'ϊ' => r"\ddot{\iota}", 'ϋ' => r"\ddot{\upsilon}",
        'ΐ' => r"\acute{\ddot{\iota}}", 'ΰ' => r"\acute{\ddot{\upsilon}}",
        'Ά' => r"{}^{\prime}\!\mathrm{A}", 'Έ' => r"{}^{\prime}\mathrm{E}",
        'Ή' => r"{}^{\prime}\mathrm{H}", 'Ί' => r"{}^{\prime}\mathrm{I}",
        'Ό' => r"{}^{\prime}\mathrm{O}", 'Ύ' => r"{}^{\prime}\Upsilon", 'Ώ' => r"{}^{\prime}\Omega",
        'Ϊ' => r"\ddot{\mathrm{I}}", 'Ϋ' => r"\ddot{\Upsilon}",

        'ᵅ' => r"{}^{\alpha}", 'ᵝ' => r"{}^{\beta}", 'ᵞ' => r"{}^{\gamma}", 'ᵟ' => r"{}^{\delta}",
        'ᵋ' => r"{}^{\varepsilon}", 'ᶿ' => r"{}^{\theta}", 'ᵠ' => r"{}^{\varphi}",
        'ᵡ' => r"{}^{\chi}", 'ᵦ' => r"{}_{\beta}", 'ᵧ' => r"{}_{\gamma}", 'ᵨ' => r"{}_{\rho}",
        'ᵩ' => r"{}_{\varphi}", 'ᵪ' => r"{}_{\chi}",
        _ => return None,
    })
}

/// Blackboard and calligraphic capitals, and other letters that serve as symbols.
#[rustfmt::skip]
fn letter(ch: char) -> Option<&'static str> {
    Some(match ch {
        '𝔸' => blackboard!("A"), '𝔹' => blackboard!("B"), 'ℂ' => blackboard!("C"),
        '𝔻' => blackboard!("D"), '𝔼' => blackboard!("E"), '𝔽' => blackboard!("F"),
        '𝔾' => blackboard!("G"), 'ℍ' => blackboard!("H"), '𝕀' => blackboard!("I"),
        '𝕁' => blackboard!("J"), '𝕂' => blackboard!("K"), '𝕃' => blackboard!("L"),
        '𝕄' => blackboard!("M"), 'ℕ' => blackboard!("N"), '𝕆' => blackboard!("O"),
        'ℙ' => blackboard!("P"), 'ℚ' => blackboard!("Q"), 'ℝ' => blackboard!("R"),
        '𝕊' => blackboard!("S"), '𝕋' => blackboard!("T"), '𝕌' => blackboard!("U"),
        '𝕍' => blackboard!("V"), '𝕎' => blackboard!("W"), '𝕏' => blackboard!("X"),
        '𝕐' => blackboard!("Y"), 'ℤ' => blackboard!("Z"),
        '𝟘' => r"\mathbf{0}", '𝟙' => r"\mathbf{1}", '𝟚' => r"\mathbf{2}",

        '𝒜' => r"\mathcal{A}", 'ℬ' => r"\mathcal{B}", '𝒞' => r"\mathcal{C}", '𝒟' => r"\mathcal{D}",
        'ℰ' => r"\mathcal{E}", 'ℱ' => r"\mathcal{F}", '𝒢' => r"\mathcal{G}", 'ℋ' => r"\mathcal{H}",
        'ℐ' => r"\mathcal{I}", '𝒥' => r"\mathcal{J}", '𝒦' => r"\mathcal{K}", 'ℒ' => r"\mathcal{L}",
        'ℳ' => r"\mathcal{M}", '𝒩' => r"\mathcal{N}", '𝒪' => r"\mathcal{O}", '𝒫' => r"\mathcal{P}",
        '𝒬' => r"\mathcal{Q}", 'ℛ' => r"\mathcal{R}", '𝒮' => r"\mathcal{S}", '𝒯' => r"\mathcal{T}",
        '𝒰' => r"\mathcal{U}", '𝒱' => r"\mathcal{V}", '𝒲' => r"\mathcal{W}", '𝒳' => r"\mathcal{X}",
        '𝒴' => r"\mathcal{Y}", '𝒵' => r"\mathcal{Z}",

        'ℓ' => r"\ell", '℘' => r"\wp", 'ℵ' => r"\aleph", 'ℏ' => r"\hbar", 'ℜ' => r"\Re",
        'ℑ' => r"\Im", '∂' => r"\partial", '∇' => r"\nabla", '∞' => r"\infty",
        _ => return None,
    })
}

/// Connectives, quantifiers, turnstiles and the symbols of sets.
#[rustfmt::skip]
fn logic(ch: char) -> Option<&'static str> {
    Some(match ch {
        '¬' => r"\neg", '∧' => r"\wedge", '∨' => r"\vee", '⋀' => r"\bigwedge", '⋁' => r"\bigvee",
        '∀' => r"\forall", '∃' => r"\exists", '⊤' => r"\top", '⊥' | '⟂' => r"\bot",
        '∄' => ams!(r"\nexists", r"{\not\exists}"),
        '⊻' => ams!(r"\veebar", r"\mathbin{\underline{\vee}}"),
        '⊼' => ams!(r"\barwedge", r"\mathbin{\overline{\wedge}}"),
        '∴' => ams!(r"\therefore", r"\mathrel{.\dot{\phantom{x}}.}"),
        '∵' => ams!(r"\because", r"\mathrel{\dot{\phantom{x}}\!.\!\dot{\phantom{x}}}"),

        '⊢' => r"\vdash", '⊣' => r"\dashv", '⊧' => r"\models",
        '⊨' => ams!(r"\vDash", r"\models"),
        '⊩' => ams!(r"\Vdash", r"\mathrel{|\mkern-2mu{\vdash}}"),
        '⊬' => ams!(r"\nvdash", r"\not\vdash"),
        '⊭' => ams!(r"\nvDash", r"\not\models"),

        '∅' | '⌀' => r"\emptyset", '∈' | '∊' => r"\in", '∉' => r"\notin", '∋' => r"\ni",
        '∌' => r"\not\ni", '⊂' => r"\subset", '⊃' => r"\supset", '⊆' => r"\subseteq",
        '⊇' => r"\supseteq", '⊄' => r"\not\subset", '⊅' => r"\not\supset",
        '⊈' => r"\not\subseteq", '⊉' => r"\not\supseteq",
        '⊊' => ams!(r"\subsetneq", r"\mathrel{{\subset}_{\neq}}"),
        '⊋' => ams!(r"\supsetneq", r"\mathrel{{\supset}_{\neq}}"),
        '∪' => r"\cup", '∩' => r"\cap", '⋃' => r"\bigcup", '⋂' => r"\bigcap", '⊎' => r"\uplus",
        '∖' => r"\setminus", '⊔' => r"\sqcup", '⊓' => r"\sqcap", '⨆' => r"\bigsqcup",
        '⊑' => r"\sqsubseteq", '⊒' => r"\sqsupseteq", '⋢' => r"\not\sqsubseteq",
        '⊏' => ams!(r"\nexists", r"\sqsubset", r"\mathrel{{\sqsubseteq}_{\neq}}"),
        '⊐' => ams!(r"\nexists", r"\sqsupset", r"\mathrel{{\sqsupseteq}_{\neq}}"),
        _ => return None,
    })
}

#[rustfmt::skip]
fn relation(ch: char) -> Option<&'static str> {
    Some(match ch {
        '≤' | '⩽' | '≦' => r"\leq", '≥' | '⩾' | '≧' => r"\geq", '≠' => r"\neq", '≪' => r"\ll",
        '≫' => r"\gg", '≮' => r"\not<", '≯' => r"\not>", '≰' => r"\not\leq", '≱' => r"\not\geq",
        '≡' => r"\equiv", '≢' => r"\not\equiv", '≈' => r"\approx", '≉' => r"\not\approx",
        '∼' => r"\sim", '≁' => r"\not\sim", '≃' => r"\simeq", '≅' => r"\cong", '≇' => r"\not\cong",
        '≍' => r"\asymp", '≐' => r"\doteq", '∝' => r"\propto", '⋈' => r"\bowtie",
        '≺' => r"\prec", '≻' => r"\succ", '⪯' | '≼' => r"\preceq", '⪰' | '≽' => r"\succeq",
        '∣' => r"\mid", '∤' => ams!(r"\nmid", r"\mathrel{\not\mkern2mu|}"), '∥' => r"\parallel",
        '≲' => ams!(r"\lesssim", r"\stackrel{<}{\sim}"),
        '≳' => ams!(r"\gtrsim", r"\stackrel{>}{\sim}"),
        '∶' => r"\mathrel{:}", '∷' => r"\mathrel{::}", '≔' => r"\mathrel{:=}",
        '≕' => r"\mathrel{=:}", '⩴' => r"\mathrel{::=}", '≟' => r"\stackrel{?}{=}",
        '≝' => r"\stackrel{\mathrm{def}}{=}", '≙' => r"\stackrel{\wedge}{=}",
        '≜' => ams!(r"\triangleq", r"\stackrel{\triangle}{=}"),
        '⊲' => ams!(r"\vartriangleleft", r"\triangleleft"),
        '⊳' => ams!(r"\vartriangleright", r"\triangleright"),
        '⊴' => ams!(r"\trianglelefteq", r"\mathrel{\underline{\triangleleft}}"),
        '⊵' => ams!(r"\trianglerighteq", r"\mathrel{\underline{\triangleright}}"),
        _ => return None,
    })
}

#[rustfmt::skip]
fn operator(ch: char) -> Option<&'static str> {
    Some(match ch {
        '−' => "-", '⁻' => "{}^{-}", '₋' => "{}_{-}", '±' => r"\pm", '∓' => r"\mp",
        '×' | '⨯' => r"\times", '÷' => r"\div", '∕' | '⁄' => "/", '·' | '⋅' => r"\cdot",
        '∗' => r"\ast", '⋆' => r"\star", '∘' | '◦' => r"\circ", '∙' | '•' => r"\bullet",
        '⋄' => r"\diamond", '⊕' => r"\oplus", '⊖' => r"\ominus", '⊗' => r"\otimes",
        '⊘' => r"\oslash", '⊙' => r"\odot", '⨁' => r"\bigoplus", '⨂' => r"\bigotimes",
        '∑' => r"\sum", '∏' => r"\prod", '∐' => r"\coprod", '∫' => r"\int", '∮' => r"\oint",
        '√' => r"\surd", '∸' => r"\mathbin{\dot{-}}", '⧺' => r"\mathbin{+\mkern-8mu+}",
        '†' => r"\dagger", '‡' => r"\ddagger", '°' => r"{}^{\circ}",
        // An apostrophe would not do. Pandoc's listings redefine it, and TeX then loops for ever.
        '′' => r"{}^{\prime}", '″' => r"{}^{\prime\prime}", '‴' => r"{}^{\prime\prime\prime}",
        '…' => r"\ldots", '⋯' => r"\cdots", '⋮' => r"\vdots", '⋱' => r"\ddots",
        _ => return None,
    })
}

#[rustfmt::skip]
fn arrow(ch: char) -> Option<&'static str> {
    Some(match ch {
        '→' | '➔' | '➜' | '➝' | '➞' | '➡' | '⭢' => r"\rightarrow", '←' | '⬅' => r"\leftarrow",
        '↑' | '⬆' => r"\uparrow", '↓' | '⬇' => r"\downarrow", '↔' => r"\leftrightarrow",
        '↕' => r"\updownarrow", '↗' => r"\nearrow", '↘' => r"\searrow", '↙' => r"\swarrow",
        '↖' => r"\nwarrow", '⇒' | '⇨' => r"\Rightarrow", '⇐' => r"\Leftarrow", '⇑' => r"\Uparrow",
        '⇓' => r"\Downarrow", '⇔' => r"\Leftrightarrow", '⇕' => r"\Updownarrow",
        '⟶' => r"\longrightarrow", '⟵' => r"\longleftarrow", '⟷' => r"\longleftrightarrow",
        '⟹' => r"\Longrightarrow", '⟸' => r"\Longleftarrow", '⟺' => r"\Longleftrightarrow",
        '↦' => r"\mapsto", '⟼' => r"\longmapsto", '↪' => r"\hookrightarrow",
        '↩' | '⏎' | '↵' => r"\hookleftarrow", '⇀' => r"\rightharpoonup", '↼' => r"\leftharpoonup",
        '⇁' => r"\rightharpoondown", '⇌' => r"\rightleftharpoons",
        '↛' => ams!(r"\nrightarrow", r"\not\rightarrow"),
        '↚' => ams!(r"\nleftarrow", r"\not\leftarrow"),
        '⇏' => ams!(r"\nRightarrow", r"\not\Rightarrow"),
        '⇎' => ams!(r"\nLeftrightarrow", r"\not\Leftrightarrow"),
        '↠' => ams!(r"\twoheadrightarrow", r"\mathrel{{\rightarrow}\mkern-14mu{\rightarrow}}"),
        '↞' => ams!(r"\twoheadleftarrow", r"\mathrel{{\leftarrow}\mkern-14mu{\leftarrow}}"),
        '↣' => ams!(r"\rightarrowtail", r"\mathrel{{\succ}\mkern-6mu{\rightarrow}}"),
        '⇝' | '↝' | '⤳' => ams!(r"\rightsquigarrow", r"\mathrel{{\sim}\mkern-6mu{\succ}}"),
        '⇢' => ams!(r"\dashrightarrow", r"\mathrel{{\cdot}{\cdot}{\rightarrow}}"),
        '⇉' => ams!(r"\rightrightarrows", r"\stackrel{\rightarrow}{\rightarrow}"),
        '⇄' => ams!(r"\rightleftarrows", r"\stackrel{\rightarrow}{\leftarrow}"),
        '⇆' => ams!(r"\leftrightarrows", r"\stackrel{\leftarrow}{\rightarrow}"),
        '⇛' => ams!(r"\Rrightarrow", r"\mathrel{{\equiv}\mkern-6mu{>}}"),
        '⊸' => ams!(r"\multimap", r"\mathrel{{-}\mkern-3mu{\circ}}"),
        _ => return None,
    })
}

#[rustfmt::skip]
fn bracket(ch: char) -> Option<&'static str> {
    Some(match ch {
        '⟨' | '\u{2329}' | '\u{3008}' => r"\langle", '⟩' | '\u{232a}' | '\u{3009}' => r"\rangle",
        '⟦' | '〚' => r"\mathopen{[\mkern-3mu[}", '⟧' | '〛' => r"\mathclose{]\mkern-3mu]}",
        '⟪' => r"\mathopen{\langle\mkern-4mu\langle}", '⟫' => r"\mathclose{\rangle\mkern-4mu\rangle}",
        '⦃' => r"\mathopen{\{\mkern-4mu|}", '⦄' => r"\mathclose{|\mkern-4mu\}}",
        '⦇' => r"\mathopen{(\mkern-3mu|}", '⦈' => r"\mathclose{|\mkern-3mu)}",
        '⌊' => r"\lfloor", '⌋' => r"\rfloor", '⌈' => r"\lceil", '⌉' => r"\rceil", '‖' => r"\|",
        '⌜' => ams!(r"\ulcorner", r"{}^{\lceil}"), '⌝' => ams!(r"\urcorner", r"{}^{\rceil}"),
        _ => return None,
    })
}

/// Check marks, shapes and the like.
#[rustfmt::skip]
fn mark(ch: char) -> Option<&'static str> {
    Some(match ch {
        '✓' | '✔' | '✅' | '☑' => ams!(r"\checkmark", r"\surd"),
        '✗' | '✘' | '✕' | '✖' | '❌' => r"{\times}",
        '☒' | '⊠' => ams!(r"\boxtimes", r"{[\times]}"),
        '□' | '◻' | '☐' => ams!(r"\square", r"{\sqcap\mkern-12mu\sqcup}"),
        '■' | '◼' | '∎' | '▪' => ams!(r"\blacksquare", r"{\rule{1.2ex}{1.2ex}}"),
        '◇' | '◊' | '♢' => r"\diamondsuit", '◆' | '♦' => ams!(r"\blacklozenge", r"\diamondsuit"),
        '○' | '◯' => r"\bigcirc", '●' => r"\bullet", '△' => r"\triangle", '▽' => r"\bigtriangledown",
        '▷' | '▹' => r"\triangleright", '◁' | '◃' => r"\triangleleft",
        '▶' | '►' | '▸' | '‣' => ams!(r"\blacktriangleright", r"\triangleright"),
        '◀' | '◄' | '◂' => ams!(r"\blacktriangleleft", r"\triangleleft"),
        '▲' | '▴' => ams!(r"\blacktriangle", r"\triangle"),
        '▼' | '▾' => ams!(r"\blacktriangledown", r"\bigtriangledown"),
        '★' | '⭐' => ams!(r"\bigstar", r"\star"), '☆' => r"\star", '∠' => r"\angle",
        '♠' => r"\spadesuit", '♣' => r"\clubsuit", '♡' | '♥' => r"\heartsuit",
        '♭' => r"\flat", '♮' => r"\natural", '♯' => r"\sharp",
        _ => return None,
    })
}
