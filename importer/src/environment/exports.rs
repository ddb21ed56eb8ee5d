//! Which library a linker would take each symbol from.

use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::elf;
use crate::model::{Archive, Item, ItemKind, Linkage};

/// A file on the linker's command line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum LinkerInput {
    Shared(PathBuf),
    Archive(PathBuf),
    /// It was not found, and so may define anything.
    Missing,
}

/// The symbols of the libraries, which are read when one is first asked for.
pub struct Exports {
    inputs: Vec<LinkerInput>,
    table: OnceLock<Table>,
}

#[derive(Default)]
struct Table {
    providers: FxHashMap<Box<[u8]>, Provider>,
    has_gaps: bool,
}

/// The index of the first input that defines a symbol, and the symbol's version there.
type Provider = (usize, Option<Box<str>>);

impl Exports {
    pub fn new(inputs: Vec<LinkerInput>) -> Self {
        Self { inputs, table: OnceLock::new() }
    }

    /// Starts to read the symbols on another thread, if there can be one.
    pub fn prepare(self: &Arc<Self>) {
        let exports = Arc::clone(self);
        let _ = std::thread::Builder::new().spawn(move || _ = exports.table());
    }

    fn table(&self) -> &Table {
        self.table.get_or_init(|| {
            let mut table = Table::default();
            for (index, input) in self.inputs.iter().enumerate() {
                let mut add = |symbol: &[u8], version: Option<&[u8]>| {
                    let version = || version.map(|it| String::from_utf8_lossy(it).into());
                    table.providers.entry(symbol.into()).or_insert_with(|| (index, version()));
                };
                let outcome = match input {
                    LinkerInput::Shared(path) => elf::each_export(path, add),
                    LinkerInput::Archive(path) => elf::each_archived(path, |symbol| add(symbol, None)),
                    LinkerInput::Missing => None,
                };
                table.has_gaps |= outcome.is_none();
            }
            table
        })
    }

    fn provider(&self, symbol: &str) -> Option<(&LinkerInput, Option<&str>)> {
        let (index, version) = self.table().providers.get(symbol.as_bytes())?;
        Some((&self.inputs[*index], version.as_deref()))
    }

    /// Whether every library could be read, and none has the symbol.
    pub fn lacks(&self, symbol: &str) -> bool {
        !self.table().has_gaps && !symbol.contains('@') && self.provider(symbol).is_none()
    }

    /// The shared library that a symbol comes from.
    pub fn library_of(&self, symbol: &str) -> Option<&PathBuf> {
        if let (LinkerInput::Shared(path), _) = self.provider(symbol)? { Some(path) } else { None }
    }

    /// Notes in `linkage` how the symbols of `items` are reached: by a version, or through the shim.
    pub fn link(&self, items: &mut [Item], linkage: &mut Linkage) {
        for item in items {
            // An inline function need not be in any library, whatever its linkage.
            if item.attributes.out_of_line.as_ref().is_some_and(|symbol| self.lacks(symbol)) {
                Arc::make_mut(&mut item.attributes).out_of_line = None;
            }
            let symbol = match &item.kind {
                ItemKind::Function(function) => &function.symbol,
                ItemKind::Variable(variable) => &variable.symbol,
                _ => match &item.attributes.out_of_line {
                    Some(symbol) => symbol,
                    None => continue,
                },
            };
            match self.provider(symbol) {
                Some((LinkerInput::Archive(_), _)) => _ = linkage.archived.insert(symbol.clone()),
                Some((_, Some(version))) if is_one_word(version) => {
                    linkage.versions.insert(symbol.clone(), version.to_owned());
                }
                _ => {}
            }
        }
        let wanted: FxHashSet<&[u8]> = linkage.archived.iter().map(String::as_bytes).collect();
        for Archive { path, hiding_bytes } in &mut linkage.archives {
            *hiding_bytes = elf::hiding_bytes(&std::fs::read(path).unwrap_or_default(), |name| wanted.contains(name));
        }
    }
}

fn is_one_word(version: &str) -> bool {
    !version.is_empty() && version.bytes().all(|byte| byte.is_ascii_graphic())
}

/// It is part of an import's fingerprint, so it tells of a library that has changed.
impl fmt::Debug for Exports {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let stamp = |input: &LinkerInput| match input {
            LinkerInput::Shared(path) | LinkerInput::Archive(path) => {
                path.metadata().ok().map(|file| (file.len(), file.modified().ok()))
            }
            LinkerInput::Missing => None,
        };
        out.debug_list().entries(self.inputs.iter().map(|input| (input, stamp(input)))).finish()
    }
}
