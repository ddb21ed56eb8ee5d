//! Folders that only this user can enter, and that go when the process ends.

use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::sync::{Mutex, Once};
use std::{env, fs, io, process};

/// Each with the process that made it, so that a forked child leaves its parent's alone.
static MADE: Mutex<Vec<(u32, PathBuf)>> = Mutex::new(Vec::new());

/// Makes a new one, in the first place for temporary files that allows it.
pub fn create() -> io::Result<PathBuf> {
    static AT_EXIT: Once = Once::new();
    // A Forth program may end in C's `exit`, where no destructor runs.
    // SAFETY: the handler takes no arguments, does not unwind, and lasts as long as the process.
    AT_EXIT.call_once(|| _ = unsafe { libc::atexit(remove_all) });

    let mut builder = tempfile::Builder::new();
    builder.prefix("forthbind-").permissions(fs::Permissions::from_mode(0o700));
    let elsewhere = |cause| env::var_os("XDG_RUNTIME_DIR").map_or(Err(cause), |place| builder.tempdir_in(place));
    let folder = std::path::absolute(builder.tempdir().or_else(elsewhere)?.keep())?;
    if let Ok(mut made) = MADE.lock() {
        made.push((process::id(), folder.clone()));
    }
    Ok(folder)
}

extern "C" fn remove_all() {
    let Ok(made) = MADE.try_lock() else { return };
    for (_, folder) in made.iter().filter(|(maker, _)| *maker == process::id()) {
        let _ = fs::remove_dir_all(folder);
    }
}

pub fn own_user() -> u32 {
    // SAFETY: it takes no arguments, and cannot fail.
    unsafe { libc::geteuid() }
}
