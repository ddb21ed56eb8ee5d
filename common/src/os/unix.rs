//! Linux, macOS and the BSDs.

use std::ffi::{CString, OsStr, c_char};
use std::fs::{self, Metadata};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicPtr, Ordering};
use std::time::{Duration, SystemTime};

unsafe extern "C" {
    static mut environ: *mut *mut c_char;
}

/// The path that a C program means by these bytes.
pub fn path_from(bytes: &[u8]) -> PathBuf {
    OsStr::from_bytes(bytes).into()
}

/// What is equal for two names of one file.
pub fn file_identity(path: &Path) -> Option<impl Eq + use<>> {
    fs::metadata(path).ok().map(|file| (file.dev(), file.ino()))
}

/// When a file last changed. Unlike its time of modification, no program can set this back.
pub fn time_of_change(file: &Metadata) -> Option<SystemTime> {
    let since_epoch = Duration::new(file.ctime().try_into().ok()?, file.ctime_nsec().try_into().ok()?);
    Some(SystemTime::UNIX_EPOCH + since_epoch)
}

/// A number that differs when another file has taken a file's name.
pub fn serial_number(file: &Metadata) -> u64 {
    file.ino()
}

pub fn is_executable(file: &Metadata) -> bool {
    file.mode() & 0o100 != 0
}

/// Lets whoever may read a file run it.
pub fn make_executable(file: &fs::File) -> io::Result<()> {
    let mode = file.metadata()?.mode();
    file.set_permissions(fs::Permissions::from_mode(mode | (mode & 0o444) >> 2))
}

/// Gives a file a second name.
pub fn link(file: &Path, name: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(file, name)
}

/// Makes a limit on file size fail a write, as a full disk does, and not end the process.
pub fn survive_file_size_limit() {
    // SAFETY: ignoring a signal installs no handler.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

/// Gives an environment variable a value, or removes it, in a process that may have other threads.
///
/// `setenv` may free the table that another thread's `getenv` is reading. So a whole new table is made here, and put
/// in the old one's place by one store. Neither is ever freed, which costs a few kilobytes a call.
pub fn set_variable(name: &str, value: Option<&OsStr>) {
    let others = std::env::vars_os().filter(|(other, _)| other != name);
    let variables = others.chain(value.map(|value| (name.into(), value.to_owned())));
    let lines =
        variables.filter_map(|(name, value)| CString::new([name.as_bytes(), value.as_bytes()].join(&b'=')).ok());
    let table: Vec<_> = lines.map(CString::into_raw).chain([std::ptr::null_mut()]).collect();
    // SAFETY: `environ` is an aligned pointer that lives as long as the process. Whoever reads it meanwhile gets the
    // old table or the new one, and both are whole and stay. Nothing may call `setenv` while other threads run.
    unsafe { AtomicPtr::from_ptr(&raw mut environ) }.store(table.leak().as_mut_ptr(), Ordering::Release);
}

/// For a process that has one thread as yet, and whose threads will take turns to allocate much. They share one heap, so
/// that each can use what another has freed, and it has huge pages, which save an import of GTK 50,000 page faults.
pub fn widen_heap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these calls only tune `malloc`, or give advice on memory that it owns, and none changes any contents.
    unsafe {
        /// Room that stays unused is never touched.
        const ROOM: libc::c_int = 224 << 20;
        const USUAL_STEP: libc::c_int = 4 << 20;
        /// Less than what gets a mapping of its own. Four are more than the heap has left.
        const BLOCK: usize = 100 << 10;
        libc::mallopt(libc::M_ARENA_MAX, 1);
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        let is_limited = |resource| libc::getrlimit(resource, &mut limit) != 0 || limit.rlim_cur != libc::RLIM_INFINITY;
        if [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().any(is_limited) {
            return;
        }
        let start = libc::sbrk(0);
        libc::mallopt(libc::M_TOP_PAD, ROOM);
        libc::mallopt(libc::M_TRIM_THRESHOLD, libc::c_int::MAX);
        let blocks = [(); 4].map(|()| std::hint::black_box(libc::malloc(BLOCK)));
        libc::mallopt(libc::M_TOP_PAD, USUAL_STEP);
        libc::madvise(start, libc::sbrk(0).addr() - start.addr(), libc::MADV_HUGEPAGE);
        blocks.into_iter().for_each(|block| libc::free(block));
    }
}
