//! Gathers what a unit's heading and specifications say of each name.
//!
//! A name may get its type in one statement, its dimensions in another and its COMMON block in a
//! third. So no variable is made until all of them have been read.

use std::collections::HashMap;

use super::names::{Symbol, alphabet_index};
use super::types::type_id;
use super::{Checked, Checker, fail};
use crate::front::common::Name;
use crate::front::fortran::tree::{
    Declarator, Dimension, Heading, LetterRange, NamedConstant, Specification,
};
use crate::trace::{Meaning, Role, RoutineKind, TypeId};

const MAX_DIMENSIONS: usize = 7;

/// What is said of one name.
pub struct Attributes<'t> {
    /// Its first mention.
    pub name: &'t Name,
    /// The type that it is declared to have, if any.
    pub ty: Option<TypeId>,
    /// A scalar has none.
    pub dimensions: &'t [Dimension],
    pub role: Role,
    pub is_in_common: bool,
}

/// The attributes of each name that has been mentioned so far.
#[derive(Default)]
struct AttributeTable<'t> {
    /// In the order of first mention.
    all: Vec<Attributes<'t>>,
    /// The place of each name in `all`, by that name in lower case.
    indexes: HashMap<String, usize>,
}

impl<'t> AttributeTable<'t> {
    /// The attributes of a name. At its first mention, they are those of a plain local variable.
    fn mention(&mut self, name: &'t Name) -> &mut Attributes<'t> {
        let next_index = self.all.len();
        let index = *self.indexes.entry(name.text.to_lowercase()).or_insert(next_index);

        if index == next_index {
            self.all.push(Attributes {
                name,
                ty: None,
                dimensions: &[],
                role: Role::Local,
                is_in_common: false,
            });
        }
        &mut self.all[index]
    }

    /// Takes the parameters, and the variable that holds a function's result.
    fn add_heading(&mut self, heading: &'t Heading) -> Checked<()> {
        for parameter in &heading.parameters {
            self.set_role(parameter, Role::Parameter)?;
        }

        if heading.kind == RoutineKind::Function {
            self.set_role(&heading.name, Role::Result)?;
            self.mention(&heading.name).ty = heading.result.map(type_id);
        }
        Ok(())
    }

    fn set_role(&mut self, name: &'t Name, role: Role) -> Checked<()> {
        let attributes = self.mention(name);
        if attributes.role != Role::Local {
            let message = format!("{} stands twice in this heading", name.text);
            return fail(name.span, message, "rename one");
        }

        attributes.role = role;
        Ok(())
    }

    fn set_type(&mut self, name: &'t Name, ty: TypeId) -> Checked<()> {
        let attributes = self.mention(name);
        if attributes.ty.is_some() {
            return fail(name.span, format!("{} has a type already", name.text), "declare it once");
        }

        attributes.ty = Some(ty);
        Ok(())
    }

    fn set_in_common(&mut self, name: &'t Name) -> Checked<()> {
        let attributes = self.mention(name);
        if attributes.is_in_common || attributes.role != Role::Local {
            let hint = "only a local variable can be in COMMON, and only once";
            return fail(name.span, format!("{} has its place already", name.text), hint);
        }

        attributes.is_in_common = true;
        Ok(())
    }
}

impl<'t> Checker<'t> {
    /// The attributes of each name of the current unit, in the order of first mention. PARAMETER
    /// and IMPLICIT statements take effect on the way.
    pub(super) fn gather_attributes(&mut self) -> Checked<Vec<Attributes<'t>>> {
        let unit = self.unit();
        let mut table = AttributeTable::default();

        table.add_heading(&unit.heading)?;
        for specification in &unit.specifications {
            self.specification(specification, &mut table)?;
        }
        Ok(table.all)
    }

    /// Adds to `table` what one declaration says of the names in it. A name may get its type, its
    /// dimensions and its COMMON block from different statements, so no variable is made yet.
    fn specification(
        &mut self,
        specification: &'t Specification,
        table: &mut AttributeTable<'t>,
    ) -> Checked<()> {
        match specification {
            Specification::Typed(ty, declarators) => {
                for declarator in declarators {
                    self.note_dimensions(declarator, table)?;
                    table.set_type(&declarator.name, type_id(*ty))?;
                }
            }
            Specification::Dimension(declarators) => {
                for declarator in declarators {
                    self.note_dimensions(declarator, table)?;
                }
            }
            Specification::Common(lists) => {
                for member in lists.iter().flat_map(|list| &list.members) {
                    self.note_dimensions(member, table)?;
                    table.set_in_common(&member.name)?;
                }
            }
            // PARAMETER names constants. They are defined at once, since later ones may use them.
            Specification::Parameter(constants) => {
                for constant in constants {
                    let declared_type = table.mention(&constant.name).ty;
                    self.define_constant(constant, declared_type)?;
                }
            }
            // A name with no declared type gets the one that `implicit_types` has for its first
            // letter.
            Specification::ImplicitNone => self.scope_mut().implicit_types.fill(None),
            Specification::Implicit(ty, ranges) => {
                for range in ranges {
                    self.set_implicit_type(range, type_id(*ty))?;
                }
            }

            // These two take effect once the variables are made. Here they only mention names.
            Specification::Save(names) => {
                // A SAVE with no names is for every variable of the unit.
                self.scope_mut().saves_all |= names.is_empty();
                for name in names {
                    table.mention(name);
                }
            }
            Specification::Data(sets) => {
                for name in sets.iter().flat_map(|set| &set.names) {
                    table.mention(name);
                }
            }

            // EXTERNAL and INTRINSIC say nothing that a call does not.
            Specification::Routines => {}
        }
        Ok(())
    }

    /// Mentions a name, and notes any dimensions that it is given.
    fn note_dimensions(
        &self,
        declarator: &'t Declarator,
        table: &mut AttributeTable<'t>,
    ) -> Checked<()> {
        let Declarator { name, dimensions } = declarator;
        let attributes = table.mention(name);
        if dimensions.is_empty() {
            return Ok(());
        }

        if dimensions.len() > MAX_DIMENSIONS {
            let message = format!("an array has at most {MAX_DIMENSIONS} dimensions");
            return fail(name.span, message, "use fewer");
        }

        // Dimensions may be given again, if they are written alike.
        let earlier = self.dimension_texts(attributes.dimensions);
        if !earlier.is_empty() && earlier != self.dimension_texts(dimensions) {
            let message = format!("{} has other dimensions already", name.text);
            return fail(name.span, message, "give them once");
        }

        attributes.dimensions = dimensions;
        Ok(())
    }

    fn define_constant(
        &mut self,
        constant: &NamedConstant,
        declared_type: Option<TypeId>,
    ) -> Checked<()> {
        let ty = match declared_type {
            Some(ty) => ty,
            None => self.implicit_type(&constant.name)?,
        };
        let value = self.constant(&constant.value, ty)?;

        self.record_declaration(&constant.name, Meaning::Constant { value });
        self.bind(&constant.name, Symbol::Constant(value, ty));
        Ok(())
    }

    fn set_implicit_type(&mut self, range: &LetterRange, ty: TypeId) -> Checked<()> {
        let first = letter_index(&range.first)?;
        let last = letter_index(&range.last)?;

        // A range that runs backward has just its last letter.
        self.scope_mut().implicit_types[first.min(last)..=last].fill(Some(ty));
        Ok(())
    }
}

/// The place in the alphabet of a name, which must be a single letter.
fn letter_index(name: &Name) -> Checked<usize> {
    match name.text.to_ascii_lowercase().as_bytes() {
        &[letter @ b'a'..=b'z'] => Ok(alphabet_index(letter)),
        _ => fail(name.span, "IMPLICIT takes single letters", "write IMPLICIT INTEGER (A-Z)"),
    }
}
