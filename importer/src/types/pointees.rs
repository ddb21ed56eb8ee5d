//! What pointers point to.

use std::sync::Arc;

use super::TypeReader;
use crate::clang::{CType, Cursor, TypeKind};
use crate::model::{Pointee, PointeeKind, Type};

impl<'u> TypeReader<'_, 'u> {
    /// What `declared` points to, if `ty`, which is what it is read as, is a pointer to data.
    pub fn pointee(&mut self, declared: CType<'u>, ty: &Type) -> Option<Arc<Pointee>> {
        let pointer = (*ty == Type::Pointer).then(|| declared.canonical())?;
        if let Some(known) = self.pointees.get(&pointer.identity()) {
            return Some(Arc::clone(known));
        }
        let target = pointer.referent()?;
        // clang keeps the qualifiers of an array's elements on the array.
        let qualified = if pointer.is_array() { pointer } else { target };
        let pointee = self.new_pointee(target, qualified);
        self.pointees.insert(pointer.identity(), Arc::clone(&pointee));
        Some(pointee)
    }

    /// Adds a typedef of a struct or union to [`Catalog::record_typedefs`](crate::catalog::Catalog::record_typedefs).
    pub fn note_record_typedef(&mut self, name: &str, typedef: Cursor<'u>) {
        let record = typedef.ty().canonical();
        if typedef.has_attributes() || record.is_in_segment() {
            self.catalog.record_typedefs.remove(name);
        } else {
            let pointee = self.new_pointee(record, record);
            self.catalog.record_typedefs.insert(name.into(), pointee);
        }
    }

    fn new_pointee(&mut self, target: CType<'u>, qualified: CType<'u>) -> Arc<Pointee> {
        let (is_const, is_volatile) = (qualified.is_const(), qualified.is_volatile());
        Arc::new(Pointee { kind: self.pointee_kind(target), is_const, is_volatile })
    }

    fn pointee_kind(&mut self, target: CType<'u>) -> PointeeKind {
        match target.kind() {
            TypeKind::Void => PointeeKind::Void,
            // It is only named: it may be incomplete, or be the record that holds the pointer.
            TypeKind::Record => {
                PointeeKind::Record(Some(target.declaration().ty().spelling()).filter(|name| !name.contains('(')))
            }
            TypeKind::Atomic => self.pointee_kind(target.atomic_value()),
            _ if target.is_plain_char() => PointeeKind::Char,
            _ if target.is_array() => PointeeKind::Other,
            _ => match self.object_type(target) {
                Type::Pointer => self.pointee(target, &Type::Pointer).map_or(PointeeKind::Other, PointeeKind::Pointer),
                ty if ty.is_scalar() => PointeeKind::Scalar(ty),
                _ => PointeeKind::Other,
            },
        }
    }
}
