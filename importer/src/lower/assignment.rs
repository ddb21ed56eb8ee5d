//! Assignments, `+=` and its kin, `++` and `--`.

use super::place::Object;
use super::{Lowered, Lowerer};
use crate::clang::Cursor;
use crate::model::*;

/// Which value of an assignment is wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Yield {
    Nothing,
    Old,
    New,
}

impl<'u> Lowerer<'_, '_, 'u> {
    pub(super) fn assign(&mut self, left: Cursor<'u>, right: Cursor<'u>, wanted: Yield) -> Lowered<Expr> {
        let (object, mut statements) = (self.object(left)?, Vec::new());
        let value = self.value(right)?;
        let object = if wanted == Yield::Nothing { object } else { self.pinned(object, &mut statements) };
        self.finish(object, value, wanted, statements)
    }

    /// `left op= right`, or `++` and `--` where there is no `right`.
    pub(super) fn update(
        &mut self,
        op: BinaryOp,
        left: Cursor<'u>,
        right: Option<Cursor<'u>>,
        wanted: Yield,
    ) -> Lowered<Expr> {
        let (object, mut statements) = (self.object(left)?, Vec::new());
        let object = self.pinned(object, &mut statements);
        let promoted = match object.ty {
            Type::Bool | Type::Int { size: ..4, .. } => Type::INT,
            _ => object.ty.clone(),
        };
        // clang has converted the right side to the type that the operation is done in.
        let mut operand = match right {
            Some(right) => self.value(right)?,
            None if promoted.is_pointer() => Expr::int(Type::INT, 1),
            None => self.convert(Expr::int(Type::INT, 1), &promoted),
        };
        // A call on the right may change the object, and C reads the object after it.
        if operand.has_effects() {
            operand = self.saved(operand, &mut statements);
        }
        let mut old = self.load(object.clone())?;
        if wanted == Yield::Old {
            old = self.saved(old, &mut statements);
        }
        let is_shift = matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight);
        let new = match left.ty().referent() {
            Some(element) => self.advance(op, old.clone(), operand, element)?,
            None => self.binary(op, self.convert(old.clone(), if is_shift { &promoted } else { &operand.ty }), operand),
        };
        if wanted == Yield::Old {
            self.store(object, new)?.run(&mut statements);
            return Ok(old.after(statements));
        }
        self.finish(object, new, wanted, statements)
    }

    fn finish(&mut self, object: Object, value: Expr, wanted: Yield, mut out: Vec<Stmt>) -> Lowered<Expr> {
        if wanted == Yield::Nothing {
            return Ok(self.store(object, value)?.after(out));
        }
        if !object.is_read_back() {
            let value = self.cut_to(object.volatile_width(), self.convert(value, &object.ty));
            let value = self.saved(value, &mut out);
            self.store(object, value.clone())?.run(&mut out);
            return Ok(value.after(out));
        }
        self.store(object.clone(), value)?.run(&mut out);
        Ok(self.load(object)?.after(out))
    }

    /// What a bit-field of this width keeps of a value of its type.
    pub(super) fn cut_to(&self, width: Option<u32>, value: Expr) -> Expr {
        let (Some(width), &Type::Int { size, signed }) = (width, &value.ty) else { return value };
        let (ty, whole) = (value.ty.clone(), Type::Int { size: size.max(8), signed });
        let spare = Expr::int(Type::INT, i128::from(size.max(8)) * 8 - i128::from(width));
        let raised = self.binary(BinaryOp::ShiftLeft, self.convert(value, &whole), spare.clone());
        self.convert(self.binary(BinaryOp::ShiftRight, raised, spare), &ty)
    }
}
