//! Has clang-sys load the chosen libclang, once for the process.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use clang_sys::{Functions, SharedLibrary};
use forthbind_common::os;

use super::locate::{Installation, locate};
use super::operator;
use crate::Error;

/// The only way to tell clang-sys which file to open. Without it, clang-sys would search the disk at every start.
const PATH_VARIABLE: &str = "LIBCLANG_PATH";

/// Makes libclang parse on the calling thread, whose stack is deep, and not on one of its own, which a long
/// expression overflows. It has no function for that.
const NO_THREADS_VARIABLE: &str = "LIBCLANG_NOTHREADS";

static LIBRARY: OnceLock<SharedLibrary> = OnceLock::new();

/// Makes libclang ready for use. Nothing else in this folder may be used before.
pub fn load() -> Result<&'static Installation, Error> {
    static LOADED: OnceLock<Result<Installation, Error>> = OnceLock::new();
    LOADED.get_or_init(load_first).as_ref().map_err(Clone::clone)
}

/// clang-sys's own wrappers would find the library anew for each of an import's millions of calls.
#[inline]
pub(super) fn functions() -> &'static Functions {
    &LIBRARY.get().expect("libclang is loaded").functions
}

fn load_first() -> Result<Installation, Error> {
    let mut installation = locate()?;
    let library = open(&installation.library).map_err(|cause| {
        Error::Libclang(format!(
            "cannot use {} as libclang: {cause}\nInstall libclang 12 or later (Debian, Ubuntu: apt install \
             libclang-dev), or set LIBCLANG_PATH to it",
            installation.library.display()
        ))
    })?;
    LIBRARY.get_or_init(|| library);
    installation.learn_release(&super::version());
    operator::check()?;
    Ok(installation)
}

fn open(path: &Path) -> Result<SharedLibrary, String> {
    let path = std::path::absolute(path).map_err(|error| error.to_string())?;
    let link = (!has_usual_name(&path)).then(|| UsualLink::to(&path)).transpose().map_err(|error| error.to_string())?;
    let path = link.as_ref().map_or(&path, |link| &link.path);

    let users_choice = std::env::var_os(PATH_VARIABLE);
    os::set_variable(PATH_VARIABLE, Some(path.as_os_str()));
    let library = clang_sys::load_manually();
    os::set_variable(PATH_VARIABLE, users_choice.as_deref());
    os::set_variable(NO_THREADS_VARIABLE, Some("1".as_ref()));

    // This is the newest function that the importer cannot do without.
    let is_new_enough = |library: &SharedLibrary| library.functions.clang_Cursor_getVarDeclInitializer.is_some();
    Some(library?).filter(is_new_enough).ok_or_else(|| "it lacks functions of libclang 12".into())
}

/// Whether clang-sys would take the file for a libclang.
fn has_usual_name(path: &Path) -> bool {
    let name = path.to_str().and_then(|_| path.file_name()?.to_str()).unwrap_or_default();
    let is_versioned = name.starts_with("libclang.so.") || (name.starts_with("libclang-") && name.contains(".so"));
    is_versioned || name == usual_name()
}

fn usual_name() -> String {
    format!("libclang{}", std::env::consts::DLL_SUFFIX)
}

/// A temporary link that gives a library the name that clang-sys looks for.
struct UsualLink {
    path: PathBuf,
    _folder: tempfile::TempDir,
}

impl UsualLink {
    fn to(library: &Path) -> std::io::Result<Self> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join(usual_name());
        os::link(library, &path)?;
        Ok(Self { path, _folder: folder })
    }
}
