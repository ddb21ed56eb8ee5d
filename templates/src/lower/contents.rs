//! What `.STRUCT` must know of a field, besides its words.

use forthbind_common::contents::{Contents, Element, Number, NumberKind};
use forthbind_importer::model::{ByteOrder, Field, FloatKind, Nature, Type};

use super::Lowerer;

/// The type of an array's elements, with its lengths, the outermost first.
pub fn innermost(mut ty: &Type) -> (&Type, Vec<u64>) {
    let mut lengths = Vec::new();
    while let Type::Array { element, length } = ty {
        lengths.push(*length);
        ty = element;
    }
    (ty, lengths)
}

impl Lowerer<'_> {
    pub(super) fn contents(&self, field: &Field) -> Contents {
        let (ty, lengths) = innermost(&field.ty);
        let stem = match (ty, field.nature) {
            (Type::Record(id), _) => self.module.record(*id).names.first().map(|name| self.stem(name).to_owned()),
            (_, Nature::Enum(id)) => Some(self.stem(&self.module.item(id).name).to_owned()),
            _ => None,
        };
        let (size, is_single) = (self.module.size_of(ty), lengths.is_empty());
        let is_big_endian = field.order == ByteOrder::Big && size > 1;
        let number = |kind, enumeration| Element::Number(Number { kind, size: size as u8, is_big_endian, enumeration });
        let element = match (ty, field.nature, stem) {
            (_, Nature::String, _) if is_single || size == 8 && !is_big_endian => Element::String,
            (_, _, Some(stem)) if is_single || !ty.is_scalar() => Element::Named(stem),
            _ if is_single => Element::Unsaid,
            (_, Nature::Char, _) => Element::Char,
            (Type::Int { size: ..=8, signed: true }, _, stem) => number(NumberKind::Signed, stem),
            (Type::Int { size: ..=8, .. } | Type::Bool, _, stem) => number(NumberKind::Unsigned, stem),
            (Type::Float(FloatKind::Single | FloatKind::Double), ..) => number(NumberKind::Float, None),
            _ if ty.is_pointer() => number(NumberKind::Pointer, None),
            _ => Element::Bytes(size),
        };
        Contents { lengths, element }
    }
}
