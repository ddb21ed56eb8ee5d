//! What a word takes and gives, and its stack comment.

use std::borrow::Cow;
use std::fmt::{self, Display};

use forthbind_common::signature::Scalar;
use forthbind_importer::model::{Signature, Type};

use crate::signature::type_of;
use crate::text::plain_name;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StackKind {
    Cell,
    /// Two cells, the high one on top.
    DoubleCell,
    Float,
    /// Two floats, the imaginary part on top.
    Complex,
    /// However many items a signature asks for.
    Several,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct StackItem {
    pub name: Cow<'static, str>,
    pub kind: StackKind,
}

impl StackItem {
    pub(crate) const fn new(name: &'static str, kind: StackKind) -> Self {
        Self { name: Cow::Borrowed(name), kind }
    }

    /// A value of a C type; none for `void`. Without a name, the type gives one.
    fn of(name: &str, ty: &Type) -> Option<Self> {
        let (usual, kind) = match ty {
            Type::Void => return None,
            Type::Bool => ("0|1", StackKind::Cell),
            Type::Int { size: 16, signed } => (if *signed { "d" } else { "ud" }, StackKind::DoubleCell),
            Type::Int { signed, .. } => (if *signed { "n" } else { "u" }, StackKind::Cell),
            Type::Float(_) => ("r", StackKind::Float),
            Type::Complex(_) => ("r", StackKind::Complex),
            Type::FunctionPointer => ("fnptr", StackKind::Cell),
            _ => ("addr", StackKind::Cell),
        };
        let name = name.trim_start_matches('_');
        Some(Self { name: if name.is_empty() { usual.into() } else { plain_name(name).into() }, kind })
    }

    fn is_on_float_stack(&self) -> bool {
        matches!(self.kind, StackKind::Float | StackKind::Complex)
    }
}

/// The items of both stacks in C's order, in which the last of each stack is its top.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Effect {
    pub before: Vec<StackItem>,
    pub after: Vec<StackItem>,
}

impl Effect {
    /// That of a call, with `extra` arguments past the fixed ones.
    pub(crate) fn of(signature: &Signature, extra: &[Scalar]) -> Self {
        let mut effect = Self { before: Vec::with_capacity(signature.params.len()), after: Vec::new() };
        effect.before.extend(signature.params.iter().filter_map(|param| StackItem::of(&param.name, &param.ty)));
        effect.before.extend(extra.iter().filter_map(|&scalar| StackItem::of("", &type_of(scalar))));
        if matches!(signature.result, Type::Record(_)) {
            effect.before.push(StackItem::new("buf", StackKind::Cell));
            effect.after.push(StackItem::new("buf", StackKind::Cell));
            return effect;
        }
        effect.giving(&signature.result)
    }

    /// One on cells alone, by their names.
    pub(crate) fn on_cells(before: &[&'static str], after: &[&'static str]) -> Self {
        let cells = |names: &[&'static str]| names.iter().map(|name| StackItem::new(name, StackKind::Cell)).collect();
        Self { before: cells(before), after: cells(after) }
    }

    /// Without a name, the type gives one.
    pub(crate) fn taking(mut self, name: &str, ty: &Type) -> Self {
        self.before.extend(StackItem::of(name, ty));
        self
    }

    pub(crate) fn giving(mut self, ty: &Type) -> Self {
        self.after.extend(StackItem::of("", ty));
        self
    }

    /// How many cells and how many floats it takes, unless that depends on a signature.
    pub fn taken(&self) -> Option<(usize, usize)> {
        count(&self.before)
    }

    /// How many cells and how many floats it gives, unless that depends on a signature.
    pub fn given(&self) -> Option<(usize, usize)> {
        count(&self.after)
    }

    /// Adds its stack comment to a line.
    pub(crate) fn write_to(&self, line: &mut String) {
        let uses_stack = |floats| self.before.iter().chain(&self.after).any(|item| item.is_on_float_stack() == floats);
        if !uses_stack(true) {
            return self.write_stack(false, line);
        }
        if uses_stack(false) {
            self.write_stack(false, line);
            line.push(' ');
        }
        self.write_stack(true, line);
    }

    fn write_stack(&self, floats: bool, line: &mut String) {
        let write_side = |items: &[StackItem], line: &mut String| {
            for item in items.iter().filter(|item| item.is_on_float_stack() == floats) {
                line.push_str(&item.name);
                if item.kind == StackKind::Complex {
                    line.extend([".re ", &item.name, ".im"]);
                }
                line.push(' ');
            }
        };
        line.push_str(if floats { "( F: " } else { "( " });
        write_side(&self.before, line);
        line.push_str("-- ");
        write_side(&self.after, line);
        line.push(')');
    }
}

fn count(items: &[StackItem]) -> Option<(usize, usize)> {
    items.iter().try_fold((0, 0), |(cells, floats), item| match item.kind {
        StackKind::Cell => Some((cells + 1, floats)),
        StackKind::DoubleCell => Some((cells + 2, floats)),
        StackKind::Float => Some((cells, floats + 1)),
        StackKind::Complex => Some((cells, floats + 2)),
        StackKind::Several => None,
    })
}

impl Display for Effect {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut comment = String::new();
        self.write_to(&mut comment);
        out.write_str(&comment)
    }
}

#[cfg(test)]
mod tests {
    use forthbind_importer::model::FloatKind;

    use super::*;

    const DOUBLE: Type = Type::Float(FloatKind::Double);

    #[test]
    fn a_stack_is_shown_only_if_it_is_used() {
        assert_eq!(Effect::default().giving(&Type::Void).to_string(), "( -- )");
        assert_eq!(Effect::default().taking("__x", &DOUBLE).giving(&DOUBLE).to_string(), "( F: x -- r )");
        assert_eq!(Effect::default().taking("", &DOUBLE).giving(&Type::INT).to_string(), "( -- n ) ( F: r -- )");
    }

    #[test]
    fn wide_and_complex_values_count_twice() {
        let wide = Type::Int { size: 16, signed: false };
        let effect = Effect::default().taking("", &wide).taking("z", &Type::Complex(FloatKind::Single));
        assert_eq!(effect.to_string(), "( ud -- ) ( F: z.re z.im -- )");
        assert_eq!((effect.taken(), effect.given()), (Some((2, 2)), Some((0, 0))));
    }
}
