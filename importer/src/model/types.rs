//! C's types with their typedefs resolved, and the layout of records.

use std::sync::Arc;

use super::{Name, Target, WholeComment};

/// What a value is to the machine. An enum is its integer type.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Type {
    Void,
    /// `_Bool`: one byte, 0 or 1.
    Bool,
    /// `size` is 1, 2, 4, 8 or 16 bytes.
    Int {
        size: u8,
        signed: bool,
    },
    Float(FloatKind),
    Complex(FloatKind),
    /// A pointer to data. Array and `va_list` parameters are pointers.
    Pointer,
    FunctionPointer,
    Record(RecordId),
    /// Only fields, variables and locals are arrays. `length` is 0 if C gives none.
    Array {
        element: Box<Type>,
        length: u64,
    },
    /// Bytes that Forth has no number for (a vector, `_Float128`), or an incomplete type.
    /// Only fields and variables, and the parameters and results of a `Code::Shim`, which go by address.
    Opaque {
        size: u64,
    },
}

impl Type {
    pub const INT: Self = Self::Int { size: 4, signed: true };
    /// A signed cell.
    pub const CELL: Self = Self::Int { size: 8, signed: true };

    /// Whether a value of this type goes on a stack, and so has `@` and `!` words.
    pub fn is_scalar(&self) -> bool {
        !matches!(self, Self::Void | Self::Record(_) | Self::Array { .. } | Self::Opaque { .. })
    }

    pub fn is_pointer(&self) -> bool {
        matches!(self, Self::Pointer | Self::FunctionPointer)
    }

    pub(crate) fn size(&self, target: &Target, records: &[Record]) -> u64 {
        match self {
            Self::Void => 0,
            Self::Bool => 1,
            Self::Int { size, .. } => u64::from(*size),
            Self::Float(FloatKind::Single) => 4,
            Self::Float(FloatKind::Double) => 8,
            Self::Float(FloatKind::Long) => u64::from(target.long_double_size),
            Self::Complex(kind) => 2 * Self::Float(*kind).size(target, records),
            Self::Pointer | Self::FunctionPointer => u64::from(target.pointer_size),
            Self::Record(id) => records[id.0].size,
            Self::Array { element, length } => length * element.size(target, records),
            Self::Opaque { size } => *size,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum FloatKind {
    Single,
    Double,
    /// A `long double` that is wider than a `double`.
    Long,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ByteOrder {
    Little,
    Big,
}

/// What a [`Type::Pointer`] points to. It stands beside the type, since all such pointers are alike to the machine.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Pointee {
    pub kind: PointeeKind,
    pub is_const: bool,
    pub is_volatile: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum PointeeKind {
    Void,
    /// Plain `char`: most likely a string.
    Char,
    /// Any other number, or a function pointer.
    Scalar(Type),
    /// A pointer to data.
    Pointer(Arc<Pointee>),
    /// A struct or union, complete or not, by its [`Record::c_type`] if it has a name.
    Record(Option<String>),
    /// An array, or bytes that Forth has no number for.
    Other,
}

/// What a function takes and gives.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Signature {
    pub params: Vec<Param>,
    pub result: Type,
    /// The result's type in C, fit for `__typeof__(...)`.
    pub result_c_type: String,
    pub result_pointee: Option<Arc<Pointee>>,
    pub variadic: bool,
    /// Never `Other` where Forth makes the call or the callback itself.
    pub convention: Convention,
}

/// How a function is called on this machine.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Convention {
    C,
    /// `ms_abi`
    Microsoft,
    /// One that only clang has, or Microsoft's with a type that compilers pass differently under it.
    Other,
}

impl Signature {
    /// The result is described as a parameter is; its name does not count.
    pub fn new(params: Vec<Param>, result: Param, variadic: bool) -> Self {
        Self {
            params,
            result: result.ty,
            result_c_type: result.c_type,
            result_pointee: result.pointee,
            variadic,
            convention: Convention::C,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Param {
    /// Empty if C gives none.
    pub name: String,
    pub ty: Type,
    /// Its type in C, fit for `__typeof__(...)` in a parameter list.
    pub c_type: String,
    pub pointee: Option<Arc<Pointee>>,
}

impl Param {
    /// A parameter that is no pointer, or one whose target is unknown.
    pub fn new(name: impl Into<String>, ty: Type, c_type: impl Into<String>) -> Self {
        Self { name: name.into(), ty, c_type: c_type.into(), pointee: None }
    }
}

/// An index into `Module::records`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RecordId(pub usize);

/// A complete struct or union.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Record {
    /// The names that its words go under, the best first. Empty if it gets no words.
    pub names: Vec<Name>,
    /// How C writes the type (`struct stat`, `div_t`); empty if it has no name.
    pub c_type: String,
    pub is_union: bool,
    pub size: u64,
    pub align: u64,
    /// The alignment that its members alone ask for, by which 64-bit Arm places it among arguments.
    pub member_align: u64,
    /// Every field that gets words, with its offset from the start of this record: members of anonymous records,
    /// paths through unnamed ones (`clock`, then `clock.when`), and macros that name a field (`st_mtime`).
    pub fields: Vec<Field>,
    /// The bits that unnamed bit-fields cover, which count as integers when the record is passed by value.
    pub unnamed_bits: Vec<Bits>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Field {
    /// What follows `T.`.
    pub path: String,
    /// How C reaches it: the same, except that a path through an array names its first element (`data[0].v_int`).
    pub c_path: String,
    /// Whether another field's path differs only in case: see [`Name::member`].
    pub clashes: bool,
    /// Whether it only gives a further name to bytes that another field covers (a macro, or a path).
    pub is_alias: bool,
    /// Whether it is a `_BitInt`, which has `bits` as a bit-field has, but an address too.
    pub is_bit_precise: bool,
    /// Whether it is an array with no length, rather than one of length 0.
    pub is_flexible: bool,
    pub ty: Type,
    /// Its declaration in C, such as `unsigned speed : 5`.
    pub declaration: String,
    pub comment: String,
    pub whole_comment: WholeComment,
    /// In bytes; for a bit-field, that of its first byte.
    pub offset: u64,
    pub bits: Option<Bits>,
    /// The order for its accessors.
    pub order: ByteOrder,
    /// The order that C itself reads it in, which `--byte-order` and a type such as `__be16` do not change.
    pub c_order: ByteOrder,
    pub is_const: bool,
    pub is_volatile: bool,
    pub pointee: Option<Arc<Pointee>>,
    pub nature: Nature,
}

/// What the [`Type`] of a field, or of its array's elements, does not tell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Nature {
    Plain,
    /// Plain `char`.
    Char,
    /// A pointer to plain `char`.
    String,
    Enum(super::ItemId),
}

/// Where a bit-field lies.
///
/// In a little-endian field, bit 0 is the lowest of byte 0 and the value's lowest bit comes first.
/// In a big-endian one, bit 0 is the highest of byte 0 and the value's highest bit comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bits {
    /// From the start of the record.
    pub offset: u64,
    pub width: u32,
}
