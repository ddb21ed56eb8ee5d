//! What the importer found, as plain data: everything that a dialect needs to write its words.

mod attributes;
mod code;
mod comment;
mod data;
mod flow;
mod items;
mod name;
mod skip;
mod types;
mod usage;
mod visit;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

pub use attributes::*;
pub use code::*;
pub use comment::WholeComment;
pub use data::*;
pub use flow::{Jumps, falls_through};
pub use items::*;
pub use name::*;
pub use skip::*;
pub use types::*;
pub use usage::*;

/// The result of an import, after every pass.
#[derive(Debug, Clone)]
pub struct Module {
    /// The headers, as the user named them.
    pub headers: Vec<String>,
    pub target: Target,
    /// What is to be bound, in the headers' order, except that each item follows those that its code uses.
    pub items: Vec<Item>,
    /// The records that types refer to. One has words only if an [`ItemKind::Record`] names it.
    pub records: Vec<Record>,
    pub skipped: Vec<Skipped>,
    pub renamed: Vec<Renamed>,
    /// With `Options::keeps_unallowed`, the C names of the things and the enumerators that `--allow` asks for.
    pub allowed: BTreeSet<String>,
    /// Every header and `.gir` file that was read, sorted.
    pub files: Vec<PathBuf>,
    pub linkage: Linkage,
    pub compilation: Compilation,
    /// Things that the user should hear of, but that stop nothing.
    pub warnings: Vec<String>,
}

impl Module {
    pub fn item(&self, id: ItemId) -> &Item {
        &self.items[id.0]
    }

    pub fn record(&self, id: RecordId) -> &Record {
        &self.records[id.0]
    }

    /// The size of a value of `ty`, in bytes.
    pub fn size_of(&self, ty: &Type) -> u64 {
        ty.size(&self.target, &self.records)
    }
}

/// The machine that data is laid out for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Target {
    pub triple: String,
    /// Whether its functions can be called from this machine.
    pub is_host: bool,
    /// Why they cannot, if it is this machine all the same.
    pub call_obstacle: Option<String>,
    /// Set if it is another machine, on which the bindings call C once they are loaded there.
    pub cross: Option<forthbind_common::machine::Machine>,
    pub order: ByteOrder,
    pub pointer_size: u8,
    pub long_double_size: u8,
    /// The bits in a `long double`'s significand: 53, 64 (x87), 106 (a pair of doubles) or 113 (IEEE quad).
    pub long_double_digits: u8,
}

impl Target {
    /// Whether the bindings have calls into C, for this machine or for another.
    pub fn has_calls(&self) -> bool {
        self.is_host || self.cross.is_some()
    }
}

/// Where the symbols are.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Linkage {
    /// What to open at run time: sonames such as `libz.so.1`, or paths as the user gave them.
    /// The C library and `libm` are listed only where they must come before another.
    pub libraries: Vec<String>,
    /// The files that were read for them, such as `/usr/lib/libz.so`.
    pub files: Vec<PathBuf>,
    /// The folders of `-L`, as the user or pkg-config gave them.
    pub folders: Vec<PathBuf>,
    /// The same for a C compiler that links: `-L`, `-l` and paths.
    pub linker_args: Vec<String>,
    /// The version that a linker gives each of the items' symbols that has one.
    pub versions: BTreeMap<String, String>,
    /// The static libraries, which go into the shim, and the items' symbols that come from them.
    pub archives: Vec<Archive>,
    pub archived: BTreeSet<String>,
    /// The `.gir` files that `HELP` reads: an installed one by its name alone, and any other by its path.
    pub help_files: Vec<PathBuf>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Archive {
    pub path: PathBuf,
    /// The offsets of the bytes whose low two bits give one of the items' symbols hidden visibility.
    pub hiding_bytes: Vec<usize>,
}

/// How a C compiler gets to see what the importer saw.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Compilation {
    /// The `#include` lines for the headers.
    pub includes: String,
    /// `-I`, `-D` and the like, from the options and pkg-config, and the edition of C. Relative paths start at
    /// `Options::directory`.
    pub args: Vec<String>,
    pub searches: Searches,
}

/// Where headers may have been looked for: each name in its own folder, if it has one, and in some of `folders`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Searches {
    /// Those of `-iquote` and `-I` in their order, then the others in any.
    pub folders: Vec<PathBuf>,
    pub names: BTreeSet<Search>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Search {
    pub name: PathBuf,
    /// The folder of the file that has the name in quotes.
    pub beside: Option<PathBuf>,
    /// How many of the folders may have been searched, if not all.
    pub reach: Option<usize>,
    /// Whether it was only asked about, so that it may be nowhere.
    pub is_optional: bool,
}

/// A place in a header.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Position {
    /// The header's path below its include folder, such as `gtk/gtkwindow.h`: the same on every machine.
    pub file: Arc<str>,
    pub line: u32,
}
