//! The C source of the shim: wrappers for code with no translation, and thunks for calls that a host cannot make.

mod thunk;
mod wrapper;

use askama::Template;
use forthbind_common::signature::Scalar;
pub use thunk::{THUNK_PREFIX, thunk};
pub use wrapper::wrapper;

/// A C function.
#[derive(Debug, Clone)]
pub struct Function {
    pub name: String,
    /// The lines that must come before it: struct types, or macros.
    preamble: Vec<String>,
    result: String,
    params: Vec<String>,
    statements: Vec<String>,
}

#[derive(Debug, Clone, Default)]
pub struct Shim {
    wrappers: Vec<Function>,
    thunks: Vec<Function>,
}

/// The thunks come before the headers, whose macros could spoil them.
#[derive(Template)]
#[template(path = "shim.c", escape = "none")]
struct Source<'a> {
    thunks: &'a [Function],
    includes: &'a str,
    wrappers: &'a [Function],
    /// Whether it has code that calls functions by their names.
    has_calls: bool,
}

/// How many missing functions a shim can tell apart.
const TRAPS: usize = 16;

impl Shim {
    pub fn add_wrapper(&mut self, wrapper: Function) {
        self.wrappers.push(wrapper);
    }

    pub fn add_thunk(&mut self, thunk: Function) {
        self.thunks.push(thunk);
    }

    /// Drops the functions whose symbols are not wanted.
    pub fn keep(&mut self, is_wanted: impl Fn(&str) -> bool) {
        self.wrappers.retain(|wrapper| is_wanted(&wrapper.name));
        self.thunks.retain(|thunk| is_wanted(&thunk.name));
    }

    /// None if no shim is needed. It is for static libraries, even if it holds nothing else.
    pub fn source(&self, includes: &str, has_archives: bool) -> Option<String> {
        let has_calls = has_archives || !self.wrappers.is_empty();
        let source =
            Source { thunks: &self.thunks, includes: includes.trim_end(), wrappers: &self.wrappers, has_calls };
        (has_calls || !self.thunks.is_empty()).then(|| source.to_string())
    }
}

fn c_type_of(scalar: Scalar) -> &'static str {
    match scalar {
        Scalar::Cell | Scalar::Pointer | Scalar::FunctionPointer => "long",
        Scalar::Int => "int",
        Scalar::UnsignedInt => "unsigned",
        Scalar::Short => "short",
        Scalar::UnsignedShort => "unsigned short",
        Scalar::SignedChar => "signed char",
        Scalar::UnsignedChar => "unsigned char",
        Scalar::Bool => "_Bool",
        Scalar::Wide => "__int128",
        Scalar::Float => "float",
        Scalar::Double => "double",
        Scalar::LongDouble => "long double",
        Scalar::ComplexFloat => "float _Complex",
        Scalar::ComplexDouble => "double _Complex",
        Scalar::ComplexLongDouble => "long double _Complex",
    }
}
