//! A convention: the layout of a frame, and the words that a textbook uses for its parts.

use serde::{Deserialize, Serialize};

use super::{Choice, Globals, Language, Order, choice};
use crate::source::Diagnostic;

choice! {
    /// A run of cells in a frame.
    Section {
        Result = "result",
        Parameters = "parameters",
        DynamicLink = "dynamic-link",
        StaticLink = "static-link",
        ReturnAddress = "return-address",
        SavedRegisters = "saved-registers",
        Locals = "locals",
        SavedDisplay = "saved-display",
        SavedBindings = "saved-bindings",
        CopyBackAddresses = "copy-back-addresses",
        Temporaries = "temporaries",
    }
}

impl Section {
    /// Whether the caller fills these cells, before control passes.
    pub fn is_filled_by_caller(self) -> bool {
        matches!(
            self,
            Self::Parameters
                | Self::DynamicLink
                | Self::StaticLink
                | Self::ReturnAddress
                | Self::SavedRegisters
        )
    }
}

choice! {
    /// An end of the page.
    End { Top = "top", Bottom = "bottom" }
}

choice! {
    /// Which way addresses go as the stack grows.
    Growth { Rising = "rising", Falling = "falling" }
}

choice! {
    /// Which cell the stack pointer points at.
    StackPointer { FirstFree = "first-free", LastUsed = "last-used" }
}

choice! {
    /// An instruction set. The last two are the P-machines.
    Machine { Abstract = "abstract", Pm0 = "pm0", Wirth = "wirth" }
}

choice! {
    /// How a listing gives the target of a jump: `jump(6)`, or `jump(IP + 4)`.
    Jumps { Absolute = "absolute", Relative = "relative" }
}

/// A convention, as its TOML file and a trace's header have it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Convention {
    pub name: String,
    #[serde(default)]
    pub machine: Machine,
    /// The only language that it serves, if there is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub language: Option<Language>,
    #[serde(default)]
    pub jumps: Jumps,
    /// The sections of a frame, in the order in which they are pushed.
    pub fields: Vec<Section>,
    /// The section whose first cell FP points at.
    pub frame_pointer: Section,
    #[serde(default)]
    pub stack_pointer: StackPointer,
    /// The order in which parameters are pushed.
    #[serde(default)]
    pub parameter_order: Order,
    #[serde(default)]
    pub growth: Growth,
    /// How many units of address a cell takes.
    #[serde(default = "one")]
    pub cell_size: u32,
    /// Where figures put the oldest frame.
    #[serde(default)]
    pub oldest_frame: End,
    /// The depth of the outermost routine.
    #[serde(default = "one")]
    pub first_depth: u32,
    #[serde(default)]
    pub globals: Globals,
    #[serde(default)]
    pub words: Words,
}

/// The default of a field, which serde takes from a function.
fn one() -> u32 {
    1
}

/// What a textbook calls the links and the registers.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case", deny_unknown_fields)]
pub struct Words {
    pub static_link: String,
    pub dynamic_link: String,
    pub return_address: String,
    pub frame_pointer: String,
    pub stack_pointer: String,
    pub instruction_pointer: String,
}

impl Default for Words {
    fn default() -> Self {
        Self {
            static_link: "static link".into(),
            dynamic_link: "dynamic link".into(),
            return_address: "return address".into(),
            frame_pointer: "FP".into(),
            stack_pointer: "SP".into(),
            instruction_pointer: "IP".into(),
        }
    }
}

impl Words {
    fn has_empty(&self) -> bool {
        let all = [
            &self.static_link,
            &self.dynamic_link,
            &self.return_address,
            &self.frame_pointer,
            &self.stack_pointer,
            &self.instruction_pointer,
        ];
        all.iter().any(|word| word.trim().is_empty())
    }
}

impl Convention {
    /// The outermost depth can have no higher number.
    pub(super) const MAX_FIRST_DEPTH: u32 = 1000;
    const MAX_CELL_SIZE: u32 = 64;

    /// Each has a file in `templates/conventions/`. The first is the default.
    pub const BUILT_IN: &[&str] =
        &["dragon", "sebesta", "bansal", "x86", "pm0", "wirth", "fortran"];

    /// Whether the value of the setting is the path of a lecturer's own file.
    pub fn is_file(setting: &str) -> bool {
        setting.to_ascii_lowercase().ends_with(".toml")
    }

    /// Reads a convention from the TOML `text` of the file `file`.
    pub fn parse(file: &str, text: &str) -> Result<Self, Diagnostic> {
        let faulty = |cause: &str| {
            Diagnostic::error(format!("{file} is not a convention that can be used"))
                .note(cause.trim_end())
                .hint("`framewise templates DIR` writes the built-in conventions, to start from")
        };

        let mut convention: Self =
            toml::from_str(text).map_err(|error| faulty(&error.to_string()))?;
        convention.add_optional_sections();
        convention.validate().map_err(|cause| faulty(&cause))?;
        Ok(convention)
    }

    /// Gives their default places to the sections that only some programs or disciplines need.
    fn add_optional_sections(&mut self) {
        self.add_if_missing(Section::Result, self.position(Section::Parameters));
        self.add_if_missing(Section::SavedRegisters, self.after(Section::Parameters));
        self.add_if_missing(Section::SavedDisplay, self.after(Section::Locals));
        self.add_if_missing(Section::SavedBindings, self.after(Section::SavedDisplay));
        self.add_if_missing(Section::CopyBackAddresses, self.after(Section::SavedBindings));
        self.add_if_missing(Section::Temporaries, self.after(Section::CopyBackAddresses));
    }

    fn add_if_missing(&mut self, section: Section, position: usize) {
        if !self.fields.contains(&section) {
            self.fields.insert(position, section);
        }
    }

    /// The position that follows `section`, or the end if a faulty file lacks it.
    fn after(&self, section: Section) -> usize {
        (self.position(section) + 1).min(self.fields.len())
    }

    /// Checks that a compiler can follow this convention. The error says why not.
    pub fn validate(&self) -> Result<(), String> {
        self.validate_fields()?;

        if !self.fits_machine() {
            return Err(format!(
                "the instructions of {} fix its frame, so only `words`, `oldest-frame` and \
                 `first-depth` can differ",
                self.machine.name()
            ));
        }
        if self.first_depth > Self::MAX_FIRST_DEPTH {
            return Err(format!("`first-depth` must be {} or less", Self::MAX_FIRST_DEPTH));
        }
        if !(1..=Self::MAX_CELL_SIZE).contains(&self.cell_size) {
            return Err(format!("`cell-size` must be from 1 to {}", Self::MAX_CELL_SIZE));
        }
        if self.words.has_empty() {
            return Err("none of `words` may be empty".into());
        }
        Ok(())
    }

    /// Checks the order of the sections, and the place of the frame pointer among them.
    fn validate_fields(&self) -> Result<(), String> {
        for section in Section::ALL {
            if self.fields.iter().filter(|field| *field == section).count() != 1 {
                return Err(format!("`fields` must list \"{}\" once", section.name()));
            }
        }

        // The caller does not fill in the result, but it knows its size.
        let callers = self.callers_sections();
        let too_early = callers
            .iter()
            .find(|&&section| !section.is_filled_by_caller() && section != Section::Result);
        if let Some(section) = too_early {
            return Err(format!(
                "`fields` must list \"{}\" after all that the caller fills in, since a caller \
                 does not always know its size",
                section.name()
            ));
        }

        if self.position(self.frame_pointer) > callers.len() {
            let cause = "`frame-pointer` must be a field that the caller fills in, \
                         or the first field after those";
            return Err(cause.into());
        }
        Ok(())
    }

    /// Whether the frame is the one that the machine's instructions build.
    fn fits_machine(&self) -> bool {
        use Section::{DynamicLink, ReturnAddress, StaticLink};
        let links: &[Section] = match self.machine {
            Machine::Abstract => return true,
            Machine::Pm0 => &[Section::Result, StaticLink, DynamicLink, ReturnAddress],
            Machine::Wirth => &[StaticLink, DynamicLink, ReturnAddress],
        };

        self.fields.starts_with(links)
            && self.frame_pointer == links[0]
            && self.stack_pointer == StackPointer::LastUsed
            && self.growth == Growth::Rising
            && self.cell_size == 1
            && self.globals == Globals::Frame
    }

    /// Where `section` stands in the order of pushing. Only a convention that is not yet validated
    /// can lack it, and its place is then the end.
    pub fn position(&self, section: Section) -> usize {
        self.fields.iter().position(|field| *field == section).unwrap_or(self.fields.len())
    }

    /// The sections that the caller makes room for; the callee makes room for the rest.
    pub fn callers_sections(&self) -> &[Section] {
        match self.fields.iter().rposition(|field| field.is_filled_by_caller()) {
            Some(last) => &self.fields[..=last],
            None => &[],
        }
    }
}
