//! All that the JIT may ask about words. It changes none of them.

use super::Primitive;
use crate::ffi::Signature;
use crate::ir::{Builtin, Op, Operation, WordId};
use crate::throw::Outcome;
use std::ops::Range;
use std::sync::Arc;

/// What a word does.
#[derive(Clone, Copy)]
pub enum Outline<'a> {
    /// It is written in Rust, unfinished or gone, and is called through its xt.
    Host,
    Primitive(&'static Primitive),
    /// One operation or two, which stand for the word wherever it is called.
    Short(Op, Option<Op>),
    Recorded(&'a [Operation]),
    /// See [`Words::c_code`].
    C,
}

impl Outline<'_> {
    pub(super) fn operations(&self) -> Vec<Op> {
        match *self {
            Self::Short(first, second) => [first].into_iter().chain(second).collect(),
            Self::Recorded(code) => Op::all_of(code),
            Self::Host | Self::Primitive(_) | Self::C => Vec::new(),
        }
    }
}

/// What is compiled for a word.
pub enum Code {
    Operations(Vec<Op>),
    Primitive(&'static Primitive),
    /// Runs the operations, and then calls the C function whose address is on top of its arguments.
    CallC(Vec<Op>, Arc<Signature>),
}

impl Code {
    pub(super) fn of(words: &dyn Words, word: WordId) -> Self {
        match words.outline(word) {
            Outline::Primitive(primitive) => Self::Primitive(primitive),
            Outline::C => words.c_code(word),
            outline => Self::Operations(outline.operations()),
        }
    }

    pub(super) fn operations(&self) -> &[Op] {
        match self {
            Self::Operations(ops) | Self::CallC(ops, _) => ops,
            Self::Primitive(_) => &[],
        }
    }
}

/// The table that every xt points into.
pub struct TokenTable {
    pub start: usize,
    pub size: usize,
    pub token_size: usize,
    /// The cell that holds the highest word id.
    pub count_address: usize,
}

pub trait Words {
    fn outline(&self, word: WordId) -> Outline<'_>;

    /// For a word that is imported from C. It looks for the symbol.
    fn c_code(&self, word: WordId) -> Code;

    fn builtin(&self, builtin: Builtin) -> WordId;

    /// Whether it is one of the system's own words, which may move items to or from their caller's return stack.
    fn is_builtin(&self, word: WordId) -> bool;

    /// Whether the word does without its caller's return stack.
    fn runs_alone(&self, word: WordId) -> bool;

    /// Whether it may work on its caller's return stack, which is in registers.
    fn must_be_inlined(&self, word: WordId) -> bool;

    fn xt(&self, word: WordId) -> i64;

    /// The word whose xt this cell is.
    fn word_at(&self, cell: i64) -> Option<WordId>;

    fn token_table(&self) -> TokenTable;

    /// For guessing what `EXECUTE` will run: the addresses of a word's data, if the program can store there.
    fn variable_data(&self, word: WordId) -> Option<Range<usize>>;

    /// The cell at an address in data space.
    fn data_cell(&self, address: usize) -> Option<i64>;

    /// An item of the data or the return stack, under the code that is about to run.
    fn stack_item(&self, stack: usize, depth: usize) -> Option<i64>;

    /// Throws if Ctrl-C has come.
    fn check_interrupt(&self) -> Outcome<()>;
}
