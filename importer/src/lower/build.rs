//! Makes tree nodes, working out those whose operands are known.

use super::{Lowerer, fold};
use crate::model::*;

pub const DOUBLE: Type = Type::Float(FloatKind::Double);

impl Expr {
    pub(crate) fn new(ty: Type, kind: ExprKind) -> Self {
        Self { ty, kind }
    }

    pub(crate) fn int(ty: Type, value: i128) -> Self {
        Self::new(ty, ExprKind::Int(value, Radix::Decimal))
    }

    pub(super) fn zero(ty: Type) -> Self {
        if matches!(ty, Type::Float(_)) { Self::new(ty, ExprKind::Float(0.0)) } else { Self::int(ty, 0) }
    }

    pub(super) fn void(kind: ExprKind) -> Self {
        Self::new(Type::Void, kind)
    }

    pub(super) fn nothing() -> Self {
        Self::void(ExprKind::Sequence(Vec::new(), None))
    }

    pub(super) fn local_address(id: LocalId) -> Self {
        Self::new(Type::Pointer, ExprKind::LocalAddress(id))
    }

    pub(super) fn join(ty: Type, first: Self, second: Self) -> Self {
        Self::new(ty, ExprKind::Join(first.into(), second.into()))
    }

    /// The statements, then this value.
    pub(super) fn after(self, mut statements: Vec<Stmt>) -> Self {
        match self.kind {
            _ if statements.is_empty() => self,
            ExprKind::Sequence(more, value) => {
                statements.extend(more);
                Self::new(self.ty, ExprKind::Sequence(statements, value))
            }
            _ if self.ty == Type::Void => {
                self.run(&mut statements);
                Self::void(ExprKind::Sequence(statements, None))
            }
            _ => Self::new(self.ty.clone(), ExprKind::Sequence(statements, Some(self.into()))),
        }
    }

    /// Adds the statements that evaluate it only for its effects.
    pub(super) fn run(self, statements: &mut Vec<Stmt>) {
        match self.kind {
            ExprKind::Sequence(inner, value) => {
                statements.extend(inner);
                value.into_iter().for_each(|value| value.run(statements));
            }
            ExprKind::Convert(inner) => inner.run(statements),
            ExprKind::Conditional { condition, then, otherwise } => {
                Stmt::branch(*condition, then.into_statements(), otherwise.into_statements(), statements);
            }
            _ if self.has_effects() => statements.push(Stmt::Expr(self)),
            _ => {}
        }
    }

    pub(super) fn into_statements(self) -> Vec<Stmt> {
        let mut statements = Vec::new();
        self.run(&mut statements);
        statements
    }

    pub(super) fn has_effects(&self) -> bool {
        use ExprKind::*;
        let mut found = false;
        self.visit(&mut |it| {
            found |= match &it.kind {
                Store(..) | Split(..) | Copy { .. } | Clear { .. } | Call(_) | SetErrno(_) | Volatile(_) => true,
                Sequence(statements, _) => !statements.is_empty(),
                _ => false,
            }
        });
        found
    }

    pub(super) fn known_int(&self) -> Option<(i128, Radix)> {
        match self.kind {
            ExprKind::Int(value, radix) => Some((value, radix)),
            ExprKind::Constant { value, .. } => Some((value, Radix::Decimal)),
            _ => None,
        }
    }

    pub(super) fn as_constant(&self) -> Option<Constant> {
        let value = match &self.kind {
            ExprKind::Float(number) => Value::Float(*number),
            ExprKind::String(bytes) => Value::String(bytes.clone()),
            _ => self.known_int().map(|(number, radix)| Value::Int(number, radix))?,
        };
        Some(Constant { ty: self.ty.clone(), value })
    }

    pub(super) fn is_known(&self) -> bool {
        matches!(self.kind, ExprKind::Int(..) | ExprKind::Constant { .. } | ExprKind::Float(_))
    }

    pub(super) fn known_truth(&self) -> Option<bool> {
        match self.kind {
            ExprKind::Float(value) => Some(value != 0.0),
            ExprKind::String(_) => Some(true),
            _ => self.known_int().map(|(value, _)| value != 0),
        }
    }

    /// An integer or a pointer that is not zero when this is not.
    pub(super) fn into_condition(self) -> Self {
        match (self.known_truth(), &self.ty) {
            (Some(truth), _) => Self::int(Type::INT, truth.into()),
            (None, Type::Float(_) | Type::Complex(_) | Type::Int { size: 16, .. }) => self.compared_with_zero(),
            _ => self,
        }
    }

    /// An `int`: 1 when this is not zero, else 0.
    pub(super) fn into_flag(self) -> Self {
        match self.kind {
            ExprKind::Binary(op, ..) if op.is_comparison() => self,
            ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Unary(UnaryOp::LogicalNot, _) => self,
            _ if self.known_truth().is_some() => self.into_condition(),
            _ => self.compared_with_zero(),
        }
    }

    fn compared_with_zero(self) -> Self {
        let zero = Self::zero(self.ty.clone());
        Self::new(Type::INT, ExprKind::Binary(BinaryOp::NotEqual, self.into(), zero.into()))
    }

    pub(super) fn choice(ty: Type, condition: Self, then: Self, otherwise: Self) -> Self {
        let (condition, then, otherwise) = (condition.into(), then.into(), otherwise.into());
        Self::new(ty, ExprKind::Conditional { condition, then, otherwise })
    }
}

impl Stmt {
    pub(super) fn branch(condition: Expr, then: Vec<Self>, otherwise: Vec<Self>, statements: &mut Vec<Self>) {
        if then.is_empty() && otherwise.is_empty() {
            condition.run(statements);
        } else {
            statements.push(Self::If { condition, then, otherwise });
        }
    }
}

impl Lowerer<'_, '_, '_> {
    /// The integer type that stands for `ty` in arithmetic.
    fn as_integer(&self, ty: &Type) -> Type {
        if ty.is_pointer() { Type::Int { size: self.catalog().target.pointer_size, signed: false } } else { ty.clone() }
    }

    fn known(&self, ty: Type, value: i128, radix: Radix) -> Expr {
        let value = fold::wrap(value, &self.as_integer(&ty));
        let is_high_address = ty.is_pointer() && value > i128::from(i32::MAX);
        Expr::new(ty, ExprKind::Int(value, if is_high_address { Radix::Hex } else { radix.fit_for(value) }))
    }

    pub(super) fn convert(&self, value: Expr, to: &Type) -> Expr {
        let is_integer = matches!(to, Type::Bool | Type::Int { .. }) || to.is_pointer();
        match (value.known_int(), &value.ty, to) {
            _ if value.ty == *to => value,
            (_, _, Type::Void) => Expr::nothing().after(value.into_statements()),
            (_, Type::Record(_), _) | (_, _, Type::Record(_)) => value,
            (Some((known, _)), ..) if is_integer && fold::wrap(known, &self.as_integer(to)) == known => {
                Expr::new(to.clone(), value.kind)
            }
            (Some((known, radix)), ..) if is_integer => self.known(to.clone(), known, radix),
            (Some((known, _)), _, Type::Float(_)) if known.unsigned_abs() < 1 << f32::MANTISSA_DIGITS => {
                Expr::new(to.clone(), ExprKind::Float(known as f64))
            }
            (_, Type::Float(_), Type::Bool) => self.convert(value.into_condition(), to),
            _ => Expr::new(to.clone(), ExprKind::Convert(value.into())),
        }
    }

    pub(super) fn unary(&self, op: UnaryOp, operand: Expr) -> Expr {
        match (op, operand.known_int()) {
            (UnaryOp::Negate, Some((value, radix))) => self.known(operand.ty, value.wrapping_neg(), radix),
            (UnaryOp::Invert, Some((value, _))) => self.known(operand.ty, !value, Radix::Hex),
            (UnaryOp::LogicalNot, _) => match operand.known_truth() {
                Some(truth) => Expr::int(Type::INT, (!truth).into()),
                None => Expr::new(Type::INT, ExprKind::Unary(op, operand.into_condition().into())),
            },
            (_, None) => Expr::new(operand.ty.clone(), ExprKind::Unary(op, operand.into())),
        }
    }

    /// The operands have the types that the tree asks of them.
    pub(super) fn binary(&self, op: BinaryOp, left: Expr, right: Expr) -> Expr {
        let ty = if op.is_comparison() { Type::INT } else { left.ty.clone() };
        if let (Some((a, left_radix)), Some((b, right_radix))) = (left.known_int(), right.known_int())
            && let Some(value) = fold::binary(op, &self.as_integer(&left.ty), a, b)
        {
            let is_mask = matches!(op, BinaryOp::ShiftLeft | BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor);
            let is_hex = is_mask || left_radix == Radix::Hex || right_radix == Radix::Hex;
            return self.known(ty, value, if is_hex && value > 9 { Radix::Hex } else { Radix::Decimal });
        }
        let has_wide_count = right.ty != left.ty && matches!(right.ty, Type::Int { size: 16, .. });
        let right = if has_wide_count { self.convert(right, &Type::INT) } else { right };
        Expr::new(ty, ExprKind::Binary(op, left.into(), right.into()))
    }

    pub(super) fn offset_address(&self, base: Expr, offset: u64, field: Option<FieldRef>) -> Expr {
        match base.known_int() {
            Some((address, radix)) => self.known(Type::Pointer, address + i128::from(offset), radix),
            None => Expr::new(Type::Pointer, ExprKind::FieldAddress { base: base.into(), offset, field }),
        }
    }

    pub(super) fn swap_bytes(&self, value: Expr) -> Expr {
        let (ty, size) = (value.ty.clone(), self.catalog().size_of(&value.ty) as u8);
        let unsigned = Type::Int { size, signed: false };
        let bits = self.convert(value, &unsigned);
        let swapped = match bits.known_int().map(|(known, _)| (known as u64).swap_bytes() >> (64 - 8 * size)) {
            Some(known) => self.known(unsigned, known.into(), Radix::Hex),
            None => Expr::new(unsigned, ExprKind::SwapBytes(bits.into())),
        };
        self.convert(swapped, &ty)
    }
}
