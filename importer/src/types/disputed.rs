//! Types that gcc and clang lay out differently. Nothing tells which of them built the library, so neither is trusted.
//!
//! clang pads an `_Atomic` struct to a size that is a power of two, and aligns it to that. gcc leaves it as it is.

use super::TypeReader;
use crate::clang::{CType, Cursor, TypeKind};

impl<'u> TypeReader<'_, 'u> {
    /// Whether `ty` is such a type, or holds one.
    pub fn is_disputed(&mut self, ty: CType<'u>) -> bool {
        let ty = ty.canonical();
        let is_disputed = match ty.kind() {
            TypeKind::Atomic => ty.size() != ty.atomic_value().size() || self.is_disputed(ty.atomic_value()),
            TypeKind::Record if ty.size().is_some() => {
                let record = self.record(ty.declaration());
                self.catalog.record_notes[record.0].is_disputed
            }
            _ => ty.is_array() && self.is_disputed(ty.element()),
        };
        self.catalog.has_disputed_types |= is_disputed;
        is_disputed
    }

    /// Whether code or a declaration may depend on such a layout: by a member, a size or a pointer's step.
    pub fn depends_on_disputed(&mut self, root: Cursor<'u>) -> bool {
        let mut pending = if self.catalog.has_disputed_types { vec![(root, false)] } else { Vec::new() };
        while let Some((cursor, is_in_expression)) = pending.pop() {
            let (ty, is_in_expression) = (cursor.ty(), is_in_expression || cursor.is_expression());
            if is_in_expression && (self.is_disputed(ty) || ty.referent().is_some_and(|it| self.is_disputed(it))) {
                return true;
            }
            pending.extend(cursor.children().into_iter().map(|child| (child, is_in_expression)));
        }
        false
    }
}
