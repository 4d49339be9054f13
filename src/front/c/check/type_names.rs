//! Types as C writes them, for figures and messages.

use super::types::{Kind, Length, Signature, Type, Types};

/// A longer name is cut short. One that is built from others could double at each step.
const MAX_NAME_BYTES: usize = 200;

impl Types {
    /// The type as a cast would write it.
    pub fn name(&self, ty: Type) -> String {
        self.declare(ty, String::new())
    }

    /// A declaration of `declarator` with the type `ty`, as in `int (*)[3]`.
    fn declare(&self, ty: Type, declarator: String) -> String {
        if declarator.len() > MAX_NAME_BYTES {
            return "…".into();
        }

        // Brackets bind more tightly than a star.
        let grouped = || {
            if declarator.starts_with(['*', '&']) {
                format!("({declarator})")
            } else {
                declarator.clone()
            }
        };
        let base = match self.kind(ty) {
            Kind::Pointer(target) => return self.declare(*target, format!("*{declarator}")),
            Kind::Array(element, Length::Fixed(length)) => {
                return self.declare(*element, format!("{}[{length}]", grouped()));
            }
            Kind::Array(element, _) => return self.declare(*element, format!("{}[]", grouped())),
            Kind::Function(signature) => {
                let parameters = self.parameter_names(signature);
                return self.declare(signature.result, format!("{}({parameters})", grouped()));
            }
            Kind::Reference(referent) => return self.declare(*referent, format!("&{declarator}")),
            Kind::String => "string",
            Kind::Exception(class) => class,
            Kind::Error => "unknown",
            Kind::Void => "void",
            Kind::Integer(integer) => integer.name(),
            Kind::Real(real) => real.name(),
            Kind::Enumeration(index) => &self.enumerations[*index].name,
            Kind::Record(index) => &self.records[*index].name,
        };

        let qualifier = if ty.is_const { "const " } else { "" };
        let space = if declarator.is_empty() || declarator.starts_with('[') { "" } else { " " };
        format!("{qualifier}{base}{space}{declarator}")
    }

    fn parameter_names(&self, signature: &Signature) -> String {
        /// The parameters of a type that is nested more deeply than this are left out.
        const MAX_HEIGHT: u32 = 6;

        let Some(parameters) = &signature.parameters else { return String::new() };
        let name =
            |&ty: &Type| if self.height(ty) > MAX_HEIGHT { "…".into() } else { self.name(ty) };
        let mut names: Vec<String> = parameters.iter().take(16).map(name).collect();
        if signature.is_variadic || names.len() < parameters.len() {
            names.push("...".into());
        }

        if names.is_empty() { "void".into() } else { names.join(", ") }
    }
}
