//! Which operator an expression has.
//!
//! libclang answers that from release 17 on. Earlier ones cannot, and the tokens of a macro's expansion do not
//! tell either, so there the code is read from the first word of clang's node. Those releases no longer change,
//! and [`check`] tries every operator before any answer is trusted.

use std::path::Path;

use super::{Cursor, CursorKind, Source, Unit};
use crate::Error;
use crate::model::BinaryOp::{self, *};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Infix {
    Plain(BinaryOp),
    And,
    Or,
    Assign,
    Update(BinaryOp),
    Comma,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Prefix {
    /// `++` or `--`, which may also follow its operand.
    Step {
        op: BinaryOp,
        yields_old: bool,
    },
    AddressOf,
    Dereference,
    Plus,
    Minus,
    Invert,
    Not,
    /// `__real__` or `__imag__`
    Part {
        is_imaginary: bool,
    },
    /// `__extension__`
    Extension,
}

/// C's operators with the codes that libclang gives them.
#[rustfmt::skip]
const INFIXES: [(i32, &str, Infix); 30] = [
    (3, "*", Infix::Plain(Multiply)), (4, "/", Infix::Plain(Divide)), (5, "%", Infix::Plain(Remainder)),
    (6, "+", Infix::Plain(Add)), (7, "-", Infix::Plain(Subtract)),
    (8, "<<", Infix::Plain(ShiftLeft)), (9, ">>", Infix::Plain(ShiftRight)),
    (11, "<", Infix::Plain(Less)), (12, ">", Infix::Plain(Greater)),
    (13, "<=", Infix::Plain(LessOrEqual)), (14, ">=", Infix::Plain(GreaterOrEqual)),
    (15, "==", Infix::Plain(Equal)), (16, "!=", Infix::Plain(NotEqual)),
    (17, "&", Infix::Plain(BitAnd)), (18, "^", Infix::Plain(BitXor)), (19, "|", Infix::Plain(BitOr)),
    (20, "&&", Infix::And), (21, "||", Infix::Or), (22, "=", Infix::Assign),
    (23, "*=", Infix::Update(Multiply)), (24, "/=", Infix::Update(Divide)), (25, "%=", Infix::Update(Remainder)),
    (26, "+=", Infix::Update(Add)), (27, "-=", Infix::Update(Subtract)),
    (28, "<<=", Infix::Update(ShiftLeft)), (29, ">>=", Infix::Update(ShiftRight)),
    (30, "&=", Infix::Update(BitAnd)), (31, "^=", Infix::Update(BitXor)), (32, "|=", Infix::Update(BitOr)),
    (33, ",", Infix::Comma),
];

const PREFIXES: [(i32, &str, Prefix); 13] = [
    (1, "x++", Prefix::Step { op: Add, yields_old: true }),
    (2, "x--", Prefix::Step { op: Subtract, yields_old: true }),
    (3, "++x", Prefix::Step { op: Add, yields_old: false }),
    (4, "--x", Prefix::Step { op: Subtract, yields_old: false }),
    (5, "&x", Prefix::AddressOf),
    (6, "*&x", Prefix::Dereference),
    (7, "+x", Prefix::Plus),
    (8, "-x", Prefix::Minus),
    (9, "~x", Prefix::Invert),
    (10, "!x", Prefix::Not),
    (11, "__real__ x", Prefix::Part { is_imaginary: false }),
    (12, "__imag__ x", Prefix::Part { is_imaginary: true }),
    (13, "__extension__ x", Prefix::Extension),
];

/// The bits that every expression node starts with, before its operator.
const EXPRESSION_BITS: u32 = 18;

impl Cursor<'_> {
    pub fn infix(self) -> Option<Infix> {
        let is_infix = matches!(self.kind(), CursorKind::BinaryOperator | CursorKind::CompoundAssignOperator);
        let code = is_infix.then(|| {
            if names_operators() { call!(clang_getCursorBinaryOperatorKind(self.0)) } else { self.code_in_node(6) }
        })?;
        INFIXES.iter().find(|entry| entry.0 == code).map(|entry| entry.2)
    }

    pub fn prefix(self) -> Option<Prefix> {
        let is_prefix = self.kind() == CursorKind::UnaryOperator;
        let code = is_prefix.then(|| {
            if names_operators() { call!(clang_getCursorUnaryOperatorKind(self.0)) } else { self.code_in_node(5) }
        })?;
        PREFIXES.iter().find(|entry| entry.0 == code).map(|entry| entry.2)
    }

    fn code_in_node(self, width: u32) -> i32 {
        // SAFETY: the callers have checked that this is an operator's cursor. Its second word then points to a node
        // in the live unit, which is aligned, longer than four bytes, and starts with its bit-fields.
        let bits = unsafe { self.0.data[1].cast::<u32>().read() };
        (bits >> EXPRESSION_BITS & ((1 << width) - 1)) as i32 + 1
    }
}

fn names_operators() -> bool {
    super::library::functions().clang_getCursorBinaryOperatorKind.is_some()
}

/// Makes sure that every operator is read correctly from a libclang that cannot name them.
pub(super) fn check() -> Result<(), Error> {
    if names_operators() {
        return Ok(());
    }
    let infixes = INFIXES.iter().map(|entry| format!("x {} x;", entry.1));
    let statements: String = infixes.chain(PREFIXES.iter().map(|entry| format!("{};", entry.1))).collect();
    let text = format!("void f(int x) {{ {statements} }}");
    let unit = Unit::probes(Source { path: Path::new("operators.c"), text: text.as_bytes() }, &[], &["-w".into()])?;
    let body = unit.cursors().pop().and_then(|function| function.children().pop());
    let statements = body.map(Cursor::children).unwrap_or_default().into_iter();
    let found: Vec<_> = statements
        .flat_map(|it| if it.kind() == CursorKind::UnexposedExpr { it.children() } else { vec![it] })
        .collect();
    let infixes_agree = found.iter().filter_map(|it| it.infix()).eq(INFIXES.iter().map(|entry| entry.2));
    let prefixes_agree = found.iter().filter_map(|it| it.prefix()).eq(PREFIXES.iter().map(|entry| entry.2));
    if infixes_agree && prefixes_agree {
        return Ok(());
    }
    Err(Error::Libclang(format!(
        "cannot read C's operators from {}\nInstall libclang 17 or later, or set LIBCLANG_PATH to it",
        super::version()
    )))
}
