//! Lays out structs and unions.

use super::TypeReader;
use crate::catalog::{Catalog, RecordNotes};
use crate::clang::{CType, Cursor, CursorKind, TypeKind};
use crate::headers::comments::Comment;
use crate::headers::storage_order;
use crate::limits::{DECLARATION_LENGTH, NESTED_FIELDS};
use crate::model::*;
use crate::text;

/// Unnamed records inside each other can double their paths at each level.
const MOST_PATHS: usize = 20_000;

struct Layout {
    record: Record,
    notes: RecordNotes,
    /// From `scalar_storage_order`, else the target's.
    order: ByteOrder,
    doc: Comment,
}

impl<'u> TypeReader<'_, 'u> {
    /// The record of a complete struct or union.
    pub fn record(&mut self, declaration: Cursor<'u>) -> RecordId {
        if let Some(&id) = self.records.get(&declaration.identity()) {
            return id;
        }
        let definition = declaration.definition().unwrap_or(declaration);
        let c_type = Some(definition.ty().spelling()).filter(|it| !it.contains('(') && !definition.is_local());
        let known = c_type.as_ref().and_then(|c_type| self.catalog.named_records.get(c_type)).copied();
        let id = known.unwrap_or_else(|| {
            let Layout { record, notes, .. } = self.lay_out(definition, c_type.clone().unwrap_or_default(), None);
            self.catalog.add_record(record, notes)
        });
        self.catalog.named_records.extend(c_type.map(|c_type| (c_type, id)));
        self.records.insert(declaration.identity(), id);
        id
    }

    /// A second record for a typedef that gives a struct another alignment or storage order.
    pub fn record_variant(&mut self, typedef: Cursor<'u>) -> RecordId {
        let declaration = typedef.ty().canonical().declaration();
        let definition = declaration.definition().unwrap_or(declaration);
        let mut layout = self.lay_out(definition, typedef.spelling(), storage_order::attribute(typedef));
        layout.record.align = typedef.ty().align().unwrap_or(layout.record.align);
        self.catalog.add_record(layout.record, layout.notes)
    }

    fn lay_out(&mut self, definition: Cursor<'u>, c_type: String, order: Option<ByteOrder>) -> Layout {
        let ty = definition.ty();
        let draft = self.tag_drafts.get(&definition.identity()).map(|&id| &self.catalog[id]);
        let name = draft.map(|draft| draft.name.as_str()).unwrap_or_default();
        let order = order.or_else(|| storage_order::attribute(definition));
        let mut layout = Layout {
            record: Record {
                c_type,
                is_union: definition.kind() == CursorKind::UnionDecl,
                size: ty.size().unwrap_or(0),
                align: ty.align().unwrap_or(1),
                member_align: definition.member_alignment(),
                ..Record::default()
            },
            notes: RecordNotes::default(),
            order: order.or_else(|| self.texts?.pragma_order(definition)).unwrap_or(self.catalog.target.order),
            doc: self.texts.map(|texts| texts.doc(definition, name)).unwrap_or_default(),
        };
        let fields = ty.fields();
        layout.notes.dispute = self.dispute_in(definition, &fields);
        for field in &fields {
            self.catalog.has_wide_bit_fields |= field.bit_width().is_some_and(|width| width > 32);
            let inner = if let Type::Record(id) = self.object_type(field.ty()) {
                self.catalog.record_notes[id.0].nested_fields
            } else {
                0
            };
            layout.notes.nested_fields = layout.notes.nested_fields.saturating_add(inner).saturating_add(1);
        }
        if layout.notes.nested_fields <= NESTED_FIELDS {
            layout.record.fields.reserve_exact(fields.len());
            layout.notes.pointers.reserve_exact(fields.len());
            fields.into_iter().for_each(|field| self.add_field(&mut layout, field));
        }
        layout
    }

    fn add_field(&mut self, layout: &mut Layout, cursor: Cursor<'u>) {
        let (name, declared, bit_offset) = (cursor.spelling(), cursor.ty(), cursor.bit_offset());
        let (ty, own_bits) = self.bit_precise_integer(declared).unzip();
        let ty = ty.unwrap_or_else(|| self.object_type(declared));
        let is_bit_precise = own_bits.is_some() && cursor.bit_width().is_none();
        let bits = cursor.bit_width().or(own_bits).map(|width| Bits { offset: bit_offset, width });
        if !text::is_identifier(&name) {
            match ty {
                Type::Record(inner) => layout.absorb(self.catalog, inner, bit_offset / 8, None),
                // When it passes a union, gcc counts even a bit-field of no width as an integer.
                _ if layout.record.is_union => {
                    layout.record.unnamed_bits.extend(bits.map(|bits| Bits { width: bits.width.max(1), ..bits }));
                }
                _ => layout.record.unnamed_bits.extend(bits.filter(|bits| bits.width > 0)),
            }
            return;
        }
        // gcc does not count pointers among the scalars whose order it reverses.
        let c_order = if ty.is_pointer() { self.catalog.target.order } else { layout.order };
        let comment = self.texts.map(|texts| texts.member_comment(cursor, &name, &layout.doc)).unwrap_or_default();
        let field = Field {
            path: name.clone(),
            c_path: name.clone(),
            clashes: false,
            is_alias: false,
            is_bit_precise,
            is_flexible: declared.canonical().kind() == TypeKind::IncompleteArray,
            declaration: text::one_line(&cursor.declaration(), DECLARATION_LENGTH),
            comment: comment.summary,
            whole_comment: comment.whole,
            offset: bit_offset / 8,
            order: storage_order::of_type(declared).filter(|_| bits.is_none()).unwrap_or(c_order),
            is_const: declared.is_const(),
            is_volatile: declared.is_volatile(),
            pointee: self.pointee(declared, &ty),
            nature: self.nature(declared),
            c_order,
            bits,
            ty,
        };
        self.add_needs(declared, &mut layout.notes.needs);
        layout.notes.pointers.push(self.unnamed_pointer(declared, Some(cursor)));
        layout.record.fields.push(field);
        if let Some((inner, subscripts)) = self.unnamed_record(declared) {
            layout.absorb(self.catalog, inner, bit_offset / 8, Some((&name, &format!("{name}{subscripts}"))));
        }
    }

    fn nature(&self, declared: CType<'u>) -> Nature {
        let ty = declared.canonical();
        match ty.kind() {
            _ if ty.is_array() => self.nature(ty.element()),
            _ if ty.is_plain_char() => Nature::Char,
            TypeKind::Pointer if ty.referent().is_some_and(CType::is_plain_char) => Nature::String,
            TypeKind::Enum => {
                self.tag_drafts.get(&ty.declaration().identity()).map_or(Nature::Plain, |&id| Nature::Enum(id))
            }
            _ => Nature::Plain,
        }
    }

    /// The integer that holds a `_BitInt` of at most 64 bits, and its width. It is then read and written as a bit-field,
    /// so this serves only where the value comes first and the ABI lets the other bits be anything.
    fn bit_precise_integer(&self, ty: CType<'u>) -> Option<(Type, u32)> {
        let (width, signed) = ty.bit_precise().filter(|&(width, _)| width <= 64)?;
        let architecture = self.catalog.target.triple.split('-').next()?;
        let is_known = ["x86_64", "i386", "i586", "i686", "aarch64"].contains(&architecture);
        is_known.then_some((Type::Int { size: ty.size()? as u8, signed }, width))
    }

    /// The record with no name that `ty` is, or is an array of, with the subscripts of its first element.
    fn unnamed_record(&mut self, ty: CType<'u>) -> Option<(RecordId, String)> {
        if ty.is_array() {
            return self.unnamed_record(ty.canonical().element()).map(|(id, subscripts)| (id, subscripts + "[0]"));
        }
        let Type::Record(id) = self.object_type(ty) else { return None };
        let draft = self.tag_drafts.get(&ty.canonical().declaration().identity());
        (self.catalog.records[id.0].c_type.is_empty() && draft.is_none()).then(|| (id, String::new()))
    }
}

impl Layout {
    /// Takes in the fields of an anonymous member, or those of an unnamed record under its field's paths.
    fn absorb(&mut self, catalog: &Catalog, inner: RecordId, offset: u64, paths: Option<(&str, &str)>) {
        let (record, notes) = (&catalog.records[inner.0], &catalog.record_notes[inner.0]);
        if paths.is_some() && self.record.fields.len() > MOST_PATHS {
            return;
        }
        for field in &record.fields {
            let mut field = field.moved_by(offset);
            if let Some((path, c_path)) = paths {
                field.path = format!("{path}.{}", field.path);
                field.c_path = format!("{c_path}.{}", field.c_path);
                field.is_alias = true;
            }
            self.record.fields.push(field);
        }
        if paths.is_none() {
            self.record.unnamed_bits.extend(record.unnamed_bits.iter().map(|bits| bits.moved_by(offset)));
        }
        self.notes.needs.extend(&notes.needs);
        self.notes.pointers.extend(notes.pointers.iter().cloned());
    }
}

impl Field {
    /// The field as seen from a record that holds its own at `offset`.
    pub(crate) fn moved_by(&self, offset: u64) -> Self {
        Self { offset: self.offset + offset, bits: self.bits.map(|bits| bits.moved_by(offset)), ..self.clone() }
    }
}

impl Bits {
    fn moved_by(self, bytes: u64) -> Self {
        Self { offset: self.offset + 8 * bytes, ..self }
    }
}
