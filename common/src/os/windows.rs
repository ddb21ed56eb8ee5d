//! Windows.

use std::ffi::OsStr;
use std::fs::{self, Metadata};
use std::io;
use std::os::windows::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// The path that clang means by these bytes, which are UTF-8 here.
pub fn path_from(bytes: &[u8]) -> PathBuf {
    crate::encoding::decode(bytes).into()
}

/// What is equal for two names of one file, unless they are hard links.
pub fn file_identity(path: &Path) -> Option<impl Eq + use<>> {
    fs::canonicalize(path).ok()
}

/// When a file last changed.
pub fn time_of_change(file: &Metadata) -> Option<SystemTime> {
    file.modified().ok()
}

/// A number that differs when another file has taken a file's name.
pub fn serial_number(file: &Metadata) -> u64 {
    file.creation_time()
}

/// Only a file's name decides that here.
pub fn is_executable(_: &Metadata) -> bool {
    true
}

pub fn make_executable(_: &fs::File) -> io::Result<()> {
    Ok(())
}

/// Gives a file a second name. A symbolic link would need a privilege.
pub fn link(file: &Path, name: &Path) -> io::Result<()> {
    fs::hard_link(file, name).or_else(|_| fs::copy(file, name).map(drop))
}

/// No limit on file size ends a process here.
pub fn survive_file_size_limit() {}

/// Gives an environment variable a value, or removes it.
pub fn set_variable(name: &str, value: Option<&OsStr>) {
    // SAFETY: Windows locks its environment, so both calls are sound on any thread.
    unsafe {
        match value {
            Some(value) => std::env::set_var(name, value),
            None => std::env::remove_var(name),
        }
    }
}

/// Windows' heap is left as it is.
pub fn widen_heap() {}
