//! 64-bit Arm: up to four floats of one type go in floating registers, and other small records in integer ones.

use forthbind_common::signature::{self, Scalar};
use forthbind_importer::model::{FloatKind, Module, Record, SkipReason, Type};

use super::{integers, own_fields};
use crate::signature::float_scalar;

const MOST_FLOATS: u64 = 4;
const LARGEST_FLOAT: u64 = 16;

/// A record that is passed itself is placed by its members' alignment, whatever `aligned` says of the whole.
pub fn describe(module: &Module, record: &Record) -> Result<signature::Record, SkipReason> {
    let members = members(module, record)?;
    let align = if members.is_empty() { record.align } else { record.member_align.min(16) };
    Ok(signature::Record { size: record.size, align, members })
}

/// Scalars that are passed as `record` is; none if it is passed by reference.
fn members(module: &Module, record: &Record) -> Result<Vec<Scalar>, SkipReason> {
    let mut floats = Floats { module, kind: None, has_opaque: false };
    let count = (record.size <= MOST_FLOATS * LARGEST_FLOAT).then(|| floats.in_record(record)).flatten();
    Ok(match (floats.kind, count) {
        _ if floats.has_opaque => return Err(SkipReason::PassesOpaqueMember),
        (Some(kind), Some(count @ 1..=MOST_FLOATS)) => vec![float_scalar(kind); count as usize],
        _ if record.size > 16 => Vec::new(),
        _ => (0..record.size).step_by(8).flat_map(|at| integers((record.size - at).min(8))).collect(),
    })
}

/// Counts the floats in a type that is nothing but floats of one kind.
struct Floats<'a> {
    module: &'a Module,
    kind: Option<FloatKind>,
    has_opaque: bool,
}

impl Floats<'_> {
    fn in_type(&mut self, ty: &Type) -> Option<u64> {
        self.has_opaque |= matches!(ty, Type::Opaque { .. });
        match ty {
            Type::Float(kind) => (self.kind.get_or_insert(*kind) == kind).then_some(1),
            Type::Complex(kind) => (self.kind.get_or_insert(*kind) == kind).then_some(2),
            Type::Array { element, length: length @ 1.. } => Some(self.in_type(element)? * length),
            Type::Record(id) => self.in_record(self.module.record(*id)),
            _ => None,
        }
    }

    /// The fields of anonymous members are among the record's own, so it goes by the bytes that they cover.
    fn in_record(&mut self, record: &Record) -> Option<u64> {
        let mut spans = Vec::new();
        for field in own_fields(record) {
            self.in_type(&field.ty)?;
            spans.push(field.offset..field.offset + self.module.size_of(&field.ty));
        }
        let is_full = (0..record.size).all(|byte| spans.iter().any(|span| span.contains(&byte)));
        let each = self.kind.map_or(1, |kind| self.module.size_of(&Type::Float(kind)));
        (is_full && record.unnamed_bits.is_empty()).then_some(record.size / each)
    }
}
