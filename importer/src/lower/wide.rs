//! Rewrites 128-bit arithmetic as arithmetic on pairs of cells.

use rustc_hash::FxHashMap;

use super::bit_tricks::UNSIGNED_CELL;
use super::{Lowered, Lowerer, needs_shim};
use crate::model::BinaryOp::*;
use crate::model::*;

const WIDE_ARITHMETIC: &str = "128-bit arithmetic";

/// The halves of a value, each an unsigned cell that may be used many times.
#[derive(Clone)]
struct Pair {
    low: Expr,
    high: Expr,
}

fn is_wide(ty: &Type) -> bool {
    matches!(ty, Type::Int { size: 16, .. })
}

impl Lowerer<'_, '_, '_> {
    pub(super) fn split_wide(&mut self, mut body: Body, param_count: usize) -> Lowered<Body> {
        let mut has_wide = false;
        body.visit(&mut |node| has_wide |= is_wide(&node.ty));
        let is_number = matches!(&body.statements[..], [Stmt::Return(Some(Expr { kind: ExprKind::Int(..), .. }))]);
        if !has_wide || is_number {
            return Ok(body);
        }
        if self.catalog().target.order == ByteOrder::Big {
            return needs_shim(WIDE_ARITHMETIC);
        }
        self.locals = std::mem::take(&mut body.locals);
        let (mut halves, mut statements) = (FxHashMap::default(), Vec::new());
        for (index, Local { name, ty, buffer, .. }) in self.locals.clone().into_iter().enumerate() {
            if is_wide(&ty) && buffer.is_none() {
                let pair = ["low", "high"].map(|half| self.add_local(&format!("{name}_{half}"), UNSIGNED_CELL, None));
                halves.insert(LocalId(index), pair);
                let whole = Expr::new(ty, ExprKind::Load(Place::Local(LocalId(index))));
                statements
                    .extend((index < param_count).then(|| Stmt::Expr(Expr::void(ExprKind::Split(whole.into(), pair)))));
            }
        }
        let (mut splitter, mut outcome) = (Splitter { lowerer: self, halves }, Ok(()));
        body.visit_mut(&mut |node| outcome = outcome.clone().and_then(|()| splitter.rewrite(node)));
        statements.extend(body.statements);
        outcome.map(|()| Body { locals: std::mem::take(&mut self.locals), statements })
    }
}

struct Splitter<'s, 't, 'a, 'u> {
    lowerer: &'s mut Lowerer<'t, 'a, 'u>,
    /// The locals that stand for each wide one.
    halves: FxHashMap<LocalId, [LocalId; 2]>,
}

impl Splitter<'_, '_, '_, '_> {
    /// Replaces a node that takes wide operands or works out a wide value. The walk then goes on into the new one.
    fn rewrite(&mut self, node: &mut Expr) -> Lowered<()> {
        let out = &mut Vec::new();
        let value = match &node.kind {
            ExprKind::Convert(from) if is_wide(&from.ty) && !is_wide(&node.ty) => {
                let Pair { low, high } = self.split(from, out)?;
                match node.ty {
                    Type::Float(_) => return needs_shim(WIDE_ARITHMETIC),
                    Type::Bool => self.lowerer.convert(self.op(BitOr, &low, &high), &node.ty),
                    _ => self.lowerer.convert(low, &node.ty),
                }
            }
            ExprKind::Binary(op, left, right) if op.is_comparison() && is_wide(&left.ty) => {
                let (a, b) = (self.split(left, out)?, self.split(right, out)?);
                let by_high = self.op(*op, &self.as_high(&a, &left.ty), &self.as_high(&b, &left.ty));
                Expr::choice(Type::INT, self.op(Equal, &a.high, &b.high), self.op(*op, &a.low, &b.low), by_high)
            }
            ExprKind::Store(place, value) if is_wide(&value.ty) => {
                let ([low, high], value) = (self.places(place, out)?, self.split(value, out)?);
                let store = |place, half: Expr| Stmt::Expr(Expr::void(ExprKind::Store(place, half.into())));
                out.extend([store(low, value.low), store(high, value.high)]);
                Expr::nothing()
            }
            // A division that this pass has made.
            ExprKind::Binary(_, left, _) if matches!(left.kind, ExprKind::Join(..)) => return Ok(()),
            ExprKind::Constant { .. }
            | ExprKind::Load(_)
            | ExprKind::Convert(_)
            | ExprKind::Unary(..)
            | ExprKind::Binary(..)
                if is_wide(&node.ty) =>
            {
                self.joined(node, out)?
            }
            _ => return Ok(()),
        };
        *node = value.after(std::mem::take(out));
        Ok(())
    }

    fn joined(&mut self, value: &Expr, out: &mut Vec<Stmt>) -> Lowered<Expr> {
        self.split(value, out).map(|Pair { low, high }| Expr::join(value.ty.clone(), low, high))
    }

    fn whole(&mut self, value: Expr, out: &mut Vec<Stmt>) -> Pair {
        let [low, high] = self.lowerer.halves(value, &UNSIGNED_CELL, out);
        Pair { low, high }
    }

    fn op(&self, op: BinaryOp, a: &Expr, b: &Expr) -> Expr {
        self.lowerer.binary(op, a.clone(), b.clone())
    }

    fn cell(&self, value: Expr) -> Expr {
        self.lowerer.convert(value, &UNSIGNED_CELL)
    }

    /// The high half with the whole's sign.
    fn as_high(&self, pair: &Pair, whole: &Type) -> Expr {
        let signed = matches!(whole, Type::Int { signed: true, .. });
        self.lowerer.convert(pair.high.clone(), &Type::Int { size: 8, signed })
    }

    fn pair(&mut self, low: Expr, high: Expr, out: &mut Vec<Stmt>) -> Pair {
        let (low, high) = (self.cell(low), self.cell(high));
        Pair { low: self.lowerer.saved(low, out), high: self.lowerer.saved(high, out) }
    }

    fn places(&mut self, place: &Place, out: &mut Vec<Stmt>) -> Lowered<[Place; 2]> {
        match place {
            Place::Local(id) if self.halves.contains_key(id) => Ok(self.halves[id].map(Place::Local)),
            Place::Memory(address) => {
                let address = self.lowerer.saved(Expr::clone(address), out);
                Ok([0, 8]
                    .map(|offset| Place::Memory(self.lowerer.offset_address(address.clone(), offset, None).into())))
            }
            _ => needs_shim(WIDE_ARITHMETIC),
        }
    }

    fn split(&mut self, value: &Expr, out: &mut Vec<Stmt>) -> Lowered<Pair> {
        let (low, high) = match &value.kind {
            ExprKind::Int(number, _) | ExprKind::Constant { value: number, .. } => {
                (Expr::mask(*number as u64), Expr::mask((number >> 64) as u64))
            }
            ExprKind::Load(place) => {
                self.places(place, out)?.map(|it| Expr::new(UNSIGNED_CELL, ExprKind::Load(it))).into()
            }
            ExprKind::Convert(from) | ExprKind::Volatile(from) if is_wide(&from.ty) => return self.split(from, out),
            ExprKind::Convert(from) if !matches!(from.ty, Type::Float(_)) => {
                let low = self.lowerer.saved(self.cell(Expr::clone(from)), out);
                let sign = self.op(ShiftRight, &self.lowerer.convert(low.clone(), &Type::CELL), &Expr::mask(63));
                (low, if matches!(from.ty, Type::Int { signed: true, .. }) { sign } else { Expr::mask(0) })
            }
            ExprKind::Unary(op, operand) => {
                let (op, left) = if *op == UnaryOp::Negate { (Subtract, 0) } else { (BitXor, u64::MAX) };
                let operand = self.split(operand, out)?;
                self.arithmetic(op, &Pair { low: Expr::mask(left), high: Expr::mask(left) }, &operand, out)?
            }
            ExprKind::Binary(op @ (ShiftLeft | ShiftRight), left, count) => {
                let pair = self.split(left, out)?;
                let count = self.lowerer.saved(self.cell(Expr::clone(count)), out);
                self.shift(*op, &pair, &count, &value.ty)
            }
            ExprKind::Call(_) => return Ok(self.whole(value.clone(), out)),
            ExprKind::Binary(op @ (Divide | Remainder), left, right) => {
                let division = ExprKind::Binary(*op, self.joined(left, out)?.into(), self.joined(right, out)?.into());
                return Ok(self.whole(Expr::new(value.ty.clone(), division), out));
            }
            ExprKind::Binary(op, left, right) => {
                let (a, b) = (self.split(left, out)?, self.split(right, out)?);
                self.arithmetic(*op, &a, &b, out)?
            }
            ExprKind::Sequence(statements, Some(last)) => {
                out.extend(statements.iter().cloned());
                return self.split(last, out);
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                let condition = self.lowerer.saved(Expr::clone(condition), out);
                let (mut if_true, mut if_false) = (Vec::new(), Vec::new());
                let (a, b) = (self.split(then, &mut if_true)?, self.split(otherwise, &mut if_false)?);
                Stmt::branch(condition.clone(), if_true, if_false, out);
                let choose = |a, b| Expr::choice(UNSIGNED_CELL, condition.clone(), a, b);
                (choose(a.low, b.low), choose(a.high, b.high))
            }
            _ => return needs_shim(WIDE_ARITHMETIC),
        };
        Ok(self.pair(low, high, out))
    }

    fn arithmetic(&mut self, op: BinaryOp, a: &Pair, b: &Pair, out: &mut Vec<Stmt>) -> Lowered<(Expr, Expr)> {
        let (low, high) = (self.op(op, &a.low, &b.low), self.op(op, &a.high, &b.high));
        let high = match op {
            BitAnd | BitOr | BitXor => high,
            Add => self.op(Add, &high, &self.cell(self.op(Less, &low, &a.low))),
            Subtract => self.op(Subtract, &high, &self.cell(self.op(Less, &a.low, &b.low))),
            Multiply => {
                let crossed = self.op(Add, &self.op(Multiply, &a.low, &b.high), &self.op(Multiply, &a.high, &b.low));
                let carried = self.product_high(&a.low, &b.low, out);
                self.op(Add, &carried, &crossed)
            }
            _ => return needs_shim(WIDE_ARITHMETIC),
        };
        Ok((low, high))
    }

    /// The high cell of an unsigned product, by long multiplication in 32-bit digits.
    fn product_high(&mut self, a: &Expr, b: &Expr, out: &mut Vec<Stmt>) -> Expr {
        let digits = |this: &Self, x: &Expr| {
            [this.op(BitAnd, x, &Expr::mask(u32::MAX.into())), this.op(ShiftRight, x, &Expr::mask(32))]
        };
        let ([a0, a1], [b0, b1]) = (digits(self, a), digits(self, b));
        let [_, carry] = digits(self, &self.op(Multiply, &a0, &b0));
        let first_row = self.lowerer.saved(self.op(Add, &self.op(Multiply, &a1, &b0), &carry), out);
        let [row_low, row_high] = digits(self, &first_row);
        let [_, carry] = digits(self, &self.op(Add, &self.op(Multiply, &a0, &b1), &row_low));
        self.op(Add, &self.op(Add, &self.op(Multiply, &a1, &b1), &row_high), &carry)
    }

    /// No cell is ever shifted by 64 or more, which Forth leaves open.
    fn shift(&self, op: BinaryOp, pair: &Pair, count: &Expr, ty: &Type) -> (Expr, Expr) {
        let within = self.op(BitAnd, count, &Expr::mask(63));
        let crosses = self.op(BitAnd, count, &Expr::mask(64));
        let choose = |far: Expr, near: Expr| match crosses.known_truth() {
            Some(truth) => {
                if truth {
                    far
                } else {
                    near
                }
            }
            None => Expr::choice(UNSIGNED_CELL, crosses.clone(), far, near),
        };
        let spilled = |back, half| {
            self.op(back, &self.op(back, half, &Expr::mask(1)), &self.op(BitXor, &within, &Expr::mask(63)))
        };
        if op == ShiftLeft {
            let low = self.op(op, &pair.low, &within);
            let high = self.op(BitOr, &self.op(op, &pair.high, &within), &spilled(ShiftRight, &pair.low));
            return (choose(Expr::mask(0), low.clone()), choose(low, high));
        }
        let top = self.as_high(pair, ty);
        let high = self.cell(self.op(op, &top, &within));
        let sign = self.cell(self.op(op, &self.op(op, &top, &Expr::mask(63)), &Expr::mask(1)));
        let low = self.op(BitOr, &self.op(op, &pair.low, &within), &spilled(ShiftLeft, &pair.high));
        (choose(high.clone(), low), choose(sign, high))
    }
}
