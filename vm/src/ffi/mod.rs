//! C functions, variables and callbacks as words.

mod callbacks;
mod interface;
mod library;
mod signature;
pub mod vfx;
pub mod words;

pub use library::is_same_in_all_threads;
pub use signature::{CType, Real, Signature};

use crate::dictionary::WordId;
use library::Library;
use rustc_hash::FxHashMap;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone)]
pub enum Foreign {
    Function(Symbol, Arc<Signature>),
    Address(Symbol),
    /// Calls the pointer on top of the arguments.
    Pointer(Arc<Signature>),
    /// Makes a callback of an xt.
    Maker(Arc<Signature>),
}

#[derive(Clone)]
pub struct Symbol {
    /// None if it is the word's own name.
    name: Option<Arc<[u8]>>,
    /// The libraries declared with it, which are searched first.
    libraries: Arc<[Arc<Library>]>,
}

/// What `BEGIN-BINDINGS` set aside.
struct Outside {
    source_depth: usize,
    base: i64,
    exact_case: bool,
    libraries: Arc<[Arc<Library>]>,
    folders: Vec<PathBuf>,
}

#[derive(Default)]
pub struct Linker {
    all_libraries: Vec<Arc<Library>>,
    libraries: Arc<[Arc<Library>]>,
    folders: Vec<PathBuf>,
    outside: Vec<Outside>,
    /// Kept for good, as compiled code points into them.
    signatures: FxHashMap<Box<[u8]>, Arc<Signature>>,
    /// The words that recognizers have made, by their base word and the text in their parentheses.
    instances: FxHashMap<(WordId, Box<[u8]>), WordId>,
    /// Function pointers by word and signature.
    callbacks: FxHashMap<(WordId, usize), usize>,
    has_callbacks: bool,
    types: vfx::Types,
}

impl Linker {
    pub fn has_callbacks(&self) -> bool {
        self.has_callbacks
    }

    pub fn forget_from(&mut self, first: WordId) {
        self.instances.retain(|_, word| *word < first);
        self.callbacks.retain(|&(word, _), _| word < first);
    }
}
