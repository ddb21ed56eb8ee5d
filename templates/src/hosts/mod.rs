//! The dialects. Each is a folder with its [`Host`], its templates and its prelude; this file only chooses one.

/// Joins Forth files into a prelude. Paths start at the file that asks.
macro_rules! prelude {
    ($first:literal $(, $rest:literal)*) => {
        concat!(include_str!($first) $(, "\n", include_str!($rest))*)
    };
}

mod forth;
mod gforth;
mod shared;
mod vfx;

use std::ops::Range;

use forthbind_importer::model::{Module, Name};
pub use vfx::Brackets;

use crate::host::{Abilities, Host};
use crate::tree::Definition;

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
    pub const ALL: [Self; 3] = [Self::Forth, Self::Vfx, Self::Gforth];

    pub(crate) fn host(self, brackets: Brackets) -> &'static dyn Host {
        match self {
            Self::Forth => &forth::Forth,
            Self::Vfx => vfx::Vfx::with(brackets),
            Self::Gforth => &gforth::Gforth,
        }
    }

    pub fn abilities(self) -> &'static Abilities {
        self.host(Brackets::default()).abilities()
    }

    /// Every stem that the words of `name` have in this dialect, the defining one first.
    pub fn stems(self, name: &Name) -> impl Iterator<Item = &str> {
        self.abilities().stems(name)
    }

    /// The text of one definition, unless it is part of an enumeration.
    pub fn print(self, module: &Module, definition: &Definition) -> Option<String> {
        crate::print::definition(module, definition, self.host(Brackets::default()))
    }

    /// If `text` is a stored file of this dialect, where its bindings lie: from the line that starts them, after the
    /// prelude, through the line that ends them.
    pub fn bindings_in(self, text: &str) -> Option<Range<usize>> {
        let host = self.host(Brackets::default());
        let mut lines = text.split_inclusive('\n').scan(0, |end, line| {
            *end += line.len();
            let words: Vec<&str> = line.split_whitespace().take_while(|&word| word != "\\").collect();
            Some((*end - line.len()..*end, words))
        });
        let (first, _) = lines.find(|(_, words)| host.starts_bindings(words))?;
        let last = lines.find(|(_, words)| *words == [host.closing_word()]);
        Some(first.start..last.map_or(text.len(), |(last, _)| last.end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stored_file_is_known_by_its_first_line_of_bindings() {
        let text = "prelude\n#1 BEGIN-BINDINGS\n1 CONSTANT A\nEND-BINDINGS\nmore\n";
        let found = Dialect::ALL.map(|dialect| dialect.bindings_in(text).map(|span| &text[span]));
        assert_eq!(found, [Some("#1 BEGIN-BINDINGS\n1 CONSTANT A\nEND-BINDINGS\n"), None, None]);
    }

    #[test]
    fn a_float_is_exact_in_every_dialect() {
        let spelled = |value, dialect: Dialect| dialect.abilities().float(value).flat();
        assert_eq!(spelled(2.5, Dialect::Forth), "2.5e0");
        assert_eq!(spelled(2.5, Dialect::Vfx), "$4004000000000000 BITS>F");
        assert_eq!(spelled(-0.0, Dialect::Forth), "$8000000000000000 BITS>F");
        assert_eq!(spelled(f64::INFINITY, Dialect::Gforth), "$7FF0000000000000 BITS>F");
    }
}
