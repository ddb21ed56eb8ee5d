//! Expressions: values, conditions and calls.
//!
//! An integer is wrapped to its type only where its high bits matter: `(a + b) * c` in `int`s wraps once.

use forthbind_importer::model::{
    BinaryOp, Call, Callee, Expr, ExprKind, FloatKind, ItemId, ItemKind, Place, Radix, Type, UnaryOp,
};

use super::{Printed, Printer};
use crate::access::{TO_BOOL, is_signed, width_letter, wrap};
use crate::code::Code;
use crate::literal;
use crate::text::fingerprint;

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

impl Printer<'_, '_> {
    /// Pushes C's value of `expr`.
    pub fn value(&mut self, expr: &Expr) -> Printed {
        if self.low_bits(expr)? == Fit::Loose {
            self.code.words(match expr.ty {
                Type::Bool => TO_BOOL,
                Type::Float(FloatKind::Single) => "round-to-single",
                _ if is_integer(&expr.ty) => wrap(self.size_of(&expr.ty), is_signed(&expr.ty)),
                _ => "",
            });
        }
        Ok(())
    }

    pub fn size_of(&self, ty: &Type) -> u64 {
        self.writer.module.size_of(ty)
    }

    /// Pushes `expr`, for a use that converts it to its type anyway.
    pub fn low_bits(&mut self, expr: &Expr) -> Printed<Fit> {
        let dialect = self.writer.dialect;
        match &expr.kind {
            _ if is_test(expr) => {
                self.flag(expr)?;
                self.code.words("1 AND");
            }
            ExprKind::Int(value, _) if !is_integer(&expr.ty) => {
                for half in [*value as i64, (*value >> 64) as i64] {
                    self.code.phrase(literal::integer(half.into(), Radix::Decimal, dialect));
                }
            }
            ExprKind::Int(value, radix) => self.code.phrase(literal::integer(*value, *radix, dialect)),
            ExprKind::Float(value) => self.code.phrase(literal::float(*value, dialect)),
            ExprKind::String(bytes) => self.string(bytes)?,
            ExprKind::Constant { item, member, value } => {
                self.code.phrase(self.writer.constant_phrase(*item, *member, *value));
            }
            ExprKind::Load(place) => return self.load(place, &expr.ty),
            ExprKind::Store(place, value) => self.store(place, value)?,
            ExprKind::Copy { from, to, size } => self.apply(&[from, to], &format!("{size} MOVE"))?,
            ExprKind::Clear { address, size } => self.apply(&[address], &format!("{size} ERASE"))?,
            ExprKind::LocalAddress(id) => self.locals.load(*id, &mut self.code),
            ExprKind::SymbolAddress(id) => self.symbol_address(*id)?,
            ExprKind::FieldAddress { base, offset, field } => return self.field_address(base, *offset, *field),
            ExprKind::Unary(op, operand) => return self.unary(*op, operand),
            ExprKind::Binary(op, left, right) => return self.binary(*op, left, right, &expr.ty),
            ExprKind::Convert(operand) => return self.convert(operand, &expr.ty),
            ExprKind::Conditional { condition, then, otherwise } => self.conditional(condition, then, otherwise)?,
            ExprKind::Call(call) => self.call(call)?,
            ExprKind::Sequence(statements, value) => {
                self.statements(statements, false)?;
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
                let letter = width_letter(self.size_of(&expr.ty));
                self.apply(&[operand], &format!("{letter}be {letter}le"))?;
            }
            ExprKind::Errno => self.code.words("errno"),
            ExprKind::SetErrno(value) => self.apply(&[value], "errno!")?,
            ExprKind::And(..) | ExprKind::Or(..) => unreachable!("these are tests"),
        }
        Ok(Fit::Exact)
    }

    /// Pushes the operands, then runs `words`.
    pub fn apply(&mut self, operands: &[&Expr], words: &str) -> Printed {
        operands.iter().try_for_each(|operand| self.value(operand))?;
        self.code.words(words);
        Ok(())
    }

    fn string(&mut self, bytes: &[u8]) -> Printed {
        let phrase = match self.writer.string_literal(bytes) {
            Some(phrase) => phrase,
            None => self.writer.hoist(format!("text-{}", fingerprint(&literal::c_string(bytes))), |writer, name| {
                writer.string_word(name, bytes);
                Ok(())
            })?,
        };
        self.code.phrase(phrase);
        Ok(())
    }

    fn symbol_address(&mut self, id: ItemId) -> Printed {
        let item = self.writer.module.item(id);
        let word = match &item.kind {
            ItemKind::Function(function) => {
                self.writer.hoist(format!("address-of[{}]", self.writer.dialect.stem(&item.name)), |writer, name| {
                    writer.symbol_address(name, &function.symbol);
                    Ok(())
                })?
            }
            // An inline function has no address, so C gets a callback to its word.
            ItemKind::Routine(routine) => {
                let maker = self.writer.maker_word(&routine.signature)?;
                format!("['] {} {maker}", self.writer.callee_word(id, "")?)
            }
            _ => self.writer.stem_of(id)?.to_owned(),
        };
        self.code.phrase(word);
        Ok(())
    }

    fn conditional(&mut self, condition: &Expr, then: &Expr, otherwise: &Expr) -> Printed {
        self.condition(condition)?;
        let then = self.apart(|printer| printer.value(then))?;
        let otherwise = self.apart(|printer| printer.value(otherwise))?;
        self.branch(then, otherwise);
        Ok(())
    }

    /// Pushes a cell that is zero only if `expr` is.
    pub fn condition(&mut self, expr: &Expr) -> Printed {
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

    fn keeps_truth(&self, from: &Expr, to: &Type) -> bool {
        is_integer(&from.ty) && is_integer(to) && self.size_of(&from.ty) <= self.size_of(to)
    }

    /// Pushes Forth's `TRUE` or `FALSE`.
    pub fn flag(&mut self, expr: &Expr) -> Printed {
        match &expr.kind {
            ExprKind::And(left, right) => self.logical(left, right, true),
            ExprKind::Or(left, right) => self.logical(left, right, false),
            ExprKind::Binary(op, left, right) if op.is_comparison() => self.comparison(*op, left, right),
            ExprKind::Convert(inner) if is_test(expr) => self.flag(inner),
            ExprKind::Unary(UnaryOp::LogicalNot, inner) => match &inner.kind {
                ExprKind::Unary(UnaryOp::LogicalNot, twice_negated) => self.flag(twice_negated),
                _ => self.test_zero(inner, "0="),
            },
            _ => self.test_zero(expr, "0<>"),
        }
    }

    pub fn test_zero(&mut self, expr: &Expr, word: &str) -> Printed {
        self.condition(expr)?;
        self.code.words(word);
        Ok(())
    }

    /// `&&` or `||`. A harmless right side needs no short circuit.
    fn logical(&mut self, left: &Expr, right: &Expr, is_and: bool) -> Printed {
        if is_harmless(right) {
            self.flag(left)?;
            self.flag(right)?;
            self.code.words(if is_and { "AND" } else { "OR" });
            return Ok(());
        }
        self.condition(left)?;
        let right = self.apart(|printer| printer.flag(right))?;
        if is_and {
            self.branch(right, Code::from_words("FALSE"))
        } else {
            self.branch(Code::from_words("TRUE"), right)
        }
        Ok(())
    }

    fn call(&mut self, call: &Call) -> Printed {
        let signature = match &call.callee {
            Callee::Itself => self.signature,
            Callee::Pointer(_, signature) => signature,
            Callee::Item(id) => match &self.writer.module.item(*id).kind {
                ItemKind::Function(function) => &function.signature,
                ItemKind::Routine(routine) => &routine.signature,
                _ => return Err("it calls what is no function".to_owned()),
            },
        };
        let (fixed, further) = call.args.split_at(signature.params.len().min(call.args.len()));
        let letter = |arg: &Expr| if matches!(arg.ty, Type::Float(_)) { 'r' } else { 'n' };
        let own = if call.forwards_variadic { self.extra } else { "" };
        let extra: String = own.chars().chain(further.iter().map(letter)).collect();
        let callee = self.callee(call, &extra)?;
        // Every word converts its arguments to their parameters' types.
        fixed.iter().try_for_each(|arg| self.low_bits(arg).map(drop))?;
        if call.forwards_variadic {
            self.locals.load_extras(&mut self.code);
        }
        further.iter().try_for_each(|arg| self.value(arg))?;
        call.buffer.into_iter().for_each(|buffer| self.locals.load(buffer, &mut self.code));
        self.code.append(callee);
        Ok(())
    }

    /// The code that follows the arguments.
    fn callee(&mut self, call: &Call, extra: &str) -> Printed<Code> {
        let mut code = Code::default();
        match &call.callee {
            Callee::Itself => code.words("RECURSE"),
            Callee::Item(id) if call.forwards_variadic && extra.is_empty() && self.has_varargs => {
                code.phrase(format!("[VARARGS] {}", self.writer.stem_of(*id)?));
            }
            Callee::Item(id) => code.phrase(self.writer.callee_word(*id, extra)?),
            Callee::Pointer(pointer, signature) => {
                if only_reads(pointer) {
                    code = self.apart(|printer| printer.value(pointer))?;
                } else {
                    let saved = self.locals.add_cell("fnptr");
                    self.value(pointer)?;
                    self.locals.store(saved, &mut self.code);
                    self.locals.load(saved, &mut code);
                }
                code.phrase(self.writer.pointer_word(signature, extra)?);
            }
        }
        Ok(code)
    }
}
