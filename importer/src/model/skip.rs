//! What is not bound, and why.

use super::Position;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Skipped {
    pub name: String,
    pub kind: DeclarationKind,
    pub position: Position,
    pub reason: SkipReason,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum DeclarationKind {
    Constant,
    Enum,
    Enumerator,
    Typedef,
    Record,
    Field,
    Variable,
    Function,
    Callback,
    InlineFunction,
    Macro,
}

impl DeclarationKind {
    /// The kind as the report spells it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Constant => "constant",
            Self::Enum => "enum",
            Self::Enumerator => "enumerator",
            Self::Typedef => "typedef",
            Self::Record => "record",
            Self::Field => "field",
            Self::Variable => "variable",
            Self::Function => "function",
            Self::Callback => "callback",
            Self::InlineFunction => "inline function",
            Self::Macro => "macro",
        }
    }
}

/// Why something has no words. The text holds no control character.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum SkipReason {
    #[error("it expands to nothing")]
    Empty,
    #[error("it is {0}, not a value or code")]
    NotCode(&'static str),
    #[error("it is an initializer: --macro 'NAME=C TYPE' says of what")]
    Initializer,
    #[error("it takes a type")]
    TakesType,
    #[error("it takes a type, or the size of a parameter")]
    MeasuresParameter,
    #[error("it takes the name of a member")]
    TakesMember,
    #[error("it pastes a parameter")]
    PastesParameter,
    #[error("it quotes a parameter")]
    QuotesParameter,
    #[error("it assigns to a parameter")]
    AssignsParameter,
    #[error("it takes the address of a parameter")]
    AddressOfParameter,
    #[error("it depends on its caller ({0})")]
    DependsOnCaller(String),
    #[error("it uses {0}, which the headers do not declare: name its header too, if it has one")]
    Undeclared(String),
    #[error("it needs its parameters' types from --macro ({0})")]
    NeedsTypes(String),
    #[error("it is not valid C by itself ({0})")]
    Invalid(String),
    #[error("it needs --shim for {0}")]
    NeedsShim(String),
    #[error("it uses its variable arguments other than by passing them to a variadic function")]
    VariableArguments,

    #[error("it is incomplete: the headers give no layout")]
    Incomplete,
    #[error("Forth has no value of type {0}")]
    UnsupportedType(String),
    #[error("it has no symbol: {0}")]
    NoSymbol(&'static str),
    #[error("gcc and clang lay it out differently, for {0}")]
    DisputedLayout(&'static str),
    #[error("clang cannot read it ({0})")]
    RefusedByClang(String),
    #[error("clang's overloadable attribute gives several functions this name")]
    Overloaded,
    #[error("it does not use C's calling convention")]
    CallingConvention,
    #[error("it returns twice")]
    ReturnsTwice,
    #[error("{0} of the same name hides it")]
    Hidden(&'static str),
    #[error("it is undefined again before the headers end")]
    Undefined,
    #[error("it reads memory or calls code of another machine")]
    ForeignTarget,
    #[error("its name {0}")]
    BadName(&'static str),
    #[error("it passes the limit on {0}")]
    Limit(&'static str),

    // What only a dialect refuses.
    #[error("it uses {0}, which is skipped")]
    UsesSkipped(String),
    #[error("it passes a value that Forth has no number for")]
    PassesOpaque,
    #[error("it passes by value a struct that holds a vector or a 128-bit float")]
    PassesOpaqueMember,
    #[error("it passes by value a struct that starts with eight bytes of padding")]
    PassesPadding,
    #[error("it passes by value a struct that is aligned to {0} bytes")]
    PassesOverAligned(u64),
    #[error("{host} needs --shim to {task}")]
    HostNeedsShim { host: &'static str, task: &'static str },
    #[error("{host} needs --shim for more than {most} locals")]
    TooManyLocals { host: &'static str, most: usize },
    #[error("{declarer} takes at most {most} arguments")]
    TooManyArguments { declarer: &'static str, most: usize },
    #[error("converting its arguments takes more than {0} locals")]
    TooManyConversions(usize),
    #[error("{host}'s callbacks pass only integers and pointers")]
    CallbackTypes { host: &'static str },
}

impl SkipReason {
    pub(crate) fn points_into_frame() -> Self {
        Self::DependsOnCaller("its result may point into the caller's frame".into())
    }
}
