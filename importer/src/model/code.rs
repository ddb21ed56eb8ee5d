//! The code of macros and inline functions: a tree in which C leaves nothing implicit.
//!
//! - Every value is in the range of its node's type, extended as that type says. A printer keeps that true by
//!   wrapping or rounding the result of `Unary`, `Binary` and `Convert`. Arguments from Forth may be out of range:
//!   a printer converts each to its parameter's type first.
//! - A value of record type is its address. Arrays have decayed to pointers.
//! - Pointer arithmetic is in bytes. `+=`, `++` and initializer lists have become plain assignments.
//! - 128-bit integers and complex numbers are joined, split and passed along, and the former are divided; all other
//!   arithmetic is on their halves. `long double` values are only passed along.
//! - Operands are evaluated from left to right.

use super::{Bits, ItemId, Radix, RecordId, Signature, Type};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Body {
    /// The parameters, in order, then the variables.
    pub locals: Vec<Local>,
    /// Unless the result is void, every path ends in a `Return`.
    pub statements: Vec<Stmt>,
}

/// An index into `Body::locals`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct LocalId(pub usize);

#[derive(Debug, Clone, PartialEq)]
pub struct Local {
    /// C's name, or a made-up one; unique in its body, whatever the case.
    pub name: String,
    /// A parameter of record type holds the caller's address, and is only read.
    pub ty: Type,
    /// The size of its buffer if it lives in memory, and so is only used by `LocalAddress`. Never a parameter.
    pub buffer: Option<u64>,
    /// What the address of its buffer must be a multiple of.
    pub align: u64,
    /// Whether it is only read in the statement that sets it, so that it holds nothing from one round of a loop to the next.
    pub is_temporary: bool,
}

impl Local {
    pub(crate) fn new(name: String, ty: Type) -> Self {
        Self { name, ty, buffer: None, align: 1, is_temporary: false }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Stmt {
    /// Evaluates it, and drops any value.
    Expr(Expr),
    /// Any `condition` in this tree is an integer or a pointer, and true if not zero.
    If {
        condition: Expr,
        then: Vec<Stmt>,
        otherwise: Vec<Stmt>,
    },
    /// A record must be copied to the caller's buffer. Never inside a `Sequence`.
    /// Without a value where the result is a record, the buffer stays as it is.
    Return(Option<Expr>),
    /// Runs them again and again, until one jumps out.
    Loop(Vec<Stmt>),
    /// Runs the one arm that has the value, an integer of at most 64 bits, or else `otherwise`.
    Switch {
        value: Expr,
        arms: Vec<Arm>,
        otherwise: Vec<Stmt>,
    },
    /// To any `Label` of the routine, but never into or out of a `Sequence`.
    Goto(Label),
    Label(Label),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Arm {
    pub values: Vec<Values>,
    pub body: Vec<Stmt>,
}

/// `case first:` or `case first ... last:`. They are known, and have the type of the `Switch`'s value.
#[derive(Debug, Clone, PartialEq)]
pub struct Values {
    pub first: Expr,
    pub last: Option<Expr>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Label {
    /// Unique in its body.
    pub number: usize,
    /// C's own, or `break`, `continue` or `case`.
    pub name: String,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Expr {
    pub ty: Type,
    pub kind: ExprKind,
}

#[derive(Debug, Clone, PartialEq)]
pub enum ExprKind {
    /// An integer or a pointer.
    Int(i128, Radix),
    Float(f64),
    /// The address of these bytes and a zero byte.
    String(Vec<u8>),
    /// An enumerator (`member` of an enum's item) or an integer constant that is bound before this point.
    Constant {
        item: ItemId,
        member: Option<usize>,
        value: i128,
    },
    /// The scalar in a place, or the address that a record parameter holds.
    Load(Place),
    /// A `Load` of a volatile object, which must happen once even if nothing uses its value.
    Volatile(Box<Expr>),
    /// Stores a scalar of the place's type. The node's type is always void.
    Store(Place, Box<Expr>),
    /// Copies `size` bytes, which may overlap. Void.
    Copy {
        from: Box<Expr>,
        to: Box<Expr>,
        size: u64,
    },
    /// Sets `size` bytes to zero. Void.
    Clear {
        address: Box<Expr>,
        size: u64,
    },
    LocalAddress(LocalId),
    /// The address of a variable, a function, data or a string constant, or a callback to a routine.
    SymbolAddress(ItemId),
    /// `base` plus `offset` bytes.
    FieldAddress {
        base: Box<Expr>,
        offset: u64,
        field: Option<FieldRef>,
    },
    /// The operand has the node's type, except for `LogicalNot`, which takes a condition.
    Unary(UnaryOp, Box<Expr>),
    /// Both operands have the node's type, except that a comparison has two operands of one type and gives an `int`,
    /// 0 or 1; that a shift's count is any integer; and that a pointer `Add`s or `Subtract`s a 64-bit integer.
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// `&&` of two conditions: an `int`, 0 or 1.
    And(Box<Expr>, Box<Expr>),
    /// `||` of two conditions: an `int`, 0 or 1.
    Or(Box<Expr>, Box<Expr>),
    /// Both arms have the node's type, which may be void.
    Conditional {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    /// From the operand's scalar type to the node's. To `Bool` it compares with zero (never from a float);
    /// from a float to an integer it truncates.
    Convert(Box<Expr>),
    Call(Box<Call>),
    /// The statements, then the value; void without one.
    Sequence(Vec<Stmt>, Option<Box<Expr>>),
    /// A 128-bit integer from its low and high cell, or a complex number from its real and imaginary part.
    Join(Box<Expr>, Box<Expr>),
    /// Stores those halves of a value in two locals. Void.
    Split(Box<Expr>, [LocalId; 2]),
    /// Reverses the bytes of an unsigned integer of the node's type: 2, 4 or 8 bytes.
    SwapBytes(Box<Expr>),
    /// The `errno` that Forth sees, an `int`.
    Errno,
    /// Sets it. Void.
    SetErrno(Box<Expr>),
}

/// Where a scalar is. Memory is in the host's byte order, and may be unaligned.
#[derive(Debug, Clone, PartialEq)]
pub enum Place {
    Local(LocalId),
    /// At this address. The type is that of the value loaded or stored.
    Memory(Box<Expr>),
    /// A bit-field of the record at `base`. It is signed if the type of the value loaded is.
    BitField {
        base: Box<Expr>,
        bits: Bits,
        field: Option<FieldRef>,
    },
}

/// A field whose words are defined before this point and use the host's byte order, so code may use them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FieldRef {
    pub record: RecordId,
    /// An index into the record's `fields`.
    pub index: usize,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Call {
    pub callee: Callee,
    /// Each has its parameter's type. Those past a variadic callee's fixed ones are integers, pointers or doubles.
    pub args: Vec<Expr>,
    /// The local that takes a record result.
    pub buffer: Option<LocalId>,
    /// Whether the routine's own extra arguments follow the callee's fixed ones, ahead of any other `args`. If so,
    /// the callee is an `ItemKind::Function` or a pointer.
    pub forwards_variadic: bool,
    /// The name that C calls a pointer by, if it is to throw when that is null.
    pub pointer_name: Option<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Callee {
    /// An `ItemKind::Function` or an `ItemKind::Routine`. It is bound before this point, unless it calls back.
    Item(ItemId),
    /// The routine that holds the call.
    Itself,
    Pointer(Box<Expr>, Signature),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UnaryOp {
    Negate,
    Invert,
    LogicalNot,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    /// Integers round towards zero.
    Divide,
    Remainder,
    ShiftLeft,
    /// Arithmetic for a signed type.
    ShiftRight,
    BitAnd,
    BitOr,
    BitXor,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl BinaryOp {
    pub fn is_comparison(self) -> bool {
        use BinaryOp::*;
        matches!(self, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual)
    }
}
