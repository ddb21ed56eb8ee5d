//! A check: one word, the C that must do the same, and the inputs that both are tried on.
//!
//! Both sides get the same cells, floats and bytes of memory, and must leave the same. The bytes are a *window*
//! that lies `start` bytes from a *base* address, which stands for the record that an accessor is given.

use std::fmt::Write;
use std::ops::Range;

use forthbind_importer::model::Type;

use super::reorder::Reorder;

/// A cell this near the base is taken for an address. It is half the memory that each side sets aside.
const ADDRESS_RANGE: i64 = 1 << 19;

/// What is counted apart in the summary.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Constant,
    Enumerator,
    Size,
    Alignment,
    Offset,
    Fetch,
    Store,
    Routine,
    /// A word of an existing file that cannot be run, and so is compared with a fresh one as text.
    Declaration,
}

impl Kind {
    pub fn plural(self) -> &'static str {
        match self {
            Self::Constant => "constants",
            Self::Enumerator => "enumerators",
            Self::Size => "sizes",
            Self::Alignment => "alignments",
            Self::Offset => "offsets",
            Self::Fetch => "fetches",
            Self::Store => "stores",
            Self::Routine => "macros and inline functions",
            Self::Declaration => "other declarations",
        }
    }
}

#[derive(Debug, Clone)]
pub struct Check {
    pub kind: Kind,
    pub word: String,
    /// Forth that runs the word on the inputs, which are on the stacks.
    pub forth: String,
    pub c: Statement,
    pub start: i64,
    pub inputs: Vec<State>,
    /// Bytes of the window that C leaves undefined.
    pub padding: Vec<Range<usize>>,
    /// Set if the word uses another byte order than C does.
    pub reorder: Option<Reorder>,
    /// What clang made of it, where the model says.
    pub clang: Option<State>,
    /// The name in C, if it is a macro that may tell which compiler reads it.
    pub macro_name: Option<String>,
    /// The symbol of the variable that the word reads or writes.
    pub symbol: Option<String>,
    /// Whether the window holds a string.
    pub is_text: bool,
}

impl Check {
    /// A check that runs `word` once, on nothing.
    pub fn new(kind: Kind, word: String, c: Statement) -> Self {
        let (forth, inputs, padding) = (word.clone(), vec![State::default()], Vec::new());
        let (reorder, clang, macro_name, symbol) = (None, None, None, None);
        Self { kind, word, forth, c, start: 0, inputs, padding, reorder, clang, macro_name, symbol, is_text: false }
    }

    /// This check for the word `stem` + `suffix`. In its Forth, `{}` stands for the stem.
    pub fn for_word(&self, stem: &str, suffix: &str) -> Self {
        Self { word: format!("{stem}{suffix}"), forth: self.forth.replace("{}", stem), ..self.clone() }
    }

    pub fn clear_padding(&self, state: &mut State) {
        self.padding.iter().for_each(|range| state.memory.get_mut(range.clone()).unwrap_or_default().fill(0));
    }
}

/// C that takes its inputs from, and leaves its results with, the names in `probes.h`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Statement {
    pub code: String,
    pub macros: Macros,
}

/// What a statement needs of the headers' macros.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Macros {
    All,
    /// Without this one, a call of it would compile as a call of an unknown function.
    Needs(String),
    /// These names are those of members and types, which a later macro may hide.
    Not(Vec<String>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cell {
    Number(i64),
    /// So many bytes from the base, which differs from one process to the next.
    Address(i64),
}

/// The stacks and the window, before or after a trial.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct State {
    pub cells: Vec<Cell>,
    /// The bits of each double.
    pub floats: Vec<u64>,
    pub memory: Vec<u8>,
}

impl State {
    pub fn number(value: i64) -> Self {
        Self { cells: vec![Cell::Number(value)], ..Self::default() }
    }

    /// Reads `base cell... | float... | bytes`, all in hex, as both sides print it.
    pub fn parse(text: &str) -> Option<Self> {
        let mut parts = text.split('|');
        let mut numbers = || -> Option<Vec<u64>> {
            parts.next()?.split_whitespace().map(|digits| u64::from_str_radix(digits, 16).ok()).collect()
        };
        let (cells, floats) = (numbers()?, numbers()?);
        let (&base, cells) = cells.split_first()?;
        let cell = |&value: &u64| match value.wrapping_sub(base) as i64 {
            distance if (-ADDRESS_RANGE..ADDRESS_RANGE).contains(&distance) => Cell::Address(distance),
            _ => Cell::Number(value as i64),
        };
        let byte = |pair: &[u8]| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok();
        Some(Self {
            cells: cells.iter().map(cell).collect(),
            floats: floats.into_iter().map(|bits| float_bits(f64::from_bits(bits))).collect(),
            memory: parts.next()?.trim().as_bytes().chunks(2).map(byte).collect::<Option<_>>()?,
        })
    }

    /// The window in hex, behind a mark so that an empty one is still a token.
    pub fn memory_token(&self) -> String {
        self.memory.iter().fold(String::from("x"), |mut token, byte| {
            let _ = write!(token, "{byte:02X}");
            token
        })
    }
}

/// A float's bits. C does not say which NaN an operation gives, so all count as one.
pub fn float_bits(value: f64) -> u64 {
    if value.is_nan() { f64::NAN } else { value }.to_bits()
}

/// How many cells and how many floats a value of this type takes on the stacks.
pub fn stack_items(ty: &Type) -> (usize, usize) {
    match ty {
        Type::Void => (0, 0),
        Type::Int { size: 16, .. } => (2, 0),
        Type::Float(_) => (0, 1),
        Type::Complex(_) => (0, 2),
        _ => (1, 0),
    }
}

/// C that leaves the value of `expression` as a result. The compiler's own type for it decides how it is extended.
pub fn give(ty: &Type, expression: &str) -> String {
    match ty {
        Type::Void => format!("{expression};"),
        Type::Int { size: 16, .. } => format!("fb__give_wide({expression});"),
        Type::Float(_) => format!("fb__give_float({expression});"),
        Type::Complex(_) => format!("fb__give_complex({expression});"),
        Type::Pointer | Type::FunctionPointer => format!("fb__give((__UINTPTR_TYPE__)({expression}));"),
        _ => format!("fb__give({expression});"),
    }
}

/// The C expression for an input of this type that starts at the given cell and float.
pub fn take(ty: &Type, (cell, float): (usize, usize)) -> String {
    match ty {
        Type::Int { size: 16, .. } => format!("fb__take_wide({cell})"),
        Type::Float(_) => format!("fb__floats[{float}]"),
        Type::Complex(_) => format!("__builtin_complex(fb__floats[{float}], fb__floats[{float} + 1])"),
        Type::Pointer | Type::FunctionPointer => format!("(void *)(__UINTPTR_TYPE__)fb__cells[{cell}]"),
        _ => format!("fb__cells[{cell}]"),
    }
}

/// Bytes in which no two neighbours are alike, so that a wrong offset, width or order shows.
pub fn pattern(length: usize) -> Vec<u8> {
    (0..length).map(|at| (at * 0x3B + 0x91) as u8).collect()
}
