//! Which bits of a value hold something. C leaves the others undefined, so they are never compared.

use forthbind_importer::model::{Bits, ByteOrder, Field, FloatKind, Module, Type};

/// The bytes of an x87 `long double` that are not padding.
const X87_BYTES: usize = 10;

/// Which of a union's bits count.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unions {
    /// For one that is passed along whole.
    AnyMember,
    /// For one that code builds, by a member that is not known.
    EveryMember,
}

/// A byte for each of the value's, with a bit set for each that is no padding.
pub fn value_bits(module: &Module, ty: &Type, unions: Unions) -> Vec<u8> {
    let size = module.size_of(ty) as usize;
    match ty {
        Type::Record(id) => {
            let record = module.record(*id);
            let is_common_part = record.is_union && unions == Unions::EveryMember;
            let mut bits = vec![if is_common_part { 0xFF } else { 0 }; size];
            for field in record.fields.iter().filter(|field| !field.is_alias) {
                let (start, own) = field_bits(module, field, unions);
                if is_common_part {
                    let at = |index: usize| index.checked_sub(start).and_then(|index| own.get(index)).unwrap_or(&0);
                    bits.iter_mut().enumerate().for_each(|(index, byte)| *byte &= at(index));
                } else {
                    bits.iter_mut().skip(start).zip(own).for_each(|(byte, own)| *byte |= own);
                }
            }
            bits
        }
        Type::Array { element, length } => value_bits(module, element, unions).repeat(*length as usize),
        Type::Complex(kind) => value_bits(module, &Type::Float(*kind), unions).repeat(2),
        Type::Float(FloatKind::Long) if module.target.long_double_digits == 64 => {
            (0..size).map(|at| if at < X87_BYTES { 0xFF } else { 0 }).collect()
        }
        _ => vec![0xFF; size],
    }
}

/// A field's first byte, and its bits from there on.
fn field_bits(module: &Module, field: &Field, unions: Unions) -> (usize, Vec<u8>) {
    let Some(Bits { offset, width }) = field.bits else {
        return (field.offset as usize, value_bits(module, &field.ty, unions));
    };
    let bits = offset % 8..offset % 8 + u64::from(width);
    let mut bytes = vec![0; bits.end.div_ceil(8) as usize];
    for bit in bits {
        bytes[bit as usize / 8] |= if field.c_order == ByteOrder::Big { 0x80 >> (bit % 8) } else { 1 << (bit % 8) };
    }
    (offset as usize / 8, bytes)
}

/// The bits of a value that lies `start` bytes into a window.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Mask {
    pub start: usize,
    pub bits: Vec<u8>,
}

impl Mask {
    /// Gives the padding in `after` back the bits that it had `before`.
    pub fn undo_padding(&self, before: &[u8], after: &mut [u8]) {
        for ((after, before), bits) in after.iter_mut().zip(before).skip(self.start).zip(&self.bits) {
            *after = *after & bits | before & !bits;
        }
    }
}
