//! The builtins that count bits or detect overflow, written out in plain arithmetic.

use super::{Lowered, Lowerer};
use crate::model::BinaryOp::*;
use crate::model::*;

pub const UNSIGNED_CELL: Type = Type::Int { size: 8, signed: false };

impl Expr {
    pub(super) fn mask(bits: u64) -> Self {
        Self::new(UNSIGNED_CELL, ExprKind::Int(bits.into(), if bits > 64 { Radix::Hex } else { Radix::Decimal }))
    }
}

impl Lowerer<'_, '_, '_> {
    /// `popcount`, `parity`, `clz`, `ctz` and `ffs` of a value that may be used many times.
    pub(super) fn count_bits(&mut self, name: &str, values: &[Expr], out: &mut Vec<Stmt>) -> Option<Expr> {
        let [value @ Expr { ty: Type::Int { size: size @ ..=8, .. }, .. }] = values else { return None };
        let unsigned = self.convert(value.clone(), &Type::Int { size: *size, signed: false });
        let x = self.convert(unsigned, &UNSIGNED_CELL);
        let up_to_lowest_one = self.binary(BitXor, x.clone(), self.binary(Subtract, x.clone(), Expr::mask(1)));
        Some(match name.trim_end_matches('l') {
            "popcount" => self.ones(x, out),
            "parity" => {
                let ones = self.ones(x, out);
                self.binary(BitAnd, ones, Expr::mask(1))
            }
            "ctz" => self.ones(self.binary(ShiftRight, up_to_lowest_one, Expr::mask(1)), out),
            "ffs" => Expr::choice(UNSIGNED_CELL, x, self.ones(up_to_lowest_one, out), Expr::mask(0)),
            "clz" => {
                let smear = |x: Expr, count| {
                    self.saved(self.binary(BitOr, x.clone(), self.binary(ShiftRight, x, Expr::mask(count))), out)
                };
                let smeared = [1, 2, 4, 8, 16, 32].into_iter().fold(x, smear);
                let ones = self.ones(smeared, out);
                self.binary(Subtract, Expr::mask(8 * u64::from(*size)), ones)
            }
            _ => return None,
        })
    }

    /// Adds neighbouring bits, then pairs, then nibbles; a multiplication gathers the bytes' sums in the top one.
    fn ones(&mut self, mut x: Expr, out: &mut Vec<Stmt>) -> Expr {
        for (count, mask) in [(1, u64::MAX / 3), (2, u64::MAX / 5), (4, u64::MAX / 17)] {
            let whole = self.saved(x, out);
            let upper = self.binary(ShiftRight, whole.clone(), Expr::mask(count));
            x = self.binary(
                Add,
                self.binary(BitAnd, whole, Expr::mask(mask)),
                self.binary(BitAnd, upper, Expr::mask(mask)),
            );
        }
        self.binary(ShiftRight, self.binary(Multiply, x, Expr::mask(u64::MAX / 255)), Expr::mask(56))
    }

    /// `add_overflow` and its kin: the operation in 128 bits, and whether `stored` holds its result.
    pub(super) fn with_overflow(
        &mut self,
        op: BinaryOp,
        values: &[Expr],
        stored: Type,
        out: &mut Vec<Stmt>,
    ) -> Lowered<Option<Expr>> {
        let [a, b, address] = values else { return Ok(None) };
        let types = [&a.ty, &b.ty, &stored];
        if !types.iter().all(|ty| matches!(ty, Type::Int { size: ..=8, .. })) {
            return Ok(None);
        }
        let wide = Type::Int { size: 16, signed: true };
        // Such a product may pass 127 bits, and then look like a negative result.
        if op == Multiply && a.ty == UNSIGNED_CELL && b.ty == UNSIGNED_CELL && stored != UNSIGNED_CELL {
            return Ok(None);
        }
        let exact = self.saved(self.binary(op, self.convert(a.clone(), &wide), self.convert(b.clone(), &wide)), out);
        let cut = self.convert(exact.clone(), &stored);
        self.store(self.part(address.clone(), stored, 0, None, None), cut.clone())?.run(out);
        Ok(Some(self.binary(NotEqual, self.convert(cut, &wide), exact)))
    }
}
