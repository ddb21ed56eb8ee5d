//! C's side of a call: libraries, their symbols, signatures and libffi. It knows nothing of words.

mod interface;
mod library;
mod program;
mod signature;

pub use interface::closure;
pub use library::{Library, LinkScope, Rank};
pub use signature::{CType, Real, Signature};

use crate::throw::{Outcome, Throw, code, shown};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A symbol that has been declared, and is looked up when it is first needed.
#[derive(Clone)]
pub struct Symbol {
    /// None if it is the word's own name.
    pub name: Option<Arc<[u8]>>,
    /// Whether its address is 0 if no library has it.
    pub is_weak: bool,
    scope: Arc<LinkScope>,
}

#[derive(Default)]
pub struct Linker {
    pub scope: Arc<LinkScope>,
    all_libraries: Vec<Arc<Library>>,
    /// Kept for good, as compiled code points into them.
    signatures: FxHashMap<Box<[u8]>, Arc<Signature>>,
}

impl Linker {
    /// Every library that has been declared, the oldest first.
    pub fn all_libraries(&self) -> &[Arc<Library>] {
        &self.all_libraries
    }

    pub fn symbol(&self, name: Option<&[u8]>) -> Symbol {
        Symbol { name: name.map(Arc::from), is_weak: false, scope: self.scope.clone() }
    }

    pub fn signature(&mut self, text: &[u8]) -> Outcome<Arc<Signature>> {
        if let Some(known) = self.signatures.get(text) {
            return Ok(known.clone());
        }
        let wrong = |why| Throw::with(code::TYPE_MISMATCH, format!("wrong signature {}: {why}", shown(text)));
        let signature = Arc::new(Signature::parse(text).map_err(wrong)?);
        self.signatures.insert(text.into(), signature.clone());
        Ok(signature)
    }
}
