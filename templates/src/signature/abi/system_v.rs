//! x86-64: each eight bytes of a small record get a class, which says what kind of register holds them.

use forthbind_common::signature::Scalar;
use forthbind_importer::model::{Bits, FloatKind, Module, Record, SkipReason, Type};

use super::{integers, own_fields};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Class {
    Padding,
    Integer,
    Float,
    /// The two halves of a `long double`.
    LongLow,
    LongHigh,
    Memory,
    /// A vector, or a float of 128 bits.
    Opaque,
}

impl Class {
    fn merge(self, other: Self) -> Self {
        use Class::*;
        match (self, other) {
            (Opaque, _) | (_, Opaque) => Opaque,
            (Padding, one) | (one, Padding) => one,
            _ if self == other => self,
            (Memory, _) | (_, Memory) => Memory,
            (Integer, _) | (_, Integer) => Integer,
            _ => Memory,
        }
    }
}

/// Scalars that are passed as `record` is; none if it is passed in memory.
pub fn members(module: &Module, record: &Record) -> Result<Vec<Scalar>, SkipReason> {
    let classes = if record.size > 16 { vec![Class::Memory] } else { of_record(module, record, 0) };
    let scalars = |(index, class): (usize, &Class)| {
        let width = (record.size - 8 * index as u64).min(8);
        match class {
            Class::Integer => integers(width),
            Class::Float => vec![if width > 4 { Scalar::Double } else { Scalar::Float }],
            Class::LongLow => vec![Scalar::LongDouble],
            _ => Vec::new(),
        }
    };
    match classes[..] {
        _ if classes.contains(&Class::Opaque) => Err(SkipReason::PassesOpaqueMember),
        _ if classes.contains(&Class::Memory) => Ok(Vec::new()),
        [Class::Padding, ..] => Err(SkipReason::PassesPadding),
        _ => Ok(classes.iter().enumerate().flat_map(scalars).collect()),
    }
}

/// How many groups of eight bytes a value touches.
fn span(start: u64, size: u64) -> usize {
    (start % 8 + size).div_ceil(8) as usize
}

/// The classes of the groups that a value at `start` touches.
fn of_type(module: &Module, ty: &Type, start: u64) -> Vec<Class> {
    let size = module.size_of(ty);
    let class = match ty {
        Type::Record(id) => return of_record(module, module.record(*id), start),
        // Only the first element is looked at, so a later one may be misaligned.
        Type::Array { element, .. } => {
            let first = of_type(module, element, start);
            let first = if first.contains(&Class::Memory) { vec![Class::Memory] } else { first };
            return first.into_iter().cycle().take(span(start, size)).collect();
        }
        Type::Opaque { .. } => Class::Opaque,
        Type::Complex(_) if start.is_multiple_of(size / 2) => Class::Float,
        _ if !start.is_multiple_of(size) => Class::Memory,
        Type::Float(FloatKind::Long) => return vec![Class::LongLow, Class::LongHigh],
        Type::Float(_) => Class::Float,
        _ => Class::Integer,
    };
    vec![class; span(start, size)]
}

fn of_record(module: &Module, record: &Record, start: u64) -> Vec<Class> {
    let mut classes = vec![Class::Padding; span(start, record.size)];
    let named = own_fields(record).filter(|field| !field.is_flexible).map(|field| match &field.bits {
        Some(bits) => (bits.offset / 8, of_bits(record, bits, start)),
        None => (field.offset, of_type(module, &field.ty, start + field.offset)),
    });
    let unnamed = record.unnamed_bits.iter().filter(|bits| bits.width > 0);
    for (offset, own) in named.chain(unnamed.map(|bits| (bits.offset / 8, of_bits(record, bits, start)))) {
        let touched = classes.iter_mut().skip(((start % 8 + offset) / 8) as usize);
        touched.zip(own).for_each(|(class, own)| *class = class.merge(own));
    }
    if matches!(classes[..], [first, Class::LongHigh] if first != Class::LongLow) {
        classes[0] = classes[0].merge(Class::Memory);
    }
    classes
}

fn of_bits(record: &Record, bits: &Bits, start: u64) -> Vec<Class> {
    let (first, width) = (8 * start + bits.offset, u64::from(bits.width));
    // gcc takes a union's bit-field for the smallest integer that holds it, and so one that is laid out as an integer.
    let whole = width.next_power_of_two().max(8);
    let is_integer =
        record.is_union || (width == whole && bits.offset.is_multiple_of(width) && 8 * record.align >= width);
    let class = if is_integer && !first.is_multiple_of(whole) { Class::Memory } else { Class::Integer };
    vec![class; (first % 64 + width).div_ceil(64) as usize]
}
