//! Expressions: values, conditions and calls.
//!
//! An integer is wrapped to its type only where its high bits matter: `(a + b) * c` in `int`s wraps once.

use forthbind_common::signature::Scalar;
use forthbind_importer::model::{
    BinaryOp, Call, Callee, Expr, ExprKind, FloatKind, ItemKind, Place, Radix, Type, UnaryOp,
};

use super::Translator;
use crate::lower::Lowered;
use crate::lower::access::is_signed;
use crate::signature::variadic_scalar;
use crate::text::{fingerprint, shortened};
use crate::tree::phrases::{to_bool, width, wrap};
use crate::tree::{AddsCode, Code, Drafting, Helper, Quote, Token};

/// What is known of the cell that an expression left.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    /// It is C's value.
    Exact,
    /// It is C's value once converted to its type.
    Loose,
}

impl Fit {
    pub fn exact_if(condition: bool) -> Self {
        if condition { Self::Exact } else { Self::Loose }
    }
}

/// Whether evaluating `expr` can neither change anything nor fail.
pub fn is_harmless(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Int(..) | ExprKind::Float(_) | ExprKind::String(_) | ExprKind::Constant { .. } => true,
        ExprKind::Load(Place::Local(_)) | ExprKind::LocalAddress(_) => true,
        ExprKind::Binary(BinaryOp::Divide | BinaryOp::Remainder, ..) => false,
        ExprKind::Convert(inner) if !is_integer(&inner.ty) && is_integer(&expr.ty) => false,
        ExprKind::Binary(_, left, right) | ExprKind::And(left, right) | ExprKind::Or(left, right) => {
            is_harmless(left) && is_harmless(right)
        }
        ExprKind::Unary(_, inner) | ExprKind::Convert(inner) | ExprKind::FieldAddress { base: inner, .. } => {
            is_harmless(inner)
        }
        _ => false,
    }
}

/// Whether `expr` only reads, so that it may be evaluated after what C wrote to its right.
pub fn only_reads(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::SymbolAddress(_) => true,
        ExprKind::Load(Place::Memory(inner))
        | ExprKind::Convert(inner)
        | ExprKind::FieldAddress { base: inner, .. } => only_reads(inner),
        ExprKind::Binary(_, left, right) => only_reads(left) && only_reads(right),
        _ => is_harmless(expr),
    }
}

/// Whether `expr` is a comparison or a logical operator, which Forth computes as a flag.
fn is_test(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Unary(UnaryOp::LogicalNot, _) => true,
        ExprKind::Binary(op, ..) => op.is_comparison(),
        ExprKind::Convert(inner) => is_integer(&expr.ty) && (expr.ty == Type::Bool || is_test(inner)),
        _ => false,
    }
}

fn opposite(comparison: BinaryOp) -> BinaryOp {
    use BinaryOp::*;
    match comparison {
        Equal => NotEqual,
        NotEqual => Equal,
        Less => GreaterOrEqual,
        GreaterOrEqual => Less,
        Greater => LessOrEqual,
        _ => Greater,
    }
}

/// Whether a value of this type takes one cell.
pub fn is_integer(ty: &Type) -> bool {
    matches!(ty, Type::Bool | Type::Int { size: ..=8, .. } | Type::Pointer | Type::FunctionPointer)
}

pub fn is_zero(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Int(value, _) => *value == 0,
        ExprKind::Convert(inner) => is_integer(&expr.ty) && is_zero(inner),
        _ => false,
    }
}

impl Translator<'_, '_> {
    /// Pushes C's value of `expr`.
    pub fn value(&mut self, expr: &Expr) -> Lowered {
        if self.low_bits(expr)? == Fit::Loose {
            self.code.add(match expr.ty {
                Type::Bool => to_bool(),
                Type::Float(FloatKind::Single) => code![Helper::RoundToSingle],
                _ if is_integer(&expr.ty) => wrap(self.size_of(&expr.ty), is_signed(&expr.ty)),
                _ => Code::default(),
            });
        }
        Ok(())
    }

    pub fn size_of(&self, ty: &Type) -> u64 {
        self.lowerer.module.size_of(ty)
    }

    /// Pushes `expr`, for a use that converts it to its type anyway.
    pub fn low_bits(&mut self, expr: &Expr) -> Lowered<Fit> {
        let abilities = self.lowerer.abilities;
        match &expr.kind {
            _ if is_test(expr) => {
                self.flag(expr)?;
                self.code.add(code![1, "AND"]);
            }
            ExprKind::Int(value, _) if !is_integer(&expr.ty) => {
                for half in [*value as i64, (*value >> 64) as i64] {
                    self.code.add(abilities.integer(half.into(), Radix::Decimal));
                }
            }
            ExprKind::Int(value, radix) => self.code.add(abilities.integer(*value, *radix)),
            ExprKind::Float(value) => self.code.add(abilities.float(*value)),
            ExprKind::String(bytes) => self.string(bytes)?,
            ExprKind::Constant { item, member, value } => {
                self.code.add(self.lowerer.constant_token(*item, *member, *value));
            }
            ExprKind::Load(place) => return self.load(place, &expr.ty),
            ExprKind::Volatile(load) => return self.low_bits(load),
            ExprKind::Store(place, value) => self.store(place, value)?,
            ExprKind::Copy { from, to, size } => self.apply(&[from, to], code![*size, "MOVE"])?,
            ExprKind::Clear { address, size } => self.apply(&[address], code![*size, "ERASE"])?,
            ExprKind::LocalAddress(id) => self.locals.load(*id, &mut self.code),
            ExprKind::SymbolAddress(id) => self.code.add(self.lowerer.address_in_code(*id)?),
            ExprKind::FieldAddress { base, offset, field } => return self.field_address(base, *offset, *field),
            ExprKind::Unary(op, operand) => return self.unary(*op, operand),
            ExprKind::Binary(op, left, right) => return self.binary(*op, left, right, &expr.ty),
            ExprKind::Convert(operand) => return self.convert(operand, &expr.ty),
            ExprKind::Conditional { condition, then, otherwise } => self.conditional(condition, then, otherwise)?,
            ExprKind::Call(call) => self.call(call)?,
            ExprKind::Sequence(statements, value) => {
                self.closed_statements(statements, false)?;
                let Some(value) = value else { return Ok(Fit::Exact) };
                if !statements.is_empty() {
                    self.code.end_statement();
                }
                return self.low_bits(value);
            }
            ExprKind::Join(first, second) => self.apply(&[first, second], "")?,
            ExprKind::Split(whole, halves) => {
                self.value(whole)?;
                halves.iter().rev().for_each(|&half| self.locals.store(half, &mut self.code));
            }
            ExprKind::SwapBytes(operand) => {
                // Exactly one of the two words swaps, whatever the host's order.
                let words = width(self.size_of(&expr.ty));
                self.apply(&[operand], code![words.big_endian, words.little_endian])?;
            }
            ExprKind::Errno => self.code.add("errno"),
            ExprKind::SetErrno(value) => self.apply(&[value], "errno!")?,
            ExprKind::And(..) | ExprKind::Or(..) => unreachable!("these are tests"),
        }
        Ok(Fit::Exact)
    }

    /// Pushes the operands, then runs `words`.
    pub fn apply(&mut self, operands: &[&Expr], words: impl AddsCode) -> Lowered {
        operands.iter().try_for_each(|operand| self.value(operand))?;
        self.code.add(words);
        Ok(())
    }

    fn string(&mut self, bytes: &[u8]) -> Lowered {
        let token = match self.lowerer.abilities.string(bytes) {
            Some(literal) => literal,
            None => {
                let name = format!("text-{}", fingerprint(&Token::c_string(bytes).to_string()));
                Token::Defined(self.lowerer.hoist(name, |lowerer, name| {
                    let word = lowerer.string_word(name, bytes);
                    lowerer.draft.add(word);
                    Ok(())
                })?)
            }
        };
        self.code.add(token);
        Ok(())
    }

    fn conditional(&mut self, condition: &Expr, then: &Expr, otherwise: &Expr) -> Lowered {
        self.condition(condition)?;
        let then = self.apart(|this| this.value(then))?;
        let otherwise = self.apart(|this| this.value(otherwise))?;
        self.branch(then, otherwise);
        Ok(())
    }

    /// Pushes a cell that is zero only if `expr` is.
    pub fn condition(&mut self, expr: &Expr) -> Lowered {
        match &expr.kind {
            ExprKind::Binary(BinaryOp::NotEqual, left, right) if is_zero(right) => self.condition(left),
            ExprKind::Convert(inner) if expr.ty == Type::Bool || self.keeps_truth(inner, &expr.ty) => {
                self.condition(inner)
            }
            _ if is_test(expr) => self.flag(expr),
            _ if expr.ty == Type::Bool => self.low_bits(expr).map(drop),
            _ => self.value(expr),
        }
    }

    /// Pushes a cell that is not zero only if the truth of `expr` is `truth`.
    pub fn condition_is(&mut self, expr: &Expr, truth: bool) -> Lowered {
        match &expr.kind {
            _ if truth => self.condition(expr),
            ExprKind::Unary(UnaryOp::LogicalNot, inner) => self.condition(inner),
            ExprKind::Binary(BinaryOp::Equal, left, right) if is_zero(right) => self.condition(left),
            // With a NaN, a comparison and its opposite are both false.
            ExprKind::Binary(op, left, right) if is_integer(&left.ty) && op.is_comparison() => {
                self.comparison(opposite(*op), left, right)
            }
            _ => self.test_zero(expr, "0="),
        }
    }

    fn keeps_truth(&self, from: &Expr, to: &Type) -> bool {
        is_integer(&from.ty) && is_integer(to) && self.size_of(&from.ty) <= self.size_of(to)
    }

    /// Pushes Forth's `TRUE` or `FALSE`.
    pub fn flag(&mut self, expr: &Expr) -> Lowered {
        match &expr.kind {
            ExprKind::And(left, right) => self.logical(left, right, true),
            ExprKind::Or(left, right) => self.logical(left, right, false),
            ExprKind::Binary(op, left, right) if op.is_comparison() => self.comparison(*op, left, right),
            ExprKind::Convert(inner) if is_test(expr) => self.flag(inner),
            ExprKind::Unary(UnaryOp::LogicalNot, inner) => match &inner.kind {
                ExprKind::Unary(UnaryOp::LogicalNot, twice_negated) => self.flag(twice_negated),
                ExprKind::Binary(op, left, right) if op.is_comparison() && is_integer(&left.ty) => {
                    self.comparison(opposite(*op), left, right)
                }
                _ => self.test_zero(inner, "0="),
            },
            _ => self.test_zero(expr, "0<>"),
        }
    }

    pub fn test_zero(&mut self, expr: &Expr, word: &'static str) -> Lowered {
        self.condition(expr)?;
        self.code.add(word);
        Ok(())
    }

    /// `&&` or `||`. A harmless right side needs no short circuit.
    fn logical(&mut self, left: &Expr, right: &Expr, is_and: bool) -> Lowered {
        if is_harmless(right) {
            self.flag(left)?;
            self.flag(right)?;
            self.code.add(if is_and { "AND" } else { "OR" });
            return Ok(());
        }
        self.condition(left)?;
        let right = self.apart(|this| this.flag(right))?;
        if is_and {
            self.branch(right, code!["FALSE"])
        } else {
            self.branch(code!["TRUE"], right)
        }
        Ok(())
    }

    fn call(&mut self, call: &Call) -> Lowered {
        let signature = match &call.callee {
            Callee::Itself => self.signature,
            Callee::Pointer(_, signature) => signature,
            Callee::Item(id) => match &self.lowerer.module.item(*id).kind {
                ItemKind::Function(function) => &function.signature,
                ItemKind::Routine(routine) => &routine.signature,
                _ => unreachable!("only functions and routines are called"),
            },
        };
        let (fixed, further) = call.args.split_at(signature.params.len().min(call.args.len()));
        let own = if call.forwards_variadic { self.extra } else { &[] };
        let extra: Vec<Scalar> =
            own.iter().copied().chain(further.iter().map(|arg| variadic_scalar(&arg.ty))).collect();
        let callee = self.callee(call, &extra)?;
        // Every word converts its arguments to their parameters' types.
        fixed.iter().try_for_each(|arg| self.low_bits(arg).map(drop))?;
        if call.forwards_variadic {
            self.locals.load_extras(&mut self.code);
        }
        further.iter().try_for_each(|arg| self.value(arg))?;
        call.buffer.into_iter().for_each(|buffer| self.locals.load(buffer, &mut self.code));
        self.code.add(callee);
        Ok(())
    }

    /// The code that follows the arguments.
    fn callee(&mut self, call: &Call, extra: &[Scalar]) -> Lowered<Code> {
        let mut code = Code::default();
        match &call.callee {
            Callee::Itself => code.add("RECURSE"),
            Callee::Item(id) if call.forwards_variadic && extra.is_empty() && self.has_varargs => {
                code.add(phrase!["[VARARGS]", Token::defined(self.lowerer.stem_of(*id)?)]);
            }
            Callee::Item(id) => code.add(self.lowerer.callee_word(*id, extra)?),
            Callee::Pointer(pointer, signature) => {
                if only_reads(pointer) {
                    code = self.apart(|this| this.value(pointer))?;
                } else {
                    let saved = self.locals.add_cell("fnptr");
                    self.value(pointer)?;
                    self.locals.store(saved, &mut self.code);
                    self.locals.load(saved, &mut code);
                }
                if let Some(name) = &call.pointer_name {
                    let message = format!("{} is a null pointer", shortened(name, 80));
                    code.add(phrase!["DUP 0=", Token::Text(Quote::Abort, message.as_bytes().into())]);
                }
                code.add(self.lowerer.pointer_word(signature, extra)?);
            }
        }
        Ok(code)
    }
}
