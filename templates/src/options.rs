//! What to write, and what can go wrong with the asking.

use forthbind_importer::model::Name;

/// The Forth system that the bindings are for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// The bundled Forth.
    #[default]
    Forth,
    Vfx,
    Gforth,
}

impl Dialect {
    /// The stem under which this dialect defines the words of `name`.
    pub fn stem(self, name: &Name) -> &str {
        match (self, &name.marked) {
            (Self::Vfx, Some(marked)) if name.collides => marked,
            _ => &name.forth,
        }
    }

    /// Every stem that the words of `name` have in this dialect, the defining one first.
    pub fn stems(self, name: &Name) -> impl Iterator<Item = &str> {
        std::iter::once(self.stem(name)).chain(name.marked.as_deref().filter(|_| self != Self::Vfx || !name.collides))
    }
}

/// What encloses the members of an `ENUM` in the `vfx` dialect.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Brackets {
    #[default]
    Braces,
    Angle,
}

/// The options of `forthbind import` that concern Forth. Each holds the user's text; `render` checks it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct RenderOptions {
    pub dialect: Dialect,
    pub brackets: Brackets,
    /// `--variadic`, each `NAME(TYPES)`.
    pub variadics: Vec<String>,
    /// `--callback`, each `TYPES--RESULT`.
    pub callbacks: Vec<String>,
    /// With `--shim`, the file name of the library that will lie beside the output.
    pub shim_library: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("--variadic '{text}': {problem}")]
    Variadic { text: String, problem: String },
    #[error("--callback '{text}': {problem}")]
    Callback { text: String, problem: String },
    #[error("VFX's LIBRARY: cannot name {0:?}; rename the library, or choose another --dialect")]
    LibraryName(String),
}
