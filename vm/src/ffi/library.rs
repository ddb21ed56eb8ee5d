//! Shared libraries, opened when one of their symbols is first needed, and never closed.

use super::Linker;
use crate::sys::gate::routine;
use crate::throw::{Outcome, Throw, code, shown};
use forthbind_common::linker_script::{self, Input};
use libloading::os::unix as system;
use std::error::Error;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, OnceLock};

const SYSTEM_FOLDERS: [&str; 5] = ["/usr/local/lib", "/usr/lib/x86_64-linux-gnu", "/usr/lib64", "/usr/lib", "/lib"];

pub struct Library {
    pub name: PathBuf,
    folders: Vec<PathBuf>,
    /// A linker script stands for several.
    opened: OnceLock<Vec<ManuallyDrop<system::Library>>>,
}

static STANDARD: LazyLock<[Library; 2]> =
    LazyLock::new(|| ["libc.so.6", "libm.so.6"].map(|name| Library::new(name.into(), Vec::new())));

fn open(path: &Path) -> Result<ManuallyDrop<system::Library>, String> {
    // SAFETY: running a library's initialisers is what the program asked for.
    let opened = unsafe { system::Library::open(Some(path), system::RTLD_LAZY | system::RTLD_GLOBAL) };
    opened.map(ManuallyDrop::new).map_err(|error| error.source().map_or(error.to_string(), ToString::to_string))
}

/// The shared libraries that the file names, if it is a linker script such as `libc.so`.
fn script_members(path: &Path) -> Vec<PathBuf> {
    let member = |input| match input {
        Input::Library(short) => Some(format!("lib{short}.so").into()),
        Input::File(name) if name.contains(".so") => Some(name.into()),
        Input::File(_) | Input::Archive(_) => None,
    };
    linker_script::read(path).unwrap_or_default().into_iter().filter_map(member).collect()
}

impl Library {
    pub fn new(name: PathBuf, folders: Vec<PathBuf>) -> Self {
        Self { name, folders, opened: OnceLock::new() }
    }

    /// A failure is not remembered: the library may be built while the program runs.
    fn open(&self) -> Result<&[ManuallyDrop<system::Library>], String> {
        if let Some(opened) = self.opened.get() {
            return Ok(opened);
        }
        let path = self.folders.iter().map(|folder| folder.join(&self.name)).find(|path| path.is_file());
        let path = path.as_ref().unwrap_or(&self.name);
        let opened = open(path).map(|library| vec![library]).or_else(|error| {
            let mut places = SYSTEM_FOLDERS.iter().map(|folder| Path::new(folder).join(path));
            let members = places.find(|place| place.is_file()).map_or(Vec::new(), |script| script_members(&script));
            if members.is_empty() { Err(error) } else { members.iter().map(|member| open(member)).collect() }
        })?;
        Ok(self.opened.get_or_init(|| opened))
    }

    pub fn is_there(&self) -> bool {
        self.open().is_ok()
    }

    fn find(&self, symbol: &[u8]) -> Option<usize> {
        let address = |library: &system::Library| {
            // SAFETY: only the address is taken here; nothing is called or read.
            unsafe { library.get::<*mut ()>(symbol) }.ok().map(|found| found.into_raw() as usize)
        };
        self.open().ok()?.iter().find_map(|library| address(library)).filter(|&address| address != 0)
    }
}

/// glibc links these into each program, and exports none of them.
fn linked_statically(symbol: &[u8]) -> Option<usize> {
    match symbol {
        b"atexit" => Some(libc::atexit as *const () as usize),
        b"pthread_atfork" => Some(libc::pthread_atfork as *const () as usize),
        b"at_quick_exit" => Some(routine!(at_quick_exit)),
        _ => None,
    }
}

/// Whether the address lies in a loaded file. A thread-local variable does not, and has another in each thread.
pub fn is_same_in_all_threads(address: usize) -> bool {
    // SAFETY: all-zero is a valid `Dl_info`, and `dladdr` only looks the address up.
    unsafe { libc::dladdr(address as *const _, &mut std::mem::zeroed()) != 0 }
}

impl Linker {
    /// The address of `symbol`, which was declared with the libraries `own`.
    pub fn find(&self, symbol: &[u8], own: &[Arc<Library>]) -> Outcome<usize> {
        // All are opened first, as one may rely on another's symbols.
        let failures: Vec<String> = own
            .iter()
            .filter_map(|library| {
                library.open().err().map(|why| format!("cannot open {}: {why}", library.name.display()))
            })
            .collect();
        let others = self.all_libraries.iter().rev().filter(|_| failures.is_empty());
        let mut libraries = own.iter().map(Arc::as_ref).chain(&*STANDARD).chain(others.map(Arc::as_ref));
        libraries.find_map(|library| library.find(symbol)).or_else(|| linked_statically(symbol)).ok_or_else(|| {
            let names: String = own.iter().map(|library| format!("{}, ", library.name.display())).collect();
            let message = match failures[..] {
                [] => format!(
                    "the symbol {} is not in {names}libc or libm: name its library with -l or --pkg",
                    shown(symbol)
                ),
                _ => format!(
                    "{} is needed, but {}; install it, or give its folder with -L",
                    shown(symbol),
                    failures.join("; ")
                ),
            };
            let mut throw = Throw::with(code::MISSING_SYMBOL, message);
            throw.0.missing_library =
                own.iter().find_map(|library| Some((library.name.clone(), library.open().err()?)));
            throw
        })
    }
}
