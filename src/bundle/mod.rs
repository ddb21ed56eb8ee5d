//! Bundles: a copy of this program that carries a Forth program, and runs it in place of its own commands.
//!
//! | Module | Job |
//! |---|---|
//! | `gather` | finds and imports all that the program needs |
//! | `archive` | the bytes of the executable |
//! | `carried` | serves the carried files to the running Forth |

pub mod archive;
pub mod carried;
pub mod gather;

use std::path::{Component, Path, PathBuf};

/// The path without `.` or `..`, going by its names alone: the files that a bundle carries have no links.
fn normalized(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => drop(normal.pop()),
            Component::ParentDir if normal.has_root() => {}
            other => normal.push(other),
        }
    }
    normal
}
