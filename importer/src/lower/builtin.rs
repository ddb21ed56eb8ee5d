//! The compiler's builtins and extensions that Forth can do exactly.

use super::build::DOUBLE;
use super::{Lowered, Lowerer, UNSHOWN, bare, needs_shim, operands, or_shim};
use crate::clang::Cursor;
use crate::model::BinaryOp::*;
use crate::model::*;

impl<'u> Lowerer<'_, '_, 'u> {
    pub(super) fn builtin(&mut self, call: Cursor<'u>, name: &str, args: &[Cursor<'u>], ty: Type) -> Lowered<Expr> {
        let short_name = name.trim_start_matches("__builtin_");
        match (short_name, args) {
            ("expect" | "expect_with_probability" | "assume_aligned", &[value, ..]) => return self.cast(value, &ty),
            ("prefetch", &[address, ..]) => return self.cast(address, &Type::Void),
            ("unreachable" | "assume", _) => return Ok(Expr::nothing()),
            ("constant_p", &[operand]) => {
                return Ok(Expr::int(ty, self.value(operand).is_ok_and(|value| value.is_known()).into()));
            }
            ("complex", &[real, imaginary]) => {
                let (real, imaginary) = (self.value(real)?, self.value(imaginary)?);
                return Ok(self.complex(&ty, real, Some(imaginary)));
            }
            ("bswap16" | "bswap32" | "bswap64", &[operand]) => {
                let value = self.cast(operand, &ty)?;
                return Ok(self.swap_bytes(value));
            }
            _ => {}
        }
        let values = args.iter().map(|&arg| self.value(arg)).collect::<Lowered<Vec<_>>>()?;
        let are_known = values.iter().all(|value| value.known_truth().is_some());
        if let Some(value) = are_known.then(|| self.evaluated(call)).flatten() {
            return Ok(value);
        }
        let is_in_library = |&id: &ItemId| matches!(self.catalog()[id].outcome, Ok(ItemKind::Function(_)));
        let function = self.catalog().function(short_name).filter(is_in_library);
        if let Some(function) = function.filter(|_| is_library_function(short_name)) {
            return self.call_item(function, args);
        }
        let mut statements = Vec::new();
        let values: Vec<_> = values.into_iter().map(|value| self.saved(value, &mut statements)).collect();
        let stored = args.get(2).and_then(|address| address.ty().referent());
        let value = match (overflow_operator(short_name), stored) {
            (Some(op), Some(stored)) => {
                let stored = self.types.object_type(stored);
                self.with_overflow(op, &values, stored, &mut statements)?
            }
            _ => self.count_bits(short_name, &values, &mut statements),
        };
        let value = value.or_else(|| self.float_test(short_name, &values)).or_else(|| block_move(short_name, &values));
        let value = or_shim(value, name)?;
        Ok(self.convert(value, &ty).after(statements))
    }

    fn float_test(&self, name: &str, values: &[Expr]) -> Option<Expr> {
        if values.iter().any(|value| value.ty == Type::Float(FloatKind::Long)) {
            return None;
        }
        let double = |value: &Expr| self.convert(value.clone(), &DOUBLE);
        let compare = |op, a: &Expr, b: &Expr| self.binary(op, double(a), double(b));
        let [highest, lowest] = &[f64::INFINITY, -f64::INFINITY].map(|it| Expr::new(DOUBLE, ExprKind::Float(it)));
        Some(match (name, values) {
            ("isnan", [x]) => compare(NotEqual, x, x),
            ("isinf", [x]) => self.binary(BitOr, compare(Equal, x, highest), compare(Equal, x, lowest)),
            ("isinf_sign", [x]) => self.binary(Subtract, compare(Equal, x, highest), compare(Equal, x, lowest)),
            ("isfinite", [x]) => self.binary(BitAnd, compare(Less, x, highest), compare(Greater, x, lowest)),
            ("isgreater", [x, y]) => compare(Greater, x, y),
            ("isgreaterequal", [x, y]) => compare(GreaterOrEqual, x, y),
            ("isless", [x, y]) => compare(Less, x, y),
            ("islessequal", [x, y]) => compare(LessOrEqual, x, y),
            ("islessgreater", [x, y]) => self.binary(BitOr, compare(Less, x, y), compare(Greater, x, y)),
            ("isunordered", [x, y]) => self.binary(BitOr, compare(NotEqual, x, x), compare(NotEqual, y, y)),
            _ => return None,
        })
    }

    /// An expression that libclang has no cursor kind for.
    pub(super) fn unexposed(&mut self, cursor: Cursor<'u>, ty: Type) -> Lowered<Expr> {
        let keyword = cursor.first_token();
        match (&*keyword, &operands(cursor)[..]) {
            // GNU's `first ?: otherwise`, where libclang shows `first` three times.
            (_, &[first, again, _, otherwise]) if bare(first).has_extent_of(bare(again)) && ty.is_scalar() => {
                let (first, mut statements) = (self.value(first)?, Vec::new());
                let first = self.saved(first, &mut statements);
                let (then, otherwise) = (self.convert(first.clone(), &ty), self.cast(otherwise, &ty)?);
                Ok(match first.known_truth() {
                    Some(true) => then,
                    Some(false) => otherwise,
                    None => Expr::choice(ty, first.into_condition(), then, otherwise).after(statements),
                })
            }
            ("__builtin_choose_expr", &[condition, then, otherwise]) => {
                let is_true = or_shim(self.evaluated(condition).and_then(|value| value.known_truth()), UNSHOWN)?;
                self.value(if is_true { then } else { otherwise })
            }
            ("__builtin_offsetof" | "__builtin_types_compatible_p", _) => {
                or_shim(self.evaluated(cursor), "an offset that is not constant")
            }
            _ => needs_shim(if keyword.starts_with("__") { &keyword } else { UNSHOWN }),
        }
    }
}

/// Whether `__builtin_NAME` means the C library's `NAME`.
fn is_library_function(name: &str) -> bool {
    const PLAIN: &str = "abort abs labs llabs malloc calloc realloc free memchr memcmp memcpy memmove memset printf \
        snprintf strcat strchr strcmp strcpy strlen strncmp strncpy strrchr strstr";
    const OF_EACH_FLOAT: &str = "acos asin atan atan2 ceil copysign cos exp exp2 fabs floor fma fmax fmin fmod hypot \
        ldexp log log10 log2 lrint lround pow rint round sin sqrt tan trunc";
    let is_in = |list: &str, name: &str| list.split(' ').any(|known| known == name);
    is_in(PLAIN, name)
        || is_in(OF_EACH_FLOAT, name)
        || name.strip_suffix(['f', 'l']).is_some_and(|it| is_in(OF_EACH_FLOAT, it))
}

/// The operator of `add_overflow`, `umull_overflow` and the rest.
fn overflow_operator(name: &str) -> Option<BinaryOp> {
    let stem = name.strip_suffix("_overflow")?;
    [("add", Add), ("sub", Subtract), ("mul", Multiply)]
        .into_iter()
        .find(|(word, _)| stem.contains(word))
        .map(|it| it.1)
}

/// `memcpy` and its kin, for a known size.
fn block_move(name: &str, values: &[Expr]) -> Option<Expr> {
    let [to, source, size] = values else { return None };
    let size = size.known_int()?.0 as u64;
    let kind = match name {
        "memcpy" | "memmove" => ExprKind::Copy { from: source.clone().into(), to: to.clone().into(), size },
        "memset" if source.known_truth() == Some(false) => ExprKind::Clear { address: to.clone().into(), size },
        _ => return None,
    };
    Some(to.clone().after(vec![Stmt::Expr(Expr::void(kind))]))
}
