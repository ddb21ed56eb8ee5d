//! Complex numbers, as pairs of floats. A product or quotient of two is left to the shim, for C's rules on infinities.

use super::build::DOUBLE;
use super::{Lowered, Lowerer, needs_shim};
use crate::model::BinaryOp::*;
use crate::model::*;

pub const COMPLEX_ARITHMETIC: &str = "complex arithmetic";

pub fn is_complex(ty: &Type) -> bool {
    matches!(ty, Type::Complex(_))
}

impl Lowerer<'_, '_, '_> {
    /// The real and the imaginary part, each of which may be used many times. A real number has only the first.
    pub(super) fn parts(&mut self, value: Expr, out: &mut Vec<Stmt>) -> (Expr, Option<Expr>) {
        let Type::Complex(kind) = value.ty else { return (self.saved(value, out), None) };
        let [real, imaginary] = match value.kind {
            ExprKind::Join(real, imaginary) => [*real, *imaginary].map(|part| self.saved(part, out)),
            // What Forth passed is not rounded to its type yet.
            _ => self.halves(value, &DOUBLE, out).map(|part| self.convert(part, &Type::Float(kind))),
        };
        (real, Some(imaginary))
    }

    pub(super) fn complex(&self, ty: &Type, real: Expr, imaginary: Option<Expr>) -> Expr {
        let &Type::Complex(kind) = ty else { return self.convert(real, ty) };
        let part = |part| self.convert(part, &Type::Float(kind));
        Expr::join(ty.clone(), part(real), part(imaginary.unwrap_or(Expr::zero(Type::Float(kind)))))
    }

    /// From or to a complex type.
    pub(super) fn convert_complex(&mut self, value: Expr, to: &Type) -> Lowered<Expr> {
        if *to == Type::Bool {
            return needs_shim(COMPLEX_ARITHMETIC);
        }
        let mut statements = Vec::new();
        let (real, imaginary) = self.parts(value, &mut statements);
        Ok(self.complex(to, real, imaginary).after(statements))
    }

    /// `__real__` or `__imag__`.
    pub(super) fn complex_part(&mut self, value: Expr, is_imaginary: bool) -> Expr {
        let mut statements = Vec::new();
        let (real, imaginary) = self.parts(value, &mut statements);
        if is_imaginary { imaginary.unwrap_or(Expr::zero(real.ty)) } else { real }.after(statements)
    }

    pub(super) fn negate_complex(&mut self, value: Expr) -> Expr {
        let (ty, mut statements) = (value.ty.clone(), Vec::new());
        let (real, imaginary) = self.parts(value, &mut statements);
        let negate = |part| self.unary(UnaryOp::Negate, part);
        self.complex(&ty, negate(real), imaginary.map(negate)).after(statements)
    }

    /// One of the operands may be real.
    pub(super) fn complex_arithmetic(&mut self, op: BinaryOp, left: Expr, right: Expr, ty: &Type) -> Lowered<Expr> {
        let &Type::Complex(kind) = ty else { return needs_shim(COMPLEX_ARITHMETIC) };
        let mut statements = Vec::new();
        let ((a, b), (c, d)) = (self.parts(left, &mut statements), self.parts(right, &mut statements));
        let part = |part: &Expr| self.convert(part.clone(), &Type::Float(kind));
        let apply = |x, y| self.binary(op, part(x), part(y));
        let imaginary = match (op, &b, &d) {
            (Add | Subtract, Some(b), Some(d)) => apply(b, d),
            (Add | Subtract, Some(only), None) | (Add, None, Some(only)) => part(only),
            (Subtract, None, Some(d)) => self.unary(UnaryOp::Negate, part(d)),
            (Multiply | Divide, Some(b), None) => apply(b, &c),
            (Multiply, None, Some(d)) => apply(&a, d),
            _ => return needs_shim(COMPLEX_ARITHMETIC),
        };
        Ok(self.complex(ty, apply(&a, &c), Some(imaginary)).after(statements))
    }
}
