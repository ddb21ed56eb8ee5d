//! The libraries of one file of bindings, loaded as those of a C program are.
//!
//! `dlopen` alone cannot do that. It puts a library behind the C library, so that its own `step` or `timezone` becomes
//! libc's; and `dlsym` on its handle passes over what was preloaded. So the loader is given a program to load: a shared
//! object with no code, which needs
//!
//! ```text
//! what was preloaded, the libraries in their order, libm, the executable, libc
//! ```
//!
//! That list is then the first scope of each library in it, and of `dlsym`. The executable is there because it may hold
//! the live copy of a variable such as `stdout`. gforth's bridge does the same, in `linking.c`.

use crate::sys::os::loader::{self, DT_NEEDED, DT_STRTAB, Handle};
use crate::sys::os::signals;
use std::collections::BTreeMap;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::sync::Mutex;

const C_LIBRARY: &[u8] = b"libc.so.6";
const MATH_LIBRARY: &[u8] = b"libm.so.6";
/// The loader's name for it.
const EXECUTABLE: &[u8] = b"";

const DT_SYMTAB: u64 = 6;
const DT_STRSZ: u64 = 10;
const DT_RPATH: u64 = 15;
/// The largest page of any kernel that the VM runs on.
const PAGE: u64 = 1 << 16;

/// By their images.
static LOADED: Mutex<BTreeMap<Vec<u8>, Handle>> = Mutex::new(BTreeMap::new());

#[derive(Clone, Copy)]
pub struct Program(Handle);

/// Which of a symbol's definitions is wanted.
#[derive(Clone, Copy)]
pub enum Version<'a> {
    Default,
    /// This one, or the default if the library has none such.
    Preferred(&'a [u8]),
    Exact(&'a [u8]),
}

impl Program {
    /// What the libraries need in turn is looked for in `folders` too. The error is the loader's message.
    pub fn load(libraries: &[PathBuf], folders: &[PathBuf]) -> Result<Self, String> {
        let names = libraries.iter().map(|path| path.as_os_str().as_bytes()).chain([MATH_LIBRARY, C_LIBRARY]);
        let names = names.flat_map(|name| (name == C_LIBRARY).then_some(EXECUTABLE).into_iter().chain([name]));
        let mut entries: Vec<(u64, &[u8])> = loader::preloaded().map(|name| (DT_NEEDED, name)).collect();
        entries.extend(names.map(|name| (DT_NEEDED, name)));
        let folders = folders.iter().map(|folder| folder.as_os_str().as_bytes());
        let search_path = folders.filter(|folder| !folder.contains(&b':')).collect::<Vec<_>>().join(&b':');
        entries.extend((!search_path.is_empty()).then_some((DT_RPATH, &search_path[..])));

        let image = image(&entries);
        let loaded = || LOADED.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        if let Some(&known) = loaded().get(&image) {
            return Ok(Self(known));
        }
        let handle = Handle::load(&image)?;
        handle.guard_shim(signals::raise_missing_symbol);
        loaded().insert(image, handle);
        Ok(Self(handle))
    }

    pub fn find(self, symbol: &[u8], version: Version) -> Option<usize> {
        let default = self.0.find(symbol, None);
        match version {
            Version::Default => default,
            // A program takes a definition with no version for any; `dlvsym` would pass over it.
            _ if default.is_some_and(loader::is_in_an_interposer) => default,
            Version::Preferred(version) => self.0.find(symbol, Some(version)).or(default),
            Version::Exact(version) => self.0.find(symbol, Some(version)),
        }
    }
}

/// A shared object whose dynamic section has these entries, each a tag and a string. It is one segment:
///
/// ```text
/// | header | three program headers | the null symbol | dynamic section | strings |
/// ```
fn image(entries: &[(u64, &[u8])]) -> Vec<u8> {
    const HEADER: u64 = size_of::<libc::Elf64_Ehdr>() as u64;
    const SEGMENT: u64 = size_of::<libc::Elf64_Phdr>() as u64;
    const SYMBOLS: u64 = HEADER + 3 * SEGMENT;
    const DYNAMIC: u64 = SYMBOLS + size_of::<libc::Elf64_Sym>() as u64;
    let (mut dynamic, mut strings) = (Vec::new(), vec![0]);
    for &(tag, text) in entries {
        dynamic.push([tag, strings.len() as u64]);
        strings.extend(text.iter().chain(&[0]));
    }
    let dynamic_size = 16 * (entries.len() as u64 + 4);
    dynamic.extend([
        [DT_SYMTAB, SYMBOLS],
        [DT_STRTAB, DYNAMIC + dynamic_size],
        [DT_STRSZ, strings.len() as u64],
        [0, 0],
    ]);

    let own = loader::own_header();
    let mut image = own.e_ident.to_vec();
    image.extend([libc::ET_DYN, own.e_machine].into_iter().flat_map(u16::to_ne_bytes));
    image.extend(own.e_version.to_ne_bytes());
    // No entry point and no sections.
    image.extend([0, HEADER, 0].into_iter().flat_map(u64::to_ne_bytes));
    image.extend(own.e_flags.to_ne_bytes());
    image.extend([HEADER as u16, SEGMENT as u16, 3, 0, 0, 0].into_iter().flat_map(u16::to_ne_bytes));
    let whole = DYNAMIC + dynamic_size + strings.len() as u64;
    // Without the last, the loader would make every stack executable.
    let segments =
        [(libc::PT_LOAD, 0, whole, PAGE), (libc::PT_DYNAMIC, DYNAMIC, dynamic_size, 8), (libc::PT_GNU_STACK, 0, 0, 16)];
    for (kind, start, size, alignment) in segments {
        image.extend([kind, libc::PF_R | libc::PF_W].into_iter().flat_map(u32::to_ne_bytes));
        image.extend([start, start, start, size, size, alignment].into_iter().flat_map(u64::to_ne_bytes));
    }
    image.resize(DYNAMIC as usize, 0);
    image.extend(dynamic.into_iter().flatten().flat_map(u64::to_ne_bytes));
    image.extend(strings);
    image
}
