//! What a header promises or demands of a declaration, beyond its type.

use std::sync::{Arc, LazyLock};

/// The attributes of a function or a variable, from all of its declarations. Parameters count from 0.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Attributes {
    pub format: Option<Format>,
    /// A call's arguments must hold a null pointer, with this many more after it: 0 for `execl`, 1 for `execle`.
    pub sentinel: Option<usize>,
    /// The parameters that must not be null, in order.
    pub nonnull: Vec<usize>,
    /// The header's advice, which may be empty. It is on one line.
    pub deprecated: Option<String>,
    /// Whether the symbol may be absent.
    pub is_weak: bool,
    /// For an inline function with external linkage, the symbol of the library's copy.
    pub out_of_line: Option<String>,
    /// Whether a call of it never comes back.
    pub is_noreturn: bool,
    /// Whether it is like `setjmp`.
    pub returns_twice: bool,
    /// Whether it has no effect but its result, so that a compiler may merge calls of it or drop them.
    pub is_pure: bool,
    /// Whether clang gives it a symbol that holds its type, as in C++.
    pub is_overloadable: bool,
    /// Whether clang may refuse a call that fits its type.
    pub is_restricted: bool,
}

impl Attributes {
    /// Most declarations have none, and share one value for that.
    pub(crate) fn shared(self) -> Arc<Self> {
        static NONE: LazyLock<Arc<Attributes>> = LazyLock::new(Arc::default);
        if self == **NONE { Arc::clone(&NONE) } else { Arc::new(self) }
    }
}

/// A parameter that is a format string.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Format {
    pub style: FormatStyle,
    pub string: usize,
    /// Where the arguments that it describes start. None if they come in a `va_list`.
    pub first_argument: Option<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FormatStyle {
    Printf,
    Scanf,
    Strftime,
    Strfmon,
}
