//! Arithmetic on bit-fields that are wider than an `int`.
//!
//! gcc gives such a field a type of just its width, so with `unsigned long frame : 40` the result of `frame << 12` has
//! 40 bits. clang computes in the declared type. The libraries are built by gcc, so its results are the ones to give.

use super::{Lowered, Lowerer, bare, needs_shim, operands};
use crate::clang::{Cursor, CursorKind, Infix, Prefix, TypeKind};
use crate::model::BinaryOp::*;
use crate::model::*;

const INT_BITS: u32 = 32;

/// An integer type, as gcc has it.
#[derive(Clone, Copy)]
struct Precision {
    bits: u32,
    is_signed: bool,
}

impl<'u> Lowerer<'_, '_, 'u> {
    /// The value of an operator, cut to the width in which gcc computes it.
    pub(super) fn in_gccs_width(&self, operator: Cursor<'u>, value: Expr) -> Lowered<Expr> {
        let is_operator = matches!(operator.kind(), CursorKind::UnaryOperator | CursorKind::BinaryOperator);
        if is_operator || operator.kind() == CursorKind::ConditionalOperator {
            self.narrowed(|| precision(operator), value)
        } else {
            Ok(value)
        }
    }

    /// An operand of a comparison or a division, as gcc converts it. The others' spare bits never reach the result.
    pub(super) fn as_gccs_operand(&self, op: BinaryOp, both: [Cursor<'u>; 2], value: Expr) -> Lowered<Expr> {
        if op.is_comparison() || matches!(op, Divide | Remainder) {
            self.narrowed(|| common(both), value)
        } else {
            Ok(value)
        }
    }

    fn narrowed(&self, precision: impl FnOnce() -> Option<Precision>, value: Expr) -> Lowered<Expr> {
        let (true, &Type::Int { size: size @ 8.., signed }) = (self.catalog().has_wide_bit_fields, &value.ty) else {
            return Ok(value);
        };
        match precision().filter(|it| (INT_BITS + 1..8 * u32::from(size)).contains(&it.bits)) {
            Some(it) if it.is_signed != signed => needs_shim("arithmetic on wide bit-fields of both signs"),
            Some(it) => Ok(self.cut_to(Some(it.bits), value)),
            None => Ok(value),
        }
    }
}

/// None for what is no integer.
fn precision(cursor: Cursor) -> Option<Precision> {
    let cursor = bare(cursor);
    let ty = cursor.ty().canonical();
    let ty = if ty.kind() == TypeKind::Enum { ty.declaration().enum_integer_type().canonical() } else { ty };
    if !matches!(ty.kind(), TypeKind::Signed | TypeKind::Unsigned | TypeKind::Bool) {
        return None;
    }
    let declared = Precision { bits: 8 * ty.size()? as u32, is_signed: ty.kind() == TypeKind::Signed };
    match (cursor.kind(), cursor.infix(), cursor.prefix(), &operands(cursor)[..]) {
        _ if declared.bits <= INT_BITS => Some(declared),
        (CursorKind::MemberRefExpr, ..) => {
            Some(Precision { bits: cursor.referenced()?.bit_width().unwrap_or(declared.bits), ..declared })
        }
        (_, Some(Infix::Plain(ShiftLeft | ShiftRight) | Infix::Assign | Infix::Update(_)), _, &[first, _])
        | (_, Some(Infix::Comma), _, &[_, first])
        | (_, _, Some(Prefix::Plus | Prefix::Minus | Prefix::Invert | Prefix::Step { .. }), &[first]) => {
            precision(first)
        }
        (_, Some(Infix::Plain(_)), _, &[left, right]) | (CursorKind::ConditionalOperator, _, _, &[_, left, right]) => {
            common([left, right]).or(Some(declared))
        }
        _ => Some(declared),
    }
}

/// C's usual conversions: the wider of two types, and the unsigned one of two that are as wide.
fn common(operands: [Cursor; 2]) -> Option<Precision> {
    let [left, right] = operands.map(precision);
    [left?, right?].into_iter().max_by_key(|it| (it.bits, !it.is_signed))
}
