//! The declarations that get words.

use std::sync::Arc;

use super::{
    Attributes, Body, ByteOrder, Data, Expr, Name, Pointee, Position, RecordId, Signature, SkipReason, Type, Usage,
    WholeComment,
};

/// An index into `Module::items`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ItemId(pub usize);

#[derive(Debug, Clone, PartialEq)]
pub struct Item {
    /// For a record, the first of its names. For an enum, the enumeration's.
    pub name: Name,
    pub position: Position,
    /// The C declaration on one line, without a body. Any character but a control character may be in it.
    pub declaration: String,
    /// The first paragraph of its comment on one line, or nothing. Any character but a control character may be in it.
    pub comment: String,
    pub whole_comment: WholeComment,
    pub attributes: Arc<Attributes>,
    /// How C does what the word does, for a macro that is more than a plain number or a function's name.
    pub usage: Option<Box<Usage>>,
    /// What its word takes for granted though the header does not say so, each a clause.
    pub assumed: Vec<String>,
    /// Whether it is a macro that C calls as a function, but whose word only gives that function's address.
    pub gives_function: bool,
    pub kind: ItemKind,
}

impl Item {
    /// An item with no place, declaration, comment or attribute.
    pub fn new(name: Name, kind: ItemKind) -> Self {
        Self {
            name,
            position: Position::default(),
            declaration: String::new(),
            comment: String::new(),
            whole_comment: WholeComment::default(),
            attributes: Attributes::default().shared(),
            usage: None,
            assumed: Vec::new(),
            gives_function: false,
            kind,
        }
    }

    /// The name that the header declares: `N` for `&N`.
    pub fn declared_name(&self) -> &String {
        self.usage.as_ref().map_or(&self.name.c, |usage| &usage.macro_name)
    }

    /// Whether it is a further word of a macro, such as `&N`, and so no declaration of its own.
    pub fn is_variant(&self) -> bool {
        self.usage.as_ref().is_some_and(|usage| usage.is_variant)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum ItemKind {
    /// A macro with a fixed value, or a `static const` variable.
    Constant(Constant),
    Data(Data),
    Enum(Enum),
    /// A typedef of a number, an enum or a data pointer: `/T`, `T@` and `T!`.
    Typedef {
        ty: Type,
        order: ByteOrder,
    },
    Record(RecordId),
    Variable(Variable),
    /// A function in a library, or a macro that names one.
    Function(Function),
    FunctionType(FunctionType),
    /// An inline function, a function-like macro, or a macro that computes at run time.
    Routine(Routine),
}

impl ItemKind {
    /// The code that its words run.
    pub fn body(&self) -> Option<&Body> {
        match self {
            Self::Routine(Routine { code: Code::Tree(body), .. }) | Self::Data(Data { fill: body, .. }) => Some(body),
            _ => None,
        }
    }

    pub(crate) fn body_mut(&mut self) -> Option<&mut Body> {
        match self {
            Self::Routine(Routine { code: Code::Tree(body), .. }) | Self::Data(Data { fill: body, .. }) => Some(body),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Constant {
    pub ty: Type,
    pub value: Value,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    /// An integer or a pointer, extended as its type says.
    Int(i128, Radix),
    Float(f64),
    /// The bytes of a string without the last zero byte. A wide string is given whole, in the target's layout.
    String(Vec<u8>),
}

/// How the header spells a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Radix {
    Decimal,
    Hex,
    Octal,
    Binary,
    Character,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Enum {
    /// Whether C names it, by a typedef or a tag.
    pub is_named: bool,
    pub ty: Type,
    pub members: Vec<Enumerator>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Enumerator {
    pub name: Name,
    pub value: i128,
    /// Whether its own type is a 32-bit `int`, and it has no attribute.
    pub is_plain_int: bool,
    pub written: Written,
    pub comment: String,
    pub whole_comment: WholeComment,
}

/// How an enumerator's value is to be written.
#[derive(Debug, Clone, PartialEq)]
pub enum Written {
    /// Not at all: it is one more than the member listed before it, or 0 for the first.
    Implicit,
    /// As a number.
    Number(Radix),
    /// As the header's expression. It has only `Int`, `Constant`, `Unary` and `Binary` nodes (no comparison and
    /// no `LogicalNot`), all of type [`Type::CELL`], and gives the value when worked out in cells. It divides and
    /// shifts right only numbers that are not negative.
    Expression(Expr),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Variable {
    pub symbol: String,
    pub ty: Type,
    pub order: ByteOrder,
    pub is_const: bool,
    pub is_volatile: bool,
    pub pointee: Option<Arc<Pointee>>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Function {
    /// Its name in the library. It holds only letters, digits and `_ . $ @`.
    pub symbol: String,
    pub signature: Signature,
}

/// A kind of function pointer, from a typedef or from a declaration that has none.
#[derive(Debug, Clone, PartialEq)]
pub struct FunctionType {
    pub signature: Signature,
    /// Whether it gets `>name`. The word of a variadic one gets the fixed arguments.
    pub maker: bool,
    /// Whether it gets `name()`.
    pub caller: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Routine {
    pub form: RoutineForm,
    /// If `variadic`, a tree has a call with `forwards_variadic` set.
    pub signature: Signature,
    /// Whether it is a macro that is no valid C without variable arguments.
    pub needs_rest: bool,
    pub code: Code,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RoutineForm {
    /// C uses it as `name(args)`.
    InlineFunction,
    /// C uses it as `name(args)`, unless the item's [`Usage`] says more.
    FunctionMacro,
    /// C uses it as `name`.
    ObjectMacro,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Code {
    Tree(Body),
    /// It has no translation, for this reason, and must be called through the shim. Only with `Options::shim`.
    Shim(SkipReason),
}
