//! C's side of a call: libraries, their symbols, signatures and libffi. It knows nothing of words.

mod interface;
mod library;
mod signature;

pub use interface::closure;
pub use library::{Library, is_same_in_all_threads};
pub use signature::{CType, Real, Signature};

use crate::throw::{Outcome, Throw, code, shown};
use rustc_hash::FxHashMap;
use std::path::PathBuf;
use std::sync::Arc;

/// A symbol that has been declared, and is looked up when it is first needed.
#[derive(Clone)]
pub struct Symbol {
    /// None if it is the word's own name.
    pub name: Option<Arc<[u8]>>,
    /// The libraries declared with it, which are searched first.
    pub libraries: Arc<[Arc<Library>]>,
}

/// The libraries and folders that apply to the symbols being declared. Each file of bindings has its own.
#[derive(Clone, Default)]
pub struct LinkScope {
    pub libraries: Arc<[Arc<Library>]>,
    pub folders: Vec<PathBuf>,
}

#[derive(Default)]
pub struct Linker {
    pub scope: LinkScope,
    all_libraries: Vec<Arc<Library>>,
    /// Kept for good, as compiled code points into them.
    signatures: FxHashMap<Box<[u8]>, Arc<Signature>>,
}

impl Linker {
    pub fn declare_library(&mut self, name: PathBuf) -> Arc<Library> {
        self.all_libraries.push_mut(Arc::new(Library::new(name, self.scope.folders.clone()))).clone()
    }

    /// Every library that has been declared, the oldest first.
    pub fn all_libraries(&self) -> &[Arc<Library>] {
        &self.all_libraries
    }

    pub fn symbol(&self, name: Option<&[u8]>) -> Symbol {
        Symbol { name: name.map(Arc::from), libraries: self.scope.libraries.clone() }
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
