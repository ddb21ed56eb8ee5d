//! How the host's calling convention sees a struct that is passed by value.

use forthbind_common::signature::Scalar;
use forthbind_importer::model::{Bits, FloatKind, Module, Record, SkipReason, Type};

/// What a run of bytes in a record holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Integer,
    Float(FloatKind),
    /// An integer or a float at an odd place.
    Misaligned,
    Opaque,
}

struct Leaf {
    kind: Kind,
    start: u64,
    end: u64,
}

/// Above this size no convention uses registers.
const LARGEST_IN_REGISTERS: u64 = 64;

/// Scalars that are passed as `record` is; none if it is passed in memory.
pub fn members(module: &Module, record: &Record) -> Result<Vec<Scalar>, SkipReason> {
    if record.align > 16 {
        return Err(SkipReason::PassesOverAligned(record.align));
    }
    let mut leaves = Vec::new();
    if record.size <= LARGEST_IN_REGISTERS {
        add_record(module, record, 0, &mut leaves);
    }
    let is_x86 = module.target.triple.starts_with("x86_64");
    if is_x86 && record.size > 16 {
        return Ok(Vec::new());
    }
    if leaves.iter().any(|leaf| leaf.kind == Kind::Opaque) {
        return Err(SkipReason::PassesOpaqueMember);
    }
    Ok(if is_x86 { system_v(record.size, &leaves) } else { homogeneous(module, record.size, &leaves) })
}

fn add_record(module: &Module, record: &Record, base: u64, leaves: &mut Vec<Leaf>) {
    let of_bits = |bits: &Bits| {
        let end = (bits.offset + u64::from(bits.width)).div_ceil(8);
        Leaf { kind: Kind::Integer, start: base + bits.offset / 8, end: base + end }
    };
    for field in record.fields.iter().filter(|field| !field.is_alias) {
        match &field.bits {
            Some(bits) => leaves.push(of_bits(bits)),
            None => add_type(module, &field.ty, base + field.offset, leaves),
        }
    }
    leaves.extend(record.unnamed_bits.iter().filter(|bits| bits.width > 0).map(of_bits));
}

fn add_type(module: &Module, ty: &Type, start: u64, leaves: &mut Vec<Leaf>) {
    let size = module.size_of(ty);
    let mut add_each = |element: &Type| {
        let step = module.size_of(element).max(1) as usize;
        (start..start + size).step_by(step).for_each(|at| add_type(module, element, at, leaves));
    };
    let kind = match ty {
        _ if size == 0 => return,
        Type::Array { element, .. } => return add_each(element),
        Type::Complex(kind) => return add_each(&Type::Float(*kind)),
        Type::Record(id) => return add_record(module, module.record(*id), start, leaves),
        Type::Opaque { .. } => Kind::Opaque,
        _ if !start.is_multiple_of(size) => Kind::Misaligned,
        Type::Float(kind) => Kind::Float(*kind),
        _ => Kind::Integer,
    };
    leaves.push(Leaf { kind, start, end: start + size });
}

/// x86-64: each eight bytes go in an integer register if they hold any integer, else in a floating one.
fn system_v(size: u64, leaves: &[Leaf]) -> Vec<Scalar> {
    const LONG: Kind = Kind::Float(FloatKind::Long);
    if !leaves.is_empty() && leaves.iter().all(|leaf| leaf.kind == LONG) {
        return vec![Scalar::LongDouble];
    }
    let mut members = Vec::new();
    for start in (0..size).step_by(8) {
        let inside = || leaves.iter().filter(|leaf| leaf.start < start + 8 && start < leaf.end);
        let has = |kind| inside().any(|leaf| leaf.kind == kind);
        let width = (size - start).min(8);
        match () {
            () if has(Kind::Misaligned) || (has(LONG) && !has(Kind::Integer)) => return Vec::new(),
            () if has(Kind::Integer) => members.extend(integers(width)),
            () if inside().next().is_some() => members.push(if width == 8 { Scalar::Double } else { Scalar::Float }),
            () => {}
        }
    }
    members
}

/// AArch64 and its like: up to four floats of one type go in floating registers, other small structs in integer ones.
fn homogeneous(module: &Module, size: u64, leaves: &[Leaf]) -> Vec<Scalar> {
    if let Some(&Leaf { kind: kind @ Kind::Float(float), .. }) = leaves.first() {
        let each = module.size_of(&Type::Float(float));
        let is_full = (0..size).step_by(each as usize).all(|at| leaves.iter().any(|leaf| leaf.start == at));
        if size <= 4 * each && is_full && leaves.iter().all(|leaf| leaf.kind == kind) {
            return vec![super::float_scalar(float); (size / each) as usize];
        }
    }
    if size > 16 { Vec::new() } else { (0..size).step_by(8).flat_map(|at| integers((size - at).min(8))).collect() }
}

fn integers(width: u64) -> Vec<Scalar> {
    if width == 8 { vec![Scalar::Cell] } else { vec![Scalar::UnsignedChar; width as usize] }
}
