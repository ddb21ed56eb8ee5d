//! Expressions.

use super::assignment::Yield;
use super::complex::is_complex;
use super::statics::is_known_static;
use super::{
    Lowered, Lowerer, NO_NUMBER, UNSHOWN, bare, implicitly_converted, last_operand, literal, needs_shim, operands,
    or_shim,
};
use crate::catalog::Ordinary;
use crate::clang::{CType, Cursor, CursorKind, Infix, Number, Prefix};
use crate::model::*;

impl<'u> Lowerer<'_, '_, 'u> {
    pub(super) fn value(&mut self, cursor: Cursor<'u>) -> Lowered<Expr> {
        let ty = self.types.value_type(cursor.ty());
        if matches!(ty, Type::Opaque { .. }) {
            return needs_shim(NO_NUMBER);
        }
        let value = self.nested(|this| this.value_of_type(cursor, ty))?;
        let value = self.in_gccs_width(cursor, value)?;
        // What has known operands but is not folded yet involves floats, which clang works out at C's precision.
        let is_foldable = match &value.kind {
            ExprKind::Convert(operand) | ExprKind::Unary(_, operand) => operand.is_known(),
            ExprKind::Binary(_, left, right) => left.is_known() && right.is_known(),
            _ => false,
        };
        Ok(if is_foldable { self.evaluated(cursor).unwrap_or(value) } else { value })
    }

    /// The value that clang folds an expression to, whatever its side effects.
    pub(super) fn evaluated(&mut self, cursor: Cursor<'u>) -> Option<Expr> {
        match (cursor.evaluate()?, self.types.value_type(cursor.ty())) {
            (Number::Int(value), ty @ (Type::Bool | Type::Int { size: ..=8, .. })) => Some(Expr::int(ty, value)),
            (Number::Float(value), ty @ Type::Float(_)) => Some(Expr::new(ty, ExprKind::Float(value))),
            _ => None,
        }
    }

    fn value_of_type(&mut self, cursor: Cursor<'u>, ty: Type) -> Lowered<Expr> {
        match cursor.kind() {
            CursorKind::ParenExpr => self.value(last_operand(cursor)?),
            CursorKind::IntegerLiteral | CursorKind::CharacterLiteral => {
                let Some(Number::Int(value)) = cursor.evaluate() else { return needs_shim(UNSHOWN) };
                Ok(Expr::new(ty, ExprKind::Int(value, literal::radix(cursor, value))))
            }
            CursorKind::BoolLiteral => or_shim(self.evaluated(cursor), UNSHOWN),
            CursorKind::NullLiteral => Ok(Expr::zero(ty)),
            CursorKind::FloatingLiteral => or_shim(self.evaluated(cursor), NO_NUMBER),
            CursorKind::ImaginaryLiteral => {
                let size = self.value(last_operand(cursor)?)?;
                Ok(self.complex(&ty, Expr::zero(size.ty.clone()), Some(size)))
            }
            CursorKind::StringLiteral => {
                let bytes = or_shim(literal::string(cursor, self.catalog().target.order), UNSHOWN)?;
                Ok(Expr::new(ty, ExprKind::String(bytes)))
            }
            CursorKind::UnaryExpr => or_shim(self.evaluated(cursor), "a variable-length array"),
            CursorKind::DeclRefExpr => self.reference(cursor, ty),
            CursorKind::MemberRefExpr | CursorKind::ArraySubscriptExpr => self.element(cursor),
            CursorKind::CompoundLiteralExpr => self.fetch(cursor),
            CursorKind::CStyleCastExpr => self.cast(last_operand(cursor)?, &ty),
            CursorKind::UnaryOperator => self.prefix(cursor, ty),
            CursorKind::BinaryOperator | CursorKind::CompoundAssignOperator => self.infix(cursor, ty),
            CursorKind::ConditionalOperator => self.conditional(&operands(cursor), ty),
            CursorKind::CallExpr => self.call(cursor, ty),
            CursorKind::StmtExpr => self.statement_expression(cursor, &ty),
            CursorKind::GenericSelectionExpr => self.value(or_shim(cursor.chosen_arm(), "_Generic")?),
            _ => match implicitly_converted(cursor) {
                Some(operand) => self.cast(operand, &ty),
                None => self.unexposed(cursor, ty),
            },
        }
    }

    /// Adds the statements for an expression whose value is not wanted.
    pub(super) fn effects(&mut self, cursor: Cursor<'u>, out: &mut Vec<Stmt>) -> Lowered<()> {
        let inner = bare(cursor);
        let lowered = match (inner.infix(), inner.prefix(), &operands(inner)[..]) {
            (Some(Infix::Assign), _, &[left, right]) => self.assign(left, right, Yield::Nothing),
            (Some(Infix::Update(op)), _, &[left, right]) => self.update(op, left, Some(right), Yield::Nothing),
            (_, Some(Prefix::Step { op, .. }), &[operand]) => self.update(op, operand, None, Yield::Nothing),
            (Some(Infix::Comma), _, parts) => return self.nested(|this| this.block(parts, out)),
            _ => self.value(cursor),
        };
        lowered.map(|value| value.run(out))
    }

    pub(super) fn fetch(&mut self, cursor: Cursor<'u>) -> Lowered<Expr> {
        let object = self.object(cursor)?;
        self.load(object)
    }

    pub(super) fn cast(&mut self, operand: Cursor<'u>, to: &Type) -> Lowered<Expr> {
        if *to == Type::Void {
            let mut statements = Vec::new();
            self.effects(operand, &mut statements)?;
            return Ok(Expr::nothing().after(statements));
        }
        if matches!(to, Type::Record(_)) && self.types.value_type(operand.ty()) != *to {
            return needs_shim("a cast to a union");
        }
        let value = self.value(operand)?;
        if value.ty != *to && (is_complex(&value.ty) || is_complex(to)) {
            return self.convert_complex(value, to);
        }
        Ok(self.convert(value, to))
    }

    fn reference(&mut self, cursor: Cursor<'u>, ty: Type) -> Lowered<Expr> {
        let (name, declaration) = (cursor.spelling(), cursor.referenced().unwrap_or(cursor));
        match (declaration.kind(), self.catalog().ordinary.get(&name).copied()) {
            (CursorKind::EnumConstantDecl, known) => {
                let value = super::fold::wrap(declaration.enumerator_bits().into(), &ty);
                Ok(match known.filter(|_| !declaration.is_local()) {
                    Some(Ordinary::Enumerator(item, index)) => {
                        Expr::new(ty, ExprKind::Constant { item, member: Some(index), value })
                    }
                    _ => Expr::int(ty, value),
                })
            }
            (CursorKind::FunctionDecl, Some(Ordinary::Function(id))) => Ok(Expr::new(ty, ExprKind::SymbolAddress(id))),
            (CursorKind::FunctionDecl, _) => needs_shim("a function that is declared inside it"),
            _ if name == super::REST => Err(SkipReason::VariableArguments),
            _ if self.variables.contains_key(&declaration.identity()) => self.fetch(cursor),
            (CursorKind::VarDecl, _)
                if declaration.has_static_storage()
                    && !declaration.has_external_linkage()
                    && is_known_static(declaration) =>
            {
                self.static_value(declaration)
            }
            _ => self.fetch(cursor),
        }
    }

    fn prefix(&mut self, cursor: Cursor<'u>, ty: Type) -> Lowered<Expr> {
        let operand = last_operand(cursor)?;
        let op = match or_shim(cursor.prefix(), UNSHOWN)? {
            Prefix::Step { op, yields_old } => {
                return self.update(op, operand, None, if yields_old { Yield::Old } else { Yield::New });
            }
            Prefix::AddressOf => return self.address_of(operand),
            Prefix::Dereference if cursor.ty().is_function() => return self.value(operand),
            Prefix::Dereference => return self.fetch(cursor),
            Prefix::Plus | Prefix::Extension => return self.cast(operand, &ty),
            Prefix::Part { is_imaginary } => return self.value(operand).map(|it| self.complex_part(it, is_imaginary)),
            Prefix::Minus if is_complex(&ty) => return self.value(operand).map(|it| self.negate_complex(it)),
            Prefix::Minus => UnaryOp::Negate,
            Prefix::Invert => UnaryOp::Invert,
            Prefix::Not => UnaryOp::LogicalNot,
        };
        let operand = self.value(operand)?;
        Ok(self.unary(op, operand))
    }

    fn infix(&mut self, cursor: Cursor<'u>, ty: Type) -> Lowered<Expr> {
        let (Some(infix), &[left, right]) = (cursor.infix(), &operands(cursor)[..]) else { return needs_shim(UNSHOWN) };
        match infix {
            Infix::Plain(op) => self.arithmetic(op, left, right, &ty),
            Infix::Assign => self.assign(left, right, Yield::New),
            Infix::Update(op) => self.update(op, left, Some(right), Yield::New),
            Infix::Comma => {
                let mut statements = Vec::new();
                self.effects(left, &mut statements)?;
                Ok(self.cast(right, &ty)?.after(statements))
            }
            Infix::And | Infix::Or => self.short_circuit(infix == Infix::Or, left, right),
        }
    }

    fn short_circuit(&mut self, stops_if: bool, left: Cursor<'u>, right: Cursor<'u>) -> Lowered<Expr> {
        let left = self.value(left)?.into_condition();
        if left.known_truth() == Some(stops_if) {
            return Ok(left);
        }
        let right = self.value(right)?.into_condition();
        Ok(match (left.known_truth(), stops_if) {
            (Some(_), _) => right.into_flag(),
            (None, true) => Expr::new(Type::INT, ExprKind::Or(left.into(), right.into())),
            (None, false) => Expr::new(Type::INT, ExprKind::And(left.into(), right.into())),
        })
    }

    fn conditional(&mut self, parts: &[Cursor<'u>], ty: Type) -> Lowered<Expr> {
        let &[condition, then, otherwise] = parts else { return needs_shim(UNSHOWN) };
        let condition = self.value(condition)?.into_condition();
        match condition.known_truth() {
            Some(truth) => self.cast(if truth { then } else { otherwise }, &ty),
            None => Ok(Expr::choice(ty.clone(), condition, self.cast(then, &ty)?, self.cast(otherwise, &ty)?)),
        }
    }

    /// clang has converted the operands already, unless one is a pointer.
    pub(super) fn arithmetic(&mut self, op: BinaryOp, left: Cursor<'u>, right: Cursor<'u>, ty: &Type) -> Lowered<Expr> {
        let (a, b) = (self.value(left)?, self.value(right)?);
        if is_complex(&a.ty) || is_complex(&b.ty) {
            return self.complex_arithmetic(op, a, b, ty);
        }
        let pointer = |value| self.convert(value, &Type::Pointer);
        let result = match (left.ty().referent(), right.ty().referent()) {
            (None, None) if matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight) => self.binary(op, a, b),
            (None, None) => {
                let b = self.as_gccs_operand(op, [left, right], self.convert(b, &a.ty))?;
                self.binary(op, self.as_gccs_operand(op, [left, right], a)?, b)
            }
            _ if op.is_comparison() => self.binary(op, pointer(a), pointer(b)),
            (Some(element), None) => self.advance(op, a, b, element)?,
            (None, Some(element)) => self.advance(op, b, a, element)?,
            (Some(element), Some(_)) => {
                let bytes = self.binary(op, self.convert(a, ty), self.convert(b, ty));
                self.scale(BinaryOp::Divide, bytes, element)?
            }
        };
        Ok(self.convert(result, ty))
    }

    pub(super) fn advance(&self, op: BinaryOp, pointer: Expr, count: Expr, element: CType) -> Lowered<Expr> {
        let bytes = self.scale(BinaryOp::Multiply, self.convert(count, &Type::CELL), element)?;
        Ok(if matches!(bytes.known_int(), Some((0, _))) { pointer } else { self.binary(op, pointer, bytes) })
    }

    fn scale(&self, op: BinaryOp, count: Expr, element: CType) -> Lowered<Expr> {
        match element.size() {
            None if element.is_array() => needs_shim("a variable-length array"),
            // gcc steps through `void` a byte at a time.
            None | Some(1) => Ok(count),
            Some(size) => {
                let size = Expr::int(count.ty.clone(), size.into());
                Ok(self.binary(op, count, size))
            }
        }
    }
}
