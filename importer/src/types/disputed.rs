//! Types that gcc and clang lay out differently. Nothing tells which of them built the library, so neither is trusted.
//!
//! | In the header | clang | gcc |
//! |---|---|---|
//! | an `_Atomic` struct whose size is no power of two | pads it to one | leaves it |
//! | an array of `_Atomic` structs or complex numbers | aligns it as one of them | aligns it as if they were plain |
//! | `packed` or `aligned` on an earlier declaration of a tag, or before an anonymous member | obeys | ignores it |
//! | a member of an enum that is `aligned` | obeys | ignores it |
//! | a bit-field that is aligned beyond its type, by a typedef or under `#pragma pack` | goes on in the same unit | starts another |
//! | `ms_struct` with bit-fields, in a union or with `packed` | follows MSVC in part | follows it in another part |

use super::TypeReader;
use crate::clang::{CType, Cursor, CursorKind, TypeKind};

/// What the compilers differ on, as it ends a sentence.
pub type Dispute = &'static str;

const LAYOUT_ATTRIBUTES: [CursorKind; 2] = [CursorKind::PackedAttr, CursorKind::AlignedAttr];

impl<'u> TypeReader<'_, 'u> {
    /// The dispute over `ty`, or over a type that it holds.
    pub fn dispute_over(&mut self, ty: CType<'u>) -> Option<Dispute> {
        let ty = ty.canonical();
        let is_atomic = |ty: CType| ty.kind() == TypeKind::Atomic;
        let dispute = match ty.kind() {
            TypeKind::Atomic if ty.size() != ty.atomic_value().size() => {
                Some("an _Atomic struct whose size is no power of two")
            }
            TypeKind::Atomic => self.dispute_over(ty.atomic_value()),
            TypeKind::Record if ty.size().is_some() => {
                let record = self.record(ty.declaration());
                self.catalog.record_notes[record.0].dispute
            }
            TypeKind::Enum => ty.declaration().definition().and_then(inherited_attribute),
            _ if ty.is_array() => self.dispute_over(ty.element()).or_else(|| {
                let is_realigned = is_atomic(ty.element()) && {
                    let plain = ty.element().atomic_value().canonical();
                    matches!(plain.kind(), TypeKind::Record | TypeKind::Complex) && plain.align() != ty.align()
                };
                is_realigned.then_some("an array of _Atomic structs or complex numbers")
            }),
            _ => None,
        };
        self.catalog.has_disputed_types |= dispute.is_some();
        dispute
    }

    /// The dispute over a record that is being laid out.
    pub(super) fn dispute_in(&mut self, definition: Cursor<'u>, fields: &[Cursor<'u>]) -> Option<Dispute> {
        let of_field = |&field: &Cursor<'u>| {
            let held = self.dispute_over(field.ty()).or_else(|| self.dispute_under(field));
            held.or_else(|| placement_of(field, definition))
        };
        let dispute = fields.iter().find_map(of_field);
        let dispute =
            dispute.or_else(|| inherited_attribute(definition)).or_else(|| microsoft_bits(definition, fields));
        self.catalog.has_disputed_types |= dispute.is_some();
        dispute
    }

    /// The dispute that code or a declaration may depend on: by a member, a size or a pointer's step.
    pub fn dispute_under(&mut self, root: Cursor<'u>) -> Option<Dispute> {
        let mut pending = if self.catalog.has_disputed_types { vec![(root, false)] } else { Vec::new() };
        while let Some((cursor, is_in_expression)) = pending.pop() {
            let (ty, is_in_expression) = (cursor.ty(), is_in_expression || cursor.is_expression());
            if is_in_expression
                && let Some(dispute) = self.dispute_over(ty).or_else(|| self.dispute_over(ty.referent()?))
            {
                return Some(dispute);
            }
            pending.extend(cursor.children().into_iter().map(|child| (child, is_in_expression)));
        }
        None
    }
}

fn inherited_attribute(definition: Cursor) -> Option<Dispute> {
    let is_inherited = |attribute: Cursor| {
        attribute.location().file != definition.location().file || attribute.extent().start < definition.extent().start
    };
    let is_only_inherited = |kind| {
        let attributes = definition.attributes_of_kind(kind);
        !attributes.is_empty() && attributes.into_iter().all(is_inherited)
    };
    LAYOUT_ATTRIBUTES.into_iter().any(is_only_inherited).then_some("an attribute on an earlier declaration of a tag")
}

fn placement_of(field: Cursor, record: Cursor) -> Option<Dispute> {
    let (declared, plain) = (field.ty(), field.ty().canonical());
    let element = std::iter::successors(Some(plain), |it| it.is_array().then(|| it.element())).last()?;
    if element.kind() == TypeKind::Enum && element.align() != element.declaration().enum_integer_type().align() {
        return Some("an enum with an alignment of its own");
    }
    if field.bit_width().is_some() {
        let is_capped = field.is_aligned() && Some(field.alignment()) > record.ty().align();
        return (is_capped || declared.align() > plain.size()).then_some("a bit-field with an alignment of its own");
    }
    let is_keyword = |attribute: &Cursor| ["_Alignas", "alignas"].contains(&&*attribute.first_token());
    let mut attributes = LAYOUT_ATTRIBUTES.into_iter().flat_map(|kind| field.attributes_of_kind(kind));
    let is_ignored = attributes.any(|it| !is_keyword(&it)) && !crate::text::is_identifier(&field.spelling());
    is_ignored.then_some("an attribute before an anonymous member")
}

fn microsoft_bits(definition: Cursor, fields: &[Cursor]) -> Option<Dispute> {
    let is_unusual = || {
        definition.kind() == CursorKind::UnionDecl || !definition.attributes_of_kind(CursorKind::PackedAttr).is_empty()
    };
    let is_disputed =
        fields.iter().any(|field| field.bit_width().is_some()) && is_unusual() && definition.has_attribute("ms_struct");
    is_disputed.then_some("ms_struct on a union or a packed struct")
}
