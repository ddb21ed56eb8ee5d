//! Operators and conversions, with C's widths, signs and rounding.

use forthbind_importer::model::{BinaryOp, Expr, ExprKind, FloatKind, Type, UnaryOp};

use super::expr::{Fit, is_integer, is_zero};
use super::{Printed, Printer};
use crate::access::is_signed;
use crate::constants::cell_word;

const SINGLE: Type = Type::Float(FloatKind::Single);

fn no_words(what: &str) -> String {
    format!("it needs --shim for {what}")
}

fn is_small_mask(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Int(0.., _) | ExprKind::Constant { value: 0.., .. })
}

impl Printer<'_, '_> {
    pub fn unary(&mut self, op: UnaryOp, operand: &Expr) -> Printed<Fit> {
        let fit = self.low_bits(operand)?;
        let (word, fit) = match op {
            _ if matches!(operand.ty, Type::Float(_)) => ("FNEGATE", fit),
            UnaryOp::Invert => ("INVERT", Fit::exact_if(fit == Fit::Exact && is_signed(&operand.ty))),
            _ => ("NEGATE", Fit::Loose),
        };
        self.code.words(word);
        Ok(fit)
    }

    pub fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr, ty: &Type) -> Printed<Fit> {
        let word = cell_word(op).ok_or_else(|| no_words("an operator"))?;
        if matches!(ty, Type::Float(_)) {
            self.apply(&[left, right], &format!("F{word}"))?;
            return Ok(Fit::Loose);
        }
        let is_wide = self.size_of(ty) == 8;
        let exact_word = match op {
            BinaryOp::Divide if !is_integer(ty) => {
                if is_signed(ty) {
                    "wide-div"
                } else {
                    "unsigned-wide-div"
                }
            }
            BinaryOp::Remainder if !is_integer(ty) => {
                if is_signed(ty) {
                    "wide-mod"
                } else {
                    "unsigned-wide-mod"
                }
            }
            BinaryOp::Divide if is_signed(ty) => "truncating-div",
            BinaryOp::Remainder if is_signed(ty) => "truncating-mod",
            BinaryOp::ShiftRight if is_signed(ty) => "ARITH-RSHIFT",
            BinaryOp::Divide if is_wide => "unsigned-div",
            BinaryOp::Remainder if is_wide => "unsigned-mod",
            BinaryOp::Divide | BinaryOp::Remainder | BinaryOp::ShiftRight => word,
            _ => return self.modular(op, word, left, right),
        };
        self.apply(&[left, right], exact_word)?;
        Ok(Fit::Exact)
    }

    /// An operator whose result's low bits depend only on its operands' low bits.
    fn modular(&mut self, op: BinaryOp, word: &str, left: &Expr, right: &Expr) -> Printed<Fit> {
        let left_fit = self.low_bits(left)?;
        let right_fit =
            if op == BinaryOp::ShiftLeft { self.value(right).map(|()| Fit::Exact) } else { self.low_bits(right) }?;
        self.code.words(word);
        Ok(Fit::exact_if(match op {
            BinaryOp::BitAnd if is_small_mask(left) || is_small_mask(right) => true,
            BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor => left_fit == Fit::Exact && right_fit == Fit::Exact,
            _ => false,
        }))
    }

    /// Pushes a flag.
    pub fn comparison(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Printed {
        let [signed, unsigned, float] = match op {
            BinaryOp::Equal if is_zero(right) => return self.test_zero(left, "0="),
            BinaryOp::NotEqual if is_zero(right) => return self.flag(left),
            BinaryOp::Equal => ["=", "=", "float-equal?"],
            BinaryOp::NotEqual => ["<>", "<>", "float-equal? 0="],
            BinaryOp::Less => ["<", "U<", "F<"],
            BinaryOp::Greater => [">", "U>", "FSWAP F<"],
            BinaryOp::LessOrEqual => ["> 0=", "U> 0=", "float-at-most?"],
            _ => ["< 0=", "U< 0=", "FSWAP float-at-most?"],
        };
        let words = match left.ty {
            Type::Float(_) => float,
            Type::Int { signed: true, .. } => signed,
            _ => unsigned,
        };
        self.apply(&[left, right], words)
    }

    pub fn convert(&mut self, operand: &Expr, to: &Type) -> Printed<Fit> {
        let from = &operand.ty;
        let is_wide = self.size_of(from) == 8;
        let (words, fit) = match (from, to) {
            _ if from == to => return self.low_bits(operand),
            (_, Type::Void) => return self.discard(operand).map(|()| Fit::Exact),
            _ if is_integer(from) && is_integer(to) => return self.convert_integer(operand, to),
            (Type::Float(_), Type::Float(_)) => ("", Fit::Loose),
            (Type::Float(_), _) if is_integer(to) => ("F>D DROP", Fit::Exact),
            (_, &SINGLE) if is_integer(from) && is_wide => {
                (if is_signed(from) { "signed>single" } else { "unsigned>single" }, Fit::Exact)
            }
            (_, Type::Float(_)) if is_integer(from) => (if is_signed(from) { "S>D D>F" } else { "0 D>F" }, Fit::Loose),
            _ => return Err(no_words("a conversion of a 128-bit or complex number")),
        };
        self.apply(&[operand], words)?;
        Ok(fit)
    }

    fn convert_integer(&mut self, operand: &Expr, to: &Type) -> Printed<Fit> {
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
