//! The languages that a program can be in, and how a file or a block tells which.

use std::path::Path;

use super::{Choice, choice};

choice! {
    /// Which front end reads a program. `pm0` is a file of instructions for the P-machine.
    Language { Pascal = "pascal", C = "c", Cpp = "cpp", Pseudo = "pseudo", Pl0 = "pl0", Pm0 = "pm0", Fortran = "fortran" }
}

impl Language {
    /// The language that the word after a Markdown fence names, in any usual spelling.
    pub fn of_fence(word: &str) -> Option<Self> {
        // Case and punctuation make no difference, as in `PL/0` and `pseudo-code`.
        let mut word = word.to_ascii_lowercase().replace("language-", "");
        word.retain(|ch| !"/-_ ".contains(ch));

        // Nor does the year of a standard, as in `c99`, `c++17` and `Fortran77`.
        match word.trim_end_matches(|ch: char| ch.is_ascii_digit()) {
            "delphi" | "fpc" | "freepascal" | "isopascal" | "lazarus" | "objectpascal"
            | "objfpc" | "objpas" | "objpascal" | "turbopascal" => Some(Self::Pascal),
            "c" | "ansic" | "clike" | "h" => Some(Self::C),
            "c++" | "hpp" => Some(Self::Cpp),
            "cjs" | "ecmascript" | "es" | "javascript" | "mjs" | "node" | "nodejs"
            | "pseudocode" => Some(Self::Pseudo),
            "f" | "fortran" | "fortranfixed" | "fortranfree" | "fortraniv" => Some(Self::Fortran),
            "pcode" => Some(Self::Pm0),
            _ => Self::of_extension(&word),
        }
    }

    /// The language that a file is in, if its extension tells.
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::of_extension(path.extension()?.to_str()?)
    }

    /// The language that a file with this extension is in, in any letter case.
    pub fn of_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "pas" | "pascal" | "pp" | "p" | "dpr" | "lpr" => Some(Self::Pascal),
            "c" => Some(Self::C),
            "cpp" | "cc" | "cxx" => Some(Self::Cpp),
            "js" | "pseudo" => Some(Self::Pseudo),
            "pl0" => Some(Self::Pl0),
            "pm0" => Some(Self::Pm0),
            "f" | "for" | "f77" | "f90" => Some(Self::Fortran),
            _ => None,
        }
    }

    /// The extension of the files that are written in it.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Pascal => "pas",
            Self::Fortran => "f",
            Self::C | Self::Cpp | Self::Pseudo | Self::Pl0 | Self::Pm0 => self.name(),
        }
    }
}

choice! {
    /// Which Pascal a program is in. All but `auto` are the Free Pascal modes of the same name.
    Dialect {
        Auto = "auto",
        Iso = "iso",
        Fpc = "fpc",
        ObjFpc = "objfpc",
        Tp = "tp",
        Delphi = "delphi",
    }
}
