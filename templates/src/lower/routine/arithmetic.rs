//! Operators and conversions, with C's widths, signs and rounding.

use forthbind_importer::model::{BinaryOp, Expr, ExprKind, FloatKind, SkipReason, Type, UnaryOp};

use super::Translator;
use super::expr::{Fit, is_integer, is_zero};
use crate::lower::Lowered;
use crate::lower::access::is_signed;
use crate::lower::constants::cell_word;
use crate::tree::{Code, Helper};

const SINGLE: Type = Type::Float(FloatKind::Single);

fn no_words(what: &str) -> SkipReason {
    SkipReason::NeedsShim(what.to_owned())
}

fn float_word(op: BinaryOp) -> Option<&'static str> {
    Some(match op {
        BinaryOp::Add => "F+",
        BinaryOp::Subtract => "F-",
        BinaryOp::Multiply => "F*",
        BinaryOp::Divide => "F/",
        _ => return None,
    })
}

fn is_small_mask(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Int(0.., _) | ExprKind::Constant { value: 0.., .. })
}

impl Translator<'_, '_> {
    pub fn unary(&mut self, op: UnaryOp, operand: &Expr) -> Lowered<Fit> {
        let fit = self.low_bits(operand)?;
        let (word, fit) = match op {
            _ if matches!(operand.ty, Type::Float(_)) => ("FNEGATE", fit),
            UnaryOp::Invert => ("INVERT", Fit::exact_if(fit == Fit::Exact && is_signed(&operand.ty))),
            _ => ("NEGATE", Fit::Loose),
        };
        self.code.add(word);
        Ok(fit)
    }

    pub fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr, ty: &Type) -> Lowered<Fit> {
        let word = cell_word(op).ok_or_else(|| no_words("an operator"))?;
        if matches!(ty, Type::Float(_)) {
            self.apply(&[left, right], float_word(op).ok_or_else(|| no_words("an operator"))?)?;
            return Ok(Fit::Loose);
        }
        let (is_double, is_whole_cell, signed) = (!is_integer(ty), self.size_of(ty) == 8, is_signed(ty));
        let exact_word = match op {
            BinaryOp::Divide if is_double && signed => code![Helper::WideDiv],
            BinaryOp::Divide if is_double => code![Helper::UnsignedWideDiv],
            BinaryOp::Remainder if is_double && signed => code![Helper::WideMod],
            BinaryOp::Remainder if is_double => code![Helper::UnsignedWideMod],
            BinaryOp::Divide if signed => code![Helper::TruncatingDiv],
            BinaryOp::Remainder if signed => code![Helper::TruncatingMod],
            BinaryOp::ShiftRight if signed => code!["ARITH-RSHIFT"],
            BinaryOp::Divide if is_whole_cell => code![Helper::UnsignedDiv],
            BinaryOp::Remainder if is_whole_cell => code![Helper::UnsignedMod],
            BinaryOp::Divide | BinaryOp::Remainder | BinaryOp::ShiftRight => code![word],
            _ => return self.modular(op, word, left, right),
        };
        self.apply(&[left, right], exact_word)?;
        Ok(Fit::Exact)
    }

    /// An operator whose result's low bits depend only on its operands' low bits.
    fn modular(&mut self, op: BinaryOp, word: &'static str, left: &Expr, right: &Expr) -> Lowered<Fit> {
        let left_fit = self.low_bits(left)?;
        let right_fit =
            if op == BinaryOp::ShiftLeft { self.value(right).map(|()| Fit::Exact) } else { self.low_bits(right) }?;
        self.code.add(word);
        Ok(Fit::exact_if(match op {
            BinaryOp::BitAnd if is_small_mask(left) || is_small_mask(right) => true,
            BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor => left_fit == Fit::Exact && right_fit == Fit::Exact,
            _ => false,
        }))
    }

    /// Pushes a flag.
    pub fn comparison(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Lowered {
        let (signed, unsigned, float) = match op {
            BinaryOp::Equal if is_zero(right) => return self.test_zero(left, "0="),
            BinaryOp::NotEqual if is_zero(right) => return self.flag(left),
            BinaryOp::Equal => ("=", "=", code![Helper::FloatEqual]),
            BinaryOp::NotEqual => ("<>", "<>", code![Helper::FloatEqual, "0="]),
            BinaryOp::Less => ("<", "U<", code!["F<"]),
            BinaryOp::Greater => (">", "U>", code!["FSWAP F<"]),
            BinaryOp::LessOrEqual => ("> 0=", "U> 0=", code![Helper::FloatAtMost]),
            _ => ("< 0=", "U< 0=", code!["FSWAP", Helper::FloatAtMost]),
        };
        let words = match left.ty {
            Type::Float(_) => float,
            Type::Int { signed: true, .. } => code![signed],
            _ => code![unsigned],
        };
        self.apply(&[left, right], words)
    }

    pub fn convert(&mut self, operand: &Expr, to: &Type) -> Lowered<Fit> {
        let from = &operand.ty;
        let is_wide = self.size_of(from) == 8;
        let (words, fit) = match (from, to) {
            _ if from == to => return self.low_bits(operand),
            (_, Type::Void) => return self.discard(operand).map(|()| Fit::Exact),
            _ if is_integer(from) && is_integer(to) => return self.convert_integer(operand, to),
            (Type::Float(_), Type::Float(_)) => (Code::default(), Fit::Loose),
            (Type::Float(_), _) if is_integer(to) => (code!["F>D DROP"], Fit::Exact),
            (_, &SINGLE) if is_integer(from) && is_wide => {
                (code![if is_signed(from) { Helper::SignedToSingle } else { Helper::UnsignedToSingle }], Fit::Exact)
            }
            (_, Type::Float(_)) if is_integer(from) => {
                (if is_signed(from) { code!["S>D D>F"] } else { code![0, "D>F"] }, Fit::Loose)
            }
            _ => return Err(no_words("a conversion of a 128-bit or complex number")),
        };
        self.apply(&[operand], words)?;
        Ok(fit)
    }

    fn convert_integer(&mut self, operand: &Expr, to: &Type) -> Lowered<Fit> {
        let from = &operand.ty;
        let (from_size, to_size) = (self.size_of(from), self.size_of(to));
        if to_size <= from_size && *from != Type::Bool {
            let fit = self.low_bits(operand)?;
            return Ok(Fit::exact_if(fit == Fit::Exact && to_size == from_size && is_signed(from) == is_signed(to)));
        }
        self.value(operand)?;
        Ok(Fit::exact_if(!is_signed(from) || is_signed(to)))
    }
}
