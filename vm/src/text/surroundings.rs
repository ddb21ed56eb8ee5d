//! Where a program's files come from. The VM alone knows only the disk; the program around it may also import
//! headers, or serve the files that a bundle carries.

use super::input;
use super::sources::Sources;
use crate::runtime::Machine;
use crate::throw::{Outcome, Throw, ior};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The source that asks for a file.
#[derive(Clone, Debug)]
pub struct Asker {
    pub name: PathBuf,
    /// Absolute, as it was when the source was opened.
    pub folder: PathBuf,
}

/// A source that is read from memory.
pub struct Text {
    pub name: PathBuf,
    pub bytes: Vec<u8>,
}

/// What `C-INCLUDE` loads.
pub enum Imported {
    File(PathBuf),
    Text(Text),
}

/// Why a path is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Data,
    /// A shared library, or a folder of them.
    Library,
}

pub trait Provider: Send + Sync {
    /// The source that `INCLUDE` is to take for `name`, if it is not on the disk.
    fn source(&self, _name: &Path, _asker: Option<&Asker>) -> io::Result<Option<Text>> {
        Ok(None)
    }

    /// The paths for a name that starts at the asker's folder, the best first. None if it is in that folder.
    fn paths(&self, _name: &Path, _asker: &Asker, _purpose: Purpose) -> io::Result<Vec<PathBuf>> {
        Ok(Vec::new())
    }

    /// The bindings for the rest of a `C-INCLUDE` line, or why there are none.
    fn import(&self, _line: &str, _asker: Option<&Asker>) -> Result<Imported, String> {
        Err("C-INCLUDE needs the forthbind program; an embedded Forth loads what `Builder` has generated".into())
    }

    /// What introspection files say of a C name. Each file is given as bindings name it, with their folder.
    fn help(&self, _files: &[(PathBuf, PathBuf)], _name: &str) -> Option<String> {
        None
    }

    /// The whole message for a library that cannot be opened, if its reader is no programmer.
    fn explain_missing_library(&self, _library: &Path, _cause: &str) -> Option<String> {
        None
    }
}

struct Disk;

impl Provider for Disk {}

#[derive(Clone)]
pub struct Surroundings {
    /// Where else included files are looked for.
    pub folders: Vec<PathBuf>,
    pub provider: Arc<dyn Provider>,
}

impl Default for Surroundings {
    fn default() -> Self {
        Self { folders: Vec::new(), provider: Arc::new(Disk) }
    }
}

pub fn set(machine: &mut Machine, surroundings: Surroundings) {
    *machine.state_mut() = surroundings;
}

pub fn provider(machine: &Machine) -> Arc<dyn Provider> {
    machine.state::<Surroundings>().provider.clone()
}

/// The innermost file being read.
pub fn asker(machine: &Machine) -> Option<Asker> {
    let known = input::stack(machine).iter().rev().find_map(|source| machine.state::<Sources>().get(source.id))?;
    Some(Asker { name: known.name.clone(), folder: known.folder.clone() })
}

/// A name made absolute from the folder of the file being read, or else from the working folder. A bundle has two
/// such folders, and so may give a second path.
pub fn resolve(machine: &Machine, name: &Path, purpose: Purpose) -> Outcome<Vec<PathBuf>> {
    let failed = |error: io::Error| Throw::with(ior(&error), error.to_string());
    let Some(asker) = asker(machine) else {
        return Ok(vec![std::path::absolute(Path::new(".").join(name)).map_err(failed)?]);
    };
    let provided = provider(machine).paths(name, &asker, purpose).map_err(failed)?;
    Ok(if provided.is_empty() { vec![asker.folder.join(name)] } else { provided })
}
