//! Where `INCLUDE` finds a file. The Forth follows this rule, and so do the tools that read a program without it.

use std::path::{Path, PathBuf};

/// The files that the bundled Forth holds, and takes when no other has their name.
pub const BUILT_IN: [&str; 14] = [
    "assert.fs",
    "blocks.fs",
    "debugs.fs",
    "ekey.fs",
    "string.fs",
    "struct.fs",
    "struct0x.fs",
    "table.fs",
    "unix/pthread.fs",
    "gforth.fth",
    "random.fs",
    "vfx.fth",
    "recognizers-2020.fth",
    "recognizers-vfx.fth",
];

/// Where a file is looked for: beside the including file, in the working folder, and then in the folders of `-I`.
pub fn places<'a>(name: &'a Path, beside: Option<&'a Path>, folders: &'a [PathBuf]) -> impl Iterator<Item = PathBuf> {
    let folders = beside.into_iter().chain([Path::new("")]).chain(folders.iter().map(PathBuf::as_path));
    folders.map(move |folder| folder.join(name))
}

pub fn find(name: &Path, beside: Option<&Path>, folders: &[PathBuf]) -> Option<PathBuf> {
    places(name, beside, folders).find(|path| path.exists() && !path.is_dir() && !is_part_of_gforth(name, path))
}

/// Whether it is gforth's own copy of a built-in file. That is written in gforth's internals, and gforth itself does not
/// read it again. Its `random.fs` is a plain library, and gives the numbers that a program expects.
fn is_part_of_gforth(name: &Path, path: &Path) -> bool {
    let is_built_in = BUILT_IN.iter().any(|own| Path::new(own) == name);
    is_built_in && name != "random.fs" && path.with_file_name("kernel").join("main.fs").exists()
}
