//! The bytes of a bundle.
//!
//! ```text
//! ┌───────────────────────────────┬────────┬────────┬─────┬───────┐
//! │ this program    ┆ MARK ┆      │ file 0 │ file 1 │ ... │ index │
//! └─────────────────────┬─────────┴────────┴────────┴─────┴───▲───┘
//!                       └──── the index's place and hash ─────┘
//! ```
//!
//! The mark is in the program's own data. So forthbind learns that it is no bundle without reading a file, and a bundle
//! that has lost its end says so. Only the program that wrote an index reads it, so the format needs no version.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileExt;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::freshness::hash;

/// It names the running program even after the file is replaced.
pub const OWN_PROGRAM: &str = "/proc/self/exe";

const TAG: usize = 24;
/// A tag to find it by, and then an [`Extent`], which is all zeros in forthbind itself.
static MARK: [u8; TAG + 24] = *b"forthbind carries here:\x01\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0";

/// The mark as it is in memory, which the compiler must not take for what it was at the build.
fn own_mark() -> &'static [u8; TAG + 24] {
    std::hint::black_box(&MARK)
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Extent {
    start: u64,
    length: u64,
    hash: u64,
}

/// What a bundle runs. Names start at the deepest folder that held all of its files.
#[derive(Default, Serialize, Deserialize)]
pub struct Plan {
    pub scripts: Vec<PathBuf>,
    /// Where each include and `C-INCLUDE` led when the bundle was made.
    pub routes: Vec<Route>,
    pub sizes: crate::sizes::Sizes,
}

#[derive(Serialize, Deserialize)]
pub struct Route {
    pub from: PathBuf,
    pub request: Request,
    pub to: PathBuf,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub enum Request {
    Include(PathBuf),
    Import(String),
}

#[derive(PartialEq)]
pub enum Item {
    File { contents: Vec<u8>, is_executable: bool },
    Folder,
}

#[derive(Serialize, Deserialize)]
enum Entry {
    File { extent: Extent, is_executable: bool },
    Folder,
}

#[derive(Serialize, Deserialize)]
struct Index {
    plan: Plan,
    entries: BTreeMap<PathBuf, Entry>,
}

/// The executable that holds these items.
pub fn pack(plan: Plan, items: &BTreeMap<PathBuf, Item>) -> io::Result<Vec<u8>> {
    let mut program = fs::read(OWN_PROGRAM)?;
    let marks: Vec<usize> = memchr::memmem::find_iter(&program, own_mark()).collect();
    let [mark] = marks[..] else { return Err(io::Error::other("this program's file was changed after its build")) };

    let mut append = |bytes: &[u8]| {
        let extent = Extent { start: program.len() as u64, length: bytes.len() as u64, hash: hash(bytes) };
        program.extend_from_slice(bytes);
        extent
    };
    let entries = items.iter().map(|(name, item)| match item {
        Item::File { contents, is_executable } => {
            (name.clone(), Entry::File { extent: append(contents), is_executable: *is_executable })
        }
        Item::Folder => (name.clone(), Entry::Folder),
    });
    let index = serde_json::to_vec(&Index { plan, entries: entries.collect() })?;
    let Extent { start, length, hash } = append(&index);
    program[mark + TAG..mark + MARK.len()].copy_from_slice([start, length, hash].map(u64::to_le_bytes).as_flattened());
    Ok(program)
}

/// What the running program carries.
pub struct Archive {
    program: File,
    pub plan: Plan,
    entries: BTreeMap<PathBuf, Entry>,
}

impl Archive {
    /// None in forthbind itself.
    pub fn of_this_program() -> Option<io::Result<Self>> {
        let field = |at: usize| u64::from_le_bytes(own_mark()[TAG..].as_chunks().0[at]);
        let index = Extent { start: field(0), length: field(1), hash: field(2) };
        (index.start != 0).then(|| Self::open(index))
    }

    fn open(index: Extent) -> io::Result<Self> {
        let program = File::open(OWN_PROGRAM)?;
        let Index { plan, entries } = serde_json::from_slice(&read_extent(&program, index)?)?;
        // Unpacking joins these names to a folder, and must stay within it.
        let stays_inside = |name: &PathBuf| name.components().all(|part| matches!(part, Component::Normal(_)));
        if entries.keys().all(stays_inside) { Ok(Self { program, plan, entries }) } else { Err(damaged()) }
    }

    pub fn names(&self) -> impl Iterator<Item = &Path> {
        self.entries.keys().map(PathBuf::as_path)
    }

    pub fn has_file(&self, name: &Path) -> bool {
        matches!(self.entries.get(name), Some(Entry::File { .. }))
    }

    pub fn item(&self, name: &Path) -> io::Result<Item> {
        match self.entries.get(name).ok_or(io::ErrorKind::NotFound)? {
            &Entry::File { extent, is_executable } => {
                Ok(Item::File { contents: read_extent(&self.program, extent)?, is_executable })
            }
            Entry::Folder => Ok(Item::Folder),
        }
    }
}

fn read_extent(program: &File, extent: Extent) -> io::Result<Vec<u8>> {
    if extent.start.saturating_add(extent.length) > program.metadata()?.len() {
        return Err(damaged());
    }
    let mut bytes = vec![0; extent.length as usize];
    program.read_exact_at(&mut bytes, extent.start)?;
    if hash(bytes.as_slice()) == extent.hash { Ok(bytes) } else { Err(damaged()) }
}

fn damaged() -> io::Error {
    io::Error::other("this program's file is damaged, cut short or stripped; get a new copy of it")
}
